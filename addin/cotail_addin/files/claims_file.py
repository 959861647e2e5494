"""Claims from a file: find the table and its columns, then use the same reader as a range."""

from collections.abc import Sequence
from pathlib import Path

from cotail import CotailError
from cotail.checks import one_of
from cotail.datasets import SAMPLES, sample_path
from cotail.sample import FEWEST_ROWS
from cotail_addin.cells.claims import Claims, Source, read_claims
from cotail_addin.cells.columns import MARKS, POINT
from cotail_addin.cells.totals import is_summary_label
from cotail_addin.cells.values import Rows
from cotail_addin.files.delimited import read_delimited
from cotail_addin.files.limits import check_size
from cotail_addin.files.selection import Layout
from cotail_addin.files.spreadsheets import is_spreadsheet, read_sheets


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
    ``expected_width`` of them."""
    check_size(path)
    content, separator = path.read_bytes(), None
    if is_spreadsheet(content):
        rows = _choose_sheet(path.name, dict(read_sheets(path.name, content, sheet)), columns)
    elif sheet is not None:
        raise CotailError(f"{path.name} is a text file and has no sheets. Leave out --sheet.")
    else:
        rows, separator = read_delimited(path.name, content, columns)
    layout = Layout(path.name, rows)
    chosen, passed_over = (layout.named(columns), []) if columns else layout.amounts()
    names = [layout.names(layout.header)[j] or f"Column {j + 1}" for j in chosen]
    if not chosen:
        raise CotailError(f"{path.name} has no column of amounts. Name them with --columns.")
    if not columns and len(chosen) > expected_width and path.parent != sample_path("danish").parent:
        raise CotailError(
            f"{path.name} has {len(chosen)} columns that could be claims: {', '.join(names[:40])}. "
            "Choose with --columns."
        )

    others = [j for j in range(len(layout.columns)) if j not in chosen]
    source = Source(
        label=path.name,
        positions=[j + 1 for j in chosen],
        labels={
            i: rows[i][j]
            for j in others
            for i in range(layout.start, len(rows))
            if is_summary_label(rows[i][j])
        },
        decimal=None if decimal is None else MARKS.index(one_of("--decimal", decimal, MARKS)),
        names=names,
        likely_decimal=_likely_decimal(layout, chosen, separator),
    )
    selected = [[row[j] for j in chosen] for row in rows]
    if layout.header is not None:
        # Titles are blanked rather than cut, so that messages keep the file's row numbers.
        selected[: layout.start] = [[None] * len(chosen)] * layout.header + [
            ["header"] * len(chosen)
        ]
    claims = read_claims(selected, blanks=blanks, minimum=minimum, source=source)
    if passed_over:
        claims.notes.append(
            f"Columns left out: {', '.join(passed_over)} did not look like claim amounts. "
            "Choose with --columns if that is wrong."
        )
    return claims


def _choose_sheet(name: str, sheets: dict[str, Rows], columns: Sequence[str]) -> Rows:
    sheets = {title: rows for title, rows in sheets.items() if rows}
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
    return next(iter(sheets.values()))


def _header(name: str, rows: Rows) -> list[str]:
    layout = Layout(name, rows)
    return layout.names(layout.header)


def _likely_decimal(layout: Layout, chosen: list[int], separator: str | None) -> int | None:
    """In a comma-separated file an unquoted 1.234 has a decimal point. Nothing else is assumed."""
    texts = (cell for j in chosen for cell in layout.columns[j].cells[layout.start :])
    return POINT if separator == "," and not any("," in cell for cell in texts) else None
