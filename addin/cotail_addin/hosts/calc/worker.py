"""Answers the extension's calls, one JSON line each, until its input closes."""

import json
import sys

from cotail.tables import WorkbookDates, called_from
from cotail_addin.cells.results import as_grid, error_cell
from cotail_addin.functions import FUNCTIONS
from cotail_addin.hosts.calc.client import ASK_FOR_DATES


def serve() -> None:
    for line in sys.stdin:
        # The extension of 0.2.0 sends no date system.
        name, arguments, *from_1904 = json.loads(line)
        unknown = error_cell(f"{name} is not in this version. Run: cotail install calc")
        dates = WorkbookDates(from_1904[0], _formatted_dates) if from_1904 else WorkbookDates()
        with called_from(dates):
            result = FUNCTIONS[name](*arguments) if name in FUNCTIONS else unknown
        print(json.dumps(as_grid(result)), flush=True)


def _formatted_dates() -> list[float]:
    print(ASK_FOR_DATES, flush=True)
    return list(json.loads(sys.stdin.readline()))


if __name__ == "__main__":
    serve()
