"""The number of claims in a year."""

import math
from dataclasses import dataclass, replace

import numpy as np
import scipy
from numpy.typing import NDArray
from scipy import special

from cotail.checks import between
from cotail.numerics import Array, Indices, floats

Spectrum = NDArray[np.complex128]
SMALLEST_SIZE, _POISSON_SIZE = 0.01, 1e6


@dataclass(frozen=True)
class Counts:
    """Negative binomial, with variance mean + mean²/``size``. An infinite size is Poisson."""

    mean: float
    size: float = math.inf

    def thinned(self, share: float) -> "Counts":
        """Of a random share of the claims, which leaves the size as it is."""
        return replace(self, mean=self.mean * share)

    def log_generating(self, less_one: Spectrum) -> Spectrum:
        """log G(z) for the generating function G(z) = E zᴺ, given z − 1."""
        if self.size == math.inf:
            return self.mean * less_one
        logs: Spectrum = special.log1p(-self.mean / self.size * less_one)
        return -self.size * logs

    def chance_of_none(self, shares: Array) -> Array:
        """That a year has none of a random share of the claims."""
        return floats(np.exp(self.log_generating(np.asarray(-shares, complex)).real))

    def derivative_ratio(self, less_one: Spectrum, order: int) -> Spectrum | float:
        """G′(z)/G(z) for ``order`` 1, and G″(z)/G′(z) for 2, given z − 1."""
        if self.size == math.inf:
            return self.mean
        return self.mean * (1 + (order - 1) / self.size) / (1 - self.mean / self.size * less_one)

    @property
    def worst_factor(self) -> float:
        """On the mean, which a year's Poisson rate passes once in a billion years."""
        if self.size == math.inf:
            return 1.0
        return float(special.gammainccinv(self.size, 1e-9) / self.size)

    def draw(self, years: int, rng: np.random.Generator) -> Indices:
        mixing = 1 if self.size == math.inf else rng.gamma(self.size, 1 / self.size, years)
        return np.asarray(rng.poisson(self.mean * mixing, years), dtype=np.intp)

    def beyond(self) -> Array:
        """P(more than 0, 1, 2… claims), as far as that matters."""
        most = self.mean * self.worst_factor
        counts = np.arange(math.ceil(most + 8 * math.sqrt(most) + 14))
        if self.size == math.inf:
            return floats(special.pdtrc(counts, self.mean))
        return floats(special.betainc(counts + 1, self.size, self.mean / (self.mean + self.size)))


def checked_size(size: float | None) -> float:
    return math.inf if size is None else float(between("size", size, SMALLEST_SIZE))


def fit_size(counts: Array, means: Array) -> float:
    """By maximum likelihood, given each year's mean. Infinite if they vary no more than Poisson."""

    def score(log_size: float) -> float:
        size = math.exp(log_size)
        terms = special.digamma(counts + size) - special.digamma(size) - np.log1p(means / size)
        return float((terms + (means - counts) / (size + means)).sum())

    low = math.log(SMALLEST_SIZE)
    high = math.log(_POISSON_SIZE)
    if ((counts - means) ** 2 - counts).sum() <= 0 or score(high) >= 0:
        return math.inf
    return SMALLEST_SIZE if score(low) <= 0 else math.exp(scipy.optimize.brentq(score, low, high))
