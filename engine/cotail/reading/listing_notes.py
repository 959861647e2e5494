"""Cautions about a listing, most from the columns that were not read as amounts."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from cotail.numerics import Array, Indices
from cotail.reading.descriptions import claim_number_column, could_be_key
from cotail.reading.text_numbers import is_currency
from cotail.reading.values import is_blank

_MOST_CURRENCIES = 200


def listing_notes(
    others: Mapping[str, Sequence[Any]], rows: Indices, amounts: Array
) -> Iterator[str]:
    """The claims were read from ``rows`` of the columns ``others``."""
    yield from amount_notes(others, rows, amounts)
    if copies := copied_row_notes(others, rows, amounts):
        yield from copies
    elif title := claim_number_column(others, rows[:1000].tolist()):
        numbers = [others[title][row] for row in rows.tolist()]
        if repeated := repeated_numbers(numbers):
            yield (
                f"Claim numbers repeat: {repeated:,} in {title} are on several rows, and each row "
                "counts as a claim. Give a claim one row, with a column for each line."
            )
        yield from missing_number_notes(title, numbers)


def amount_notes(
    others: Mapping[str, Sequence[Any]], rows: Indices, amounts: Array
) -> Iterator[str]:
    """Of amounts with the wrong sign, or in several currencies."""
    for number, column in enumerate(amounts, 1):
        if column.any() and column.max() <= 0:
            yield f"Negative amounts: column {number} has none above 0. Is it a ledger's sign?"
    for name, cells in others.items():
        if len(set(cells[: 5 * _MOST_CURRENCIES])) < _MOST_CURRENCIES:
            yield from _currency_notes(name, set(map(cells.__getitem__, rows.tolist())))


def copied_row_notes(
    others: Mapping[str, Sequence[Any]], rows: Indices, amounts: Array
) -> list[str]:
    read, described, most_values = rows.tolist() if others else [], [], 0
    for column in others.values():
        described.append([column[row] for row in read])
        if (most_values := max(most_values, len(set(described[-1])))) == rows.size:
            return []  # this column tells every row apart
    # Equal amounts alone are flat settlements, so a repeat needs a column that varies.
    varied = 2 * most_values > rows.size
    if varied and (repeats := rows.size - len(set(zip(*amounts.tolist(), *described)))):
        return [f"Rows repeat: {repeats:,} of {rows.size:,} copy another, and count as claims."]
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
