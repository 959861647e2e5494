"""Years and dates in a listing: real dates, serial numbers or text. Nothing is guessed."""

import calendar
import datetime
import math
import re
from numbers import Real
from typing import Any

import numpy as np

from cotail.numerics import Array
from cotail.submission.tables import Table

_FIRST_YEAR, _LAST_YEAR = 1900, 2200
_EPOCH = datetime.date(1899, 12, 30)  # of spreadsheets' serial numbers
_TIME = re.compile(r"(?i)[T ,]+\d{1,2}:\d\d.*")
_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
_MONTHS = [
    *("january", "february", "march", "april", "may", "june", "july", "august"),
    *("september", "october", "november", "december"),
]
_TWO_DIGITS = "has a two-digit year. Write the year in full."
Readings = tuple[datetime.date | None, datetime.date | None]  # day first; month first


def whole_years(table: Table, column: str) -> Array:
    years = table.numbers(column, math.inf)
    table.check(years == math.inf, column, "the cell is empty. Enter a year, or delete the row.")
    table.check((years >= 0) & (years < 100), column, "{} " + _TWO_DIGITS, years)
    odd = (years < _FIRST_YEAR) | (years > _LAST_YEAR) | (years % 1 != 0)
    table.check(odd, column, "{} is not a year. Enter one such as 2024.", years)
    return years


def dates(table: Table, column: str) -> list[datetime.date]:
    """Whether the day or the month comes first is decided for the column as a whole."""
    cells, readings = table.cells(column), []
    for row, cell in enumerate(cells):
        try:
            readings.append(_readings(cell))
        except ValueError as error:
            shown = "the cell" if cell is None else f'"{str(cell)[:30]}"'
            raise table.error(row, column, f"{shown} {error}") from None
    misfits = np.array([[date is None for date in both] for both in readings])
    order = int(misfits.sum(axis=0).argmin())
    problem = "the date has its day and month the other way round from the rest. Correct it."
    table.check(misfits[:, order], column, problem)
    if not misfits.any():
        for row, (first, second) in enumerate(readings):
            if first != second:
                problem = f"could be read two ways, {first} or {second}. Write it like that."
                raise table.error(row, column, f'"{cells[row][:30]}" {problem}')
    return [date for both in readings if (date := both[order])]


def _readings(cell: Any) -> Readings:
    if cell is None:
        raise ValueError("is empty. Enter the claim's date, or delete the row if it is a total.")
    found: Readings = None, None
    if isinstance(cell, datetime.date):
        found = (_date(cell.year, cell.month, cell.day),) * 2
    elif isinstance(cell, Real) and not isinstance(cell, bool):
        found = (_from_number(float(cell)),) * 2
    elif isinstance(cell, str) and len(cell) < 60:
        found = _from_text(_TIME.sub("", cell).strip().lstrip("'").lower())
    if found == (None, None):
        raise ValueError("is not a date. Enter one such as 2024-12-31.")
    return found


def _from_number(number: float) -> datetime.date | None:
    if 0 <= number <= _LAST_YEAR:
        raise ValueError("could be a year or a serial number. Head a column of years Year.")
    if 0 < number < 100_000:
        return _EPOCH + datetime.timedelta(int(number))
    if 1e7 < number < 1e8 and number % 1 == 0:
        return _date(int(number // 10_000), int(number // 100 % 100), int(number % 100))
    return None


def _from_text(text: str) -> Readings:
    if _NUMBER.fullmatch(text):
        return (_from_number(float(text.replace(",", "."))),) * 2
    parts = re.findall(r"[0-9]+|[^\W\d_]+", re.sub(r"(?<=\d)(?:st|nd|rd|th)\b|[年月日]", " ", text))
    numbers = [part for part in parts if part.isdecimal()]
    months = [n for n, name in enumerate(_MONTHS, 1) for part in parts if _names(part, name)]
    if len(parts) != 3 or len(numbers) + len(months) != 3 or len(months) > 1:
        return None, None
    if max(map(len, numbers)) <= 2:
        raise ValueError(_TWO_DIGITS)
    year_first = len(numbers[0]) == 4
    year, *rest = map(int, numbers if year_first else numbers[::-1])
    if months or year_first:
        return (_date(year, *months, *rest),) * 2
    return _date(year, *rest), _date(year, *rest[::-1])


def _names(word: str, month: str) -> bool:
    return len(word) >= 3 and month.startswith(word)


def _date(year: int, month: int, day: int) -> datetime.date | None:
    known = _FIRST_YEAR <= year <= _LAST_YEAR and 1 <= month <= 12
    if known and 1 <= day <= calendar.monthrange(year, month)[1]:
        return datetime.date(year, month, day)
    return None
