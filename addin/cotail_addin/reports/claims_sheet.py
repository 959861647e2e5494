"""The sheet that a user pastes claims into. An Excel Table grows with them and is not volatile."""

from collections.abc import Sequence

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from cotail.tables import is_heading
from cotail.toolkit import Array
from cotail_addin.reports.book import Book
from cotail_addin.reports.styles import amount_format

_TABLE = "claim_table"
CLAIMS = f"{_TABLE}[#All]"
_OUTSIDE = "Claims lie below the table on the Claims sheet. Drag its corner down over them."


def add_claims_sheet(book: Book, names: Sequence[str], columns: Array) -> None:
    width = len(names)
    sheet = book.sheet("Claims", [max(16, min(len(name), 40)) for name in names] + [3, 34, 12])
    number = amount_format(float(np.abs(columns).mean()))
    sheet.table(_TABLE, dict(zip(headings(names), columns.tolist())), [number] * width, "plain")
    sheet.raw.set_portrait()
    side = width + 1
    sheet.put(1, side, "Clear the table on the left, then paste into it.", "remark")
    sheet.put(2, side, "For more lines of business, use cotail price --out.", "remark")
    sheet.put(3, side, "Cells left out, below the table")
    outside = f"COUNTA($A:${xl_col_to_name(width - 1)})-COUNTA({CLAIMS})"
    sheet.named_formula(3, side + 1, "cells_left_out", outside, "#,##0")


def if_complete(formula: str) -> str:
    """Calc, and Excel with AutoCorrect off, do not grow a Table: a figure would then be wrong."""
    return f'IF(cells_left_out>0,"{_OUTSIDE}",{formula})'


def line_name(number: int | str) -> str:
    return f"INDEX({CLAIMS},1,{number})"


def headings(names: Sequence[str]) -> list[str]:
    """A Table's must differ and be short, and one such as "2020" would be read as a claim."""
    titles = [(name if is_heading(name) else f"Line {name}")[:200] for name in names]
    repeated = len({title.casefold() for title in titles}) < len(titles)
    return [f"{title} ({j})" for j, title in enumerate(titles, 1)] if repeated else titles
