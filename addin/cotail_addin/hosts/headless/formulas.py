"""Formulas as Excel saves them, rewritten into what formualizer evaluates correctly."""

import re
from dataclasses import dataclass, field, replace

import formualizer
from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from cotail_addin.files.package import Position, Table
from cotail_addin.functions import FUNCTIONS
from cotail_addin.hosts.headless.calculator import is_built_in
from cotail_addin.hosts.headless.elementwise import may_give_array, needs_spreading

_EXTERNAL = re.compile(r"'?\[[^\]]+\][^\[\]]*!|'[^']*\[[^\]]+\][^']*'!")
_WHOLE_COLUMNS = re.compile(r"(?<![\w$])(\$?[A-Z]{1,3}):(\$?[A-Z]{1,3})$")
_CELLS = re.compile(
    r"(?i)(?:\$?[A-Z]{1,3}\$?\d+|#REF!)?#?|\$?[A-Z]{0,3}\$?\d*(?::\$?[A-Z]{0,3}\$?\d*)+"
)
_STRUCTURED = re.compile(r"([\w.\\]*)(?:\[(.*)\])?", re.S)
_SELECTOR = re.compile(r"\[((?:'.|[^\]'])*)\]", re.S)


class UnsupportedError(Exception):
    """Says why a formula cannot be calculated here."""


@dataclass
class Expression:
    text: str = ""
    may_be_array: bool = False

    def append(self, other: "Expression") -> None:
        self.text += other.text
        self.may_be_array |= other.may_be_array


@dataclass
class Rewriter:
    names: dict[tuple[str | None, str], str] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    hides_rows: bool = False

    def rewrite(self, formula: str, sheet: str, cell: Position, depth: int = 0) -> Expression:
        """The formula without its leading "="."""
        try:
            tokens = formualizer.tokenize("=" + formula.removeprefix("=")).tokens()
        except Exception as error:
            raise UnsupportedError(f"it cannot be parsed ({str(error)[:80]})") from None
        open_calls: list[tuple[str, list[Expression]]] = [("", [Expression()])]
        for token in tokens:
            kind, text = f"{token.token_type} {token.subtype}", token.value
            if kind in ("Func Open", "Array Open"):
                name = text if text == "{" else self._function(text[:-1])
                open_calls.append((name, [Expression()]))
                continue
            if kind == "Sep Arg":
                open_calls[-1][1].append(Expression())
                continue
            part = Expression(text, text == ":")
            if kind in ("Func Close", "Array Close") and len(open_calls) > 1:
                part = self._call(*open_calls.pop())
            elif kind == "Operand Range":
                part = self._reference(text, sheet, cell, depth)
            open_calls[-1][1][-1].append(part)
        parts = open_calls[0][1]
        whole = Expression(
            ",".join(part.text for part in parts), any(p.may_be_array for p in parts)
        )
        try:
            formualizer.parse("=" + whole.text)
        except Exception:
            raise UnsupportedError("it cannot be parsed") from None
        return whole

    def _call(self, name: str, arguments: list[Expression]) -> Expression:
        texts, arrays = [a.text for a in arguments], [a.may_be_array for a in arguments]
        plain = name.upper().removeprefix("_XLFN.").removeprefix("_XLWS.")
        if name == "{":
            return Expression(f"{{{','.join(texts)}}}", True)
        if name in FUNCTIONS:
            # formualizer would pass an omitted argument as 0.
            given = [text.strip() or '""' for text in texts] if texts != [""] else []
            return Expression(f"{name}({','.join(given)})", True)
        if plain in ("SUBTOTAL", "AGGREGATE") and self.hides_rows:
            raise UnsupportedError(f"{plain} depends on hidden rows, which cannot be seen here")
        if plain == "INDIRECT" and "[" in texts[0]:
            raise UnsupportedError("INDIRECT cannot reach tables or other workbooks here")
        if plain == "INDEX":
            # formualizer ends a whole column at its last used row, and gives #REF! below it.
            texts[0] = _WHOLE_COLUMNS.sub(r"\1$1:\2$1048576", texts[0])
        if needs_spreading(plain, arrays):
            return Expression(f'COTAIL_SPREAD("{plain}",{",".join(texts)})', True)
        return Expression(f"{name}({','.join(texts)})", may_give_array(plain, arrays))

    def _function(self, spelled: str) -> str:
        plain = spelled.rpartition("!")[2].upper().removeprefix("_XLUDF.")
        if plain in FUNCTIONS:
            return plain
        if "!" in spelled or not (plain.startswith("_XLPM.") or is_built_in(spelled)):
            raise UnsupportedError(f"it calls the unknown function {plain}")
        return spelled

    def _reference(self, text: str, sheet: str, cell: Position, depth: int) -> Expression:
        if _EXTERNAL.match(text):
            raise UnsupportedError("it refers to another workbook")
        owner, _, name = text.rpartition("!")
        scope = owner.strip("'").replace("''", "'") or sheet
        definition = self.names.get((scope, name.upper()), self.names.get((None, name.upper())))
        if definition is not None:
            # formualizer drops names defined by a formula, so every name is written out.
            if depth > 20:
                raise UnsupportedError(f"the name {name} refers to itself")
            if re.search(r"(?:!|\$?[A-Z]+\$?\d+:)(?:[A-Z]{1,3}\$?|\$[A-Z]{1,3})\d+\b", definition):
                raise UnsupportedError(f"the name {name} holds a relative reference")
            expanded = self.rewrite(definition, scope, cell, depth + 1)
            is_range = re.fullmatch(r"(?:'(?:[^']|'')+'|[\w.]+)![$\w:]+", expanded.text)
            return expanded if is_range else replace(expanded, text=f"({expanded.text})")
        structured = _STRUCTURED.fullmatch(text)
        if structured and structured[1].upper() in self.tables:
            text = _table_range(self.tables[structured[1].upper()], structured[2] or "", cell)
        elif not (_CELLS.fullmatch(name) or name.lower().startswith("_xlpm.")):
            raise UnsupportedError(f"it uses the unknown name {name}")
        return Expression(
            text, ":" in text or text.endswith("#") or name.lower().startswith("_xlpm.")
        )


def _table_range(table: Table, selector: str, cell: Position) -> str:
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
