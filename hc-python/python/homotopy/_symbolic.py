"""Writes sympy's equations in our language."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import sympy

from ._model import Source

_FUNCTIONS = {
    **{getattr(sympy, name): name for name in "sin cos tan asin acos atan atan2 sinh cosh tanh exp".split()},  # noqa: SIM905
    sympy.log: "ln",
    sympy.Abs: "abs",
    sympy.Min: "min",
    sympy.Max: "max",
}
_RECIPROCALS = {sympy.sec: "cos", sympy.csc: "sin"}
_CONSTANTS = {sympy.pi: "pi", sympy.I: "1i", sympy.E: "exp(1)", sympy.GoldenRatio: "((1 + sqrt(5))/2)"}
_SIGNS = {"positive": ">", "nonnegative": ">=", "negative": "<", "nonpositive": "<="}


def _flat(items: Any) -> Iterator[Any]:
    if isinstance(items, str):
        raise ValueError(f"{items!r} is text: give a whole system as one text, or else only sympy's objects")
    if isinstance(items, sympy.Eq) and items.lhs.is_Matrix:
        yield from _flat((items.lhs - items.rhs).as_explicit())
    elif isinstance(items, sympy.And):
        yield from _flat(items.args)
    elif isinstance(items, sympy.MatrixBase):
        yield from items[:]
    elif isinstance(items, Iterable) and not isinstance(items, sympy.Expr):
        for item in sorted(items, key=str) if isinstance(items, set | frozenset) else items:
            yield from _flat(item)
    else:
        try:
            yield items.as_expr() if isinstance(items, sympy.Poly) else sympy.sympify(items, strict=True)
        except sympy.SympifyError:
            raise ValueError(f"{items!r} is no equation, expression or symbol of sympy") from None


def _write(expression: Any, spelling: dict[Any, str]) -> str:
    if expression in spelling:
        return spelling[expression]
    if expression.is_Rational:
        return f"({expression})"
    if expression.is_Float and expression.is_finite:
        # One that came from Python's float is the decimal that was typed for it.
        return f"({float(expression)!r})" if expression._prec <= 53 else f"({expression})"
    if expression.is_NumberSymbol or expression is sympy.I:
        if expression in _CONSTANTS:
            return _CONSTANTS[expression]
    elif expression.is_Symbol:
        raise ValueError(f"the symbol {expression} is not among the variables or the parameters")
    kind, parts = expression.func, (_write(part, spelling) for part in expression.args)
    if kind in (sympy.Add, sympy.Mul, sympy.Pow):
        return "(" + {sympy.Add: " + ", sympy.Mul: "*", sympy.Pow: "^"}[kind].join(parts) + ")"
    if kind in _FUNCTIONS:
        return f"{_FUNCTIONS[kind]}({', '.join(parts)})"
    if kind in _RECIPROCALS:
        return f"(1/{_RECIPROCALS[kind]}({next(parts)}))"
    if kind is sympy.cot:
        return "(cos({0})/sin({0}))".format(next(parts))
    raise ValueError(f"{kind.__name__} is not supported, as in {expression}")


def _statement(relation: Any, spelling: dict[Any, str]) -> str:
    if relation in (sympy.true, sympy.false):
        raise ValueError(f"an equation is just {relation}: write Eq(a, b) or a - b, and not a == b")
    if not relation.is_Relational:
        return f"{_write(relation, spelling)} = 0;"
    left, right = _write(relation.lhs, spelling), _write(relation.rhs, spelling)
    if relation.rel_op == "!=":
        raise ValueError(f"Ne is not supported, as in {relation}: divide an equation by the difference")
    return f"{left} = {right};" if relation.rel_op == "==" else f"require {left} {relation.rel_op} {right};"


def source_of(equations: Any, variables: Any, parameters: Any, minimize: Any, maximize: Any) -> Source:
    relations, given = list(_flat(equations)), list(_flat(parameters))
    costs = {
        word: next(_flat(cost)) for word, cost in (("minimize", minimize), ("maximize", maximize)) if cost is not None
    }
    if variables is None:
        free = set().union(*(each.free_symbols for each in [*relations, *costs.values()])) - set(given)
        variables = sorted(
            free,
            key=lambda symbol: [int(part) if part.isdecimal() else part for part in re.split(r"(\d+)", str(symbol))],
        )
    unknowns = list(_flat(variables))
    names = [str(symbol) for symbol in unknowns + given]
    for symbol, name in zip(unknowns + given, names, strict=True):
        if not (symbol.is_symbol or isinstance(symbol, sympy.core.function.AppliedUndef)):
            raise ValueError(f"a variable or a parameter must be a symbol, and {symbol} is none")
        if names.count(name) > 1:
            raise ValueError(f"two of the variables and parameters are called {name}")
    # sympy's names may be anything, so the text has its own, which messages then lose again.
    spelling = {symbol: f"symbol{index}_" for index, symbol in enumerate(unknowns + given)}
    groups = {"variables": unknowns, "parameters": given}
    statements = [
        (f"the {word}", f"{word} {', '.join(map(spelling.__getitem__, own))};") for word, own in groups.items() if own
    ]
    statements += [(relation, _statement(relation, spelling)) for relation in relations]
    statements += [(cost, f"{word} {_write(cost, spelling)};") for word, cost in costs.items()]
    if not unknowns:
        raise ValueError("the system has no variables")
    for symbol in unknowns:
        signs = [sign for assumption, sign in _SIGNS.items() if getattr(symbol, f"is_{assumption}")]
        statements += [(symbol, f"require {spelling[symbol]} {sign} 0;") for sign in signs[:1]]
    origins, text = zip(*statements, strict=True)
    return Source("\n".join(text).encode(), aliases=dict(zip(spelling.values(), names, strict=True)), origins=origins)
