"""Claims from a file: find the table and its columns, then use the same reader as a range."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from cotail import CotailError
from cotail.checks import one_of
from cotail.datasets import SAMPLES, sample_path
from cotail.sample import FEWEST_ROWS
from cotail_addin.cells.claims import Claims, Source, read_claims
from cotail_addin.cells.columns import MARKS, POINT
from cotail_addin.cells.totals import unlike_claims
from cotail_addin.cells.values import Rows
from cotail_addin.files.delimited import read_delimited
from cotail_addin.files.limits import check_size
from cotail_addin.files.listing_notes import listing_notes
from cotail_addin.files.selection import Layout
from cotail_addin.files.sheet_facts import SheetFacts
from cotail_addin.files.spreadsheets import is_spreadsheet, read_sheets, sheet_facts, sheet_titles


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
) -> Claims:
    """Without ``columns``, the amounts are found by looking, if there are at most
    ``expected_width`` of them. ``sheet`` may name several, with commas between."""
    check_size(path)
    content, name = path.read_bytes(), path.name
    mark = None if decimal is None else MARKS.index(one_of("--decimal", decimal, MARKS))
    most = None if path.parent == sample_path("danish").parent else expected_width
    reader = _Reader(columns, blanks, minimum, mark, most)
    if not is_spreadsheet(content):
        if sheet is not None:
            raise CotailError(f"{name} is a text file and has no sheets. Leave out --sheet.")
        rows, separator = read_delimited(name, content, columns)
        return reader.read(name, rows, SheetFacts(), separator)
    if sheet is not None:
        whole = sheet.strip().casefold() in (
            t.strip().casefold() for t in sheet_titles(name, content)
        )
        wanted = [sheet] if whole else sheet.split(",")
        sheets = dict(found for title in wanted for found in read_sheets(name, content, title))
        passed_over = []
    else:
        available = {title: rows for title, rows in read_sheets(name, content, None) if rows}
        title = _choose_sheet(name, available, columns)
        sheets, passed_over = {title: available.pop(title)}, list(available)
    parts = {
        title: reader.read(
            f"{name}, sheet {title}," if len(sheets) > 1 else name,
            rows,
            sheet_facts(content, title),
        )
        for title, rows in sheets.items()
    }
    claims = _joined(name, parts)
    if passed_over:
        claims.notes.append(
            f"Sheets left out: only {', '.join(sheets)} was read, and {', '.join(passed_over)} "
            "also holds numbers. --sheet takes several."
        )
    return claims


@dataclass(frozen=True)
class _Reader:
    wanted: Sequence[str]
    blanks: str | None
    minimum: float | None
    decimal: int | None
    most_columns: int | None

    def read(
        self, name: str, rows: Rows, facts: SheetFacts, separator: str | None = None
    ) -> Claims:
        if not rows:
            raise CotailError(f"{name} holds no numbers where they were looked for.")
        layout, passed_over = Layout(name, rows), list[str]()
        if self.wanted:
            chosen = layout.named(self.wanted)
        else:
            chosen, passed_over = layout.amounts(self.most_columns, facts.is_hidden)
        titles = [title or f"Column {j + 1}" for j, title in enumerate(layout.names(layout.header))]
        others = {j: [row[j] for row in rows] for j in range(len(titles)) if j not in chosen}
        source = Source(
            label=name,
            positions=[j + 1 for j in chosen],
            names=[titles[j] for j in chosen],
            unlike=unlike_claims(list(others.values()), layout.start),
            first_row=layout.start,
            summaries=facts.summary_rows(chosen),
            currencies=facts.currencies(chosen),
            decimal=self.decimal,
            likely_decimal=_likely_decimal(layout, chosen, separator),
        )
        claims = read_claims(
            layout.cells(chosen), blanks=self.blanks, minimum=self.minimum, source=source
        )
        read = claims.rows.tolist()
        described = {titles[j]: [cells[row] for row in read] for j, cells in others.items()}
        claims.notes += listing_notes(described, list(zip(*claims.columns.tolist())))
        if layout.numbers_above(chosen):
            claims.notes.append(f"Rows above the header left out: it is row {layout.start}.")
        if passed_over:
            claims.notes.append(
                f"Columns left out: {', '.join(passed_over)} did not look like claim amounts. "
                "Choose with --columns if that is wrong."
            )
        if facts.is_filtered:
            claims.notes.append("A filter is on: the rows that it hides were read too.")
        return claims


def _joined(name: str, parts: dict[str, Claims]) -> Claims:
    first, *rest = parts.values()
    if not rest:
        return first
    if any(part.names != first.names for part in rest):
        listed = "; ".join(f"{title}: {', '.join(part.names)}" for title, part in parts.items())
        raise CotailError(f"The sheets of {name} have different columns ({listed}). Rename them.")
    return replace(
        first,
        columns=np.hstack([part.columns for part in parts.values()]),
        rows=np.concatenate([part.rows for part in parts.values()]),
        rows_read=sum(part.rows_read for part in parts.values()),
        skipped=dict(sum((Counter(part.skipped) for part in parts.values()), Counter())),
        notes=[f"{title}: {note}" for title, part in parts.items() for note in part.notes],
    )


def _choose_sheet(name: str, sheets: dict[str, Rows], columns: Sequence[str]) -> str:
    if len(sheets) > 1:
        holding = {
            t: rows for t, rows in sheets.items() if columns and Layout(name, rows).find(columns)
        }
        headers = {title: _header(name, rows) for title, rows in sheets.items()}
        # A short sheet is a cover or a summary, unless it is laid out like the claims.
        of_long = [headers[title] for title, rows in sheets.items() if len(rows) >= FEWEST_ROWS]
        alike = {title: rows for title, rows in sheets.items() if headers[title] in of_long}
        sheets = holding or alike or sheets
    if len(sheets) > 1:
        raise CotailError(
            f"{name} has numbers on several sheets: {', '.join(sheets)}. Choose with --sheet."
        )
    if not sheets:
        raise CotailError(f"{name} holds no numbers where they were looked for.")
    return next(iter(sheets))


def _header(name: str, rows: Rows) -> list[str]:
    layout = Layout(name, rows)
    return layout.names(layout.header)


def _likely_decimal(layout: Layout, chosen: list[int], separator: str | None) -> int | None:
    """In a comma-separated file an unquoted 1.234 has a decimal point. Nothing else is assumed."""
    texts = (cell for j in chosen for cell in layout.columns[j].cells[layout.start :])
    return POINT if separator == "," and not any("," in cell for cell in texts) else None
