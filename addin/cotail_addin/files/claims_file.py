"""Claims from a file: find the sheets that hold them, and account for the rest."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from cotail import CotailError
from cotail.tables import MARKS, Claims, Grid, file_claims, file_table, header_key, sheet_notes
from cotail.toolkit import FEWEST_ROWS, SAMPLES, Array, one_of, sample_path
from cotail_addin.files.delimited import read_delimited
from cotail_addin.files.encodings import is_spreadsheet
from cotail_addin.files.limits import check_size

if TYPE_CHECKING:
    from cotail_addin.files.spreadsheets import Spreadsheet


@dataclass(frozen=True, eq=False)
class ClaimsFile:
    """Sheets are by their titles, and a text file's is empty. Those left out have their reasons."""

    sheets: dict[str, Claims]
    notes: list[str]
    sheets_left_out: dict[str, str]

    @property
    def names(self) -> list[str]:
        return next(iter(self.sheets.values())).names

    @property
    def header(self) -> list[str]:
        return next(filter(None, (claims.header for claims in self.sheets.values())), [])

    @property
    def columns(self) -> Array:
        first, *later = (claims.columns for claims in self.sheets.values())
        return np.hstack([first, *later]) if later else first


def locate(file: str) -> Path:
    """A sample's name stands for its file, unless a file of that name exists."""
    return sample_path(file) if file.lower() in SAMPLES and not Path(file).is_file() else Path(file)


def read_claims_file(
    path: Path,
    *,
    columns: Sequence[str] = (),
    sheet: str | None = None,
    blanks: str | None = None,
    minimum: float | None = None,
    decimal: str | None = None,
    expected_width: int = 2,
) -> ClaimsFile:
    """Without ``columns``, the amounts are found by looking, if there are at most
    ``expected_width`` of them. ``sheet`` may name several, with commas between."""
    check_size(path)
    content, name = path.read_bytes(), path.name
    mark = None if decimal is None else MARKS.index(one_of("--decimal", decimal, MARKS))
    most = None if path.parent == sample_path("danish").parent else expected_width
    if is_spreadsheet(content):
        from cotail_addin.files.spreadsheets import Spreadsheet  # its libraries are slow to import

        grids, left_out = _sheets(name, Spreadsheet(name, content), sheet, columns)
    elif sheet is not None:
        raise CotailError(f"{name} is a text file and has no sheets. Leave out --sheet.")
    else:
        grids, left_out = {"": read_delimited(name, content, columns)}, {}
    sheets = {}
    notes = []
    for title, grid in grids.items():
        label = f"{name}, sheet {title}," if len(grids) > 1 else name
        table = file_table(label, replace(grid, decimal=mark), columns)
        sheets[title] = claims = file_claims(table, columns, most, blanks, minimum)
        notes += [f"{title}: {note}" if len(grids) > 1 else note for note in claims.notes]
    notes += sheet_notes(name, sheets)
    if others := [title for title, reason in left_out.items() if reason == "other columns"]:
        notes.append(
            f"Sheets left out: only {next(iter(sheets))} was read, and {', '.join(others)} also "
            "holds numbers. --sheet takes several."
        )
    return ClaimsFile(sheets, notes, left_out)


def _sheets(
    name: str, book: "Spreadsheet", wanted: str | None, columns: Sequence[str]
) -> tuple[dict[str, Grid], dict[str, str]]:
    """Those to read, and why each other one is left out."""
    reasons = dict.fromkeys(book.hidden, "hidden")
    if wanted is not None:
        grids = {title: book.read(title) for title in _named_sheets(name, book, wanted)}
        reasons |= dict.fromkeys(book.visible, "not in --sheet")
    else:
        numbered = {title: grid for title in book.visible if (grid := book.read(title)).has_numbers}
        title = _choose_sheet(name, numbered, columns)
        grids = {title: numbered[title]}
        reasons |= dict.fromkeys(book.visible, "no numbers")
        reasons |= dict.fromkeys(numbered, "other columns")
    return grids, {title: reason for title, reason in reasons.items() if title not in grids}


def _named_sheets(name: str, book: "Spreadsheet", wanted: str) -> list[str]:
    titles = []
    for each in [wanted] if book.find(wanted) else wanted.split(","):
        if (title := book.find(each)) is None:
            present = ", ".join([*book.visible, *book.hidden])
            raise CotailError(f'{name} has no sheet "{each}". Its sheets are: {present}.')
        titles.append(title)
    return titles


def _choose_sheet(name: str, grids: dict[str, Grid], columns: Sequence[str]) -> str:
    titles = list(grids)
    if len(titles) > 1:
        tables = {title: file_table(name, grid, columns) for title, grid in grids.items()}
        wanted = set(map(header_key, columns))
        headers = {title: set(map(header_key, tables[title].titles)) for title in titles}
        holding = [title for title in titles if wanted and wanted <= headers[title]]
        # A short sheet is a cover or a summary, unless it is laid out like the claims.
        of_long = [tables[title].titles for title in titles if len(grids[title]) >= FEWEST_ROWS]
        titles = holding or [title for title in titles if tables[title].titles in of_long] or titles
    if len(titles) > 1:
        raise CotailError(
            f"{name} has numbers on several sheets: {', '.join(titles)}. Choose with --sheet."
        )
    if not titles:
        raise CotailError(f"{name} holds no numbers where they were looked for.")
    return titles[0]
