"""Which rows sum up other rows. Left in, they would pass for the largest claims.

The amounts decide. A file's other columns only settle what the amounts leave in doubt: a total has
no claim number or date.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from cotail.errors import CotailError
from cotail.numerics import Array, Indices, Mask
from cotail.tables.descriptions import is_summary_label
from cotail.tables.entries import Entries
from cotail.tables.headers import name_key
from cotail.tables.sums import Sums, SumSearch, surprise_of
from cotail.tables.table import Table

# Surprises: worth a stop if nothing else speaks; enough if every run has its sum; enough alone.
_POSSIBLE, _LIKELY, _SURE = 5, 9, 13
_FEWEST_ROWS = 6
_NEAR_SUM = 0.1  # a total may hold a few risks that no band does
_FEWEST_SUMMED = 10  # for a stop: flat settlements and their parts add up in short runs
NO_TOTALS = "(no totals)"  # in a header, it says that every row is a claim
_ONLY_A_TOTAL = re.compile(r"totals?|grandtotal|sum|average|program(?:me)?|alllayers")
_PERHAPS_A_TOTAL = re.compile(
    r"(?i)\W*(?:all|overall|whole|combined|program(?:me)?|portfolio|of which|thereof|largest)\b"
)


class _DoubtfulTotalError(Exception):
    """Its arguments are a row's place, and the words that follow that row in a message."""


def says_no_totals(table: Table) -> bool:
    texts = [*table.titles, *(text for _, text in table.texts.values())]
    return any(re.search(r"(?i)\bno totals\b", text) for text in texts)


def total_rows(table: Table, amounts: Array, unlike: Mask | None) -> Indices:
    """The places of the rows that sum up others. Stops rather than guess.

    ``amounts`` has shape (columns, rows), with NaN for blanks. ``unlike`` marks the rows that the
    other columns set apart. A few amounts add up by chance, so in a short table it decides.
    """
    rows = np.arange(amounts.shape[1])
    if says_no_totals(table) or (unlike is None and rows.size < _FEWEST_ROWS):
        return rows[:0]
    if unlike is not None and rows.size < _FEWEST_ROWS:
        return _marked_sums(amounts, unlike)
    try:
        for _ in range(2):  # a grand total may stand at the other end from the subtotals
            left = amounts[:, rows] if rows.size < amounts.shape[1] else amounts
            if not (found := _believed(left, rows, unlike)):
                break
            rows = np.delete(rows, found)
        if unlike is not None and unlike[rows].any():
            rows = np.delete(rows, _statistics(amounts[:, rows], rows, unlike[rows]))
    except _DoubtfulTotalError as error:
        place, problem = error.args
        advice = f'If every row is a claim, write "{NO_TOTALS}" in a header.'
        raise CotailError(
            f"{table.name} row {table.row_numbers[place]} {problem} {advice}"
        ) from None
    return np.delete(np.arange(amounts.shape[1]), rows)


def labelled_totals(entries: Entries, spanning: Mask) -> tuple[Indices, list[str]]:
    """The same in a table with a schema, and cautions on rows that only look like totals.

    A row is set apart by a word such as Total or All, by lacking a label, or by ``spanning``.
    """
    schema, table = entries.schema, entries.table
    labels = [entries.cells(field) for field in schema.labels if field in entries]
    is_certain = np.zeros(len(table), bool)
    for cells in labels if len(table) > 1 else ():
        is_certain |= [bool(_ONLY_A_TOTAL.fullmatch(name_key(str(cell)))) for cell in cells]
    summed = [entries[field] for field in schema.summed if field in entries][:1]
    if not summed or says_no_totals(table):
        return np.flatnonzero(is_certain), []
    is_worded = np.array([any(map(_says_total, row)) for row in zip(*table.columns)])
    is_bare = np.array([[cell is None for cell in cells] for cells in labels]).all(axis=0)
    sums = _marked_sums(np.array(summed), is_worded | spanning | (is_bare & ~np.all(is_bare)))
    found = np.union1d(sums, np.flatnonzero(is_certain[-1:]) + len(table) - 1)
    rest = np.delete(np.arange(len(table)), found)
    finite = np.nan_to_num(summed[0], posinf=0)
    is_near_sum = spanning & np.isclose(finite, finite[rest].sum() - finite, rtol=_NEAR_SUM, atol=0)
    doubtful = [
        row for row in rest.tolist() if is_near_sum[row] or any(_says_total(c[row]) for c in labels)
    ]
    if rest.size > 3:
        doubtful += list(rest[_marked_sums(np.array(summed)[:, rest], rest == rest[-1])])
    return found, [
        f"Check row {table.row_numbers[row]} of {table.name}: it looks like a total, and was "
        f'priced as a {schema.row.split(",")[0]}. Delete it, or write "{NO_TOTALS}" in a header.'
        for row in doubtful[:1]
        if rest.size > 1
    ]


def _says_total(cell: Any) -> bool:
    return is_summary_label(cell) or bool(isinstance(cell, str) and _PERHAPS_A_TOTAL.match(cell))


def _marked_sums(amounts: Array, marked: Mask) -> Indices:
    """The ``marked`` rows that add up the other rows: all of them, or the run on either side."""
    runs = np.cumsum(marked)
    found = []
    for row in np.flatnonzero(marked).tolist():
        options = ~marked, ~marked & (runs == runs[row] - 1), ~marked & (runs == runs[row])
        total = np.where(np.isinf(amounts[:, row]), np.nan, amounts[:, row])
        parts = (amounts[:, each] for each in options if each.sum() > 1)
        if any(surprise_of(total, each) is not None for each in parts if not np.isinf(each).any()):
            found.append(row)
    return np.array(found, np.intp)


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
            doubt = doubt or _DoubtfulTotalError(
                rows[sums.rows[-1]],
                f"is the sum of the rows {side} it, and other rows have no such sum. Leave out "
                "every total, and any averages or counts.",
            )
        elif not left and unlike is None and sums.surprise >= _POSSIBLE:
            doubt = doubt or _DoubtfulTotalError(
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
            raise _DoubtfulTotalError(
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
