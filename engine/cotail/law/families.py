"""The families that may describe a line above a threshold u, in terms of z = log(x/u).

Each has the cumulative hazard λ · H(z), so P(X > x | X > u) = exp(−λ H(z)). Given H, the best λ
has a closed form. A fit therefore needs a grid over one shape θ at most, and takes censored amounts
as easily as exact ones.
"""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from scipy import special

from cotail.numerics import Array, floats

PRIOR_INDEX = 0.8  # the centre of the priors on a tail index γ
INDEX_SPREAD = 1.0  # their scale, in log γ
PRIOR_DEGREES = 4  # ν of every Student's t prior, whose heavy tails give way to contrary evidence
_UNLISTED = 4.0  # the hazard that a large-loss listing may leave out below its smallest claim
_WHOLE_SPREAD = 0.3  # of the log hazard below u, if the record holds every claim
_LEAST_THRESHOLD_HAZARD = 0.01  # for a threshold below every claim


def student_log_density(distance: Array, scale: Array | float) -> Array:
    """The log density of a Student's t prior, at ``distance`` from its centre."""
    nu = PRIOR_DEGREES
    peak = 1 / (np.sqrt(nu) * special.beta(0.5, nu / 2) * scale)
    return floats(np.log(peak) - (nu + 1) / 2 * np.log1p((distance / scale) ** 2 / nu))


class TailFamily(ABC):
    """The arguments broadcast against each other, and against z.

    Parameters
    ----------
    log_shape : log(θ · mean_excess), which is free of the tail's heaviness.
    mean_excess : the mean of z over the claims above u.
    threshold_hazard : the line's hazard at u.
    """

    has_shape: ClassVar[bool]
    prior_weight: ClassVar[float]

    def __init__(self, log_shape: Array, mean_excess: Array, threshold_hazard: Array) -> None:
        self.threshold_hazard = np.maximum(threshold_hazard, _LEAST_THRESHOLD_HAZARD)
        self.theta = np.exp(log_shape) / mean_excess

    @abstractmethod
    def hazard(self, z: Array) -> tuple[Array, Array]:
        """H(z) and log H′(z)."""

    @abstractmethod
    def excess(self, hazard: Array) -> Array:
        """The inverse of H."""

    def log_prior(self, log_rate: Array) -> Array:
        """The log density of log θ, given log λ."""
        return np.zeros_like(log_rate)


class Pareto(TailFamily):
    """H(z) = z, and λ is Pareto's α."""

    has_shape, prior_weight = False, 1.0

    def hazard(self, z: Array) -> tuple[Array, Array]:
        return z, np.zeros_like(z)

    def excess(self, hazard: Array) -> Array:
        return hazard


class GeneralisedPareto(TailFamily):
    """H(z) = log(1 + θ(eᶻ − 1))/θ. With shape γ > 0 and scale σ, θ = γu/σ and λ = u/σ."""

    has_shape, prior_weight = True, 1.0

    def hazard(self, z: Array) -> tuple[Array, Array]:
        grown = np.log1p(self.theta * np.expm1(z))
        return grown / self.theta, z - grown

    def excess(self, hazard: Array) -> Array:
        return np.log1p(np.expm1(np.minimum(self.theta * hazard, 400)) / self.theta)

    def log_prior(self, log_rate: Array) -> Array:
        log_index = np.log(self.theta) - log_rate
        return student_log_density(log_index - np.log(PRIOR_INDEX), INDEX_SPREAD)


class Weibull(TailFamily):
    """H(z) = (exp(θz) − 1)/θ: a Weibull law with shape θ, truncated at u. It stands for every
    tail that keeps getting lighter."""

    has_shape, prior_weight = True, 1.0

    def hazard(self, z: Array) -> tuple[Array, Array]:
        power = np.minimum(self.theta * z, 300)
        return np.expm1(power) / self.theta, power

    def excess(self, hazard: Array) -> Array:
        return floats(np.log1p(self.theta * hazard) / self.theta)

    def log_prior(self, log_rate: Array) -> Array:
        # Continued down to x = 0, the law has the hazard λ/θ at u. That should be the line's own,
        # or more if the record is only the top of the claims.
        implied = log_rate - np.log(self.theta)
        whole = student_log_density(implied - np.log(self.threshold_hazard), _WHOLE_SPREAD)
        listing = student_log_density(implied - np.log(self.threshold_hazard + _UNLISTED), 1.0)
        return floats(np.logaddexp(whole, listing))


class Lognormal(TailFamily):
    """H(z) = log Φ(−c) − log Φ(−c − z/σ): a lognormal law truncated at the normal score c that u
    has in the record. σ gives z its observed mean."""

    has_shape, prior_weight = False, 0.25

    def __init__(self, log_shape: Array, mean_excess: Array, threshold_hazard: Array) -> None:
        super().__init__(log_shape, mean_excess, threshold_hazard)
        self.cut = -special.ndtri_exp(-self.threshold_hazard)
        mean_score = np.exp(_normal_log_density(self.cut) + self.threshold_hazard)
        self.sigma = mean_excess / (mean_score - self.cut)

    def hazard(self, z: Array) -> tuple[Array, Array]:
        score = self.cut + z / self.sigma
        untruncated = -special.log_ndtr(-score)
        log_slope = _normal_log_density(score) + untruncated - np.log(self.sigma)
        return untruncated - self.threshold_hazard, log_slope

    def excess(self, hazard: Array) -> Array:
        return floats((-special.ndtri_exp(-self.threshold_hazard - hazard) - self.cut) * self.sigma)


FAMILIES: tuple[type[TailFamily], ...] = (Pareto, GeneralisedPareto, Weibull, Lognormal)


def _normal_log_density(score: Array) -> Array:
    return floats(-(score**2 + np.log(2 * np.pi)) / 2)
