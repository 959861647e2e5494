"""Every family at every threshold, weighted by its evidence. Nothing is chosen."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from cotail.law.families import FAMILIES, USUAL_INDEX, TailFamily, log_prior
from cotail.law.record import Groups, Record
from cotail.numerics import Array, Indices, floats

_DEEPEST, _SHALLOWEST, _STEP = 0.98, 0.6, 1.6  # a share of m; a multiple of √m; their ratio
_FADING = 0.1  # the log-rank over which a threshold fades out at either end
_SERIES = 3  # of thresholds, staggered, so that little depends on just where they fall
_BAND_COST = 3.0  # in log-likelihood, for a band's free count and slope
_TOP_INDEX_SPREAD = 1.2  # of the prior on the log of d log x / d hazard at the largest claim
_SHAPES, _SHAPE_RANGE = 16, (-8.0, 4.0)
_BAND_SLOPES = np.linspace(-6, 6, 32)[:, None]


@dataclass(frozen=True, eq=False)
class Candidates:
    """One entry for each family, threshold and shape on its grid. log λ is about normal."""

    record: Record
    series: Indices
    family: Indices
    index: Indices  # in the record, of the lowest value above the threshold
    free: Array
    mean_excess: Array
    log_rate: Array
    log_rate_error: Array
    log_evidence: Array  # of the family and threshold, less the best in its series
    share: Array  # the shape's part of it

    def weights(self, power: float) -> Array:
        """A ``power`` below 1 allows for no family being quite right."""
        weights = self.share * np.exp(power * self.log_evidence)
        return floats(weights / np.bincount(self.series, weights)[self.series] / _SERIES)

    def log_amounts(self, chosen: Indices, hazards: Array, errors: Array | float = 0.0) -> Array:
        """[candidate, hazard], relative to the largest value. Below its threshold a candidate is
        the record. ``errors`` move log λ by that many standard errors."""
        record, index = self.record, self.index[chosen, None]
        rates = np.exp(self.log_rate[chosen] + errors * self.log_rate_error[chosen])
        beyond = hazards - record.hazards[index]
        scaled = np.maximum(beyond, 0) / rates[:, None]
        for number, family in enumerate(FAMILIES):
            own = self.family[chosen] == number
            rows = chosen[own, None]
            tail = family(self.free[rows], self.mean_excess[rows], record.hazards[index[own]])
            scaled[own] = tail.excess(scaled[own])
        fitted = scaled + np.log(record.thresholds[index] / record.values[0])
        seen = np.log(record.quantile(hazards) / record.values[0])
        return floats(np.where(beyond < 0, seen, fitted))


def fit_candidates(record: Record) -> Candidates:
    """Within a series all are scored on the same claims, those above its deepest threshold."""
    each_series = [_thresholds(record, turn / _SERIES) for turn in range(_SERIES)]
    series = np.repeat(np.arange(_SERIES), [each.size for each, _ in each_series])
    indices, priors = map(np.concatenate, zip(*each_series))
    groups, thresholds = record.groups(np.unique(indices)), record.thresholds[indices, None]
    excesses = np.log1p(np.maximum(groups.amounts - thresholds, 0) / thresholds)
    below = np.concatenate(
        [_bands_below(groups, excesses[series == turn]) for turn in range(_SERIES)]
    )
    tails = _Tails(groups, excesses, record.hazards[indices])
    posteriors = [tails.posterior(family) for family in FAMILIES]
    totals = np.array([np.logaddexp.reduce(each[-1], axis=1) for each in posteriors])
    evidence = totals + below + np.log([family.prior_weight * priors for family in FAMILIES])
    evidence -= floats([evidence[:, series == turn].max() for turn in range(_SERIES)])[series]
    parts = []
    for number, (free, log_rate, error, log_posterior) in enumerate(posteriors):
        columns = np.broadcast_arrays(
            *(series[:, None], number, indices[:, None], free, tails.mean_excess, log_rate, error),
            *(evidence[number, :, None], np.exp(log_posterior - totals[number, :, None])),
        )
        worth_keeping = columns[-1] * np.exp(columns[-2] / 2) > 1e-5
        parts.append([column[worth_keeping] for column in columns])
    return Candidates(record, *map(np.concatenate, zip(*parts)))


def _thresholds(record: Record, offset: float) -> tuple[Indices, Array]:
    """Indices, shallowest first, and prior weights. Their ranks do not depend on m, so a claim
    more or less leaves the thresholds above it where they were."""
    shallowest, deepest = _SHALLOWEST * math.sqrt(record.size), _DEEPEST * record.size
    ranks = _STEP ** (offset + np.arange(-1, math.log(record.size, _STEP)))
    priors = np.minimum(np.log(np.minimum(ranks / shallowest, deepest / ranks)) / _FADING, 1)
    indices, priors = record.index(ranks[priors > 0]), priors[priors > 0]
    if record.above_pile is not None:  # no smooth tail spans a pile
        indices, priors = np.append(record.above_pile, indices), np.append(1, priors)
    first_event = np.flatnonzero(record.events)[0]
    kept, places = np.unique(np.maximum(indices, first_event), return_index=True)
    return kept, priors[places]


def _bands_below(groups: Groups, excesses: Array) -> Array:
    """For each threshold, the evidence of the bands between it and the deepest.

    A band without a slope of its own would fit so badly that a deep threshold always won.
    """
    evidence = np.zeros(len(excesses))
    for upper in reversed(range(len(excesses) - 1)):
        lower = upper + 1
        width = max(excesses[lower, 0] - excesses[upper, 0], 1e-300)
        place = np.minimum(excesses[lower] / width, 1)
        events = groups.events * (excesses[upper] == 0) * (place > 0)
        exposure = width * (np.expm1(_BAND_SLOPES * place) / _BAND_SLOPES) @ groups.exits
        count = events.sum()
        logliks = special.xlogy(count, count / exposure) + _BAND_SLOPES[:, 0] * (events @ place)
        evidence[upper] = evidence[lower] + logliks.max() - count - _BAND_COST
    return evidence


class _Tails:
    """The claims above each threshold. Arrays are indexed [threshold, shape, group]."""

    def __init__(self, groups: Groups, excesses: Array, starts: Array) -> None:
        self._excesses, self._starts = excesses[:, None], starts[:, None, None]
        self._events = (groups.events * (excesses > 0))[:, :, None]
        self._exits = (groups.exits * (excesses > 0))[:, :, None]
        self._count = self._events.sum(axis=1)
        self.mean_excess = (self._excesses @ self._exits)[:, 0] / self._count

    def posterior(self, family: type[TailFamily]) -> tuple[Array, Array, Array, Array]:
        """The grid of shapes, and on it log λ, its error, and the log of prior × likelihood."""
        if not family.has_shape:
            free = np.zeros_like(self._count)
            return free, *self._profile(family, free)
        # The second, finer grid covers the peak that the first one finds.
        low, high = (np.full_like(self._count, end) for end in _SHAPE_RANGE)
        for _ in range(2):
            step = (high - low) / _SHAPES
            free = low + step * (np.arange(_SHAPES) + 0.5)
            log_rate, error, log_posterior = self._profile(family, free)
            near = log_posterior > log_posterior.max(axis=1, keepdims=True) - 8
            low = np.where(near, free, np.inf).min(axis=1, keepdims=True) - step
            high = np.where(near, free, -np.inf).max(axis=1, keepdims=True) + step
        return free, log_rate, error, log_posterior + np.log(step)

    def _profile(self, family: type[TailFamily], free: Array) -> tuple[Array, Array, Array]:
        """Laplace's method in log λ."""
        tail = family(free[..., None], self.mean_excess[..., None], self._starts)
        hazard, log_slope = tail.hazard(self._excesses)
        log_rate = np.log(self._count / (hazard @ self._exits)[..., 0])
        log_posterior = (log_slope @ self._events)[..., 0] + self._count * (log_rate - 1)
        log_posterior += tail.log_prior(log_rate[..., None])[..., 0]

        distance = -log_rate - log_slope[..., 0] - math.log(USUAL_INDEX)
        variance = 1 / self._count
        log_posterior += log_prior(distance, np.sqrt(_TOP_INDEX_SPREAD**2 + variance))
        # Student's prior acts like a normal one that widens with the distance from its centre.
        pull = variance / (variance + (4 * _TOP_INDEX_SPREAD**2 + distance**2) / 5)
        return (
            log_rate + pull * distance,
            np.sqrt(variance * (1 - pull)),
            log_posterior + np.log(variance) / 2,
        )
