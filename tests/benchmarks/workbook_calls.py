"""Print the seconds that Python spends on one full recalculation of the pricing workbook.

It runs on whichever Cotail is on the path, 0.1.0 included. Each call is recorded from a headless
recalculation, and replayed through xlwings' Windows call path with the cells as COM gives them.
"""

import io
import re
import statistics
import time
import zipfile
from importlib import import_module
from unittest import mock

import numpy as np

from tests.addin.hosts.excel.windows_driver import MISSING, load_windows_backend

CLAIMS, REPEATS = 20_000, 3
_RANGE_INTERFACE = "{00020846-0000-0000-C000-000000000046}"


def as_com(value, by_reference):
    if not isinstance(value, list | tuple):
        return MISSING if value is None else value
    rows = tuple(map(tuple, value))
    if not by_reference:
        return rows
    cells = mock.MagicMock(Value=rows, Row=1, Column=1)
    cells.Rows.Count, cells.Columns.Count = len(rows), len(rows[0])
    cells._oleobj_.GetTypeInfo().GetTypeAttr().iid = _RANGE_INTERFACE
    return cells


def as_often_as_written(calls, book):
    """The headless engine evaluates some cells twice, which Excel need not."""
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        sheets = "".join(archive.read(n).decode() for n in archive.namelist() if "sheets/" in n)
    for name in dict.fromkeys(name for name, _ in calls):
        made = [call for call in calls if call[0] == name]
        written = len(re.findall(rf"\b{name}\(", sheets))
        yield from (made[i * len(made) // written] for i in range(written))


def main():
    load_windows_backend()
    import cotail
    from cotail_addin.functions import WorksheetFunction, sharing
    from cotail_addin.hosts.headless.recalc import recalculate
    from cotail_addin.reports.pricing import pricing_workbook
    from cotail_addin.reports.quotation import Treaty

    rng = np.random.default_rng(0)
    columns = rng.pareto(2, CLAIMS) * rng.lognormal(0, 0.7, (2, CLAIMS))
    treaty = Treaty(25, 25, 1000, (1, 0.5), reinstatements=2, rate=1, loading=0.2)
    book = pricing_workbook("", ["Building", "Contents"], columns, treaty)
    calls, evaluate = [], WorksheetFunction.evaluate

    def record(function, *cells):
        by_reference = cotail.__version__ == "0.1.0"  # whose VBA passed the Range itself
        calls.append((function.name, [as_com(each, by_reference) for each in cells]))
        return evaluate(function, *cells)

    with mock.patch.object(WorksheetFunction, "evaluate", record):
        recalculate(book)
    calls = list(as_often_as_written(calls, book))
    server, times = import_module("xlwings.com_server").XLPython(), []
    for _ in range(REPEATS):
        sharing.forget_fits()
        start = time.perf_counter()
        results = [server.CallUDF("cotail_addin.udfs", *call) for call in calls]
        times.append(time.perf_counter() - start)
        assert "#COTAIL!" not in str(results)
    print(len(calls), statistics.median(times))


if __name__ == "__main__":
    main()
