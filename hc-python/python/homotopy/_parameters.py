"""Puts the values that a call gives by name, or in order, into the flat list that the solver takes."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Complexes, complex_array

Values = Mapping[Any, ArrayLike] | ArrayLike | None


def shapes_of(names: Sequence[str]) -> dict[str, tuple[int, ...]]:
    """From the name of each entry, such as `ray[2][1]`. An array's last entry has its largest indices."""
    return {name.partition("[")[0]: tuple(int(index) + 1 for index in re.findall(r"\[(\d+)\]", name)) for name in names}


class Parameters:
    def __init__(self, shapes: dict[str, tuple[int, ...]]) -> None:
        self.shapes = shapes
        self._count = sum(int(np.prod(shape)) for shape in shapes.values())

    def of_one(self, values: Values, named: dict[str, Any]) -> list[complex]:
        if values is not None:
            if not isinstance(values, Mapping):
                row = self._in_order(values, named)
                if row.shape != (self._count,):
                    raise ValueError(f"the values must have the shape {(self._count,)}, and have {row.shape}")
                return list(row.tolist())
            named = self._merged(values, named)
        if named.keys() != self.shapes.keys():
            raise self._misnamed(named)
        flat: list[complex] = []
        for name, shape in self.shapes.items():
            value = named[name]
            if not shape and isinstance(value, float):
                flat.append(value)
                continue
            array = complex_array(name, value)
            if array.shape != shape:
                raise ValueError(f"{name} must have the shape {shape}, and has {array.shape}")
            flat += array.ravel().tolist()
        return flat

    def of_many(self, values: Values, named: dict[str, Any]) -> Complexes:
        """A row for each problem. A parameter with no further axis is the same in all."""
        if values is not None and not isinstance(values, Mapping):
            table = self._in_order(values, named)
            if table.shape[1:] != (self._count,):
                raise ValueError(f"the values must have the shape (n, {self._count}), and have {table.shape}")
            return table
        named = self._merged(values or {}, named)
        if named.keys() != self.shapes.keys():
            raise self._misnamed(named)
        arrays = {name: complex_array(name, named[name]) for name in self.shapes}
        lengths = {}
        for name, shape in self.shapes.items():
            own = arrays[name].shape
            if own != shape:
                if own[1:] != shape or not own:
                    raise ValueError(f"{name} must have the shape {shape}, or one more axis in front, and has {own}")
                lengths[name] = own[0]
        if len(set(lengths.values())) != 1:
            found = ", ".join(f"{name} has {length}" for name, length in lengths.items()) or "none has one"
            raise ValueError(f"a batch needs parameters with a further axis in front, all of one length: {found}")
        (count,) = set(lengths.values())
        columns = (np.broadcast_to(arrays[name], (count, *shape)) for name, shape in self.shapes.items())
        return np.hstack([column.reshape(count, int(np.prod(column.shape[1:]))) for column in columns])

    def _in_order(self, values: ArrayLike, named: dict[str, Any]) -> Complexes:
        if named:
            raise ValueError(f"give the parameters in order or by name, but not both ways: {', '.join(named)}")
        return complex_array("the values", values)

    def _merged(self, values: Mapping[Any, ArrayLike], named: dict[str, Any]) -> dict[str, Any]:
        merged = {str(key): value for key, value in values.items()}
        if twice := merged.keys() & named.keys():
            raise ValueError(f"the parameter {min(twice)} is given twice")
        return merged | named

    def _misnamed(self, named: dict[str, Any]) -> ValueError:
        if unknown := [name for name in named if name not in self.shapes]:
            return ValueError(f"the system has no parameter {unknown[0]}, but has {', '.join(self.shapes) or 'none'}")
        missing = [name for name in self.shapes if name not in named]
        example = f"{{{missing[0]!r}: ...}}"
        return ValueError(
            f"there is no value for {', '.join(missing)}: give each as a keyword, or in a dict like {example}"
        )
