"""Takes the numbers that a match has: 4 for two views, or 5 for a known point and its image.

It reads a threshold and matches at the depth 1, one scene a line. For each, it prints the seconds that PoseLib's robust estimate takes,
and its quaternion and translation."""

import sys
import time

import numpy
import poselib

FOCAL = 1000
camera = {"model": "SIMPLE_PINHOLE", "width": 1280, "height": 960, "params": [FOCAL, 0, 0]}
width = int(sys.argv[1])
for seed, line in enumerate(sys.stdin.readlines()):
    numbers = numpy.array(line.split(), float)
    pixels, matches = numbers[0] * FOCAL, numbers[1:].reshape(-1, width)
    first, second = matches[:, :-2] * (FOCAL if width == 4 else 1), matches[:, -2:] * FOCAL
    options = {"max_epipolar_error": pixels, "max_reproj_error": pixels, "min_iterations": 32, "seed": seed}
    start = time.perf_counter()
    if width == 4:
        pose, _ = poselib.estimate_relative_pose(first, second, camera, camera, options)
    else:
        pose, _ = poselib.estimate_absolute_pose(second, first, camera, options)
    print(time.perf_counter() - start, *pose.q[1:], pose.q[0], *pose.t)
