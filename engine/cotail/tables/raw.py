"""A table's header and cells, before anything is made of them."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from cotail.errors import CotailError
from cotail.reading import units, values
from cotail.reading.columns import COMMA, POINT, Column, common_format
from cotail.reading.dates import caller_dates
from cotail.reading.extent import without_trailing_blanks
from cotail.reading.text_numbers import is_number_text
from cotail.tables.cells import as_text
from cotail.tables.frames import frame_rows, is_frame
from cotail.tables.headers import Header, header_key, is_unit, parse_header
from cotail.tables.schema import Schema

_TOP_ROWS = 40  # in which the header is looked for
_AROUND_UNITS = " ()[]-–—"
# Nobody writes five hundred as 500,000 or 500.000, so these show the decimal mark at a pinch.
_ROUND_THOUSANDS = {POINT: re.compile(r"\D*\d{3},000\D*"), COMMA: re.compile(r"\D*\d{3}\.000\D*")}


def _no_currencies(column: int) -> Mapping[str, Sequence[int]]:
    return {}


@dataclass(frozen=True, eq=False)
class Grid:
    """Rows of cells, and what their file shows beyond the values.

    ``decimal`` is the user's word on the decimal mark. ``expects_point`` is for text in which 1.234
    would have a decimal point, such as a comma-separated file. ``currencies`` gives, for a column,
    the rows whose number format shows each currency.
    """

    rows: values.Rows
    first_row_number: int = 1
    decimal: int | None = None
    expects_point: bool = False
    dates_from_1904: bool = False
    currencies: Callable[[int], Mapping[str, Sequence[int]]] = _no_currencies
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class RawTable:
    """An empty cell is None. ``row_numbers`` are those that the user sees, and ``positions`` the
    columns' places in the grid. Only ``numeric_columns``, if given, show the decimal mark."""

    name: str
    headers: list[Header]
    columns: list[Sequence[Any]]
    row_numbers: Sequence[int]
    positions: list[int]
    grid: Grid = field(repr=False)
    titles_above: Sequence[str] = ()
    numeric_columns: Sequence[int] | None = None

    @classmethod
    def of(
        cls,
        schema: Schema,
        source: Any,
        other_names: Sequence[str] = (),
        *,
        may_be_empty: bool = False,
    ) -> "RawTable":
        """From a data frame, a range or a ``Grid``. The header is the row near the top with most
        of the schema's names and ``other_names``. Empty rows and repeats of it are dropped."""
        name, grid = schema.name, _as_grid(schema, source)
        rows = without_trailing_blanks(grid.rows)
        if not rows:
            raise CotailError(f"{name} is empty. Select the table with its header.")
        top = _header_row(rows, schema, other_names)
        for cell in rows[top]:
            if values.error_name(cell):
                raise CotailError(f"{name} {values.describe(cell)} where its header should be.")
        header, *body = zip(*map(_with_blanks_as_none, zip(*rows[top:])))
        filled = [i for i, row in enumerate(body) if row.count(None) < len(row)]
        titles = ["" if cell is None else as_text(cell) for cell in header]
        if filled and _is_units_row(units_row := body[filled[0]]):
            stated = [(unit or "").strip(_AROUND_UNITS) for unit in units_row]
            titles = [f"{title} ({unit})" if unit else title for title, unit in zip(titles, stated)]
            filled = [i for i in filled if body[i] != units_row]
        filled = [i for i in filled if body[i] != header]
        if not filled and not may_be_empty:
            raise CotailError(f"{name} has no rows under its header.")
        columns = list(zip(*(body[i] for i in filled))) or [()] * len(header)
        kept = [j for j, own in enumerate(columns) if titles[j] or any(c is not None for c in own)]
        return cls(
            name,
            [parse_header(titles[j]) for j in kept],
            [columns[j] for j in kept],
            [grid.first_row_number + top + 1 + i for i in filled],
            kept,
            grid,
            [as_text(cell) for row in rows[:top] for cell in row if isinstance(cell, str)],
        )

    def __len__(self) -> int:
        return len(self.row_numbers)

    @property
    def titles(self) -> list[str]:
        return [header.text for header in self.headers]

    def columns_named(self, name: str) -> list[int]:
        """Those headed exactly so or, failing that, so but for punctuation or a unit."""
        exact = [j for j, title in enumerate(self.titles) if header_key(title) == header_key(name)]
        wanted = parse_header(name)
        return exact or [
            j
            for j, header in enumerate(self.headers)
            if wanted.key
            and header.key == wanted.key
            and (wanted.scale is None or header.scale in (None, wanted.scale))
        ]

    def without_rows(self, rows: Sequence[int]) -> "RawTable":
        if not len(rows):
            return self
        kept = np.delete(np.arange(len(self)), rows).tolist()
        return replace(
            self,
            columns=[[column[row] for row in kept] for column in self.columns],
            row_numbers=[self.row_numbers[row] for row in kept],
        )

    def currency(self, column: int) -> str | None:
        """The one that its cells or its header show. Stops if the cells show several."""
        grid_rows = np.subtract(self.row_numbers, self.grid.first_row_number)
        by_format = {
            currency: np.flatnonzero(np.isin(grid_rows, rows)).tolist()
            for currency, rows in self.grid.currencies(self.positions[column]).items()
        }

        def place(row: int) -> str:
            return f"{self.name} row {self.row_numbers[row]}, column {self.titles[column][:30]}"

        shown = [by_format, Column(self.columns[column]).currencies]
        in_cells = units.single_currency(shown, np.ones(len(self), bool), place)
        return in_cells or self.headers[column].currency

    def likely_decimal(self, doubtful: Sequence[Any]) -> int | None:
        """The decimal mark of cells that could be read both ways, by the rest of the table."""
        every = np.ones(len(self), bool)
        columns = [self.columns[j] for j in self.numeric_columns or range(len(self.columns))]
        formats = [Column(cells).evident_format(every) for cells in columns]
        return common_format(formats, self._decimal_by_habit(doubtful))

    def _decimal_by_habit(self, doubtful: Sequence[Any]) -> int | None:
        texts = [
            cell for column in (doubtful, *self.columns) for cell in column if type(cell) is str
        ]
        if self.grid.expects_point and not any("," in t and is_number_text(t) for t in texts):
            return POINT
        marks = [
            mark for mark, pattern in _ROUND_THOUSANDS.items() if any(map(pattern.fullmatch, texts))
        ]
        return marks[0] if len(marks) == 1 else None


def _as_grid(schema: Schema, source: Any) -> Grid:
    if isinstance(source, Grid):
        return source
    if is_frame(source):  # its rows count from 1 under the header
        return Grid(frame_rows(schema, source), first_row_number=0, expects_point=True)
    rows = values.as_rows(source, flat_is_column=True)
    return Grid(rows, dates_from_1904=caller_dates().from_1904)


def _header_row(rows: values.Rows, schema: Schema, other_names: Sequence[str]) -> int:
    other_keys = {parse_header(name).key for name in other_names}

    def merit(row: Sequence[Any]) -> tuple[int, int]:
        """The known names, and then the words."""
        words = {cell for cell in row if isinstance(cell, str) and cell.strip()}
        headers = [parse_header(word[:255]) for word in words if not is_number_text(word)]
        return sum(schema.knows(each) or each.key in other_keys for each in headers), len(headers)

    merits = [merit(row) for row in rows[:_TOP_ROWS]]
    if any(known for known, _ in merits):
        return merits.index(max(merits))
    return next((place for place, (_, words) in enumerate(merits) if words > 1), 0)


def _is_units_row(row: Sequence[Any]) -> bool:
    """Such as "EUR" under each column of amounts, or a dash for no unit."""
    if not all(cell is None or isinstance(cell, str) for cell in row):
        return False
    units = list(filter(None, (cell.strip(_AROUND_UNITS) for cell in row if cell)))
    could_be_values = units and all(re.fullmatch(r"[\d\s.,%]*\d[\s%]*|\w", unit) for unit in units)
    return all(map(is_unit, units)) and not could_be_values


def _with_blanks_as_none(cells: Sequence[Any]) -> list[Any]:
    return [None if values.is_blank(cell) else cell for cell in cells]
