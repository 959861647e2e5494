"""Open workbooks in an Excel of our own, and compare its values with ours. For the doctor."""

import contextlib
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from cotail import CotailError
from cotail.tables import error_name
from cotail_addin.files.sheet_xml import Value
from cotail_addin.hosts.headless.recalc import Address

_INVALID_CLASS_STRING, _CLASS_NOT_REGISTERED = -2147221005, -2147221164


class NoExcelError(CotailError):
    pass


@dataclass(frozen=True)
class Trial:
    entered_again: int | None  # formulas, by the add-in on opening; None if it did not get through
    differences: list[str]


@contextlib.contextmanager
def hidden_excel() -> Iterator[Any]:
    """Not xlwings' App, which on exit kills every Excel that has no window."""
    try:
        excel = import_module("win32com.client").DispatchEx("Excel.Application")
    except Exception as error:
        if getattr(error, "hresult", None) in (_INVALID_CLASS_STRING, _CLASS_NOT_REGISTERED):
            raise NoExcelError("Excel is not installed.") from None
        raise CotailError(f"Excel could not be started: {error}") from None
    try:
        excel.DisplayAlerts, excel.EnableEvents = False, True
        yield excel
    finally:
        with contextlib.suppress(Exception):
            excel.Quit()


def try_workbook(excel: Any, addin: Path, path: Path, expected: Mapping[Address, Value]) -> Trial:
    book = excel.Workbooks.Open(str(path))
    try:
        # The add-in must have noticed the workbook by itself, as it would a user's.
        entered = int(excel.Run(f"{addin.name}!CotailRepair.EnteredOnOpening", book.Name))
        excel.CalculateFull()
        differences = []
        for (sheet, (row, column)), wanted in expected.items():
            value = book.Worksheets(sheet).Cells(row + 1, column + 1).Value2
            if not _agree(value, wanted):
                place = f"{sheet} row {row + 1}, column {column + 1}"
                differences.append(f"{place} has {error_name(value) or value}, not {wanted}")
    finally:
        book.Close(False)
    return Trial(None if entered < 0 else entered, differences)


def _agree(value: Any, wanted: Value) -> bool:
    if isinstance(wanted, float):
        return isinstance(value, int | float) and math.isclose(value, wanted, rel_tol=1e-6)
    return bool((error_name(value) or value or "") == (getattr(wanted, "name", wanted) or ""))
