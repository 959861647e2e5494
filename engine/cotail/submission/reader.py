"""A submission from its tables: the one path for data frames, ranges and files."""

from dataclasses import replace
from typing import Any

import numpy as np

from cotail.checks import one_of
from cotail.errors import CotailError
from cotail.rating.exposure.curves import Curve
from cotail.rating.exposure.profile import Profile
from cotail.reading import units
from cotail.reading.text_numbers import currency_in
from cotail.reading.totals import totals_notes
from cotail.submission import listing_reader
from cotail.submission.exposure_curves import CURVES, curve_named, read_curves
from cotail.submission.history import History, history_of
from cotail.submission.history_reader import HISTORY, read_history
from cotail.submission.layers import LAYER, LAYERS, RETENTION
from cotail.submission.lines import BLANKS, LINES
from cotail.submission.listing import LISTING
from cotail.submission.listing_reader import ListingColumns
from cotail.submission.market import MARKET, read_market
from cotail.submission.profile import BAND, FROM, PROFILE, profile_of
from cotail.submission.slip_wording import holds_a_term
from cotail.submission.submission import Origin, Submission, terms_of
from cotail.submission.years import YEAR, YEARS, years_of
from cotail.tables.cells import Context
from cotail.tables.entries import Entries, read_entries
from cotail.tables.faults import Faults
from cotail.tables.headers import parse_header
from cotail.tables.matching import is_total_label, match_columns
from cotail.tables.raw import RawTable
from cotail.tables.schema import Schema

SCHEMAS = {schema.name: schema for schema in (LISTING, LINES, YEARS, LAYERS)}
OPTIONAL_SCHEMAS = {schema.name: schema for schema in (PROFILE, CURVES, MARKET, HISTORY)}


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
    if listing is None and profile is not None:
        if market is not None or history is not None:
            raise CotailError("market and history go with a listing, and none is given.")
        return _read_profile_alone(profile, curves, layers)
    faults, left_behind, tables = Faults(), list[str](), dict[str, Entries]()
    sources = {"lines": lines, "years": years} | ({} if layers is None else {"layers": layers})
    raw = {
        name: own for name, each in sources.items() if (own := _raw(SCHEMAS[name], each, faults))
    }

    # The listing's unit is needed to read "5m" in lines, and lines to find the listing's amounts.
    names = _read(LINES, raw["lines"], Context(), Faults())[0] if "lines" in raw else None
    headers = listing_reader.names_in_lines(names) if names else []
    claims = _raw(LISTING, listing, faults, headers, may_be_empty=profile is not None)
    columns = (
        listing_reader.find_line_columns(claims, names) if claims is not None and names else None
    )
    context = Context(_money_unit(columns))
    for name, table in raw.items():
        tables[name], own_notes = _read(SCHEMAS[name], table, context, faults)
        left_behind += own_notes
    if claims is not None and "lines" in tables:
        columns = listing_reader.find_line_columns(claims, tables["lines"])
    bands = None
    if profile is not None:
        of_profile, bands = _read_profile(profile, curves, context, faults, left_behind)
        tables |= of_profile
    elif curves is not None and _read_curves(curves, context, faults)[0]:
        faults.add("curves", "curves serves a profile, and none is given.")
    if columns is None or len(raw) < len(sources):
        terms_of(tables)
        faults.raise_any()
    assert columns is not None

    if blanks is not None:
        rule, stated = one_of("blanks", blanks, BLANKS.kind.choices), tables["lines"]
        rules = np.where(stated.given(BLANKS), stated[BLANKS], rule)
        tables["lines"] = stated.with_values(BLANKS, rules)
    context = _with_years(context, tables["years"])
    year_header = parse_header(tables["years"].header(YEAR))
    columns = listing_reader.with_own_columns(columns, year_header, faults)
    rows = columns.table.row_numbers
    columns, tables["listing"], notes = listing_reader.read_listing(columns, context, faults)
    total_rows = np.setdiff1d(rows, columns.table.row_numbers)
    left_behind = [*columns.table.grid.notes, *totals_notes(total_rows - 1), *left_behind]
    if market is not None and (others := _raw(MARKET, market, faults, headers)):
        tables["market"], own_notes = read_market(others, columns.sources, context, faults)
        left_behind += own_notes
    if history is not None and (valuations := _raw(HISTORY, history, faults)):
        tables["history"], own_notes = read_history(valuations, context, faults)
        columns, tables["listing"], older = listing_reader.at_latest_valuation(
            columns, tables["listing"]
        )
        left_behind += own_notes + older
    currency, unit_notes = listing_reader.listing_currency(columns, context, faults)
    if "layers" in raw:
        slip = _slip_currency(raw["layers"], faults)
        unit_notes += units.section_notes({"listing": currency or "", "layers": slip or ""})
    origin = Origin(context, bands, tuple(left_behind), columns, currency, (*notes, *unit_notes))
    return Submission.of(tables, origin)


def _read_profile_alone(profile: Any, curves: Any, layers: Any) -> Submission:
    faults, left_behind = Faults(), list[str]()
    tables, bands = _read_profile(profile, curves, Context(), faults, left_behind)
    if slip := _read_table(LAYERS, layers, Context(), faults, left_behind):
        tables["layers"] = slip
    return Submission.of_profile(tables, Origin(Context(), bands, tuple(left_behind)), faults)


def read_curve(name: str, curves: Any) -> Curve:
    """One that a profile could name, given the table ``curves``."""
    faults = Faults()
    _, tabulated = _read_curves(curves, Context(), faults)
    faults.raise_any()
    try:
        return curve_named(name, tabulated)
    except ValueError as error:
        raise CotailError(f'curve "{name[:30]}" {error}') from None


def read_history_alone(history: Any, years: Any) -> History:
    """Raises one ``TableError`` with every fault of the two tables."""
    faults = Faults()
    table = _raw(HISTORY, history, faults)
    scales = [header.scale for header in table.headers] if table else []
    context = Context(next(filter(None, scales), 1))
    entries = _read_table(YEARS, years, context, faults, [])
    past = years_of(entries) if entries else None
    faults.raise_any()
    assert table is not None
    assert entries is not None
    assert past is not None
    found = history_of(read_history(table, _with_years(context, entries), faults)[0], past)
    faults.raise_any()
    assert found is not None
    return found


def _read_table(
    schema: Schema, source: Any, context: Context, faults: Faults, left_behind: list[str]
) -> Entries | None:
    """None if there is no such table. Notes on what is passed over are added to ``left_behind``."""
    if (table := _raw(schema, source, faults)) is None:
        return None
    entries, notes = _read(schema, table, context, faults)
    left_behind += notes
    return entries


def _read_curves(
    source: Any, context: Context, faults: Faults
) -> tuple[Entries | None, dict[str, Curve]]:
    table = None if source is None else _raw(CURVES, source, faults)
    return (None, {}) if table is None else read_curves(table, context, faults)


def _read_profile(
    profile: Any, curves: Any, context: Context, faults: Faults, left_behind: list[str]
) -> tuple[dict[str, Entries], Profile | None]:
    """The entries of the two tables, and the profile unless they have faults."""
    curve_entries, tabulated = _read_curves(curves, context, faults)
    bands = _read_table(PROFILE, profile, context, faults, left_behind)
    tables = {name: own for name, own in (("profile", bands), ("curves", curve_entries)) if own}
    return tables, profile_of(bands, tabulated, context.money_unit) if bands else None


def _raw(
    schema: Schema,
    source: Any,
    faults: Faults,
    other_names: list[str] | None = None,
    *,
    may_be_empty: bool = False,
) -> RawTable | None:
    try:
        return RawTable.of(schema, source, other_names or (), may_be_empty=may_be_empty)
    except CotailError as error:
        faults.add(schema.name, str(error))
        return None


def _read(
    schema: Schema, table: RawTable, context: Context, faults: Faults
) -> tuple[Entries, list[str]]:
    places, notes = match_columns(schema, table, faults)
    labels = [places[field] for field in (YEAR, LAYER, BAND, FROM) if field in places]
    if len(table) > 1 and any(is_total_label(table.columns[place][-1]) for place in labels):
        notes.append(f"Totals row left out: row {table.row_numbers[-1]} of {schema.name}.")
        table = table.without_rows([len(table) - 1])
    if schema is LAYERS and (title := next(filter(holds_a_term, table.titles_above), None)):
        notes.append(f'Text above the slip was not priced: "{title[:80]}". Give its terms columns.')
    return read_entries(schema, table, places, context, faults), notes


def _with_years(context: Context, years: Entries) -> Context:
    labels = years[YEAR][~np.isnan(years[YEAR])]
    return (
        replace(context, years=(int(labels.min()), int(labels.max()))) if labels.size else context
    )


def _money_unit(columns: ListingColumns | None) -> float:
    """That of the listing's first amounts: by their header, or else by a title."""
    if columns is None:
        return 1
    in_titles = (parse_header(title).scale for title in columns.table.titles_above)
    in_header = columns.table.headers[columns.amount_places[0]].scale
    return in_header or next(filter(None, in_titles), 1)


def _slip_currency(layers: RawTable, faults: Faults) -> str | None:
    places = [j for j, h in enumerate(layers.headers) if RETENTION.matches(h)]
    try:
        return layers.currency(places[0]) if places else _currency_of_titles(layers)
    except CotailError as error:
        faults.add("layers", str(error))
        return None


def _currency_of_titles(layers: RawTable) -> str | None:
    titles = (cells for h, cells in zip(layers.headers, layers.columns) if LAYER.matches(h))
    return currency_in(" ".join(str(cell) for cells in titles for cell in cells))
