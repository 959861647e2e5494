"""Build, register and check the Excel add-in on Windows. None of this has been run in Excel.

The settings live on a sheet inside the add-in, so the user's own xlwings set-up is not touched.
"""

import math
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from cotail import CotailError
from cotail_addin.files.writing import write_atomically

ADDIN_NAME = "cotail.xlam"
UDF_MODULE = "cotail_addin.udfs"
_TRUST = (
    'Excel blocked building the add-in. Tick "Trust access to the VBA project object model" under '
    "File > Options > Trust Center > Trust Center Settings > Macro Settings, then run this again. "
    "You may untick it afterwards."
)


def load_xlwings() -> Any:
    if sys.platform != "win32":
        raise CotailError(
            "The Excel add-in needs Excel for Windows. On a Mac or the web use xlwings Lite; on "
            "Linux run: cotail install calc"
        )
    import xlwings

    return xlwings


def install(xw: Any) -> Path:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, _start(xw) as app:
        # Excel cannot open two files of one name, and the old add-in may be loaded.
        draft = Path(folder) / "cotail_build.xlam"
        shutil.copyfile(Path(xw.__file__).with_name("quickstart_addin.xlam"), draft)
        book = app.books.open(str(draft))
        try:
            _configure(xw, book)
            book.save()
        finally:
            book.close()
        content, target = draft.read_bytes(), _target(app)
    target.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(target, content)
    if not target.is_file() or target.read_bytes() != content:
        raise CotailError(f"The add-in did not arrive at {target}. Check your security software.")
    return target


def uninstall(xw: Any) -> Path | None:
    """The file removed, or None if there was none."""
    with _start(xw) as app:
        target = _target(app)
    if not target.exists():
        return None
    try:
        target.unlink()
    except OSError as error:
        raise CotailError(f"Cannot remove {target}: {error.strerror}. Close Excel first.") from None
    return target


def compare_in_excel(
    xw: Any, workbook: Path, expected: dict[tuple[str, tuple[int, int]], Any]
) -> list[str]:
    """Recalculate ``workbook`` in Excel, and describe each cell that differs from ``expected``."""
    with _start(xw) as app:
        if not _target(app).is_file():
            raise CotailError("The add-in is not installed. Run: cotail install excel")
        app.books.open(str(_target(app)))  # an automated Excel does not load XLSTART by itself
        book = app.books.open(str(workbook))
        app.api.CalculateFull()
        cells = {(s, (r, c)): book.sheets[s].range((r + 1, c + 1)) for s, (r, c) in expected}
        for cell in cells.values():
            if cell.options(err_to_str=True).value == "#NAME?":
                _enter_again(cell.api)
        app.api.CalculateFull()
        found = {address: cell.options(err_to_str=True).value for address, cell in cells.items()}
        book.close()
    return [
        f"{sheet} row {row + 1}, column {column + 1}: Excel has {value!r}, expected {wanted!r}"
        for (sheet, (row, column)), value in found.items()
        if not _agree(value, wanted := expected[sheet, (row, column)])
    ]


def _start(xw: Any) -> Any:
    try:
        return xw.App(visible=False)
    except Exception as error:
        raise CotailError(f"Excel could not be started ({error}). Is it installed?") from None


def _target(app: Any) -> Path:
    return Path(app.startup_path) / ADDIN_NAME


def _configure(xw: Any, book: Any) -> None:
    try:
        book.api.VBProject.VBComponents.Count  # noqa: B018 (the access itself is the test)
    except Exception:
        raise CotailError(_TRUST) from None
    book.api.IsAddin = False  # a hidden add-in's sheets and functions cannot be edited
    sheet = book.sheets["_myaddin.conf"]
    sheet.name = "myaddin.conf"
    sheet.clear_contents()
    sheet.range("A1:B5").number_format = "@"
    sheet.range("A1").value = [
        ["Interpreter_Win", sys.executable],
        ["UDF Modules", UDF_MODULE],
        ["ADD_WORKBOOK_TO_PYTHONPATH", "false"],
        ["Use UDF Server", "false"],
        ["Show Console", "false"],
    ]
    try:
        xw.import_udfs(UDF_MODULE, book.api)
    except Exception as error:
        raise CotailError(f"Excel refused the functions ({str(error)[:150]}).") from None
    book.api.IsAddin = True


def _enter_again(cell: Any) -> None:
    if cell.HasArray:
        cell.CurrentArray.FormulaArray = cell.FormulaArray.replace("_xludf.", "")
    else:
        cell.Formula2 = cell.Formula2.replace("_xludf.", "")


def _agree(value: Any, wanted: Any) -> bool:
    if isinstance(wanted, float):
        return isinstance(value, int | float) and math.isclose(value, wanted, rel_tol=1e-6)
    return bool(value == getattr(wanted, "name", wanted))
