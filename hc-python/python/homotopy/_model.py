"""A compiled system with its names. It pickles as its text."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from . import _native
from ._parameters import Parameters, shapes_of


@dataclass(frozen=True)
class Source:
    text: bytes
    path: Path | None = None
    name: str | None = None
    #: For a text that was written from sympy, the user's name for each of its own, and what each line came from.
    aliases: dict[str, str] = field(default_factory=dict)
    origins: tuple[object, ...] = ()


class Model:
    def __init__(self, source: Source) -> None:
        self.source = source
        with self.in_own_words():
            unknowns, parameters, self.outputs = self.native.names()
        self.unknowns = tuple(map(self.spell, unknowns))
        self.parameters = Parameters({self.spell(name): shape for name, shape in shapes_of(parameters).items()})

    @cached_property
    def native(self) -> _native.System:
        return _native.System(self.source.text, self.source.path, self.source.name)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "native"}

    def spell(self, text: str) -> str:
        return re.sub(r"\w+", lambda word: self.source.aliases.get(word[0], word[0]), text)

    def reworded(self, error: ValueError) -> ValueError:
        message, origins = self.spell(str(error)), self.source.origins
        if origins:
            message = re.sub(r"^line (\d+), column \d+", lambda place: f"in {origins[int(place[1]) - 1]}", message)
        return ValueError(message)

    @contextmanager
    def in_own_words(self) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            raise self.reworded(error) from None
