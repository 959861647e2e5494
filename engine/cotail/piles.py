"""Piles of equal large claims, the usual trace of a policy limit."""

from dataclasses import dataclass

import numpy as np

from cotail.numerics import Array
from cotail.sample import Sample


@dataclass(frozen=True)
class Pile:
    value: float
    count: int


def upper_values(ascending: Array) -> tuple[Array, Array]:
    """The distinct values in the top tenth of a column, largest first, and their counts."""
    start = ascending.searchsorted(ascending[-max(ascending.size // 10, 1)])
    values, counts = np.unique(ascending[start:], return_counts=True)
    return values[::-1], counts[::-1].astype(float)


def find_piles(ascending: Array) -> list[Pile]:
    """Values that repeat often, given how few claims are larger. Largest first."""
    values, counts = upper_values(ascending)
    at_or_above = counts.cumsum()
    piled = (counts >= np.where(at_or_above == counts, 3, 5)) & (counts >= at_or_above / 5)
    piled &= values != 0
    return [Pile(float(value), int(count)) for value, count in zip(values[piled], counts[piled])]


def pile_notes(sample: Sample) -> tuple[str, ...]:
    return tuple(
        f"Possible policy limit in column {index + 1}: {pile.count} large claims equal "
        f"{pile.value:,.10g}. Capped claims make the tail look lighter than it is."
        for index, column in enumerate(sample.ascending)
        for pile in find_piles(column)[:1]
    )
