"""The ``history`` table: claims' past valuations, in a row for each or a column for each
year-end."""

import calendar
import datetime
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

import numpy as np

from cotail.submission.listing import AS_AT as LISTED_AS_AT
from cotail.submission.listing import CLAIM as LISTED_CLAIM
from cotail.submission.listing import DATE, YEAR
from cotail.tables.cells import ColumnCells, Context
from cotail.tables.dates import MONTHS, Dates, Year, bare_number, is_year
from cotail.tables.faults import Faults
from cotail.tables.kinds import Amount
from cotail.tables.ledger import Role
from cotail.tables.matching import candidates
from cotail.tables.schema import NOT_NEGATIVE, Field, Kind, Schema, Values
from cotail.tables.table import Table
from cotail.tables.units import is_figure
from cotail.tables.values import as_text, is_blank

OLDEST_AGE = 1200  # in months. A larger number is a year or a date
_AROUND_DATE = re.compile(
    r"(?i)\b(?:total|gross|incurred|inc|as at|as of|at|y/?e|year[ -]?end|end|fy|dev(?:elopment)?|dy"
    r"|year|age|months?|mths?)(?![a-z])|[@:_]"
)
_MONTH_AND_YEAR = re.compile(
    r"(?i)(?P<month>[a-z]{3,9}|\d\d?(?=\D\d{4}))[ ./'-]*(?P<year>\d{4}|\d\d)"
)
_WHOLE = re.compile(r"(?i)(?:total |gross )?incurred|inc\.?|total")
_PART = re.compile(r"(?i)paid|outstanding|(?<![a-z])o/?s(?![a-z])|(?:case )?reserves?")
_NO_INCURRED = re.compile(r"(?i)paid|outstanding|o/?s\b|reserve|limit|threshold|share")


class AsAt(Kind):
    """A date, a year, or an age in years or months. A value is a date or else that number."""

    style = "general"

    def read(self, column: ColumnCells) -> Values:
        # A long history has few distinct valuations, so each is read once.
        firsts = {cell: row for row, cell in reversed(list(enumerate(column.cells)))}
        cells, rows = list(firsts), list(firsts.values())
        distinct = replace(
            column, cells=cells, report=lambda place, problem: column.report(rows[place], problem)
        )
        meanings = dict(zip(cells, _valuations(distinct)))
        return np.array([meanings[cell] for cell in column.cells], object)


def _valuations(column: ColumnCells) -> list[Any]:
    numbers = list(map(bare_number, column.cells))
    filled = [number for number, cell in zip(numbers, column.cells) if cell is not None]
    if all(number is not None and 0 <= number <= OLDEST_AGE for number in filled):
        return numbers
    problems: list[str] = []
    years = Year().read(replace(column, report=lambda _, problem: problems.append(problem)))
    if not problems:
        return list(years.tolist())
    ends = [_end_of_month(cell) or cell for cell in column.cells]
    return [dates[0] if dates else None for dates in Dates().read(replace(column, cells=ends))]


def _end_of_month(cell: Any) -> datetime.date | None:
    """Of Dec-18, December 2018 or 12/2018."""
    if not (found := _MONTH_AND_YEAR.fullmatch(cell.strip()) if isinstance(cell, str) else None):
        return None
    name, year = found["month"].title(), int(found["year"])
    months = [
        n for n, each in enumerate(MONTHS, 1) if each.startswith(name) or name.zfill(2) == f"{n:02}"
    ]
    if year < 100:
        year = datetime.datetime.strptime(found["year"], "%y").year
    if not months or year < 1900:
        return None
    return datetime.date(year, months[0], calendar.monthrange(year, months[0])[1])


@dataclass(frozen=True, eq=False)
class YearEnd(Field):
    """A column of incurred amounts, whose header gives the value of ``AS_AT``. One that
    ``is_part`` holds only what is paid, or outstanding."""

    as_at: Any = None
    is_part: bool = False


CLAIM = replace(LISTED_CLAIM, help="Its number, as in the listing", required=True, describes=False)
AS_AT = Field(
    "As at",
    AsAt(),
    "The valuation's date or year, or the claim's age in years or months. Without this column, "
    "each valuation is a column under such a header",
    aliases=(*LISTED_AS_AT.aliases, "Valuation year", "Year end", "Development year", "Age"),
    required=True,
)
INCURRED = Field(
    "Incurred",
    Amount(),
    "Paid and outstanding, at that valuation. 0 or empty is not yet listed",
    aliases=("Total incurred", "Gross incurred", "Incurred amount", "Incurred loss"),
    checks=(NOT_NEGATIVE,),
)
PARTS = (
    Field("Paid", Amount(), "To date. With `Outstanding`, it stands in for `Incurred`"),
    Field("Outstanding", Amount(), "The reserve", aliases=("OS", "Reserve", "Case reserve")),
)
HISTORY = Schema(
    "history",
    "claim, or per valuation of a claim",
    (CLAIM, YEAR, DATE, AS_AT, INCURRED, *PARTS),
    labels=(CLAIM, YEAR),
    of_claims=True,
)


def history_columns(
    table: Table, context: Context, faults: Faults
) -> tuple[Table, dict[Field, int]]:
    """The table's rows of incurred amounts, and each field's place."""
    places = {field: place for field in HISTORY.fields for place in candidates(table, field)[:1]}
    table = _incurred_rows(table, [places[f] for f in (CLAIM, YEAR, DATE) if f in places])
    if YEAR in places:
        places.pop(DATE, None)
    for wanted, fields in (("Claim", {CLAIM}), ("Year", {YEAR, DATE})):
        if not fields & places.keys():
            faults.add("history", table.lacks(wanted))
    if AS_AT not in places or INCURRED in places:
        places = {field: place for field, place in places.items() if field not in PARTS}
    if AS_AT not in places:
        places.pop(INCURRED, None)  # today's amount, which a year-end repeats
        places |= _year_ends(table, set(places.values()), context, faults)
    elif INCURRED not in places and not places.keys() >= set(PARTS):
        faults.add("history", table.lacks("Incurred"))
    amounts = [place for field, place in places.items() if isinstance(field.kind, Amount)]
    return replace(table, numeric_places=amounts), places


def _incurred_rows(table: Table, named: Sequence[int]) -> Table:
    """Where a claim has rows labelled Paid, Outstanding and Incurred, only the last. The ``named``
    columns may be filled on the first of those rows alone."""
    for cells in table.columns:
        labels = {cell for cell in set(cells) if isinstance(cell, str)}
        parts = {label for label in labels if _NO_INCURRED.search(label)}
        wholes = {label for label in labels - parts if _WHOLE.fullmatch(label.strip())}
        if parts and wholes and labels == parts | wholes:
            columns = list(table.all_columns)
            for position in (table.positions[place] for place in named):
                columns[position] = list(accumulate(columns[position], _or_the_one_above))
            others = [row for row, cell in enumerate(cells) if cell not in wholes]
            filled = replace(table, all_columns=columns)
            return filled.without(others, Role.UNUSED, "they are not incurred amounts")
    return table


def _or_the_one_above(above: Any, cell: Any) -> Any:
    return above if is_blank(cell) else cell


def _year_ends(table: Table, taken: set[int], context: Context, faults: Faults) -> dict[Field, int]:
    """A column of numbers that may be incurred amounts must be understood, or a year is lost. With
    none, a year-end's amount is the sum of its paid and outstanding columns."""
    others = [
        place
        for place, (header, cells) in enumerate(zip(table.headers, table.columns))
        if place not in taken
        and not INCURRED.matches(header)
        and (any(map(str.isdecimal, header.name)) or any(map(is_figure, filter(None, cells))))
    ]
    places = [place for place in others if not _NO_INCURRED.search(table.headers[place].name)]
    if are_parts := not places:
        dated = [place for place in others if any(map(str.isdecimal, table.headers[place].name))]
        places = [place for place in dated if _PART.search(table.headers[place].name)]
    dates = [_without_words(table.headers[place].name) for place in places]
    if not places or (are_parts and set(Counter(dates).values()) != {2}):
        problem = "history needs a column As at, or each year-end's incurred amounts under a header"
        faults.add("history", f"{problem} such as 2024, or as Paid 2024 and Outstanding 2024.")
        return {}

    unread: list[int] = []
    column = ColumnCells(
        table, table.headers[places[0]], dates, lambda j, _: unread.append(j), context
    )
    found = AS_AT.kind.read(column)
    if unread:  # one header that is no year spoils them all
        culprit = next((j for j in unread if not is_year(dates[j])), unread[0])
        faults.add(
            "history",
            f'history has a header "{table.titles[places[culprit]][:30]}" that is no year-end like '
            'the others. Write each as 2024 or 2024-12-31, or add "(not used)" to it.',
        )
    checks = () if are_parts else (NOT_NEGATIVE,)
    return {
        YearEnd(table.titles[j], Amount(), "", checks=checks, as_at=as_at, is_part=are_parts): j
        for j, as_at in zip(places, found)
    }


def _without_words(header: str) -> str:
    """Such as "2018" from "Incurred at YE 2018"."""
    bare = _AROUND_DATE.sub(" ", re.sub(r"[T ]\d\d?:\d\d.*", "", _PART.sub(" ", header)))
    return as_text(bare).strip("()[] ") or header
