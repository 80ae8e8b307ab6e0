"""The options of a solve."""

import operator
from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    seed: int = 0
    threads: int = 0
    tolerance: float | None = None
    digits: int = 0

    def __post_init__(self) -> None:
        for name, bits in ("seed", 64), ("threads", 32), ("digits", 32):
            check_count(name, getattr(self, name), bits)


def check_count(name: str, value: int, bits: int = 64) -> int:
    if not (hasattr(value, "__index__") and 0 <= operator.index(value) < 2**bits):
        raise ValueError(f"{name} must be an integer from 0 to 2**{bits} - 1, and is {value!r}")
    return value
