"""The one reader of claims, for ranges and for files."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from cotail import CotailError
from cotail.tables import (
    NO_TOTALS,
    Column,
    DoubtfulTotalError,
    RowAccount,
    as_rows,
    check_not_dates,
    column_notes,
    common_format,
    find_extent,
    if_ordinary,
    is_summary_label,
    plain_numbers,
    says_no_totals,
    single_currency,
    summary_rows,
    total_column_notes,
    totals_notes,
    undescribed_notes,
    without_trailing_blanks,
)
from cotail.toolkit import Array, Indices, Mask, one_of

_BY_CHANCE = 1e-4


@dataclass(frozen=True)
class Source:
    """Where the cells come from, and what a file knows that a range does not."""

    label: str = "data"
    has_totals: bool = True
    positions: Sequence[int] | None = None  # each column's number in the file
    names: Sequence[str] | None = None
    other_names: Sequence[str] = ()  # of the file's other columns
    unlike: Mask | None = None  # the rows that the file's other columns set apart from claims
    summaries: Sequence[int] = ()  # rows whose formulas sum up their own column
    currencies: Sequence[Mapping[str, Sequence[int]]] = ()  # each column's rows, by number format
    first_row: int = 0  # the one under the file's header
    decimal: int | None = None  # stated by the user
    likely_decimal: int | None = None  # from the file's other columns, or its separator


RANGE = Source()


@dataclass(eq=False)
class Claims:
    """Clean amounts, one row of ``columns`` per line of business, and what was left out."""

    columns: Array
    names: list[str]
    account: RowAccount
    notes: list[str] = field(default_factory=list)
    empty_columns: Sequence[int] = ()  # their numbers, from 1
    currencies: Sequence[str | None] = ()  # those that each column's cells show

    @property
    def rows(self) -> Indices:
        """Where each claim was read."""
        return self.account.claims

    @property
    def header(self) -> list[str]:
        """What must stand above the bare numbers for them to be read the same way again."""
        return self.names if says_no_totals(self.names) else []

    def leave_out(self, reason: str, claims: Mask | list[int]) -> None:
        self.account.leave_out(reason, self.rows[claims])
        self.columns = np.delete(self.columns, claims, axis=1)


def read_claims(
    data: Any, *, blanks: str | None = None, minimum: float | None = None, source: Source = RANGE
) -> Claims:
    """``blanks`` says what a partly empty row means; ``minimum`` drops the small claims."""
    rule, columns = _blank_rule(blanks), _clean_array(data)
    if columns is None:
        rows = as_rows(data, flat_is_column=True)
        columns = plain_numbers(rows)
        columns = None if columns is None else columns.T.copy()
    if columns is None:
        rows = without_trailing_blanks(rows)
        cells = [[row[j] for row in rows] for j in range(len(rows[0]) if rows else 0)]
        return read_columns(cells, blanks=rule, minimum=minimum, source=source)
    claims = Claims(columns, _default_names(len(columns)), RowAccount(columns.shape[1]))
    _check_not_dates(claims, source.label, range(1, len(columns) + 1))
    _leave_out_totals(claims, source, None)
    return _finished(claims, minimum)


def read_columns(
    cells: Sequence[Sequence[Any]], *, blanks: str | None, minimum: float | None, source: Source
) -> Claims:
    """The same, from a list of columns."""
    rule, parsed = _blank_rule(blanks), list(map(Column, cells))
    kept = [j for j, column in enumerate(parsed) if not column.blank.all()]
    if not kept:
        raise CotailError(f"{source.label} is empty. Select the claim amounts.")
    columns, size = [parsed[j] for j in kept], len(cells[0])
    numbers = source.positions or range(1, len(cells) + 1)
    described = np.zeros(size, bool) if source.unlike is None else ~source.unlike
    described[: source.first_row] = False
    extent = find_extent(columns, described)
    names = _default_names(len(columns))
    if source.names:
        names = [source.names[j] for j in kept]
    elif extent.header is not None:
        names = [" ".join(column.cells[extent.header].split()) for column in columns]
    above = [str(cell) for column in columns for cell in column.cells[: extent.start]]
    if says_no_totals([*names, *above, *source.other_names]):
        # Each name then says so, since a column may go on alone.
        names = [n if says_no_totals([n]) else f"{n} {NO_TOTALS}" for n in names]

    def place(j: int, row: int) -> str:
        name = f" ({names[j][:20]})" if extent.header is not None else ""
        return f"{source.label} row {row + 1}, column {numbers[kept[j]]}{name}"

    account = RowAccount(size)
    account.leave_out("heading", ~extent.used)
    account.leave_out("blank", ~extent.filled & (np.arange(size) >= source.first_row))
    labelled = _blank_out_labels(columns, extent.used)
    claims = Claims(_amounts(columns, extent.used, source, place), names, account, extent.notes)
    _check_not_dates(claims, source.label, [numbers[j] for j in kept])
    claims.empty_columns = [number for j, number in enumerate(numbers) if j not in kept]
    formats = [source.currencies[j] if source.currencies else {} for j in kept]
    claims.currencies = [
        single_currency([by_format, column.currencies], extent.used, partial(place, j))
        for j, (column, by_format) in enumerate(zip(columns, formats))
    ]
    claims.notes += column_notes(columns, names, extent, claims.currencies)
    _leave_out_totals(claims, source, labelled if labelled.any() else None)
    _settle_gaps(claims, rule, place)
    if not claims.columns.size:
        raise CotailError(f"{source.label} holds no complete row of numbers. Select the amounts.")
    _settle_empty_claims(claims, np.flatnonzero(described & ~extent.filled), rule)
    return _finished(claims, minimum)


def _blank_rule(blanks: str | None) -> str | None:
    return None if blanks is None else one_of("blanks", blanks, ("zero", "drop"))


def _clean_array(data: Any) -> Array | None:
    if hasattr(data, "__array__") and not isinstance(data, np.ma.MaskedArray):
        array = np.asarray(data)
        if array.dtype.kind in "fiu" and array.ndim in (1, 2) and array.size:
            return if_ordinary(np.array(array.T, dtype=float, order="C", ndmin=2, copy=None))
    return None


def _blank_out_labels(columns: Sequence[Column], used: Mask) -> Mask:
    """The rows with "Total" typed over one amount. The other amounts show whether it is one."""
    labelled = np.zeros_like(used)
    for column in columns:
        for row in np.flatnonzero(column.words & used).tolist():
            if is_summary_label(column.cells[row]) and any(c.numeric[row] for c in columns):
                labelled[row] = column.blank[row] = True
    return labelled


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


def _check_not_dates(claims: Claims, label: str, numbers: Sequence[int]) -> None:
    labels = [f"{label} column {number}" for number in numbers]
    claims.notes += check_not_dates(claims.columns, claims.names, labels)


def _leave_out_totals(claims: Claims, source: Source, labelled: Mask | None) -> None:
    if not source.has_totals:
        return
    marks = [each for each in (source.unlike, labelled) if each is not None]
    unlike = np.any(marks, axis=0) if marks else None
    if source.summaries:
        claims.leave_out("total", np.isin(claims.rows, source.summaries))
    found: list[int] = []
    try:
        if not says_no_totals(claims.names):
            marked = None if unlike is None else unlike[claims.rows]
            found = summary_rows(claims.columns, marked)
    except DoubtfulTotalError as error:
        raise error.at(source.label, claims.rows[error.row] + 1) from None
    if found:
        claims.leave_out("total", found)
    if found or source.summaries:
        claims.notes += totals_notes(claims.account.left_out["total"])
    if unlike is not None:
        claims.notes += undescribed_notes(claims.rows[unlike[claims.rows]])
    claims.notes += total_column_notes(claims.columns)


def _settle_gaps(claims: Claims, blanks: str | None, place: Callable[[int, int], str]) -> None:
    gaps = np.isnan(claims.columns)
    if not gaps.any():
        return
    if blanks is None:
        row, j = np.argwhere(gaps.T)[0]
        raise CotailError(
            f"{place(j, claims.rows[row])} is blank in a partly empty row: zero or missing? "
            'Say which with CLEAN_CLAIMS(data, "zero") or "drop", or --blanks for a file.'
        )
    if blanks == "drop":
        claims.leave_out("incomplete", np.asarray(gaps.any(axis=0)))
    claims.columns = np.nan_to_num(claims.columns)


def _settle_empty_claims(claims: Claims, rows: Indices, blanks: str | None) -> None:
    """``rows`` are described as claims by a file's other columns, but every amount is blank."""
    if not rows.size:
        return
    if blanks == "zero":
        claims.columns = np.insert(claims.columns, claims.rows.searchsorted(rows), 0, axis=1)
        claims.account.restore(rows)
        return
    claims.account.leave_out("incomplete", rows)
    if blanks is None:
        claims.notes.append(
            f"Claims with no amount left out: {rows.size:,}, the first in row {rows[0] + 1}. "
            "--blanks zero counts them as nil."
        )


def _finished(claims: Claims, minimum: float | None) -> Claims:
    if minimum is not None:
        small = claims.columns.max(axis=0) <= minimum
        if small.all():
            raise CotailError(f"No claim exceeds the minimum of {minimum:,.10g}. Lower minimum.")
        claims.leave_out("small", small)
    claims.notes += _trailing_zero_notes(claims.columns)
    return claims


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


def _default_names(width: int) -> list[str]:
    return [f"Column {index}" for index in range(1, width + 1)]
