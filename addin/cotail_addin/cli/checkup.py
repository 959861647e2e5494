"""What ``cotail doctor`` looks at. A missing option is reported; only a fault fails."""

import platform
import sys
import tempfile
from collections.abc import Iterator
from functools import cache
from importlib import metadata
from pathlib import Path

import cotail
from cotail import CotailError
from cotail_addin.hosts.calc import installer as calc
from cotail_addin.hosts.excel import installer, trial
from cotail_addin.hosts.excel.addin_file import Stamp
from cotail_addin.hosts.headless.recalc import Recalculation, recalculate
from cotail_addin.reports.pricing import danish_pricing_workbook
from cotail_addin.reports.tour import tour_workbook
from cotail_addin.validation.bridge import LiveR

Finding = tuple[str, str]
_WORKBOOKS = {"function tour": tour_workbook, "pricing workbook": danish_pricing_workbook}
_LISTED = 5


def findings() -> Iterator[Finding]:
    for check in (_versions, _headless, _r, _calc, excel_findings):
        try:
            yield from check()
        except CotailError as error:
            yield "FAILED", str(error)
        except Exception as error:  # the checks after it are still worth having
            yield "FAILED", f"A check stopped with {type(error).__name__}: {error}"


@cache
def calculated_here(title: str) -> Recalculation:
    return recalculate(_WORKBOOKS[title]())


def _versions() -> Iterator[Finding]:
    packages = ", ".join(
        f"{name} {metadata.version(name)}" for name in ("numpy", "scipy", "xlwings")
    )
    python = f"Python {platform.python_version()} ({sys.executable})"
    yield "ok", f"Cotail {cotail.__version__} on {python}; {packages}"


def _headless() -> Iterator[Finding]:
    errors = calculated_here("function tour").errors
    yield from (("FAILED", f"Function tour, {cell}: {error}") for cell, error in errors.items())
    if not errors:
        yield "ok", "Every function of the tour calculates without a spreadsheet program."


def _r() -> Iterator[Finding]:
    try:
        yield "ok", f"{LiveR().versions}, for cotail validate."
    except CotailError as error:
        yield "absent", str(error)


def _calc() -> Iterator[Finding]:
    try:
        if calc.is_installed():
            yield "ok", "The Calc extension is registered."
        else:
            yield "absent", "The Calc extension. Run: cotail install calc"
    except CotailError as error:
        yield "absent", str(error)


def excel_findings() -> Iterator[Finding]:
    if not installer.on_windows():
        yield "absent", "Excel was not checked: the add-in needs Excel for Windows."
        return
    try:
        with trial.hidden_excel() as excel:
            addin = _addin(Path(excel.Path))
            if addin is None:
                yield "absent", "The Excel add-in. Run: cotail install excel"
                return
            stamp = Stamp.of(addin)
            if stamp is None:
                raise CotailError(f"{addin} is from 0.1.0, or damaged. Run: cotail install excel")
            installer.check_python(stamp)
            yield "ok", f"{addin} starts {stamp.python}."
            excel.Workbooks.Open(str(addin))  # an automated Excel does not load XLSTART itself
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
                for title in _WORKBOOKS:
                    ours, path = calculated_here(title), Path(folder) / f"{title}.xlsx"
                    path.write_bytes(ours.content)
                    found = trial.try_workbook(excel, addin, path, ours.values)
                    yield from _compared(title, len(ours.values), found)
    except trial.NoExcelError as error:
        yield "absent", str(error)


def _addin(excel_folder: Path) -> Path | None:
    """The user's own, or the one that IT put in Excel's folder for everybody."""
    own = installer.installed_path()
    return next((p for p in (own, excel_folder / "XLSTART" / own.name) if p.is_file()), None)


def _compared(title: str, cells: int, found: trial.Trial) -> Iterator[Finding]:
    if found.entered_again is None:
        yield (
            "FAILED",
            f"The add-in did not look over the {title} when it opened, so workbooks from other "
            "PCs may show #NAME?. Enable its macros, then run: cotail install excel",
        )
    elif found.entered_again:
        entered = f"{found.entered_again} formulas of the {title} again"
        yield "note", f"The add-in entered {entered}, as it does when a workbook opens."
    if not found.differences:
        yield "ok", f"Excel gives the expected value in all {cells} cells of the {title}."
        return
    yield "FAILED", f"In Excel, {len(found.differences)} of the {title}'s {cells} cells differ."
    yield from (("FAILED", each) for each in found.differences[:_LISTED])
