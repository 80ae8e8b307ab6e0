"""The results of solving."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Complexes, Floats, Mask
from ._display import MOST_ROWS, Table, count, labelled_axes, number, plane
from ._model import Model

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class OptimumStatus(str, Enum):
    """Whether a cost has an optimum. Each is equal to its text."""

    ATTAINED = "attained"
    NOT_ATTAINED = "not-attained"
    UNBOUNDED = "unbounded"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


@dataclass(frozen=True, eq=False)
class Optimum:
    """The best of all real points that meet the constraints. Look at `status` first."""

    status: OptimumStatus
    #: The least cost, or for `maximize` the greatest value. If it is not attained, an estimate of the one that is approached.
    cost: float | None
    point: Floats | None
    #: Each constraint that holds as an equation there, and how much the cost improves for each unit by which it is loosened.
    multipliers: dict[str, float | None]


@dataclass(frozen=True, eq=False)
class Certificate:
    """What interval arithmetic proves of some points."""

    #: For each point, whether a small box near it holds exactly one root.
    proved: Mask
    #: There are at least so many roots, and so many real ones.
    distinct: int
    real: int
    #: They reach Bézout's number or the mixed volume, so there is no other.
    is_complete: bool


def prove(model: Model, parameters: list[complex], points: Complexes, roots: _native.Roots | None) -> Certificate:
    with model.in_own_words():
        proved, distinct, real, is_complete = model.native.certify(parameters, points.tolist(), roots)
    return Certificate(np.array(proved, dtype=bool), distinct, real, is_complete)


class Roots(Table):
    """The isolated roots of one problem, each once. The columns of its arrays are the unknowns, in the order of `names`."""

    def __init__(self, model: Model, parameters: Any, native: _native.Roots) -> None:
        self._model, self._parameters, self._native = model, parameters, native

    @property
    def names(self) -> tuple[str, ...]:
        """Those of the unknowns."""
        return self._model.unknowns

    @cached_property
    def real(self) -> Floats:
        """A row for each real root that meets every `require`."""
        return self._native.real(len(self.names))

    @cached_property
    def points(self) -> Complexes:
        """A row for each root, real or not."""
        return self._native.points(len(self.names))

    @cached_property
    def is_real(self) -> Mask:
        """Which of the `points` are in `real`."""
        return np.array([row[0] for row in self._native.details()], dtype=bool)

    @cached_property
    def multiplicities(self) -> NDArray[np.int64]:
        """That of each of the `points`."""
        return np.array([row[1] for row in self._native.details()], dtype=np.int64)

    @cached_property
    def accuracies(self) -> Floats:
        """For each of the `points`, a bound on each coordinate's relative error."""
        return np.array([row[2] for row in self._native.details()], dtype=float)

    @cached_property
    def outputs(self) -> dict[str, Floats]:
        """Each `output` at each real root, or NaN where it has no real value."""
        return dict(zip(self._model.outputs, self._native.outputs(len(self._model.outputs)).T, strict=True))

    @cached_property
    def digits(self) -> list[list[tuple[Decimal, Decimal]] | None]:
        """After `solve(digits=...)`, the real and the imaginary part of each coordinate of each of the `points`."""
        return [[(Decimal(re), Decimal(im)) for re, im in row] if row else None for row in self._native.digits()]

    @cached_property
    def failed(self) -> int:
        """The paths that gave no answer. Unless it is 0, roots may be missing."""
        return self._native.summary()[0]

    @cached_property
    def is_counted(self) -> bool:
        """Whether an exact count confirms that no isolated root is missing."""
        return self._native.summary()[1]

    @cached_property
    def has_curves(self) -> bool:
        """Whether there are also roots that are not isolated, which `decompose` describes."""
        return self._native.summary()[2]

    @cached_property
    def optimum(self) -> Optimum | None:
        """That of a system with a cost. The roots are then its critical points."""
        if (optimum := self._native.optimum()) is None:
            return None
        status, cost, point, active = optimum
        multipliers = {self._model.spell(name): multiplier for name, multiplier in active}
        return Optimum(OptimumStatus(status), cost, None if point is None else np.array(point), multipliers)

    def certify(self) -> Certificate:
        """Tries to prove each of the `points`. A multiple root cannot be proved."""
        return prove(self._model, list(self._parameters), self.points, vars(self).get("_native"))

    def plot(self, unknowns: Sequence[object] | None = None, ax: "Axes | None" = None) -> "Axes":
        """Draws the real roots in the plane of two unknowns, or with only one unknown all roots in the complex plane."""
        if len(self.names) == 1:
            ax = labelled_axes(ax, f"Re {self.names[0]}", f"Im {self.names[0]}")
            ax.scatter(self.points.real, self.points.imag)
        else:
            across, up = plane(self.names, unknowns)
            ax = labelled_axes(ax, self.names[across], self.names[up])
            ax.scatter(self.real[:, across], self.real[:, up])
        return ax

    def __len__(self) -> int:
        return len(self.points)

    def __getstate__(self) -> dict[str, Any]:
        fields = [name for name, member in vars(Roots).items() if isinstance(member, cached_property)]
        return {name: getattr(self, name) for name in ["_model", "_parameters", *fields]}

    def _caption(self) -> str:
        notes = [count(len(self), "root"), f"{len(self.real):,} real"]
        notes += [f"{count(self.failed, 'path')} failed"] if self.failed else []
        notes += ["and curves"] if self.has_curves else []
        if self.optimum:
            cost = "" if self.optimum.cost is None else f", cost {number(self.optimum.cost)}"
            return f"optimum {self.optimum.status.value}{cost}"
        return ", ".join(notes)

    def _table(self) -> tuple[str, Sequence[str], Sequence[Sequence[str]]]:
        if self.optimum:
            return (
                self._caption(),
                self.names,
                [] if self.optimum.point is None else [list(map(number, self.optimum.point))],
            )
        shown = np.argsort(~self.is_real, kind="stable")[: MOST_ROWS + 1]
        rows = [[number(x) for x in self.points[index]] for index in shown]
        if np.all(self.multiplicities == 1):
            return self._caption(), self.names, rows
        rows = [[*row, str(self.multiplicities[index])] for row, index in zip(rows, shown, strict=True)]
        return self._caption(), [*self.names, "multiplicity"], rows


class Batch(Table, Sequence[Roots]):
    """The `Roots` of each of many problems."""

    def __init__(self, model: Model, problems: Complexes, results: _native.Batch | list[Roots]) -> None:
        self._model, self._problems, self._results = model, problems, results

    def __len__(self) -> int:
        return len(self._problems)

    @overload
    def __getitem__(self, index: int) -> Roots: ...
    @overload
    def __getitem__(self, index: slice) -> list[Roots]: ...
    def __getitem__(self, index: int | slice) -> Roots | list[Roots]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        index = range(len(self))[index]
        if isinstance(self._results, list):
            return self._results[index]
        return Roots(self._model, self._problems[index], self._results.get(index))

    def __reduce__(self) -> tuple[type, tuple[Model, Complexes, list[Roots]]]:
        return Batch, (self._model, self._problems, list(self))

    def _table(self) -> tuple[str, Sequence[str], Sequence[Sequence[str]]]:
        rows = [[str(index), roots._caption()] for index, roots in enumerate(self[: MOST_ROWS + 1])]
        return count(len(self), "problem"), ["problem", "result"], rows
