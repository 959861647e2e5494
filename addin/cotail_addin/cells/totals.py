"""Rows that add up other rows. Left in, they would pass for the largest claims."""

import re
from typing import Any

import numpy as np

from cotail.numerics import Array, Mask

_LABEL = re.compile(
    r"(?i)\W*(?:(?:[\w.'/-]+ )?(?:sub-?)?totals?(?: \w+){0,2}"
    r"|sum|summe|gesamt\w*|i alt|totaal|totale|summa)\W*"
)
_ROUNDED = 1e-3  # a displayed total and its displayed parts may each be rounded
_FEWEST_PARTS = 5  # among fewer rows, one may well be the sum of the rest by chance


def is_total_label(cell: Any) -> bool:
    return isinstance(cell, str) and len(cell) < 40 and bool(_LABEL.fullmatch(cell))


def labelled_totals(columns: Array, labelled: Mask) -> list[int]:
    """The labelled rows that do add up. "Total" may also be a kind of loss."""
    found: list[int] = []
    start = 0
    amounts = np.nan_to_num(columns)
    running = np.cumsum(np.where(labelled, 0, amounts), axis=1)
    claims = np.cumsum(~labelled)
    for row in np.flatnonzero(labelled).tolist():
        sums = [running[:, -1]]
        if claims[row] - (claims[start] if found else 0) > 0:
            sums.append(running[:, row] - (running[:, start] if found else 0))
        if any(_adds_up(columns[:, row], total, _ROUNDED) for total in sums):
            found.append(row)
            start = row
    return found


def unlabelled_total(columns: Array) -> int | None:
    """The row that is the sum of all the others, if there is one. Blanks are NaN."""
    size = columns.shape[1]
    if size <= _FEWEST_PARTS:
        return None
    totals = columns.sum(axis=1)
    amounts = columns
    if np.isnan(totals).any():
        amounts = np.nan_to_num(columns)
        totals = amounts.sum(axis=1)
    for row in {0, size - 1, *amounts.argmax(axis=1).tolist()}:
        # Away from the ends, where totals belong, only an exact match is believed.
        tolerance = _ROUNDED if row in (0, size - 1) else 1e-9
        if _adds_up(columns[:, row], totals - amounts[:, row], tolerance):
            return row if np.count_nonzero(amounts.any(axis=0)) > _FEWEST_PARTS else None
    return None


def _adds_up(row: Array, total: Array, tolerance: float) -> bool:
    pairs = [(a, b) for a, b in zip(row.tolist(), total.tolist()) if a == a]
    return any(b for _, b in pairs) and all(abs(a - b) <= tolerance * abs(b) for a, b in pairs)
