"""Finds the listing's columns, leaves out its totals, and reads the rest."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cotail.errors import CotailError
from cotail.numerics import Array, Indices
from cotail.reading import totals
from cotail.reading.descriptions import claim_number_column, unlike_claims
from cotail.reading.listing_notes import amount_notes, copied_row_notes, missing_number_notes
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
from cotail.tables.entries import Entries, read_entries
from cotail.tables.faults import Faults
from cotail.tables.headers import Header, name_key
from cotail.tables.matching import report_missing
from cotail.tables.raw import RawTable
from cotail.tables.schema import Field
from cotail.wording import listed, plain_number


@dataclass(frozen=True, eq=False)
class ListingColumns:
    """``places`` gives the column of each field, those of ``sources`` included."""

    table: RawTable
    places: dict[Field, int]
    sources: tuple[LineSource, ...]

    @property
    def amount_places(self) -> list[int]:
        return [self.places[field] for source in self.sources for _, field in source.terms]


def names_in_lines(lines: Entries) -> list[str]:
    """The headers that the listing should have."""
    whole = [name for name in (*lines[COLUMN], *lines[LIMIT_COLUMN]) if name]
    return whole + [name for text in whole for _, name in terms_of_sum(text)]


def find_line_columns(table: RawTable, lines: Entries) -> ListingColumns | None:
    """The columns that ``lines`` names. None if it has faults."""
    places: dict[Field, int] = {}

    def place_of(row: int, field: Field, name: str) -> int | None:
        found = table.columns_named(name)
        if len(found) == 1:
            return found[0]
        problem = f'listing has {"two columns named" if found else "no column"} "{name[:30]}".'
        lines.fault(row, field, f"{problem} It has: {', '.join(table.titles)}.")
        return None

    sums = []
    for row, text in enumerate(lines[COLUMN]):
        terms = []
        whole = [(1, text)] if text else []
        for sign, name in whole if not text or table.columns_named(text) else terms_of_sum(text):
            if (place := place_of(row, COLUMN, name)) is None:
                continue
            if table.headers[place].key in ("year", "date"):
                lines.fault(row, COLUMN, "enter the header of a column of amounts in listing.")
            elif place in places.values():
                lines.fault(row, COLUMN, f'"{name[:30]}" is listed twice. Delete one.')
            terms.append((sign, amount_field(table.titles[place])))
            places[terms[-1][1]] = place
        sums.append(tuple(terms))
    amounts, limit_fields, limits = set(places.values()), dict[int, Field](), []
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
    table = replace(table, numeric_columns=list(places.values()))
    return ListingColumns(table, places, tuple(map(LineSource, sums, limits)))


def with_own_columns(
    columns: ListingColumns, year_header: Header, faults: Faults
) -> ListingColumns:
    """Adds the schema's fields. ``year_header`` is that of the years table."""
    table, places = columns.table, dict(columns.places)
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
        report_missing(table, 'Year" or "Date', faults)
    if CLAIM not in places:
        others = {table.titles[j]: j for j in range(len(table.columns)) if j not in places.values()}
        cells = {title: table.columns[place] for title, place in others.items()}
        if title := claim_number_column(cells, range(len(table))):
            places[CLAIM] = others[title]
    return replace(columns, places=places)


def candidates(table: RawTable, field: Field) -> list[int]:
    """The columns with anything in them that could be ``field``, in the order of its names."""
    found = [
        place
        for place, (header, cells) in enumerate(zip(table.headers, table.columns))
        if field.matches(header) and (header.key == field.keys[0] or any(cells))
    ]
    return sorted(found, key=lambda place: field.keys.index(table.headers[place].key))


def year_basis(header: Header) -> str | None:
    bases = {"underwriting": UNDERWRITING_YEAR, "accident": ACCIDENT_YEAR}
    return next((b for b, names in bases.items() if header.key in map(name_key, names)), None)


def read_listing(
    columns: ListingColumns, context: Context, faults: Faults
) -> tuple[ListingColumns, Entries, list[str]]:
    """The table without its totals, its entries, and notes on what its other columns show."""
    columns, notes = without_totals(columns, context, faults)
    entries = read_entries(LISTING, columns.table, columns.places, context, faults)
    notes += missing_number_notes(entries.header(CLAIM), entries.cells(CLAIM))
    return columns, entries, notes


def at_latest_valuation(
    columns: ListingColumns, entries: Entries
) -> tuple[ListingColumns, Entries, list[str]]:
    """Of a claim's rows for several valuations, only the last. So one table can serve as both the
    listing and its history."""
    claims = list(zip(entries[CLAIM], entries.cells(YEAR), entries.cells(DATE)))
    valuations, latest = entries[AS_AT].tolist(), dict[object, float]()
    for claim, valuation in zip(claims, valuations):
        latest[claim] = float(np.fmax(latest.get(claim, valuation), valuation))
    older = [
        row for row, claim in enumerate(claims) if claim[0] and valuations[row] < latest[claim]
    ]
    if not older:
        return columns, entries, []
    note = f"Earlier valuations left out: {len(older):,} rows of the listing, which history covers."
    kept = entries.only_rows(np.delete(np.arange(len(entries)), older))
    return replace(columns, table=columns.table.without_rows(older)), kept, [note]


def without_totals(
    columns: ListingColumns, context: Context, faults: Faults
) -> tuple[ListingColumns, list[str]]:
    """A table of claims less its rows of totals, and notes on rows that may be no claims."""
    table, amount_places = columns.table, columns.amount_places
    amounts = _amounts_for_totals(columns, context)
    others = {
        title: cells
        for place, (title, cells) in enumerate(zip(table.titles, table.columns))
        if place not in amount_places
    }
    # A year's subtotal often shows its year.
    year_titles = [table.titles[place] for place in candidates(table, YEAR)]
    unlike = unlike_claims([each for each in others.items() if each[0] not in year_titles], 0)
    found: list[int] = []
    try:
        if not totals.says_no_totals(table.titles):
            found = totals.summary_rows(amounts, unlike)
    except totals.DoubtfulTotalError as error:
        faults.add(table.name, str(error.at(table.name, table.row_numbers[error.row])))
    kept: Indices = np.delete(np.arange(len(table)), found)
    places, claims = np.asarray(table.row_numbers) - 1, np.nan_to_num(amounts[:, kept])
    notes = [
        *([] if unlike is None else totals.undescribed_notes(places[kept[unlike[kept]]])),
        *totals.total_column_notes(amounts[:, kept]),
        *amount_notes(others, kept, claims),
        *copied_row_notes(others, kept, claims),
    ]
    return replace(columns, table=table.without_rows(found)), notes


def listing_currency(
    columns: ListingColumns, context: Context, faults: Faults
) -> tuple[str | None, list[str]]:
    """The currency that the amounts show, and notes if their columns' units may differ."""
    table, places = columns.table, list(columns.table.numeric_columns or ())
    try:
        currencies = [table.currency(place) for place in places]
    except CotailError as error:
        faults.add("listing", str(error))
        return None, []
    notes, shown = [], list(dict.fromkeys(filter(None, currencies)))
    if len(shown) > 1:
        notes.append(f"Unlike units: the listing's columns are in {listed(shown)}. Convert them.")
    first, *others = (table.headers[place] for place in columns.amount_places)
    if first.scale not in (None, 1) and (bare := [h.text[:24] for h in others if not h.scale]):
        notes.append(
            f"Unlike units: {listed(bare)} states none, and was taken to be in units of "
            f"{plain_number(context.money_unit)}, like {first.text[:24]}."
        )
    return next(iter(shown), None), notes


def _amounts_for_totals(columns: ListingColumns, context: Context) -> Array:
    """Shape (columns of amounts, rows). A cell that cannot be read is NaN, and is reported later,
    if its row turns out to be a claim."""
    fields: Sequence[Field] = [field for source in columns.sources for _, field in source.terms]
    places = {field: columns.places[field] for field in fields}
    entries = read_entries(LISTING, columns.table, places, context, Faults())
    return np.array([entries[field] for field in fields])


def _year_preference(header: Header, year_header: Header) -> int:
    """Year itself; then the kind of year that the years table has; then the rest."""
    if header.key == "year":
        return 0
    basis = year_basis(year_header)
    return 1 if header.key == year_header.key or (basis and year_basis(header) == basis) else 2
