"""Weighted scenarios, and the thinning of a long record into a few of them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize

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
        shares[crossing] = 1 - bisect(lambda way: contains(start + way * span), *ends, steps=45)
        return shares


def thin(weights: Array, above: float, most: int) -> tuple[Indices, Array, Array]:
    """Of rows in falling order of size, keep at most ``most``: the larger, the more of them.

    ``above`` rows precede these. Returns those kept, their weights, and the rows each stands for.
    """
    if weights.size <= most:
        return np.arange(weights.size), weights, np.ones(weights.size)
    first, last = above + 1, above + 1 + weights.size

    # Every row is kept down to some rank, and from there on a share that falls as 1/rank.
    def kept_before(rank: Array | float, full: float) -> Array:
        whole = max(full, first)
        return np.minimum(rank, whole) - first + full * np.log(np.maximum(rank, whole) / whole)

    full = optimize.brentq(lambda full: kept_before(last, full) - most, 0, last)
    turns = kept_before(np.arange(first, last), full)
    starts = np.unique(turns.searchsorted(np.arange(most) - 1e-6).clip(max=weights.size - 1))
    counts = np.diff(starts, append=weights.size)
    return starts + counts // 2, np.add.reduceat(weights, starts), counts.astype(float)
