"""What a layer pays on one claim, in the form that an annual loss is built from."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cotail.numerics import Array


@dataclass(frozen=True, eq=False)
class Payments:
    """The law of the payment Y on one claim. All but ``largest`` may have a leading axis of draws.

    Attributes
    ----------
    means : E Y.
    chances : P(Y > 0).
    masses : ``masses(step, steps)`` gives the probabilities of Y, rounded to 0, step, …
        steps · step in the way that keeps its mean. The first has 1 taken off, for precision when
        a payment is rare.
    """

    means: Array
    chances: Array
    largest: float
    masses: Callable[[float, int], Array]

    @classmethod
    def of_scenarios(cls, amounts: Array, weights: Array) -> "Payments":
        """Both have shape (scenarios,) or (draws, scenarios)."""
        chances = weights * (amounts > 0)

        def masses(step: float, steps: int) -> Array:
            grid = np.zeros((*amounts.shape[:-1], steps + 1))
            for row, paid, own in zip(*np.atleast_2d(grid, amounts, chances)):
                paying = own.nonzero()
                places, own = paid[paying] / step, own[paying]
                below = np.minimum(places.astype(np.intp), steps - 1)
                upper = own * (places - below)
                row[1:] = np.bincount(below, upper, steps)
                row[:-1] += np.bincount(below, own - upper, steps)
                row[0] = -row[1:].sum()
            return grid

        return cls(np.vecdot(amounts, chances), chances.sum(axis=-1), float(amounts.max()), masses)
