"""The two examples of Einmahl, Krajina and Segers, and the elliptical family with correlation."""

from __future__ import annotations

from typing import ClassVar

import numpy as np
from scipy import special

from cotail.dependence.elliptical import EllipticalTail
from cotail.models.family import Family, Parameter, Terms
from cotail.models.weights import MomentWeight, monomial_weight
from cotail.numerics import Array, floats

_NU = Parameter("nu", (1e-8, 1e8), (0.01, 200), (0.3, 1, 3, 10), log=True)


class TwoPoint(Family):
    """Atoms at w = a and w = 1 − b, as from two heavy-tailed factors (Section 5)."""

    name = "two-point"
    parameters = tuple(Parameter(name, (0, 0.5), (0, 0.499), (0.1, 0.25, 0.4)) for name in "ab")
    has_density = False

    @property
    def kinks(self) -> Array:
        return floats([self.values[0], 1 - self.values[1]])

    def terms(self, s: Array) -> Terms:
        a, b = self.values
        low_mass = (1 - 2 * b + 1e-300) / (1 - a - b + 1e-300)  # 1 when both atoms are at ½
        by_x = by_y = np.zeros_like(s)
        for w, mass in ((a, low_mass), (1 - b, 2 - low_mass)):
            passed = s >= special.logit(w)
            by_x, by_y = by_x + mass * w * ~passed, by_y + mass * (1 - w) * passed
        return by_x, by_y, np.zeros_like(by_x)

    @classmethod
    def moment_weight(cls) -> MomentWeight:
        return monomial_weight((1, 0), (0, 1), triangle=True)  # g = (x, y)


class Elliptical(Family):
    """Tail index ``nu`` and correlation ``rho``; the limit of Student's t copula."""

    name = "elliptical"
    parameters: ClassVar[tuple[Parameter, ...]] = (
        _NU,
        Parameter("rho", (-1 + 1e-12, 1 - 1e-12), (-0.999, 0.9999), (-0.3, 0.3, 0.8)),
    )

    def _tail(self) -> EllipticalTail:
        return EllipticalTail(*self.values)

    def partials(self, s: Array) -> tuple[Array, Array]:
        return self._tail().partials(s)

    def terms(self, s: Array) -> Terms:
        return *self.partials(s), self._tail().bend(s)

    @classmethod
    def moment_weight(cls) -> MomentWeight:
        # The family is symmetric, so moments of x and of y would say the same thing.
        return monomial_weight((0, 0), (1, 1))  # g = (1, xy)


class ParallelElliptical(Elliptical):
    """The uncorrelated case, (6.3)."""

    name = "parallel-elliptical"
    parameters = (_NU,)

    def _tail(self) -> EllipticalTail:
        return EllipticalTail(self.values[0], 0.0)

    @classmethod
    def moment_weight(cls) -> MomentWeight:
        return monomial_weight((0, 0), triangle=True)  # g = 1
