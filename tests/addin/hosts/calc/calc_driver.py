"""Drives a headless Calc from LibreOffice's own Python. Reads a JSON job; prints the results."""

import json
import os
import signal
import subprocess
import sys
import time

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException

PIPE = f"pipe,name=cotail{os.getpid()};urp;"


def connect():
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext(
        "com.sun.star.bridge.UnoUrlResolver", local
    )
    for _ in range(600):
        try:
            context = resolver.resolve(f"uno:{PIPE}StarOffice.ComponentContext")
            return context.ServiceManager.createInstanceWithContext(
                "com.sun.star.frame.Desktop", context
            )
        except NoConnectException:
            time.sleep(0.1)
    raise TimeoutError("LibreOffice did not start")


def options(**values):
    return tuple(PropertyValue(name, 0, value, 0) for name, value in values.items())


def used_ranges(book):
    for sheet in book.Sheets:
        cursor = sheet.createCursor()
        cursor.gotoEndOfUsedArea(True)
        end = cursor.RangeAddress
        yield sheet.Name, sheet.getCellRangeByPosition(0, 0, end.EndColumn, end.EndRow)


def open_workbook(desktop, job, session):
    """Its values on opening, after a hard recalculation, and after a change of one cell."""
    address = uno.systemPathToFileUrl(job["book"])
    settings = options(Hidden=True, ReadOnly=job.get("read_only", False))
    book = desktop.loadComponentFromURL(address, "_blank", 0, settings)

    def values():
        return {name: cells.getDataArray() for name, cells in used_ranges(book)}

    results = {
        "opened": values(),
        "modified": book.isModified(),
        "traces": [
            book.UndoManager.isUndoPossible(),
            not book.isAutomaticCalculationEnabled(),
            not book.IsUndoEnabled,
            book.IsChangeReadOnlyEnabled,
        ],
    }
    book.calculateAll()
    results["recalculated"] = values()
    if "change" in job:
        sheet, (row, column), value = job["change"]
        book.Sheets.getByName(sheet).getCellByPosition(column, row).Value = value
        results["changed"] = values()
        book.storeToURL(address + ".saved.xlsx", options(FilterName="Calc MS Excel 2007 XML"))
    book.close(True)
    return results


def type_formulas(desktop, job, session):
    book = desktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, options(Hidden=True))
    sheet, results = book.Sheets.getByIndex(0), {}
    for index, (name, rows) in enumerate(job["ranges"].items()):
        cells = sheet.getCellRangeByPosition(
            20 + 12 * index, 0, 19 + 12 * index + len(rows[0]), len(rows) - 1
        )
        cells.setDataArray(rows)
        book.NamedRanges.addNewByName(
            name, cells.AbsoluteName, sheet.getCellByPosition(0, 0).CellAddress, 0
        )
    top = 2
    for name, (formula, height, width) in job["formulas"].items():
        cells = sheet.getCellRangeByPosition(0, top, width - 1, top + height - 1)
        cells.setArrayFormula(formula)
        results[name], top = cells.getDataArray(), top + height

    retention, chance = sheet.getCellByPosition(0, 0), sheet.getCellByPosition(1, 0)
    chance.Formula = '=FAILPROB(fires;A1;;"upper")'
    retention.Value = 50
    results["first"] = chance.Value
    retention.Value = 80
    results["changed"] = chance.Value
    workers = subprocess.check_output(
        ["pgrep", "-s", str(session), "-f", "cotail_addin.hosts.calc.worker"]
    )
    os.kill(int(workers), signal.SIGKILL)
    retention.Value = 120
    results["recovered"] = chance.Value
    book.close(True)
    return results


def main():
    job = json.load(sys.stdin)
    office = subprocess.Popen(
        ["soffice", "--headless", "--norestore", f"--accept={PIPE}"],
        stdout=subprocess.DEVNULL,
        start_new_session=True,
    )
    try:
        run = open_workbook if "book" in job else type_formulas
        print(json.dumps(run(connect(), job, office.pid)))
    finally:
        os.killpg(office.pid, signal.SIGKILL)


if __name__ == "__main__":
    main()
