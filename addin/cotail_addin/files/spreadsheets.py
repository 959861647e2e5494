"""Cells from xlsx, xlsm, xlsb, xls and ods files, with their error cells put back."""

import io
import re
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from xml.etree import ElementTree

import python_calamine
import xlrd
from xlsxwriter.utility import xl_cell_to_rowcol

from cotail import CotailError
from cotail.reading.values import Rows
from cotail_addin.files import xlsb
from cotail_addin.files.package import Archive, Package, Position
from cotail_addin.files.sheet import OLE, Sheet, SheetFacts, columns_of
from cotail_addin.files.xlsx import XlsxFacts

_MOST_SHEET_CELLS = 100_000_000  # calamine refuses more


class Spreadsheet:
    """``visible`` and ``hidden`` are the titles of its worksheets."""

    def __init__(self, name: str, content: bytes) -> None:
        self._name, self._content = name, content
        if content.startswith(OLE) and "EncryptedPackage".encode("utf-16-le") in content:
            raise CotailError(
                f"{name} has a password or a protection label. Save a copy without it."
            )
        with self._reading():
            self._book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        shown = {
            each.name: each.visible == python_calamine.SheetVisibleEnum.Visible
            for each in self._book.sheets_metadata
            if each.typ == python_calamine.SheetTypeEnum.WorkSheet
        }
        self.visible = [title for title in shown if shown[title]]
        self.hidden = [title for title in shown if not shown[title]]

    def find(self, wanted: str) -> str | None:
        """The title, in any case."""
        titles = {title.strip().casefold(): title for title in (*self.hidden, *self.visible)}
        return titles.get(wanted.strip().casefold())

    def read(self, title: str) -> Sheet:
        with self._reading(), ThreadPoolExecutor(1) as beside:  # both spend their time unzipping
            facts = beside.submit(self._facts, title)
            try:
                rows: Rows = self._book.get_sheet_by_name(title).to_python(skip_empty_area=False)
            except Exception:
                self._blame_far_cells(facts.result())
                raise
            rows = _with_errors(rows, facts.result().errors)
            return Sheet(columns_of(rows), facts.result())

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except CotailError:
            raise
        except Exception as error:  # each library has its own ways of saying "damaged"
            raise CotailError(
                f"{self._name} cannot be read as a spreadsheet ({str(error)[:80]}). If it has a "
                "password, remove it; otherwise open it and save it again."
            ) from None

    def _facts(self, title: str) -> SheetFacts:
        if self._content.startswith(OLE):
            return _xls_facts(self._content, title)
        archive = Archive(self._content)
        if "content.xml" in archive:
            return SheetFacts(dict(_ods_errors(archive.read("content.xml"), title)))
        if xlsb.WORKBOOK in archive:
            return xlsb.xlsb_facts(archive, title)
        return XlsxFacts.of(Package(self._content), title)

    def _blame_far_cells(self, facts: SheetFacts) -> None:
        """calamine fills the whole rectangle, so one stray cell far away makes it too large."""
        text = facts.text if isinstance(facts, XlsxFacts) else ""
        cells = re.findall(r' r="([A-Z]+\d+)"[^>]*(?<!/)>', text)
        # The last cell of the rightmost column. Columns sort by length, then by letters.
        right = max(
            reversed(cells), key=lambda cell: (len(c := cell.rstrip("0123456789")), c), default="A1"
        )
        low = cells[-1] if cells else "A1"
        if (xl_cell_to_rowcol(low)[0] + 1) * (xl_cell_to_rowcol(right)[1] + 1) > _MOST_SHEET_CELLS:
            raise CotailError(
                f"{self._name} is too large: it reaches {' and '.join(dict.fromkeys([right, low]))}"
                ". If that is a stray cell, delete it."
            )


def _with_errors(rows: Rows, errors: Mapping[Position, str]) -> Rows:
    for (row, column), text in errors.items():
        width = max(len(rows[0]) if rows else 0, column + 1)
        rows.extend([] for _ in range(row + 1 - len(rows)))
        if len(rows[0]) < width or len(rows[-1]) < width:
            for each in rows:
                each.extend([""] * (width - len(each)))
        rows[row][column] = text
    return rows


def _xls_facts(content: bytes, title: str) -> SheetFacts:
    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO())
    sheet = book.sheet_by_name(title)
    errors = {
        (row, column): xlrd.error_text_from_code[sheet.cell_value(row, column)]
        for row in range(sheet.nrows)
        for column, kind in enumerate(sheet.row_types(row))
        if kind == xlrd.XL_CELL_ERROR
    }
    return SheetFacts(errors, dates_from_1904=book.datemode == 1)


def _ods_errors(content: bytes, title: str) -> Iterator[tuple[Position, str]]:
    def get(element: ElementTree.Element, name: str) -> list[str]:
        return [value for key, value in element.attrib.items() if key.endswith("}" + name)]

    if b'value-type="error"' not in content:
        return
    tables = ElementTree.fromstring(content).iterfind(".//{*}table")
    row = 0
    for line in next(t for t in tables if get(t, "name") == [title]).iterfind(".//{*}table-row"):
        column = 0
        for cell in line:
            if "error" in get(cell, "value-type"):
                yield (row, column), "".join(cell.itertext()).strip() or "#N/A"
            column += sum(map(int, get(cell, "number-columns-repeated"))) or 1
        row += sum(map(int, get(line, "number-rows-repeated"))) or 1
