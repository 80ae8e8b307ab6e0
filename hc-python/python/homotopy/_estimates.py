"""Poses from many matches, of which some are wrong."""

from dataclasses import dataclass
from enum import Enum

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, Mask
from ._settings import check_count

_RISK = 1e-4
_MOST_SAMPLES = 100_000


class Scene(str, Enum):
    """What the inliers show. Each is equal to its text."""

    GENERAL = "general"
    #: Nine in ten are on one plane. See the fit's `alternative`.
    PLANE = "plane"
    #: The camera only turned, and the translation is zero.
    ROTATION = "rotation"


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A pose that is refined on the matches that agree with it."""

    #: 4 by 4, from the world's frame or the first view's to the camera's. For three views there are two, along the first axis.
    pose: Floats
    #: Whether each match agrees.
    inliers: Mask
    scene: Scene
    #: A less likely pose that the matches do not rule out, as a plane often has.
    alternative: Floats | None

    @property
    def rotation(self) -> Floats:
        """A point `x` becomes `rotation @ x + translation`."""
        return self.pose[..., :3, :3]

    @property
    def translation(self) -> Floats:
        """Between views it has the length 1, or 0 for a pure rotation."""
        return self.pose[..., :3, 3]

    def __repr__(self) -> str:
        other = "" if self.alternative is None else ", with an alternative"
        pose = np.array2string(self.pose, precision=6, suppress_small=True)
        return f"{self.inliers.sum():,} of {len(self.inliers):,} matches agree, scene {self.scene.value}{other}\n{pose}"


def _sampling(threshold: float, risk: float, most_samples: int, seed: int) -> tuple[float, float, int, int]:
    return threshold, risk, check_count("most_samples", most_samples, 32), check_count("seed", seed)


def _fit(found: tuple[list[Floats], list[Floats], list[int], str], pixels: ArrayLike) -> Fit:
    poses, others, indices, scene = found
    inliers = np.zeros(np.shape(pixels)[0], dtype=bool)
    inliers[indices] = True
    return Fit(np.squeeze(poses), inliers, Scene(scene), np.squeeze(others) if others else None)


def relative_pose(
    pixels1: ArrayLike,
    pixels2: ArrayLike,
    K1: ArrayLike,
    K2: ArrayLike | None = None,
    threshold: float = 1.0,
    *,
    risk: float = _RISK,
    most_samples: int = _MOST_SAMPLES,
    seed: int = 0,
) -> Fit:
    """The motion between two views, by RANSAC. It raises a `ValueError` if no more matches agree than would by chance.

    Parameters
    ----------
    pixels1, pixels2
        The matches (n, 2), with any distortion taken out.
    K1, K2
        The cameras' matrices. By default the second is the first.
    threshold
        In pixels. About three times the noise suits.
    risk, most_samples
        Sampling stops once a better pose is less likely than `risk`, or after so many samples.
    """
    cameras = (K1, K1 if K2 is None else K2)
    return _fit(
        _native.relative_pose((pixels1, pixels2), cameras, _sampling(threshold, risk, most_samples, seed)), pixels1
    )


def three_view_pose(
    pixels1: ArrayLike,
    pixels2: ArrayLike,
    pixels3: ArrayLike,
    K1: ArrayLike,
    K2: ArrayLike | None = None,
    K3: ArrayLike | None = None,
    threshold: float = 1.0,
    *,
    risk: float = _RISK,
    most_samples: int = _MOST_SAMPLES,
    seed: int = 0,
) -> Fit:
    """The motions from a first view to two others, as for `relative_pose`. Their translations have a total length of 1."""
    pixels, cameras = (pixels1, pixels2, pixels3), [K1 if own is None else own for own in (K1, K2, K3)]
    return _fit(_native.three_view_pose(pixels, cameras, _sampling(threshold, risk, most_samples, seed)), pixels1)


def absolute_pose(
    points: ArrayLike,
    pixels: ArrayLike,
    K: ArrayLike,
    threshold: float = 1.0,
    *,
    risk: float = _RISK,
    most_samples: int = _MOST_SAMPLES,
    seed: int = 0,
) -> Fit:
    """The pose of a camera that sees known `points` (n, 3) at `pixels` (n, 2), as for `relative_pose`."""
    return _fit(_native.absolute_pose(points, pixels, K, _sampling(threshold, risk, most_samples, seed)), pixels)
