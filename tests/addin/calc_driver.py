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


def run(desktop, job, session):
    book = desktop.loadComponentFromURL(
        "private:factory/scalc", "_blank", 0, (PropertyValue("Hidden", 0, True, 0),)
    )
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
        print(json.dumps(run(connect(), job, office.pid)))
    finally:
        os.killpg(office.pid, signal.SIGKILL)


if __name__ == "__main__":
    main()
