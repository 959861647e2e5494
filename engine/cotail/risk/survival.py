"""A survival curve tabulated as a polyline, with the exact areas that layers need."""

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from cotail.errors import UndefinedError
from cotail.numerics import Array, floats
from cotail.risk.payments import Payments


class SurvivalTable:
    """P(S > x): 1 before the first point, linear between points, and beyond the last point a
    Pareto tail with index ``shape``. Equal x make a step."""

    def __init__(self, x: Array, chance: Array, shape: float = 0.0) -> None:
        self.x = np.maximum.accumulate(x)
        self.chance = np.minimum.accumulate(np.minimum(chance, 1))
        self.shape = shape
        pieces = np.diff(self.x) * (self.chance[1:] + self.chance[:-1]) / 2
        # Two running sums, so that neither a low nor a remote layer is a difference of giants.
        self._before = np.concatenate([[0], pieces.cumsum()])
        self._after = np.concatenate([pieces[::-1].cumsum()[::-1], [0]])

    @classmethod
    def of_claims(cls, ascending: Array) -> "SurvivalTable":
        """The empirical step function, whose layer losses are burning costs."""
        chances = np.arange(ascending.size, -1, -1) / ascending.size
        return cls(np.repeat(ascending, 2), np.repeat(chances, 2)[1:-1])

    def probability(self, x: ArrayLike) -> Array:
        return floats(np.interp(floats(x), self.x, self.chance, left=1))

    def quantile(self, chance: float) -> float:
        return float(np.interp(-chance, -self.chance, self.x))

    def areas(self, edges: Array) -> Array:
        """Expected losses to the layers between consecutive finite edges."""
        inside = np.clip(edges, self.x[0], self.x[-1])
        piece = np.clip(self.x.searchsorted(inside, "right") - 1, 0, self.x.size - 2)
        part = (inside - self.x[piece]) * (self.chance[piece] + self.probability(inside)) / 2
        from_right = self._after[piece[0]] < self._before[piece[-1]]
        running = -self._after[piece] if from_right else self._before[piece]
        below = np.diff(np.minimum(edges, self.x[0]))
        return floats(np.maximum(np.diff(running) + np.diff(part) + below, 0))

    def payments(self, retention: float, limit: float) -> Payments:
        mean, chance = floats(self.layer(retention, limit)), self.probability(retention)
        largest = min(limit, float(self.x[-1]) - retention)
        return Payments(mean, chance, largest, partial(self._masses, retention))

    def _masses(self, retention: float, step: float, steps: int) -> Array:
        # Differencing the cells' mean survival keeps the mean exactly.
        survival = self.areas(retention + step * np.arange(steps + 1)) / step
        return -np.diff(survival, prepend=0, append=0)

    def layer(self, retention: float, limit: float) -> float:
        """Expected loss to ``limit`` xs ``retention``; the limit may be infinite."""
        if limit < math.inf:
            return float(self.areas(np.array([retention, retention + limit]))[0])
        if self.shape >= 1:
            raise UndefinedError(
                f"No finite value: gamma reaches {self.shape:.2f}, and from 1 upward the expected "
                "loss of an unlimited layer is infinite. Give a limit."
            )
        end = float(self.x[-1])
        remainder = self.chance[-1] * abs(end) * max(self.shape, 0) / (1 - self.shape)
        if retention > end > 0 and self.shape > 0:
            remainder *= (end / retention) ** (1 / self.shape - 1)
        return float(self.areas(np.array([retention, max(end, retention)]))[0] + remainder)
