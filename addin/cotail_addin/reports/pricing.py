"""The live pricing workbook: a quotation, its diagnostics and the claims."""

from collections.abc import Sequence
from functools import partial

import cotail
from cotail.toolkit import Array
from cotail_addin.reports.book import Book, Labelled, Sheet, calculated
from cotail_addin.reports.charts import Series, add_chart
from cotail_addin.reports.claims_sheet import CLAIMS, add_claims_sheet, if_complete, line_name
from cotail_addin.reports.diagnostics import (
    CHANCE,
    CHANCE_AXIS,
    LOG_AXIS,
    POINTS,
    TUNING,
    draw_diagnostics,
    exceedance_curve,
    failprob_table,
)
from cotail_addin.reports.quotation import Treaty
from cotail_addin.reports.styles import AMOUNT_TICKS, GREY, ORANGE, amount_format
from cotail_addin.reports.tails_sheet import add_tails_sheet

_LAYERS, _PRICE_ROWS = 4, 10
_DANISH_YEARS = 11


def pricing_workbook(
    title: str, names: Sequence[str], columns: Array, treaty: Treaty, unit: str = "as the claims"
) -> bytes:
    return calculated(partial(_draw, title, names, columns, treaty, unit))


def danish_pricing_workbook() -> bytes:
    amounts = cotail.load_sample("danish")[["Building", "Contents"]]
    fires = amounts[amounts.max(axis=1) > 1].to_numpy()
    a_year = len(fires) / _DANISH_YEARS
    treaty = Treaty(25, 25, a_year, (1, 0.5), reinstatements=2, rate=1, loading=0.2)
    title = "Danish fire: excess-of-loss pricing"
    return pricing_workbook(title, list(amounts), fires.T, treaty, "DKK million")


def _draw(
    title: str, names: Sequence[str], columns: Array, treaty: Treaty, unit: str, book: Book
) -> None:
    quote = book.sheet("Quote", [24] + [13] * 12)
    checks = book.sheet("Diagnostics", [13] * 12)
    add_tails_sheet(book, CLAIMS, len(names), line_name)
    add_claims_sheet(book, names, columns)
    workings, width = book.sheet("Workings", [24] + [12] * POINTS), len(names)
    workings.heading("Workings", "The other sheets read these blocks. Each is one array formula.")
    workings.print_across(2)
    quote.heading(title, "Yellow cells are inputs. Paste your own claims on the Claims sheet.")
    quote.raw.freeze_panes(2, 0)
    money = amount_format(abs(treaty.retention) / 20)
    prices = [_price_block(workings, layer) for layer in range(1, _LAYERS + 1)]
    row = max(_inputs(quote, treaty, unit), 6 + width) + 2
    retentions = quote.area(row + 2, 1, row + 1 + _LAYERS, 1)
    workings.put(prices[0].bottom + 2, 0, "A claim attaches, by layer", "section")
    chances = failprob_table(workings, prices[0].bottom + 3, retentions, _LAYERS, "weights", width)
    _lines(quote, width, treaty, chances)
    top, bars = _tower(quote, row, treaty, money, prices, chances)
    row += _LAYERS + 3
    _cautions(quote, row)
    row += _LAYERS + 2
    curve, free_row = exceedance_curve(workings, chances.bottom + 2, width, top)
    x = {"name": "Weighted loss", **LOG_AXIS}
    add_chart(quote, row, 0, "Exceedance curve", curve, x, CHANCE_AXIS, size=(640, 340))
    add_chart(
        quote,
        row,
        6,
        "The tower: model against experience",
        bars,
        {"name": "Layer"},
        {"name": "Annual amount", "num_format": AMOUNT_TICKS},
        size=(670, 340),
        columns=True,
    )
    quote.print_page(row + 17, 12)
    draw_diagnostics(checks, workings, free_row, width)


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
        ("Margins", "margins", treaty.margins, "General", "auto, gpd, moment or hill."),
    ]
    sheet.put(3, 0, "Terms", "section")
    for row, (label, name, value, number, remark) in enumerate(rows, 4):
        sheet.put(row, 0, label)
        sheet.input(row, 1, name, value, number)
        sheet.put(row, 2, " " + remark, "remark")
    return 3 + len(rows)


def _lines(sheet: Sheet, width: int, treaty: Treaty, chances: Labelled) -> None:
    sheet.header(
        3, 6, ["Line of business", "", "Weight", "k (optional; fill all)", "k used", "Tail index"]
    )
    sheet.raw.merge_range(3, 6, 3, 7, "Line of business", sheet.book.format("header"))
    for j, weight in enumerate(treaty.weights or [1] * width, 1):
        sheet.formula(3 + j, 6, line_name(j))
        sheet.put(3 + j, 8, weight, "input", "0.00")
        sheet.put(
            3 + j, 9, treaty.k[(j - 1) % len(treaty.k)] if treaty.k else None, "input", "#,##0"
        )
        for column, label, number in ((10, "k", "#,##0"), (11, "gamma", "0.000")):
            sheet.formula(3 + j, column, chances.figure(f"{label}{j}"), number)
    sheet.book.define("weights", sheet.area(4, 8, 3 + width, 8))
    sheet.book.define("tail_k", sheet.area(4, 9, 3 + width, 9))
    sheet.put(5 + width, 6, "Claims used")
    sheet.named_formula(5 + width, 8, "claims_used", chances.figure("n"), "#,##0")
    sheet.put(6 + width, 6, "Cotail version")
    sheet.formula(6 + width, 8, "COTAIL_VERSION()", style="right")


def _terms(layer: int) -> list[str]:
    suffix = f"_{layer}" if layer > 1 else ""
    return [name + suffix for name in ("retention", "limit", "reinstatements", "deductible")]


def _price(layer: int, show: str) -> str:
    retention, limit, reinstatements, deductible = _terms(layer)
    return (
        f'LAYER_PRICE({CLAIMS},{retention},{limit},frequency,weights,"{show}",'
        f'IF({reinstatements}="","",{reinstatements}),reinstatement_rate,{deductible},loading,{TUNING})'
    )


def _price_block(sheet: Sheet, layer: int) -> Labelled:
    sheet.put(3, 2 * (layer - 1), f"Layer {layer}", "section")
    return sheet.labelled(4, 2 * (layer - 1), _PRICE_ROWS, _price(layer, "all"))


def _tower(
    sheet: Sheet,
    top: int,
    treaty: Treaty,
    money: str,
    prices: Sequence[Labelled],
    chances: Labelled,
) -> tuple[str, list[Series]]:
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
            sheet.named_formula(row, 1, names[0], "+".join(_terms(layer - 1)[:2]), money)
        sheet.input(row, 2, names[1], first_limit * 2 ** (layer - 1), money)
        sheet.input(row, 3, names[2], treaty.reinstatements, "0")
        sheet.input(row, 4, names[3], treaty.aad if layer == 1 else 0, money)
        sheet.formula(row, 5, if_complete(chances.figure("estimate", layer - 1)), CHANCE)
        for column, show in enumerate(shown, 6):
            number = "0.00%" if show == "rate_on_line" else money
            sheet.formula(
                row,
                column,
                if_complete(prices[layer - 1].figure(show)),
                number,
                "result" if show == "premium" else "plain",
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
        sheet.formula(top + layer, 1, if_complete(_price(layer, "notes")), style="wrapped")
