"""Cells from xlsx, xlsm, xls and ods files.

calamine reads an error cell as an empty one, which could pass for a nil claim. So each format's
errors are looked up separately and put back.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from xml.etree import ElementTree

import python_calamine
import xlrd
from xlsxwriter.utility import xl_cell_to_rowcol

from cotail import CotailError
from cotail_addin.cells.text_numbers import is_number_text
from cotail_addin.cells.values import Rows, as_number
from cotail_addin.files.package import Package, Position
from cotail_addin.files.sheet_facts import SheetFacts
from cotail_addin.files.sheet_xml import HAS_FORMULA, SheetXml, attribute

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_NEVER_CALCULATED = "#STALE! (a formula that was never calculated: open the file and save it)"
_MOST_SHEET_CELLS = 100_000_000  # calamine's own limit
Errors = Iterator[tuple[Position, str]]


def is_spreadsheet(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def read_sheets(name: str, content: bytes, sheet: str | None) -> Iterator[tuple[str, Rows]]:
    """The named sheet, or else every visible sheet that holds a number."""
    with _opened(name, content) as book:
        titles = _titles(book, hidden=sheet is not None)
        for title in titles if sheet is None else [_find_sheet(name, titles, sheet)]:
            errors = list(_errors(name, content, title))
            rows: Rows = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
            if sheet is not None or any(_is_amount(cell) for row in rows[:500] for cell in row):
                yield title, _with_errors(rows, errors)


def sheet_titles(name: str, content: bytes) -> list[str]:
    """Of the visible sheets."""
    with _opened(name, content) as book:
        return _titles(book, hidden=False)


def sheet_facts(content: bytes, title: str) -> SheetFacts:
    is_xlsx = content.startswith(_ZIP) and "content.xml" not in _names(content)
    return SheetFacts.of(Package(content), title) if is_xlsx else SheetFacts()


def _names(content: bytes) -> list[str]:
    return zipfile.ZipFile(io.BytesIO(content)).namelist()


@contextmanager
def _opened(name: str, content: bytes) -> Iterator[python_calamine.CalamineWorkbook]:
    if content.startswith(_OLE) and "EncryptedPackage".encode("utf-16-le") in content:
        raise CotailError(f"{name} has a password or a protection label. Save a copy without it.")
    try:
        if content.startswith(_ZIP) and "xl/workbook.bin" in _names(content):
            raise CotailError(f"{name} is a binary workbook (xlsb). Save it as xlsx.")
        yield python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
    except CotailError:
        raise
    except Exception as error:  # each library has its own ways of saying "damaged"
        raise CotailError(
            f"{name} cannot be read as a spreadsheet ({str(error)[:80]}). If it has a password, "
            "remove it; otherwise open it and save it again."
        ) from None


def _titles(book: python_calamine.CalamineWorkbook, *, hidden: bool) -> list[str]:
    return [
        each.name
        for each in book.sheets_metadata
        if each.typ == python_calamine.SheetTypeEnum.WorkSheet
        and (hidden or each.visible == python_calamine.SheetVisibleEnum.Visible)
    ]


def _is_amount(cell: object) -> bool:
    return is_number_text(cell) if isinstance(cell, str) else as_number(cell) is not None


def _find_sheet(name: str, titles: list[str], sheet: str) -> str:
    for title in titles:
        if title.strip().casefold() == sheet.strip().casefold():
            return title
    raise CotailError(f'{name} has no sheet "{sheet}". Its sheets are: {", ".join(titles)}.')


def _with_errors(rows: Rows, errors: list[tuple[Position, str]]) -> Rows:
    for (row, column), text in errors:
        width = max(len(rows[0]) if rows else 0, column + 1)
        rows.extend([] for _ in range(row + 1 - len(rows)))
        if len(rows[0]) < width or len(rows[-1]) < width:
            for each in rows:
                each.extend([""] * (width - len(each)))
        rows[row][column] = text
    return rows


def _errors(name: str, content: bytes, title: str) -> Errors:
    if content.startswith(_OLE):
        return _xls_errors(content, title)
    archive = zipfile.ZipFile(io.BytesIO(content))
    if "content.xml" in archive.namelist():
        return _ods_errors(archive.read("content.xml"), title)
    package = Package(content)
    awaits_calculation = package.setting("calcPr", "fullCalcOnLoad") == "1"
    return _xlsx_errors(name, package.text(package.sheets[title]), awaits_calculation)


def _xlsx_errors(name: str, text: str, awaits_calculation: bool) -> Errors:
    _check_far_cells(name, text)
    pattern = rf"""t=["']e["']|{HAS_FORMULA}"""
    results: dict[int, dict[int, str | None]] = {}
    for position, cell in SheetXml(text).cells(pattern) if re.search(pattern, text) else ():
        kind = attribute(cell.attributes, "t")
        if kind == "e":
            yield position, cell.cached or "#N/A"
        elif cell.formula and not cell.cached and kind not in ("str", "inlineStr"):
            yield position, _NEVER_CALCULATED
        elif cell.formula and awaits_calculation:
            results.setdefault(position[1], {})[position[0]] = cell.cached
    # A program that writes formulas saves each as 0, and asks Excel to calculate on opening.
    for column, cached in results.items():
        if set(cached.values()) == {"0"}:
            yield from (((row, column), _NEVER_CALCULATED) for row in cached)


def _check_far_cells(name: str, text: str) -> None:
    """calamine fills the whole rectangle, so one stray far-off cell could exhaust the memory."""
    far = re.findall(r' r="([A-Z]{2,3}\d+)"[^>]*(?<!/)>', text)
    ending = text[max(text.rfind("</v>") - 2000, 0) :]
    low = re.findall(r' r="([A-Z]+\d+)"[^>]*(?<!/)>', ending)
    if not (far and low):
        return
    # The last cell of the rightmost column. Columns sort by length, then by letters.
    right = max(reversed(far), key=lambda cell: (len(c := cell.rstrip("0123456789")), c))
    rows, columns = xl_cell_to_rowcol(low[-1])[0] + 1, xl_cell_to_rowcol(right)[1] + 1
    if rows * columns > _MOST_SHEET_CELLS:
        raise CotailError(
            f"{name} is too large: it reaches {' and '.join(dict.fromkeys([right, low[-1]]))}. "
            "If that is a stray cell, delete it."
        )


def _xls_errors(content: bytes, title: str) -> Errors:
    sheet = xlrd.open_workbook(file_contents=content, logfile=io.StringIO()).sheet_by_name(title)
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                yield (row, column), xlrd.error_text_from_code[sheet.cell_value(row, column)]


def _ods_errors(content: bytes, title: str) -> Errors:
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
