"""Piles of equal large claims, the usual trace of a policy limit."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cotail.numerics import Array, Indices
from cotail.sample import Sample

_NEAR_TOP = 0.05  # with a larger share of the claims above it, a pile is a flat settlement
_NEIGHBOURS = 9  # the values below a pile whose ties show how coarsely amounts are rounded


@dataclass(frozen=True)
class Pile:
    value: float
    count: int

    def note(self, column: int) -> str:
        return (
            f"Possible policy limit in column {column}: {self.count} large claims equal "
            f"{self.value:,.10g}. Capped claims make the tail look lighter than it is. Ask for the "
            "limits."
        )


def distinct(ascending: Array) -> tuple[Array, Array]:
    """The distinct values, largest first, and their counts."""
    values, counts = np.unique(ascending, return_counts=True)
    return values[::-1], counts[::-1].astype(float)


def piles_among(values: Array, counts: Array, unexplained: Array) -> list[Pile]:
    """Values near the top that repeat more than rounding explains, and that stop a third of the
    claims which reach them. Largest first. Only ``unexplained`` claims can make a pile."""
    # Each value holds a claim, so the top share of the claims lies within these values.
    most = _NEAR_TOP * counts.sum()
    counts, unexplained = (each[: int(most) + 2 + _NEIGHBOURS] for each in (counts, unexplained))
    above = counts.cumsum() - counts
    repeated = (unexplained >= np.where(above, 5, 3)) & (above <= most)
    places = np.flatnonzero(repeated & (2 * unexplained >= above))
    places = beyond_rounding(places, counts, unexplained)
    return [Pile(float(values[place]), int(unexplained[place])) for place in places]


def beyond_rounding(places: Indices, counts: Array, unexplained: Array) -> Indices:
    """Those ``places`` at which a value repeats more than the next smaller values do."""
    below = sliding_window_view(np.append(counts[1:], np.ones(_NEIGHBOURS)), _NEIGHBOURS)[places]
    return places[unexplained[places] > 2 * np.median(below, axis=1)]


def find_piles(ascending: Array) -> list[Pile]:
    positive = ascending[ascending.searchsorted(0, "right") :]
    values, counts = distinct(positive)
    return piles_among(values, counts, counts) if positive.size else []


def pile_notes(sample: Sample, fewest: int = 0) -> tuple[str, ...]:
    return tuple(
        pile.note(index)
        for index, column in enumerate(sample.ascending, 1)
        for pile in [each for each in find_piles(column) if each.count >= fewest][:1]
    )
