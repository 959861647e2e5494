"""The survival curve of a weighted loss under the fitted law: weighted sums over its scenarios."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
import scipy

from cotail.checks import one_number
from cotail.errors import UndefinedError
from cotail.law.fitted import FittedLaw
from cotail.law.kaplan_meier import TIE_TOLERANCE
from cotail.memo import remembered
from cotail.numerics import Array, Mask, floats
from cotail.results import Interval
from cotail.risk.cautions import offset_notes
from cotail.risk.curve import LossCurve
from cotail.risk.draws import RAREST, finite_means, interval_of, means
from cotail.risk.minor_lines import MinorLines, far_amounts
from cotail.risk.payments import Payments
from cotail.risk.probability import FailureProbability, LawProbability, plentiful
from cotail.risk.sets import WeightedSum
from cotail.risk.survival import SurvivalTable

_BOUND_CHANCES = np.append(np.linspace(0.999, 0.1, 60), np.geomspace(0.09, 1e-20, 200))


class LawCurve(LossCurve):
    """``columns`` is the record, shape (lines, claims). ``notes`` open every figure's cautions."""

    method = "law"

    def __init__(
        self,
        law: FittedLaw,
        total: WeightedSum,
        columns: Array,
        notes: tuple[str, ...] = (),
    ) -> None:
        super().__init__(total, columns)
        self.count = plentiful(self.n)
        self._law = law
        self._notes = notes + offset_notes(columns, total.weights)
        self._low, self._high = total.total(law.scenarios.low), total.total(law.scenarios.high)
        self._weights = law.scenarios.weights
        self._drawn = _DrawnTotals(law, total)

    def probability(self, retention: float) -> FailureProbability:
        return self._probability(one_number("retention", retention), self._notes)

    def level_exceeded(self, prob: float) -> float:
        low, high = (
            float(_exceeded(*_descending(end, self._weights), prob))
            for end in (self._low, self._high)
        )

        def surplus(amount: float) -> float:
            return float(self._weights @ self._shares_above(amount)) / prob - 1

        if surplus(low) <= 0 or surplus(high) >= 0:
            return low if surplus(low) <= 0 else high
        return float(scipy.optimize.brentq(surplus, low, high, xtol=1e-12 * (high - low)))

    def quantile_interval(self, prob: float, level: float) -> Interval:
        return interval_of(_exceeded(*self._drawn.descending, prob), level)

    def layer(self, retention: float, limit: float) -> float:
        found = float(_layer_means(self._paid(retention, limit), self._weights, retention, limit))
        if found == math.inf:
            raise UndefinedError(
                "No finite value: gamma is about 1 or more, where the expected loss of an "
                "unlimited layer is infinite. Give a limit."
            )
        return found

    def layer_interval(self, retention: float, limit: float, level: float) -> Interval:
        return interval_of(self._layer_draws(retention, limit), level)

    def payments(self, retention: float, limit: float) -> Payments:
        return _payments(self._paid(retention, limit), self._weights, limit)

    def annual_interval(
        self,
        price: Callable[[Payments, float], Array],
        retention: float,
        limit: float,
        level: float,
    ) -> Interval:
        paid, weights = self._drawn_paid(retention, limit), self._law.drawn_weights
        prices = price(_payments(paid, weights, limit), 1)
        return interval_of(prices, level)

    def line_tvars(self, prob: float) -> Array:
        """Each weighted line's mean where S passes its quantile. They add up to the `tvar`.

        Parameters
        ----------
        prob : float
            The probability that S passes that quantile.
        """
        quantile = self.level_exceeded(prob)
        scenarios = self._law.scenarios
        low, high = (self._by_line(end, quantile) for end in (scenarios.low, scenarios.high))
        shares = self._shares_above(quantile)
        sums = (high - shares * (high - low) / 2) @ (self._weights * shares)
        # Claims that are tied at the quantile make up what is still missing of ``prob``.
        distances = np.maximum(self._high - quantile, quantile - self._low)
        tied = self._weights * (distances <= TIE_TOLERANCE * abs(quantile))
        missing = prob - self._weights @ shares
        return floats(sums + missing * (low @ tied) / max(tied.sum(), RAREST)) / prob

    def drawn_line_tvars(self, prob: float) -> Array:
        """The same under each draw of the law, with shape (lines, draws).

        Parameters
        ----------
        prob : float
            The probability that S passes its quantile.
        """
        weights = self._law.drawn_weights
        order = (-self._drawn.totals).argsort(axis=1, kind="stable")
        reached = np.minimum(self._drawn.descending[1], prob)
        in_tail = np.empty(weights.shape)
        np.put_along_axis(in_tail, order, np.diff(reached, prepend=0), axis=1)
        quantile = self.level_exceeded(prob)
        amounts = self._law.draws(lambda each: self._by_line(each, quantile).swapaxes(0, 1))
        return floats([finite_means(of_line, in_tail) for of_line in amounts.swapaxes(0, 1)])

    @cached_property
    def table(self) -> SurvivalTable:
        totals, chances = _descending((self._low + self._high) / 2, self._weights)
        return SurvivalTable(totals[::-1], (chances - np.diff(chances, prepend=0) / 2)[::-1])

    @remembered(4)
    def bounds(self, level: float) -> tuple[list[SurvivalTable], list[SurvivalTable]]:
        ends = [self.quantile_interval(chance, level) for chance in _BOUND_CHANCES]
        lower, upper = floats([(each.low, each.high) for each in ends]).T
        return [SurvivalTable(lower, _BOUND_CHANCES)], [SurvivalTable(upper, _BOUND_CHANCES)]

    @remembered(256)
    def _probability(self, retention: float, notes: tuple[str, ...]) -> FailureProbability:
        return LawProbability.of(
            self._law,
            self._total.at(retention),
            self._shares_above(retention),
            partial(self._drawn.above, retention),
            self._reached(retention),
            notes,
        )

    def _shares_above(self, amount: float) -> Array:
        """The part of each scenario's segment that lies above ``amount``, shape (scenarios,)."""
        shares = floats(self._low > amount)
        crossing = (self._low <= amount) & (self._high > amount)
        high = self._high[crossing]
        shares[crossing] = (high - amount) / (high - self._low[crossing])
        return shares

    def _paid(self, retention: float, limit: float) -> Array:
        """The layer's mean payment along each scenario's segment, shape (scenarios,)."""
        low, high, scenarios = self._low, self._high, self._law.scenarios
        if limit == math.inf and (total := self._unlimited_total(retention)):
            low, high = total(scenarios.low), total(scenarios.high)
        low, high = low - retention, high - retention
        first, last = np.clip(low, 0, limit), np.clip(high, 0, limit)
        share = np.divide(last - first, high - low, out=np.zeros_like(low), where=last > first)
        return floats(first + share * (high - (first + last) / 2))

    @remembered(64)
    def _layer_draws(self, retention: float, limit: float) -> Array:
        paid = self._drawn_paid(retention, limit)
        return _layer_means(paid, self._law.drawn_weights, retention, limit)

    def _drawn_paid(self, retention: float, limit: float) -> Array:
        total = self._unlimited_total(retention) if limit == math.inf else None
        excess = (self._law.draws(total) if total else self._drawn.totals) - retention
        return excess.clip(0, limit, out=excess)

    def _unlimited_total(self, retention: float) -> Callable[[Array], Array] | None:
        """The total with any minor lines capped, or None if there are none."""
        if self._minor_lines is None:
            return None
        return lambda amounts: floats(self._by_line(amounts, retention).sum(axis=0))

    def _by_line(self, amounts: Array, retention: float) -> Array:
        """The weighted ``amounts``, with a first axis of lines, as an unlimited layer sees them."""
        weighted = floats(amounts.T * self._total.weights).T
        if minor := self._minor_lines:
            weighted[minor.is_minor] = np.minimum(weighted[minor.is_minor], minor.cap(retention))
        return weighted

    @cached_property
    def _minor_lines(self) -> MinorLines | None:
        sizes = self._total.weights * far_amounts(self._law)
        return MinorLines.among(sizes, float(sizes.max()))


class _DrawnTotals:
    """The weighted loss under each draw of the law, worked out when an interval first needs it."""

    def __init__(self, law: FittedLaw, total: WeightedSum) -> None:
        self._law, self._total = law, total

    @cached_property
    def totals(self) -> Array:
        """Shape (draws, scenarios)."""
        return self._law.draws(self._total.total)

    @cached_property
    def descending(self) -> tuple[Array, Array]:
        return _descending(self.totals, self._law.drawn_weights)

    def above(self, retention: float) -> Mask:
        return self.totals > retention


def _descending(totals: Array, weights: Array) -> tuple[Array, Array]:
    """Along the last axis, the totals from the largest down, and the chance of reaching each."""
    order = (-totals).argsort(axis=-1)
    chances = np.take_along_axis(weights, order, -1).cumsum(axis=-1)
    return np.take_along_axis(totals, order, -1), chances / chances[..., -1:]


def _exceeded(descending: Array, chances: Array, prob: float) -> Array:
    return np.take_along_axis(descending, (chances > prob).argmax(axis=-1)[..., None], -1)[..., 0]


def _layer_means(paid: Array, weights: Array, retention: float, limit: float) -> Array:
    if limit == math.inf:
        return np.maximum(finite_means(paid, weights), RAREST * abs(retention))
    return np.maximum(means(paid, weights), RAREST * limit)


def _payments(paid: Array, weights: Array, limit: float) -> Payments:
    if not paid.any(axis=-1).all():  # beyond the last scenario, as in every other figure
        edge = [(0, 0)] * (paid.ndim - 1) + [(0, 1)]
        paid = np.pad(paid, edge, constant_values=limit)
        weights = np.pad(weights, edge, constant_values=RAREST)
    return Payments.of_scenarios(paid, weights)
