"""A catalogue of pair copulas, each tabulated as its conditional quantiles.

Amounts are on the scale of log odds, log(F/(1 − F)). One line *leads* and the other *follows*. A
copula's table Q(x, s) holds the follower's log odds, given the leader's log odds x, at the
conditional probability Φ(s). s is called the follower's *score*.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import special

from cotail.numerics import Array, Indices, floats

LEADS = np.linspace(0, math.sqrt(43), 32) ** 2 - 3  # the knots of x, from −3 to 40
SCORES = np.linspace(-4, 9, 53)  # the knots of s
CLASSES = np.arange(-2, 14, 0.25)  # the bounds of the follower's classes, for the likelihood
_CORRELATIONS = np.append(np.linspace(-0.5, 0.95, 30), [0.98, 0.995, 0.99999])
_DEGREES = (2, 4, 10, math.inf)
# The log odds of an ordinary large claim and of a remote one: about 1 in 30 and 1 in 40,000.
_NEAR, _FAR = 3, 10


@dataclass(frozen=True, eq=False)
class Catalogue:
    """Each array's first axis runs over the copulas, from the weakest joint tail to the strongest.

    Attributes
    ----------
    quantiles : Q, shape (copulas, leads, scores).
    persistence : χ(far)/χ(near), where χ(x) = P(follower > x | leader = x). It is near 1 if
        dependence lasts into the far tail, and near 0 if it fades.
    median_slopes : the slope of Q(x, 0) in x.
    below_median : P(follower < its median), shape (copulas, leads).
    class_log_chances : log P(follower in each class), shape (copulas, leads × classes).
    """

    prior: Array
    quantiles: Array
    persistence: Array
    median_slopes: Array
    below_median: Array
    class_log_chances: Array


@cache
def catalogue() -> Catalogue:
    positive = _CORRELATIONS[_CORRELATIONS > 0.01]
    # The prior is split evenly at each level: among these kinds, their families, and their members.
    kinds = [
        [student(np.zeros(1), math.inf)],  # independence
        [gumbel(positive)],
        [*(student(_CORRELATIONS, degrees) for degrees in _DEGREES), clayton(positive)],
    ]
    families = [family for kind in kinds for family in kind]
    prior = np.concatenate(
        [np.full(len(family), 1 / len(family) / len(kind)) for kind in kinds for family in kind]
    )
    quantiles = np.concatenate(families)
    near, far = LEADS.searchsorted([_NEAR, _FAR])
    chi_near, chi_far = (_beyond(quantiles[:, at], LEADS[at]) for at in (near, far))
    order = chi_far.argsort(kind="stable")
    quantiles = quantiles[order]

    beyond = _beyond(quantiles.reshape(-1, SCORES.size), CLASSES)
    chances = -np.diff(beyond, prepend=1, append=0).reshape(order.size, -1)
    medians, (low, high) = quantiles[:, :, SCORES.searchsorted(0)], LEADS.searchsorted([2, 6])
    floor = 1e-6  # so that no one claim rules a copula out
    return Catalogue(
        prior=prior[order] / prior.sum(),
        quantiles=quantiles,
        persistence=np.minimum(chi_far / chi_near, 1)[order],
        median_slopes=(medians[:, high] - medians[:, low]) / (LEADS[high] - LEADS[low]),
        below_median=1 - beyond[:, CLASSES.searchsorted(0)].reshape(order.size, -1) + floor,
        class_log_chances=np.log(chances + floor),
    )


def student(correlations: Array, degrees: float) -> Array:
    """Q of Student's copulas, or with infinite ``degrees`` of Gaussian ones. Given the leader's
    t value x, the follower's is ρx + T √((1 − ρ²)(ν + x²)/(ν + 1)), where T has ν + 1 degrees."""
    rho, tail = correlations[:, None, None], special.expit(-LEADS)[:, None]
    if degrees == math.inf:
        normal = -rho * special.ndtri(tail) + np.sqrt(1 - rho**2) * SCORES
        return floats(special.log_ndtr(normal) - special.log_ndtr(-normal))
    lead = -special.stdtrit(degrees, tail)
    noise = -special.stdtrit(degrees + 1, special.ndtr(-SCORES))
    follower = rho * lead + np.sqrt((1 - rho**2) * (degrees + lead**2) / (degrees + 1)) * noise
    smaller = special.stdtr(degrees, -np.abs(follower))
    return floats(-np.sign(follower) * special.logit(smaller))


def gumbel(correlations: Array) -> Array:
    """Q of the Gumbel copulas with the same Kendall's τ as each correlation: r = 1/(1 − τ).

    With x and y for −log F of the leader and the follower, the conditional distribution function
    is exp(−x(eᵗ − 1) − (r − 1)t), where eᵗ = (1 + (y/x)ʳ)^(1/r).
    """
    r = 1 / (1 - 2 / np.pi * np.arcsin(correlations))[:, None, None]
    x, target = np.logaddexp(0, -LEADS)[:, None], -special.log_ndtr(SCORES)
    t = np.minimum(np.log1p(target / x), target / (r - 1))
    for _ in range(12):  # Newton's method, from above on a convex function
        t -= (x * np.expm1(t) + (r - 1) * t - target) / (x * np.exp(t) + r - 1)
    return _log_odds(x * np.exp(t) * (-np.expm1(-r * t)) ** (1 / r))


def clayton(correlations: Array) -> Array:
    """Q of the Clayton copulas with the same τ: θ = 2τ/(1 − τ). Their ordinary claims move
    together, and their large ones do not."""
    theta = 2 / (np.pi / 2 / np.arcsin(correlations)[:, None, None] - 1)
    target = np.expm1(-special.log_ndtr(SCORES) * theta / (1 + theta))
    y = np.logaddexp(0, np.log(target) + theta * np.logaddexp(0, -LEADS)[:, None]) / theta
    return _log_odds(y)


def locate(values: Array, knots: Array) -> tuple[Indices, Array]:
    """The interval of each value, and the fraction along it. The last one continues outward."""
    index = np.clip(knots.searchsorted(values) - 1, 0, knots.size - 2)
    return index, np.maximum(values - knots[index], 0) / np.diff(knots)[index]


def _beyond(rows_of_table: Array, levels: Array | float) -> Array:
    """P(follower > levels) for each row of quantiles, shape (rows, …)."""
    return floats(special.ndtr(-floats([np.interp(levels, row, SCORES) for row in rows_of_table])))


def _log_odds(minus_log_cdf: Array) -> Array:
    return floats(-minus_log_cdf - np.log(-np.expm1(-minus_log_cdf)))
