"""Claims from a file: find the sheet, the table and its columns, and account for the rest."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from cotail import CotailError
from cotail.tables import MARKS, POINT, unlike_claims
from cotail.toolkit import FEWEST_ROWS, SAMPLES, Array, one_of, sample_path
from cotail_addin.cells.claims import Source, read_columns
from cotail_addin.files.delimited import read_delimited
from cotail_addin.files.limits import check_size
from cotail_addin.files.selection import Layout
from cotail_addin.files.sheet import FileSheet, is_spreadsheet
from cotail_addin.files.together import SheetClaims, headings_of, notes_together

if TYPE_CHECKING:
    from cotail_addin.files.spreadsheets import Spreadsheet


@dataclass(frozen=True, eq=False)
class ClaimsFile:
    """Sheets that are left out come with their reasons."""

    sheets: list[SheetClaims]
    notes: list[str]
    sheets_left_out: list[tuple[str, str]] = field(default_factory=list)

    @property
    def names(self) -> list[str]:
        return self.sheets[0].claims.names

    @property
    def header(self) -> list[str]:
        return next((sheet.claims.header for sheet in self.sheets if sheet.claims.header), [])

    @property
    def columns(self) -> Array:
        return np.hstack([sheet.claims.columns for sheet in self.sheets])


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
    reader = _Reader(columns, blanks, minimum, mark, most)
    if is_spreadsheet(content):
        from cotail_addin.files.spreadsheets import Spreadsheet  # its libraries are slow to import

        return _read_workbook(name, Spreadsheet(name, content), sheet, reader)
    if sheet is not None:
        raise CotailError(f"{name} is a text file and has no sheets. Leave out --sheet.")
    found = reader.read(name, None, read_delimited(name, content, columns))
    return ClaimsFile([found], [*found.claims.notes, *notes_together(name, [found])])


@dataclass(frozen=True)
class _Reader:
    wanted: Sequence[str]
    blanks: str | None
    minimum: float | None
    decimal: int | None
    most_columns: int | None

    def read(self, name: str, title: str | None, sheet: FileSheet) -> SheetClaims:
        if not sheet:
            raise CotailError(f"{name} holds no numbers where they were looked for.")
        layout, facts, passed_over = Layout(name, sheet), sheet.facts, dict[int, str]()
        if self.wanted:
            chosen = layout.named(self.wanted)
        else:
            chosen, passed_over = layout.amounts(self.most_columns, facts.hidden_columns)
        titles, others = layout.titles, layout.others(chosen)
        source = Source(
            label=name,
            positions=[j + 1 for j in chosen],
            names=[titles[j] for j in chosen],
            other_names=[titles[j] for j in others],
            unlike=unlike_claims(((titles[j], others[j]) for j in others), layout.start),
            first_row=layout.start,
            summaries=facts.summary_rows(chosen),
            currencies=[facts.currencies(j) for j in chosen],
            decimal=self.decimal,
            likely_decimal=_likely_decimal(layout, chosen, sheet.separator),
        )
        claims = read_columns(
            layout.cells(chosen), blanks=self.blanks, minimum=self.minimum, source=source
        )
        if layout.numbers_above(chosen):
            claims.notes.append(f"Rows above the header left out: it is row {layout.start}.")
        if passed_over:
            claims.notes.append(
                f"Columns left out: {', '.join(titles[j] for j in passed_over)} did not look like "
                "claim amounts. Choose with --columns if that is wrong."
            )
        if len(set(chosen)) < len(chosen):
            claims.notes.append("A column is named twice in --columns, and so counts twice.")
        claims.notes += facts.notes
        reasons = dict.fromkeys(others, "not in --columns" if self.wanted else "no amounts")
        reasons |= passed_over | {number - 1: "empty" for number in claims.empty_columns}
        return SheetClaims(
            title,
            claims,
            [(titles[j], reasons[j]) for j in sorted(reasons)],
            {titles[j]: cells for j, cells in others.items()},
            headings_of(sheet, claims),
        )


def _read_workbook(
    name: str, book: "Spreadsheet", wanted: str | None, reader: _Reader
) -> ClaimsFile:
    notes, reasons = [], dict.fromkeys(book.hidden, "hidden")
    if wanted is not None:
        sheets = {title: book.read(title) for title in _named_sheets(name, book, wanted)}
        reasons |= dict.fromkeys(book.visible, "not in --sheet")
    else:
        numbered = {t: sheet for t in book.visible if (sheet := book.read(t)).has_numbers}
        title = _choose_sheet(name, numbered, reader.wanted)
        sheets = {title: numbered.pop(title)}
        reasons |= dict.fromkeys(book.visible, "no numbers")
        reasons |= dict.fromkeys(numbered, "other columns")
        if numbered:
            notes.append(
                f"Sheets left out: only {title} was read, and {', '.join(numbered)} also holds "
                "numbers. --sheet takes several."
            )
    several = len(sheets) > 1
    parts = [
        reader.read(f"{name}, sheet {title}," if several else name, title, sheet)
        for title, sheet in sheets.items()
    ]
    own = [f"{part.title}: " * several + note for part in parts for note in part.claims.notes]
    own += notes_together(name, parts)
    return ClaimsFile(
        parts, own + notes, [each for each in reasons.items() if each[0] not in sheets]
    )


def _named_sheets(name: str, book: "Spreadsheet", wanted: str) -> list[str]:
    titles = []
    for each in [wanted] if book.find(wanted) else wanted.split(","):
        if (title := book.find(each)) is None:
            present = ", ".join([*book.visible, *book.hidden])
            raise CotailError(f'{name} has no sheet "{each}". Its sheets are: {present}.')
        titles.append(title)
    return titles


def _choose_sheet(name: str, sheets: dict[str, FileSheet], columns: Sequence[str]) -> str:
    if len(sheets) > 1:
        holding = {
            t: sheet for t, sheet in sheets.items() if columns and Layout(name, sheet).find(columns)
        }
        headers = {title: _header(name, sheet) for title, sheet in sheets.items()}
        # A short sheet is a cover or a summary, unless it is laid out like the claims.
        of_long = [headers[title] for title, sheet in sheets.items() if len(sheet) >= FEWEST_ROWS]
        alike = {title: sheet for title, sheet in sheets.items() if headers[title] in of_long}
        sheets = holding or alike or sheets
    if len(sheets) > 1:
        raise CotailError(
            f"{name} has numbers on several sheets: {', '.join(sheets)}. Choose with --sheet."
        )
    if not sheets:
        raise CotailError(f"{name} holds no numbers where they were looked for.")
    return next(iter(sheets))


def _header(name: str, sheet: FileSheet) -> list[str]:
    layout = Layout(name, sheet)
    return layout.names(layout.header)


def _likely_decimal(layout: Layout, chosen: list[int], separator: str | None) -> int | None:
    """In a comma-separated file an unquoted 1.234 has a decimal point. Nothing else is assumed."""
    texts = (cell for j in chosen for cell in layout.columns[j].cells[layout.start :])
    return POINT if separator == "," and not any("," in str(cell) for cell in texts) else None
