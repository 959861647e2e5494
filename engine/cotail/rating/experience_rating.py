"""Experience rating: models of the treaty year, from the fitted law and from the record alone."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from cotail.checks import one_of
from cotail.errors import CotailError
from cotail.law.bootstrap import bootstrap_factors
from cotail.law.fitted import FittedLaw
from cotail.law.sequences import even_points
from cotail.law.sharing import Lender
from cotail.numerics import Array, Indices
from cotail.pricing.counts import Counts, checked_size, fit_size
from cotail.pricing.layer import Layer
from cotail.pricing.loss_model import ClaimScenarios, LossModel, level_passed
from cotail.pricing.programme import Pricer, Programme
from cotail.rating.development.spread import DevelopedLaw, Law
from cotail.rating.experience import Experience
from cotail.rating.limits import FutureLimits
from cotail.rating.lines import loss_and_expenses, retained
from cotail.sample import FEWEST_ROWS

_LIMITS_PER_SCENARIO = 16
_STRIDE = 0.7548776662466927  # the inverse plastic number, unrelated to the law's own sequences
# Pro-rata expenses have no limit and may have no variance. They stop at the level that is passed
# this often a year.
_RAREST_EXPENSES = 1e-6


class ExperienceRating:
    """``size`` is that of negative binomial counts, "fit", or None for Poisson."""

    def __init__(self, experience: Experience, size: float | str | None = None) -> None:
        self.experience = experience
        self.size_is_fitted = isinstance(size, str)
        if isinstance(size, str):
            one_of("size", size, ("fit",))
            size = (
                fit_size(experience.counts, experience.expected_counts)
                if len(experience)
                else math.inf
            )
        else:
            size = checked_size(size)
        self.counts = Counts(float(experience.frequencies.sum()), size)
        self._is_expense = tuple(line.is_expense for line in experience.lines)

    @cached_property
    def law(self) -> FittedLaw:
        """Of a claim before its policy limits."""
        return self.law_with({})

    def law_with(self, markets: Mapping[int, Lender]) -> FittedLaw:
        """The same with a market for some lines."""
        experience = self.experience
        for line, amounts, censored in zip(
            experience.lines, experience.amounts, experience.censored
        ):
            if censored.any() and censored[amounts > 0].all():
                raise CotailError(
                    f"listing, column {line.name[:30]}: every amount is at its policy limit, so "
                    "the tail cannot be seen."
                )
        weights = experience.frequencies / experience.frequencies.min()
        return FittedLaw(experience.amounts, weights, experience.censored, markets)

    @cached_property
    def limits(self) -> FutureLimits:
        return FutureLimits(self.experience)

    @property
    def has_fit(self) -> bool:
        """With a profile, a listing may be too short for one."""
        return len(self.experience) >= FEWEST_ROWS

    @cached_property
    def fitted(self) -> Pricer:
        return Pricer(self.loss_model(self.law, self.limits))

    def loss_model(self, law: Law, limits: FutureLimits) -> LossModel:
        """The law, with the spread of development, and then policy limits, caps and shares."""
        law = self._developed(law)
        lines, scenarios = self.experience.lines, law.scenarios
        copies = _LIMITS_PER_SCENARIO if limits.chances.size > 1 else 1
        sets, factors = _pick_limits(limits, scenarios.weights.size, even_points(copies)[:, None])
        amounts = retained(lines, scenarios.amounts[:, None], limits.limits[:, sets])
        amounts = amounts.reshape(len(lines), -1)
        weights = (scenarios.weights * factors).ravel()
        weights /= weights.sum()
        loss, expenses = loss_and_expenses(lines, amounts)
        most_expenses = math.inf
        if any(self._is_expense):
            most_expenses = level_passed(expenses, weights, _RAREST_EXPENSES / self.counts.mean)
        estimate = ClaimScenarios(loss, expenses, weights, self.counts, most_expenses)
        return LossModel(
            estimate, amounts, self._is_expense, partial(self._draws, law, limits, estimate)
        )

    def burning_costs(self, layers: Sequence[Layer]) -> Array:
        """Expected losses with claims drawn from the as-if record."""
        if not len(self.experience):
            return np.zeros(len(layers) + 1)
        return Programme(self._record, layers).each("expected_loss")

    @cached_property
    def _record(self) -> Pricer:
        experience = self.experience
        loss, expenses = experience.loss_and_expenses
        claims = ClaimScenarios(
            loss, expenses, experience.frequencies / self.counts.mean, self.counts
        )
        return Pricer(LossModel(claims, experience.retained, self._is_expense))

    def _developed(self, law: Law) -> Law:
        years = self.experience.years
        if years.development_sds.any() or (years.triangle and (years.development != 1).any()):
            return DevelopedLaw(law, self.experience)
        return law

    def _draws(self, law: Law, limits: FutureLimits, estimate: ClaimScenarios) -> ClaimScenarios:
        """Their weights carry the error of the frequency, and of the law of the limits."""
        lines = self.experience.lines
        sets, factors = _pick_limits(limits, law.scenarios.weights.size, np.array(0.5))
        picked = limits.limits[:, sets]

        def kept(amounts: Array) -> Array:
            return loss_and_expenses(lines, retained(lines, amounts, picked)).swapaxes(0, 1)

        loss, expenses = law.draws(kept).swapaxes(0, 1)
        weights = law.drawn_weights * factors * limits.error_factors(len(loss))[:, sets]
        if self.counts.size < math.inf:
            # Each year has a rate of its own, so their mean is less sure than Poisson counts say.
            exposure = self.experience.years.exposure_years
            effective_years = exposure.sum() ** 2 / (exposure @ exposure)
            weights *= bootstrap_factors(
                "claim count", np.array([self.counts.size * effective_years])
            )
        return replace(estimate, loss=loss, expenses=expenses, weights=weights)


def _pick_limits(limits: FutureLimits, scenarios: int, offsets: Array) -> tuple[Indices, Array]:
    """A set of limits for each scenario, and its importance weight. Rare high limits decide the
    high layers, so they are picked more often."""
    chances = limits.chances
    picks = chances / np.sqrt(chances[::-1].cumsum()[::-1])
    picks /= picks.sum()
    points = (offsets + _STRIDE * np.arange(scenarios)) % 1
    sets = picks.cumsum()[:-1].searchsorted(points)
    return sets, (chances / picks)[sets]
