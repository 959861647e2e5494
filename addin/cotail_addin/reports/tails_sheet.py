"""What a reviewer asks for first: a mean excess plot, a QQ plot, a GPD, and a dependence table."""

from collections.abc import Callable

import numpy as np

from cotail_addin.reports.book import Book, Sheet
from cotail_addin.reports.charts import Series, add_chart, with_interval
from cotail_addin.reports.styles import AMOUNT_TICKS, ANY_AMOUNT, ORANGE

_POINTS, _LARGEST = 25, 30
_GPD = {
    "k": ("Claims in the tail, k", "#,##0"),
    "threshold": ("Threshold", ANY_AMOUNT),
    "shape": ("Shape", "0.000"),
    "shape_profile_lower": ("Profile interval, lower", "0.000"),
    "shape_profile_upper": ("Profile interval, upper", "0.000"),
    "fit_p_value": ("Test of fit, p-value", "0.000"),
}
_GPD_ROWS = 16  # of GPD_FIT's "all", if its notes fit in one cell
_CHART_ROWS, _SIZE = 18, (560, 340)


def add_tails_sheet(
    book: Book, claims: str, width: int, name: Callable[[int | str], str], *, matrix: bool = True
) -> None:
    """``claims`` is their range, and ``name`` gives a formula for the name of a line."""
    sheet = book.sheet("Tails", [24] + [13] * max(width, 11))
    sheet.heading("Tails", "Choose a line. The plots and the GPD take its amounts as they stand.")
    sheet.raw.freeze_panes(2, 0)
    sheet.put(3, 0, "Line number")
    sheet.input(3, 1, "line_examined", 1, "0")
    sheet.formula(3, 2, f'" "&{name("line_examined")}', style="remark")
    sheet.put(4, 0, "k (optional)")
    sheet.input(4, 1, "k_examined", None, "0")
    sheet.put(4, 2, " Empty: the QQ plot shows the default tail.", "remark")
    amounts, k = f"INDEX({claims},0,line_examined)", 'IF(k_examined="","",k_examined)'
    charts = 9 + max(len(_GPD) + 1, width + 1)
    tables = charts + _CHART_ROWS + 1
    _gpd(sheet, 6, tables, f'GPD_FIT({amounts},{k},,"all",confidence)')
    if matrix and width > 1:
        _matrix(sheet, 6, 3, claims, width, name)
    _mean_excess(sheet, charts, tables + _GPD_ROWS + 3, amounts)
    _quantiles(sheet, charts, tables, f"TAIL_QQ({amounts},{k},confidence)")
    sheet.print_page(tables - 2, max(width + 3, 11))


def _gpd(sheet: Sheet, top: int, table_top: int, call: str) -> None:
    sheet.put(table_top, 0, "GPD_FIT", "section")
    block = sheet.labelled(table_top + 1, 0, _GPD_ROWS, call)
    sheet.header(top, 0, ["Generalised Pareto fit", "Value"], 18)
    for row, (label, (title, number)) in enumerate(_GPD.items(), top + 1):
        sheet.put(row, 0, title)
        # Long notes push the last labels out of the block.
        figure = block.figure(label, otherwise='"see notes"' if row > top + 3 else None)
        sheet.formula(row, 1, figure, number, "right")
    sheet.formula(top + len(_GPD) + 1, 0, f'"Notes: "&{block.figure("notes")}', style="remark")


def _matrix(
    sheet: Sheet, top: int, left: int, claims: str, width: int, name: Callable[[int], str]
) -> None:
    sheet.put(top, left, "Lambda", "header")
    for line in range(1, width + 1):
        sheet.formula(top, left + line, name(line), style="header")
        sheet.formula(top + line, left, name(line))
    sheet.block(top + 1, left + 1, width, f"TAILDEP_MATRIX({claims})", ["0.00"] * width)
    remark = " The chance that one line is extreme, given that the other is."
    sheet.put(top, left + width + 1, remark, "remark")


def _mean_excess(sheet: Sheet, chart_top: int, top: int, amounts: str) -> None:
    sheet.put(top, 0, "MEAN_EXCESS", "section")
    sheet.put(top + 1, 0, "k wanted", "right")
    deepest = f'MAX(COUNTIF({amounts},">0")/2,5)'
    steps = (f"ROUND(5*({deepest}/5)^{step:.4g},0)" for step in np.linspace(0, 1, _POINTS))
    sizes = sheet.column(top + 2, 0, steps, "#,##0")
    call = f"MEAN_EXCESS({amounts},{sizes},confidence)"
    sheet.block(top + 1, 1, _POINTS + 1, call, ["#,##0", *[ANY_AMOUNT] * 4])
    columns = (sheet.area(top + 2, j, top + 1 + _POINTS, j) for j in range(2, 6))
    x, y = ({"name": title, "num_format": AMOUNT_TICKS} for title in ("Threshold", "Mean excess"))
    title = "Mean excess: a GPD tail rises in a line"
    add_chart(sheet, chart_top, 0, title, with_interval("Mean excess", *columns), x, y, size=_SIZE)


def _quantiles(sheet: Sheet, chart_top: int, top: int, call: str) -> None:
    sheet.put(top, 7, "TAIL_QQ", "section")
    sheet.block(top + 1, 7, _LARGEST + 1, call, [ANY_AMOUNT] * 4)
    observed, fitted, lower, upper = (
        sheet.area(top + 2, j, top + 1 + _LARGEST, j) for j in range(7, 11)
    )
    series = with_interval("Fitted tail", fitted, fitted, lower, upper)
    series.append(Series("Claims", fitted, observed, ORANGE, "points"))
    x, y = ({"name": t, "log_base": 10, "num_format": AMOUNT_TICKS} for t in ("Fitted", "Observed"))
    add_chart(sheet, chart_top, 5, f"QQ plot of the {_LARGEST} largest", series, x, y, size=_SIZE)
