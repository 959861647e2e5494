"""The sheet that a user pastes claims into, and the name that follows its length."""

from collections.abc import Sequence

from xlsxwriter.utility import xl_col_to_name

from cotail.numerics import Array
from cotail_addin.cells.columns import is_heading
from cotail_addin.reports.book import Book


def add_claims_sheet(book: Book, names: Sequence[str], columns: Array) -> None:
    """Defines ``claims``. A whole-column reference would send a million rows with every call."""
    width = len(names)
    sheet = book.sheet("Claims", [max(16, min(len(name), 40)) for name in names] + [3, 34, 12])
    # A name such as "2020" would be read as a claim.
    sheet.data(0, 0, [name if is_heading(name) else f"Line {name}" for name in names], columns)
    sheet.raw.freeze_panes(1, 0)
    sheet.raw.set_portrait()
    sheet.raw.repeat_rows(0)
    last, side = xl_col_to_name(width - 1), width + 1
    whole = f"Claims!$A:${last}"
    sheet.put(0, side, "Clear the columns on the left, then paste.", "remark")
    sheet.put(1, side, "For more lines of business, use cotail price --out.", "remark")
    sheet.put(2, side, "Empty rows expected, at most")
    sheet.input(2, side + 1, "spare_rows", 100, "#,##0")

    def down_to(row: str) -> str:
        return f"INDEX(Claims!$A:$A,1):INDEX(Claims!${last}:${last},{row})"

    # If the guess would leave any cell out, the whole columns are read after all.
    everything = "ROWS(Claims!$A:$A)"
    counts = ",".join(f"COUNTA(${c}:${c})" for c in map(xl_col_to_name, range(width)))
    guess = f"MIN(MAX({counts})+spare_rows,{everything})"
    checked = f"IF(COUNTA({down_to('rows_expected')})=COUNTA({whole}),rows_expected,{everything})"
    sheet.put(3, side, "Rows expected")
    sheet.named_formula(3, side + 1, "rows_expected", guess, "#,##0")
    sheet.put(4, side, "Rows read")
    sheet.named_formula(4, side + 1, "rows_read", checked, "#,##0")
    book.define("claims", down_to("rows_read"))
