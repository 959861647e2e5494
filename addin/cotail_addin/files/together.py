"""Checks on all the claims of a file, whichever sheet or section they stand in."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cotail import CotailError
from cotail.tables import listing_notes, section_notes, states_unit
from cotail_addin.cells.claims import Claims
from cotail_addin.files.sheet import FileSheet


@dataclass(frozen=True, eq=False)
class SheetClaims:
    """Columns that are left out come with their reasons. A text file has no title."""

    title: str | None
    claims: Claims
    columns_left_out: list[tuple[str, str]]
    others: Mapping[str, Sequence[Any]]  # the cells of those columns
    headings: list[tuple[int, str]]


def headings_of(sheet: FileSheet, claims: Claims) -> list[tuple[int, str]]:
    """The first row and the new text of whatever stands above each run of claims."""
    left_out = claims.account.left_out
    rows = np.sort(np.append(left_out["heading"], left_out["blank"]))
    rows = rows[rows < claims.rows[-1]]
    found, seen = [], set[str]()
    for run in np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1) if rows.size else []:
        cells = (column[row] for row in run.tolist() for column in sheet.columns)
        texts = [c for c in cells if isinstance(c, str) and c not in seen]
        found.append((int(run[0]), " ".join(texts)))
        if run[0] == 0:  # a repeated header says nothing new
            seen.update(texts)
    return found


def notes_together(name: str, sheets: Sequence[SheetClaims]) -> Iterator[str]:
    """Stops if the sheets' columns or currencies differ."""
    first = sheets[0].claims
    if any(sheet.claims.names != first.names for sheet in sheets):
        listed = "; ".join(f"{sheet.title}: {', '.join(sheet.claims.names)}" for sheet in sheets)
        raise CotailError(f"The sheets of {name} have different columns ({listed}). Rename them.")
    for j, column in enumerate(first.names):
        shown = {own: sheet.title for sheet in sheets if (own := sheet.claims.currencies[j])}
        if len(shown) > 1:
            listed = ", ".join(f"{currency} on {title}" for currency, title in shown.items())
            raise CotailError(f"{name} has {column} in {listed}. Convert them to one currency.")
    headings = {
        f"{sheet.title} " * (len(sheets) > 1) + f"row {row + 1}": text
        for sheet in sheets
        for row, text in sheet.headings
        if row == 0 or states_unit(text)
    }
    yield from section_notes(headings)
    if len(sheets) == 1:
        yield from listing_notes(sheets[0].others, first.rows, first.columns)
        return
    titles = dict.fromkeys(title for sheet in sheets for title in sheet.others)
    others = {title: [cell for sheet in sheets for cell in _read(sheet, title)] for title in titles}
    amounts = np.hstack([sheet.claims.columns for sheet in sheets])
    yield from listing_notes(others, np.arange(amounts.shape[1]), amounts)


def _read(sheet: SheetClaims, title: str) -> list[Any]:
    cells = sheet.others.get(title)
    return ["" if cells is None else cells[row] for row in sheet.claims.rows.tolist()]
