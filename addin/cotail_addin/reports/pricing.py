"""The live pricing workbook: a quotation, its diagnostics and the claims."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from xlsxwriter.utility import xl_rowcol_to_cell

from cotail.numerics import Array
from cotail_addin.reports.book import (
    GREY,
    NAVY,
    ORANGE,
    TEAL,
    Book,
    Series,
    Sheet,
    amount_format,
    calculated,
    with_interval,
)
from cotail_addin.reports.claims_sheet import add_claims_sheet
from cotail_addin.reports.quotation import Treaty

_LAYERS, _POINTS = 4, 25
_CHANCE = "0.00E+00"
# Calc passes a reference to one empty cell as 0, so optional inputs are tested first.
_K = 'IF(COUNTA(tail_k)=0,"",tail_k)'
_TUNING = f"{_K},margins,confidence"


def pricing_workbook(
    title: str, names: Sequence[str], columns: Array, treaty: Treaty, unit: str = "as the claims"
) -> bytes:
    return calculated(partial(_draw, title, names, columns, treaty, unit))


def _draw(
    title: str, names: Sequence[str], columns: Array, treaty: Treaty, unit: str, book: Book
) -> None:
    quote = book.sheet("Quote", [24] + [13] * 12)
    checks = book.sheet("Diagnostics", [13] * (15 + max(len(names), 2)))
    add_claims_sheet(book, names, columns)
    quote.heading(title, "Yellow cells are inputs. Paste your own claims on the Claims sheet.")
    quote.raw.freeze_panes(2, 0)
    money = amount_format(abs(treaty.retention) / 20)
    row = max(_inputs(quote, treaty, unit), _lines(quote, len(names), treaty)) + 2
    top, bars = _tower(quote, row, treaty, money)
    row += _LAYERS + 3
    _cautions(quote, row)
    row += _LAYERS + 2
    curve = _exceedance_table(checks, top, money)
    axis = {"log_base": 10, "num_format": "General"}
    quote.chart(
        row,
        0,
        "Exceedance curve",
        curve,
        {"name": "Weighted loss", **axis},
        {"name": "Probability per claim", **axis, "num_format": "0E+00"},
        size=(640, 340),
    )
    quote.chart(
        row,
        6,
        "The tower: model against experience",
        bars,
        {"name": "Layer"},
        {"name": "Annual amount", "num_format": "General"},
        size=(670, 340),
        columns=True,
    )
    quote.print_page(row + 17, 12)
    _diagnostics(checks, len(names))


def _inputs(sheet: Sheet, treaty: Treaty, unit: str) -> int:
    per_year = (
        "Of the kind on the Claims sheet."
        if treaty.frequency
        else "Not given: at 1, prices are per claim."
    )
    rows = [
        ("Unit of amounts", "unit", unit, "General", "For the reader; nothing is converted."),
        ("Claims a year", "frequency", treaty.frequency or 1, "#,##0.0", per_year),
        ("Loading", "loading", treaty.loading, "0%", "On the expected loss."),
        ("Reinstatement rate", "reinstatement_rate", treaty.rate, "0%", "Pro rata of amount."),
        ("Confidence level", "confidence", treaty.level, "0.0%", "For every interval."),
        ("Margins", "margins", treaty.margins, "General", "gpd, moment or hill."),
    ]
    sheet.put(3, 0, "Terms", "section")
    for row, (label, name, value, number, remark) in enumerate(rows, 4):
        sheet.put(row, 0, label)
        sheet.input(row, 1, name, value, number)
        sheet.put(row, 2, " " + remark, "remark")
    return 3 + len(rows)


def _lines(sheet: Sheet, width: int, treaty: Treaty) -> int:
    sheet.header(
        3, 6, ["Line of business", "", "Weight", "k (empty: from data)", "k used", "Tail index"]
    )
    sheet.raw.merge_range(3, 6, 3, 7, "Line of business", sheet.book.format("header"))
    for j, weight in enumerate(treaty.weights or [1] * width, 1):
        sheet.formula(3 + j, 6, f"INDEX(claims,1,{j})")
        sheet.put(3 + j, 8, weight, "input", "0.00")
        sheet.put(
            3 + j, 9, treaty.k[(j - 1) % len(treaty.k)] if treaty.k else None, "input", "#,##0"
        )
        for column, label, number in ((10, "k", "#,##0"), (11, "gamma", "0.000")):
            sheet.formula(
                3 + j,
                column,
                f'FAILPROB(claims,retention,weights,"{label}{j}",{_K},,margins)',
                number,
            )
    sheet.book.define("weights", sheet.area(4, 8, 3 + width, 8))
    sheet.book.define("tail_k", sheet.area(4, 9, 3 + width, 9))
    sheet.put(5 + width, 6, "Claims used")
    used = f'FAILPROB(claims,retention,weights,"n",{_K},,margins)'
    sheet.formula(5 + width, 8, f'IF(cells_missed=0,{used},"See Claims")', "#,##0")
    sheet.book.define("claims_used", sheet.area(5 + width, 8, 5 + width, 8))
    sheet.put(6 + width, 6, "Cotail version")
    sheet.formula(6 + width, 8, "COTAIL_VERSION()", style="right")
    return 6 + width


def _terms(layer: int) -> list[str]:
    suffix = f"_{layer}" if layer > 1 else ""
    return [name + suffix for name in ("retention", "limit", "reinstatements", "deductible")]


def _price(layer: int, show: str) -> str:
    retention, limit, reinstatements, deductible = _terms(layer)
    return (
        f'LAYER_PRICE(claims,{retention},{limit},frequency,weights,"{show}",'
        f'IF({reinstatements}="","",{reinstatements}),reinstatement_rate,{deductible},loading,{_TUNING})'
    )


def _tower(sheet: Sheet, top: int, treaty: Treaty, money: str) -> tuple[str, list[Series]]:
    """Returns a formula for the top of the tower, and the series for its chart."""
    shown = {
        "burning_cost": "Burning cost",
        "expected_loss": "Expected loss",
        "premium": "Premium",
        "lower": "Premium, lower",
        "upper": "Premium, upper",
        "rate_on_line": "Rate on line",
        "loss_1_in_200": "1-in-200 year loss",
    }
    sheet.put(top, 0, "Tower of layers, per year", "section")
    terms = [
        "Layer",
        "Retention",
        "Limit",
        "Reinstate (empty: no cap)",
        "Aggregate deductible",
        "P(a claim attaches)",
    ]
    sheet.header(top + 1, 0, [*terms, *shown.values()], 48)
    first_limit = treaty.limit or abs(treaty.retention) or 1
    for layer in range(1, _LAYERS + 1):
        row, names = top + 1 + layer, _terms(layer)
        sheet.put(row, 0, f"Layer {layer}")
        if layer == 1:
            sheet.input(row, 1, names[0], treaty.retention, money)
        else:
            sheet.formula(row, 1, "+".join(_terms(layer - 1)[:2]), money)
            sheet.book.define(names[0], sheet.area(row, 1, row, 1))
        sheet.input(row, 2, names[1], first_limit * 2 ** (layer - 1), money)
        sheet.input(row, 3, names[2], treaty.reinstatements, "0")
        sheet.input(row, 4, names[3], treaty.aad if layer == 1 else 0, money)
        sheet.formula(
            row, 5, f'FAILPROB(claims,{names[0]},weights,"estimate",{_K},,margins)', _CHANCE
        )
        for column, show in enumerate(shown, 6):
            number = "0.00%" if show == "rate_on_line" else money
            sheet.formula(
                row, column, _price(layer, show), number, "result" if show == "premium" else "plain"
            )
    layers, burning, expected, premium = (
        sheet.area(top + 2, c, top + 1 + _LAYERS, c) for c in (0, 6, 7, 8)
    )
    bars = [
        Series("Burning cost", layers, burning, ORANGE),
        Series("Expected loss", layers, expected, GREY),
        Series("Premium", layers, premium),
    ]
    return "+".join(_terms(_LAYERS)[:2]), bars


def _cautions(sheet: Sheet, top: int) -> None:
    sheet.put(top, 0, "Cautions", "section")
    for layer in range(1, _LAYERS + 1):
        sheet.raw.set_row(top + layer, 31)
        sheet.put(top + layer, 0, f"Layer {layer}", "top")
        sheet.raw.merge_range(top + layer, 1, top + layer, 12, "", sheet.book.format("wrapped"))
        sheet.formula(top + layer, 1, _price(layer, "notes"), style="wrapped")


_TABLES = 24  # the Diagnostics row where the tables' headers stand


def _geometric(
    sheet: Sheet, column: int, first: str, last: str, number: str, whole: bool = False
) -> str:
    """Values from ``first`` to ``last`` in equal ratios, driven by the Step column."""
    for row in range(_TABLES + 1, _TABLES + 1 + _POINTS):
        value = f"{first}*({last}/{first})^{xl_rowcol_to_cell(row, 0, col_abs=True)}"
        sheet.formula(row, column, f"ROUND({value},0)" if whole else value, number)
    return sheet.area(_TABLES + 1, column, _TABLES + _POINTS, column)


def _setting(sheet: Sheet, column: int, label: str, name: str, formula: str, number: str) -> None:
    sheet.put(_TABLES - 3, column, label, "right")
    sheet.formula(_TABLES - 2, column, formula, number)
    sheet.book.define(name, sheet.area(_TABLES - 2, column, _TABLES - 2, column))


def _exceedance_table(sheet: Sheet, tower_top: str, money: str) -> list[Series]:
    sheet.header(
        _TABLES,
        0,
        [
            "Step",
            "Weighted loss",
            "Probability",
            "Lower",
            "Upper",
            "Share of claims",
            "Loss they exceed",
        ],
    )
    for row, step in enumerate(np.linspace(0, 1, _POINTS), _TABLES + 1):
        sheet.put(row, 0, step, number="0.00")
    sheet.put(_TABLES - 3, 0, "Start at p", "right")
    sheet.input(_TABLES - 2, 0, "curve_start", 0.1, "0%")
    _setting(
        sheet,
        1,
        "From",
        "curve_from",
        f"TAIL_QUANTILE(claims,curve_start,weights,,{_TUNING})",
        money,
    )
    _setting(sheet, 2, "To", "curve_to", tower_top, money)
    losses = _geometric(sheet, 1, "curve_from", "curve_to", money)
    chances = [
        sheet.array(
            _TABLES + 1,
            column,
            _POINTS,
            f'FAILPROB(claims,{losses},weights,"{show}",{_K},,margins,confidence)',
            [_CHANCE],
        )[0]
        for column, show in enumerate(("estimate", "lower", "upper"), 2)
    ]
    shares = _geometric(sheet, 5, "curve_start", "(1/claims_used)", _CHANCE)
    seen = sheet.array(
        _TABLES + 1,
        6,
        _POINTS,
        f'TAIL_QUANTILE(claims,{shares},weights,"empirical",{_TUNING})',
        [money],
    )
    return [
        *with_interval("Model", losses, *chances),
        Series("Claims record", seen[0], shares, ORANGE, "points"),
    ]


def _diagnostics(sheet: Sheet, width: int) -> None:
    sheet.heading(
        "Diagnostics",
        "Trust a figure where its plot is flat. The tables that feed the charts are below.",
    )
    sheet.raw.freeze_panes(2, 0)
    ke, _, *path = sheet.array(
        _TABLES + 1,
        8,
        _POINTS,
        f"FAILPROB_PATH(claims,retention,weights,{_TUNING})",
        [_CHANCE, "#,##0", *[_CHANCE] * 3],
        headed=True,
    )
    size = (730, 340)
    sheet.chart(
        3,
        0,
        "Stability: probability that a claim reaches layer 1",
        with_interval("Estimate", ke, *path),
        {"name": "Inflation, ke", "num_format": "0.0E+00"},
        {"name": "Probability per claim", "num_format": "0.0E+00"},
        size=size,
    )

    sheet.put(_TABLES - 3, 14, "Hill from k", "right")
    sheet.input(_TABLES - 2, 14, "hill_from", 5, "0")
    positives = ",".join(f'COUNTIF(INDEX(claims,0,{j}),">0")' for j in range(1, width + 1))
    _setting(sheet, 15, "To k", "hill_to", f"ROUND(MIN({positives})/2,0)", "#,##0")
    sheet.header(_TABLES, 14, ["k", *(f"Hill, line {j}" for j in range(1, width + 1))])
    sizes = _geometric(sheet, 14, "hill_from", "hill_to", "#,##0", whole=True)
    series = []
    for j in range(1, width + 1):
        hill = sheet.array(
            _TABLES + 1, 14 + j, _POINTS, f"TAIL_INDEX(INDEX(claims,0,{j}),{sizes})", ["0.000"]
        )
        series.append(Series(f"Line {j}", sizes, hill[0], (NAVY, ORANGE, TEAL, GREY)[(j - 1) % 4]))
    sheet.chart(
        3,
        8,
        "Hill plot",
        series,
        {"name": "Claims in the tail, k", "num_format": "0"},
        {"name": "Tail index", "num_format": "0.0"},
        size=size,
    )
    sheet.print_page(_TABLES + _POINTS, 14 + max(width, 2))
