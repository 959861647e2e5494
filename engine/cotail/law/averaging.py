"""Bayesian model averaging for one line's tail: every family at every threshold."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from cotail.law.families import (
    FAMILIES,
    INDEX_SPREAD,
    PRIOR_DEGREES,
    PRIOR_INDEX,
    TailFamily,
    student_log_density,
)
from cotail.law.kaplan_meier import GroupedClaims, ProductLimit
from cotail.law.stops import stop_log_evidence
from cotail.numerics import Array, Indices, floats, prefix_sums

# Thresholds have ranks from _SHALLOWEST · √m to m, each _STEP times the one before.
_SHALLOWEST, _STEP = 0.6, 1.6
_SERIES = 3  # of thresholds, staggered, so that little depends on just where they fall
_TIE_GAP = 0.02  # in logs, times a tie's share of the claims that reach it
_BAND_COST = 3.0  # in log-likelihood, for a band's free count and slope
# A power of the odds of a stop. Any sample may show faint signs of one, and they must not count.
_STOP_POWER = 1.5
# A few samples in a hundred show strong signs by chance, so the upper bound never relies on one.
_MOST_STOP_PROBABILITY = 0.85
_SHAPES, _SHAPE_RANGE = 16, (-8.0, 4.0)  # the grid of TailFamily's log_shape
_BAND_SLOPES = np.linspace(-6, 6, 32)[:, None]


@dataclass(frozen=True, eq=False)
class TailPosterior:
    """A *candidate* is a family, a threshold and a shape on its grid; given those, log λ is
    normal. Every array has shape (candidates,)."""

    record: ProductLimit
    stop_probability: float  # of :mod:`cotail.law.stops`, against all the candidates
    series: Indices
    family: Indices  # in FAMILIES
    threshold: Indices  # in the record's thresholds
    log_shape: Array
    mean_excess: Array
    log_rate: Array  # the mean of log λ
    log_rate_sd: Array
    log_evidence: Array  # log(prior × marginal likelihood) of the family and threshold
    shape_probability: Array  # given the family and threshold

    def weights(self, power: float) -> Array:
        """Posterior probabilities, equal in total for each series of thresholds. A ``power`` below
        1 tempers the evidence, which allows for no family being quite right."""
        weights = self.shape_probability * np.exp(power * self.log_evidence)
        return floats(weights / np.bincount(self.series, weights)[self.series] / _SERIES)

    def log_quantiles(self, chosen: Indices, hazards: Array, errors: Array | float = 0.0) -> Array:
        """The log amounts at ``hazards``, which broadcast with ``errors`` to (chosen, points).

        ``errors`` move log λ by that many standard deviations. Below its threshold a candidate is
        the record.
        """
        record, threshold = self.record, self.threshold[chosen, None]
        rates = np.exp(self.log_rate[chosen, None] + errors * self.log_rate_sd[chosen, None])
        beyond = hazards - record.hazards[threshold]
        logs = np.maximum(beyond, 0) / rates
        for number, family in enumerate(FAMILIES):
            own = self.family[chosen] == number
            rows = chosen[own, None]
            tail = family(
                self.log_shape[rows], self.mean_excess[rows], record.hazards[threshold[own]]
            )
            logs[own] = tail.excess(logs[own])
        logs += np.log(record.threshold(threshold))
        below = beyond < 0
        logs[below] = np.log(record.quantile(np.broadcast_to(hazards, below.shape)[below]))
        return floats(logs)


def fit_tails(record: ProductLimit) -> TailPosterior:
    """Within a series, every candidate is scored on the same claims: those above its deepest
    threshold. The family explains those above its own threshold, and free bands the rest."""
    ranks = _STEP ** (np.arange(-_SERIES, _SERIES * math.log(record.size, _STEP)) / _SERIES)
    record = record.untied_at(ranks)
    each_series = [_thresholds(record, ranks[number::_SERIES]) for number in range(_SERIES)]
    series = np.repeat(np.arange(_SERIES), [each.size for each, _ in each_series])
    indices, priors = map(np.concatenate, zip(*each_series))
    groups, thresholds = record.grouped(np.unique(indices)), record.threshold(indices[:, None])
    excesses = np.log1p(np.maximum(groups.amounts - thresholds, 0) / thresholds)
    below = np.concatenate(
        [_band_evidence(groups, excesses[series == number]) for number in range(_SERIES)]
    )
    exceedances = _Exceedances(groups, excesses, record.hazards[indices])
    posteriors = [exceedances.posterior(family) for family in FAMILIES]
    above = np.array([np.logaddexp.reduce(each[-1], axis=1) for each in posteriors])
    evidence = above + below + np.log([family.prior_weight * priors for family in FAMILIES])
    stop_evidence = stop_log_evidence(groups, excesses) + below + np.log(priors)
    stop_log_odds = np.empty(_SERIES)
    for number in range(_SERIES):
        own = series == number
        stops, goes_on = (
            np.logaddexp.reduce(each[..., own], None) for each in (stop_evidence, evidence)
        )
        stop_log_odds[number] = stops - goes_on
        evidence[:, own] -= evidence[:, own].max()
    parts = []
    for number, (log_shape, log_rate, sd, log_posterior) in enumerate(posteriors):
        log_evidence = evidence[number, :, None]
        shape_probability = np.exp(log_posterior - above[number, :, None])
        columns = np.broadcast_arrays(
            *(series[:, None], number, indices[:, None], log_shape, exceedances.mean_excess),
            *(log_rate, sd, log_evidence, shape_probability),
        )
        plausible = shape_probability * np.exp(log_evidence / 2) > 1e-5
        parts.append([column[plausible] for column in columns])
    stop_probability = float(special.expit(_STOP_POWER * stop_log_odds.mean()))
    stop_probability = min(stop_probability, _MOST_STOP_PROBABILITY)
    return TailPosterior(record, stop_probability, *map(np.concatenate, zip(*parts)))


def _thresholds(record: ProductLimit, ranks: Array) -> tuple[Indices, Array]:
    """One series: indices in the record, shallowest first, and prior weights. The ranks do not
    depend on m, so a claim more or less leaves the thresholds above it where they were."""
    # A threshold fades out at either end of the range, over the distance to the next series.
    inside = np.minimum(ranks / (_SHALLOWEST * math.sqrt(record.size)), record.size / ranks)
    priors = np.minimum(_SERIES * np.log(inside) / math.log(_STEP), 1)
    indices, priors = record.index(ranks[priors > 0]), priors[priors > 0]
    if record.above_pile is not None:  # no smooth tail spans a pile
        indices, priors = np.append(record.above_pile, indices), np.append(1, priors)
    first_event = (record.tally.events > 0).argmax()
    kept, places = np.unique(np.maximum(indices, first_event), return_index=True)
    return kept, priors[places] * _clear_of_ties(record, kept)


def _clear_of_ties(record: ProductLimit, indices: Indices) -> Array:
    """A factor on each threshold's prior, which falls from 1 as it comes too near a tie above it.

    At a gap g, each of c equal claims can add a factor 1/g to the likelihood. So one claim just
    under a total loss would decide the whole tail. This takes out g^(c − 1), below a least gap.
    """
    tally = record.tally
    tied = (tally.counts * tally.events / tally.weights)[indices]
    gaps = np.log(record.values[indices] / record.threshold(indices))
    least_gaps = _TIE_GAP * np.maximum(tied, 1) / record.ranks[indices]
    return floats(np.maximum(np.minimum(gaps / least_gaps, 1) ** np.maximum(tied - 1, 0), 1e-300))


def _band_evidence(groups: GroupedClaims, excesses: Array) -> Array:
    """For each threshold of a series, the log evidence of the claims between it and the deepest.

    ``excesses`` has shape (thresholds, groups). Between two neighbouring thresholds the hazard rate
    is a · exp(b · t), where t runs from 0 to 1, with a and b at their best. A band without a slope
    b would fit so badly that a deep threshold always won.
    """
    bands = np.arange(len(excesses) - 1)
    widths = np.maximum(np.diff(excesses[:, 0]), 1e-300)
    # Band i lies between thresholds i and i + 1. Groups above the first threshold are in none.
    band = np.count_nonzero(excesses == 0, axis=0) - 1
    inside = np.flatnonzero((band >= 0) & (band < bands.size))
    t = np.minimum(excesses[band[inside] + 1, inside] / widths[band[inside]], 1)
    members = floats(band[inside, None] == bands)
    events, exits = groups.events[inside], groups.exits[inside]
    counts, passing = events @ members, (excesses[:-1] > 0) @ groups.exits
    exposures = (np.expm1(_BAND_SLOPES * t) * exits) @ members + np.expm1(_BAND_SLOPES) * passing
    exposures *= widths / _BAND_SLOPES
    by_slope = special.xlogy(counts, counts / exposures) + _BAND_SLOPES * ((events * t) @ members)
    each_band = by_slope.max(axis=0) - counts - _BAND_COST
    return prefix_sums(each_band[::-1])[::-1]


class _Exceedances:
    """The claims above each threshold. Arrays broadcast to (thresholds, shapes, groups)."""

    def __init__(self, groups: GroupedClaims, excesses: Array, threshold_hazards: Array) -> None:
        self._excesses = excesses[:, None]
        self._threshold_hazards = threshold_hazards[:, None, None]
        self._events = (groups.events * (excesses > 0))[:, :, None]
        self._exits = (groups.exits * (excesses > 0))[:, :, None]
        self._count = self._events.sum(axis=1)
        self.mean_excess = (self._excesses @ self._exits)[:, 0] / self._count

    def posterior(self, family: type[TailFamily]) -> tuple[Array, Array, Array, Array]:
        """The grid of log shapes, and on it the mean and standard deviation of log λ and the log
        of prior × likelihood. Each has shape (thresholds, shapes)."""
        if not family.has_shape:
            log_shape = np.zeros_like(self._count)
            return log_shape, *self._given_shape(family, log_shape)
        # The second, finer grid covers four standard deviations around the first one's mean.
        low, high = (np.full_like(self._count, end) for end in _SHAPE_RANGE)
        for _ in range(2):
            step = (high - low) / _SHAPES
            log_shape = low + step * (np.arange(_SHAPES) + 0.5)
            log_rate, sd, log_posterior = self._given_shape(family, log_shape)
            chances = special.softmax(log_posterior, axis=1)
            mean = np.vecdot(chances, log_shape)[:, None]
            reach = np.sqrt(16 * np.vecdot(chances, (log_shape - mean) ** 2)[:, None] + step**2)
            low, high = np.maximum(mean - reach, low - step), np.minimum(mean + reach, high + step)
        return log_shape, log_rate, sd, log_posterior + np.log(step)

    def _given_shape(
        self, family: type[TailFamily], log_shape: Array
    ) -> tuple[Array, Array, Array]:
        """Integrates out log λ by Laplace's method. With k events, the likelihood peaks at
        λ = k / Σ H(z), and has the variance 1/k in log λ."""
        tail = family(log_shape[..., None], self.mean_excess[..., None], self._threshold_hazards)
        hazard, log_slope = tail.hazard(self._excesses)
        log_rate = np.log(self._count / (hazard @ self._exits)[..., 0])
        variance = 1 / self._count
        log_posterior = (log_slope @ self._events)[..., 0] + self._count * (log_rate - 1)
        log_posterior += tail.log_prior(log_rate[..., None])[..., 0]

        # The prior on λ is one on the local tail index at the largest claim, 1 / (λ H′(z)).
        distance = -log_rate - log_slope[..., 0] - math.log(PRIOR_INDEX)
        log_posterior += student_log_density(distance, np.sqrt(INDEX_SPREAD**2 + variance))
        # At a distance d, a t prior of scale s acts as a normal one of variance (νs² + d²)/(ν + 1).
        prior_variance = (PRIOR_DEGREES * INDEX_SPREAD**2 + distance**2) / (PRIOR_DEGREES + 1)
        shrinkage = variance / (variance + prior_variance)
        return (
            log_rate + shrinkage * distance,
            np.sqrt(variance * (1 - shrinkage)),
            log_posterior + np.log(variance) / 2,
        )
