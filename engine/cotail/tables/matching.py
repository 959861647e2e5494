"""Which of a table's columns holds each field of its schema."""

from collections.abc import Sequence
from typing import Any

from cotail.reading.text_numbers import is_number_text
from cotail.reading.values import as_number
from cotail.tables.dates import is_date
from cotail.tables.faults import Faults
from cotail.tables.headers import Header, name_key
from cotail.tables.kinds import without_percent, without_suffix
from cotail.tables.raw import RawTable
from cotail.tables.schema import Field, Schema
from cotail.wording import listed

_TOTAL_LABELS = (
    *("total", "totals", "grandtotal", "sum", "average"),
    *("programme", "program", "alllayers"),
)


def match_columns(
    schema: Schema, table: RawTable, faults: Faults
) -> tuple[dict[Field, int], list[str]]:
    """Each field's column, and a note of any unknown columns of words, which are passed over.

    An unknown column of numbers is a fault, since it is likely to be a term of the treaty.
    """
    name, places, passed_over = schema.name, dict[Field, int](), []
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
            faults.add(
                name,
                f'{name} has two columns for {field.name}: "{first}" and "{title}". Rename or '
                "delete one.",
            )
        elif any(name_key(term) in header.key for term in schema.refused):
            if not all(name_key(str(cell)) in ("no", "none", "nil", "na", "") for cell in filled):
                faults.add(
                    name,
                    f'{name} has a column "{title}", which looks like a term of the treaty but is '
                    "no header that Cotail knows. Rename it, or delete it to price without it.",
                )
        elif any(map(is_figure, filled)):
            known = ", ".join(each.name for each in schema.fields)
            faults.add(
                name, f'{name} has an unknown header, "{title}", over numbers. Use: {known}.'
            )
        else:
            passed_over.append(f'"{title}"')
    for field in schema.fields:
        if field.required and field not in places:
            report_missing(table, field.name, faults)
    notes = [f"Columns passed over: {listed(passed_over)} in {name}."] if passed_over else []
    return places, notes


def report_missing(table: RawTable, wanted: str, faults: Faults) -> None:
    present = ", ".join(table.titles)
    faults.add(table.name, f'{table.name} has no column "{wanted}". It has: {present}.')


def is_total_label(cell: Any) -> bool:
    return isinstance(cell, str) and name_key(cell) in _TOTAL_LABELS


def _is_empty(cells: Sequence[Any]) -> bool:
    return all(cell is None for cell in cells)


def _numbers_the_rows(header: Header, cells: Sequence[Any]) -> bool:
    """As the first column that pandas or R writes."""
    texts = [str(cell).removesuffix(".0") for cell in cells]
    counted = any(texts == [str(row + first) for row in range(len(cells))] for first in (0, 1))
    return counted and header.key in ("", "unnamed0", "no", "nr", "row")


def is_figure(cell: Any) -> bool:
    """A number, an amount or a percentage, or wording with one, such as "1 @ 100%"."""
    if not isinstance(cell, str):
        return as_number(cell) is not None
    if is_date(cell) or not any(map(str.isdecimal, cell)):
        return False
    words = [cell, *cell.split()] if len(cell.split()) <= 3 else [cell]
    return is_number_text(cell) or any(
        (without_suffix(word)[1] or without_percent(word)[1])
        and is_number_text(without_percent(without_suffix(word)[0])[0])
        for word in words
    )
