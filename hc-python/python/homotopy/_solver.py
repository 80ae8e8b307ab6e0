"""Many problems of one family."""

from collections.abc import Callable
from os import PathLike
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._display import count
from ._model import Model
from ._parameters import Values
from ._roots import Batch, Roots
from ._settings import Settings
from ._warning import warn


class Solver:
    """Solves the problems of one `System`, each by moving the known roots of one other. `System.solver` makes it.

    Its calls take the parameters as `System.solve` does. They run one at a time, so give each thread its own.
    """

    def __init__(self, model: Model, settings: Settings, native: _native.Solver) -> None:
        self._model, self._settings, self._native = model, settings, native

    @property
    def paths(self) -> int:
        """Those that each problem takes."""
        return self._native.start_set()[0]

    def solve(self, values: Values = None, /, **named: ArrayLike) -> Roots:
        """Finds every isolated root of one problem."""
        return self._run(self._native.solve, values, named)

    def follow(self, values: Values = None, /, **named: ArrayLike) -> Roots:
        """Moves the roots of the last problem to one that is near it, which is faster. They keep their order."""
        return self._run(self._native.follow, values, named)

    def settle(self, values: Values = None, /, **named: ArrayLike) -> Roots:
        """As `solve`, but it then counts the roots exactly and adds digits. That decides a problem for which a path has failed."""
        return self._run(self._native.settle, values, named)

    def solve_batch(self, values: Values = None, /, **named: ArrayLike) -> Batch:
        """Solves many problems on all cores. Each parameter has a further axis in front, or is the same for all."""
        problems = self._model.parameters.of_many(values, named).copy()
        with self._model.in_own_words():
            results, doubtful = self._native.solve_batch(problems)
        if doubtful:
            warn(
                f"in {count(len(doubtful), 'problem')}, of which the first is {doubtful[0]}, {results.get(doubtful[0]).doubt()}"
            )
        return Batch(self._model, problems, results)

    def save(self, path: str | PathLike[str]) -> None:
        """Writes its start file, which `System.solver`, the command and Rust all read."""
        self._native.save(path)

    def _run(self, call: Callable[[list[complex]], _native.Roots], values: Values, named: dict[str, Any]) -> Roots:
        parameters = self._model.parameters.of_one(values, named)
        try:
            found = call(parameters)
        except ValueError as error:
            raise self._model.reworded(error) from None
        if doubt := found.doubt():
            warn(doubt)
        return Roots(self._model, parameters, found)

    def __getstate__(self) -> tuple[Model, Settings, str]:
        return self._model, self._settings, self._native.start_file()

    def __setstate__(self, state: tuple[Model, Settings, str]) -> None:
        self._model, self._settings, start_file = state
        self._native = self._model.native.resume(start_file.encode(), "a pickle", self._settings)

    def __repr__(self) -> str:
        return f"<Solver for {', '.join(self._model.unknowns)}, with {count(self.paths, 'path')}>"
