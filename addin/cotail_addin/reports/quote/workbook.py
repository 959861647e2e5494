"""The submission workbook: the quote, the record, the as-if claims, the inputs and the workings."""

from functools import partial

import numpy as np

from cotail.submission.quote import Quote
from cotail_addin.reports.book import Book, calculated
from cotail_addin.reports.quote.as_if import AsIf
from cotail_addin.reports.quote.heading import Heading
from cotail_addin.reports.quote.inputs import add_input_sheets
from cotail_addin.reports.quote.page import FEWEST_COLUMNS, LABEL_WIDTH, LAYER_WIDTH, QuotePage
from cotail_addin.reports.quote.record import draw_record
from cotail_addin.reports.quote.workings import Workings
from cotail_addin.reports.styles import amount_format


def quote_workbook(quote: Quote, heading: Heading, remark: str | None = None) -> bytes:
    """``remark`` stands under the title."""
    return calculated(partial(_draw, quote, heading, remark))


def _draw(quote: Quote, heading: Heading, remark: str | None, book: Book) -> None:
    submission, layers = quote.submission, len(quote.submission.layers)
    premiums = quote.programme.each("premium")[:-1]
    money = amount_format(float(np.median(premiums)) or float(submission.experience.sizes.max()))
    page = book.sheet("Quote", [LABEL_WIDTH] + [LAYER_WIDTH] * max(layers + 1, FEWEST_COLUMNS))
    page.put(0, 0, "Excess-of-loss quote", "title")
    page.put(1, 0, remark, "remark")
    record_sheet = book.sheet("Record", [14, 9] + [17] * (layers + 1) + [21])
    as_if_sheet = book.sheet("AsIf", [])
    inputs = add_input_sheets(book, submission, money)
    sheet = book.sheet("Workings", [25] + [19] * len(quote.figures(0.95)))
    workings = Workings(sheet, quote, inputs, money)
    sheet.print_across(2)
    as_if = AsIf(submission, inputs, workings)
    as_if.draw(as_if_sheet, money)
    record = draw_record(record_sheet, submission, workings, as_if, money)
    QuotePage(page, quote, inputs, workings, as_if, money).draw(heading, record)
