"""``cotail price`` on a million rows, against a process that only reads the file."""

import compileall
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import xlsxwriter

import cotail
import cotail_addin

_ROWS, _TURNS = 10**6, 5
_READERS = {
    ".csv": "import pandas; pandas.read_csv(sys.argv[1])",
    ".xlsx": "import python_calamine as c; "
    "c.CalamineWorkbook.from_path(sys.argv[1]).get_sheet_by_index(0).to_python()",
}


def _listings():
    rng = np.random.default_rng(0)
    exact = pd.DataFrame(
        1e4 * rng.random((_ROWS, 1)) ** -0.6 * rng.lognormal([0, -2], 0.5, (_ROWS, 2)),
        columns=["Loss", "ALAE"],
    )
    cents = exact.round(2)
    described = cents.assign(
        Claim=[f"CL-{i}" for i in range(_ROWS)],
        Date=(np.datetime64("2015-01-01") + rng.integers(0, 3000, _ROWS)).astype(str),
        Insured=[f"Firm {i}" for i in rng.integers(0, 5000, _ROWS)],
    )
    grouped = described.assign(**{name: cents[name].map("{:,.2f}".format) for name in cents})
    return [
        ("Two amounts, in cents", ".csv", cents),
        ("Two amounts, to 17 digits", ".csv", exact),
        ("Two amounts and three columns of text", ".csv", described),
        ("The same, with thousands separators", ".csv", grouped),
        ("Two amounts, in cents", ".xlsx", cents),
        ("Two amounts and three columns of text", ".xlsx", described),
    ]


def _save(frame, path):
    if path.suffix == ".csv":
        frame.to_csv(path, index=False)
        return
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for j, name in enumerate(frame):
            sheet.write_column(0, j, [name, *frame[name].tolist()])


def _seconds(*arguments):
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    return time.perf_counter() - start


def against_readers():
    for package in (cotail, cotail_addin):  # as pip does for a wheel, and has done for pandas
        compileall.compile_dir(Path(package.__file__).parent, quiet=1)
    for title, suffix, frame in _listings():
        with tempfile.TemporaryDirectory() as folder:
            _save(frame, path := Path(folder, "claims" + suffix))
            price = "price", path, "--columns", "Loss,ALAE", "--retention", "2e7"
            ours, theirs = np.median(
                [
                    (
                        _seconds("-m", "cotail_addin.cli", *price),
                        _seconds("-c", "import sys; " + _READERS[suffix], path),
                    )
                    for _ in range(_TURNS if suffix == ".csv" else 3)
                ],
                axis=0,
            )
        yield [title, suffix[1:], f"{ours:.1f}", f"{theirs:.1f}", f"{ours / theirs:.1f}"]
