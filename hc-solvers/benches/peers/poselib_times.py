"""Reads scenes of unit rays and points, one a line, for the PoseLib solver that is named. It prints the median seconds that
the solver takes for each, with and without the cost of a call from Python, and the poses that it finds."""

import statistics
import sys
import time

import numpy
import poselib

# Each solver's number of arguments, and a solver that takes the same and does next to nothing, which shows what a call costs.
SOLVERS = {
    "p3p": (2, poselib.up2p),
    "relpose_5pt": (2, poselib.relpose_upright_planar_2pt),
    "gp3p": (3, poselib.ugp2p),
    "gen_relpose_6pt": (4, None),
}
solver, (arguments, idle) = getattr(poselib, sys.argv[1]), SOLVERS[sys.argv[1]]
scenes = [list(row.reshape(arguments, -1, 3)) for row in numpy.loadtxt(sys.stdin)]


def seconds_each(solve):
    runs = []
    for _ in range(3):
        start = time.perf_counter()
        for scene in scenes:
            solve(*scene)
        runs.append((time.perf_counter() - start) / len(scenes))
    return statistics.median(runs)


whole = seconds_each(solver)
print(whole, whole - (seconds_each(idle) if idle else 0), sum(len(solver(*scene)) for scene in scenes))
