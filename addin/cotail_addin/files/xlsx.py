"""What calamine does not tell of an xlsx sheet."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

from xlsxwriter.utility import xl_cell_to_rowcol, xl_col_to_name, xl_rowcol_to_cell

from cotail.tables import currency_of_format
from cotail_addin.files.far_cells import far_cells, is_well_filled
from cotail_addin.files.package import Package, Position
from cotail_addin.files.sheet import SheetFacts
from cotail_addin.files.sheet_xml import HAS_FORMULA, CellXml, SheetXml, attribute

_SUMMARY = r"SUM|SUBTOTAL|AGGREGATE|AVERAGE|MEDIAN|MAX|MIN|COUNTA?|SUMIFS?|SUMPRODUCT"
_DOWN_A_COLUMN = r"([A-Z]{1,3})\$?\d+:\$?\1\$?\d+[^()<]*\)"
_LAST_CELL = re.compile(rb'dimension ref="\w+:([A-Z]+\d+)"')
_FILLED_CELL = re.compile(r""" r=["']([A-Z]+\d+)["'][^>]*(?<!/)>(?!</)""")
_PERCENTAGE = re.compile(r'(?:[^"\\%]|"[^"]*"|\\.)*%.*')  # a sign that is not quoted
_MERGE = re.compile(r"""mergeCell ref=["']([A-Z]+\d+):([A-Z]+\d+)""")
_SCALING = re.compile(r"[0#](,+)(?![0#,])")  # each comma after the digits divides by 1,000
_HIDDEN_ROW = re.compile(r"""row [^>]*hidden=["'](?:1|true)""")
_NEVER_CALCULATED = "#STALE! (a formula that was never calculated: open the file and save it)"


@dataclass(frozen=True, kw_only=True)
class XlsxFacts(SheetFacts):
    text: str
    formats: list[str]  # the number format of each style

    @classmethod
    def of(cls, package: Package, title: str) -> "XlsxFacts":
        text = package.text(package.sheets[title])
        top, bottom = text[: text.find("sheetData")], text[text.rfind("sheetData") :]
        hidden = set[int]()
        for found in re.findall(r"<(?:\w+:)?col( [^>]*)>", top):
            first, last = (min(int(attribute(found, end) or 0), 2**14) for end in ("min", "max"))
            if attribute(found, "hidden") in ("1", "true"):
                hidden.update(range(first - 1, last))
        errors = dict(_errors(text, package.setting("calcPr", "fullCalcOnLoad") == "1"))
        formats = package.number_formats()
        from_1904 = package.setting("workbookPr", "date1904") == "1"
        return cls(
            errors=errors,
            hidden_columns=hidden,
            is_filtered="filterColumn " in bottom,
            has_hidden_rows=text.count(" hidden=") > top.count(" hidden=")
            and bool(_HIDDEN_ROW.search(text)),
            dates_from_1904=from_1904,
            merges=[(_position(first), _position(last)) for first, last in _MERGE.findall(bottom)],
            text=text,
            formats=formats,
        )

    def summary_rows(self, columns: Sequence[int]) -> list[int]:
        if not (_has_formulas(self.text) and re.search(r":\$?[A-Z]+\$?\d+[^()<]*\)", self.text)):
            return []
        patterns = {
            j: re.compile(
                rf"\+?(?:_xlfn\.)?(?:{_SUMMARY})\((?:[^()]*,)?"
                rf"\$?{xl_col_to_name(j)}\$?(\d+):\$?{xl_col_to_name(j)}\$?(?!\1\b)\d+[^()]*\)"
            )
            for j in columns
        }
        return sorted(
            {
                row
                for (row, j), cell in SheetXml(self.text).cells(_DOWN_A_COLUMN)
                if j in patterns and cell.formula and patterns[j].fullmatch(cell.formula[1])
            }
        )

    def currencies(self, column: int) -> Mapping[str, Sequence[int]]:
        return self._currencies[column]

    def scaled_cells(self) -> dict[Position, float]:
        found = ((str(i), _SCALING.search(code)) for i, code in enumerate(self.formats))
        scales = {style: 1000.0 ** len(commas[1]) for style, commas in found if commas}
        return {
            position: scales[style]
            for position, cell in (SheetXml(self.text).cells(" s=") if scales else ())
            if (style := attribute(cell.attributes, "s") or "") in scales
        }

    def percentages(self) -> list[Position]:
        styles = {str(i) for i, code in enumerate(self.formats) if _PERCENTAGE.fullmatch(code)}
        cells = SheetXml(self.text).cells(" s=") if styles else ()
        return [position for position, cell in cells if attribute(cell.attributes, "s") in styles]

    @cached_property
    def _currencies(self) -> dict[int, dict[str, list[int]]]:
        shown = {
            str(i): c for i, code in enumerate(self.formats) if (c := currency_of_format(code))
        }
        found: dict[int, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        if len(set(shown.values())) > 1:
            for (row, j), cell in SheetXml(self.text).cells(" s="):
                if cell.cached and (style := attribute(cell.attributes, "s") or "") in shown:
                    found[j][shown[style]].append(row)
        return found


def without_far_cells(package: Package, title: str) -> tuple[bytes | None, set[Position]]:
    """A copy of the workbook, if the sheet has any, and their places."""
    path = package.sheets[title]
    start, size = package.start_of(path)
    last = _LAST_CELL.search(start)
    if last and is_well_filled(xl_cell_to_rowcol(last[1].decode()), size):
        return None, set()
    text = package.text(path)
    filled = _FILLED_CELL.findall(text, 0, text.rfind("sheetData"))
    if not (far := far_cells(list(map(_position, filled)))):
        return None, far
    sheet = SheetXml(text)
    emptied = {p: CellXml(sheet.cell(p).prefix, f' r="{xl_rowcol_to_cell(*p)}"', "") for p in far}
    return package.with_parts({path: sheet.with_cells(emptied)}, packed=False), far


def _position(cell: str) -> Position:
    """Several times as fast as xl_cell_to_rowcol."""
    letters = cell.rstrip("0123456789")
    return int(cell[len(letters) :]) - 1, _column_of(letters)


@cache
def _column_of(letters: str) -> int:
    return int(xl_cell_to_rowcol(letters + "1")[1])


def _has_formulas(text: str) -> bool:
    """Searching for a fixed text is ten times as fast as for a pattern."""
    return "f>" in text


def _errors(text: str, awaits_calculation: bool) -> Iterator[tuple[Position, str]]:
    patterns = [mark for mark in ('t="e"', "t='e'") if mark in text]
    if _has_formulas(text):
        # The end of a formula that no result follows, or only a result of 0.
        result = "[^<0]|0[^<]" if awaits_calculation else "[^<]"
        unsaved = rf"(?!\s*<(?:\w+:)?v>(?:{result}))"
        if re.search(rf"f>(?<=[/:]f>){unsaved}", text) or re.search(
            rf'si="\d+" ?/>{unsaved}', text
        ):
            patterns.append(HAS_FORMULA)
    results: dict[int, dict[int, str | None]] = defaultdict(dict)
    for position, cell in SheetXml(text).cells("|".join(patterns)) if patterns else ():
        kind = attribute(cell.attributes, "t")
        if kind == "e":
            yield position, cell.cached or "#N/A"
        elif cell.formula and not cell.cached and kind not in ("str", "inlineStr"):
            yield position, _NEVER_CALCULATED
        elif cell.formula and awaits_calculation and HAS_FORMULA in patterns:
            results[position[1]][position[0]] = cell.cached
    # A program that writes formulas saves each as 0, and asks Excel to calculate on opening.
    for column, cached in results.items():
        if set(cached.values()) == {"0"}:
            yield from (((row, column), _NEVER_CALCULATED) for row in cached)
