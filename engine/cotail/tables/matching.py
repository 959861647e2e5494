"""Which of a table's columns holds each field of its schema."""

from collections.abc import Sequence
from typing import Any

from cotail.tables.cells import ColumnCells, Context
from cotail.tables.entries import Entries
from cotail.tables.faults import Faults
from cotail.tables.headers import Header, name_key, nearest
from cotail.tables.schema import Field, Schema
from cotail.tables.table import Table
from cotail.tables.units import is_figure


def match_columns(schema: Schema, table: Table, faults: Faults) -> dict[Field, int]:
    """Each field's place. An unknown column of words is passed over. One of numbers is a fault,
    since it is likely to be a term of the treaty."""
    name = schema.name
    places: dict[Field, int] = {}
    if len(table) > schema.most_rows:
        faults.add(name, f"{name} has {len(table):,} rows, and the limit is {schema.most_rows}.")
    for place, (header, cells) in enumerate(zip(table.headers, table.columns)):
        field = next((each for each in schema.fields if each.matches(header)), None)
        title, filled = header.text[:24], [cell for cell in cells if cell is not None]
        if field is not None and (field not in places or _is_empty(table.columns[places[field]])):
            places[field] = place
        elif not filled or (place == 0 and _numbers_the_rows(header, cells)):
            continue
        elif field is not None:
            first = table.titles[places[field]][:24]
            both = f'two columns for {field.name}: "{first}" and "{title}"'
            faults.add(name, f'{name} has {both}. Add "(not used)" to one.')
        elif any(name_key(term) in header.key for term in schema.refused):
            if not all(name_key(str(cell)) in ("no", "none", "nil", "na", "") for cell in filled):
                faults.add(
                    name,
                    f'{name} has a column "{title}", which looks like a term of the treaty but is '
                    'no header that Cotail knows. Rename it, or add "(not used)" to it.',
                )
        elif any(map(is_figure, filled)):
            known = nearest(title, [each.name for each in schema.fields]).replace("It has", "Use")
            advice = f'{known} Add "(not used)" to pass over it.'
            faults.add(name, f'{name} has an unknown header, "{title}", over numbers. {advice}')
    for field in schema.fields:
        if field.required and field not in places:
            faults.add(name, table.lacks(field.name))
    return places


def candidates(table: Table, field: Field) -> list[int]:
    """The columns with anything in them that could be ``field``, in the order of its names."""
    found = [
        place
        for place, (header, cells) in enumerate(zip(table.headers, table.columns))
        if field.matches(header) and (header.key == field.keys[0] or any(cells))
    ]
    return sorted(found, key=lambda place: field.keys.index(table.headers[place].key))


def resembled_field(entries: Entries, place: int, context: Context) -> Field | None:
    """A field of words that the table lacks, and that its unread column at ``place`` may be: by
    the words in it or, unless they are claims, by its header."""
    table, schema = entries.table, entries.schema
    header = table.headers[place]
    cells = list(dict.fromkeys(cell for cell in table.columns[place][:1000] if cell is not None))
    column = ColumnCells(table, header, cells, lambda row, problem: None, context)
    for field in schema.fields if cells else ():
        if field in entries or field in schema.labels or field.kind.is_numeric:
            continue
        if field.kind.choices and set(field.kind.read(column)) <= set(field.kind.choices):
            return field
        stems = [key.removesuffix("s") for key in field.keys]
        is_named = any(
            stem == header.key or (len(stem) > 4 and stem in header.key) for stem in stems
        )
        if is_named and not schema.of_claims:
            return field
    return None


def _is_empty(cells: Sequence[Any]) -> bool:
    return all(cell is None for cell in cells)


def _numbers_the_rows(header: Header, cells: Sequence[Any]) -> bool:
    """As the first column that pandas or R writes."""
    texts = [str(cell).removesuffix(".0") for cell in cells]
    counted = any(texts == [str(row + first) for row in range(len(cells))] for first in (0, 1))
    return counted and header.key in ("", "unnamed0", "no", "nr", "row")
