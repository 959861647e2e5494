"""A thin layer over XlsxWriter: named inputs, blocks of results, and true cached values."""

import datetime
import io
import itertools
import zipfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xlsxwriter
from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from cotail import CotailError
from cotail.toolkit import Array
from cotail_addin.cells.results import check_fits_sheet
from cotail_addin.files.package import Package
from cotail_addin.files.sheet_xml import Value
from cotail_addin.hosts.headless.recalc import Address, recalculate
from cotail_addin.reports.styles import ANY_SIZE, STYLES, amount_format

_CURRENT_EXCEL = 191029


@dataclass(frozen=True)
class Labelled:
    """A block that holds a function's "all": the labels, then a column for each input."""

    sheet: "Sheet"
    top: int
    left: int
    bottom: int

    def figure(self, label: str, column: int = 0, otherwise: str | None = None) -> str:
        """A formula for one figure. Failing that, by default, for the call's message."""
        labels, values = (
            self.sheet.area(self.top, j, self.bottom, j)
            for j in (self.left, self.left + 1 + column)
        )
        otherwise = otherwise or f"INDEX({labels},1)"
        return f'IFERROR(INDEX({values},MATCH("{label}",{labels},0)),{otherwise})'


class Book:
    def __init__(self, cached: Mapping[Address, Value]) -> None:
        self.cached, self._buffer = cached, io.BytesIO()
        self.raw: Any = xlsxwriter.Workbook(self._buffer, {"in_memory": True})
        self.raw.set_properties({"created": datetime.datetime(2026, 1, 1)})  # repeatable bytes
        # Recalculating on opening would wipe the values for a reader without the add-in.
        self.raw.set_calc_mode("auto", _CURRENT_EXCEL)
        self.raw.calc_on_load = False
        self._formats: dict[tuple[str, str], Any] = {}

    def sheet(self, name: str, widths: Sequence[float]) -> "Sheet":
        return Sheet(self, name, widths)

    def format(self, style: str, number: str = "General") -> Any:
        if (style, number) not in self._formats:
            self._formats[style, number] = self.raw.add_format(
                {**STYLES[style], "num_format": number}
            )
        return self._formats[style, number]

    def define(self, name: str, formula: str) -> None:
        self.raw.define_name(name, "=" + formula)

    def close(self) -> bytes:
        self.raw.close()
        return self._buffer.getvalue()


class Sheet:
    """Rows and columns count from 0. Text is always written as text, never as a formula."""

    def __init__(self, book: Book, name: str, widths: Sequence[float]) -> None:
        self.book, self.name = book, name
        self.raw: Any = book.raw.add_worksheet(name)
        self.raw.hide_gridlines(2)
        self.raw.set_landscape()
        self.raw.set_paper(9)
        self.raw.set_margins(0.4, 0.4, 0.5, 0.6)
        self.raw.set_footer("&L&A&RPage &P of &N")
        self.raw.fit_to_pages(1, 0)
        for column, width in enumerate(widths):
            self.raw.set_column(column, column, width)

    def put(
        self,
        row: int,
        column: int,
        value: str | float | datetime.date | None,
        style: str = "plain",
        number: str = "General",
    ) -> None:
        look = self.book.format(style, number)
        if isinstance(value, str):
            self.raw.write_string(row, column, value, look)
        elif isinstance(value, datetime.date):
            self.raw.write_datetime(row, column, value, look)
        elif value is None:
            self.raw.write_blank(row, column, None, look)
        else:
            self.raw.write_number(row, column, value, look)

    def heading(self, title: str, remark: str) -> None:
        self.put(0, 0, title, "title")
        self.put(1, 0, remark, "remark")

    def header(self, row: int, column: int, titles: Sequence[str], height: float = 32) -> None:
        self.raw.set_row(row, height)
        for offset, title in enumerate(titles):
            self.put(row, column + offset, title, "header")

    def input(
        self, row: int, column: int, name: str, value: str | float | None, number: str = "General"
    ) -> None:
        self.put(row, column, value, "input", number)
        self.book.define(name, self.area(row, column, row, column))

    def formula(
        self, row: int, column: int, text: str, number: str = "General", style: str = "plain"
    ) -> None:
        look = self.book.format(style, number)
        self.raw.write_formula(row, column, "=" + text, look, self._cached(row, column))

    def merge(self, row: int, left: int, right: int, style: str) -> None:
        """What is then put in the first cell spans them all."""
        if right > left:
            self.raw.merge_range(row, left, row, right, "", self.book.format(style))

    def named_formula(self, row: int, column: int, name: str, text: str, number: str) -> None:
        self.formula(row, column, text, number)
        self.book.define(name, self.area(row, column, row, column))

    def column(
        self, top: int, column: int, formulas: Iterable[str], number: str, style: str = "plain"
    ) -> str:
        """A formula a cell; returns the range."""
        rows = list(enumerate(formulas, top))
        for row, text in rows:
            self.formula(row, column, text, number, style)
        return self.area(top, column, rows[-1][0], column)

    def block(
        self,
        top: int,
        left: int,
        height: int,
        text: str,
        numbers: Sequence[str],
        style: str = "right",
    ) -> None:
        """One array formula, with a column for each number format."""
        self.raw.write_array_formula(
            *(top, left, top + height - 1, left + len(numbers) - 1),
            *("{=" + text + "}", self.book.format(style, numbers[0]), self._cached(top, left)),
        )
        for row, (column, number) in itertools.product(range(height), enumerate(numbers)):
            if row or column:
                place = top + row, left + column
                self.put(*place, self._cached(*place), style, number)

    def labelled(
        self, top: int, left: int, height: int, call: str, numbers: Sequence[str] = (ANY_SIZE,)
    ) -> Labelled:
        """``height`` must not pass the result's, or Excel fills the rest with #N/A."""
        self.block(top, left, height, call, ["General", *numbers])
        return Labelled(self, top, left, top + height - 1)

    def table(
        self, name: str, columns: Mapping[str, Sequence[Any]], numbers: Sequence[str], style: str
    ) -> str:
        """An Excel Table at A1, which grows as rows are added. Returns its reference."""
        height = len(next(iter(columns.values())))
        check_fits_sheet(height + 1)
        look = self.book.format("header")
        headers = [{"header": title, "header_format": look} for title in columns]
        options = {"name": name, "columns": headers, "autofilter": False, "style": None}
        self.raw.add_table(0, 0, height, len(columns) - 1, options)
        for column, (cells, number) in enumerate(zip(columns.values(), numbers)):
            for row, cell in enumerate(cells, 1):
                self.put(row, column, cell, style, number)
        self.raw.set_row(0, 32)
        self.raw.freeze_panes(1, 0)
        self.raw.repeat_rows(0)
        return f"{name}[#All]"

    def data(
        self, top: int, left: int, names: Sequence[str], columns: Array, number: str = ""
    ) -> str:
        """Claims under their names. Returns the range of both."""
        check_fits_sheet(top + 1 + columns.shape[1])
        self.header(top, left, names)
        look = self.book.format("plain", number or amount_format(float(np.abs(columns).mean())))
        for offset, column in enumerate(columns):
            self.raw.write_column(top + 1, left + offset, column.tolist(), look)
        return self.area(top, left, top + columns.shape[1], left + len(names) - 1)

    def area(self, top: int, left: int, bottom: int, right: int) -> str:
        return f"{self.name}!{xl_range_abs(top, left, bottom, right)}"

    def print_across(self, pages: int) -> None:
        self.raw.fit_to_pages(pages, 0)
        self.raw.repeat_columns(0)

    def print_page(self, bottom: int, right: int) -> None:
        self.raw.print_area(0, 0, bottom, right)
        self.raw.fit_to_pages(1, 1)

    def _cached(self, row: int, column: int) -> str | float:
        value = self.book.cached.get((self.name, (row, column)))
        return value if isinstance(value, str | float) else 0.0


def cells_down(top: int, column: int, count: int) -> list[str]:
    return [xl_rowcol_to_cell(row, column, col_abs=True) for row in range(top, top + count)]


def calculated(draw: Callable[[Book], None]) -> bytes:
    """Draw once to calculate the formulas, and again for charts that hold their values too."""
    draw(book := Book({}))
    result = recalculate(book.close())
    if result.failures:
        raise CotailError(f"The workbook could not be calculated: {result.failures}")
    draw(book := Book(result.values))
    with zipfile.ZipFile(io.BytesIO(book.close())) as again:
        names = [name for name in again.namelist() if name.startswith("xl/charts/chart")]
        charts = {name: again.read(name).decode() for name in names}
    return Package(result.content).with_parts(charts)
