"""Cautions about a listing, most from the columns that were not read as amounts."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from cotail.numerics import Array, Indices
from cotail.reading.descriptions import CLAIM_NUMBER, could_be_key
from cotail.reading.text_numbers import is_currency
from cotail.reading.values import is_blank

_MOST_CURRENCIES = 200


def listing_notes(
    others: Mapping[str, Sequence[Any]], rows: Indices, amounts: Array
) -> Iterator[str]:
    """The claims were read from ``rows`` of the columns ``others``."""
    for number, column in enumerate(amounts, 1):
        if column.max() <= 0 and column.any():
            yield f"Negative amounts: column {number} has none above 0. Is it a ledger's sign?"
    read, described = rows.tolist() if others else [], {}
    for name, column in others.items():
        if len(set(column[: 5 * _MOST_CURRENCIES])) < _MOST_CURRENCIES:
            yield from _currency_notes(name, set(map(column.__getitem__, read)))
    most_values = 0
    for name, column in others.items():
        described[name] = [column[row] for row in read]
        if (most_values := max(most_values, len(set(described[name])))) == rows.size:
            return  # this column tells every claim apart
    # Equal amounts alone are flat settlements, so a repeat needs a column that varies.
    varied = 2 * most_values > rows.size
    if varied and (repeats := rows.size - len(set(zip(*amounts.tolist(), *described.values())))):
        yield f"Rows repeat: {repeats:,} of {rows.size:,} copy another, and count as claims."
        return
    for name in filter(CLAIM_NUMBER.fullmatch, others):
        counts = Counter(described[name])
        if repeated := sum(count > 1 and could_be_key(cell) for cell, count in counts.items()):
            yield (
                f"Claim numbers repeat: {repeated:,} in {name} are on several rows, and each row "
                "counts as a claim. Give a claim one row, with a column for each line."
            )
        # With fewer blanks than this, each such row is pointed out as unlike the claims.
        blanks = sum(count for cell, count in counts.items() if is_blank(cell))
        if rows.size > blanks >= rows.size / 2:
            yield (
                f"Claim numbers are missing: {blanks:,} of {rows.size:,} rows have none in {name}, "
                "and each counts as a claim. If a claim runs over several rows, give it one."
            )


def _currency_notes(name: str, values: set[Any]) -> Iterator[str]:
    codes = {str(cell).strip().upper() for cell in values if not is_blank(cell)}
    if len(codes) > 1 and 2 * sum(map(is_currency, codes)) > len(codes):
        yield (
            f"Several currencies: {name} holds {', '.join(sorted(codes)[:6])}. Nothing was "
            "converted, so the amounts must be in one currency already."
        )
