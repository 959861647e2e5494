"""The reduced variate v = −log(1 + ξ(x − μ)/σ)/ξ, and its derivatives.

A GPD has survival function e^v and a GEV has distribution function exp(−e^v), so every
likelihood here is a function of v plus the log-Jacobian Σ(1 + ξ)v − n log σ.
"""

import math
from dataclasses import dataclass

import numpy as np

from cotail.numerics import Array
from cotail.results import Estimate

_SERIES_BELOW = 1e-3


@dataclass(frozen=True, eq=False)
class StandardColumn:
    """A column in standard units, so that no fit depends on the currency.

    Its parameters are (μ, log σ, ξ), or (log σ, ξ) for excesses, which have no location.
    """

    values: Array
    centre: float
    unit: float
    located: bool

    @property
    def size(self) -> int:
        return 3 if self.located else 2

    @property
    def low(self) -> Array:
        return np.array([-np.inf, -25, -1])[-self.size :]

    @property
    def high(self) -> Array:
        return np.array([np.inf, 25, 10])[-self.size :]

    def variate(self, point: Array) -> Array:
        """v; all NaN if some value lies outside the support."""
        reduced, shape = self._reduced(point), point[-1]
        if abs(shape) < 1e-12:
            return -reduced
        stretched = shape * reduced
        return -np.log1p(stretched) / shape if stretched.min() > -1 else np.nan * reduced

    def log_jacobian(self, point: Array, variate: Array) -> float:
        log_scale = point[-2] + math.log(self.unit)
        return float((1 + point[-1]) * variate.sum() - variate.size * log_scale)

    def derivatives(
        self, point: Array, variate: Array, first: Array, second: Array
    ) -> tuple[Array, Array, Array]:
        """Gradient and Hessian of Σh(v) + the log-Jacobian, given h′ and h″; and ∂v/∂point."""
        w, shape, rate = self._reduced(point), float(point[-1]), math.exp(-point[-2])
        u = shape * w
        inverse = 1 / (1 + u)
        by_scale = w * inverse
        safe = shape if abs(shape) >= 1e-12 else 1.0
        by_shape = -(variate + by_scale) / safe
        by_shape_twice = (by_scale**2 - 2 * by_shape) / safe
        if (near := np.abs(u) < _SERIES_BELOW).any():  # where the forms above cancel
            wn, un = w[near], u[near]
            by_shape[near] = wn**2 * (1 / 2 - un * (2 / 3 - un * 3 / 4))
            by_shape_twice[near] = -(wn**3) * (2 / 3 - un * (3 / 2 - un * 12 / 5))
        tangents = np.array([rate * inverse, by_scale, by_shape][-self.size :])

        weight = first + (1 + shape)
        square = weight * inverse**2
        m0, m1, m2 = square.sum(), square @ w, (square * w) @ w
        hessian = np.array(
            [
                [shape * rate**2 * m0, -rate * m0, -rate * m1],
                [-rate * m0, -m1, -m2],
                [-rate * m1, -m2, weight @ by_shape_twice],
            ]
        )[-self.size :, -self.size :]
        hessian += (tangents * second) @ tangents.T
        totals = tangents.sum(axis=1)
        hessian[-1] += totals
        hessian[:, -1] += totals
        gradient = tangents @ weight
        gradient[-2:] += -w.size, variate.sum()
        return gradient, hessian, tangents

    def estimates(
        self, point: Array, errors: Array | None, suffix: str = ""
    ) -> dict[str, Estimate]:
        """The parameters in the data's own units."""
        scale = self.unit * math.exp(point[-2])
        rows = [
            ("loc", self.centre + self.unit * float(point[0]), self.unit, -math.inf),
            ("scale", scale, scale, 0),
            ("shape", float(point[-1]), 1, -math.inf),
        ][-self.size :]
        return {
            name + suffix: Estimate(
                value, None if errors is None else factor * float(errors[i]), (low, math.inf)
            )
            for i, (name, value, factor, low) in enumerate(rows)
        }

    def _reduced(self, point: Array) -> Array:
        centred = self.values - point[0] if self.located else self.values
        return centred * math.exp(-point[-2])
