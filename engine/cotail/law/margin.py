"""One line's fitted law: the record where claims are plentiful, then the averaged tails."""

import math
from functools import cached_property

import numpy as np
from scipy import special

from cotail.checks import LARGEST
from cotail.law.averaging import fit_tails
from cotail.law.kaplan_meier import TIE_TOLERANCE, KaplanMeier
from cotail.law.sequences import DRAWS, even_points, normal_points
from cotail.margins.tail import ParetoTail, pareto_growth
from cotail.numerics import Array, Indices, floats

HORIZON = 150.0  # the law is tabulated this far beyond the record, in hazard
_EXTREME, _PLENTIFUL = 3.0, 2.0  # ranks, in multiples of √m
_HANDOVER = 1.4  # the span of hazard over which a gap between record and tails is closed
# Powers of the evidence. The draws' is lower, so that a rival the estimate neglects still widens
# the interval.
_ESTIMATE_POWER, _DRAW_POWER = 0.75, 0.5
_LIGHTER = 1.6  # widens errors toward lighter tails, since no family has an end and real ones do
_POOL = 5  # trial draws for each one kept
_RECORD_KNOTS = 1024
_KNOTS = HORIZON * np.linspace(0, 1, 64) ** 2
_DRAW_KNOTS = HORIZON * np.linspace(0, 1, 256) ** 2


class FittedMargin:
    """Amounts as a function of hazard. Those beyond ``extreme`` are the line's large claims."""

    def __init__(self, record: KaplanMeier) -> None:
        self.record = record
        self._posterior = fit_tails(record)
        self._weights = self._posterior.weights(_ESTIMATE_POWER)
        root = math.sqrt(record.size)
        self._extreme = int(record.ranks.searchsorted(min(_EXTREME * root, record.size / 2)))
        self.extreme = float(record.hazards[self._extreme])
        self._junction = min(int(record.index(_PLENTIFUL * root)), self._extreme)
        if record.above_pile is not None:
            self._junction = min(self._junction, record.above_pile)
        self._hazards = record.hazards[self._junction] + _KNOTS
        used = np.flatnonzero(self._weights > 1e-5)
        logs = self._posterior.log_quantiles(used, self._hazards)
        self._logs = self._joined(np.average(logs, axis=0, weights=self._weights[used]))

    def amounts(self, hazards: Array) -> Array:
        return self._with_record(hazards, np.interp(hazards, self._hazards, self._logs))

    @property
    def beyond_record(self) -> float:
        """The amount that is passed once in ten such records."""
        return float(self.amounts(np.log([10 * self.record.total]))[0])

    def drawn(self, hazards: Array, draws: Indices) -> Array:
        """[draw, hazard], and 0 where the hazard is not positive. Later draws are heavier."""
        beyond = np.minimum(hazards - self.extreme, HORIZON)
        large = np.sqrt(np.maximum(beyond, 0) / HORIZON) * (_DRAW_KNOTS.size - 1)
        # In the record, the nearest knot keeps ties as they are.
        ordinary = np.ceil(np.clip(hazards / max(self.extreme, 1e-9), 0, 1) * _RECORD_KNOTS)
        place = ordinary + np.where(beyond > 0, 1 + large, 0)
        knot, table = place.astype(np.intp), self._draws[draws]
        amounts = np.diff(table, append=0).take(knot, axis=1)
        amounts *= place - knot
        amounts += table.take(knot, axis=1)
        return floats(amounts)

    def summary(self, claims: float, origin: float) -> ParetoTail:
        """The generalised Pareto tail that meets this one at its average threshold, at a tenth of
        a claim, and halfway between. Its rate is out of ``claims``, nil ones included."""
        record, index = self.record, self._posterior.threshold
        start = float(self._weights @ record.hazards[index])
        k = math.exp(self._weights @ np.log(record.ranks[index]))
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

    def _joined(self, logs: Array) -> Array:
        """Starting where the record stops."""
        start = math.log(self.record.thresholds[self._junction] / self.record.values[0])
        fading = np.maximum(1 - _KNOTS / _HANDOVER, 0)
        return np.maximum.accumulate(logs + (start - logs[..., :1]) * fading, axis=-1)

    def _with_record(self, hazards: Array, logs: Array) -> Array:
        largest = self.record.values[0]
        amounts = largest * np.exp(np.minimum(logs, math.log(1e20 * LARGEST / largest)))
        inside = hazards < self._hazards[0]
        amounts[inside] = self.record.quantile(hazards[inside])
        return floats(amounts)

    @cached_property
    def _draws(self) -> Array:
        """[draw, knot]. They are picked at even ranks from a larger pool, to steady the bounds."""
        posterior, record = self._posterior, self.record
        beyond_record = np.array([record.hazards[0] + 2])
        order = posterior.log_quantiles(np.arange(self._weights.size), beyond_record)[
            :, 0
        ].argsort()
        shares = posterior.weights(_DRAW_POWER)[order].cumsum()
        pool = order[shares.searchsorted(even_points(_POOL * DRAWS))]
        errors = normal_points(pool.size, 1)[0]
        errors *= np.where(errors > 0, _LIGHTER, 1)
        heaviness = posterior.log_quantiles(pool, beyond_record, errors)[:, 0]
        kept = heaviness.argsort(kind="stable")[_POOL // 2 :: _POOL]
        chosen = pool[kept]
        tails = self._joined(posterior.log_quantiles(chosen, self._hazards, errors[kept]))

        wanted = self.extreme + _DRAW_KNOTS
        counted = np.minimum(posterior.threshold[chosen], self._junction)
        hazards = np.array(
            [
                wanted - np.interp(wanted, drawn, drawn - seen)
                for seen, drawn in self._counts(counted)
            ]
        )
        logs = np.array([np.interp(own, self._hazards, tail) for own, tail in zip(hazards, tails)])
        ordinary = np.append(0, record.quantile(self.extreme * even_points(_RECORD_KNOTS)))
        return np.hstack([np.tile(ordinary, (DRAWS, 1)), self._with_record(hazards, logs)])

    def _counts(self, indices: Indices) -> Array:
        """[draw, 2, step]: hazards of the record, up to that of each index, and a draw of each.

        The number of large claims has an error of its own in the law's draws, which is left out.
        """
        record = self.record
        tops, place = record.ranks[indices, None], np.linspace(0, 1, 6)
        ranks = record.ranks[self._extreme] ** (1 - place) * tops**place
        seen = self.extreme + place * (record.hazards[indices, None] - self.extreme)
        chances = special.ndtr(normal_points(DRAWS, 2)[1])[:, None]
        noise = np.log(np.maximum(special.gammaincinv(ranks, chances) / ranks, 1e-20))
        drawn = seen - noise * np.sqrt(np.maximum(1 - ranks / ranks[:, :1], 0))
        return np.stack([seen, np.maximum.accumulate(drawn, axis=1)], axis=1)
