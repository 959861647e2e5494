"""What needs a second look in how the tables are written: their units, titles and footnotes."""

from collections.abc import Iterator, Mapping

from cotail.errors import CotailError
from cotail.submission.layers import LAYER, RETENTION
from cotail.submission.slip_wording import holds_a_term
from cotail.tables.cells import Context
from cotail.tables.entries import Entries
from cotail.tables.kinds import Amount
from cotail.tables.ledger import Role
from cotail.tables.text_numbers import currency_in
from cotail.tables.units import SCALE_NAMES, Unit, unlike_unit_notes
from cotail.wording import listed


def table_notes(
    tables: Mapping[str, Entries], context: Context
) -> tuple[str | None, tuple[str, ...], list[str]]:
    """The listing's currency; cautions on the entries; and those on the text around them, which a
    workbook of the quote no longer has."""
    currencies = {name: _currencies(entries) for name, entries in tables.items()}
    notes = []
    if len(of_listing := currencies.get("listing", [])) > 1:
        notes.append(
            f"Unlike units: the listing's columns are in {listed(of_listing)}. Convert them."
        )
    if "listing" in tables:
        notes += _unstated_scale_notes(tables["listing"], context)
    # Only the shape of a market is used, so it may be in any currency.
    names = sorted((n for n in tables if currencies[n] and n != "market"), key="listing".__ne__)
    notes += unlike_unit_notes([(name, Unit(1, currencies[name][0])) for name in names])
    around = [note for entries in tables.values() for note in _surroundings_notes(entries)]
    return next(iter(of_listing), None), tuple(notes), around


def _amount_places(entries: Entries) -> list[int]:
    return [place for field, place in entries.places.items() if isinstance(field.kind, Amount)]


def _currencies(entries: Entries) -> list[str]:
    try:
        shown = [entries.table.unit(place).currency for place in _amount_places(entries)]
    except CotailError as error:
        if entries.schema.name != "market":
            entries.faults.add(entries.schema.name, str(error))
        return []
    if LAYER in entries and RETENTION not in entries:
        shown.insert(0, currency_in(" ".join(map(str, entries.cells(LAYER)))))
    return list(dict.fromkeys(filter(None, shown)))


def _unstated_scale_notes(listing: Entries, context: Context) -> Iterator[str]:
    fields = [field for field in listing.places if field.empty_value != float("inf")]
    headers = [
        listing.table.headers[listing.places[f]] for f in fields if isinstance(f.kind, Amount)
    ]
    if context.money_unit != 1 and (bare := [h.text[:24] for h in headers if not h.unit.scale]):
        yield (
            f"Unlike units: {listed(bare)} states none, and was taken to be in "
            f"{SCALE_NAMES[context.money_unit]}, like {headers[0].text[:24]}."
        )


def _surroundings_notes(entries: Entries) -> Iterator[str]:
    table = entries.table
    yield from table.grid.formats.notes()
    for place in _amount_places(entries)[:1]:
        units = table.stated_units(place)
        yield from unlike_unit_notes([(f"{table.name}, {row}", unit) for row, unit in units])
    for role, text in table.texts.values() if table.name == "layers" else ():
        if holds_a_term(text):
            side = "above" if role is Role.TITLE else "under"
            yield f'Text {side} the slip was not priced: "{text[:80]}". Give its terms columns.'
