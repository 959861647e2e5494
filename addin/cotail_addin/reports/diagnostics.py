"""The pricing workbook's second sheet: the exceedance curve, the stability path, the Hill plot."""

import numpy as np

from cotail_addin.reports.book import (
    GREY,
    NAVY,
    ORANGE,
    TEAL,
    Series,
    Sheet,
    cells_down,
    with_interval,
)

CHANCE = "0.00E+00"
# Calc passes a reference to one empty cell as 0, so optional inputs are tested first.
GIVEN_K = 'IF(COUNTA(tail_k)=0,"",tail_k)'
TUNING = f"{GIVEN_K},margins,confidence"
_TOP = 25  # the first row of every table
_CURVE_POINTS, _HILL_POINTS = 13, 17
_PATH_ROWS = range(2, 27, 3)


def exceedance_table(sheet: Sheet, tower_top: str, money: str) -> list[Series]:
    titles = [
        "Step",
        "Weighted loss",
        "Probability",
        "Lower",
        "Upper",
        "Share of claims",
        "Loss they exceed",
    ]
    sheet.header(_TOP - 1, 0, titles)
    for column, label in enumerate(("Start at p", "From", "To")):
        sheet.put(_TOP - 4, column, label, "right")
    sheet.input(_TOP - 3, 0, "curve_start", 0.1, "0%")
    start = f"TAIL_QUANTILE(claims,curve_start,weights,,{TUNING})"
    sheet.named_formula(_TOP - 3, 1, "curve_from", start, money)
    sheet.named_formula(_TOP - 3, 2, "curve_to", tower_top, money)
    steps = _steps(sheet, 0, _CURVE_POINTS)
    losses = sheet.column(_TOP, 1, _geometric("curve_from", "curve_to", steps), money)
    chances = []
    for column, show in enumerate(("estimate", "lower", "upper"), 2):
        call = f'FAILPROB(claims,{{}},weights,"{show}",{GIVEN_K},,margins,confidence)'
        chances.append(
            sheet.column(_TOP, column, map(call.format, cells_down(_TOP, 1, len(steps))), CHANCE)
        )
    shares = sheet.column(_TOP, 5, _geometric("curve_start", "(1/claims_used)", steps), CHANCE)
    call = f'TAIL_QUANTILE(claims,{{}},weights,"empirical",{TUNING})'
    seen = sheet.column(_TOP, 6, map(call.format, cells_down(_TOP, 5, len(steps))), money)
    return [
        *with_interval("Model", losses, *chances),
        Series("Claims record", seen, shares, ORANGE, "points"),
    ]


def draw_diagnostics(sheet: Sheet, width: int) -> None:
    sheet.heading(
        "Diagnostics",
        "Trust a figure where its plot is flat. The tables that feed the charts are below.",
    )
    sheet.raw.freeze_panes(2, 0)
    _stability(sheet)
    _hill_plot(sheet, width)
    sheet.print_page(_TOP + _HILL_POINTS, max(14 + width, 16))


def _stability(sheet: Sheet) -> None:
    sheet.header(_TOP - 1, 8, ["Inflation, ke", "Estimate", "Lower", "Upper"])
    path = f"FAILPROB_PATH(claims,retention,weights,{TUNING})"
    table = [
        sheet.column(_TOP, column, (f"INDEX({path},{row},{part})" for row in _PATH_ROWS), CHANCE)
        for column, part in enumerate((1, 3, 4, 5), 8)
    ]
    x = {"name": "Inflation, ke", "num_format": "0.0E+00"}
    y = {"name": "Probability per claim", "num_format": "0.0E+00"}
    title = "Cross-check: the paper's estimate that a claim reaches layer 1"
    sheet.chart(3, 0, title, with_interval("Estimate", *table), x, y, size=(730, 340))


def _hill_plot(sheet: Sheet, width: int) -> None:
    lines = range(1, width + 1)
    sheet.put(_TOP - 4, 13, "Hill from k", "right")
    sheet.input(_TOP - 3, 13, "hill_from", 5, "0")
    sheet.put(_TOP - 4, 14, "To k", "right")
    positives = ",".join(f'COUNTIF(INDEX(claims,0,{j}),">0")' for j in lines)
    sheet.named_formula(_TOP - 3, 14, "hill_to", f"ROUND(MIN({positives})/2,0)", "#,##0")
    sheet.header(_TOP - 1, 13, ["Step", "k", *(f"Hill, line {j}" for j in lines)])
    exact = _geometric("hill_from", "hill_to", _steps(sheet, 13, _HILL_POINTS))
    sizes = sheet.column(_TOP, 14, (f"ROUND({each},0)" for each in exact), "#,##0")
    series = []
    for j in lines:
        calls = (f"TAIL_INDEX(INDEX(claims,0,{j}),{k})" for k in cells_down(_TOP, 14, _HILL_POINTS))
        hill = sheet.column(_TOP, 14 + j, calls, "0.000")
        series.append(Series(f"Line {j}", sizes, hill, (NAVY, ORANGE, TEAL, GREY)[(j - 1) % 4]))
    x = {"name": "Claims in the tail, k", "num_format": "0"}
    sheet.chart(
        3, 8, "Hill plot", series, x, {"name": "Tail index", "num_format": "0.0"}, size=(730, 340)
    )


def _steps(sheet: Sheet, column: int, count: int) -> list[str]:
    for row, step in enumerate(np.linspace(0, 1, count), _TOP):
        sheet.put(row, column, step, number="0.00")
    return cells_down(_TOP, column, count)


def _geometric(first: str, last: str, steps: list[str]) -> list[str]:
    return [f"{first}*({last}/{first})^{step}" for step in steps]
