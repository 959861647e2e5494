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


def total_rows(table: Table, amounts: Array, unlike: Mask | None) -> Indices:
    """The places of the rows that sum up others. Stops rather than guess.

    ``amounts`` has shape (columns, rows), with NaN for blanks. ``unlike`` marks the rows that the
    other columns set apart. A few amounts add up by chance, so in a short table it decides.
    """
    count = len(table)
    rows = np.arange(count)
    if table.says_no_totals:
        return rows[:0]
    if rows.size < _FEWEST_ROWS:
        return rows[:0] if unlike is None else _marked_sums(amounts, unlike)
    for _ in range(2):  # a grand total may stand at the other end from the subtotals
        if len(table) < _FEWEST_ROWS or not (found := _believed(table, amounts, unlike)):
            break
        kept = np.delete(np.arange(rows.size), found)
        rows, table, amounts = rows[kept], table.only(kept), amounts[:, kept]
        unlike = None if unlike is None else unlike[kept]
    if unlike is not None and unlike.any():
        rows = np.delete(rows, _statistics(table, amounts, unlike))
    return np.delete(np.arange(count), rows)


def labelled_totals(entries: Entries, spanning: Mask) -> tuple[Indices, list[str]]:
    """The same in a table with a schema, and cautions on rows that only look like totals.

    A row is set apart by a word such as Total or All, by lacking a label, or by ``spanning``.
    """
    table = entries.table
    rows = np.arange(len(table))
    labels = [entries.cells(field) for field in entries.schema.labels if field in entries]
    keys = [[name_key(str(cells[row])) for cells in labels] for row in range(len(table))]
    is_named = [len(table) > 1 and any(map(_ONLY_A_TOTAL.fullmatch, of_row)) for of_row in keys]
    named_totals = np.flatnonzero(is_named)
    amounts = next((entries[field] for field in entries.schema.summed if field in entries), None)
    if amounts is None or table.says_no_totals:
        return named_totals, []
    is_worded = np.array([any(map(_says_total, cells)) for cells in zip(*table.columns)])
    is_bare = np.array([[cell is None for cell in cells] for cells in labels]).all(axis=0)
    is_marked = is_worded | spanning | (is_bare & ~np.all(is_bare))
    found = np.union1d(
        _marked_sums(amounts[None], is_marked), np.intersect1d(named_totals, rows[-1])
    )

    rest = np.delete(rows, found)
    finite = np.nan_to_num(amounts, posinf=0)
    is_near_sum = spanning & np.isclose(finite, finite[rest].sum() - finite, rtol=_NEAR_SUM, atol=0)
    is_labelled = [any(_says_total(cells[row]) for cells in labels) for row in range(len(table))]
    doubtful = list(rest[(is_near_sum | is_labelled)[rest]])
    if rest.size > 3:  # the last row may be a total that nothing marks
        doubtful += list(rest[_marked_sums(amounts[None, rest], rest == rest[-1])])
    if not doubtful or rest.size < 2:
        return found, []
    return found, [
        f"Check row {table.row_numbers[doubtful[0]]} of {table.name}: it looks like a total, and "
        f'was priced as a {entries.schema.row.split(",")[0]}. Delete it, or write "{NO_TOTALS}" in '
        "a header."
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


def _believed(table: Table, amounts: Array, unlike: Mask | None) -> list[int]:
    """The totals of the first reading that is surprising enough. Stops if one nearly is."""
    doubts = []
    for sums, unexplained in _readings(amounts):
        totals = list(sums.rows)
        marks = None if unlike is None else unlike[totals]
        if not unexplained:
            enough = _LIKELY if marks is None else -np.inf if marks.all() else _SURE
            if sums.surprise >= enough and len(table) - len(totals) >= _FEWEST_ROWS - 1:
                return totals
            if marks is None and sums.surprise >= _POSSIBLE:
                problem = "equals the sum of the rows beside it. If it is a total, leave it out."
                doubts.append((totals[-1], problem))
            continue
        if sums.surprise >= _SURE and unlike is not None and unlike[unexplained].all():
            return [*totals, *unexplained]  # what follows a grand total is not a claim
        # The fewer the rows left over, the fewer the places where a match could come by chance.
        needed = min(_POSSIBLE + 2 * np.log1p(len(unexplained)), _SURE)
        if marks is not None and not marks.any():
            needed = _SURE  # it has a number and a date, like any claim
        if sums.surprise >= needed and sums.end - len(totals) >= _FEWEST_SUMMED:
            side = "above" if unexplained[0] > totals[-1] else "below"
            problem = f"is the sum of the rows {side} it, and other rows have no such sum."
            doubts.append(
                (totals[-1], f"{problem} Leave out every total, and any averages or counts.")
            )
    if doubts:
        raise _doubt(table, *doubts[0])
    return []


def _doubt(table: Table, place: int, problem: str) -> CotailError:
    advice = f'If every row is a claim, write "{NO_TOTALS}" in a header.'
    return CotailError(f"{table.name} row {table.row_numbers[place]} {problem} {advice}")


def _readings(columns: Array) -> Iterator[tuple[Sums, range]]:
    """Each way in which some rows sum up others, with the rows that it leaves unexplained."""
    size = columns.shape[1]
    key = next((line for line in columns if line.sum() > 0), None)  # one without blanks
    key = np.nan_to_num(columns[0]) if key is None else key
    top, rest = [], key.copy()
    for _ in range(3):  # a grand total and a mean may outrank every subtotal
        top.append(int(rest.argmax()))
        rest[top[-1]] = -np.inf
    down = SumSearch(columns, key, top)
    up = SumSearch(columns[:, ::-1], key[::-1], [size - 1 - row for row in top])
    for search in (SumSearch.subtotals, SumSearch.summary, SumSearch.lone_subtotal):
        # A subtotal that stands alone explains only its own run, so there may be others.
        is_alone = search is SumSearch.lone_subtotal
        if (sums := search(down)).rows:
            yield sums, range(0 if is_alone else sums.end, size)
        if (sums := search(up)).rows:
            turned = replace(sums, rows=tuple(size - 1 - row for row in sums.rows))
            yield turned, range(size if is_alone else size - sums.end)
    # Sorting a listing can put its total anywhere.
    row = top[0]
    if 0 < row < size - 1 and abs(2 * key[row] - key.sum()) <= 1e-9 * key[row]:
        surprise = surprise_of(columns[:, row], np.delete(columns, row, axis=1)) or 0
        if (surprise := surprise - np.log(size)) >= _LIKELY:
            yield Sums((row,), size, surprise), range(0)


def _statistics(table: Table, columns: Array, unlike: Mask) -> Indices:
    """Of the rows unlike claims, those at either end that are the claims' mean, count or such."""
    amounts, ordinary = np.nan_to_num(columns), np.flatnonzero(~unlike)
    if not ordinary.size:
        return ordinary
    claims, odd = amounts[:, ordinary], np.flatnonzero(unlike)
    outside = (odd < ordinary[0]) | (odd > ordinary[-1])
    large = amounts[:, odd].sum(axis=0) > np.quantile(claims.sum(axis=0), 0.9)
    if np.count_nonzero(~outside & ~large) > 2 * np.count_nonzero(large):
        return odd[:0]  # ordinary claims look like that here, so it says nothing
    figures = [f(claims, axis=1) for f in (np.sum, np.mean, np.median, np.min, np.max, np.std)]
    figures += [claims.std(axis=1, ddof=1), np.full(len(claims), ordinary.size)]
    for row in odd[outside | large].tolist():
        given = ~np.isnan(columns[:, row])
        if not any(np.allclose(f[given], columns[given, row], rtol=2e-3) for f in figures):
            raise _doubt(
                table,
                row,
                "is labelled as a total, or lacks what describes the other claims, but is not "
                "their sum. Delete it, or describe it like them if it is a claim.",
            )
    return np.asarray(odd[outside | large])


def total_column(columns: Array) -> int | None:
    """The column that is the sum of two or more others, if there is one."""
    if len(columns) < 3 or not columns.size:
        return None
    columns = np.nan_to_num(columns)
    for index, column in enumerate(columns):
        others = np.delete(columns, index, axis=0)
        matches = np.isclose(column, others.sum(axis=0), rtol=0.01)
        if matches.mean() > 0.95 and np.count_nonzero(others.any(axis=1)) > 1:
            return index
    return None
