"""Results as cell values: finite numbers, short text and rectangles."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cotail import CotailError
from cotail.tables import ERROR_PREFIX, LONGEST_TEXT, SHEET_ROWS, Cell, Result

MISSING = "n/a"
_NOT_FINITE = "The result is too large to represent. Check the size of the inputs."


def to_cell(value: Any) -> Cell:
    if isinstance(value, str):
        return value if len(value) <= LONGEST_TEXT else value[: LONGEST_TEXT - 1] + "…"
    if not math.isfinite(value):
        raise CotailError(_NOT_FINITE)
    return float(value)


def block(
    numbers: ArrayLike, header: Sequence[str] = (), *, gaps: bool = False
) -> list[list[Cell]]:
    """With ``gaps``, a number that is not finite is a figure that does not exist."""
    grid = np.atleast_2d(np.asarray(numbers, dtype=float))
    check_fits_sheet(len(grid) + bool(header))
    rows: list[list[Cell]] = grid.tolist()
    if not (finite := np.isfinite(grid)).all():
        if not gaps:
            raise CotailError(_NOT_FINITE)
        for row, column in np.argwhere(~finite).tolist():
            rows[row][column] = MISSING
    return [list(map(to_cell, header)), *rows] if header else rows


def shaped(numbers: ArrayLike, *, gaps: bool = False) -> Result:
    """One number as itself, and more as rows."""
    rows = block(numbers, gaps=gaps)
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows


def as_grid(value: Any) -> list[list[Any]]:
    return value if isinstance(value, list) else [[value]]


def headed(columns: Mapping[str, ArrayLike], *, gaps: bool = False) -> list[list[Cell]]:
    return block(np.array(list(columns.values())).T, list(columns), gaps=gaps)


def check_fits_sheet(rows: float) -> None:
    if rows > SHEET_ROWS:
        raise CotailError(
            f"The result would have {rows:,.0f} rows and a sheet has {SHEET_ROWS:,}. Ask for fewer."
        )


def error_cell(message: str) -> str:
    return str(to_cell(ERROR_PREFIX + " ".join(message.split())))


def notes_rows(notes: Sequence[str]) -> list[Cell]:
    """The notes in full: one cell if they fit, and otherwise one cell each."""
    joined = " ".join(notes) or "none"
    return [joined] if len(joined) <= LONGEST_TEXT else [to_cell(note) for note in notes]


def notes_cell(notes: Sequence[str], more: str = 'Show "all" for details.') -> Cell:
    """The notes in one cell, cut down to their headlines if need be."""
    rows = notes_rows(notes)
    if len(rows) == 1:
        return rows[0]
    headlines = dict.fromkeys(re.split(r": |\. ", note)[0] for note in notes)
    return to_cell(". ".join([*headlines, more]))
