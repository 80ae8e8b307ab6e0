"""Curves and surfaces of roots."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Complexes, Floats, Mask, complex_array, real_array
from ._display import Table, columns, count, labelled_axes, plane
from ._model import Model
from ._settings import Settings
from ._warning import warn

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Bounds = Mapping[Any, tuple[float, float]]


@dataclass(frozen=True, eq=False)
class Component:
    """A curve, a surface or a point that is no union of smaller ones."""

    #: 0 for an isolated root, 1 for a curve, 2 for a surface.
    dimension: int
    #: The number of its `witness_points`, in which that many random hyperplanes cut it.
    degree: int
    multiplicity: int
    witness_points: Complexes


@dataclass(frozen=True, eq=False)
class RealCurves:
    """The real parts of the curves. The columns of each array are the unknowns, and then the outputs."""

    #: Polylines that run from crossing to crossing.
    branches: list[Floats]
    crossings: Floats
    #: The real roots that are on no branch.
    points: Floats
    is_complete: bool


class Decomposition(Table):
    """The irreducible components of a problem's roots, from the highest dimension down. `System.decompose` makes it."""

    def __init__(self, model: Model, parameters: list[complex], settings: Settings) -> None:
        self._model, self._arguments = model, (model, parameters, settings)
        with model.in_own_words():
            self._native = model.native.decompose(parameters, settings)
        self.components = [Component(*own[:3], np.array(own[3])) for own in self._native.components()]
        #: Otherwise components may be missing.
        self.is_complete = self._native.is_complete()
        if not self.is_complete:
            warn("some points are undecided, so components may be missing")

    def contain(self, point: ArrayLike) -> Mask:
        """Whether the point is on each of the `components`."""
        with self._model.in_own_words():
            return np.array(self._native.contain(complex_array("point", point).ravel().tolist()), dtype=bool)

    def real_curves(self, bounds: Bounds | None = None) -> RealCurves:
        """The real curves, within the least and the greatest value that `bounds` has for some unknowns or outputs."""
        names, bounds = self._names(), bounds or {}
        ranges = [(index, *ends) for index, ends in zip(columns(names, list(bounds)), bounds.values(), strict=True)]
        branches, crossings, points, is_complete = self._native.real_curves(ranges)
        if not is_complete:
            warn("parts of the real curves may be missing")
        arrays = [np.array(own, dtype=float).reshape(-1, len(names)) for own in (crossings, points, *branches)]
        return RealCurves(arrays[2:], arrays[0], arrays[1], is_complete)

    def real_points(self) -> Floats:
        """At least one point on each connected real piece, of any dimension."""
        return self._real_points(None)

    def nearest(self, point: ArrayLike) -> Floats | None:
        """The real root that is nearest to a point, or None if there is no real root."""
        return next(iter(self._real_points(real_array("point", point).ravel().tolist())), None)

    def plot(
        self, unknowns: Sequence[object] | None = None, bounds: Bounds | None = None, ax: "Axes | None" = None
    ) -> "Axes":
        """Draws the `real_curves` in the plane of two unknowns or outputs."""
        names = self._names()
        across, up = plane(names, unknowns)
        ax, curves = labelled_axes(ax, names[across], names[up]), self.real_curves(bounds)
        for branch in curves.branches:
            ax.plot(branch[:, across], branch[:, up])
        ax.scatter(curves.points[:, across], curves.points[:, up], color="black")
        return ax

    def _names(self) -> list[str]:
        return [*self._model.unknowns, *self._model.outputs]

    def _real_points(self, near: list[float] | None) -> Floats:
        with self._model.in_own_words():
            points, is_complete = self._native.real_points(near)
        if not is_complete:
            warn("real points may be missing")
        return np.array(points, dtype=float).reshape(-1, len(self._names()))

    def __reduce__(self) -> tuple[type, tuple[Model, list[complex], Settings]]:
        # Every run gives the same answer.
        return Decomposition, self._arguments

    def _table(self) -> tuple[str, Sequence[str], Sequence[Sequence[str]]]:
        header = ["dimension", "degree", "multiplicity"]
        caption = count(len(self.components), "component") + ("" if self.is_complete else ", and perhaps more")
        return caption, header, [[str(getattr(own, name)) for name in header] for own in self.components]
