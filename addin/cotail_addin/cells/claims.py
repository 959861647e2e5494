"""The one reader of claims, for ranges and for files."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from cotail import CotailError
from cotail.checks import LARGEST, one_of
from cotail.numerics import Array, Indices, Mask
from cotail_addin.cells import totals, units
from cotail_addin.cells.columns import Column, common_format
from cotail_addin.cells.extent import find_extent, without_trailing_blanks
from cotail_addin.cells.values import LAST_ERROR_CODE, Rows, as_rows, is_blank


@dataclass(frozen=True)
class Source:
    """Where the cells come from, and what a file knows that a range does not."""

    label: str = "data"
    has_totals: bool = True
    positions: Sequence[int] | None = None  # each column's number in the file
    names: Sequence[str] | None = None
    unlike: Mask | None = None  # the rows that the file's other columns set apart from claims
    summaries: Sequence[int] = ()  # rows whose formulas sum up their own column
    currencies: Sequence[Mapping[int, str]] = ()  # by column and row, from number formats
    first_row: int = 0  # the one under the file's header
    decimal: int | None = None  # stated by the user
    likely_decimal: int | None = None  # from the file's other columns, or its separator


RANGE = Source()
_BY_CHANCE = 1e-4


@dataclass(eq=False)
class Claims:
    """Clean amounts, one row of ``columns`` per line of business, and what was left out."""

    columns: Array
    names: list[str]
    rows_read: int
    skipped: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    rows: Indices = field(default_factory=lambda: np.empty(0, np.intp))  # where each was read

    def keep(self, kept: Mask) -> None:
        self.columns, self.rows = self.columns[:, kept], self.rows[kept]


def read_claims(
    data: Any, *, blanks: str | None = None, minimum: float | None = None, source: Source = RANGE
) -> Claims:
    """``blanks`` says what a partly empty row means; ``minimum`` drops the small claims."""
    rule = None if blanks is None else one_of("blanks", blanks, ("zero", "drop"))
    columns = _clean_array(data)
    if columns is None:
        rows = as_rows(data, flat_is_column=True)
        columns = _clean_rows(rows)
    if columns is None or any(source.currencies):
        claims = _read_cells(rows, rule, source)
    else:
        names = list(source.names or _default_names(len(columns)))
        claims = Claims(columns, names, columns.shape[1])
        claims.rows = _without_totals(claims, np.arange(claims.rows_read), source.unlike, source)
    if source.unlike is not None:
        _account_for_empty_claims(claims, rows, rule, source.unlike, source.first_row)
    claims = _above(minimum, claims)
    claims.notes += _trailing_zero_notes(claims.columns)
    return claims


def _account_for_empty_claims(
    claims: Claims, rows: Rows, blanks: str | None, unlike: Mask, first_row: int
) -> None:
    """Rows that a file describes as claims, though every amount is blank."""
    unread = ~unlike
    unread[claims.rows] = unread[:first_row] = False
    empty = [row for row in np.flatnonzero(unread).tolist() if all(map(is_blank, rows[row]))]
    if not empty:
        return
    claims.skipped["blank"] = max(claims.skipped.get("blank", 0) - len(empty), 0)
    if blanks == "zero":
        places = claims.rows.searchsorted(empty)
        claims.columns = np.insert(claims.columns, places, 0, axis=1)
        claims.rows = np.insert(claims.rows, places, empty)
        return
    claims.skipped["incomplete"] = claims.skipped.get("incomplete", 0) + len(empty)
    if blanks is None:
        claims.notes.append(
            f"Claims with no amount left out: {len(empty):,}, the first in row {empty[0] + 1}. "
            "--blanks zero counts them as nil."
        )


def _trailing_zero_notes(columns: Array) -> list[str]:
    """Some hosts send empty cells as 0. Warn if the last nil rows are too many for chance."""
    if columns[:, -1].any():
        return []
    paid = np.flatnonzero(columns.any(axis=0))
    if not paid.size:
        return []
    before = int(paid[-1]) + 1
    trailing = columns.shape[1] - before
    if (before / columns.shape[1]) ** paid.size > _BY_CHANCE:
        return []
    return [
        f"Zeros at the end: the last {trailing:,} of {columns.shape[1]:,} rows are all 0, and "
        "count as claims. If they are empty cells sent as 0, select the claims alone."
    ]


def _clean_array(data: Any) -> Array | None:
    if hasattr(data, "__array__"):
        array = np.asarray(data)
        if array.dtype.kind in "fiu" and array.ndim in (1, 2) and array.size:
            return _if_ordinary(np.array(array.T, dtype=float, order="C", ndmin=2, copy=None))
    return None


def _clean_rows(rows: Rows) -> Array | None:
    cells = list(itertools.chain.from_iterable(rows))
    if not cells or not set(map(type, cells)) <= {float, int}:
        return None
    try:
        return _if_ordinary(np.fromiter(cells, float, len(cells)).reshape(len(rows), -1).T.copy())
    except OverflowError:
        return None


def _if_ordinary(columns: Array) -> Array | None:
    """None if any value could be a blank, an infinity or an error code."""
    return columns if columns.min() > LAST_ERROR_CODE and columns.max() <= LARGEST else None


def _read_cells(rows: Rows, blanks: str | None, source: Source) -> Claims:
    rows = without_trailing_blanks(rows)
    parsed = [Column([row[j] for row in rows]) for j in range(len(rows[0]) if rows else 0)]
    kept = [j for j, column in enumerate(parsed) if not column.blank.all()]
    if not kept:
        raise CotailError(f"{source.label} is empty. Select the claim amounts.")
    columns = [parsed[j] for j in kept]
    positions = [source.positions[j] if source.positions else j + 1 for j in kept]
    described = None if source.unlike is None else ~source.unlike
    if described is not None:
        described[: source.first_row] = False
    extent = find_extent(columns, None if described is None else described[: len(rows)])
    used, header = extent.used, extent.header
    names = _default_names(len(columns))
    if source.names:
        names = [source.names[j] for j in kept]
    elif header is not None:
        names = [" ".join(column.cells[header].split()) for column in columns]
    claims = Claims(np.empty(0), names, len(rows), extent.skipped, extent.notes)
    unlike = source.unlike
    for column in columns:
        for row in np.flatnonzero(column.words & used).tolist():
            # "Total" typed over one amount: the other amounts show whether it is a total.
            if totals.is_summary_label(column.cells[row]) and any(c.numeric[row] for c in columns):
                unlike = np.zeros(len(rows), bool) if unlike is None else unlike.copy()
                unlike[row] = column.blank[row] = True

    def place(j: int, row: int) -> str:
        name = f" ({names[j][:20]})" if header is not None else ""
        return f"{source.label} row {row + 1}, column {positions[j]}{name}"

    claims.columns = _amounts(columns, used, source, place)
    formats = [source.currencies[j] if source.currencies else {} for j in kept]
    claims.notes += units.check_units(columns, names, extent, formats, place)
    claims.rows = _without_totals(claims, np.flatnonzero(used), unlike, source)
    if (gaps := np.isnan(claims.columns)).any():
        if blanks is None:
            row, j = np.argwhere(gaps.T)[0]
            raise CotailError(
                f"{place(j, claims.rows[row])} is blank in a partly empty row: zero or missing? "
                'Say which with CLEAN_CLAIMS(data, "zero") or "drop", or --blanks for a file.'
            )
        if blanks == "drop":
            claims.skipped["incomplete"] = int(gaps.any(axis=0).sum())
            claims.keep(np.asarray(~gaps.any(axis=0)))
        claims.columns = np.nan_to_num(claims.columns)
    if not claims.columns.size:
        raise CotailError(f"{source.label} holds no complete row of numbers. Select the amounts.")
    return claims


def _amounts(
    columns: Sequence[Column], used: Mask, source: Source, place: Callable[[int, int], str]
) -> Array:
    formats = [column.evident_format(used) for column in columns]
    fallback = common_format(formats, source.likely_decimal)
    amounts = []
    for j, (column, own) in enumerate(zip(columns, formats)):
        decimal = next((mark for mark in (source.decimal, own, fallback) if mark is not None), None)
        amounts.append(column.amounts(used, decimal, partial(place, j)))
    return np.array(amounts)


def _without_totals(
    claims: Claims, numbers: Indices, unlike: Mask | None, source: Source
) -> Indices:
    """Drop totals from ``claims``. ``numbers`` holds each row's place; those left are returned."""
    if not source.has_totals:
        return numbers
    by_formula = (
        np.flatnonzero(np.isin(numbers, source.summaries)).tolist() if source.summaries else []
    )
    places = np.delete(np.arange(numbers.size), by_formula) if by_formula else slice(None)
    rest = numbers[places]
    try:
        found = totals.summary_rows(
            claims.columns[:, places], None if unlike is None else unlike[rest]
        )
    except totals.DoubtfulTotalError as error:
        raise CotailError(f"{source.label} row {rest[error.row] + 1} {error}") from None
    if found := sorted([*by_formula, *numbers.searchsorted(rest[found]).tolist()]):
        numbers = _drop_totals(claims, found, numbers)
    if (index := totals.total_column(claims.columns)) is not None:
        claims.notes.append(
            f"Column {index + 1} is the total of the others: with any weight, it counts them twice."
        )
    return numbers


def _drop_totals(claims: Claims, rows: list[int], numbers: Indices) -> Indices:
    listed = ", ".join(str(numbers[row] + 1) for row in rows[:8]) + ", …" * (len(rows) > 8)
    claims.notes.append(f"Totals row left out: row {listed} sums up other rows.")
    claims.skipped["total"] = len(rows)
    claims.columns = np.delete(claims.columns, rows, axis=1)
    return np.delete(numbers, rows)


def _above(minimum: float | None, claims: Claims) -> Claims:
    if minimum is not None:
        kept = claims.columns.max(axis=0) > minimum
        if not kept.any():
            raise CotailError(f"No claim exceeds the minimum of {minimum:,.10g}. Lower minimum.")
        claims.skipped["small"] = int((~kept).sum())
        claims.keep(kept)
    return claims


def _default_names(width: int) -> list[str]:
    return [f"Column {index}" for index in range(1, width + 1)]
