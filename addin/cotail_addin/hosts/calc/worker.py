"""Answers the extension's calls, one JSON line each, until its input closes."""

import json
import sys

from cotail_addin.cells.results import as_grid, error_cell
from cotail_addin.functions import FUNCTIONS


def serve() -> None:
    for line in sys.stdin:
        name, arguments = json.loads(line)
        unknown = error_cell(f"{name} is not in this version. Run: cotail install calc")
        result = FUNCTIONS[name](*arguments) if name in FUNCTIONS else unknown
        print(json.dumps(as_grid(result)), flush=True)


if __name__ == "__main__":
    serve()
