"""The shape of the law of a development factor, apart from its mean and its spread."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from cotail.numerics import Array, floats

_LOGNORMAL_NODES = 9  # of Gauss and Hermite's rule
# Normal scores at which observed factors are grouped. Rises matter more to a layer than falls.
_EDGES = np.array([-np.inf, -1.8, -0.9, 0, 0.6, 1.1, 1.5, 1.9, 2.3, 2.7, np.inf])
_PRIOR_FACTORS = 100  # with fewer observed, the lognormal shape outweighs theirs
_SCALES = np.linspace(0, 4, 401)


@dataclass(frozen=True, eq=False)
class FactorShape:
    """A factor is in proportion to exp(scale × score). Both arrays have shape (nodes,)."""

    scores: Array
    chances: Array

    @classmethod
    def lognormal(cls) -> "FactorShape":
        scores, weights = np.polynomial.hermite_e.hermegauss(_LOGNORMAL_NODES)
        return cls(scores, weights / weights.sum())

    @classmethod
    def observed(cls, scores: Array) -> "FactorShape":
        """From standardised log factors. Most reserves move little and a few jump, and a lognormal
        factor with the same variance would overprice a low layer."""
        shares, densities = special.ndtr(_EDGES), np.exp(-(_EDGES**2) / 2) / np.sqrt(2 * np.pi)
        chances = np.diff(shares)
        sums = np.append(0, np.sort(scores).cumsum())
        seen = np.diff(np.interp(shares * scores.size, np.arange(sums.size), sums))
        prior = -_PRIOR_FACTORS * np.diff(densities)
        return cls((seen + prior) / (scores.size + _PRIOR_FACTORS) / chances, chances)

    def log_factors(self, means: Array, sds: Array) -> Array:
        """Shape (…, nodes): those with these ``means``, and with the E F² of a lognormal factor
        whose log has these ``sds``."""
        first, second = (np.exp(np.outer(p * _SCALES, self.scores)) @ self.chances for p in (1, 2))
        matched_sds = np.sqrt(np.log(np.maximum(second / first**2, 1)))
        logs = np.interp(sds, np.append(0, matched_sds[1:]), _SCALES)[..., None] * self.scores
        return floats(
            logs + np.log(np.maximum(means, 1e-9) / (np.exp(logs) @ self.chances))[..., None]
        )
