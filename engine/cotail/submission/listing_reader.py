"""Finds the listing's columns, and its claims among its rows."""

from dataclasses import dataclass, replace

import numpy as np

from cotail.errors import CotailError
from cotail.submission.lines import COLUMN, LIMIT_COLUMN, terms_of_sum
from cotail.submission.listing import (
    AS_AT,
    CLAIM,
    DATE,
    LISTING,
    YEAR,
    LineSource,
    amount_field,
    limit_field,
)
from cotail.submission.years import ACCIDENT_YEAR, UNDERWRITING_YEAR
from cotail.tables.cells import Context
from cotail.tables.claim_rows import claim_rows, layout_notes
from cotail.tables.descriptions import claim_number_column
from cotail.tables.entries import Entries, read_entries
from cotail.tables.faults import Faults
from cotail.tables.headers import Header, name_key, parse_header, places_named
from cotail.tables.ledger import Role
from cotail.tables.listing_notes import listing_notes, other_columns
from cotail.tables.matching import candidates
from cotail.tables.schema import Field
from cotail.tables.table import Table


@dataclass(frozen=True, eq=False)
class ClaimColumns:
    """``places`` gives the column of each field, those of ``sources`` included."""

    table: Table
    places: dict[Field, int]
    sources: tuple[LineSource, ...]

    @property
    def amount_places(self) -> list[int]:
        return [self.places[field] for source in self.sources for _, field in source.terms]


def names_in_lines(lines: Entries) -> list[str]:
    """The headers that the listing should have."""
    whole = [name for name in (*lines[COLUMN], *lines[LIMIT_COLUMN]) if name]
    return whole + [name for text in whole for _, name in terms_of_sum(text)]


def line_columns(table: Table, lines: Entries) -> ClaimColumns | None:
    """The columns that ``lines`` names. None if it has faults."""
    places: dict[Field, int] = {}

    def place_of(row: int, field: Field, name: str) -> int | None:
        found = places_named(name, table.headers)
        if len(found) == 1:
            return found[0]
        twice = f'listing has two columns named "{name[:30]}". Rename one.'
        lines.fault(row, field, twice if found else table.lacks(name))
        return None

    sums = []
    for row, text in enumerate(lines[COLUMN]):
        terms = []
        for sign, name in _terms(text, table):
            if (place := place_of(row, COLUMN, name)) is None:
                continue
            if table.headers[place].key in ("year", "date"):
                lines.fault(row, COLUMN, "enter the header of a column of amounts in listing.")
            elif place in places.values():
                lines.fault(row, COLUMN, f'"{name[:30]}" is listed twice. Delete one.')
            terms.append((sign, amount_field(table.titles[place])))
            places[terms[-1][1]] = place
        sums.append(tuple(terms))
    amounts = set(places.values())
    limit_fields: dict[int, Field] = {}
    limits = []
    for row, name in enumerate(lines[LIMIT_COLUMN]):
        place = None if name is None else place_of(row, LIMIT_COLUMN, name)
        if place in amounts:
            lines.fault(row, LIMIT_COLUMN, "that is a column of amounts, not of limits.")
        if place is not None and place not in limit_fields:
            limit_fields[place] = limit_field(table.titles[place])
        limits.append(None if place is None else limit_fields[place])
    places |= {field: place for place, field in limit_fields.items()}
    if not all(sums) or len(set(places.values())) < len(places):
        return None
    table = replace(table, numeric_places=list(places.values()))
    return ClaimColumns(table, places, tuple(map(LineSource, sums, limits)))


def with_schema_columns(columns: ClaimColumns, year_title: str, faults: Faults) -> ClaimColumns:
    """Adds the schema's fields. ``year_title`` is that of the years table."""
    table, places = columns.table, dict(columns.places)
    year_header = parse_header(year_title)
    for field in LISTING.fields:
        found = [place for place in candidates(table, field) if place not in places.values()]
        if field is YEAR:
            found.sort(key=lambda place: _year_preference(table.headers[place], year_header))
        keys = [table.headers[place].key for place in found[:2]]
        if field.required and len(keys) == 2 and keys[0] == keys[1] and YEAR not in places:
            faults.add("listing", f'listing has two columns named "{table.titles[found[0]][:30]}".')
        if found and not (field is DATE and YEAR in places):
            places[field] = found[0]
    if YEAR not in places and DATE not in places:
        faults.add("listing", table.lacks('Year" or "Date'))
    if CLAIM not in places:
        others = {table.titles[j]: j for j in range(len(table.columns)) if j not in places.values()}
        cells = {title: table.columns[place] for title, place in others.items()}
        if title := claim_number_column(cells):
            places[CLAIM] = others[title]
    return replace(columns, places=places)


def year_basis(header: Header) -> str | None:
    bases = {"underwriting": UNDERWRITING_YEAR, "accident": ACCIDENT_YEAR}
    return next((b for b, names in bases.items() if header.key in map(name_key, names)), None)


def at_latest_valuation(entries: Entries) -> Entries:
    """Of a claim's rows for several valuations, only the last. So one table can serve as both the
    listing and its history."""
    claims = list(zip(entries[CLAIM], entries.cells(YEAR), entries.cells(DATE)))
    valuations, latest = entries[AS_AT].tolist(), dict[object, float]()
    for claim, valuation in zip(claims, valuations):
        latest[claim] = float(np.fmax(latest.get(claim, valuation), valuation))
    older = [
        row for row, claim in enumerate(claims) if claim[0] and valuations[row] < latest[claim]
    ]
    table = entries.table.without(older, Role.UNUSED, "earlier valuations, which history covers")
    return replace(entries.only_rows(np.delete(np.arange(len(entries)), older)), table=table)


def without_totals(
    columns: ClaimColumns, context: Context, faults: Faults
) -> tuple[Table, list[str], list[str]]:
    """A table of claims less its totals and its sections' titles; cautions on what is left;
    and cautions on how it was laid out."""
    table, places = columns.table, columns.amount_places
    # A cell that cannot be read is reported later, if its row turns out to be a claim.
    fields = [field for source in columns.sources for _, field in source.terms]
    draft = read_entries(LISTING, table, dict(zip(fields, places)), context, Faults())
    amounts = np.array([draft[field] for field in fields])
    try:
        found = claim_rows(table, places, amounts, years=candidates(table, YEAR))
    except CotailError as error:
        faults.add(table.name, str(error))
        return table, [], []
    others = other_columns(found.table, places)
    numbers_title = table.names[columns.places[CLAIM]] if CLAIM in columns.places else None
    notes = [*found.notes, *listing_notes(others, np.nan_to_num(found.amounts), numbers_title)]
    return found.table, notes, list(layout_notes(found.table, places, found.unmarked_totals))


def _terms(text: str | None, table: Table) -> list[tuple[int, str]]:
    """A header that reads like a sum is one column."""
    if not text:
        return []
    return [(1, text)] if places_named(text, table.headers) else terms_of_sum(text)


def _year_preference(header: Header, year_header: Header) -> int:
    """Year itself; then the kind of year that the years table has; then the rest."""
    if header.key == "year":
        return 0
    basis = year_basis(year_header)
    return 1 if header.key == year_header.key or (basis and year_basis(header) == basis) else 2
