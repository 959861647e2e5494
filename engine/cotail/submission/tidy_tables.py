"""A submission's tables as they were understood: plain cells that read as the same values."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from cotail.submission import listing
from cotail.submission.clauses import CLAUSE_FIELDS
from cotail.submission.layers import AAD, LAYERS, LIMIT, RETENTION
from cotail.submission.lines import CAP, LINES, SHARE
from cotail.submission.reader import OPTIONAL_SCHEMAS
from cotail.submission.submission import Submission
from cotail.submission.years import START, YEAR, YEARS
from cotail.tables.entries import Entries
from cotail.tables.headers import parse_header
from cotail.tables.kinds import Amount
from cotail.tables.schema import Field
from cotail.tables.units import SCALE_NAMES
from cotail.tables.values import as_number


@dataclass(frozen=True)
class TidyColumn:
    """One that is not read has no ``field``."""

    title: str
    cells: Sequence[Any]
    field: Field | None = None


def tidy_tables(submission: Submission) -> dict[str, list[TidyColumn]]:
    """By name. They have the columns that were given, and a few that are often wanted."""
    tables = {"layers": _slip(submission)}
    if submission.optional_record:
        tables["lines"] = _lines(submission.tables["lines"])
        tables["years"] = _years(submission)
        tables["listing"] = _listing(submission)
    for name in OPTIONAL_SCHEMAS:
        if entries := submission.tables.get(name):
            tables[name] = _columns(entries, list(entries.columns))
    return tables


def _slip(submission: Submission) -> list[TidyColumn]:
    """Every ordinary column, ready to be filled in, and the clauses' columns that were given."""
    written = [layer.as_written for layer in submission.layers]
    entries = submission.tables["layers"]
    entries = entries.with_values(RETENTION, [layer.retention for layer in written])
    entries = entries.with_values(LIMIT, [layer.terms.limit for layer in written])
    if any(layer.terms.aad for layer in written):
        entries = entries.with_values(AAD, [layer.terms.aad for layer in written])
    fields = [field for field in LAYERS.fields if field in entries or field not in CLAUSE_FIELDS]
    return _columns(entries, fields)


def _lines(entries: Entries) -> list[TidyColumn]:
    fields = [field for field in LINES.fields if field in entries or field in (CAP, SHARE)]
    return _columns(entries, fields)


def _years(submission: Submission) -> list[TidyColumn]:
    """In order, and each with its own start if any has one."""
    entries, calendar = submission.tables["years"], submission.record.years.calendar
    entries = entries.only_rows(entries[YEAR].argsort())
    if calendar.is_given:
        starts = [calendar.start_of(int(year)) for year in entries[YEAR]]
        entries = entries.with_values(START, starts)
    return _columns(entries, [field for field in YEARS.fields if field in entries])


def _listing(submission: Submission) -> list[TidyColumn]:
    """Every column is kept. Those that are read become true numbers and dates."""
    entries = submission.tables["listing"]
    fields = {place: field for field, place in entries.places.items()}
    columns = []
    if any(len(dates or ()) > 1 for dates in entries[listing.DATE]):
        # The order of day and month is unknown, so the dates stay as they were written.
        columns.append(TidyColumn("Year", submission.record.listing.years.tolist(), listing.YEAR))
        del fields[entries.places[listing.DATE]]
    for place, (title, cells) in enumerate(zip(entries.table.titles, entries.table.columns)):
        field = fields.get(place)
        if field is None or field is listing.AS_AT:
            columns.append(TidyColumn(title, list(map(_as_it_was, cells))))
        else:
            header = entries.table.headers[place]
            unit = submission.origin.context.money_unit
            stated = parse_header(title).unit.scale
            if isinstance(field.kind, Amount) and header.unit.scale and (stated or 1) != unit:
                title = header.name if stated else f"{title} ({SCALE_NAMES[unit]})"
            columns.append(TidyColumn(title, entries.canonical_cells(field), field))
    return columns


def _columns(entries: Entries, fields: Sequence[Field]) -> list[TidyColumn]:
    """A header that stated a unit loses it, since the unit has been applied."""
    columns = []
    for field in fields:
        header = parse_header(entries.header(field))
        title = header.name if header.unit.scale or header.unit.is_percent else header.text
        columns.append(TidyColumn(title, entries.canonical_cells(field), field))
    return columns


def _as_it_was(cell: Any) -> Any:
    if cell is None or isinstance(cell, datetime.date):
        return cell
    return str(cell) if (number := as_number(cell)) is None else number
