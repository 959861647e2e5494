"""Readers for every argument but the claims. Each takes the argument's name and its cells."""

import math
from typing import Any

import numpy as np

from cotail import CotailError
from cotail.tables import (
    SHEET_ROWS,
    UnreadNumberError,
    as_number,
    as_rows,
    describe,
    error_name,
    is_blank,
    is_number,
    is_number_text,
    numbers_in,
    plain_numbers,
    read_points,
    without_percent,
)
from cotail.toolkit import Array, Indices, between, proportion, whole


def is_omitted(value: Any) -> bool:
    if value is None or isinstance(value, str | float):
        return is_blank(value)
    if hasattr(value, "columns"):  # a data frame
        return not len(value.columns)
    if hasattr(value, "__array__"):
        return all(map(is_blank, np.asarray(value).flat))
    return isinstance(value, list | tuple) and all(map(is_omitted, value))


def numbers(name: str, value: Any) -> Array:
    """A range of numbers with its shape. A flat list is a row."""
    if isinstance(value, np.ndarray) and value.dtype.kind == "f" and value.ndim <= 2:
        return between(name, np.atleast_2d(value))
    rows = as_rows(value, flat_is_column=False)
    if len(rows) > SHEET_ROWS:
        raise CotailError(f"{name} has more rows than a sheet. Give fewer.")
    if (plain := plain_numbers(rows)) is not None:
        return plain
    single = len(rows) == len(rows[0]) == 1
    cells = [
        [_number(name if single else (name, i, j), cell) for j, cell in enumerate(row)]
        for i, row in enumerate(rows)
    ]
    return between(name, cells)


def number_list(name: str, value: Any) -> tuple[float, ...]:
    grid = numbers(name, value)
    if min(grid.shape) > 1:
        raise CotailError(f"{name} must be one row or one column of numbers, not a block.")
    return tuple(grid.ravel().tolist())


def number(name: str, value: Any) -> float:
    return float(between(name, _number(name, _single(name, value))))


def word(name: str, value: Any) -> str:
    cell = _single(name, value)
    if error_name(cell):
        raise CotailError(f"{name} {describe(cell)}. Correct it.")
    return str(cell).strip().lower()


def number_or_word(name: str, value: Any) -> float | str:
    cell = _single(name, value)
    is_word = isinstance(cell, str) and cell.strip()[:1].isalpha()
    return word(name, cell) if is_word else number(name, cell)


def level(name: str, value: Any) -> float:
    return proportion(name, number(name, value))


def seed(name: str, value: Any) -> int:
    return whole(name, number(name, value), 0, 2**53)


def norm(name: str, value: Any) -> float:
    given = number_or_word(name, value)
    if isinstance(given, str) and given not in ("max", "inf"):
        raise CotailError(f'{name} "{given[:24]}" is unknown. Use a number of at least 1, or max.')
    return math.inf if isinstance(given, str) else given


def points(name: str, value: Any) -> Array:
    """Rows of numbers that may sit under a header."""
    rows = as_rows(value, flat_is_column=False)
    return read_points(name, rows)


def beside(name: str, value: Any, rows: Indices) -> Array:
    """A number or a blank for each claim, from one number, or from a column that stands beside
    the claims' range. ``rows`` are the claims' places in that range."""
    cells = as_rows(value, flat_is_column=True)
    if len(cells[0]) != 1:
        raise CotailError(f"{name} must be one column, beside data.")
    if len(cells) == 1:
        return np.full(rows.size, number(name, value))
    places = np.arange(rows.size) if len(cells) == rows.size else rows
    column = [row[0] for row in cells]
    # A number beside the header, or just below the last claim, is a shifted range.
    above = any(map(is_number, column[: places[0]]))
    if len(cells) <= places[-1] or above or any(map(as_number, column[places[-1] + 1 :][:1])):
        raise CotailError(f"{name} must cover the same rows as data. Select it beside the claims.")
    try:
        return np.array(numbers_in([column[place] for place in places], expects_point=False))
    except UnreadNumberError as error:
        raise CotailError(f"{name} row {places[error.place] + 1}{error}") from None


def as_given(name: str, value: Any) -> Any:
    return value


def _single(name: str, value: Any) -> Any:
    rows = as_rows(value, flat_is_column=False)
    if len(rows) != 1 or len(rows[0]) != 1:
        raise CotailError(f"{name} must be a single value, not a range.")
    return rows[0][0]


def _number(where: str | tuple[str, int, int], cell: Any) -> float:
    if (found := as_number(cell)) is not None:
        return found
    if not isinstance(where, str):
        where = f"{where[0]} row {where[1] + 1}, column {where[2] + 1}"
    bare, is_percent = without_percent(cell)
    if not (isinstance(bare, str) and is_number_text(bare)):
        raise CotailError(f"{where} {describe(cell)}. Enter a number.")
    try:
        return numbers_in([bare], expects_point=False)[0] / (100 if is_percent else 1)
    except UnreadNumberError as error:
        raise CotailError(f"{where}{error}") from None
