"""What a layer pays on one claim, in the form that an annual loss is built from."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from cotail.numerics import Array, floats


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
        return PayingScenarios(amounts, weights).payments()


class PayingScenarios:
    """The scenarios on which a layer pays. Rounding them to a grid is a sparse matrix, which is
    built once and then applied to any weights."""

    def __init__(self, amounts: Array, weights: Array) -> None:
        self._draws_shape, is_paying = amounts.shape[:-1], amounts > 0
        self._places = np.flatnonzero(is_paying)
        self._counts = np.atleast_1d(is_paying.sum(axis=-1))  # for each draw
        self.amounts, self._weights = self.select(amounts), self.select(weights)
        self._rounding: dict[tuple[float, int], Any] = {}

    def select(self, values: Array) -> Array:
        """Of an array with the amounts' shape, the entries of the paying scenarios, in one row."""
        return values.take(self._places)

    def payments(self) -> Payments:
        means, chances = self.totals(self.amounts), self.totals(1)
        return Payments(means, chances, float(self.amounts.max(initial=0)), self._masses)

    def totals(self, values: Array | float) -> Array:
        """Σ weight × value over each draw's paying scenarios."""
        starts = self._counts.cumsum() - self._counts
        sums = np.add.reduceat(np.append(self._weights * values, 0), starts)
        return floats(np.where(self._counts > 0, sums, 0).reshape(self._draws_shape))

    def on_grid(self, values: Array | float, step: float, steps: int) -> Array:
        """Σ weight × value, by the point of 0, step, … steps · step that each is rounded to."""
        if (step, steps) not in self._rounding:
            self._rounding[step, steps] = self._rounding_matrix(step, steps)
        sums = self._rounding[step, steps] @ (self._weights * values)
        return floats(sums.reshape(*self._draws_shape, steps + 1))

    def _masses(self, step: float, steps: int) -> Array:
        masses = self.on_grid(1, step, steps)
        masses[..., 0] = -masses[..., 1:].sum(axis=-1)
        return masses

    def _rounding_matrix(self, step: float, steps: int) -> Any:
        """Shape (draws × points, scenarios): each is shared between the points on either side."""
        places = self.amounts / step
        below = np.minimum(places.astype(np.int32), steps - 1)
        shares, points = np.empty((places.size, 2)), np.empty((places.size, 2), np.int32)
        shares[:, 1] = places - below
        shares[:, 0] = 1 - shares[:, 1]
        first_points = (steps + 1) * np.arange(self._counts.size, dtype=np.int32)
        points[:, 0] = below + np.repeat(first_points, self._counts)
        points[:, 1] = points[:, 0] + 1
        starts = np.arange(0, points.size + 1, 2, dtype=np.int32)
        shape = self._counts.size * (steps + 1), places.size
        return scipy.sparse.csc_array((shares.ravel(), points.ravel(), starts), shape)
