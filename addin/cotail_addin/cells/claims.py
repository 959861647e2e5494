"""The one reader of claims, for ranges and for files."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from cotail import CotailError
from cotail.checks import LARGEST, one_of
from cotail.numerics import Array, Indices, Mask
from cotail_addin.cells import totals
from cotail_addin.cells.columns import Column
from cotail_addin.cells.values import LAST_ERROR_CODE, Rows, as_rows, is_blank

_MOST_HEADING_ROWS = 20


@dataclass(frozen=True)
class Source:
    """Where the cells come from, and what a file knows that a range does not."""

    label: str = "data"
    has_totals: bool = True
    positions: Sequence[int] | None = None  # each column's number in the file
    names: Sequence[str] | None = None
    total_rows: Sequence[int] = ()  # rows called a total in a column that was not selected
    decimal: int | None = None  # stated by the user
    likely_decimal: int | None = None  # from the file's other columns, or its separator


RANGE = Source()


@dataclass(eq=False)
class Claims:
    """Clean amounts, one row of ``columns`` per line of business, and what was left out."""

    columns: Array
    names: list[str]
    rows_read: int
    skipped: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def read_claims(
    data: Any, *, blanks: str | None = None, minimum: float | None = None, source: Source = RANGE
) -> Claims:
    """``blanks`` says what a partly empty row means; ``minimum`` drops the small claims."""
    rule = None if blanks is None else one_of("blanks", blanks, ("zero", "drop"))
    columns = _clean_array(data)
    if columns is None:
        rows = as_rows(data, flat_is_column=True)
        columns = _clean_rows(rows)
    if columns is None:
        return _above(minimum, _read_cells(rows, rule, source))
    claims = Claims(columns, list(source.names or _default_names(len(columns))), columns.shape[1])
    if source.has_totals and (total := totals.unlabelled_total(columns)) is not None:
        _drop_totals(claims, [total], np.arange(claims.rows_read))
    return _above(minimum, claims)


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
    rows = _without_trailing_blanks(rows)
    parsed = [Column([row[j] for row in rows]) for j in range(len(rows[0]) if rows else 0)]
    kept = [j for j, column in enumerate(parsed) if not column.blank.all()]
    if not kept:
        raise CotailError(f"{source.label} is empty. Select the claim amounts.")
    columns = [parsed[j] for j in kept]
    positions = [source.positions[j] if source.positions else j + 1 for j in kept]
    blank, words, numeric = (
        np.array([getattr(column, kind) for column in columns])
        for kind in ("blank", "words", "numeric")
    )
    filled = np.asarray(~blank.all(axis=0))
    only_words = filled & (words | blank).all(axis=0)
    start, header = _first_claim(filled, only_words, words, numeric)
    if header is not None and all(column.only_dash_is_at(start) for column in columns):
        start += 1  # a rule under the header, or "no unit"; not a claim of nil
    end = _end_of_claims(filled, only_words, start)
    names = _default_names(len(columns))
    if source.names:
        names = [source.names[j] for j in kept]
    elif header is not None:
        names = [" ".join(column.cells[header].split()) for column in columns]
    claims = Claims(np.empty(0), names, len(rows))
    claims.skipped = {"heading": int(filled[:start].sum() + filled[end:].sum())}
    claims.skipped["blank"] = int((~filled).sum())
    if numeric[:, :start].any():
        claims.notes.append(f"Rows above the header left out: claims start at row {start + 1}.")
    if filled[end:].any():
        claims.notes.append(f"Footnote left out: the text from row {end + 1} down.")

    used = filled.copy()
    used[:start] = used[end:] = False
    labelled = np.zeros(len(rows), bool)
    labelled[[row for row in source.total_rows if row < len(rows)]] = True
    for j, row in np.argwhere(words & used):
        # "Total" typed over one amount: the other amounts show whether it is a total.
        if totals.is_total_label(columns[j].cells[row]) and numeric[:, row].any():
            labelled[row] = columns[j].blank[row] = True

    def place(j: int, row: int) -> str:
        name = f" ({names[j][:20]})" if header is not None else ""
        return f"{source.label} row {row + 1}, column {positions[j]}{name}"

    claims.columns = _amounts(columns, used, source, place)
    numbers = _without_totals(claims, np.flatnonzero(used), labelled[used], source)
    if (gaps := np.isnan(claims.columns)).any():
        if blanks is None:
            row, j = np.argwhere(gaps.T)[0]
            raise CotailError(
                f"{place(j, numbers[row])} is blank in a partly empty row: zero or missing? Say "
                'which with CLAIMS(data, "zero") or CLAIMS(data, "drop"), or --blanks for a file.'
            )
        if blanks == "drop":
            claims.skipped["incomplete"] = int(gaps.any(axis=0).sum())
            claims.columns = claims.columns[:, ~gaps.any(axis=0)]
        claims.columns = np.nan_to_num(claims.columns)
    if not claims.columns.size:
        raise CotailError(f"{source.label} holds no complete row of numbers. Select the amounts.")
    return claims


def _without_trailing_blanks(rows: Rows) -> Rows:
    """A whole-column reference is a million rows, nearly all of them the same empty one."""
    end = len(rows)
    if end and isinstance(rows[-1], list | tuple) and all(map(is_blank, rows[-1])):
        for run in (1000, 20):
            while end > run and rows[end - run : end].count(rows[-1]) == run:
                end -= run
    while end and all(map(is_blank, rows[end - 1])):
        end -= 1
    return rows[:end]


def _first_claim(
    filled: Mask, only_words: Mask, words: Mask, numeric: Mask
) -> tuple[int, int | None]:
    """The first row that may be a claim, and the header row above it."""
    header, start = None, 0
    for row in np.flatnonzero(filled)[:_MOST_HEADING_ROWS].tolist():
        if numeric[:, row].all():
            break
        if words[:, row].all():
            header, start = row, row + 1
        elif only_words[row] and not filled[start:row].any():
            start = row + 1
    return start, header


def _end_of_claims(filled: Mask, only_words: Mask, start: int) -> int:
    """Words that an empty row sets apart from the claims are a footnote."""
    amounts = np.flatnonzero(filled & ~only_words)
    end = max(int(amounts[-1]) + 1, start) if amounts.size else filled.size
    return end if end < filled.size and not filled[end] else filled.size


def _amounts(
    columns: Sequence[Column], used: Mask, source: Source, place: Callable[[int, int], str]
) -> Array:
    formats = [column.evident_format(used) for column in columns]
    # A column that could be read both ways follows the others, if they agree.
    evident = set(formats) - {None}
    fallback = (
        source.likely_decimal if not evident else evident.pop() if len(evident) == 1 else None
    )
    amounts = []
    for j, (column, own) in enumerate(zip(columns, formats)):
        decimal = next((mark for mark in (source.decimal, own, fallback) if mark is not None), None)
        amounts.append(column.amounts(used, decimal, partial(place, j)))
    return np.array(amounts)


def _without_totals(claims: Claims, numbers: Indices, labelled: Mask, source: Source) -> Indices:
    """Drop totals from ``claims``, and return the row numbers that remain."""
    found = totals.labelled_totals(claims.columns, labelled) if labelled.any() else []
    doubtful = np.setdiff1d(np.flatnonzero(labelled), found)
    # A claim may be called a total loss, but then it is complete and seldom alone and last.
    suspect = [
        i for i in doubtful if np.isnan(claims.columns[:, i]).any() and not source.total_rows
    ]
    if suspect or doubtful.tolist() == [labelled.size - 1]:
        raise CotailError(
            f"{source.label} row {numbers[(suspect or doubtful)[0]] + 1} is labelled as a total "
            "but is not the sum of the claims. Delete it, or change its label if it is a claim."
        )
    numbers = _drop_totals(claims, found, numbers)
    if source.has_totals and (total := totals.unlabelled_total(claims.columns)) is not None:
        numbers = _drop_totals(claims, [total], numbers)
    return numbers


def _drop_totals(claims: Claims, rows: list[int], numbers: Indices) -> Indices:
    if rows:
        listed = ", ".join(str(numbers[row] + 1) for row in rows[:8]) + ", …" * (len(rows) > 8)
        claims.notes.append(f"Totals row left out: row {listed} is the sum of other rows.")
        claims.skipped["total"] = claims.skipped.get("total", 0) + len(rows)
        claims.columns = np.delete(claims.columns, rows, axis=1)
    return np.delete(numbers, rows)


def _above(minimum: float | None, claims: Claims) -> Claims:
    if minimum is not None:
        kept = claims.columns.max(axis=0) > minimum
        if not kept.any():
            raise CotailError(f"No claim exceeds the minimum of {minimum:,.10g}. Lower minimum.")
        claims.skipped["small"] = int((~kept).sum())
        claims.columns = claims.columns[:, kept]
    return claims


def _default_names(width: int) -> list[str]:
    return [f"Column {index}" for index in range(1, width + 1)]
