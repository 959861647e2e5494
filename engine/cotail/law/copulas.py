"""How one line moves with a large claim on another: pair copulas, averaged by their evidence.

Amounts are on the scale of log odds, log(F/(1 − F)). A copula is held as its conditional quantiles:
the other line's log odds, given the leading line's and a normal score.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from scipy import special

from cotail.law.kaplan_meier import TIE_TOLERANCE
from cotail.numerics import Array, Indices, floats

_LOWEST, _HIGHEST, _LEAD_KNOTS = -3.0, 40.0, 32
_LEADS = _LOWEST + (_HIGHEST - _LOWEST) * np.linspace(0, 1, _LEAD_KNOTS) ** 2
_SCORES = np.linspace(-4, 9, 53)
_CLASS_WIDTH = 0.25
_CLASSES = np.arange(-2, 14, _CLASS_WIDTH)  # of the other line, for the likelihood
_CORRELATIONS = np.append(np.linspace(-0.5, 0.95, 30), [0.98, 0.995, 0.99999])
_DEGREES = (2, 4, 10, math.inf)
_ELLIPTICAL_PRIOR, _GUMBEL_PRIOR, _CLAYTON_PRIOR, _INDEPENDENCE_PRIOR = 0.4, 0.4, 0.1, 0.3
_POWER = 0.5  # of the likelihood: a claim that is large on both lines is counted from each
_DRAW_POWER = 0.5  # a further power for the draws, as real claims follow no copula exactly
_PRIOR_PAIRS, _LEARNING_ROUNDS = 4, 20
_MOST_CLAIMS = 400  # more would narrow the weights to one copula, and none is that right


@dataclass(frozen=True, eq=False)
class TablePoints:
    """Points of the table of conditional quantiles, ready for interpolation."""

    corner: Indices
    along_lead: Array
    along_score: Array

    @classmethod
    def of(cls, leads: Array, scores: Array) -> "TablePoints":
        row, along_lead = _locate(leads, _LEADS)
        column, along_score = _locate(np.clip(scores, _SCORES[0], _SCORES[-1]), _SCORES)
        return cls(row * _SCORES.size + column, along_lead, along_score)

    def read(self, tables: Array) -> Array:
        """One table for each row of scores."""
        flat = tables.ravel()
        corner = self.corner + tables[0].size * np.arange(len(tables))[:, None]
        low, high = (
            flat[at] + self.along_score * (flat[at + 1] - flat[at])
            for at in (corner, corner + _SCORES.size)
        )
        return floats(low + self.along_lead * (high - low))


def fit_copulas(pairs: list[tuple[Array, Array]]) -> list["PairCopula"]:
    """Each pair's prior learns from the other pairs. Otherwise, among many unrelated lines, the
    small chances of dependence would add up."""
    prior = _catalogue().prior
    evidence = np.reshape([_evidence(*pair) for pair in pairs], (-1, prior.size))
    likelihoods = special.softmax(evidence, axis=1)
    reliability = np.minimum([leads.size / _MOST_CLAIMS for leads, _ in pairs], 1)[:, None]
    weights = np.zeros_like(likelihoods)
    for _ in range(_LEARNING_ROUNDS):
        priors = _PRIOR_PAIRS * prior + (
            (reliability * weights).sum(axis=0) - reliability * weights
        )
        weights = priors * likelihoods / np.vecdot(priors, likelihoods)[:, None]
    return list(map(PairCopula, weights, priors * likelihoods**_DRAW_POWER))


def _evidence(leads: Array, others: Array) -> Array:
    """Each copula's log-likelihood on a pair's large claims, with each line leading in turn."""
    power = _POWER * min(_MOST_CLAIMS / max(leads.size, 1), 1)
    every = 1 + leads.size // (5 * _MOST_CLAIMS)
    leads, others = leads[::every], others[::every]
    catalogue, (row, along) = _catalogue(), _locate(leads, _LEADS)
    # The other line's smaller half reliability little about large claims, so it is censored.
    small = others < TIE_TOLERANCE
    near, far = (catalogue.small_chances[:, row[small] + step] for step in (0, 1))
    log_likelihoods = np.log(near + along[small] * (far - near)).sum(axis=1)
    # The rest slide to the nearest knot, along each copula's own trend.
    knots = (row + (along > 0.5))[~small]
    moved = others[~small] + catalogue.trends[:, None] * (_LEADS[knots] - leads[~small])
    classes = np.clip(np.ceil((moved - _CLASSES[0]) / _CLASS_WIDTH), 0, _CLASSES.size)
    cells = knots * (_CLASSES.size + 1) + classes.astype(np.intp)
    log_likelihoods += np.take_along_axis(catalogue.log_chances, cells, 1).sum(axis=1)
    return floats(power * every * log_likelihoods)


class PairCopula:
    """An average over the catalogue of copulas."""

    def __init__(self, weights: Array, draw_weights: Array) -> None:
        self._weights = weights
        self._draw_shares = draw_weights.cumsum()[:-1] / draw_weights.sum()

    @cached_property
    def quantiles(self) -> Array:
        return np.tensordot(self._weights, _catalogue().quantiles, 1)

    def drawn(self, chance: float) -> Array:
        """The quantiles of one copula; the higher ``chance``, the stronger its tail dependence."""
        return floats(_catalogue().quantiles[self._draw_shares.searchsorted(chance)])

    def scores(self, leads: Array, others: Array) -> Array:
        """The normal scores at which claims lie."""
        row, along = _locate(leads, _LEADS)
        curves = self.quantiles[row] + along[:, None] * np.diff(self.quantiles, axis=0)[row]
        column = np.clip((curves < others[:, None]).sum(axis=1) - 1, 0, _SCORES.size - 2)
        low, high = (curves[np.arange(leads.size), column + step] for step in (0, 1))
        between = (others - low) / np.maximum(high - low, 1e-9)
        return floats(np.clip(_SCORES[column] + between * (_SCORES[1] - _SCORES[0]), -3, 4))


@dataclass(frozen=True, eq=False)
class _Catalogue:
    prior: Array
    quantiles: Array  # [copula, lead, score]
    trends: Array  # the slope of each one's median in the lead
    small_chances: Array  # [copula, lead]: that the other line is below its median
    log_chances: Array  # [copula, lead × class]


@cache
def _catalogue() -> _Catalogue:
    positive = _CORRELATIONS[_CORRELATIONS > 0.01]
    families = [*(_student(degrees) for degrees in _DEGREES), _gumbel(positive), _clayton(positive)]
    shares = [_ELLIPTICAL_PRIOR / len(_DEGREES)] * len(_DEGREES) + [_GUMBEL_PRIOR, _CLAYTON_PRIOR]
    priors = [np.full(len(each), share / len(each)) for each, share in zip(families, shares)]
    weights = np.append(np.concatenate(priors), _INDEPENDENCE_PRIOR)
    independent = np.broadcast_to(_normal_odds(_SCORES), (1, _LEADS.size, _SCORES.size))
    quantiles = np.concatenate([*families, independent])

    joint = [np.interp(8, curve, _SCORES) for curve in quantiles[:, _LEADS.searchsorted(8)]]
    order = np.argsort(joint, kind="stable")[::-1]
    curves = quantiles[order].reshape(-1, _SCORES.size)
    beyond = special.ndtr(-np.array([np.interp(_CLASSES, curve, _SCORES) for curve in curves]))
    chances = -np.diff(beyond, prepend=1, append=0).reshape(order.size, -1)
    near, far = _LEADS.searchsorted([2, 6])
    medians = quantiles[order][:, :, _SCORES.searchsorted(0)]
    trends = (medians[:, far] - medians[:, near]) / (_LEADS[far] - _LEADS[near])
    small = 1 - beyond[:, _CLASSES.searchsorted(0)].reshape(order.size, -1)
    prior = weights[order] / weights.sum()
    return _Catalogue(prior, quantiles[order], trends, small + 1e-6, np.log(chances + 1e-6))


def _student(degrees: float) -> Array:
    rho, tail = _CORRELATIONS[:, None, None], special.expit(-_LEADS)[:, None]
    if degrees == math.inf:
        return _normal_odds(-rho * special.ndtri(tail) + np.sqrt(1 - rho**2) * _SCORES)
    lead = -special.stdtrit(degrees, tail)
    noise = -special.stdtrit(degrees + 1, special.ndtr(-_SCORES))
    other = rho * lead + np.sqrt((1 - rho**2) * (degrees + lead**2) / (degrees + 1)) * noise
    smaller = special.stdtr(degrees, -np.abs(other))
    return floats(-np.sign(other) * special.logit(smaller))


def _gumbel(correlations: Array) -> Array:
    """With the same Kendall's τ as each correlation. For x = −log F of the lead, the conditional
    distribution function is exp(−x(eˢ − 1) − (r − 1)s), where eˢ = (1 + (y/x)ʳ)^(1/r)."""
    r = 1 / (1 - 2 / np.pi * np.arcsin(correlations))[:, None, None]
    x, target = np.logaddexp(0, -_LEADS)[:, None], -special.log_ndtr(_SCORES)
    s = np.minimum(np.log1p(target / x), target / (r - 1))
    for _ in range(12):  # Newton's method, from above on a convex function
        s -= (x * np.expm1(s) + (r - 1) * s - target) / (x * np.exp(s) + r - 1)
    return _odds_from(x * np.exp(s) * (-np.expm1(-r * s)) ** (1 / r))


def _clayton(correlations: Array) -> Array:
    """Ordinary claims move together, and large ones do not. Again with the same Kendall's τ."""
    theta = 2 / (np.pi / 2 / np.arcsin(correlations)[:, None, None] - 1)
    target = np.expm1(-special.log_ndtr(_SCORES) * theta / (1 + theta))
    y = np.logaddexp(0, np.log(target) + theta * np.logaddexp(0, -_LEADS)[:, None]) / theta
    return _odds_from(y)


def _odds_from(minus_log_cdf: Array) -> Array:
    return floats(-minus_log_cdf - np.log(-np.expm1(-minus_log_cdf)))


def _normal_odds(scores: Array) -> Array:
    return floats(special.log_ndtr(scores) - special.log_ndtr(-scores))


def _locate(values: Array, knots: Array) -> tuple[Indices, Array]:
    """The interval of each value, and the way along it. The last one continues outward."""
    index = np.clip(knots.searchsorted(values) - 1, 0, knots.size - 2)
    return index, np.maximum(values - knots[index], 0) / np.diff(knots)[index]
