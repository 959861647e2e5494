"""A submission's tables on sheets of their own, and references to their cells by field."""

import datetime
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from cotail.pricing.layer import Layer
from cotail.reading.values import as_number
from cotail.submission import listing as listing_table
from cotail.submission.clauses import CLAUSE_FIELDS
from cotail.submission.layers import AAD, LAYERS, LIMIT, RETENTION
from cotail.submission.lines import CAP, LINES, SHARE
from cotail.submission.reader import OPTIONAL_SCHEMAS, Submission
from cotail.submission.years import START, YEAR, YEARS
from cotail.tables.entries import Entries
from cotail.tables.headers import header_key, parse_header
from cotail.tables.schema import Field
from cotail_addin.reports.book import Book

NO_LIMIT = "1E+99"
_FORMATS = {
    "text": "@",
    "year": "0",
    "date": "yyyy-mm-dd",
    "percent": "0.0#%",
    "number": "0.000",
    "general": "General",
}


@dataclass(frozen=True)
class InputTable:
    """``places`` gives each field's column on the sheet. Rows count from 0 under the header."""

    name: str
    places: dict[Field, int]
    height: int

    def __contains__(self, field: Field) -> bool:
        return field in self.places

    @property
    def reference(self) -> str:
        return f"{self.name}[#All]"

    def cell(self, field: Field, row: int) -> str:
        return f"{self.name.title()}!{xl_rowcol_to_cell(row + 1, self.places[field], True, True)}"

    def column(self, field: Field) -> str:
        place = self.places[field]
        return f"{self.name.title()}!{xl_range_abs(1, place, self.height, place)}"

    def value(self, field: Field, row: int) -> str:
        """A formula for the entry, or for the field's default. No limit becomes a vast one, and
        text where a number belongs gives #VALUE!."""
        default = field.default
        unlimited = field is LIMIT or default == math.inf
        otherwise = f'"{default}"' if isinstance(default, str) else f"{default or 0:g}"
        if field not in self:
            return NO_LIMIT if unlimited else otherwise
        cell = self.cell(field, row)
        if unlimited:
            return f'IF(OR({cell}="",{cell}="unlimited"),{NO_LIMIT},{cell}+0)'
        return cell if default is None else f'IF({cell}="",{otherwise},{cell})'


def add_input_sheets(book: Book, submission: Submission, money: str) -> dict[str, InputTable]:
    """The tables have the columns that were given, and a few that are often wanted."""
    tables = submission.tables
    lines = [field for field in LINES.fields if field in tables["lines"] or field in (CAP, SHARE)]
    years = _years_in_order(submission)
    sheets = {
        "layers": _slip(tables["layers"], submission.layers),
        "lines": _by_schema(tables["lines"], lines),
        "years": _by_schema(years, [field for field in YEARS.fields if field in years]),
        "listing": _listing(submission),
    }
    return _add_sheets(book, sheets | _optional(tables), money)


def add_profile_sheets(
    book: Book, tables: Mapping[str, Entries], layers: Sequence[Layer], money: str
) -> dict[str, InputTable]:
    return _add_sheets(book, {"layers": _slip(tables["layers"], layers)} | _optional(tables), money)


@dataclass(frozen=True)
class _Column:
    title: str
    cells: Sequence[Any]
    field: Field | None = None


def _slip(entries: Entries, layers: Sequence[Layer]) -> list[_Column]:
    """Every ordinary column, ready to be filled in, and the clauses' columns that were given."""
    written = [layer.as_written for layer in layers]
    entries = entries.with_values(RETENTION, [layer.retention for layer in written])
    entries = entries.with_values(LIMIT, [layer.terms.limit for layer in written])
    if any(layer.terms.aad for layer in written):
        entries = entries.with_values(AAD, [layer.terms.aad for layer in written])
    fields = [field for field in LAYERS.fields if field in entries or field not in CLAUSE_FIELDS]
    return _by_schema(entries, fields)


def _optional(tables: Mapping[str, Entries]) -> dict[str, list[_Column]]:
    names = filter(tables.__contains__, OPTIONAL_SCHEMAS)
    return {name: _by_schema(tables[name], list(tables[name].columns)) for name in names}


def _add_sheets(
    book: Book, sheets: Mapping[str, Sequence[_Column]], money: str
) -> dict[str, InputTable]:
    return {name: _add_sheet(book, name, columns, money) for name, columns in sheets.items()}


def _add_sheet(book: Book, name: str, columns: Sequence[_Column], money: str) -> InputTable:
    titles: dict[str, Sequence[Any]] = {}
    for place, column in enumerate(columns, 1):
        # A Table's headers must be filled, and differ.
        key = header_key(column.title)
        is_new = key and key not in map(header_key, titles)
        titles[column.title if is_new else f"{column.title} ({place})".strip()] = column.cells
    widths = [
        min(max(15, len(title) + 2, *(len(c) + 2 for c in cells[:200] if isinstance(c, str))), 40)
        for title, cells in titles.items()
    ]
    sheet = book.sheet(name.title(), widths)
    if name != "layers":
        sheet.raw.set_portrait()
    formats = [_number_format(column, money) for column in columns]
    sheet.table(name, titles, formats, "right" if name == "listing" else "input")
    places = {column.field: j for j, column in enumerate(columns) if column.field}
    return InputTable(name, places, len(columns[0].cells))


def _number_format(column: _Column, money: str) -> str:
    if any(isinstance(cell, datetime.date) for cell in column.cells):
        return _FORMATS["date"]
    return _FORMATS.get(column.field.kind.style, money) if column.field else "General"


def _by_schema(entries: Entries, fields: Sequence[Field]) -> list[_Column]:
    """A header that stated a unit loses it, since the unit has been applied."""
    columns = []
    for field in fields:
        header = parse_header(entries.header(field))
        title = header.name if header.scale or header.is_percent else header.text
        columns.append(_Column(title, entries.canonical_cells(field), field))
    return columns


def _years_in_order(submission: Submission) -> Entries:
    years, calendar = submission.tables["years"], submission.years.calendar
    years = years.only_rows(years[YEAR].argsort())
    if calendar.is_given:
        return years.with_values(START, [calendar.start_of(int(year)) for year in years[YEAR]])
    return years


def _listing(submission: Submission) -> list[_Column]:
    """Every column is kept. Those that are read become true numbers and dates."""
    found, entries = submission.origin.listing, submission.tables["listing"]
    fields = {place: field for field, place in found.places.items()}
    columns = []
    if any(len(dates or ()) > 1 for dates in entries[listing_table.DATE]):
        # The order of day and month is unknown, so the dates stay as they were written.
        columns.append(_Column("Year", submission.listing.years.tolist(), listing_table.YEAR))
        del fields[found.places[listing_table.DATE]]
    for place, (title, cells) in enumerate(zip(found.table.titles, found.table.columns)):
        field = fields.get(place)
        if field is None or field is listing_table.AS_AT:
            columns.append(_Column(title, list(map(_as_it_was, cells))))
        else:
            header = found.table.headers[place]
            was_converted = header.scale not in (None, submission.origin.context.money_unit)
            title = header.name if was_converted else title
            columns.append(_Column(title, entries.canonical_cells(field), field))
    return columns


def _as_it_was(cell: Any) -> Any:
    if cell is None or isinstance(cell, datetime.date):
        return cell
    return str(cell) if (number := as_number(cell)) is None else number
