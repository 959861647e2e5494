"""A submission's tables on sheets of their own, and references to their cells by field."""

import datetime
import math
from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from cotail.quote import Quote
from cotail.submission import OPTIONAL_SCHEMAS, SCHEMAS, TidyColumn
from cotail.tables import Field, header_key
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


class InputTable:
    """A table on the sheet of its ``name``. Rows count from 0 under the header, and a column is
    given by its field or by that field's name."""

    def __init__(self, name: str, columns: Sequence[TidyColumn]) -> None:
        self.name = name
        self.height = len(columns[0].cells)
        self._columns = columns
        self._places = {column.field: j for j, column in enumerate(columns) if column.field}

    def __contains__(self, field: Field | str) -> bool:
        return self._field(field) in self._places

    def __getitem__(self, field: Field | str) -> TidyColumn:
        return self._columns[self._place(field)]

    @property
    def reference(self) -> str:
        return f"{self.name}[#All]"

    def cell(self, field: Field | str, row: int) -> str:
        return f"{self.name.title()}!{xl_rowcol_to_cell(row + 1, self._place(field), True, True)}"

    def column(self, field: Field | str) -> str:
        place = self._place(field)
        return f"{self.name.title()}!{xl_range_abs(1, place, self.height, place)}"

    def value(self, name: str, row: int) -> str:
        """A formula for the entry, or for the field's default. No limit becomes a vast one, and
        text where a number belongs gives #VALUE!."""
        default = self._field(name).default
        unlimited = name == "Limit" or default == math.inf
        otherwise = f'"{default}"' if isinstance(default, str) else f"{default or 0:g}"
        if name not in self:
            return NO_LIMIT if unlimited else otherwise
        cell = self.cell(name, row)
        if unlimited:
            return f'IF(OR({cell}="",{cell}="unlimited"),{NO_LIMIT},{cell}+0)'
        return cell if default is None else f'IF({cell}="",{otherwise},{cell})'

    def _field(self, field: Field | str) -> Field:
        return (SCHEMAS | OPTIONAL_SCHEMAS)[self.name][field] if isinstance(field, str) else field

    def _place(self, field: Field | str) -> int:
        return self._places[self._field(field)]


def add_input_sheets(book: Book, quote: Quote, money: str) -> dict[str, InputTable]:
    return {name: _add_sheet(book, name, columns, money) for name, columns in quote.tables.items()}


def _add_sheet(book: Book, name: str, columns: Sequence[TidyColumn], money: str) -> InputTable:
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
    return InputTable(name, columns)


def _number_format(column: TidyColumn, money: str) -> str:
    if any(isinstance(cell, datetime.date) for cell in column.cells):
        return _FORMATS["date"]
    return _FORMATS.get(column.field.kind.style, money) if column.field else "General"
