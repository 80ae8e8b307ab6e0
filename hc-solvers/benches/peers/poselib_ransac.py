"""Reads a focal length, a threshold in pixels and matches at the depth 1, one scene a line. For each, it prints the seconds that
PoseLib's robust estimate takes, and its quaternion and translation."""
import sys
import time

import numpy
import poselib

for line in sys.stdin:
    numbers = numpy.array(line.split(), float)
    focal, threshold, matches = numbers[0], numbers[1], numbers[2:].reshape(-1, 2, 2) * numbers[0]
    first, second = matches[:, 0].copy(), matches[:, 1].copy()
    camera = {"model": "SIMPLE_PINHOLE", "width": 1280, "height": 960, "params": [focal, 0, 0]}
    start = time.perf_counter()
    pose, _ = poselib.estimate_relative_pose(first, second, camera, camera, {"max_epipolar_error": threshold})
    print(time.perf_counter() - start, *pose.q, *pose.t)
