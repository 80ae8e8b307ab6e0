"""Warnings, which point at the caller's line."""

import sys
import warnings
from types import FrameType


class IncompleteWarning(UserWarning):
    """The result may lack roots. Those that it has are right."""


def warn(message: str, category: type[Warning] = IncompleteWarning) -> None:
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
