"""The nine families of R's evd, with its names and parameters, from their published formulas."""

from __future__ import annotations

from typing import ClassVar, Self

import numpy as np
from scipy import special

from cotail.errors import CotailError
from cotail.labels import (
    PerColumn,
)
from cotail.models.family import Family, Parameter, Terms
from cotail.numerics import Array, Mask, floats

# Open ends of a range stop here, where the formulas still hold to rounding.
TINY, HUGE = 1e-12, 1e12
_ASYMMETRY = tuple(
    Parameter(name, (0, 1), (1e-4, 1), (0.1, 0.45, 0.9)) for name in ("asy1", "asy2")
)


def _log_shares(z: Array) -> tuple[Array, Array]:
    """log q and log(1 − q) for q = 1 / (1 + e^−z)."""
    common = np.log1p(np.exp(-np.abs(z)))
    return np.minimum(z, 0) - common, -np.maximum(z, 0) - common


class Logistic(Family):
    """Gumbel (1960): l = (x^(1/dep) + y^(1/dep))^dep."""

    name = "log"
    parameters = (Parameter("dep", (TINY, 1), (0.005, 1), (0.1, 0.3, 0.5, 0.7, 0.9), log=True),)

    def terms(self, s: Array) -> Terms:
        (dep,) = self.values
        of_y, of_x = _log_shares(s / dep)
        by_y = np.exp((1 - dep) * of_y)
        return np.exp((1 - dep) * of_x), by_y, (1 / dep - 1) * by_y * np.exp(of_x)


class NegativeLogistic(Family):
    """Galambos (1975): l = x + y − (x^−dep + y^−dep)^(−1/dep)."""

    name = "neglog"
    parameters = (Parameter("dep", (TINY, HUGE), (0.02, 200), (0.3, 0.7, 1.5, 4), log=True),)

    def terms(self, s: Array) -> Terms:
        (dep,) = self.values
        of_x, of_y = _log_shares(s * dep)
        power = 1 + 1 / dep
        bend = (1 + dep) * np.exp(power * of_y + of_x)
        return -np.expm1(power * of_x), -np.expm1(power * of_y), bend


class _Asymmetric(Family):
    """Shares asy1 and asy2 of the lines follow a symmetric family; the rest are independent."""

    symmetric: ClassVar[type[Family]]
    has_many_peaks = True

    def terms(self, s: Array) -> Terms:
        dep, first, second = self.values
        linked = (first > 0) & (second > 0)
        shift = np.log(np.where(linked, second, 1)) - np.log(np.where(linked, first, 1))
        by_x, by_y, bend = self.symmetric(dep).terms(s + shift)
        first, second = first * linked, second * linked
        return 1 - first + first * by_x, 1 - second + second * by_y, second * bend


class AsymmetricLogistic(_Asymmetric):
    """Tawn (1988); Example 2.2 of Einmahl and Segers, with dep = 1/r and asy = ψ."""

    name = "alog"
    symmetric = Logistic
    # The likelihood grows without limit as dep → 0 along a ray through one row, so stop earlier.
    parameters = (Parameter("dep", (TINY, 1), (0.05, 1), (0.15, 0.45, 0.8), log=True), *_ASYMMETRY)


class AsymmetricNegativeLogistic(_Asymmetric):
    """Joe (1990)."""

    name = "aneglog"
    symmetric = NegativeLogistic
    parameters = (Parameter("dep", (TINY, HUGE), (0.02, 20), (0.5, 1.5, 5), log=True), *_ASYMMETRY)


class HuslerReiss(Family):
    """Hüsler and Reiss (1989)."""

    name = "hr"
    parameters = (Parameter("dep", (TINY, HUGE), (0.1, 200), (0.5, 1, 2, 5), log=True),)

    def terms(self, s: Array) -> Terms:
        (dep,) = self.values
        up, down = 1 / dep + dep * s / 2, 1 / dep - dep * s / 2
        bend = dep * np.exp(-(up**2) / 2) / np.sqrt(8 * np.pi)
        return special.ndtr(down), special.ndtr(up), bend


def _beta_crossing(alpha: Array, beta: Array, target: Array) -> Terms:
    """Solve α log q − β log(1 − q) = target; return log q, log(1 − q) and the slope in logit q.

    The left side is increasing and either convex or concave, so Newton's method cannot fail.
    """
    z = target / np.where(target > 0, beta, alpha)
    for _ in range(100):
        log_q, log_rest = _log_shares(z)
        slope = alpha * np.exp(log_rest) + beta * np.exp(log_q)
        step = (alpha * log_q - beta * log_rest - target) / slope
        if (np.abs(step) <= 1e-14 * (1 + np.abs(z))).all():
            break
        z = z - step
    return log_q, log_rest, slope


def _pair(
    valid: tuple[float, float], search: tuple[float, float], starts: tuple[float, ...]
) -> tuple[Parameter, ...]:
    return tuple(Parameter(name, valid, search, starts, log=True) for name in ("alpha", "beta"))


class Bilogistic(Family):
    """Smith (1990): l = x q^(1−α) + y (1 − q)^(1−β)."""

    name = "bilog"
    parameters = _pair((TINY, 1 - TINY), (0.01, 0.9999), (0.15, 0.5, 0.75, 0.95))

    def terms(self, s: Array) -> Terms:
        alpha, beta = self.values
        log_q, log_rest, slope = _beta_crossing(alpha, beta, np.log((1 - alpha) / (1 - beta)) - s)
        by_y = np.exp((1 - beta) * log_rest)
        return np.exp((1 - alpha) * log_q), by_y, (1 - beta) * by_y * np.exp(log_q) / slope


class NegativeBilogistic(Family):
    """Coles and Tawn (1994): l = x + y − x q^(1+α) − y (1 − q)^(1+β)."""

    name = "negbilog"
    parameters = _pair((TINY, HUGE), (0.01, 200), (0.15, 0.7, 2, 10))

    def terms(self, s: Array) -> Terms:
        alpha, beta = self.values
        log_q, log_rest, slope = _beta_crossing(alpha, beta, np.log((1 + beta) / (1 + alpha)) + s)
        bend = (1 + beta) * np.exp((1 + beta) * log_rest + log_q) / slope
        return -np.expm1((1 + alpha) * log_q), -np.expm1((1 + beta) * log_rest), bend


class ColesTawn(Family):
    """The Dirichlet model of Coles and Tawn (1991)."""

    name = "ct"
    parameters = _pair((TINY, 1e8), (1e-4, 1000), (0.05, 0.4, 2, 15))

    def terms(self, s: Array) -> Terms:
        alpha, beta = self.values
        log_q, log_rest = _log_shares(s + np.log(alpha / beta))
        bend = np.exp(alpha * log_q + (beta + 1) * log_rest - special.betaln(alpha, beta + 1))
        by_x = special.betainc(beta, alpha + 1, np.exp(log_rest))
        return by_x, special.betainc(alpha, beta + 1, np.exp(log_q)), bend


class AsymmetricMixed(Family):
    """Tawn (1988): l/(x + y) = 1 − (α + β)w + αw² + βw³ at w = x/(x + y)."""

    name = "amix"
    # The valid (α, β) form a quadrilateral, which fits reach through the unit square.
    parameters = (
        Parameter("alpha", (0, 1.5), (0, 1), (0.15, 0.5, 0.85)),
        Parameter("beta", (-0.5, 0.5), (0, 1), (0.15, 0.5, 0.85)),
    )

    def terms(self, s: Array) -> Terms:
        alpha, beta = self.values
        w, rest = special.expit(-s), special.expit(s)
        by_x = 1 - rest**2 * (alpha + beta * (1 + 2 * w))
        by_y = 1 - w**2 * (alpha + 2 * beta * w)
        return np.maximum(by_x, 0), np.maximum(by_y, 0), 2 * w**2 * rest * (alpha + 3 * beta * w)

    @classmethod
    def checked(cls, params: PerColumn) -> Self:
        model = super().checked(params)
        alpha, beta = model.values
        if alpha + 3 * beta < -TINY or max(alpha + beta, alpha + 2 * beta) > 1 + TINY:
            raise CotailError(
                'params for "amix" need alpha + 3 beta at least 0, and both alpha + beta and '
                "alpha + 2 beta at most 1."
            )
        return model

    @classmethod
    def from_search(cls, point: Array) -> Self:
        u, v = floats(point)
        return cls(u * (1.5 - v / 2), (v - u) / 2)

    @classmethod
    def boundary_notes(cls, at_bound: Mask) -> list[str]:
        if not at_bound.any():
            return []
        return [
            "Fit on the boundary: (alpha, beta) stopped at the edge of the model's range. Any "
            "standard errors are for movement along that edge."
        ]
