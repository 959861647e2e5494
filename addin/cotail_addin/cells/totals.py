"""Rows that sum up other rows. Left in, they would pass for the largest claims."""

import re
from typing import Any

import numpy as np

from cotail import CotailError
from cotail.numerics import Array

_TOTAL = re.compile(
    r"(?i)\b(?:(?:sub-?|grand ?)?totals?|sum|summe|gesamt\w*|i alt|totaal|totale|summa)\b"
)
_STATISTIC = re.compile(
    r"(?i)\W*(?:mean|average|avg|median|max(?:imum)?"
    r"|min(?:imum)?|count|st(?:andar)?d\.? ?dev\w*)\W*"
)
_KIND_OF_LOSS = re.compile(r"(?i).*total loss.*")
_ROUNDED = 1e-3  # a displayed total and its displayed parts may each be rounded
_FEWEST_PARTS = 5  # among fewer rows, one may well be the sum of the rest by chance
_MOST_STATISTICS = 6  # rows that may follow a total


class DoubtfulTotalError(CotailError):
    """The message follows the words "row N"."""

    def __init__(self, row: int, message: str) -> None:
        super().__init__(message)
        self.row = row


def is_summary_label(cell: Any) -> bool:
    if not isinstance(cell, str) or len(cell) > 60 or _KIND_OF_LOSS.fullmatch(cell):
        return False
    return bool(_TOTAL.search(cell) or _STATISTIC.fullmatch(cell))


def labelled_totals(columns: Array, labels: dict[int, str]) -> list[int]:
    """The labelled rows that are statistics, or the sum of the claims above, below or overall."""
    amounts = np.nan_to_num(columns)
    rows = sorted(labels)
    claims = amounts.copy()
    claims[:, rows] = 0
    running = np.cumsum(claims, axis=1)
    marks = np.column_stack([0 * running[:, 0], running[:, rows], running[:, -1]])
    blocks = np.diff(marks).T
    totals = [row for row in rows if _TOTAL.search(labels[row])]
    found = [
        row
        for row, above, below in zip(rows, blocks, blocks[1:])
        if row in totals
        and any(
            _adds_up(columns[:, row], each, _ROUNDED) for each in (running[:, -1], above, below)
        )
    ]
    if len(totals) > 2 * len(found) + 2 and len({labels[row] for row in totals}) == 1:
        return []  # one word on many ordinary rows: "Total" as against "Partial"
    large = np.quantile(claims.sum(axis=0), 0.9)
    for row in totals:
        if row not in found and (amounts[:, row].sum() > large or np.isnan(columns[:, row]).any()):
            raise DoubtfulTotalError(
                row,
                "is labelled as a total but is not the sum of the claims. Delete it, or change "
                "its label if it is a claim.",
            )
    statistics = [row for row in rows if row not in totals]
    # Statistics stand together at one end; elsewhere "Max" is somebody's name.
    margin = len(statistics) + 2
    return sorted(
        found + [row for row in statistics if not margin <= row < columns.shape[1] - margin]
    )


def unlabelled_total(columns: Array) -> int | None:
    """The row that is the sum of all the others, if there is one. Blanks are NaN."""
    size = columns.shape[1]
    if size <= _FEWEST_PARTS:
        return None
    amounts, totals = columns, columns.sum(axis=1)
    if np.isnan(totals).any():
        amounts = np.nan_to_num(columns)
        totals = amounts.sum(axis=1)
    for row in {0, size - 1, *amounts.argmax(axis=1).tolist()}:
        # Away from the ends, where totals belong, only an exact match is believed.
        tolerance = _ROUNDED if row in (0, size - 1) else 1e-9
        if _adds_up(columns[:, row], totals - amounts[:, row], tolerance):
            return row if np.count_nonzero(amounts.any(axis=0)) > _FEWEST_PARTS else None
        last_few = size - _MOST_STATISTICS <= row < size - 1 and row > 2 * _FEWEST_PARTS
        if last_few and _adds_up(columns[:, row], totals - amounts[:, row:].sum(axis=1), 1e-5):
            raise DoubtfulTotalError(
                row,
                "is the sum of the rows above it, and more rows follow. Leave out the total and "
                "any averages or counts.",
            )
    return None


def _adds_up(row: Array, total: Array, tolerance: float) -> bool:
    pairs = [(a, b) for a, b in zip(row.tolist(), total.tolist()) if a == a]
    return any(b for _, b in pairs) and all(abs(a - b) <= tolerance * abs(b) for a, b in pairs)


def total_column(columns: Array) -> int | None:
    """The column that is the sum of two or more others, if there is one."""
    if len(columns) < 3:
        return None
    top = np.nan_to_num(columns[:, :1000])
    for index, column in enumerate(top):
        others = np.delete(top, index, axis=0)
        matches = np.isclose(column, others.sum(axis=0), rtol=0.01)
        if matches.mean() > 0.95 and np.count_nonzero(others.any(axis=1)) > 1:
            return index
    return None
