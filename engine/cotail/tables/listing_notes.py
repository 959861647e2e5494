"""Cautions about a listing, most from the columns that were not read as amounts."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from cotail.errors import CotailError
from cotail.numerics import Array
from cotail.tables.claims import Claims
from cotail.tables.descriptions import claim_number_column, could_be_key
from cotail.tables.long_column import top_and_below
from cotail.tables.table import Table
from cotail.tables.text_numbers import is_currency
from cotail.tables.units import unlike_unit_notes
from cotail.tables.values import is_blank

Columns = Mapping[str, Sequence[Any]]  # by title
_MOST_CURRENCIES = 200


def sheet_notes(name: str, sheets: Mapping[str, Claims]) -> Iterator[str]:
    """On all the claims of a file, by their sheets' titles. Stops if the sheets' columns or
    currencies differ."""
    first, *later = sheets.values()
    if any(claims.names != first.names for claims in later):
        named = "; ".join(f"{title}: {', '.join(each.names)}" for title, each in sheets.items())
        raise CotailError(f"The sheets of {name} have different columns ({named}). Rename them.")
    for line, column in enumerate(first.names):
        shown = {c: t for t, each in sheets.items() if (c := each.units[line].currency)}
        if len(shown) > 1:
            named = ", ".join(f"{currency} on {title}" for currency, title in shown.items())
            raise CotailError(f"{name} has {column} in {named}. Convert them to one currency.")
    units = [
        (f"{title} {row}" if later else row, unit)
        for title, claims in sheets.items()
        for row, unit in claims.table.stated_units(claims.places[0])
    ]
    yield from unlike_unit_notes(units)
    parts = [other_columns(claims.table, claims.places) for claims in sheets.values()]
    others, amounts = parts[0], first.columns
    if later:
        amounts = np.hstack([claims.columns for claims in sheets.values()])
        empty = [[""] * len(claims.table) for claims in sheets.values()]
        others = {
            title: [cell for part, none in zip(parts, empty) for cell in part.get(title, none)]
            for title in dict.fromkeys(title for part in parts for title in part)
        }
    title = claim_number_column(others)
    yield from listing_notes(others, amounts, title)
    repeated = repeated_numbers(list(others[title])) if title else 0
    if repeated and not _copied_rows(others, amounts):
        yield (
            f"Claim numbers repeat: {repeated:,} in {title} are on several rows, and each row "
            "counts as a claim. Give a claim one row, with a column for each line."
        )


def other_columns(table: Table, places: Sequence[int]) -> Columns:
    return {name: table.cells[j] for j, name in enumerate(table.names) if j not in places}


def listing_notes(others: Columns, amounts: Array, numbers_title: str | None) -> Iterator[str]:
    """On signs, currencies, copied rows, and the claim numbers under ``numbers_title``."""
    size = amounts.shape[1]
    for number, column in enumerate(amounts, 1):
        if column.any() and column.max() <= 0:
            yield f"Negative amounts: column {number} has none above 0. Is it a ledger's sign?"
    for name, cells in others.items():
        if len(codes := currency_codes(cells)) > 1:
            yield (
                f"Several currencies: {name} holds {', '.join(codes[:6])}. Nothing was converted, "
                "so the amounts must be in one currency already."
            )
    if copies := _copied_rows(others, amounts):
        yield f"Rows repeat: {copies:,} of {size:,} copy another, and count as claims."
    numbers = top_and_below(others.get(numbers_title or "", []))[0]
    # With fewer blanks than half, each such row is pointed out as unlike the claims.
    if size > (blanks := numbers.count(None) + numbers.count("")) >= size / 2:
        yield (
            f"Claim numbers are missing: {blanks:,} of {size:,} rows have none in {numbers_title}, "
            "and each counts as a claim. If a claim runs over several rows, give it one."
        )


def currency_codes(cells: Sequence[Any]) -> list[str]:
    """The column's distinct entries, if most of them are currencies."""
    if len(set(cells[: 5 * _MOST_CURRENCIES])) >= _MOST_CURRENCIES:
        return []
    codes = {str(cell).strip().upper() for cell in set(cells) if not is_blank(cell)}
    return sorted(codes) if 2 * sum(map(is_currency, codes)) > len(codes) else []


def _copied_rows(others: Columns, amounts: Array) -> int:
    size = len(amounts[0])
    most_values = 0
    for cells in others.values():
        if (most_values := max(most_values, len(set(cells)))) == size:
            return 0  # this column tells every row apart
    if 2 * most_values <= size:
        return 0  # equal amounts alone are flat settlements, so a copy needs a column that varies
    return size - len(set(zip(*amounts.tolist(), *others.values())))


def repeated_numbers(numbers: Sequence[Any]) -> int:
    """How many claim numbers are on several rows."""
    if len(set(numbers)) == len(numbers):
        return 0
    return sum(count > 1 and could_be_key(cell) for cell, count in Counter(numbers).items())
