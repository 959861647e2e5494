"""What calamine does not tell of an OpenDocument spreadsheet. Like it, we go by the usual
namespace prefixes."""

import html
import re
from collections.abc import Iterator

from cotail_addin.files.far_cells import GAP_COLUMNS, GAP_ROWS, far_cells
from cotail_addin.files.package import Position
from cotail_addin.files.sheet_xml import attribute

CONTENT = "content.xml"
_ELEMENT = re.compile(
    r"<table:(?P<kind>table|table-row)(?P<own>[\s/][^>]*)?>"
    r"|<table:(?P<cell>(?:covered-)?table-cell)(?P<attributes>\s[^>]*?)?"
    r"(?:/>|(?<!/)>(?P<content>.*?)</table:(?P=cell)>)",
    re.S,
)
_REPEATS = re.compile(r'number-(rows|columns)-repeated="(\d\d+)"')


def ods_errors(text: str, title: str) -> dict[Position, str]:
    return {
        position: re.sub("<[^>]*>", "", cell["content"] or "").strip() or "#N/A"
        for sheet, position, cell in (_filled(text) if 'value-type="error"' in text else ())
        if sheet == title and 'value-type="error"' in cell["attributes"]
    }


def ods_merges(text: str, title: str) -> list[tuple[Position, Position]]:
    merges = []
    for sheet, (row, column), cell in _filled(text) if "-spanned=" in text else ():
        rows, columns = (
            int(attribute(cell["attributes"], f"table:number-{axis}-spanned") or 1)
            for axis in ("rows", "columns")
        )
        if sheet == title and rows * columns > 1:
            merges.append(((row, column), (row + rows - 1, column + columns - 1)))
    return merges


def without_far_cells(text: str) -> tuple[str, dict[str, set[Position]]]:
    """For every sheet, since calamine reads them all at once."""
    sheets: dict[str, dict[Position, tuple[int, int]]] = {}
    for sheet, position, cell in _filled(text) if _has_gap(text) else ():
        sheets.setdefault(sheet, {})[position] = cell.span()
    far = {sheet: far_cells(list(cells)) for sheet, cells in sheets.items()}
    for start, end in sorted(sheets[sheet][each] for sheet in far for each in far[sheet])[::-1]:
        text = text[:start] + text[end:]
    return text, far


def _has_gap(text: str) -> bool:
    """Whether a value follows a long run of rows in its sheet, or of cells in its row."""
    ends = {"rows": (GAP_ROWS, "</table:table>"), "columns": (GAP_COLUMNS, "</table:table-row>")}
    for run in _REPEATS.finditer(text):
        gap, end = ends[run[1]]
        if int(run[2]) >= gap and text.find("value-type", run.end(), text.find(end, run.end())) > 0:
            return True
    return False


def _filled(text: str) -> Iterator[tuple[str, Position, re.Match[str]]]:
    """Each cell that has a value, with its sheet. A repeated one is given where it begins."""
    sheet, row, next_row, column = "", 0, 0, 0
    for found in _ELEMENT.finditer(text):
        attributes = found["own"] or found["attributes"] or ""
        if found["kind"] == "table":
            sheet, next_row = html.unescape(attribute(attributes, "table:name") or ""), 0
        elif found["kind"]:
            row, column = next_row, 0
            next_row += int(attribute(attributes, "table:number-rows-repeated") or 1)
        else:
            if "value-type" in attributes:
                yield sheet, (row, column), found
            column += int(attribute(attributes, "table:number-columns-repeated") or 1)
