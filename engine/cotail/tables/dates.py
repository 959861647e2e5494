"""Years and dates: real dates, serial numbers or text. Nothing that matters is guessed."""

import contextlib
import datetime
import math
import re
from typing import Any

from cotail.numerics import floats
from cotail.tables.cells import ColumnCells
from cotail.tables.columns import POINT
from cotail.tables.schema import Kind, Values
from cotail.tables.text_numbers import readings as number_readings
from cotail.tables.values import as_number, as_text

_FIRST_YEAR, _LAST_YEAR = 1900, 2200
NO_YEAR = 1901  # the year of a day and a month that were given without one
_EPOCHS = {False: datetime.date(1899, 12, 30), True: datetime.date(1904, 1, 1)}  # by "from 1904"
_TIME = re.compile(r"(?i)[T ,]+\d{1,2}:\d\d.*")
_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July", "August"),
    *("September", "October", "November", "December"),
)
# Remarks such as "and prior" or "9 months" change what a year means, so only these are allowed.
_YEAR = re.compile(
    r"(?i)'?(?:(?:u/?w ?y?|uy|ay|fy|py|yoa) ?)?(?P<year>\d{4}|\d\d?)(?:[.,]0+)?"
    r"(?: ?[/–-] ?(?P<next>\d{4}|\d\d))?"
    r"(?:[ (\[*]*(?:[efa]|est|estimated?|forecast|budget|plan"
    r"|proj|projected|rev|revised|actual|epi|e?gnpi|expected|renewal|treaty|year)\b\.?){0,2}"
    r"[ .)\]*]*"
)
_TWO_DIGITS = "has a two-digit year. Write the year in full."
# A text date's readings as day-month-year, month-day-year and year-month-day.
Readings = tuple[datetime.date | None, ...]


class Year(Kind):
    """2016, 2016/17 or 2026 (est). An underwriting year goes by the year in which it begins."""

    style = "year"
    is_numeric = True

    def read(self, column: ColumnCells) -> Values:
        return floats(column.each(lambda cell: _year(cell, column)))


class Dates(Kind):
    """Each value is a tuple: the date under each order of day, month and year that fits the whole
    column. There are several only where the column does not show its order."""

    style = "date"

    def read(self, column: ColumnCells) -> Values:
        found = column.each(lambda cell: _readings(cell, column))
        rows = [row for row, readings in enumerate(found) if readings]
        if not rows:
            return found
        orders = _fitting_orders([found[row] for row in rows], column.context.years)
        for row in rows:
            found[row] = tuple(dict.fromkeys(filter(None, (found[row][each] for each in orders))))
            if not found[row]:
                problem = "the date has its day and month the other way round from the rest."
                column.report(row, f"{problem} Correct it.")
        return found

    def cell(self, value: tuple[datetime.date, ...]) -> datetime.date:
        return value[0]


class Inception(Kind):
    """A date, or a day and a month. 01/07 is the first of July, as treaties begin on a first."""

    style = "date"

    def read(self, column: ColumnCells) -> Values:
        def inception(cell: Any) -> datetime.date:
            if isinstance(cell, str) and len(_parts(cell)) == 2:
                cell = f"{cell} {NO_YEAR}"
            dates = set(filter(None, _readings(cell, column)[:2] or ()))
            firsts = {date for date in dates if date.day == 1} or dates
            if len(firsts) != 1:
                raise ValueError("could be read two ways. Write it as 2026-07-15.")
            return firsts.pop()

        return column.each(inception)


class Valuation(Kind):
    """A date, a year or an age, as a number that puts valuations in order. NaN if unreadable."""

    is_numeric = True

    def read(self, column: ColumnCells) -> Values:
        def order(cell: Any) -> float:
            if (number := bare_number(cell)) is not None:
                return number
            with contextlib.suppress(ValueError):
                return next(date for date in _readings(cell, column) if date).toordinal()
            return math.nan

        return floats(column.each(order))


def bare_number(cell: Any) -> float | None:
    """A serial number, an age or a factor. None has thousands, so any mark is a decimal one."""
    if isinstance(cell, str) and _NUMBER.fullmatch(text := cell.strip().lstrip("'")):
        return number_readings(text.replace(",", "."))[POINT]
    return as_number(cell)


def is_year(text: str) -> bool:
    return bool(_YEAR.fullmatch(text.strip()))


def is_split_year(cell: Any) -> bool:
    """Such as 2016/17."""
    found = _YEAR.fullmatch(as_text(cell))
    return bool(found and found["next"])


def date_in_words(date: datetime.date, *, with_year: bool = True) -> str:
    return f"{date.day} {MONTHS[date.month - 1]}" + f" {date.year}" * with_year


def _fitting_orders(readings: list[Readings], years: tuple[int, int] | None) -> list[int]:
    """Day or month first, whichever more dates allow. Year first needs the years to speak for it:
    15-Mar-21 is no day in 2015 if they begin in 2016."""
    first, last = years or (_FIRST_YEAR, _LAST_YEAR)
    by_order = list(zip(*readings))
    valid = [sum(date is not None for date in dates) for dates in by_order]
    inside = [sum(first <= date.year <= last for date in dates if date) for dates in by_order]
    orders = [order for order in (0, 1) if valid[order] == max(valid[:2])]
    if valid[2] < valid[orders[0]] or inside[2] < max(inside[:2]):
        return orders
    return [order for order in orders if 2 * inside[order] >= inside[2]] + [2]


def _year(cell: Any, column: ColumnCells) -> int:
    number = as_number(cell)
    found = _YEAR.fullmatch(as_text(cell if number is None else number))
    if found:
        year = _in_full(found["year"], _latest_year(column))
        follows = not found["next"] or int(found["next"]) in (year + 1, (year + 1) % 100)
        if follows and _FIRST_YEAR <= year <= _LAST_YEAR:
            return year
    raise ValueError("is not a year. Enter one such as 2024 or 2024/25.")


def _latest_year(column: ColumnCells) -> int | None:
    return column.context.years[1] + 1 if column.context.years else None


def _in_full(digits: str, latest: int | None) -> int:
    """A two-digit year is the last such year up to ``latest``."""
    if len(digits) > 2:
        return int(digits)
    if latest is None:
        raise ValueError(_TWO_DIGITS)
    return latest - (latest - int(digits)) % 100


def _readings(cell: Any, column: ColumnCells) -> Readings:
    found: Readings = ()
    if isinstance(cell, datetime.date):
        found = (_date(cell.year, cell.month, cell.day),) * 3
    elif (number := bare_number(cell)) is not None:
        found = (_from_number(number, column),) * 3
    elif isinstance(cell, str):
        found = _from_text(cell, _latest_year(column))
    if not any(found):
        raise ValueError("is not a date. Enter one such as 2024-12-31.")
    return found


def _from_number(number: float, column: ColumnCells) -> datetime.date | None:
    if 0 <= number <= _LAST_YEAR:
        raise ValueError("could be a year or a serial number. Head a column of years Year.")
    if 0 < number < 100_000:
        return _EPOCHS[column.table.grid.formats.dates_from_1904] + datetime.timedelta(int(number))
    if 1e7 < number < 1e8 and number % 1 == 0:
        return _date(int(number // 10_000), int(number // 100 % 100), int(number % 100))
    return None


def _parts(text: str) -> list[str]:
    bare = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b|[年月日]", " ", _TIME.sub("", text[:60]).lower())
    return re.findall(r"[0-9]+|[^\W\d_]+", bare)


def _from_text(text: str, latest: int | None) -> Readings:
    parts = _parts(text)
    numbers = [part for part in parts if part.isdecimal()]
    months = [n for n, name in enumerate(MONTHS, 1) for part in parts if _names(part, name)]
    if len(parts) != 3 or len(numbers) + len(months) != 3 or len(months) > 1:
        return ()
    first, *middle, last = numbers
    month = months[0] if months else int(middle[0])
    if len(first) == 4:
        return (_date(int(first), month, int(last)),) * 3
    day_first = _date(_in_full(last, latest), month, int(first))
    month_first = day_first if months else _date(_in_full(last, latest), int(first), month)
    if len(last) == 4:
        return day_first, month_first, day_first
    may_lead = len(first) == 2 and parts[0] == first
    return (
        day_first,
        month_first,
        _date(_in_full(first, latest), month, int(last)) if may_lead else None,
    )


def _names(word: str, month: str) -> bool:
    return len(word) >= 3 and month.lower().startswith(word)


def _date(year: int, month: int, day: int) -> datetime.date | None:
    try:
        return datetime.date(year, month, day) if _FIRST_YEAR <= year <= _LAST_YEAR else None
    except (ValueError, OverflowError):
        return None
