"""Tables for a terminal and a notebook, and axes to draw on."""

import html
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_ROWS = 20


def number(value: complex) -> str:
    """With six digits, and without a part that is too small to show beside the other."""
    real, imaginary = (part if abs(part) > 1e-9 * abs(value) else 0.0 for part in (value.real, value.imag))
    return f"{complex(real, imaginary):.6g}" if imaginary else f"{real:.6g}"


def count(amount: int, noun: str) -> str:
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


class Table:
    """A result that shows as a caption and the first rows of a table."""

    def _table(self) -> tuple[str, Sequence[str], Sequence[Sequence[str]]]:
        """The caption, the header and the rows. It need have only one more than `MOST_ROWS`."""
        raise NotImplementedError

    def _cells(self) -> tuple[str, list[Sequence[str]]]:
        caption, header, rows = self._table()
        rest = [["..."] * len(header)] if len(rows) > MOST_ROWS else []
        return caption, [header, *rows[:MOST_ROWS], *rest] if rows else []

    def __repr__(self) -> str:
        caption, rows = self._cells()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ("  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)) for row in rows)
        return "\n".join([caption, *lines])

    def _repr_html_(self) -> str:
        caption, rows = self._cells()
        tags = ["th"] + ["td"] * len(rows)
        lines = (
            "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) for tag, row in zip(tags, rows, strict=False)
        )
        return f"<p>{html.escape(caption)}</p><table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"


def labelled_axes(ax: "Axes | None", across: str, up: str) -> "Axes":
    if ax is None:
        try:
            from matplotlib import pyplot
        except ImportError as cause:
            raise ImportError("plot() needs matplotlib: pip install matplotlib") from cause
        ax = pyplot.subplots()[1]
    ax.set_xlabel(across, parse_math=False)
    ax.set_ylabel(up, parse_math=False)
    return ax


def columns(names: Sequence[str], wanted: Sequence[object]) -> list[int]:
    for name in map(str, wanted):
        if name not in names:
            raise ValueError(f"there is no unknown {name}, but there are {', '.join(names)}")
    return [names.index(str(name)) for name in wanted]


def plane(names: Sequence[str], wanted: Sequence[object] | None) -> list[int]:
    chosen = columns(names, names[:2] if wanted is None else wanted)
    if len(chosen) != 2:
        raise ValueError("a picture needs two unknowns")
    return chosen
