"""The submission workbook: the quote, the record, the as-if claims, the inputs and the workings."""

from functools import partial

import numpy as np

from cotail.submission.exposure_quote import ExposureQuote
from cotail.submission.quote import Quote
from cotail_addin.reports.book import Book, Sheet, calculated
from cotail_addin.reports.quote.as_if import AsIf
from cotail_addin.reports.quote.heading import Heading
from cotail_addin.reports.quote.inputs import add_input_sheets, add_profile_sheets
from cotail_addin.reports.quote.listing_page import ListingPage
from cotail_addin.reports.quote.listing_workings import ListingWorkings
from cotail_addin.reports.quote.page import FEWEST_COLUMNS, LABEL_WIDTH, LAYER_WIDTH, QuotePage
from cotail_addin.reports.quote.record import draw_record
from cotail_addin.reports.quote.workings import Workings
from cotail_addin.reports.styles import amount_format


def quote_workbook(
    quote: Quote | ExposureQuote, heading: Heading, remark: str | None = None
) -> bytes:
    """``remark`` stands under the title."""
    return calculated(partial(_draw, quote, heading, remark))


def _draw(quote: Quote | ExposureQuote, heading: Heading, remark: str | None, book: Book) -> None:
    layers, premiums = len(quote.layers), quote.programme.each("premium")[:-1]
    money = amount_format(float(np.median(premiums)) or quote.layers[0].retention or 1)
    page = book.sheet("Quote", [LABEL_WIDTH] + [LAYER_WIDTH] * max(layers + 1, FEWEST_COLUMNS))
    page.put(0, 0, "Excess-of-loss quote", "title")
    page.put(1, 0, remark, "remark")
    if isinstance(quote, ExposureQuote):
        inputs = add_profile_sheets(book, quote.tables, quote.layers, money)
        blocks = Workings(_workings_sheet(book, quote), quote, inputs, money)
        QuotePage(page, quote, inputs, blocks, money).draw(heading)
        return
    submission = quote.submission
    record_sheet = book.sheet("Record", [14, 9] + [17] * (layers + 1) + [21])
    as_if_sheet = book.sheet("AsIf", [])
    inputs = add_input_sheets(book, submission, money)
    workings = ListingWorkings(_workings_sheet(book, quote), quote, inputs, money)
    as_if = AsIf(submission, inputs, workings)
    as_if.draw(as_if_sheet, money)
    record = draw_record(record_sheet, submission, workings, as_if, money)
    ListingPage(page, quote, inputs, workings, as_if, record, money).draw(heading)


def _workings_sheet(book: Book, quote: Quote | ExposureQuote) -> Sheet:
    sheet = book.sheet("Workings", [25] + [19] * len(quote.figures(0.95)))
    sheet.print_across(2)
    return sheet
