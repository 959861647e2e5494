"""The ``history`` table: claims' past valuations, in a row for each or a column for each
year-end."""

import calendar
import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

import numpy as np

from cotail.reading.values import as_number
from cotail.submission.listing import AS_AT as LISTED_AS_AT
from cotail.submission.listing import CLAIM as LISTED_CLAIM
from cotail.submission.listing import DATE, YEAR
from cotail.submission.listing_reader import candidates
from cotail.tables.cells import ColumnCells, Context, as_text
from cotail.tables.dates import MONTHS, Dates, Year
from cotail.tables.entries import Entries, read_entries
from cotail.tables.faults import Faults
from cotail.tables.kinds import Amount
from cotail.tables.matching import is_figure, is_total_label, report_missing
from cotail.tables.raw import RawTable
from cotail.tables.schema import NOT_NEGATIVE, Field, Kind, Schema, Values
from cotail.wording import listed

OLDEST_AGE = 1200  # in months. A larger number is a year or a date
_AROUND_DATE = re.compile(
    r"(?i)\b(?:total|gross|incurred|inc|as at|as of|at|y/?e|year[ -]?end|end|fy|dev(?:elopment)?|dy"
    r"|year|age|months?|mths?)(?![a-z])|[@:_]"
)
_MONTH_AND_YEAR = re.compile(
    r"(?i)(?P<month>[a-z]{3,9}|\d\d?(?=\D\d{4}))[ ./'-]*(?P<year>\d{4}|\d\d)"
)
_WHOLE = re.compile(r"(?i)(?:total |gross )?incurred|inc\.?|total")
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
    numbers = [_plain_number(cell) for cell in column.cells]
    filled = [number for number, cell in zip(numbers, column.cells) if cell is not None]
    if all(number is not None and 0 <= number <= OLDEST_AGE for number in filled):
        return numbers
    problems: list[str] = []
    years = Year().read(replace(column, report=lambda _, problem: problems.append(problem)))
    if not problems:
        return list(years.tolist())
    ends = [_end_of_month(cell) or cell for cell in column.cells]
    return [dates[0] if dates else None for dates in Dates().read(replace(column, cells=ends))]


def _plain_number(cell: Any) -> float | None:
    return float(cell) if isinstance(cell, str) and cell.strip().isdecimal() else as_number(cell)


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
    """A column of incurred amounts, whose header gives the value of ``AS_AT``."""

    as_at: Any = None


CLAIM = replace(LISTED_CLAIM, help="Its number, as in the listing", required=True)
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
HISTORY = Schema(
    "history", "claim, or per valuation of a claim", (CLAIM, YEAR, DATE, AS_AT, INCURRED)
)


def read_history(table: RawTable, context: Context, faults: Faults) -> tuple[Entries, list[str]]:
    """The entries, and notes on what is passed over."""
    places = {field: place for field in HISTORY.fields for place in candidates(table, field)[:1]}
    table, notes = _incurred_rows(
        table, [places[field] for field in (CLAIM, YEAR, DATE) if field in places]
    )
    if YEAR in places:
        places.pop(DATE, None)
    for wanted, fields in (("Claim", {CLAIM}), ("Year", {YEAR, DATE})):
        if not fields & places.keys():
            report_missing(table, wanted, faults)
    if AS_AT not in places:
        places.pop(INCURRED, None)  # today's amount, which a year-end repeats
        places |= _year_ends(table, set(places.values()), context, faults)
    elif INCURRED not in places:
        report_missing(table, "Incurred", faults)
    labels = [table.columns[places[field]] for field in (CLAIM, YEAR) if field in places]
    totals = [row for row, cells in enumerate(zip(*labels)) if any(map(is_total_label, cells))]
    if totals:
        rows = listed([table.row_numbers[row] for row in totals])
        notes.append(f"Totals row left out: row {rows} of history.")
    amounts = [place for field, place in places.items() if isinstance(field.kind, Amount)]
    table = replace(table.without_rows(totals), numeric_columns=amounts)
    return read_entries(HISTORY, table, places, context, faults), notes


def _incurred_rows(table: RawTable, named: Sequence[int]) -> tuple[RawTable, list[str]]:
    """Where a claim has rows labelled Paid, Outstanding and Incurred, only the last. The ``named``
    columns may be filled on the first of those rows alone."""
    for cells in table.columns:
        labels = {cell for cell in set(cells) if isinstance(cell, str)}
        parts = {label for label in labels if _NO_INCURRED.search(label)}
        wholes = {label for label in labels - parts if _WHOLE.fullmatch(label.strip())}
        if parts and wholes and labels == parts | wholes:
            columns = [
                list(accumulate(column, lambda above, cell: above if cell is None else cell))
                if place in named
                else column
                for place, column in enumerate(table.columns)
            ]
            others = [row for row, cell in enumerate(cells) if cell not in wholes]
            note = f"Rows left out of history: {len(others):,} that are not incurred amounts."
            return replace(table, columns=columns).without_rows(others), [note]
    return table, []


def _year_ends(
    table: RawTable, taken: set[int], context: Context, faults: Faults
) -> dict[Field, int]:
    """A column of numbers that may be incurred amounts must be understood, or a year is lost."""
    places = [
        place
        for place, (header, cells) in enumerate(zip(table.headers, table.columns))
        if place not in taken
        and not (INCURRED.matches(header) or _NO_INCURRED.search(header.name))
        and (any(map(str.isdecimal, header.name)) or any(map(is_figure, filter(None, cells))))
    ]
    if not places:
        report_missing(table, 'As at", and no column for each year-end, such as "2024', faults)
        return {}

    def report(place: int, _: str) -> None:
        faults.add(
            "history",
            f'history has a header "{table.titles[places[place]][:30]}" that is no year-end like '
            "the "
            "others. Write each as 2024 or 2024-12-31, and delete other columns of numbers.",
        )

    dates = [_without_words(table.headers[place].name) for place in places]
    found = AS_AT.kind.read(
        ColumnCells(
            table.headers[places[0]],
            dates,
            report,
            context,
            None,
            table.likely_decimal,
            table.grid.dates_from_1904,
        )
    )
    return {
        YearEnd(table.titles[place], Amount(), "", checks=(NOT_NEGATIVE,), as_at=as_at): place
        for place, as_at in zip(places, found)
    }


def _without_words(header: str) -> str:
    """Such as "2018" from "Incurred at YE 2018"."""
    bare = _AROUND_DATE.sub(" ", re.sub(r"[T ]\d\d?:\d\d.*", "", header))
    return as_text(bare).strip("()[] ") or header
