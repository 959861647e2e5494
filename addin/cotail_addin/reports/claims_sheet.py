"""The sheet that a user pastes claims into, and the name that follows its length."""

from collections.abc import Sequence

from xlsxwriter.utility import xl_col_to_name

from cotail.numerics import Array
from cotail_addin.cells.columns import is_heading
from cotail_addin.reports.book import Book


def add_claims_sheet(book: Book, names: Sequence[str], columns: Array) -> None:
    """Defines ``claims``. A whole-column reference would send a million rows with every call."""
    width = len(names)
    sheet = book.sheet("Claims", [max(16, min(len(name), 40)) for name in names] + [3, 26, 12])
    # A name such as "2020" would be read as a claim.
    sheet.data(0, 0, [name if is_heading(name) else f"Line {name}" for name in names], columns)
    sheet.raw.freeze_panes(1, 0)
    sheet.raw.set_portrait()
    sheet.raw.repeat_rows(0)
    last, side = xl_col_to_name(width - 1), width + 1
    whole = f"Claims!$A:${last}"
    sheet.put(0, side, "Clear the columns on the left, then paste.", "remark")
    sheet.put(2, side, "Empty rows allowed for")
    sheet.input(2, side + 1, "spare_rows", 100, "#,##0")
    sheet.put(3, side, "Rows read")
    sheet.formula(3, side + 1, f"MIN(COUNTA({whole})+spare_rows,ROWS(Claims!$A:$A))", "#,##0")
    book.define("rows_read", sheet.area(3, side + 1, 3, side + 1))
    book.define("claims", f"INDEX(Claims!$A:$A,1):INDEX(Claims!${last}:${last},rows_read)")
    sheet.put(4, side, "Cells beyond them (must be 0)")
    sheet.formula(4, side + 1, f"COUNTA({whole})-COUNTA(claims)", "#,##0")
    book.define("cells_missed", sheet.area(4, side + 1, 4, side + 1))
