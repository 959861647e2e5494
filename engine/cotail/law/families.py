"""The families that may describe a line above a threshold u, in terms of z = log(x/u).

Each has the cumulative hazard λ · H(z). Given H, the best λ has a closed form, so a fit needs a
grid over one shape at most, and takes censored amounts as easily as exact ones.
"""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from scipy import special

from cotail.numerics import Array, floats

USUAL_INDEX = 0.8  # of large claims; the priors on an index are centred here
_INDEX_SPREAD = 0.8  # of log γ
_UNLISTED = 4.0  # the hazard that a large-loss listing may leave out below its smallest claim
_WHOLE_SPREAD = 0.3  # of the log hazard below u, if the record holds every claim
_LEAST_START = 0.01  # for a threshold below every claim


def log_prior(distance: Array, spread: Array | float) -> Array:
    """Student's density with four degrees of freedom, which gives way to contrary evidence."""
    return floats(np.log(0.375 / spread) - 2.5 * np.log1p((distance / spread) ** 2 / 4))


class TailFamily(ABC):
    """``free`` is the log of the shape in units of the mean of z; ``start`` the hazard at u."""

    has_shape: ClassVar[bool]
    prior_weight: ClassVar[float]

    def __init__(self, free: Array, mean_excess: Array, start: Array) -> None:
        self.start = np.maximum(start, _LEAST_START)
        self.theta = np.exp(free) / mean_excess

    @abstractmethod
    def hazard(self, z: Array) -> tuple[Array, Array]:
        """H(z), and the log of its slope."""

    @abstractmethod
    def excess(self, hazard: Array) -> Array:
        """The inverse of H."""

    def log_prior(self, log_rate: Array) -> Array:
        """Of the shape, given log λ."""
        return np.zeros_like(log_rate)


class Pareto(TailFamily):
    has_shape, prior_weight = False, 1.0

    def hazard(self, z: Array) -> tuple[Array, Array]:
        return z, np.zeros_like(z)

    def excess(self, hazard: Array) -> Array:
        return hazard


class GeneralisedPareto(TailFamily):
    """θ = γu/σ and λ = u/σ. Tails lighter than the exponential are left to the Weibull."""

    has_shape, prior_weight = True, 1.0

    def hazard(self, z: Array) -> tuple[Array, Array]:
        grown = np.log1p(self.theta * np.expm1(z))
        return grown / self.theta, z - grown

    def excess(self, hazard: Array) -> Array:
        return np.log1p(np.expm1(np.minimum(self.theta * hazard, 400)) / self.theta)

    def log_prior(self, log_rate: Array) -> Array:
        log_index = np.log(self.theta) - log_rate
        return log_prior(log_index - np.log(USUAL_INDEX), _INDEX_SPREAD)


class Weibull(TailFamily):
    """Truncated at u, with shape θ. It stands for every tail that keeps getting lighter."""

    has_shape, prior_weight = True, 1.0

    def hazard(self, z: Array) -> tuple[Array, Array]:
        power = np.minimum(self.theta * z, 300)
        return np.expm1(power) / self.theta, power

    def excess(self, hazard: Array) -> Array:
        return floats(np.log1p(self.theta * hazard) / self.theta)

    def log_prior(self, log_rate: Array) -> Array:
        # Continued down to 0, the hazard is λ/θ. That should be the record's own at u,
        # or more if the record is only the top of the claims.
        below = log_rate - np.log(self.theta)
        whole = log_prior(below - np.log(self.start), _WHOLE_SPREAD)
        listing = log_prior(below - np.log(self.start + _UNLISTED), 1.0)
        return floats(np.logaddexp(whole, listing))


class Lognormal(TailFamily):
    """Truncated at the quantile where u lies in the record, and matched to the mean of z."""

    has_shape, prior_weight = False, 0.25

    def __init__(self, free: Array, mean_excess: Array, start: Array) -> None:
        super().__init__(free, mean_excess, start)
        self.cut = -special.ndtri_exp(-self.start)
        mean_score = np.exp(_log_normal_density(self.cut) + self.start)
        self.precision = (mean_score - self.cut) / mean_excess

    def hazard(self, z: Array) -> tuple[Array, Array]:
        score = self.cut + self.precision * z
        whole = -special.log_ndtr(-score)
        return whole - self.start, np.log(self.precision) + _log_normal_density(score) + whole

    def excess(self, hazard: Array) -> Array:
        return floats((-special.ndtri_exp(-self.start - hazard) - self.cut) / self.precision)


FAMILIES: tuple[type[TailFamily], ...] = (Pareto, GeneralisedPareto, Weibull, Lognormal)


def _log_normal_density(score: Array) -> Array:
    return floats(-(score**2 + np.log(2 * np.pi)) / 2)
