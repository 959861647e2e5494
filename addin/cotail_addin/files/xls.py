"""An Excel 97-2003 workbook, through xlrd, which needs no rectangle for a sparse sheet."""

import datetime
import io
import struct
from typing import Any

import xlrd

from cotail.tables import Grid
from cotail_addin.files.far_cells import far_cells
from cotail_addin.files.sheet import SheetFacts

_NAME, _END, _UNKNOWN = 0x18, 0x0A, 0xFFFF  # kinds of record, from [MS-XLS]


class XlsBook:
    def __init__(self, content: bytes) -> None:
        self._book = xlrd.open_workbook(
            file_contents=_without_names(content),
            logfile=io.StringIO(),
            ragged_rows=True,
            formatting_info=True,
        )
        self.shown = {sheet.name: not sheet.visibility for sheet in self._book.sheets()}

    def read(self, title: str) -> Grid:
        sheet = self._book.sheet_by_name(title)
        cells = {
            (row, column): self._value(kind, value)
            for row in range(sheet.nrows)
            for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row)))
            if value != ""
        }
        far = far_cells(list(cells))
        near = cells.keys() - far
        height, width = (1 + max((each[axis] for each in near), default=-1) for axis in (0, 1))
        columns = [[""] * height for _ in range(width)]
        for row, column in near:
            columns[column][row] = cells[row, column]
        merges = [
            ((top, left), (end - 1, right - 1)) for top, end, left, right in sheet.merged_cells
        ]
        from_1904 = self._book.datemode == 1
        return Grid(columns, SheetFacts(merges=merges, dates_from_1904=from_1904, far_cells=far))

    def _value(self, kind: int, value: Any) -> Any:
        if kind == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(value, "#N/A")
        if kind == xlrd.XL_CELL_DATE:
            try:
                moment = xlrd.xldate_as_datetime(value, self._book.datemode)
            except OverflowError:  # no calendar has such a day, so it is a number
                return value
            return moment.date() if moment.time() == datetime.time() else moment
        return bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value


def _without_names(content: bytes) -> bytes:
    """The workbook's records. xlrd evaluates every defined name, and gives up on many."""
    document = xlrd.compdoc.CompDoc(content, logfile=io.StringIO())
    stream = document.get_named_stream("Workbook") or document.get_named_stream("Book")
    if stream is None:
        raise ValueError("it holds no workbook")
    records, place, kind = bytearray(stream), 0, None
    while kind != _END:
        kind, size = struct.unpack_from("<HH", records, place)
        if kind == _NAME:
            struct.pack_into("<H", records, place, _UNKNOWN)
        place += 4 + size
    return bytes(records)
