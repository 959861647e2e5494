"""A submission's tables from cells: a header row, and numbers that may be stored as text."""

import copy
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Self

import numpy as np

from cotail import CotailError
from cotail.numerics import Array
from cotail.reading import units, values
from cotail.reading.columns import Column, common_format
from cotail.reading.extent import without_trailing_blanks
from cotail.submission.tables import Table, header_key

# A row that holds one of these is the header. Any above it are titles.
_KEYS = {
    "listing": ("Year", "Date"),
    "lines": ("Column",),
    "years": ("Year", "Exposure"),
    "layers": ("Retention", "Limit"),
}
TABLE_NAMES = tuple(_KEYS)
_TOP_ROWS = 40
_ADVICE = {
    "Rate": "Enter one, or one for each reinstatement: 1;0.5.",
    **dict.fromkeys(("Reinstatements", "AAL", "Cap"), "Leave it empty for unlimited."),
}


class CellTable(Table):
    """``decimal`` is the user's word on the decimal mark, and ``likely_decimal`` a file's hint.

    ``formats`` gives, for a column of the sheet, the rows whose number format shows each currency.
    """

    def __init__(
        self,
        name: str,
        cells: Any,
        decimal: int | None = None,
        likely_decimal: int | None = None,
        formats: Callable[[int], Mapping[str, Sequence[int]]] = lambda column: {},
    ) -> None:
        self._decimal, self._likely_decimal, self._formats = decimal, likely_decimal, []
        self._amounts: Sequence[str] = ()
        if hasattr(cells, "columns"):  # a data frame keeps its header apart
            frame = Table.of(name, cells)
            cells = [frame.header, *zip(*frame.columns)]
        rows = without_trailing_blanks(values.as_rows(cells, flat_is_column=True))
        if not rows:
            raise CotailError(f"{name} is empty. Select the table with its header.")
        top = _header_row(rows, _KEYS[name])
        for cell in rows[top]:
            if values.error_name(cell):
                raise CotailError(f"{name} {values.describe(cell)} where its header should be.")
        body = [
            [None if values.is_blank(cell) else cell for cell in row] for row in rows[top + 1 :]
        ]
        repeated = [None if values.is_blank(cell) else cell for cell in rows[top]]
        filled = [i for i, row in enumerate(body) if row.count(None) < len(row) and row != repeated]
        header, columns = [], []
        for j, cell in enumerate(rows[top]):
            column = [body[i][j] for i in filled]
            if not values.is_blank(cell) or column.count(None) < len(column):
                header.append(_header_text(cell))
                columns.append(column)
                self._formats.append(formats(j))
        super().__init__(name, header, columns, [top + 2 + i for i in filled])

    def with_amounts(self, columns: Sequence[str]) -> Self:
        """Only these show the decimal mark, as a month such as 03.2015 must not."""
        table = copy.copy(self)
        table._amounts = columns
        return table

    def only(self, rows: Sequence[int], notes: Sequence[str]) -> Self:
        table = copy.copy(self)
        if len(rows) < len(self):
            table.columns = [[column[row] for row in rows] for column in self.columns]
            table.row_numbers = [self.row_numbers[row] for row in rows]
        table.notes = (*self.notes, *notes)
        return table

    def currency(self, column: str) -> str | None:
        """Stops if the column shows several."""
        sheet_rows = np.subtract(self.row_numbers, 1)
        by_format = {
            currency: np.flatnonzero(np.isin(sheet_rows, rows)).tolist()
            for currency, rows in self._formats[self.position(column)].items()
        }
        shown, every = [by_format, Column(self.cells(column)).currencies], np.ones(len(self), bool)
        return units.single_currency(shown, every, lambda row: self.place(row, column))

    def parsed(self, column: str, cells: Sequence[Any], rows: Sequence[int]) -> Array:
        endings = () if self._amounts else "%"
        percent = [isinstance(cell, str) and cell.rstrip().endswith(endings) for cell in cells]
        read = Column([c.rstrip()[:-1] or "%" if p else c for c, p in zip(cells, percent)])
        every = np.ones(len(cells), bool)
        decimal = read.evident_format(every) if self._decimal is None else self._decimal
        if decimal is None and (read.numeric & (read.numbers[0] != read.numbers[1])).any():
            decimal = self._common_decimal
        advice = _ADVICE.get(column, "Enter a number.")
        found = read.amounts(every, decimal, lambda place: self.place(rows[place], column), advice)
        return found / np.where(percent, 100, 1)

    @property
    def _common_decimal(self) -> int | None:
        every = np.ones(len(self), bool)
        columns = list(map(self.cells, self._amounts)) or self.columns
        formats = [Column(cells).evident_format(every) for cells in columns]
        return common_format(formats, self._likely_decimal)


def _header_row(rows: values.Rows, keys: Sequence[str]) -> int:
    """Of the rows near the top with such a key, the one with the most text."""

    def merit(row: Sequence[Any]) -> tuple[bool, int]:
        words = [header_key(cell) for cell in row if isinstance(cell, str) and cell.strip()]
        return any(header_key(key) in words for key in keys), len(words)

    merits = [merit(row) for row in rows[:_TOP_ROWS]]
    if any(found for found, _ in merits):
        return merits.index(max(merits))
    return next((place for place, (_, words) in enumerate(merits) if words > 1), 0)


def _header_text(cell: Any) -> str:
    return "" if values.is_blank(cell) else " ".join(str(cell).removesuffix(".0").split())
