"""Cautions about a listing, most from the columns that were not read as amounts."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from cotail.errors import CotailError
from cotail.numerics import Array
from cotail.tables.claims import Claims
from cotail.tables.descriptions import claim_number_column, could_be_key
from cotail.tables.table import Table
from cotail.tables.text_numbers import is_currency
from cotail.tables.units import unlike_unit_notes
from cotail.tables.values import is_blank

Columns = Mapping[str, Sequence[Any]]  # by title
_MOST_CURRENCIES = 200


def _listing_notes(others: Columns, amounts: Array) -> Iterator[str]:
    yield from amount_notes(others, amounts)
    if copies := copied_row_notes(others, amounts):
        yield from copies
    elif title := claim_number_column(others):
        numbers = list(others[title])
        if repeated := repeated_numbers(numbers):
            yield (
                f"Claim numbers repeat: {repeated:,} in {title} are on several rows, and each row "
                "counts as a claim. Give a claim one row, with a column for each line."
            )
        yield from missing_number_notes(title, numbers)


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
    others = parts[0]
    if later:
        empty = [[""] * len(claims.table) for claims in sheets.values()]
        others = {
            title: [cell for part, none in zip(parts, empty) for cell in part.get(title, none)]
            for title in dict.fromkeys(title for part in parts for title in part)
        }
    yield from _listing_notes(others, np.hstack([claims.columns for claims in sheets.values()]))


def other_columns(table: Table, places: Sequence[int]) -> Columns:
    pairs = enumerate(zip(table.titles, table.cells))
    return {title or f"Column {j + 1}": cells for j, (title, cells) in pairs if j not in places}


def amount_notes(others: Columns, amounts: Array) -> Iterator[str]:
    """Of amounts with the wrong sign, or in several currencies."""
    for number, column in enumerate(amounts, 1):
        if column.any() and column.max() <= 0:
            yield f"Negative amounts: column {number} has none above 0. Is it a ledger's sign?"
    for name, cells in others.items():
        if len(set(cells[: 5 * _MOST_CURRENCIES])) < _MOST_CURRENCIES:
            yield from _currency_notes(name, set(cells))


def copied_row_notes(others: Columns, amounts: Array) -> list[str]:
    size = amounts.shape[1]
    most_values = 0
    for cells in others.values():
        if (most_values := max(most_values, len(set(cells)))) == size:
            return []  # this column tells every row apart
    # Equal amounts alone are flat settlements, so a repeat needs a column that varies.
    varied = 2 * most_values > size
    if varied and (repeats := size - len(set(zip(*amounts.tolist(), *others.values())))):
        return [f"Rows repeat: {repeats:,} of {size:,} copy another, and count as claims."]
    return []


def repeated_numbers(numbers: Sequence[Any]) -> int:
    """How many claim numbers are on several rows."""
    if len(set(numbers)) == len(numbers):
        return 0
    return sum(count > 1 and could_be_key(cell) for cell, count in Counter(numbers).items())


def missing_number_notes(title: str, numbers: Sequence[Any]) -> Iterator[str]:
    # With fewer blanks than half, each such row is pointed out as unlike the claims.
    blanks = numbers.count(None) + numbers.count("")
    if len(numbers) > blanks >= len(numbers) / 2:
        yield (
            f"Claim numbers are missing: {blanks:,} of {len(numbers):,} rows have none in {title}, "
            "and each counts as a claim. If a claim runs over several rows, give it one."
        )


def _currency_notes(name: str, values: set[Any]) -> Iterator[str]:
    codes = {str(cell).strip().upper() for cell in values if not is_blank(cell)}
    if len(codes) > 1 and 2 * sum(map(is_currency, codes)) > len(codes):
        yield (
            f"Several currencies: {name} holds {', '.join(sorted(codes)[:6])}. Nothing was "
            "converted, so the amounts must be in one currency already."
        )
