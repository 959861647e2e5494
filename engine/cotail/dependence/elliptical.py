"""Tail dependence of elliptical laws, and its estimator (Klüppelberg, Kuhn and Peng)."""

import math
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy import special

from cotail.dependence.base import TailDependence
from cotail.errors import CotailError
from cotail.margins.index import tail_size
from cotail.margins.tail import hill_tail
from cotail.numerics import Array, floats
from cotail.sample import Sample


@dataclass(frozen=True, eq=False)
class EllipticalTail(TailDependence):
    """Theorem 1 in closed form, through Student's t with α + 1 degrees of freedom."""

    alpha: float | Array
    rho: float | Array

    def cuts(self, s: Array) -> tuple[Array, Array]:
        """tan g((x/y)^(1/α)) and its mirror image, with g as in Theorem 1."""
        power = np.exp(np.clip(s / self.alpha, -300, 300))
        width = np.sqrt(1 - floats(self.rho) ** 2)
        return (1 / power - self.rho) / width, (power - self.rho) / width

    def partials(self, s: Array) -> tuple[Array, Array]:
        first, second = self.cuts(s)
        return 1 - cosine_share(self.alpha, first), 1 - cosine_share(self.alpha, second)

    def bend(self, s: Array) -> Array:
        cut, width = self.cuts(s)[1], np.sqrt(1 - floats(self.rho) ** 2)
        density = np.hypot(1, cut) ** -(self.alpha + 2) / cosine_integral(self.alpha)
        return floats(density * (cut + self.rho / width) / self.alpha)

    def joint(self, x: float, y: float) -> float:
        """λ(x, y), without the cancellation in x + y − l(x, y)."""
        first, second = self.cuts(np.log(floats(y / x)))
        return float(x * cosine_share(self.alpha, first) + y * cosine_share(self.alpha, second))

    def variance(self, x: float = 1, y: float = 1) -> float:
        """Asymptotic variance of the elliptical estimator: (α ∂λ/∂α)², Theorem 5."""
        up, down = (EllipticalTail(self.alpha * math.exp(h), self.rho) for h in (1e-5, -1e-5))
        return ((up.joint(x, y) - down.joint(x, y)) / 2e-5) ** 2


def cosine_integral(power: ArrayLike) -> Array:
    """∫ cos^power over (−π/2, π/2)."""
    return floats(special.beta(0.5, (floats(power) + 1) / 2))


def cosine_share(power: ArrayLike, cut: Array) -> Array:
    """The share of that integral beyond the angle arctan(cut)."""
    freedom = floats(power) + 1
    return floats(special.stdtr(freedom, -np.sqrt(freedom) * cut))


@dataclass(frozen=True, eq=False)
class EllipticalFit(EllipticalTail):
    tau: float
    tau_variance: float
    k: int

    def tau_error(self, x: float, y: float) -> float:
        """The error in λ due to τ. Theorem 5 lets it vanish, but it matters unless k ≪ n."""
        taus = np.clip(self.tau + np.array([1, -1]) * math.sqrt(self.tau_variance), -1, 1)
        up, down = (EllipticalTail(self.alpha, _correlation(tau)).joint(x, y) for tau in taus)
        return (up - down) / 2


def fit_elliptical(sample: Sample, k: float | None) -> EllipticalFit:
    """α by Hill on the distances from the medians (Remark 1(iii)), and ρ from Kendall's τ."""
    centred = sample.columns - np.median(sample.columns, axis=1, keepdims=True)
    radii = np.sort(np.hypot(*centred))[::-1]
    size = tail_size(radii, k, "hill")
    if radii[size] == 0:
        raise CotailError(f"k = {size} reaches rows that equal both medians. Lower k.")
    tau = float(scipy.stats.kendalltau(*sample.columns, method="asymptotic").statistic)
    alpha = 1 / hill_tail(radii, size).shape
    return EllipticalFit(alpha, _correlation(tau), tau, _tau_variance(sample), size)


def _correlation(tau: float) -> float:
    return float(np.clip(math.sin(math.pi * tau / 2), -1 + 1e-15, 1 - 1e-15))


def _tau_variance(sample: Sample, bins: int = 64) -> float:
    """16 Var(2C(U, V) − U − V)/n, with the copula C counted on a grid."""
    first, second = (sample.ranks * bins / (sample.n + 1)).astype(np.intp)
    counts = np.bincount(first * bins + second, minlength=bins**2).reshape(bins, bins) / sample.n
    signs = np.sign(np.subtract.outer(np.arange(bins), np.arange(bins)))
    concordance = signs @ counts @ signs.T
    mean = (counts * concordance).sum()
    return float(4 * (counts * (concordance - mean) ** 2).sum() / sample.n)
