"""Formulas as Excel saves them, rewritten into what formualizer evaluates correctly."""

import itertools
import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace

import formualizer
from xlsxwriter.utility import quote_sheetname

from cotail.tables import SHEET_ROWS
from cotail_addin.files.package import ExcelTable, Position
from cotail_addin.functions import FUNCTIONS
from cotail_addin.hosts.headless.calculator import is_built_in
from cotail_addin.hosts.headless.checked import CHECKED, WRONG_FROM
from cotail_addin.hosts.headless.elementwise import is_criterion, may_give_array, needs_spreading
from cotail_addin.hosts.headless.failures import UnsupportedError
from cotail_addin.hosts.headless.lookups import is_approximate
from cotail_addin.hosts.headless.mended import MENDED
from cotail_addin.hosts.headless.references import ended_at, table_range

_EXTERNAL = re.compile(r"'?\[[^\]]+\][^\[\]]*!|'[^']*\[[^\]]+\][^']*'!")
_CELLS = re.compile(
    r"(?i)(?:\$?[A-Z]{1,3}\$?\d+|#REF!)?#?|\$?[A-Z]{0,3}\$?\d*(?::\$?[A-Z]{0,3}\$?\d*)+"
)
_SAVED_PREFIX = re.compile(r"^(?:_XLUDF|ORG\.COTAIL\.ADDIN)\.")  # Excel's, and Calc 7.4's
_STRUCTURED = re.compile(r"([\w.\\]*)(?:\[(.*)\])?", re.S)

_COMPARISONS = ("=", "<>", "<", ">", "<=", ">=", "&")
_LITERAL = re.compile(r'\s*(?:"(?:[^"]|"")*"|-?[\d.]+|[<>=&]*)\s*')
_DEFAULTS = {"LINEST": {2: "TRUE"}, "XLOOKUP": {3: "NA()", 5: "1"}, "XMATCH": {3: "1"}}
_AMOUNTS_AT = {"SUMIF": 2, "AVERAGEIF": 2, "SUMIFS": 0, "AVERAGEIFS": 0, "MAXIFS": 0, "MINIFS": 0}
_HIDES_ERRORS = ("COUNT", "IFERROR", "IFNA", "ISERROR", "ISERR", "ISNA", "ISNUMBER")
_SEES_15_DIGITS = ("CONCATENATE", "INT", "LEFT", "LEN", "MID", "RIGHT", "SUBSTITUTE", "TRIM")
_COUNTS_BLANKS = ("COUNTBLANK", "COUNTIF", "COUNTIFS", "ROWS")
# Even in an ordinary formula, these work on whole ranges inside their arguments.
_TAKES_ARRAYS = """
    AGGREGATE CORREL COVAR FILTER FORECAST FREQUENCY GROWTH INDEX INTERCEPT IRR LINEST LOOKUP MMULT
    PEARSON RSQ SLOPE SORT SORTBY SUMPRODUCT SUMX2MY2 SUMX2PY2 SUMXMY2 TREND UNIQUE XLOOKUP
"""


@dataclass
class Expression:
    """``intersects`` if, outside an array formula, Excel would take one cell of some range."""

    text: str = ""
    may_be_array: bool = False
    has_range: bool = False
    has_operator: bool = False
    intersects: bool = False
    reference: str = ""  # as it was written, if that is all there is

    @classmethod
    def of(cls, parts: list["Expression"]) -> "Expression":
        """The tokens of one argument, with whatever is compared or joined rounded."""
        if len(written := [part for part in parts if part.text.strip()]) < 2:
            return written[0] if written else cls()
        runs = [list(run) for _, run in itertools.groupby(parts, lambda p: p.text in _COMPARISONS)]
        texts = ["".join(part.text for part in run) for run in runs]
        if len(runs) > 1:
            texts = list(map(_rounded, texts))
        array = any(part.may_be_array for part in parts)
        ranged = any(part.has_range for part in parts)
        operated = any(part.has_operator for part in parts)
        intersects = any(part.intersects for part in parts) or (ranged and operated)
        return cls("".join(texts), array, ranged, operated, intersects)


@dataclass
class Rewriter:
    names: dict[tuple[str | None, str], str] = field(default_factory=dict)
    tables: dict[str, ExcelTable] = field(default_factory=dict)
    hiding_rows: Collection[str] = ()  # those sheets
    last_row: int = 1  # where whole columns end
    unchecked: set[str] = field(default_factory=set)  # the built-ins that were met
    has_own_cells: bool = False  # whether a reference without a sheet was met
    number: int = 0  # by which COTAIL_GUARD reports the formula that is being rewritten

    def rewrite(self, formula: str, sheet: str, cell: Position, depth: int = 0) -> Expression:
        """The formula without its leading "="."""
        try:
            tokens = formualizer.tokenize("=" + formula.removeprefix("=")).tokens()
        except Exception as error:
            raise UnsupportedError(f"it cannot be parsed ({str(error)[:80]})") from None
        open_calls: list[tuple[str, list[list[Expression]]]] = [("", [[]])]
        last_sign = 0  # among the outermost tokens
        for token in tokens:
            kind, text = f"{token.token_type} {token.subtype}", token.value
            if kind in ("Func Open", "Array Open", "Paren Open"):
                open_calls.append((self._function(text[:-1]) if text[1:] else text, [[]]))
                continue
            if kind == "Sep Arg":
                open_calls[-1][1].append([])
                continue
            if kind.startswith("OpInfix") and text in "+-" and len(open_calls) == 1:
                last_sign = len(open_calls[0][1][-1])
            is_operator = kind.startswith(("OpInfix", "OpPre", "OpPost")) and text not in ":, "
            part = Expression(text, text == ":", has_operator=is_operator)
            if kind.endswith(" Close") and len(open_calls) > 1:
                name, arguments = open_calls.pop()
                part = self._call(name, list(map(Expression.of, arguments)), sheet)
            elif kind == "Operand Range":
                part = self._reference(text, sheet, cell, depth)
            open_calls[-1][1][-1].append(part)
        if len(open_calls) > 1:
            raise UnsupportedError("it cannot be parsed")
        outermost = open_calls[0][1]
        outermost[-1] = _with_last_sum(outermost[-1], last_sign)
        whole = _listed(list(map(Expression.of, outermost)))
        try:
            formualizer.parse("=" + whole.text)
        except Exception:
            raise UnsupportedError("it cannot be parsed") from None
        return whole

    def guarded(self, text: str) -> str:
        return f"COTAIL_GUARD({text},{self.number},ROW(),COLUMN())"

    def _call(self, name: str, arguments: list[Expression], sheet: str) -> Expression:
        if name == "(":
            return replace(inner := _listed(arguments), text=f"({inner.text})", reference="")
        plain = _plain(name)
        ranges = [each.has_range for each in arguments]
        intersects = any(each.intersects for each in arguments) or needs_spreading(plain, ranges)
        intersects |= plain in ("IF", "ROW", "COLUMN") and ranges[0]
        call = self._translated(name, arguments, sheet)
        if plain in _AMOUNTS_AT:
            amounts = arguments[_AMOUNTS_AT[plain] * (len(arguments) > 2)].text
            call.text = f"COTAIL_UNLESS_ERRORS(SUM({amounts}),{call.text})"
        return replace(call, intersects=intersects and plain not in _TAKES_ARRAYS.split())

    def _translated(self, name: str, arguments: list[Expression], sheet: str) -> Expression:
        plain, arrays = _plain(name), [each.may_be_array for each in arguments]
        if name == "{":
            return Expression(f"{{{','.join(each.text for each in arguments)}}}", True)
        if name in FUNCTIONS:
            # formualizer would pass an omitted argument as 0.
            texts = [each.reference or each.text for each in arguments]
            given = [text or '""' for text in texts] if texts != [""] else []
            return Expression(f"{name}({','.join(given)})", True)
        self._check_supported(plain, arguments, sheet)
        if plain in ("ROW", "COLUMN") and arrays[0]:
            return Expression(_numbering(plain, arguments[0]), True)
        texts = self._adapted(plain, arguments)
        is_plain_count = plain == "COUNT" and not any(
            each.has_operator or "(" in each.text for each in arguments
        )
        if (plain in MENDED and not is_plain_count) or is_approximate(plain, texts):
            spreads = needs_spreading(plain, arrays) or may_give_array(plain, arrays)
            return Expression(f"COTAIL_{plain}({','.join(texts)})", spreads)
        if needs_spreading(plain, arrays):
            return Expression(f'COTAIL_SPREAD("{plain}",{",".join(texts)})', True)
        return Expression(f"{name}({','.join(texts)})", may_give_array(plain, arrays))

    def _adapted(self, name: str, arguments: list[Expression]) -> list[str]:
        """A built-in's arguments, in the form that formualizer reads as Excel would."""
        texts = [(name in _COUNTS_BLANKS and each.reference) or each.text for each in arguments]
        # formualizer takes an omitted argument for 0, where these have other defaults.
        for place, default in _DEFAULTS.get(name, {}).items():
            texts[place : place + 1] = [text or default for text in texts[place : place + 1]]
        if name in _HIDES_ERRORS:
            return [a.text if a.reference else a.text and self.guarded(a.text) for a in arguments]
        if name in _SEES_15_DIGITS:
            return list(map(_rounded, texts))
        if name == "OFFSET":
            return _with_positive_sizes(texts)
        if name == "INDEX" and texts[1:2] not in ([""], ["0"]):  # the row may be below the last
            texts[0] = ended_at(SHEET_ROWS, arguments[0].reference) or texts[0]
        return [
            f"COTAIL_CRITERION({t})" if is_criterion(name, i) else t for i, t in enumerate(texts)
        ]

    def _check_supported(self, name: str, arguments: list[Expression], sheet: str) -> None:
        texts = [each.text.strip().upper() for each in arguments]
        if len(arguments) >= WRONG_FROM.get(name, 256):
            raise UnsupportedError(f"{name} is known to be wrong here with that many arguments")
        if name not in CHECKED and not name.startswith("_XLPM."):
            self.unchecked.add(name)
        if name in ("SUBTOTAL", "AGGREGATE"):
            near = [
                each
                for each in self.hiding_rows
                if each == sheet
                or any(quote_sheetname(each).strip("'").upper() in text for text in texts)
            ]
            if near or (self.hiding_rows and any("INDIRECT" in text for text in texts)):
                raise UnsupportedError(f"{name} depends on hidden rows, which cannot be seen here")
        if name == "AGGREGATE" and any(
            each.may_be_array and each.has_operator for each in arguments
        ):
            raise UnsupportedError("AGGREGATE cannot take a calculated array here")
        if name == "INDIRECT" and "[" in texts[0]:
            raise UnsupportedError("INDIRECT cannot reach tables or other workbooks here")
        if name == "INDIRECT" and (arguments[0].has_range or "{" in texts[0]):
            raise UnsupportedError("INDIRECT cannot take an array of references here")
        if name == "INDIRECT" and texts[1:] not in ([], ["TRUE"], ["1"]):
            raise UnsupportedError("INDIRECT cannot read R1C1 references here")

    def _function(self, spelled: str) -> str:
        plain = _SAVED_PREFIX.sub("", spelled.rpartition("!")[2].upper())
        if plain in FUNCTIONS:
            return plain
        if "!" in spelled or not (
            plain.startswith("_XLPM.") or _plain(plain) in MENDED or is_built_in(spelled)
        ):
            raise UnsupportedError(f"it calls the unknown function {plain}")
        return spelled

    def _reference(self, text: str, sheet: str, cell: Position, depth: int) -> Expression:
        if _EXTERNAL.match(text):
            raise UnsupportedError("it refers to another workbook")
        owner, _, name = text.rpartition("!")
        if ":" in owner and "!" not in owner:
            raise UnsupportedError("it refers to a run of sheets")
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
        if name.lower().startswith("_xlpm."):  # a variable of LET or LAMBDA
            return Expression(text, True)
        structured = _STRUCTURED.fullmatch(text)
        if structured and structured[1].upper() in self.tables:
            text = table_range(self.tables[structured[1].upper()], structured[2] or "", cell)
        elif not _CELLS.fullmatch(name):
            raise UnsupportedError(f"it uses the unknown name {name}")
        self.has_own_cells |= "!" not in text and bool(_CELLS.fullmatch(text))
        corners = text.rpartition("!")[2].replace("$", "").split(":")
        is_many = len(set(corners)) > 1 or not re.search(r"[A-Za-z]\d|#", corners[0])
        may_be_array = ":" in text or text.endswith("#")
        return Expression(ended_at(self.last_row, text), may_be_array, is_many, reference=text)


def _rounded(text: str) -> str:
    return text if _LITERAL.fullmatch(text) else f"COTAIL_ROUNDED({text})"


def _with_last_sum(parts: list[Expression], sign: int) -> list[Expression]:
    if not sign or any(part.text in _COMPARISONS for part in parts):
        return parts
    start, middle, end = map(Expression, ("COTAIL_LAST_SUM(0+", ",0", ")"))
    return [start, *parts[:sign], middle, *parts[sign:], end]


def _with_positive_sizes(texts: list[str]) -> list[str]:
    """In OFFSET, a negative height or width reaches up or to the left."""
    texts = list(texts)
    for place, size in enumerate(texts[3:5], 3):
        if size and not size.isdigit():
            texts[place - 2] = f"({texts[place - 2] or 0})+MIN(0,({size})+1)"
            texts[place] = f"ABS({size})"
    return texts


def _numbering(name: str, area: Expression) -> str:
    """For ROW or COLUMN of a range, formualizer gives the first number alone. It also takes
    ROW(1:3) to depend on those rows, and so often on itself."""
    if name == "ROW" and (rows := re.fullmatch(r"\$?(\d+):\$?(\d+)", area.reference)):
        first, last = sorted(map(int, rows.groups()))
        return f"SEQUENCE({last - first + 1},1,{first})"
    shape = f"ROWS({area.text}),1" if name == "ROW" else f"1,COLUMNS({area.text})"
    return f"SEQUENCE({shape},{name}({area.text}))"


def _listed(items: list[Expression]) -> Expression:
    return Expression.of([part for item in items for part in (Expression(","), item)][1:])


def _plain(name: str) -> str:
    return name.upper().removeprefix("_XLFN.").removeprefix("_XLWS.")
