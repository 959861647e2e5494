"""How far a profile is out, judged by the listed claims in bands of size.

The true number of claims in a band at the log size x is the profile's times

    exp(level + slope · x) × G,

where x is 0 at the amount that halves the profile's loss. The level and the slope are normal. Each
band has its own gamma factor G, with mean 1 and shape k, so the listed count is negative binomial.
All three errors are multiplied by a *scale*, which is uncertain too. So a profile that the record
contradicts gives way.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from cotail.numerics import Array, floats
from cotail.rating.blend.errors import USUAL_SD

SCALES = floats([0.7, 1, 2, 4, 16])
_SCALE_PRIORS = floats([0.3, 0.45, 0.17, 0.06, 0.02])
# With the usual sd of the level: that of the slope, and the coefficient of variation of G.
SLOPE_SD = 0.2
_BAND_CV = 0.2
_SD_RANGE = 1e-5, 1e3  # beyond which a profile is as good as imposed, or as worthless
_NEWTON_STEPS = 50


@dataclass(frozen=True, eq=False)
class BandCounts:
    """Each has shape (bands,): the claims that are ``listed``, those ``expected`` by the profile,
    their mean ``log_sizes`` x, and the ``weights`` of the bands in the likelihood."""

    listed: Array
    expected: Array
    log_sizes: Array
    weights: Array


@dataclass(frozen=True, eq=False)
class ProfileFit:
    """The posterior at one scale, by Laplace's method.

    ``mode`` has the level, the slope, and a further level that is the record's own error.
    ``covariance`` has shape (3, 3).
    """

    mode: Array
    covariance: Array
    band_shape: float  # k
    log_evidence: float


def fit_profile(counts: BandCounts, sd: float, record_sd: float) -> tuple[list[ProfileFit], Array]:
    """A fit for each of the ``SCALES``, and their posterior probabilities.

    ``sd`` is that of the profile's log level. ``record_sd`` is that of an error that all the bands
    of the record share, beyond Poisson's.
    """
    relative_sd = float(np.clip(sd, *_SD_RANGE)) / USUAL_SD
    fits = [_fit(counts, relative_sd * scale, record_sd) for scale in SCALES]
    log_evidence = floats([fit.log_evidence for fit in fits])
    return fits, floats(special.softmax(np.log(_SCALE_PRIORS) + log_evidence))


def _fit(counts: BandCounts, scale: float, record_sd: float) -> ProfileFit:
    """The parameters are in units of their prior sds, so that any scale is well conditioned."""
    listed = counts.listed
    weights = counts.weights
    shape = (scale * _BAND_CV) ** -2
    sds = floats([scale * USUAL_SD, scale * SLOPE_SD, record_sd])
    ones = np.ones(listed.size)
    design = np.column_stack([ones, counts.log_sizes, ones]) * sds
    log_expected = np.log(np.maximum(counts.expected, 1e-300) / shape)

    def log_posterior(point: Array) -> float:
        log_odds = log_expected + design @ point  # of mean/k
        logliks = listed * log_odds - (shape + listed) * np.logaddexp(0, log_odds)
        return float(weights @ logliks - point @ point / 2)

    point = np.zeros(3)
    for _ in range(_NEWTON_STEPS):
        credibility = special.expit(log_expected + design @ point)
        gradient = design.T @ (weights * (listed - (shape + listed) * credibility)) - point
        information = weights * (shape + listed) * credibility * (1 - credibility)
        precision = np.eye(3) + design.T @ (information[:, None] * design)
        step = np.linalg.solve(precision, gradient)
        if gradient @ step < 1e-16:
            break
        while log_posterior(point + step) < log_posterior(point) - 1e-9:
            step /= 2
        point = point + step
    # log Γ(k + n)/Γ(k), less a term that is the same at every scale.
    constant = -weights @ special.betaln(shape, listed + 1) - weights @ np.log(shape + listed)
    log_evidence = log_posterior(point) + constant - np.linalg.slogdet(precision)[1] / 2
    covariance = np.linalg.inv(precision) * np.outer(sds, sds)
    return ProfileFit(point * sds, covariance, shape, float(log_evidence))
