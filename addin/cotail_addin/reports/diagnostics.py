"""The pricing workbook's curves. Each is one call to Cotail, so the claims are sent once."""

import numpy as np
from xlsxwriter.utility import xl_rowcol_to_cell

from cotail_addin.reports.book import Labelled, Sheet
from cotail_addin.reports.charts import Series, add_chart, with_interval
from cotail_addin.reports.claims_sheet import CLAIMS, line_name
from cotail_addin.reports.styles import AMOUNT_TICKS, ANY_SIZE, ORANGE

CHANCE = "0.00E+00"
# Calc passes a reference to one empty cell as 0, so optional inputs are tested first.
GIVEN_K = 'IF(COUNTA(tail_k)=0,"",tail_k)'
TUNING = f"{GIVEN_K},margins,confidence"
POINTS = 25
LOG_AXIS = {"log_base": 10, "num_format": AMOUNT_TICKS}
CHANCE_AXIS = {"name": "Probability per claim", "log_base": 10, "num_format": "0E+00"}
_MOST_PANELS, _PATH_ROWS = 4, 25
_PANEL_ROWS, _SIZE = 20, (560, 340)


def failprob_table(
    sheet: Sheet, top: int, levels: str, count: int, weights: str, width: int
) -> Labelled:
    """FAILPROB's "all" as far as n, with a column for each of ``count`` levels."""
    call = f'FAILPROB({CLAIMS},{levels},{weights},"all",{GIVEN_K},,margins,confidence)'
    return sheet.labelled(top, 0, 11 + 2 * width, call, [ANY_SIZE] * count)


def exceedance_curve(
    sheet: Sheet, top: int, width: int, tower_top: str
) -> tuple[list[Series], int]:
    """The series, and the next free row."""
    sheet.put(top, 0, "Exceedance curve", "section")
    sheet.put(top + 1, 0, "Start at p")
    sheet.input(top + 1, 1, "curve_start", 0.1, "0%")
    sheet.put(top + 2, 0, "From, to")
    start = f"TAIL_QUANTILE({CLAIMS},curve_start,weights,,{TUNING})"
    sheet.named_formula(top + 2, 1, "curve_from", start, ANY_SIZE)
    sheet.named_formula(top + 2, 2, "curve_to", tower_top, ANY_SIZE)
    losses = _geometric(sheet, top + 3, "Weighted loss", "curve_from", "curve_to")
    shares = _geometric(sheet, top + 4, "Share of claims", "curve_start", "(1/claims_used)")
    sheet.put(top + 5, 0, "Loss they exceed")
    call = f'TAIL_QUANTILE({CLAIMS},{shares},weights,"empirical",{TUNING})'
    sheet.block(top + 5, 1, 1, call, [ANY_SIZE] * POINTS)
    table = failprob_table(sheet, top + 6, losses, POINTS, "weights", width)
    record = Series("Claims record", _row(sheet, top + 5), shares, ORANGE, "points")
    return [*_band(sheet, losses, table), record], table.bottom + 2


def draw_diagnostics(charts: Sheet, workings: Sheet, top: int, width: int) -> None:
    charts.heading(
        "Diagnostics",
        "Each line's tail as the price uses it. The record should stay near the model's curve.",
    )
    charts.raw.freeze_panes(2, 0)
    panels = min(width, _MOST_PANELS)
    places = [(3 + _PANEL_ROWS * (i // 2), 6 * (i % 2)) for i in range(panels + 1)]
    for panel in range(panels):
        top = _line_panel(charts, *places[panel], workings, top, panel + 1, width)
    _stability(charts, *places[-1], workings, top)
    charts.print_page(places[-1][0] + _PANEL_ROWS - 1, 11)


def _line_panel(
    charts: Sheet, row: int, column: int, sheet: Sheet, top: int, panel: int, width: int
) -> int:
    line = f"line_plotted_{panel}"
    charts.put(row, column, "Line number")
    charts.input(row, column + 1, line, panel, "0")
    sheet.formula(top, 0, f'{line_name(line)}&": model"', style="section")
    sheet.put(top + 1, 0, "Weights")
    for j in range(1, width + 1):
        sheet.formula(top + 1, j, f"IF({line}={j},1,0)")
    amounts = f"INDEX({CLAIMS},0,{line})"
    paid = f'COUNTIF({amounts},">0")'
    sheet.put(top + 2, 0, "From, to")
    # From the line's top fifth to just under its largest claim, so that the record is never 0.
    for j, rank in ((1, f"ROUNDUP({paid}/5,0)"), (2, "1")):
        sheet.formula(top + 2, j, f"IF({paid}=0,1,0.999*LARGE({amounts},{rank}))", ANY_SIZE)
    ends = (xl_rowcol_to_cell(top + 2, j, True, True) for j in (1, 2))
    levels = _geometric(sheet, top + 3, "Amount", *ends)
    weights = sheet.area(top + 1, 1, top + 1, width)
    table = failprob_table(sheet, top + 5, levels, POINTS, weights, width)
    sheet.formula(top + 4, 0, f'{line_name(line)}&": record"')
    for j in range(POINTS):
        sheet.formula(top + 4, 1 + j, table.figure("empirical", j), ANY_SIZE)
    series = [
        *_band(sheet, levels, table, [sheet.name, top, 0]),
        Series([sheet.name, top + 4, 0], levels, _row(sheet, top + 4), ORANGE, "points"),
    ]
    x = {"name": "Amount", **LOG_AXIS}
    add_chart(charts, row + 1, column, "One line's tail", series, x, CHANCE_AXIS, size=_SIZE)
    return table.bottom + 2


def _stability(charts: Sheet, row: int, column: int, sheet: Sheet, top: int) -> None:
    sheet.put(top, 0, "The paper's stability path", "section")
    call = f"FAILPROB_PATH({CLAIMS},retention,weights,{TUNING})"
    sheet.block(top + 1, 0, _PATH_ROWS + 1, call, [CHANCE, "#,##0", *[CHANCE] * 3])
    table = (sheet.area(top + 2, j, top + 1 + _PATH_ROWS, j) for j in (0, 2, 3, 4))
    x = {"name": "Inflation, ke", "num_format": "0.0E+00"}
    y = {"name": "Probability per claim", "num_format": "0.0E+00"}
    title = "Cross-check: the paper's estimate for layer 1"
    add_chart(charts, row + 1, column, title, with_interval("Estimate", *table), x, y, size=_SIZE)


def _band(
    sheet: Sheet, x: str, table: Labelled, name: str | list[str | int] = "Model"
) -> list[Series]:
    return with_interval(name, x, *(_row(sheet, table.top + i) for i in range(3)))


def _row(sheet: Sheet, row: int) -> str:
    return sheet.area(row, 1, row, POINTS)


def _geometric(sheet: Sheet, row: int, label: str, first: str, last: str) -> str:
    sheet.put(row, 0, label)
    for column, step in enumerate(np.linspace(0, 1, POINTS), 1):
        sheet.formula(row, column, f"{first}*({last}/{first})^{step:.4g}", ANY_SIZE)
    return _row(sheet, row)
