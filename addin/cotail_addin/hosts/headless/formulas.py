"""Formulas as Excel saves them, rewritten into what formualizer evaluates correctly."""

import re
from dataclasses import dataclass, field

import formualizer
from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from cotail_addin.files.package import Position, Table
from cotail_addin.functions import FUNCTIONS
from cotail_addin.hosts.headless.calculator import is_built_in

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
class Rewriter:
    names: dict[tuple[str | None, str], str] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)

    def rewrite(self, formula: str, sheet: str, cell: Position, depth: int = 0) -> str:
        """Without the leading "="; our functions by their plain names, with gaps as ""."""
        try:
            tokens = formualizer.tokenize("=" + formula.removeprefix("=")).tokens()
        except Exception as error:
            raise UnsupportedError(f"it cannot be parsed ({str(error)[:80]})") from None
        parts: list[str] = []
        ours: list[bool] = []  # for each open bracket, whether it is a call to us
        previous = ""
        for token in tokens:
            kind, text = f"{token.token_type} {token.subtype}", token.value
            is_gap = previous == "Sep Arg" and kind == "Func Close"
            is_gap |= previous in ("Sep Arg", "Func Open") and kind == "Sep Arg"
            if is_gap and ours and ours[-1]:
                parts.append('""')  # formualizer would pass an omitted argument as 0
            if kind == "Func Open":
                text = self._function(text[:-1]) + "("
            elif kind == "Operand Range":
                text = self._reference(text, sheet, cell, depth)
                if parts and parts[-1].upper() == "INDEX(":
                    # formualizer ends a whole column at its last used row, and gives #REF! below.
                    text = _WHOLE_COLUMNS.sub(r"\1$1:\2$1048576", text)
            if kind.endswith("Open"):
                ours.append(text[:-1] in FUNCTIONS)
            elif kind.endswith("Close") and ours:
                ours.pop()
            parts.append(text)
            previous = previous if kind.startswith("Whitespace") else kind
        try:
            formualizer.parse("=" + "".join(parts))
        except Exception:
            raise UnsupportedError("it cannot be parsed") from None
        return "".join(parts)

    def _function(self, spelled: str) -> str:
        plain = spelled.rpartition("!")[2].upper().removeprefix("_XLUDF.")
        if plain in FUNCTIONS:
            return plain
        if "!" in spelled or not (plain.startswith("_XLPM.") or is_built_in(spelled)):
            raise UnsupportedError(f"it calls the unknown function {plain}")
        return spelled

    def _reference(self, text: str, sheet: str, cell: Position, depth: int) -> str:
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
            is_range = re.fullmatch(r"(?:'(?:[^']|'')+'|[\w.]+)![$\w:]+", expanded)
            return expanded if is_range else f"({expanded})"
        structured = _STRUCTURED.fullmatch(text)
        if structured and structured[1].upper() in self.tables:
            return _table_range(self.tables[structured[1].upper()], structured[2] or "", cell)
        if not (_CELLS.fullmatch(name) or name.lower().startswith("_xlpm.")):
            raise UnsupportedError(f"it uses the unknown name {name}")
        return text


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
