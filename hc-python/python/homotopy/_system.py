"""Systems, from text, files and sympy."""

from os import PathLike
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from ._arrays import complex_array
from ._curves import Decomposition
from ._model import Model, Source
from ._parameters import Values
from ._roots import Certificate, Roots, prove
from ._settings import Settings
from ._solver import Solver
from ._warning import warn


class System:
    """A family of problems: equations in some unknowns, with parameters that get their values later.

    Parameters
    ----------
    equations
        A text in our language or in PHCpack's or Bertini's format, or else sympy's equations, inequalities, and expressions that are zero.
    variables, parameters
        For sympy, the symbols in order. By default every symbol that is no parameter is a variable, in the order of their names.
    minimize, maximize
        For sympy, a cost.
    """

    def __init__(
        self,
        equations: Any = (),
        variables: Any = None,
        parameters: Any = (),
        *,
        minimize: Any = None,
        maximize: Any = None,
    ) -> None:
        if isinstance(equations, PathLike | bytes):
            raise ValueError("a system is a text or sympy's equations: for a file, use System.from_file")
        if not isinstance(equations, str):
            from ._symbolic import source_of

            self._compile(source_of(equations, variables, parameters, minimize, maximize))
        elif any(given is not None for given in (variables, minimize, maximize)) or len(parameters):
            raise ValueError("a text declares its own variables, parameters and cost, as in `variables x, y;`")
        else:
            self._compile(Source(equations.encode()))

    @classmethod
    def from_file(cls, path: str | PathLike[str], name: str | None = None) -> "System":
        """Reads a file of PHCpack, of Bertini or in our language. `name` chooses among several systems."""
        system = cls.__new__(cls)
        system._compile(Source(Path(path).read_bytes(), Path(path).absolute(), name))
        return system

    def _compile(self, source: Source) -> None:
        self._model = Model(source)
        for remark in self._model.native.warnings():
            warn(remark, UserWarning)

    @property
    def variables(self) -> tuple[str, ...]:
        """The name of each unknown, with arrays row by row."""
        return self._model.unknowns

    @property
    def parameters(self) -> dict[str, tuple[int, ...]]:
        """The shape of each parameter."""
        return dict(self._model.parameters.shapes)

    def solve(
        self,
        values: Values = None,
        /,
        *,
        digits: int = 0,
        tolerance: float | None = None,
        seed: int = 0,
        threads: int = 0,
        **named: ArrayLike,
    ) -> Roots:
        """Finds every isolated root of one problem, and the optimum if there is a cost. Every run gives the same answer.

        Parameters
        ----------
        values, **named
            The parameters: as keywords, in a dict whose keys are names or symbols, or as one flat array. Each is rounded to a float.
        digits
            Fills `Roots.digits` with so many, up to 10,000.
        tolerance
            For more equations than unknowns, the relative error of measured data.
        seed
            That of all random choices.
        threads
            By default, one for each core.
        """
        parameters = self._model.parameters.of_one(values, named)
        with self._model.in_own_words():
            found = self._model.native.solve(parameters, Settings(seed, threads, tolerance, digits))
        if doubt := found.doubt():
            warn(doubt)
        return Roots(self._model, parameters, found)

    def solver(
        self,
        start: str | PathLike[str] | None = None,
        *,
        like: Values = None,
        tolerance: float | None = None,
        seed: int = 0,
        threads: int = 0,
    ) -> Solver:
        """Makes a `Solver`, which is far faster for many problems.

        Parameters
        ----------
        start
            A start file. By default one generic problem is solved now.
        like
            Two or more typical problems, as for `Solver.solve_batch`. They shorten the paths, and fix a parameter that all share.
        """
        model, settings = self._model, Settings(seed, threads, tolerance)
        if start is not None and like is not None:
            raise ValueError("give `start` or `like`, but not both")
        samples = None if like is None else model.parameters.of_many(like, {}).tolist()
        with model.in_own_words():
            native = (
                model.native.discover(samples, settings)
                if start is None
                else model.native.resume(Path(start).read_bytes(), start, settings)
            )
        if not native.start_set()[1]:
            warn("the start set is not known to have every root, so neither are the solver's results")
        return Solver(model, settings, native)

    def certify(self, points: ArrayLike, values: Values = None, /, **named: ArrayLike) -> Certificate:
        """Tries to prove that there is a root near each row of `points`, which may be another solver's."""
        parameters, rows = self._model.parameters.of_one(values, named), complex_array("points", points)
        if rows.shape[1:] != (len(self.variables),):
            raise ValueError(f"points must have the shape (n, {len(self.variables)}), and has {rows.shape}")
        return prove(self._model, parameters, rows, None)

    def decompose(
        self,
        values: Values = None,
        /,
        *,
        tolerance: float | None = None,
        seed: int = 0,
        threads: int = 0,
        **named: ArrayLike,
    ) -> Decomposition:
        """Splits the roots of any number of equations into curves, surfaces and points. The arguments are those of `solve`."""
        return Decomposition(
            self._model, self._model.parameters.of_one(values, named), Settings(seed, threads, tolerance)
        )

    def __repr__(self) -> str:
        parameters = f", with the parameters {', '.join(self.parameters)}" if self.parameters else ""
        return f"<System in {', '.join(self.variables)}{parameters}>"


def solve(
    equations: Any = (), variables: Any = None, *, minimize: Any = None, maximize: Any = None, **arguments: Any
) -> Roots:
    """Finds every isolated root. It makes a `System`, whose `solve` gets the further arguments."""
    return System(equations, variables, minimize=minimize, maximize=maximize).solve(**arguments)


def decompose(equations: Any, variables: Any = None, **arguments: Any) -> Decomposition:
    """Finds the curves, surfaces and points of roots. It makes a `System`, whose `decompose` gets the further arguments."""
    return System(equations, variables).decompose(**arguments)
