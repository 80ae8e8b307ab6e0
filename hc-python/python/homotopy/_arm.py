"""The inverse kinematics of any arm."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Floats, real_array
from ._display import MOST_ROWS, Table, count, number
from ._warning import warn

_Z_AXIS = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True, eq=False, repr=False)
class Configurations(Table):
    """The ways in which an arm reaches one goal. The columns of its arrays are the joints, in the order of `names`."""

    names: tuple[str, ...]
    #: A row for each configuration within the limits, with every whole turn that they allow.
    joints: Floats
    #: Those that look different.
    postures: Floats
    #: With one joint to spare, the arcs along which the arm can move while its hand stays. `joints` then has their points.
    arcs: list[Floats]
    #: Whether there are no others. It is false at a singular pose, with two joints or more to spare, and with a mimic joint.
    is_complete: bool

    def __len__(self) -> int:
        return len(self.joints)

    def _table(self) -> tuple[str, Sequence[str], Sequence[Sequence[str]]]:
        caption = count(len(self.arcs), "arc") if self.arcs else count(len(self.postures), "posture")
        rows = [list(map(number, row)) for row in self.postures[: MOST_ROWS + 1]]
        return caption + ("" if self.is_complete else ", and perhaps more"), self.names, rows


class Manipulator:
    """An arm with 2 to 9 joints that turn or slide. Their values are radians, or lengths in the file's units.

    A goal is a 4 by 4 pose of the hand in the base's frame, or a position. With a position, `direction` also turns the hand's `tool_axis`
    that way. `hold` fixes some joints, by their names, for one call.

    Parameters
    ----------
    urdf
        A URDF's text, such as ROS's `robot_description`. `from_urdf` reads a file.
    base, tip
        The links at which the arm begins and ends.
    lock
        Joints that stay at a value, and are no longer listed.
    distance_tolerance, angle_tolerance
        How near the hand must come, where no exact answer is near. By default, 1e-5 of the arm's length and 1e-5 radians.
        An arm below 10 cm gets up to ten times that distance.
    weights
        What each joint's squared difference counts for in `nearest`.
    """

    def __init__(
        self,
        urdf: str | bytes,
        base: str,
        tip: str,
        *,
        lock: Mapping[str, float] | None = None,
        distance_tolerance: float | None = None,
        angle_tolerance: float | None = None,
        weights: ArrayLike | None = None,
    ) -> None:
        text = urdf.encode() if isinstance(urdf, str) else urdf
        weighting = None if weights is None else real_array("weights", weights).ravel().tolist()
        self.__setstate__(
            (text, (base, tip), list((lock or {}).items()), (distance_tolerance, angle_tolerance), weighting)
        )

    @classmethod
    def from_urdf(cls, path: str | PathLike[str], base: str, tip: str, **options: Any) -> "Manipulator":
        """The arm between two links of a URDF file. The options are those of the class."""
        return cls(Path(path).read_bytes(), base, tip, **options)

    def forward(self, joints: ArrayLike) -> Floats:
        """The hand's pose, as a 4 by 4 matrix."""
        return self._native.forward(joints)

    def solve(
        self,
        goal: ArrayLike,
        *,
        direction: ArrayLike | None = None,
        tool_axis: ArrayLike = _Z_AXIS,
        hold: Mapping[str, float] | None = None,
    ) -> Configurations:
        """Every configuration within the limits that reaches the goal."""
        (joints, postures, *arcs), is_complete = self._native.solve((goal, direction, tool_axis, self._held(hold)))
        if not is_complete:
            warn("there may be other configurations: the pose is singular, or joints are spare or mimic others")
        return Configurations(self.joint_names, joints, postures, arcs, is_complete)

    def nearest(
        self,
        goal: ArrayLike,
        near: ArrayLike,
        *,
        direction: ArrayLike | None = None,
        tool_axis: ArrayLike = _Z_AXIS,
        hold: Mapping[str, float] | None = None,
    ) -> Floats | None:
        """The configuration that reaches the goal and is nearest to `near`, or None. Along a path it takes microseconds.

        `was_complete` then says whether the search saw all that could be nearer.
        """
        found, self.was_complete = self._native.nearest((goal, direction, tool_axis, self._held(hold)), near)
        if found is None and not self.was_complete:
            warn("no configuration was found, but the search was not complete")
        return found

    def closest(
        self,
        goal: ArrayLike,
        near: ArrayLike,
        *,
        direction: ArrayLike | None = None,
        tool_axis: ArrayLike = _Z_AXIS,
        hold: Mapping[str, float] | None = None,
    ) -> Floats:
        """As `nearest`, but for a goal out of reach it gives the configuration that misses it least."""
        return self._native.closest((goal, direction, tool_axis, self._held(hold)), near)

    def _held(self, hold: Mapping[str, float] | None) -> list[tuple[int, float]]:
        if not hold:
            return []
        if unknown := [name for name in hold if name not in self.joint_names]:
            raise ValueError(f"the arm has no joint {unknown[0]}, but has {', '.join(self.joint_names)}")
        return [(self.joint_names.index(name), value) for name, value in hold.items()]

    def __getstate__(self) -> tuple[Any, ...]:
        return self._arguments

    def __setstate__(self, arguments: tuple[Any, ...]) -> None:
        self._arguments, self._native = arguments, _native.Manipulator(*arguments)
        #: From the base on, without those that mimic another.
        self.joint_names: tuple[str, ...] = tuple(name for name, _ in self._native.joints())
        #: A row with each joint's least and greatest value.
        self.limits: Floats = np.array([limits for _, limits in self._native.joints()])
        self.was_complete = True

    def __repr__(self) -> str:
        return f"<Manipulator with the joints {', '.join(self.joint_names)}>"
