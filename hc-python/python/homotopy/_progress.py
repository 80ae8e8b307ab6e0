"""One line of progress for long work, in a terminal or a notebook. The native module calls it."""

import sys

_WIDTH = 48


def _write(line: str) -> None:
    if sys.stderr and (sys.stderr.isatty() or "ipykernel" in sys.modules):
        print(f"\r{line:{_WIDTH}}\r", end="", file=sys.stderr, flush=True)


def show(done: int, total: int, seconds: int) -> None:
    paths = f"{done:,} of {total:,} paths, " if total else f"{done:,} paths, " if done else ""
    _write(f"homotopy: {paths}{seconds} s")


def clear() -> None:
    _write("")
