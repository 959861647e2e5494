"""The settings on the Quote sheet of a workbook of ours, which a rebuilt quote keeps."""

from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from cotail_addin.files.spreadsheets import Spreadsheet
from cotail_addin.files.submission_files import sheet_titles

_SIZE_LABELS = "Count size (or fit)", "Count size", "Claim counts"  # the last is 0.2.0's


@dataclass(frozen=True)
class QuoteSettings:
    """``size`` and ``level`` are cells as they stand, and are still to be checked."""

    cedant: str | None = None
    currency: str | None = None
    period: str | None = None
    remark: str | None = None
    size: Any = None
    level: Any = None


def quote_settings(path: Path | None) -> QuoteSettings:
    """Each is the cell to the right of its label. Any other file has none."""
    if path is None or "Quote" not in sheet_titles(path):
        return QuoteSettings()
    rows = Spreadsheet(path.name, path.read_bytes()).read("Quote").rows()
    cells: dict[Any, Any] = {}
    for label, cell in (pair for row in rows for pair in pairwise(row)):
        cells.setdefault(label, None if cell == "" else cell)
    if "Cotail version" not in cells:
        return QuoteSettings(_text(cells.get("Cedant")), _text(cells.get("Currency")))
    return QuoteSettings(
        cedant=_text(cells.get("Cedant")),
        currency=_text(cells.get("Currency")),
        period=_text(cells.get("Period")),
        remark=_text(rows[1][0]),
        size=next((cells[label] for label in _SIZE_LABELS if label in cells), None),
        level=cells.get("Confidence"),
    )


def _text(cell: Any) -> str | None:
    return cell if isinstance(cell, str) and cell else None
