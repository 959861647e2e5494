"""The validation report: our figures beside R's, for a reviewer to repeat."""

from collections import Counter
from collections.abc import Sequence

from cotail.toolkit import Array
from cotail_addin.reports.book import Book
from cotail_addin.validation.comparison import Comparison, Verdict

_SET_UP = (
    "To repeat a line: save the Data sheet as data.csv, run library(evd); "
    'x <- as.matrix(read.csv("data.csv")) in R, then paste the call. '
    "Where evd lacks an estimator, its column holds base R's figure, and the remark says so."
)

HEADER = (
    f"{'Quantity':<58}{'Cotail':>16}{'R':>16}{'Difference':>12}{'Tolerance':>11}  By      Verdict"
)


def in_a_line(each: Comparison) -> str:
    """Under ``HEADER``, with any remark on a line of its own."""
    figures = [(each.ours, 16, ".9g"), (each.theirs, 16, ".9g")]
    figures += [(each.difference, 12, ".1e"), (each.tolerance, 11, ".1e")]
    cells = "".join(
        ("" if x is None else format(x, spec)).rjust(width) for x, width, spec in figures
    )
    line = f"{each.quantity:<58}{cells}  {each.source:<8}{each.verdict}"
    return f"{line}\n  {each.remark}" if each.remark else line


def summary(comparisons: Sequence[Comparison]) -> str:
    counts = Counter(each.verdict for each in comparisons)
    return "; ".join(f"{verdict}: {counts[verdict]}" for verdict in Verdict if counts[verdict])


def validation_workbook(
    comparisons: Sequence[Comparison], versions: str, names: Sequence[str], columns: Array
) -> bytes:
    book = Book({})
    sheet = book.sheet("Validation", [56, 18, 18, 12, 12, 32, 110, 60])
    sheet.heading("Cotail beside R", versions)
    sheet.put(2, 0, summary(comparisons), "section")
    sheet.put(3, 0, _SET_UP, "remark")
    titles = ["Quantity", "Cotail", "evd", "Difference", "Tolerance", "Verdict", "R call", "Remark"]
    sheet.header(5, 0, titles, 20)
    sheet.raw.freeze_panes(6, 1)
    sheet.raw.repeat_rows(5)
    sheet.raw.autofilter(5, 0, 5 + len(comparisons), 7)
    for row, each in enumerate(comparisons, 6):
        remark = f"{each.topic}, by {each.source or 'R'}. {each.remark}".strip()
        lines = sum(1 + len(line) // 110 for line in each.call.splitlines())
        sheet.raw.set_row(row, 15 * max(lines, 1 + len(remark) // 58))
        sheet.put(row, 0, each.quantity, "top")
        for column, value in enumerate(
            (each.ours, each.theirs, each.difference, each.tolerance), 1
        ):
            sheet.put(row, column, value, "top", "#,##0.000000" if column < 3 else "0.0E+00")
        sheet.put(
            row, 5, each.verdict.value, "alarm" if each.verdict == Verdict.DISAGREE else "top"
        )
        sheet.put(row, 6, each.call, "wrapped")
        sheet.put(row, 7, remark, "wrapped")
    data = book.sheet("Data", [20] * len(names))
    data.data(0, 0, names, columns, number="General")  # in full, since a CSV saves what is shown
    data.raw.freeze_panes(1, 0)
    return book.close()
