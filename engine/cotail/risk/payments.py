"""What a layer pays on one claim, in the form that an annual loss is built from."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cotail.numerics import Array


@dataclass(frozen=True, eq=False)
class Payments:
    """``masses(step, steps)`` spreads them over 0, step, … steps · step and keeps their mean. Its
    first entry is less by 1, which keeps the precision of a small ``chance`` of any payment.

    If ``drawn``, the masses have a row for each draw, and the other figures are the highest.
    """

    mean: float
    chance: float
    largest: float
    masses: Callable[[float, int], Array]
    drawn: bool = False

    @classmethod
    def of_scenarios(cls, amounts: Array, weights: Array) -> "Payments":
        """Both are indexed [scenario] or [draw, scenario]."""
        chances = weights * (amounts > 0)

        def masses(step: float, steps: int) -> Array:
            grid = np.zeros((*amounts.shape[:-1], steps + 1))
            for row, paid, own in zip(*np.atleast_2d(grid, amounts, chances)):
                places = paid / step
                below = np.minimum(places.astype(np.intp), steps - 1)
                upper = own * (places - below)
                row[1:] = np.bincount(below, upper, steps)
                row[:-1] += np.bincount(below, own - upper, steps)
                row[0] = -row[1:].sum()
            return grid

        mean, chance = np.vecdot(amounts, chances).max(), chances.sum(axis=-1).max()
        return cls(float(mean), float(chance), float(amounts.max()), masses, amounts.ndim > 1)
