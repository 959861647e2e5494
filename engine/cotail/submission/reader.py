"""A submission from its tables: the one path for data frames, ranges and files."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from cotail.checks import one_of
from cotail.errors import CotailError
from cotail.rating.exposure.curves import Curve
from cotail.submission import listing_reader
from cotail.submission.exposure_curves import CURVES, curve_named, curves_of, read_curves
from cotail.submission.history import History, history_of
from cotail.submission.history_reader import HISTORY, history_columns
from cotail.submission.layers import LAYERS
from cotail.submission.lines import BLANKS, LINES, terms_of_sum
from cotail.submission.listing import LISTING
from cotail.submission.market import MARKET, market_columns
from cotail.submission.profile import PROFILE, spanning_bands
from cotail.submission.slip_wording import holds_a_cover
from cotail.submission.submission import Origin, Submission, terms_of
from cotail.submission.table_notes import table_notes
from cotail.submission.years import YEAR, YEARS, years_of
from cotail.tables.cells import Context
from cotail.tables.dates import is_year
from cotail.tables.entries import Entries, read_entries
from cotail.tables.faults import Faults
from cotail.tables.header_rows import Expected
from cotail.tables.headers import parse_header
from cotail.tables.layout import as_grid, find_table
from cotail.tables.ledger import Role
from cotail.tables.matching import match_columns
from cotail.tables.schema import Field, Schema
from cotail.tables.table import Table
from cotail.tables.totals import labelled_totals

SCHEMAS = {schema.name: schema for schema in (LISTING, LINES, YEARS, LAYERS)}
OPTIONAL_SCHEMAS = {schema.name: schema for schema in (PROFILE, CURVES, MARKET, HISTORY)}
_IS_ENTRY: dict[Schema, Callable[[str], object]] = {YEARS: is_year, LAYERS: holds_a_cover}
_SENTENCE = re.compile(r"(?i)\W*[*†]|(?:notes?|nb|source)\b\W+\w+ |(?:\S+\s+){4}\S")


def read_submission(
    listing: Any = None,
    lines: Any = None,
    years: Any = None,
    layers: Any = None,
    *,
    profile: Any = None,
    curves: Any = None,
    market: Any = None,
    history: Any = None,
    blanks: str | None = None,
) -> Submission:
    """Each table is a data frame, rows of cells or a ``Grid``. ``blanks`` is for the lines that do
    not say. Raises one ``TableError`` with every fault that can be found."""
    reader = _Reader()
    tables, faults = reader.tables, reader.faults
    if listing is None and profile is not None:
        if market is not None or history is not None:
            raise CotailError("market and history go with a listing, and none is given.")
        reader.read_profile(profile, curves)
        reader.read(LAYERS, reader.find(LAYERS, layers))
        return Submission.of_profile(tables, reader.origin(), faults)

    # The listing's unit is needed to read "5m" in lines, and lines to find the listing's amounts.
    of_lines = reader.find(LINES, lines, is_entry=lambda text: _is_a_line(text, listing))
    first_look = _Reader().read(LINES, of_lines)
    names = listing_reader.names_in_lines(first_look) if first_look else []
    claims = reader.find(LISTING, listing, names, may_be_empty=profile is not None)
    columns = None
    if claims is not None and first_look:
        columns = listing_reader.line_columns(claims, first_look)
    if claims is not None and columns:
        reader.context = Context(claims.headers[columns.amount_places[0]].unit.scale or 1)
    if reader.read(LINES, of_lines) and claims is not None:
        columns = listing_reader.line_columns(claims, tables["lines"])
    reader.read(YEARS, reader.find(YEARS, years))
    if layers is not None:
        reader.read(LAYERS, reader.find(LAYERS, layers))
    reader.read_profile(profile, curves)
    if columns is None or reader.lacks_a_table:
        terms_of(tables)
        faults.raise_any()
    assert columns is not None

    if blanks is not None:
        rule, stated = one_of("blanks", blanks, BLANKS.kind.choices), tables["lines"]
        rules = np.where(stated.given(BLANKS), stated[BLANKS], rule)
        tables["lines"] = stated.with_values(BLANKS, rules)
    columns = listing_reader.with_schema_columns(columns, tables["years"].header(YEAR), faults)
    reader.read_claims(LISTING, columns)
    others = None if market is None else reader.find(MARKET, market, names)
    if others and (of_market := market_columns(others, columns.sources, faults)):
        reader.read_claims(MARKET, of_market)
    if history is not None and reader.read_history(reader.find(HISTORY, history)):
        tables["listing"] = listing_reader.at_latest_valuation(tables["listing"])
    return Submission.of(tables, replace(reader.origin(), sources=columns.sources))


def read_curve(name: str, curves: Any) -> Curve:
    """One that a profile could name, given the table ``curves``."""
    reader = _Reader()
    reader.read_curves(curves)
    tabulated = curves_of(reader.tables.get("curves"))
    reader.faults.raise_any()
    try:
        return curve_named(name, tabulated)
    except ValueError as error:
        raise CotailError(f'curve "{name[:30]}" {error}') from None


def read_history_alone(history: Any, years: Any) -> History:
    """Raises one ``TableError`` with every fault of the two tables."""
    reader = _Reader()
    table = reader.find(HISTORY, history)
    scales = [header.unit.scale for header in table.headers] if table else []
    reader.context = Context(next(filter(None, scales), 1))
    entries = reader.read(YEARS, reader.find(YEARS, years))
    past = years_of(entries) if entries else None
    reader.faults.raise_any()
    valuations = reader.read_history(table)
    assert valuations is not None
    assert past is not None
    found = history_of(valuations, past)
    reader.faults.raise_any()
    assert found is not None
    return found


class _Reader:
    """Gathers the ``tables`` of entries, their ``faults``, and the cautions of an ``Origin``."""

    def __init__(self) -> None:
        self.tables: dict[str, Entries] = {}
        self.faults = Faults()
        self.notes: list[str] = []
        self.left_behind: list[str] = []
        self.context = Context()
        self.lacks_a_table = False

    def find(
        self,
        schema: Schema,
        source: Any,
        names: Sequence[str] = (),
        *,
        is_entry: Callable[[str], object] = lambda text: False,
        may_be_empty: bool = False,
    ) -> Table | None:
        """None at a fault."""
        expected = Expected(schema, names, _IS_ENTRY.get(schema, is_entry))
        try:
            table = find_table(schema.name, as_grid(schema, source), expected)
            if len(table) or may_be_empty:
                return table
            self.faults.add(schema.name, f"{schema.name} has no rows under its header.")
        except CotailError as error:
            self.faults.add(schema.name, str(error))
        self.lacks_a_table = True
        return None

    def read(
        self, schema: Schema, table: Table | None, places: dict[Field, int] | None = None
    ) -> Entries | None:
        """Without its totals. Those may hold anything, so a first reading reports no fault."""
        if table is None:
            return None
        places = match_columns(schema, table, self.faults) if places is None else places
        telling = places if schema is PROFILE else (*schema.labels, *schema.summed)
        of_draft = {field: place for field, place in places.items() if field in telling}
        draft = read_entries(schema, table, of_draft, self.context, Faults())
        spanning = spanning_bands(draft) if schema is PROFILE else np.zeros(len(table), bool)
        totals, notes = labelled_totals(draft, spanning)
        self.notes += notes
        table = table.without(totals, Role.TOTAL)
        entries = read_entries(schema, table, places, self.context, self.faults)
        self.tables[schema.name] = entries
        if schema is YEARS and (years := entries[YEAR][~np.isnan(entries[YEAR])]).size:
            self.context = replace(self.context, years=(int(years.min()), int(years.max())))
        return entries

    def read_claims(self, schema: Schema, columns: listing_reader.ClaimColumns) -> None:
        table, notes, of_layout = listing_reader.without_totals(columns, self.context, self.faults)
        opening = "" if schema is LISTING else "In market. "
        self.notes += [opening + note for note in notes]
        self.left_behind += [opening + note for note in of_layout]
        entries = read_entries(schema, table, columns.places, self.context, self.faults)
        self.tables[schema.name] = entries

    def read_history(self, table: Table | None) -> Entries | None:
        if table is None:
            return None
        return self.read(HISTORY, *history_columns(table, self.context, self.faults))

    def read_curves(self, source: Any) -> None:
        if source is not None and (table := self.find(CURVES, source)):
            self.tables["curves"] = read_curves(table, self.context, self.faults)

    def read_profile(self, profile: Any, curves: Any) -> None:
        self.read_curves(curves)
        if profile is not None:
            self.read(PROFILE, self.find(PROFILE, profile))
        elif "curves" in self.tables:
            self.faults.add("curves", "curves serves a profile, and none is given.")

    def origin(self) -> Origin:
        for entries in self.tables.values():
            entries.table.pass_over_all_but(entries.places.values(), "no term or line has its name")
        currency, of_entries, of_surroundings = table_notes(self.tables, self.context)
        return Origin(
            self.context,
            currency,
            (*self.notes, *of_entries),
            (*self.left_behind, *of_surroundings),
        )


def _is_a_line(text: str, listing: Any) -> bool:
    """A misspelt line must stop, so only a sentence that heads no column is a footnote."""
    if not _SENTENCE.match(text) or len(terms_of_sum(text)) > 1:
        return True
    table = _Reader().find(LISTING, listing, may_be_empty=True)
    return table is None or any(each.key == parse_header(text).key for each in table.headers)
