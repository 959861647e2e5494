"""The Record sheet: the as-if years by layer, and the largest losses."""

from cotail.quote import Record
from cotail_addin.reports.book import Sheet
from cotail_addin.reports.charts import Series, add_chart
from cotail_addin.reports.quote.as_if import AsIf
from cotail_addin.reports.quote.record_workings import RecordWorkings
from cotail_addin.reports.quote.workings import Block
from cotail_addin.reports.styles import AMOUNT_TICKS, GREY, ORANGE, dash_for_nil

_LARGEST, _CHART_ROWS = 15, 15


def draw_record(
    sheet: Sheet, record: Record, workings: RecordWorkings, as_if: AsIf, money: str
) -> Block:
    """Returns the table of years."""
    sheet.heading("The record, as-if", "Recoveries are at 100%, before aggregate terms.")
    sheet.raw.set_portrait()
    years = _years(sheet, 3, record, workings, as_if, dash_for_nil(money))
    chart_top = years.top + years.height + 3
    labels = years.column("year")
    series = [
        Series("At the treaty year's exposure", labels, years.column("scaled"), GREY),
        Series("Average", labels, years.column("average"), ORANGE, "line"),
    ]
    axes = {"num_format": "0"}, {"num_format": AMOUNT_TICKS}
    title = "Recoveries of all layers"
    add_chart(sheet, chart_top, 0, title, series, *axes, size=(720, 280), columns=True)
    largest = _largest(sheet, chart_top + _CHART_ROWS, record, workings, as_if, dash_for_nil(money))
    sheet.print_page(largest.top + largest.height, len(years.header) - 1)
    return years


def _table(
    sheet: Sheet,
    top: int,
    title: str,
    height: int,
    titles: dict[str, str],
    workings: RecordWorkings,
) -> Block:
    sheet.put(top, 0, title, "section")
    block = Block(sheet.name, top + 1, height, list(titles))
    sheet.header(block.top, 0, list(titles.values()), 46)
    for place, key in enumerate(titles):
        if key.startswith("layer"):
            name = workings.prices.cell(int(key.removeprefix("layer")), "layer")
            sheet.formula(block.top, place, name, style="header")
    return block


def _years(
    sheet: Sheet,
    top: int,
    record: Record,
    workings: RecordWorkings,
    as_if: AsIf,
    money: str,
) -> Block:
    restated = workings.years
    claims = as_if.block
    layers = [f"layer{j}" for j in range(as_if.layer_count)]
    titles = {"year": "Year", "claims": "Claims", "exposure": "Exposure, on-level"}
    titles |= dict.fromkeys(layers, "")
    titles |= {"scaled": "All layers, at the treaty year's exposure", "average": "Average"}
    used = record.years.labels
    block = _table(sheet, top, "By year", used.size, titles, workings)
    all_years = workings.all_years
    treaty_exposure = restated.cell(restated.height - 1, "Exposure")
    exposure_years = "+".join(
        f"{restated.cell(place, 'Exposure')}*{restated.cell(place, 'Reported')}"
        for place in all_years.searchsorted(used).tolist()
    )
    recovered = "+".join(f"SUM({block.column(layer)})" for layer in layers)
    for row, place in enumerate(all_years.searchsorted(used).tolist()):
        year = block.cell(row, "year")
        exposure = block.cell(row, "exposure")
        total = "+".join(block.cell(row, layer) for layer in layers)
        formulas = [
            restated.cell(place, "Year"),
            f'COUNTIFS({claims.column("year")},{year},{claims.column("used")},"yes")',
            restated.cell(place, "Exposure"),
            *(f"SUMIF({claims.column('year')},{year},{claims.column(layer)})" for layer in layers),
            f"({total})*{treaty_exposure}/{exposure}/{restated.cell(place, 'Reported')}",
            block.cell(0, "average")
            if row
            else f"({recovered})*{treaty_exposure}/({exposure_years})",
        ]
        for column, formula in enumerate(formulas):
            number = ["0", "#,##0"][column] if column < 2 else money
            sheet.formula(block.top + 1 + row, column, formula, number, "right")
    bottom = block.top + block.height + 1
    sheet.put(bottom, 0, "Total", "total")
    for column, key in enumerate(block.header[1:-2], 1):
        sheet.formula(
            bottom, column, f"SUM({block.column(key)})", money if column > 1 else "#,##0", "total"
        )
    sheet.formula(
        bottom,
        len(titles) - 2,
        block.cell(0, "average"),
        f'"Average "{money.split(";")[0]}',
        "total",
    )
    # The chart needs the average in every row, and the reader does not.
    sheet.raw.set_column(len(titles) - 1, len(titles) - 1, 15, None, {"hidden": True})
    return block


def _largest(
    sheet: Sheet,
    top: int,
    record: Record,
    workings: RecordWorkings,
    as_if: AsIf,
    money: str,
) -> Block:
    claims = as_if.block
    titles = {"claim": "Event's first claim" if record.per_event else "Claim", "year": "Year"}
    titles[as_if.loss] = "As-if loss"
    if as_if.expenses in claims.header:
        titles[as_if.expenses] = "As-if expenses"
    elif not record.per_event and (record.years.factors != 1).any():
        titles["listed"] = "Loss as listed"
    titles |= {f"layer{j}": "" for j in range(as_if.layer_count)}
    height = min(_LARGEST, len(record.experience))
    block = _table(sheet, top, "The largest losses", height, titles, workings)
    for row in range(height):
        place = f"MATCH(LARGE({claims.column('rank')},{row + 1}),{claims.column('rank')},0)"
        for column, key in enumerate(titles):
            number = {"claim": "General", "year": "0"}.get(key, money)
            formula = f"INDEX({claims.column(key)},{place})"
            sheet.formula(block.top + 1 + row, column, formula, number, "right")
    return block
