"""Which rows sum up other rows. Left in, they would pass for the largest claims.

The amounts decide. A file's other columns only settle what the amounts leave in doubt: a total has
no claim number or date.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from cotail.errors import CotailError
from cotail.numerics import Array, Indices, Mask
from cotail.reading.account import row_runs
from cotail.reading.sums import Sums, SumSearch, surprise_of

# Surprises: worth a stop if nothing else speaks; enough if every run has its sum; enough alone.
_POSSIBLE, _LIKELY, _SURE = 5, 9, 13
_FEWEST_ROWS = 6
_FEWEST_SUMMED = 10  # for a stop: flat settlements and their parts add up in short runs
NO_TOTALS = "(no totals)"  # in a header, it says that every row is a claim


class DoubtfulTotalError(CotailError):
    """The message follows the words "row N"."""

    def __init__(self, row: int, message: str) -> None:
        super().__init__(message)
        self.row = row

    def at(self, label: str, number: int) -> CotailError:
        advice = f'If every row is a claim, write "{NO_TOTALS}" in a header.'
        return CotailError(f"{label} row {number} {self} {advice}")


def says_no_totals(headers: Iterable[str]) -> bool:
    return any(re.search(r"(?i)\bno totals\b", header) for header in headers)


def totals_notes(rows: Indices) -> list[str]:
    return [f"Totals row left out: row {row_runs(rows)} sums up other rows."] if rows.size else []


def undescribed_notes(rows: Indices) -> list[str]:
    """For rows that are unlike claims, but too small and scattered to stop at."""
    if not rows.size:
        return []
    return [
        f"Rows unlike claims: row {row_runs(rows)} lacks what describes the others, and was taken "
        "for a claim. Delete any average, count or part payment."
    ]


def summary_rows(columns: Array, unlike: Mask | None = None) -> list[int]:
    """``columns`` has NaN for blanks. Raises ``DoubtfulTotalError`` rather than guess."""
    size = columns.shape[1]
    if size < _FEWEST_ROWS:
        return []
    rows = np.arange(size)
    for _ in range(2):  # a grand total may stand at the other end from the subtotals
        found = _believed(columns[:, rows] if rows.size < size else columns, rows, unlike)
        if not found:
            break
        rows = np.delete(rows, found)
    if unlike is not None and unlike[rows].any():
        rows = np.delete(rows, _statistics(columns[:, rows], rows, unlike[rows]))
    return np.setdiff1d(np.arange(size), rows).tolist() if rows.size < size else []


def _believed(columns: Array, rows: Indices, unlike: Mask | None) -> list[int]:
    size, doubt = rows.size, None
    for sums, after in _readings(columns):
        marked = unlike is not None and unlike[rows[list(sums.rows)]].all()
        left = list(after)
        if left and sums.surprise >= _SURE and unlike is not None and unlike[rows[left]].all():
            return [*sums.rows, *left]  # what follows a grand total is not a claim
        enough = -np.inf if marked else _LIKELY if unlike is None else _SURE
        if not left and sums.surprise >= enough and size - len(sums.rows) >= _FEWEST_ROWS - 1:
            return list(sums.rows)
        # The fewer the rows left over, the fewer the places where a match could come by chance.
        needed = min(_POSSIBLE + 2 * np.log1p(len(left)), _SURE)
        if unlike is not None and not unlike[rows[list(sums.rows)]].any():
            needed = _SURE  # it has a number and a date, like any claim
        if left and sums.surprise >= needed and sums.end - len(sums.rows) >= _FEWEST_SUMMED:
            side = "above" if left[0] > sums.rows[-1] else "below"
            doubt = doubt or DoubtfulTotalError(
                rows[sums.rows[-1]],
                f"is the sum of the rows {side} it, and other rows have no such sum. Leave out "
                "every total, and any averages or counts.",
            )
        elif not left and unlike is None and sums.surprise >= _POSSIBLE:
            doubt = doubt or DoubtfulTotalError(
                rows[sums.rows[-1]],
                "equals the sum of the rows beside it. If it is a total, leave it out.",
            )
    if doubt:
        raise doubt
    return []


def _readings(columns: Array) -> Iterator[tuple[Sums, range]]:
    """Each way in which some rows sum up others, with the rows that it leaves unexplained."""
    size = columns.shape[1]
    key = next((line for line in columns if line.sum() > 0), None)  # one without blanks
    key = np.nan_to_num(columns[0]) if key is None else key
    if size < _FEWEST_ROWS:
        return
    top, rest = [], key.copy()
    for _ in range(3):  # a grand total and a mean may outrank every subtotal
        top.append(int(rest.argmax()))
        rest[top[-1]] = -np.inf
    down = SumSearch(columns, key, top)
    up = SumSearch(columns[:, ::-1], key[::-1], [size - 1 - row for row in top])
    for search in (SumSearch.subtotals, SumSearch.summary, SumSearch.lone_subtotal):
        if (sums := search(down)).rows:
            yield sums, _beyond(sums, size, search is SumSearch.lone_subtotal)
        if (sums := search(up)).rows:
            after = _beyond(sums, size, search is SumSearch.lone_subtotal)
            turned = replace(sums, rows=tuple(size - 1 - row for row in sums.rows))
            yield turned, range(size - after.stop, size - after.start)
    # Sorting a listing can put its total anywhere.
    row = top[0]
    if 0 < row < size - 1 and abs(2 * key[row] - key.sum()) <= 1e-9 * key[row]:
        surprise = surprise_of(columns[:, row], np.delete(columns, row, axis=1)) or 0
        if (surprise := surprise - np.log(size)) >= _LIKELY:
            yield Sums((row,), size, surprise), range(0)


def _beyond(sums: Sums, size: int, alone: bool) -> range:
    """A subtotal that stands alone explains only its own run, so there may be others."""
    return range(size) if alone else range(sums.end, size)


def _statistics(columns: Array, rows: Indices, unlike: Mask) -> list[int]:
    """Of the rows unlike claims, those at either end that are the claims' mean, count or such."""
    amounts, ordinary = np.nan_to_num(columns), np.flatnonzero(~unlike)
    if not ordinary.size:
        return []
    claims, odd = amounts[:, ordinary], np.flatnonzero(unlike)
    outside = (odd < ordinary[0]) | (odd > ordinary[-1])
    large = amounts[:, odd].sum(axis=0) > np.quantile(claims.sum(axis=0), 0.9)
    if np.count_nonzero(~outside & ~large) > 2 * np.count_nonzero(large):
        return []  # ordinary claims look like that here, so it says nothing
    figures = [f(claims, axis=1) for f in (np.sum, np.mean, np.median, np.min, np.max, np.std)]
    figures += [claims.std(axis=1, ddof=1), np.full(len(claims), ordinary.size)]
    for row in odd[outside | large].tolist():
        given = ~np.isnan(columns[:, row])
        if not any(np.allclose(f[given], columns[given, row], rtol=2e-3) for f in figures):
            raise DoubtfulTotalError(
                rows[row],
                "is labelled as a total, or lacks what describes the other claims, but is not "
                "their sum. Delete it, or describe it like them if it is a claim.",
            )
    return odd[outside | large].tolist()  # type: ignore[no-any-return]


def total_column_notes(columns: Array) -> list[str]:
    if (index := total_column(columns)) is None:
        return []
    return [
        f"Column {index + 1} is the total of the others: with any weight, it counts them twice."
    ]


def total_column(columns: Array) -> int | None:
    """The column that is the sum of two or more others, if there is one."""
    if len(columns) < 3 or not columns.size:
        return None
    top = np.nan_to_num(columns[:, :1000])
    for index, column in enumerate(top):
        others = np.delete(top, index, axis=0)
        matches = np.isclose(column, others.sum(axis=0), rtol=0.01)
        if matches.mean() > 0.95 and np.count_nonzero(others.any(axis=1)) > 1:
            return index
    return None
