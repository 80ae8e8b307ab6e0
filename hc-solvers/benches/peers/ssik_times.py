"""For the arm of ssik that is named. With no input, it prints each joint's limits, and the hand's pose at zero and with each
joint at 1. With a configuration on each line, it prints the seconds that a solve of its pose takes, and the solutions."""

import importlib
import sys
import time

import numpy
import ssik

arm = importlib.import_module("ssik.prebuilt." + sys.argv[1])
configurations = [numpy.array(line.split(), float) for line in sys.stdin]
if not configurations:
    for limits in ssik.Manipulator.from_prebuilt(sys.argv[1].split(".")[1]).joint_limits:
        print(*(limits or ("-inf", "inf")))
    for angles in numpy.eye(7, 6, -1):
        print(*arm.fk(angles).flatten())
for angles in configurations[:1]:
    arm.solve(arm.fk(angles))
for angles in configurations:
    pose = arm.fk(angles)
    start = time.perf_counter()
    # Listing whole turns would only make it slower.
    solutions = arm.solve(pose, enumerate_windings=False)
    print(time.perf_counter() - start, *(angle for solution in solutions for angle in solution.q))
