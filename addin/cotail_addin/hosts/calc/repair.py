"""Runs inside LibreOffice when a workbook has loaded, and enters Cotail's formulas again.

Four things keep Calc from calculating them as they were saved:

- Calc 7.4 does not connect a plain name in an .xlsx to the extension.
- It cannot read ``table[#All]``, though it reads ``table[[#All]]``.
- In 7.4 and 25.2, text from an extension equals no other text until it is joined to "".
- It recalculates array formulas on loading and trusts the other saved values, which may be from
  another version of Cotail, or the 0 that a script wrote.

This file is copied into the extension, so it may import only the standard library.
"""

from __future__ import annotations

import contextlib
import re
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

_FORMULA_CELLS = 16  # com.sun.star.sheet.CellFlags.FORMULA
# Calc prints a name that it could not resolve in lower case.
_TOKEN = re.compile(
    r"""
    MATCH\((?P<label>"\w+");(?P<labels>{cells});0\)
    | (?P<compared>{cells})(?=(?:=|<>)"[A-Za-z])
    | "(?:[^"]|"")*"
    | '(?:[^']|'')*'\#?
    | (?P<table>[\w.]+)\[(?:\#all|\#All|\[\#All\])\]
    | \[(?:'.|\[(?:'.|[^\]'])*\]|[^\]'])*\]
    | (?P<word>!?[\w.]+)(?P<call>\()?
    """.format(cells=r"(?<![\w.$:!#'])(?:\$\w+\.)?\$?[A-Z]{1,3}\$?\d+(?::\$?[A-Z]{1,3}\$?\d+)?"),
    re.VERBOSE,
)
_REACHING_OUT = {"DDE", "WEBSERVICE", "INDIRECT", "HYPERLINK"}


class Formula(NamedTuple):
    sheet: Any
    number: int  # the sheet's
    row: int
    column: int
    text: str  # in braces, for each cell of an array formula

    @property
    def place(self) -> tuple[int, int, int]:
        return self.number, self.row, self.column

    def enter(self, text: str) -> None:
        cell = self.sheet.getCellByPosition(self.column, self.row)
        if not text.startswith("{"):
            cell.setFormula(text)
            return
        block = self.sheet.createCursorByRange(cell)
        block.collapseToCurrentArray()
        if (block.RangeAddress.StartRow, block.RangeAddress.StartColumn) == (self.row, self.column):
            block.setArrayFormula(text[1:-1])


class Repair:
    """``names`` are Cotail's functions, and ``prefix`` makes each the extension's own."""

    def __init__(self, book: Any, names: Collection[str], prefix: str) -> None:
        self._book, self._prefix = book, prefix.upper()
        defined = {name.lower() for name in book.NamedRanges.ElementNames}
        self._unresolved = {name.lower() for name in names} - defined
        self._tables: set[str] = set()  # those given to our functions
        self._results: set[tuple[int, int, int]] = set()  # our cells, as sheet, row and column
        self._outside: set[str] = set()  # the defined names that reach outside the workbook

    def run(self) -> None:
        sheets = [sheet for sheet in self._book.Sheets if self._may_call_cotail(sheet)]
        calls = [each for each in _formulas(sheets) if self._called(each.text)]
        # A workbook may well have a Claims of its own.
        if not any(self._called(each.text) - {"claims", f"{self._prefix}CLAIMS"} for each in calls):
            return
        for each in calls:
            self._results.add(each.place)
            self._tables |= {token["table"] for token in _TOKEN.finditer(each.text)} - {None}
        self._find_names_that_reach_outside()
        open_sheets = [sheet for sheet in self._book.Sheets if not sheet.isProtected()]
        changes = [
            (each, text)
            for each in _formulas(open_sheets)
            if ((text := self._repaired(each)) != each.text or each.place in self._results)
            and not self._reaches_outside(text)
        ]
        with _unnoticed(self._book):
            for each, text in changes:
                each.enter(text)

    def _may_call_cotail(self, sheet: Any) -> bool:
        """By Calc's own search, which is far quicker than reading each formula."""
        cells = sheet.queryContentCells(_FORMULA_CELLS)
        if not cells.Count:
            return False
        search = cells.createSearchDescriptor()
        search.SearchRegularExpression = True
        search.SearchString = rf"\b({'|'.join(self._unresolved)})\("
        return cells.findFirst(search) is not None

    def _called(self, text: str) -> set[str]:
        """Our functions, as the formula spells them."""
        called = (token["word"] for token in _TOKEN.finditer(text) if token["call"])
        return {
            name for name in called if name in self._unresolved or name.startswith(self._prefix)
        }

    def _repaired(self, formula: Formula) -> str:
        def replacement(token: re.Match[str]) -> str:
            if token["call"] and token["word"] in self._unresolved:
                return self._prefix + token[0].upper()
            if token["table"] in self._tables and token[0].endswith("[#all]"):
                return f"{token['table']}[[#All]]"
            if token["labels"] and self._is_result(formula.sheet, token["labels"]):
                return f'MATCH({token["label"]};INDEX({token["labels"]}&"";0);0)'
            if token["compared"] and self._is_result(formula.sheet, token[0]):
                return token[0] + '&""'
            return token[0]

        return _TOKEN.sub(replacement, formula.text)

    def _is_result(self, sheet: Any, reference: str) -> bool:
        name, _, cells = reference.rpartition(".")
        home = self._book.Sheets.getByName(name[1:]) if name else sheet
        place = home.getCellRangeByName(cells).RangeAddress
        return (place.Sheet, place.StartRow, place.StartColumn) in self._results

    def _reaches_outside(self, text: str) -> bool:
        for token in _TOKEN.finditer(text):
            word = (token["word"] or "").upper()
            is_external = token[0].endswith("'#") or word.startswith("!")
            if is_external or word in (_REACHING_OUT if token["call"] else self._outside):
                return True
        return False

    def _find_names_that_reach_outside(self) -> None:
        scopes = [self._book.NamedRanges, *(sheet.NamedRanges for sheet in self._book.Sheets)]
        meanings = [(name.Name.upper(), name.Content) for scope in scopes for name in scope]
        while found := {n for n, text in meanings if self._reaches_outside(text)} - self._outside:
            self._outside |= found


def _formulas(sheets: list[Any]) -> Iterator[Formula]:
    for sheet in sheets:
        for cells in sheet.queryContentCells(_FORMULA_CELLS):
            place = cells.RangeAddress
            for row, texts in enumerate(cells.getFormulaArray(), place.StartRow):
                for column, text in enumerate(texts, place.StartColumn):
                    yield Formula(sheet, place.Sheet, row, column, text)


@contextlib.contextmanager
def _unnoticed(book: Any) -> Iterator[None]:
    """Edits that calculate once, cannot be undone, work in a read-only file, and do not mark
    the workbook as changed. Calc still does that when it redraws a chart."""
    before = book.isAutomaticCalculationEnabled(), book.isModified()
    settings = {"IsUndoEnabled": False, "IsChangeReadOnlyEnabled": True}
    old = {name: book.getPropertyValue(name) for name in settings}
    try:
        book.enableAutomaticCalculation(False)
        for name, value in settings.items():
            book.setPropertyValue(name, value)
        yield
    finally:
        book.enableAutomaticCalculation(before[0])
        book.setModified(before[1])
        for name, value in old.items():
            book.setPropertyValue(name, value)
