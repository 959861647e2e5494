"""The function tour: every function's declared example, live, with evd's value beside it."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

import cotail
from cotail.submission import SCHEMAS
from cotail_addin.files.submission_files import DANISH_TABLES
from cotail_addin.functions import FUNCTIONS
from cotail_addin.reports.book import Book, Sheet, calculated

# The functions whose example is a table: the rows and columns to list, and the cell for the tour.
_TABLES = {
    "TREATY_PRICE": (5, 1, (1, 1)),
    "TREATY_YEARS": (4, 7, (2, 4)),
    "TREATY_SIM": (4, 7, (2, 2)),
    "TREATY_CURVE": (4, 5, (3, 2)),
    "TREATY_DEVELOPMENT": (4, 4, (2, 2)),
    "EXPOSURE_PRICE": (5, 1, (1, 1)),
    "CLEAN_CLAIMS": (3, 2, (1, 1)),
    "CLAIMS": (1, 2, (1, 1)),
    "DATA_CHECK": (25, 2, (2, 2)),
    "MEAN_EXCESS": (4, 5, (3, 3)),
    "TAIL_QQ": (4, 4, (2, 2)),
    "TAILDEP_MATRIX": (3, 3, (1, 2)),
    "CHI_PLOT": (4, 7, (3, 2)),
    "QUANTILE_CURVE": (4, 2, (51, 2)),
    "FAILPROB_PATH": (4, 5, (14, 3)),
    "TAIL_ALLOCATION": (4, 1, (1, 1)),
    "TAIL_SCENARIOS": (4, 3, (2, 1)),
    "MODEL_SIM": (3, 2, (1, 1)),
}
_LISTED = 10  # the threshold of the tour's submission


def tour_data() -> dict[str, NDArray[Any]]:
    """The named ranges that the declared examples use, a row per claim."""
    danish = cotail.load_sample("danish")
    amounts = danish[["Building", "Contents"]]
    maxima = amounts.groupby(danish["Date"].str[:7]).max().to_numpy()
    three = danish[["Building", "Contents", "Profits"]]
    liability = cotail.load_sample("lossalae").to_numpy(float)
    large = danish[danish["Total"] >= _LISTED].drop(columns="Total")
    tables = DANISH_TABLES | {
        "profile": [
            ["From", "To", "Premium", "Loss ratio", "Curve"],
            *([[0, 20, 600, 0.65, 3], [20, 100, 250, 0.65, 3.5], [100, 500, 150, 0.65, 4]]),
        ],
        "history": [  # made up, since the fires have no past valuations
            ["Claim", "Year", "1987", "1988", "1989"],
            *(["A", 1987, 12, 15, 16], ["B", 1987, 0, 11, 14], ["C", 1988, 0, 20, 19]),
            *(["D", 1987, 30, 42, 40], ["E", 1989, 0, 0, 13]),
        ],
        "listing": [list(large), *large.to_numpy().tolist()],
        "years": [
            ["Year", "Exposure", "Threshold"],
            *([y, 1000, _LISTED] for y in range(1980, 1992)),
        ],
    }
    return {name: np.array(rows, object) for name, rows in tables.items()} | {
        "fires": amounts[amounts.max(axis=1) > 1].to_numpy(),
        "three_lines": three[three.min(axis=1) > 0].to_numpy(),
        "liability": liability,
        "maxima": maxima,
        "expenses": liability[:, 1:],
        "first_maxima": maxima[:, :1],
    }


def tour_workbook(evd: Mapping[str, tuple[str, float]] | None = None, versions: str = "") -> bytes:
    """``evd`` maps a function's name to the R call that gives the same figure, and its value."""
    return calculated(partial(_draw, evd or {}, versions))


def _draw(evd: Mapping[str, tuple[str, float]], versions: str, book: Book) -> None:
    sheet = book.sheet("Tour", [21, 60, 54, 13, 13, 66])
    source = f" R's values are from {versions}, with x as the same data." if evd else ""
    sheet.heading(
        "Cotail function tour",
        "Each result is a live formula on the named ranges of Data and Submission." + source,
    )
    sheet.header(3, 0, ["Function", "What it gives", "Formula", "Result", "evd", "R call"], 20)
    sheet.raw.freeze_panes(4, 1)
    sheet.raw.repeat_rows(3)
    for row, (name, function) in enumerate(FUNCTIONS.items(), 4):
        formula = function.example
        if name in _TABLES:
            formula = "INDEX({}, {}, {})".format(formula, *_TABLES[name][2])
        call, value = evd.get(name, ("", None))
        sheet.raw.set_row(row, 15 * (1 + max(len(function.help), len(call)) // 56) + 4)
        for column, text in enumerate((name, function.help, "=" + formula)):
            sheet.put(row, column, text, "indented")
        sheet.formula(row, 3, formula.replace(", ", ","), "0.000000", "figure")
        sheet.put(row, 4, value, "top", "0.000000")
        sheet.put(row, 5, call or None, "indented")
    _tables(book.sheet("Tables", [18] + [18] * 6))
    _data(book.sheet("Data", [14, 14, 3] * 3 + [14] * 3))
    _submission(book.sheet("Submission", [15] * 8))


def _tables(sheet: Sheet) -> None:
    sheet.heading(
        "Results that are tables",
        "Their first rows, by INDEX. Excel 365 spills a whole table; elsewhere enter an array "
        "formula.",
    )
    sheet.raw.set_portrait()
    row = 3
    for name, (height, width, _) in _TABLES.items():
        sheet.put(row, 0, "=" + FUNCTIONS[name].example, "section")
        formula = FUNCTIONS[name].example.replace(", ", ",")
        for j in range(width):
            cells = (f"INDEX({formula},{i + 1},{j + 1})" for i in range(height))
            sheet.column(
                row + 1,
                j,
                cells,
                "General" if name == "DATA_CHECK" or "TREATY" in name else "0.000000",
                "right",
            )
        row += height + 2


def _submission(sheet: Sheet) -> None:
    sheet.raw.set_portrait()
    top, data = 0, tour_data()
    for name in ("profile", "history", *reversed(SCHEMAS)):
        header, *rows = data[name].tolist()
        sheet.put(top, 0, name, "section")
        sheet.header(top + 1, 0, header, 18)
        for (row, column), cell in np.ndenumerate(data[name][1:]):
            sheet.put(top + 2 + row, column, cell, "right")
        sheet.book.define(name, sheet.area(top + 1, 0, top + 1 + len(rows), len(header) - 1))
        top += len(rows) + 3


def _data(sheet: Sheet) -> None:
    data = tour_data()
    blocks = {
        "fires": ("fires: Danish, DKK m", ["Building", "Contents"]),
        "liability": ("liability: US, dollars", ["Loss", "ALAE"]),
        "maxima": ("maxima: monthly, of the fires", ["Building", "Contents"]),
        "three_lines": ("three_lines: fires that hit all", ["Building", "Contents", "Profits"]),
    }
    sheet.raw.freeze_panes(2, 0)
    sheet.raw.set_portrait()
    sheet.raw.repeat_rows(0, 1)
    for index, (name, (title, names)) in enumerate(blocks.items()):
        sheet.put(0, 3 * index, title, "section")
        sheet.book.define(name, sheet.data(1, 3 * index, names, np.transpose(data[name])))
    sheet.book.define("expenses", sheet.area(1, 4, 1 + len(data["liability"]), 4))
    sheet.book.define("first_maxima", sheet.area(1, 6, 1 + len(data["maxima"]), 6))
