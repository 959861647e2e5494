"""The function tour: every function's declared example, live, with evd's value beside it."""

from collections.abc import Mapping
from functools import partial

import numpy as np

import cotail
from cotail.numerics import Array
from cotail_addin.functions import FUNCTIONS
from cotail_addin.reports.book import Book, Sheet, calculated

# The functions whose example is a table: the rows and columns to list, and the cell for the tour.
_TABLES = {
    "CLAIMS": (3, 2, (1, 1)),
    "DATA_CHECK": (20, 2, (2, 2)),
    "CHI_PLOT": (4, 7, (3, 2)),
    "QUANTILE_CURVE": (4, 2, (51, 2)),
    "FAILPROB_PATH": (4, 5, (14, 3)),
    "TAIL_SCENARIOS": (4, 3, (2, 1)),
    "MODEL_SIM": (3, 2, (1, 1)),
}


def tour_data() -> dict[str, Array]:
    """The named ranges that the declared examples use, a row per claim."""
    danish = cotail.load_sample("danish")
    amounts = danish[["Building", "Contents"]]
    maxima = amounts.groupby(danish["Date"].str[:7]).max().to_numpy()
    liability = cotail.load_sample("lossalae").to_numpy(float)
    return {
        "fires": amounts[amounts.max(axis=1) > 1].to_numpy(),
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
        "Each result is a live formula on the Data sheet's named ranges." + source,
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
    _data(book.sheet("Data", [14, 14, 3] * 3))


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
                row + 1, j, cells, "General" if name == "DATA_CHECK" else "0.000000", "right"
            )
        row += height + 2


def _data(sheet: Sheet) -> None:
    data = tour_data()
    blocks = {
        "fires": ("fires: Danish, DKK m", ["Building", "Contents"]),
        "liability": ("liability: US, dollars", ["Loss", "ALAE"]),
        "maxima": ("maxima: monthly, of the fires", ["Building", "Contents"]),
    }
    sheet.raw.freeze_panes(2, 0)
    sheet.raw.set_portrait()
    sheet.raw.repeat_rows(0, 1)
    for index, (name, (title, names)) in enumerate(blocks.items()):
        sheet.put(0, 3 * index, title, "section")
        sheet.book.define(name, sheet.data(1, 3 * index, names, np.transpose(data[name])))
    sheet.book.define("expenses", sheet.area(1, 4, 1 + len(data["liability"]), 4))
    sheet.book.define("first_maxima", sheet.area(1, 6, 1 + len(data["maxima"]), 6))
