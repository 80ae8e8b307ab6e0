"""Minimal problems: every pose that fits the fewest measurements exactly.

A pose is a 4 by 4 matrix that takes a point from the world's frame, or from the first view's, to the camera's. A ray is a direction in its
camera's frame, such as `inv(K) @ [u, v, 1]`.
"""

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats
from ._warning import warn


def _stacked(found: tuple[ArrayLike, bool], *shape: int) -> Floats:
    solutions, is_complete = found
    if not is_complete:
        warn("the data are degenerate or a path has failed, so solutions may be missing")
    return np.array(solutions, dtype=float).reshape(-1, *shape)


def p3p(points: ArrayLike, rays: ArrayLike) -> Floats:
    """The poses (n, 4, 4) of a camera that sees three known `points` (3, 3) along `rays` (3, 3)."""
    return _stacked(_native.p3p(points, rays), 4, 4)


def five_point(rays1: ArrayLike, rays2: ArrayLike) -> Floats:
    """The motions (n, 4, 4) of a camera that sees five points along `rays1` (5, 3) and then `rays2`. Their translations have length 1."""
    return _stacked(_native.five_point(rays1, rays2), 4, 4)


def trifocal(rays: ArrayLike, tangents: ArrayLike) -> Floats:
    """The motions (n, 2, 4, 4) to a second and a third view, from each view's `rays` (3, 3, 3) and the `tangents` (3, 2, 3) at two."""
    return _stacked(_native.trifocal(rays, tangents), 2, 4, 4)


def rig_pose(points: ArrayLike, origins: ArrayLike, rays: ArrayLike) -> Floats:
    """The poses (n, 4, 4) of a rig of cameras that sees three known `points` (3, 3) from `origins` along `rays`, in its own frame."""
    return _stacked(_native.rig_pose(points, origins, rays), 4, 4)


def rig_motion(origins1: ArrayLike, rays1: ArrayLike, origins2: ArrayLike, rays2: ArrayLike) -> Floats:
    """The motions (n, 4, 4) of a rig, with their scale, from six matches. Each argument has the shape (6, 3)."""
    return _stacked(_native.rig_motion((origins1, origins2), (rays1, rays2)), 4, 4)


def triangulate(cameras: ArrayLike, pixels: ArrayLike) -> Floats | None:
    """The point in front of three `cameras` (3, 3, 4) whose images are nearest to `pixels` (3, 2), or None if the rays do not converge."""
    return next(iter(_stacked(_native.triangulate(cameras, pixels), 3)), None)
