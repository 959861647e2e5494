"""How one line moves with a large claim on another: the catalogue's copulas, averaged by their
evidence. The terms are those of :mod:`cotail.law.catalogue`."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from cotail.law.catalogue import CLASSES, LEADS, SCORES, catalogue, locate
from cotail.law.kaplan_meier import TIE_TOLERANCE
from cotail.numerics import Array, Indices, floats

_POWER = 0.5  # of the likelihood: a claim that is large on both lines is counted from each
_PRIOR_PAIRS = 4  # the weight of the catalogue's prior, in pairs of lines
_LEARNING_ROUNDS = 20
_MOST_CLAIMS = 400  # more would narrow the weights to one copula, and none is that right


@dataclass(frozen=True, eq=False)
class Copula:
    """One of the catalogue, or an average of them. ``quantiles`` has shape (leads, scores)."""

    quantiles: Array
    persistence: float

    def scores(self, leads: Array, followers: Array) -> Array:
        """The s at which Q(lead, s) = follower, for each claim."""
        row, fraction = locate(leads, LEADS)
        curves = self.quantiles[row] + fraction[:, None] * np.diff(self.quantiles, axis=0)[row]
        column = np.clip((curves < followers[:, None]).sum(axis=1) - 1, 0, SCORES.size - 2)
        low, high = (curves[np.arange(leads.size), column + step] for step in (0, 1))
        between = (followers - low) / np.maximum(high - low, 1e-9)
        return floats(np.clip(SCORES[column] + between * (SCORES[1] - SCORES[0]), -3, 4))


class CopulaPosterior:
    """One pair's weights on the catalogue."""

    def __init__(self, weights: Array) -> None:
        self.average = _average(weights)
        self._edges = np.append(0, weights.cumsum()) / weights.sum()

    def drawn(self, draw: int, draws: int) -> Copula:
        """The average over one of ``draws`` equally likely slices of the posterior, which moves
        smoothly with the weights. Later ones have a stronger joint tail."""
        return _average(np.diff(np.clip(draws * self._edges - draw, 0, 1)))


@dataclass(frozen=True, eq=False)
class TablePoints:
    """Points (x, s), shape (followers, points), ready for bilinear interpolation in any Q."""

    corner: Indices
    along_lead: Array
    along_score: Array

    @classmethod
    def of(cls, leads: Array, scores: Array) -> "TablePoints":
        row, along_lead = locate(leads, LEADS)
        column, along_score = locate(np.clip(scores, SCORES[0], SCORES[-1]), SCORES)
        return cls(row * SCORES.size + column, along_lead, along_score)

    def read(self, tables: Array) -> Array:
        """``tables`` holds each follower's Q, shape (followers, leads, scores)."""
        flat = tables.ravel()
        corner = self.corner + tables[0].size * np.arange(len(tables))[:, None]
        low, high = (
            flat[at] + self.along_score * (flat[at + 1] - flat[at])
            for at in (corner, corner + SCORES.size)
        )
        return floats(low + self.along_lead * (high - low))


def fit_copulas(pairs: list[tuple[Array, Array]]) -> list[CopulaPosterior]:
    """``pairs`` holds, for each pair of lines, the log odds of the leaders and the followers.

    A pair's prior is the catalogue's plus the other pairs' posteriors, iterated to a fixed point.
    Otherwise, among many unrelated lines, the small chances of dependence would add up.
    """
    prior = catalogue().prior
    log_likelihoods = np.reshape([_log_likelihoods(*pair) for pair in pairs], (-1, prior.size))
    likelihoods = special.softmax(log_likelihoods, axis=1)
    credibility = np.minimum([leads.size / _MOST_CLAIMS for leads, _ in pairs], 1)[:, None]
    weights = np.zeros_like(likelihoods)
    for _ in range(_LEARNING_ROUNDS):
        lent = credibility * weights
        priors = _PRIOR_PAIRS * prior + (lent.sum(axis=0) - lent)
        weights = priors * likelihoods / np.vecdot(priors, likelihoods)[:, None]
    return list(map(CopulaPosterior, weights))


def _average(weights: Array) -> Copula:
    used, copulas = np.flatnonzero(weights), catalogue()
    span = slice(used[0], used[-1] + 1)
    quantiles = np.tensordot(weights[span], copulas.quantiles[span], 1)
    return Copula(quantiles, float(weights @ copulas.persistence))


def _log_likelihoods(leads: Array, followers: Array) -> Array:
    """Σ log P(follower's class | lead) under each copula, tempered. Shape (copulas,)."""
    power = _POWER * min(_MOST_CLAIMS / max(leads.size, 1), 1)
    stride = 1 + leads.size // (5 * _MOST_CLAIMS)
    leads, followers = leads[::stride], followers[::stride]
    copulas, (row, fraction) = catalogue(), locate(leads, LEADS)
    # A follower's smaller half says little about large claims, so it is censored at the median.
    small = followers < TIE_TOLERANCE
    low, high = (copulas.below_median[:, row[small] + step] for step in (0, 1))
    totals = np.log(low + fraction[small] * (high - low)).sum(axis=1)
    # The rest slide to the nearest knot of the lead, along each copula's median.
    knots = (row + (fraction > 0.5))[~small]
    moved = followers[~small] + copulas.median_slopes[:, None] * (LEADS[knots] - leads[~small])
    classes = np.clip(np.ceil((moved - CLASSES[0]) / (CLASSES[1] - CLASSES[0])), 0, CLASSES.size)
    cells = knots * (CLASSES.size + 1) + classes.astype(np.intp)
    totals += np.take_along_axis(copulas.class_log_chances, cells, 1).sum(axis=1)
    return floats(power * stride * totals)
