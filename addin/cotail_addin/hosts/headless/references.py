"""References to tables, whole columns and whole rows, written out as ranges of cells."""

import re

from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from cotail_addin.files.package import ExcelTable, Position
from cotail_addin.hosts.headless.failures import UnsupportedError

_WHOLE_COLUMNS = re.compile(r"(?i)(?:^|(?<=!))(\$?[A-Z]{1,3}):(\$?[A-Z]{1,3})$")
_WHOLE_ROWS = re.compile(r"(?:^|(?<=!))(\$?\d+):(\$?\d+)$")
_SELECTOR = re.compile(r"\[((?:'.|[^\]'])*)\]", re.S)


def ended_at(last_row: int, reference: str) -> str:
    """formualizer would end each whole column or row at its own last entry, so that two of them
    no longer line up."""
    reference = _WHOLE_COLUMNS.sub(rf"\1$1:\2${last_row}", reference)
    return _WHOLE_ROWS.sub(r"$A\1:$XFD\2", reference)


def table_range(table: ExcelTable, selector: str, cell: Position) -> str:
    area = table.area
    first, last = area.top + table.header_rows, area.bottom - table.totals_rows
    parts = {
        "#all": (area.top, area.bottom),
        "#data": (first, last),
        "#headers": (area.top, area.top),
        "#totals": (area.bottom, area.bottom),
        "#this row": (cell[0], cell[0]),
    }
    items = _SELECTOR.findall(selector) or [selector.removeprefix("@")]
    items += ["#This Row"] * selector.startswith("@")
    rows = [row for item in items for row in parts.get(item.lower(), ())] or [first, last]
    headings = [name.casefold() for name in table.columns]
    named = [re.sub("'(.)", r"\1", i).casefold() for i in items if i and i.lower() not in parts]
    if not set(named) <= set(headings):
        raise UnsupportedError("it names a table column that does not exist")
    columns = [area.left + headings.index(name) for name in named] or [area.left, area.right]
    fixed = "#this row" not in map(str.lower, items)  # relative, for a formula filled down
    corners = (xl_rowcol_to_cell(pick(rows), pick(columns), fixed, True) for pick in (min, max))
    return f"{quote_sheetname(table.sheet)}!{':'.join(dict.fromkeys(corners))}"
