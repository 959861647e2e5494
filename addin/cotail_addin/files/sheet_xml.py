"""One worksheet's cells as text, so that a few can change and the rest stay byte for byte.

An XML library would rewrite namespace prefixes, which Excel then refuses to open.
"""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from xml.sax.saxutils import escape

from xlsxwriter.utility import xl_cell_to_rowcol, xl_rowcol_to_cell

from cotail_addin.files.package import Position


@dataclass(frozen=True)
class ErrorValue:
    name: str


Value = float | str | bool | ErrorValue | None


@cache
def _element(tag: str) -> re.Pattern[str]:
    """Groups: namespace prefix, attributes, content."""
    return re.compile(rf"<(\w+:)?{tag}(\s[^>]*?)?(?:/>|(?<!/)>(.*?)</(?:\w+:)?{tag}>)", re.S)


def attribute(attributes: str, name: str) -> str | None:
    found = re.search(rf"""\s{name}=["']([^"']*)["']""", attributes)
    return found[1] if found else None


def with_attribute(attributes: str, name: str, value: str | None) -> str:
    new = "" if value is None else f' {name}="{value}"'
    changed, count = re.subn(rf"""\s{name}=["'][^"']*["']""", new, attributes)
    return changed if count else attributes + new


@dataclass(frozen=True)
class CellXml:
    prefix: str
    attributes: str
    content: str

    def __str__(self) -> str:
        tag = self.prefix + "c"
        return f"<{tag}{self.attributes}" + (f">{self.content}</{tag}>" if self.content else "/>")

    @property
    def formula(self) -> tuple[str, str] | None:
        """The formula's attributes and text."""
        found = _element("f").search(self.content)
        return found and (found[2] or "", html.unescape(found[3] or ""))

    @property
    def cached(self) -> str | None:
        found = _element("v").search(self.content)
        return found and html.unescape(found[3] or "")

    def with_formula(self, attributes: str, text: str) -> "CellXml":
        tag = self.prefix + "f"
        return replace(self, content=f"<{tag}{attributes}>{escape(text)}</{tag}>")

    def with_value(self, value: Value) -> "CellXml":
        kind, text = None, repr(value).removesuffix(".0")
        if isinstance(value, ErrorValue):
            kind, text = "e", value.name
        elif isinstance(value, bool):
            kind, text = "b", str(int(value))
        elif isinstance(value, str):
            kind = "str"
            text = escape(re.sub(r"[\x00-\x08\x0b-\x1f]", lambda c: f"_x{ord(c[0]):04X}_", value))
        formula = _element("f").search(self.content)
        cached = "" if value is None else f"<{self.prefix}v>{text}</{self.prefix}v>"
        # vm points at the details of a cached error or rich value, which is now gone.
        attributes = with_attribute(with_attribute(self.attributes, "t", kind), "vm", None)
        return CellXml(self.prefix, attributes, (formula[0] if formula else "") + cached)


class SheetXml:
    def __init__(self, text: str) -> None:
        body = _element("sheetData").search(text)
        if body is None:
            raise ValueError("a worksheet has no cells")
        self._text, self._body, self._prefix = text, body, body[1] or ""
        self._rows: dict[int, re.Match[str]] = {}
        number = -1
        for row in _element("row").finditer(body[3] or ""):
            number = int(attribute(row[2] or "", "r") or number + 2) - 1
            self._rows[number] = row
        self._parsed: dict[int, dict[int, CellXml]] = {}

    @property
    def hides_rows(self) -> bool:
        return any(
            attribute(row[2] or "", "hidden") in ("1", "true") for row in self._rows.values()
        )

    @property
    def last_row(self) -> int:
        """From 1, of those that hold a value or a formula."""
        filled = (n for n in sorted(self._rows)[::-1] if _HAS_CONTENT.search(self._rows[n][0]))
        return next(filled, 0) + 1

    def cells(self, containing: str) -> Iterator[tuple[Position, CellXml]]:
        """The cells of every row whose XML matches a pattern."""
        pattern = re.compile(containing)
        for number, row in self._rows.items():
            if pattern.search(row[0]):
                yield from (((number, column), cell) for column, cell in self._row(number).items())

    def cell(self, position: Position) -> CellXml:
        empty = CellXml(self._prefix, f' r="{xl_rowcol_to_cell(*position)}"', "")
        return self._row(position[0]).get(position[1], empty)

    def with_cells(self, changes: dict[Position, CellXml]) -> str:
        if not changes:
            return self._text
        edited: dict[int, dict[int, CellXml]] = {}
        for (number, column), cell in changes.items():
            edited.setdefault(number, dict(self._row(number)))[column] = cell
        rows = {number: row[0] for number, row in self._rows.items()}
        for number, cells in edited.items():
            attributes = self._rows[number][2] or "" if number in rows else f' r="{number + 1}"'
            if cells.keys() != self._row(number).keys():
                attributes = with_attribute(attributes, "spans", None)
            content = "".join(str(cells[column]) for column in sorted(cells))
            rows[number] = f"<{self._prefix}row{attributes}>{content}</{self._prefix}row>"
        body = "".join(rows[number] for number in sorted(rows))
        return self._text[: self._body.start(3)] + body + self._text[self._body.end(3) :]

    def _row(self, number: int) -> dict[int, CellXml]:
        if number not in self._parsed:
            cells, column = {}, -1
            content = self._rows[number][3] if number in self._rows else ""
            for found in _element("c").finditer(content or ""):
                reference = attribute(found[2] or "", "r")
                column = xl_cell_to_rowcol(reference)[1] if reference else column + 1
                cells[column] = CellXml(found[1] or "", found[2] or "", found[3] or "")
            self._parsed[number] = cells
        return self._parsed[number]


HAS_FORMULA = r"<(?:\w+:)?f[\s>/]"
_HAS_CONTENT = re.compile(r"<(?:\w+:)?(?:f|v|is)[\s>/]")
