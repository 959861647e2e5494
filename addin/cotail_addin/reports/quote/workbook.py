"""The submission workbook: the quote, the record, the as-if claims, the inputs and the workings."""

from functools import partial

import numpy as np

from cotail.quote import Quote
from cotail_addin.reports.book import Book, calculated
from cotail_addin.reports.quote.as_if import AsIf
from cotail_addin.reports.quote.heading import Heading
from cotail_addin.reports.quote.inputs import add_input_sheets
from cotail_addin.reports.quote.page import QuotePage
from cotail_addin.reports.quote.page_grid import FEWEST_COLUMNS, LABEL_WIDTH, LAYER_WIDTH, PageGrid
from cotail_addin.reports.quote.page_record import RecordParts
from cotail_addin.reports.quote.record import draw_record
from cotail_addin.reports.quote.record_workings import RecordWorkings
from cotail_addin.reports.quote.workings import Workings
from cotail_addin.reports.styles import amount_format


def quote_workbook(quote: Quote, heading: Heading) -> bytes:
    return calculated(partial(_draw, quote, heading))


def _draw(quote: Quote, heading: Heading, book: Book) -> None:
    layers = len(quote.layers)
    record = quote.record
    premiums = quote.figures()["premium"]()[:-1]
    money = amount_format(float(np.median(premiums)) or quote.layers[0].retention or 1)
    page = book.sheet("Quote", [LABEL_WIDTH] + [LAYER_WIDTH] * max(layers + 1, FEWEST_COLUMNS))
    page.put(0, 0, "Excess-of-loss quote", "title")
    page.put(1, 0, heading.remark, "remark")
    if record:  # sheets stand in the order in which they are added
        record_sheet = book.sheet("Record", [14, 9] + [17] * (layers + 1) + [21])
        as_if_sheet = book.sheet("AsIf", [])
    inputs = add_input_sheets(book, quote, money)
    workings_sheet = book.sheet("Workings", [25] + [19] * len(quote.figures()))
    workings_sheet.print_across(2)
    workings = Workings(workings_sheet, quote, inputs, money)
    grid = PageGrid(page, inputs["layers"], workings.prices, money)
    record_parts = None
    if record:
        record_workings = RecordWorkings(workings, quote, record, inputs, money)
        as_if = AsIf(quote, record, inputs, record_workings)
        as_if.draw(as_if_sheet, money)
        by_year = draw_record(record_sheet, record, record_workings, as_if, money)
        record_parts = RecordParts(grid, quote, record, record_workings, as_if, by_year)
    QuotePage(grid, quote, inputs, workings, record_parts).draw(heading)
