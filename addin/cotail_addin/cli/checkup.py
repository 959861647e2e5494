"""What ``cotail doctor`` looks at. A missing option is reported; only a fault fails."""

import platform
import sys
import tempfile
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path
from typing import Any

import cotail
from cotail import CotailError
from cotail_addin.hosts import excel
from cotail_addin.hosts.calc import installer
from cotail_addin.hosts.headless.recalc import Recalculation, recalculate
from cotail_addin.reports.tour import tour_workbook
from cotail_addin.validation.bridge import LiveR

Finding = tuple[str, str]


def findings() -> Iterator[Finding]:
    packages = ", ".join(
        f"{name} {metadata.version(name)}" for name in ("numpy", "scipy", "xlwings")
    )
    python = f"Python {platform.python_version()} ({sys.executable})"
    yield "ok", f"Cotail {cotail.__version__} on {python}; {packages}"
    tour = recalculate(tour_workbook())
    yield from (
        ("FAILED", f"Function tour, {cell}: {error}") for cell, error in tour.errors.items()
    )
    if not tour.errors:
        yield "ok", "Every function of the tour calculates without a spreadsheet program."
    try:
        yield "ok", f"{LiveR().versions}, for cotail validate."
    except CotailError as error:
        yield "absent", str(error)
    try:
        present = installer.is_installed()
        yield (
            ("ok", "The Calc extension is registered.")
            if present
            else ("absent", "The Calc extension. Run: cotail install calc")
        )
    except CotailError as error:
        yield "absent", str(error)
    try:
        xw = excel.load_xlwings()
    except CotailError as error:
        yield "absent", f"Excel was not checked. {error}"
    else:
        yield from excel_findings(xw, tour)


def excel_findings(xw: Any, tour: Recalculation) -> list[Finding]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder) / "tour.xlsx"
        path.write_bytes(tour.content)
        try:
            differences = excel.compare_in_excel(xw, path, tour.values)
        except CotailError as error:
            differences = [str(error)]
    agreed = [
        ("ok", f"Excel gives the expected value in all {len(tour.values)} cells of the tour.")
    ]
    return [("FAILED", each) for each in differences] or agreed
