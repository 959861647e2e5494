"""Weighted scenarios, and the thinning of a long record into a few of them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cotail.numerics import Array, Indices, Mask, bisect


@dataclass(frozen=True, eq=False)
class Scenarios:
    """Claims [line, scenario], with weights that sum to 1.

    Each is spread evenly along the short line from ``low`` to ``high``, which makes every
    probability a continuous function of its levels.
    """

    low: Array
    high: Array
    weights: Array

    @property
    def amounts(self) -> Array:
        return (self.low + self.high) / 2

    def shares_in(self, contains: Callable[[Array], Mask]) -> Array:
        """How much of each scenario lies in an increasing set."""
        inside = contains(self.low)
        crossing = contains(self.high) & ~inside
        start = self.low[:, crossing]
        span = self.high[:, crossing] - start
        ends = np.zeros(span.shape[1]), np.ones(span.shape[1])
        shares = inside.astype(float)
        shares[crossing] = 1 - bisect(
            lambda fraction: contains(start + fraction * span), *ends, steps=45
        )
        return shares


def thin(weights: Array, above: float, most: int) -> tuple[Indices, Array, Array]:
    """Of rows in falling order of size, keep at most ``most``: the larger, the more of them.

    ``above`` rows precede these. Returns those kept, their weights, and the rows each stands for.
    """
    if weights.size <= most:
        return np.arange(weights.size), weights, np.ones(weights.size)
    first, last = above + 1, above + 1 + weights.size

    # Every row is kept down to the rank ``full``, and from there on a share that falls as 1/rank.
    def keeps_too_many(full: Array) -> Mask:
        whole = np.maximum(full, first)
        return whole - first + full * np.log(last / whole) > most

    full = float(bisect(keeps_too_many, np.zeros(()), np.full((), last)))
    whole, even_ranks = max(full, first), first + np.arange(most) - 1e-6
    ranks = np.where(
        even_ranks > whole, whole * np.exp(np.maximum(even_ranks - whole, 0) / full), even_ranks
    )
    starts = np.unique(np.ceil(ranks - first).astype(np.intp).clip(max=weights.size - 1))
    counts = np.diff(starts, append=weights.size)
    return starts + counts // 2, np.add.reduceat(weights, starts), counts.astype(float)
