"""What needs a second look in how the tables are written: their units, titles and footnotes."""

import math
import re
from collections.abc import Iterator, Mapping

from cotail.errors import CotailError
from cotail.submission.layers import LAYER, LAYERS, RETENTION
from cotail.submission.slip_wording import holds_a_term
from cotail.submission.years import DEVELOPED, DEVELOPMENT, DEVELOPMENT_SD
from cotail.tables.cells import Context
from cotail.tables.dates import is_year
from cotail.tables.entries import Entries
from cotail.tables.headers import parse_header
from cotail.tables.kinds import Amount
from cotail.tables.ledger import Role
from cotail.tables.listing_notes import currency_codes
from cotail.tables.matching import resembled_field
from cotail.tables.text_numbers import currency_in
from cotail.tables.units import SCALE_NAMES, Unit, is_figure, unlike_unit_notes
from cotail.wording import listed

_DEVELOPING = DEVELOPMENT, DEVELOPED, DEVELOPMENT_SD


def table_notes(
    tables: Mapping[str, Entries], context: Context
) -> tuple[str | None, tuple[str, ...], list[str]]:
    """The listing's currency; cautions on the entries; and those on the text around them, which a
    workbook of the quote no longer has."""
    currencies = {name: _currencies(entries) for name, entries in tables.items()}
    around = [note for entries in tables.values() for note in _surroundings_notes(entries)]
    # A claim's status matters only to its development.
    is_developed = "history" in tables or any(f in tables.get("years", ()) for f in _DEVELOPING)
    for name, entries in tables.items():
        if is_developed or name != "listing":
            around += _near_miss_notes(entries, context)
    notes: list[str] = []
    for name, shown in currencies.items():
        if len(shown) > 1 and name != "market":
            (notes if name == "listing" else around).append(
                f"Unlike units: the amounts in {name} are in {listed(shown)}. Convert them."
            )
    if "listing" in tables:
        notes += _unstated_scale_notes(tables["listing"], context)
    # Only the shape of a market is used, so it may be in any currency.
    names = sorted((n for n in tables if currencies[n] and n != "market"), key="listing".__ne__)
    around += unlike_unit_notes([(name, Unit(1, currencies[name][0])) for name in names])
    return next(iter(currencies.get("listing", [])), None), tuple(notes), around


def _amount_places(entries: Entries) -> list[int]:
    return [place for field, place in entries.places.items() if isinstance(field.kind, Amount)]


def _currencies(entries: Entries) -> list[str]:
    try:
        shown = [entries.table.unit(place).currency for place in _amount_places(entries)]
    except CotailError as error:
        if entries.schema.name != "market":
            entries.faults.add(entries.schema.name, str(error))
        return []
    if not entries.schema.of_claims:
        codes = (code for cells in entries.table.columns for code in currency_codes(cells))
        shown += map(currency_in, codes)
    if LAYER in entries and RETENTION not in entries:
        shown.insert(0, currency_in(" ".join(map(str, entries.cells(LAYER)))))
    return list(dict.fromkeys(filter(None, shown)))


def _unstated_scale_notes(listing: Entries, context: Context) -> Iterator[str]:
    limits = [place for field, place in listing.places.items() if field.default == math.inf]
    headers = [listing.table.headers[j] for j in _amount_places(listing) if j not in limits]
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
    if not entries.schema.of_claims:
        yield from _title_scope_notes(entries)
        yield from _unpriced_notes(entries)


def _title_scope_notes(entries: Entries) -> Iterator[str]:
    """A title such as "Premium in EUR m" may speak for that column alone."""
    table = entries.table
    headers = [table.headers[place] for place in _amount_places(entries)]
    scaled = [h for h in headers if h.unit.is_scaled and not parse_header(h.text).unit.scale]
    amounts = [field for field in entries.schema.fields if isinstance(field.kind, Amount)]
    for _, text in table.ledger.texts.values():
        singular = re.sub(r"(?i)s\b(?= in(?:sured)?\b| \()", "", text)
        subject = parse_header(singular)
        field = next((each for each in amounts if each.matches(subject)), None)
        others = [header.text[:20] for header in scaled if field and not field.matches(header)]
        if others and subject.unit.scale:
            yield (
                f'Check the title of {table.name}: the unit in "{text[:40]}" was applied to '
                f"{listed(others, 3)}. If it is not theirs, move it into the headers it is for."
            )


def _near_miss_notes(entries: Entries, context: Context) -> Iterator[str]:
    table = entries.table
    for place in sorted(set(range(len(table.positions))) - set(entries.places.values())):
        if field := resembled_field(entries, place, context):
            yield (
                f'Check {table.name}: "{table.names[place][:30]}" was passed over, but looks like '
                f'{field.name}. If it is, head it so. If not, add "(not used)" to it.'
            )


def _unpriced_notes(entries: Entries) -> Iterator[str]:
    """Terms in a title or a footnote, or in a slip's column of remarks."""
    table = entries.table
    is_slip = entries.schema is LAYERS
    sides = {Role.TITLE: "above", Role.FOOTNOTE: "under"}
    texts = [(sides[role], text) for role, text in table.ledger.texts.values()]
    for place in set(range(len(table.columns))) - set(entries.places.values()) if is_slip else ():
        texts += [("beside", str(cell)) for cell in table.columns[place] if cell is not None]
    firsts = {
        side: text
        for side, text in reversed(texts)
        if _gives_a_figure(entries, text) or (is_slip and holds_a_term(text))
    }
    name = "the slip" if is_slip else table.name
    for side, text in firsts.items():
        yield f'Text {side} {name} was not priced: "{text[:80]}". Give its terms columns.'


def _gives_a_figure(entries: Entries, text: str) -> bool:
    """For a column that the table lacks, as "Claims inflation is 4%" does."""
    fields = (field for field in entries.schema.fields if field not in entries.schema.labels)
    lacking = (field for field in fields if field.kind.is_numeric and field not in entries)
    names = "|".join(re.escape(name) for each in lacking for name in (each.name, *each.aliases))
    found = re.search(rf"(?i)\b(?:{names})\b(.*)", text[:300]) if names else None
    words = (word.strip(".,;:()") for word in found[1].split()) if found else ()
    return any(
        is_figure(word) and not (is_year(word) and len(word) > 3)
        for word in words
        if word != "100%"
    )
