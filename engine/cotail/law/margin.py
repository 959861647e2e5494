"""One line's fitted law: the record where claims are plentiful, then the average of its tails."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from cotail.checks import LARGEST
from cotail.law.averaging import TailPosterior, fit_tails
from cotail.law.kaplan_meier import TIE_TOLERANCE, KaplanMeier
from cotail.law.sequences import DRAWS, even_points
from cotail.law.sharing import Pool
from cotail.law.stops import unstopped_hazards
from cotail.margins.tail import ParetoTail, pareto_growth
from cotail.numerics import Array, Indices, floats

HORIZON = 150.0  # the law is tabulated this far beyond the record, in hazard
_LARGE_RANK, _JUNCTION_RANK = 3.0, 2.0  # in multiples of √m
_HANDOVER = 1.4  # the span of hazard over which a gap between record and tails is closed
# Powers of the evidence. The draws' is lower, so that a rival the estimate neglects still widens
# the interval.
_ESTIMATE_POWER, _DRAW_POWER = 0.75, 0.5
_HEAVIER = 1.15  # widens the errors toward heavier tails, the side on which real claims surprise
_RECORD_KNOTS = 1024
# Hazards beyond the junction, at which the estimate and the posterior's quantiles are worked out.
_KNOTS = HORIZON * np.linspace(0, 1, 64) ** 2
_POSTERIOR_KNOTS = np.append(np.linspace(0, 3, 6), np.geomspace(4, HORIZON, 10))
_DRAW_KNOTS = HORIZON * np.linspace(0, 1, 256) ** 2  # beyond the threshold for large claims


def large_hazard(record: KaplanMeier) -> float:
    """The hazard beyond which a claim is *large*."""
    return float(record.hazards[_large_index(record)])


@dataclass(frozen=True, eq=False)
class MarginDraws:
    """``table`` has shape (draws, knots): nil, then the ordinary claims, then the large ones."""

    large_hazard: float
    table: Array

    def amounts(self, hazards: Array, draws: slice) -> Array:
        """Shape (draws, hazards), and 0 where the hazard is not positive."""
        beyond = np.minimum(hazards - self.large_hazard, HORIZON)
        large = np.sqrt(np.maximum(beyond, 0) / HORIZON) * (_DRAW_KNOTS.size - 1)
        # In the record, the nearest knot keeps ties as they are.
        ordinary = np.ceil(np.clip(hazards / max(self.large_hazard, 1e-9), 0, 1) * _RECORD_KNOTS)
        place = ordinary + np.where(beyond > 0, 1 + large, 0)
        knot, table = place.astype(np.intp), self.table[draws]
        amounts = np.diff(table, append=0).take(knot, axis=1)
        amounts *= place - knot
        amounts += table.take(knot, axis=1)
        return floats(amounts)


class FittedMargin:
    """A line's amount as a function of its hazard.

    Up to the *junction* it is the record. Beyond, its log is the posterior mean of the candidates'
    logs. They are fitted to the line alone, and to any ``pools`` of like lines.
    """

    def __init__(self, record: KaplanMeier, pools: Sequence[Pool] = ()) -> None:
        self.record, self.large_hazard = record, large_hazard(record)
        self._own = fit_tails(record)
        self._posteriors = [(1 - sum(pool.probability for pool in pools), self._own)]
        self._posteriors += [(pool.probability, fit_tails(pool.record)) for pool in pools]
        plentiful = int(record.index(_JUNCTION_RANK * math.sqrt(record.size)))
        self._junction = min(plentiful, _large_index(record))
        if record.above_pile is not None:
            self._junction = min(self._junction, record.above_pile)
        self._junction_hazard = float(record.hazards[self._junction])
        hazards = self._junction_hazard + _KNOTS
        logs = sum(share * _mean_logs(tails, hazards) for share, tails in self._posteriors)
        self._logs = self._joined(floats(logs), _KNOTS)

    def amounts(self, hazards: Array) -> Array:
        end = np.interp(math.log(self.record.values[0]), self._logs, _KNOTS)
        beyond = unstopped_hazards(hazards - self._junction_hazard, end, self.stop_probability)
        logs = np.interp(beyond, _KNOTS, self._logs)
        return self._with_record(hazards, logs)

    @property
    def beyond_record(self) -> float:
        """The amount that is passed once in ten such records."""
        return float(self.amounts(np.log([10 * self.record.total]))[0])

    @property
    def stop_probability(self) -> float:
        """The posterior probability that the tail stops just beyond the largest claim."""
        return self._own.stop_probability

    def draws(self, tail_scores: Array, count_scores: Array) -> MarginDraws:
        """The margin in each draw. The arguments are normal scores of shape (draws,), for the
        heaviness of the tail and for the number of claims that reach it."""
        hazards = self._drawn_hazards(special.ndtr(count_scores))
        chances = special.ndtr(tail_scores)
        tails = self._posterior_quantiles(chances)
        # The lightest draws stop, as many as make up the probability of a stop; one does in part.
        stopping = np.clip(DRAWS * (self.stop_probability - chances) + 0.5, 0, 1)
        stopping = np.minimum(stopping, DRAWS * self.stop_probability)
        beyond, log_largest = hazards - self._junction_hazard, math.log(self.record.values[0])
        for draw in np.flatnonzero(stopping):
            end = np.interp(log_largest, tails[draw], _POSTERIOR_KNOTS)
            beyond[draw] = unstopped_hazards(beyond[draw], end, stopping[draw])
        logs = floats([np.interp(own, _POSTERIOR_KNOTS, tail) for own, tail in zip(beyond, tails)])
        ordinary = self.record.quantile(self.large_hazard * even_points(_RECORD_KNOTS))
        ordinary = np.tile(np.append(0, ordinary), (DRAWS, 1))
        return MarginDraws(
            self.large_hazard, np.hstack([ordinary, self._with_record(hazards, logs)])
        )

    def summary(self, claims: float, origin: float) -> ParetoTail:
        """The generalised Pareto tail that meets this one at its average threshold, at a tenth of
        a claim, and halfway between. Its rate is out of ``claims``, nil ones included."""
        record, index = self._own.record, self._own.threshold
        weights = self._own.weights(_ESTIMATE_POWER)
        start = float(weights @ record.hazards[index])
        k = math.exp(weights @ np.log(record.ranks[index]))
        step = math.log(10 * max(k, 1)) / 2
        low, middle, high = self.amounts(start + TIE_TOLERANCE + step * np.arange(3)).tolist()
        first, second = (max(rise, 1e-15 * high) for rise in (middle - low, high - middle))
        shape = max(math.log(second / first) / step, -1)
        return ParetoTail(
            shape=shape,
            scale=min(max(first / float(pareto_growth(shape, floats(step))), 1 / LARGEST), LARGEST),
            threshold=min(origin + low, LARGEST),
            rate=min(record.total / claims * math.exp(-start), 1),
            k=max(round(k), 1),
        )

    def _joined(self, logs: Array, knots: Array) -> Array:
        """The log amounts at ``knots``, bent so that they start where the record stops."""
        start = math.log(self.record.threshold(self._junction))
        fading = np.maximum(1 - knots / _HANDOVER, 0)
        return np.maximum.accumulate(logs + (start - logs[..., :1]) * fading, axis=-1)

    def _with_record(self, hazards: Array, logs: Array) -> Array:
        amounts = np.exp(np.minimum(logs, math.log(1e20 * LARGEST)))
        inside = hazards < self._junction_hazard
        amounts[inside] = self.record.quantile(hazards[inside])
        return floats(amounts)

    def _posterior_quantiles(self, chances: Array) -> Array:
        """Shape (draws, knots). At every hazard a draw has the same quantile of the log amount's
        posterior. Unlike a pick among the candidates, that moves smoothly with their weights."""
        nodes = np.linspace(-2.7, 2.7, 7)  # for integrating over a standard normal error
        densities = special.softmax(-(nodes**2) / 2)
        logs, weights, errors = [], [], nodes * np.where(nodes < 0, _HEAVIER, 1)
        for share, tails in self._posteriors:
            node_weights = np.outer(share * tails.weights(_DRAW_POWER), densities)
            chosen, node = np.nonzero(node_weights > 3e-6)
            curves = _logs_with_error(tails, chosen, errors[node, None], self._junction_hazard)
            logs.append(self._joined(curves, _POSTERIOR_KNOTS))
            weights.append(node_weights[chosen, node])
        by_knot, weight = np.concatenate(logs).T, np.concatenate(weights)
        quantiles = []
        # Many candidates agree but for rounding. That differs by processor, so must not order them.
        orders = np.round(by_knot / TIE_TOLERANCE).argsort(axis=1, kind="stable")
        for values, order in zip(by_knot, orders):
            ordered = weight[order]
            below = ordered.cumsum() - ordered / 2
            quantiles.append(np.interp(chances * weight.sum(), below, values[order]))
        return np.maximum.accumulate(floats(quantiles).T, axis=1)

    def _drawn_hazards(self, chances: Array) -> Array:
        """Shape (draws, knots): the record's hazard that each draw puts at each knot.

        Of K large claims, k pass an amount. That count has a gamma error, of which the bootstrap
        of the claims holds the part that is common to all K. The rest is added here, up to the
        junction.
        """
        record, fraction = self.record, np.linspace(0, 1, 4)
        first, last = record.ranks[[_large_index(record), self._junction]]
        ranks = first * (last / first) ** fraction
        observed = self.large_hazard + fraction * (self._junction_hazard - self.large_hazard)
        errors = np.log(np.maximum(special.gammaincinv(ranks, chances[:, None]) / ranks, 1e-20))
        errors *= np.sqrt(np.maximum(1 - ranks / first, 0))
        drawn = np.maximum.accumulate(observed - errors, axis=1)
        knots = self.large_hazard + _DRAW_KNOTS
        return knots - floats([np.interp(knots, each, each - observed) for each in drawn])


def _large_index(record: KaplanMeier) -> int:
    rank = min(_LARGE_RANK * math.sqrt(record.size), record.size / 2)
    return int(record.ranks.searchsorted(rank))


def _mean_logs(tails: TailPosterior, hazards: Array) -> Array:
    weights = tails.weights(_ESTIMATE_POWER)
    used = np.flatnonzero(weights > 1e-5)
    return floats(np.average(tails.log_quantiles(used, hazards), axis=0, weights=weights[used]))


def _logs_with_error(tails: TailPosterior, chosen: Indices, errors: Array, start: float) -> Array:
    """Log amounts at the knots beyond ``start``, moved by ``errors`` standard deviations.

    A candidate's hazard has two independent errors. One is that of λ, which grows with the distance
    beyond its threshold. The other is that of the record between ``start`` and the threshold, with
    Greenwood's variance 1/(claims above the one) − 1/(claims above the other). Each takes the share
    of ``errors`` that gives their sum its right variance.
    """
    record, hazards = tails.record, start + _POSTERIOR_KNOTS
    threshold = record.hazards[tails.threshold[chosen], None]
    ranks = np.interp(-hazards, -record.hazards, record.ranks)
    reached = np.maximum(ranks, record.ranks[tails.threshold[chosen], None])
    count_sd = np.sqrt(np.maximum(1 / reached - 1 / ranks[0], 0))
    rate_sd = np.maximum(hazards - threshold, 0) * tails.log_rate_sd[chosen, None]
    unit = errors / (np.hypot(count_sd, rate_sd) + 1e-300)
    return tails.log_quantiles(chosen, hazards - unit * count_sd**2, unit * rate_sd)
