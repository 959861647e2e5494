"""What an xlsx sheet shows about its claims beyond their values."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from xlsxwriter.utility import xl_col_to_name

from cotail_addin.cells.text_numbers import currency_of_format
from cotail_addin.files.package import Package
from cotail_addin.files.sheet_xml import SheetXml, attribute

_SUMMARY = r"SUM|SUBTOTAL|AGGREGATE|AVERAGE|MEDIAN|MAX|MIN|COUNTA?|SUMIFS?|SUMPRODUCT"


@dataclass(frozen=True)
class SheetFacts:
    """Empty for other kinds of file."""

    text: str = ""
    formats: list[str] = field(default_factory=list)  # the number format of each style

    @classmethod
    def of(cls, package: Package, title: str) -> "SheetFacts":
        return cls(package.text(package.sheets[title]), package.number_formats())

    @property
    def is_filtered(self) -> bool:
        return "filterColumn " in self.text

    def is_hidden(self, column: int) -> bool:
        for found in re.findall(
            r"<(?:\w+:)?col( [^>]*)>", self.text[: self.text.find("sheetData")]
        ):
            first, last = (int(attribute(found, end) or 0) for end in ("min", "max"))
            if first <= column + 1 <= last and attribute(found, "hidden") in ("1", "true"):
                return True
        return False

    def summary_rows(self, columns: Sequence[int]) -> list[int]:
        """Where one of ``columns`` holds a SUM or the like over several rows of itself."""
        if not re.search(rf"(?:{_SUMMARY})\(", self.text):
            return []
        patterns = {
            j: re.compile(
                rf"\+?(?:_xlfn\.)?(?:{_SUMMARY})\((?:[^()]*,)?"
                rf"\$?{xl_col_to_name(j)}\$?(\d+):\$?{xl_col_to_name(j)}\$?(?!\1\b)\d+[^()]*\)"
            )
            for j in columns
        }
        cells = SheetXml(self.text).cells(rf"(?:{_SUMMARY})\(")
        return sorted(
            {
                row
                for (row, j), cell in cells
                if j in patterns and cell.formula and patterns[j].fullmatch(cell.formula[1])
            }
        )

    def currencies(self, columns: Sequence[int]) -> list[dict[int, str]]:
        """For each of ``columns``, the currency that each row's number format shows."""
        shown = {
            str(i): c for i, code in enumerate(self.formats) if (c := currency_of_format(code))
        }
        found: dict[int, dict[int, str]] = {j: {} for j in columns}
        if len(set(shown.values())) > 1:
            for (row, j), cell in SheetXml(self.text).cells(" s="):
                if (
                    j in found
                    and cell.cached
                    and (style := attribute(cell.attributes, "s")) in shown
                ):
                    found[j][row] = shown[style or ""]
        return list(found.values())
