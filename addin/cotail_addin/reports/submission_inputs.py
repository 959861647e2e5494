"""A submission's four tables on sheets of their own, with every default written out."""

import datetime
import math
from collections.abc import Mapping, Sequence
from typing import Any

from cotail.reading.values import as_number
from cotail.submission.dates import dates
from cotail.submission.experience import YEAR_HEADER
from cotail.submission.inputs import Submission
from cotail.submission.tables import Table, header_key
from cotail.submission.wording import LAYER_HEADER, LINE_HEADER
from cotail_addin.reports.book import Book

_DATE = "yyyy-mm-dd"
Columns = dict[str, Sequence[Any]]


def add_input_sheets(
    book: Book, tables: Mapping[str, Table], submission: Submission, money: str
) -> dict[str, str]:
    """Returns each table's reference."""
    listing, formats = _listing(tables["listing"], submission, money)
    share = "0.0%"
    sheets = {
        "layers": (
            _layers(tables["layers"], submission),
            [money, money, "@", money, money, "0", "General", *[share] * 4],
        ),
        "lines": (_lines(submission), ["@", "@", "@", "@", money, share]),
        "years": (_years(tables["years"]), ["0", "#,##0.00", "0.000", "0.000", money, share]),
        "listing": (listing, formats),
    }
    references = {}
    for name, (columns, numbers) in sheets.items():
        sheet = book.sheet(name.title(), [min(max(len(title) + 2, 15), 40) for title in columns])
        if name != "layers":
            sheet.raw.set_portrait()
        style = "plain" if name == "listing" else "input"
        references[name] = sheet.table(name, columns, numbers, style)
    return references


def _listing(table: Table, submission: Submission, money: str) -> tuple[Columns, list[str]]:
    """Every column is kept. Those that are read become true numbers and dates."""
    lines = submission.experience.lines
    amounts = {
        header_key(name) for line in lines for name in (line.column, line.limit_column) if name
    }
    columns: Columns = {}
    formats = []
    for place, (title, cells) in enumerate(zip(table.header, table.columns), 1):
        key, number = header_key(title), "General"
        if key in amounts or key == "year":
            cells, number = _finite(table.numbers(title, math.inf)), "0" if key == "year" else money
        elif key == "date" and "Year" not in table:
            cells = dates(table, title)
        else:
            cells = list(map(_as_it_was, cells))
        # A Table's headers must be filled, and differ.
        unique = key and key not in map(header_key, columns)
        columns[title if unique else f"{title} ({place})".strip()] = cells
        formats.append(_DATE if any(isinstance(cell, datetime.date) for cell in cells) else number)
    return columns, formats


def _lines(submission: Submission) -> Columns:
    rows = [
        (
            line.column,
            line.role,
            line.limit_column,
            line.future_limits,
            *_finite([line.cap]),
            line.share,
        )
        for line in submission.experience.lines
    ]
    return dict(zip(LINE_HEADER, zip(*rows)))


def _years(table: Table) -> Columns:
    order = table.numbers("Year").argsort()
    return {
        title: table.numbers(title, title != "Threshold")[order].tolist() for title in YEAR_HEADER
    }


def _layers(table: Table, submission: Submission) -> Columns:
    limits, counts = (_finite(table.numbers(name, math.inf)) for name in ("AAL", "Reinstatements"))
    rows = []
    for layer, aal, count in zip(submission.layers, limits, counts):
        terms = layer.terms
        # Three decimals could be read as thousands.
        rates = ";".join(f"{100 * rate:.4f}".removesuffix(".0000") + "%" for rate in terms.rates)
        rate = terms.rates[0] if len(terms.rates) == 1 else rates
        rows.append(
            (
                *(layer.retention, terms.limit, layer.expenses, terms.aad, aal, count, rate),
                *(layer.share, layer.loading, layer.sd_loading, layer.costs),
            )
        )
    return dict(zip(LAYER_HEADER, zip(*rows)))


def _finite(values: Any) -> list[float | None]:
    return [float(value) if value < math.inf else None for value in values]


def _as_it_was(cell: Any) -> Any:
    if cell is None or isinstance(cell, datetime.date):
        return cell
    return str(cell) if (number := as_number(cell)) is None else number
