"""Cells from xlsx, xlsm, xlsb, xls and ods files, with their error cells put back."""

import io
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from cotail import CotailError
from cotail.tables import Grid, Rows, columns_of
from cotail_addin.files import ods, xlsb, xlsx
from cotail_addin.files.encodings import OLE
from cotail_addin.files.far_cells import TooLargeError
from cotail_addin.files.package import Archive, Package, Position
from cotail_addin.files.sheet import SheetFacts
from cotail_addin.files.xls import XlsBook


class Spreadsheet:
    """``visible`` and ``hidden`` are the titles of its worksheets."""

    def __init__(self, name: str, content: bytes) -> None:
        self._name = name
        if content.startswith(OLE) and "EncryptedPackage".encode("utf-16-le") in content:
            raise CotailError(
                f"{name} has a password or a protection label. Save a copy without it."
            )
        with self._reading():
            self._book = XlsBook(content) if content.startswith(OLE) else _ZippedBook(content)
        self.visible = [title for title, shown in self._book.shown.items() if shown]
        self.hidden = [title for title, shown in self._book.shown.items() if not shown]

    def find(self, wanted: str) -> str | None:
        """The title, in any case."""
        titles = {title.strip().casefold(): title for title in (*self.hidden, *self.visible)}
        return titles.get(wanted.strip().casefold())

    def read(self, title: str) -> Grid:
        with self._reading():
            return self._book.read(title)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except MemoryError:
            raise
        except TooLargeError as cause:
            raise CotailError(
                f"{self._name} is too large: {cause}. Delete any stray cells, or copy the claims "
                "to a new file."
            ) from None
        except Exception as error:  # each library has its own ways of saying "damaged"
            raise CotailError(
                f"{self._name} cannot be read as a spreadsheet ({str(error)[:80]}). If it has a "
                "password, remove it; otherwise open it and save it again."
            ) from None


class _ZippedBook:
    """calamine fills a sheet's whole rectangle, so it is given a copy without the far cells."""

    def __init__(self, content: bytes) -> None:
        self._archive, self._far_in_ods = Archive(content), dict[str, set[Position]]()
        if ods.CONTENT in self._archive:
            text, self._far_in_ods = ods.without_far_cells(self._archive.text(ods.CONTENT))
            if any(self._far_in_ods.values()):
                content = self._archive.with_parts({ods.CONTENT: text}, packed=False)
        self._content, self._book = content, CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.shown = {
            each.name: each.visible == SheetVisibleEnum.Visible
            for each in self._book.sheets_metadata
            if each.typ == SheetTypeEnum.WorkSheet
        }

    def read(self, title: str) -> Grid:
        if ods.CONTENT in self._archive:
            trimmed, far = None, self._far_in_ods.get(title, set())
        elif xlsb.WORKBOOK in self._archive:
            trimmed, far = xlsb.without_far_cells(self._archive, title)
        else:
            trimmed, far = xlsx.without_far_cells(Package(self._content), title)
        book = CalamineWorkbook.from_filelike(io.BytesIO(trimmed)) if trimmed else self._book
        with ThreadPoolExecutor(1) as beside:  # both spend their time unzipping
            facts = beside.submit(_facts, trimmed or self._content, title)
            rows: Rows = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
        rows = _with_errors(rows, facts.result().errors)
        return Grid(columns_of(rows), replace(facts.result(), far_cells=far))


def _facts(content: bytes, title: str) -> SheetFacts:
    archive = Archive(content)
    if ods.CONTENT in archive:
        text = archive.text(ods.CONTENT)
        return SheetFacts(errors=ods.ods_errors(text, title), merges=ods.ods_merges(text, title))
    if xlsb.WORKBOOK in archive:
        return xlsb.xlsb_facts(archive, title)
    return xlsx.XlsxFacts.of(Package(content), title)


def _with_errors(rows: Rows, errors: Mapping[Position, str]) -> Rows:
    for (row, column), text in errors.items():
        width = max(len(rows[0]) if rows else 0, column + 1)
        rows.extend([] for _ in range(row + 1 - len(rows)))
        if len(rows[0]) < width or len(rows[-1]) < width:
            for each in rows:
                each.extend([""] * (width - len(each)))
        rows[row][column] = text
    return rows
