"""Experience rating: models of the treaty year, from the fitted law and from the record alone."""

import math
from functools import cached_property

import numpy as np

from cotail.checks import one_of
from cotail.errors import CotailError
from cotail.law.bootstrap import bootstrap_factors
from cotail.law.fitted import FittedLaw
from cotail.law.sequences import even_points
from cotail.numerics import Array, Indices
from cotail.pricing.counts import Counts, checked_size, fit_size
from cotail.pricing.loss_model import ClaimScenarios, LossModel, level_passed
from cotail.pricing.programme import Pricer
from cotail.submission.experience import Experience
from cotail.submission.limits import FutureLimits
from cotail.submission.lines import loss_and_expenses, retained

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
            size = fit_size(experience.counts, experience.expected_counts)
        else:
            size = checked_size(size)
        self.counts = Counts(float(experience.frequencies.sum()), size)
        self._is_expense = tuple(line.is_expense for line in experience.lines)

    @cached_property
    def law(self) -> FittedLaw:
        """Of a claim before its policy limits."""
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
        return FittedLaw(experience.amounts, weights, experience.censored)

    @cached_property
    def limits(self) -> FutureLimits:
        return FutureLimits(self.experience)

    @cached_property
    def fitted(self) -> Pricer:
        """Prices on the fitted law, with policy limits, caps and shares applied again."""
        lines, scenarios = self.experience.lines, self.law.scenarios
        copies = _LIMITS_PER_SCENARIO if self.limits.chances.size > 1 else 1
        sets, factors = self._pick_limits(even_points(copies)[:, None])
        amounts = retained(lines, scenarios.amounts[:, None], self.limits.limits[:, sets])
        amounts = amounts.reshape(len(lines), -1)
        weights = (scenarios.weights * factors).ravel()
        weights /= weights.sum()
        loss, expenses = loss_and_expenses(lines, amounts)
        most_expenses = level_passed(expenses, weights, _RAREST_EXPENSES / self.counts.mean)
        estimate = ClaimScenarios(loss, expenses, weights, self.counts, most_expenses)
        return Pricer(LossModel(estimate, amounts, self._is_expense, self._draws))

    @cached_property
    def record(self) -> Pricer:
        """Prices with claims drawn from the as-if record: burning costs."""
        experience = self.experience
        loss, expenses = experience.loss_and_expenses
        claims = ClaimScenarios(
            loss, expenses, experience.frequencies / self.counts.mean, self.counts
        )
        return Pricer(LossModel(claims, experience.retained, self._is_expense, lambda: claims))

    def _draws(self) -> ClaimScenarios:
        """Their weights carry the error of the frequency, and of the law of the limits."""
        lines = self.experience.lines
        sets, factors = self._pick_limits(np.array(0.5))
        limits = self.limits.limits[:, sets]

        def kept(amounts: Array) -> Array:
            return loss_and_expenses(lines, retained(lines, amounts, limits)).swapaxes(0, 1)

        loss, expenses = self.law.draws(kept).swapaxes(0, 1)
        weights = self.law.drawn_weights * factors * self.limits.error_factors(len(loss))[:, sets]
        if self.counts.size < math.inf:
            # Each year has a rate of its own, so their mean is less sure than Poisson counts say.
            exposure = self.experience.years.exposure_years
            effective_years = exposure.sum() ** 2 / (exposure @ exposure)
            weights *= bootstrap_factors(
                "claim count", np.array([self.counts.size * effective_years])
            )
        most_expenses = self.fitted.model.estimate.most_expenses
        return ClaimScenarios(loss, expenses, weights, self.counts, most_expenses)

    def _pick_limits(self, offsets: Array) -> tuple[Indices, Array]:
        """A set of limits for each scenario, and its importance weight. Rare high limits decide
        the high layers, so they are picked more often."""
        chances = self.limits.chances
        picks = chances / np.sqrt(chances[::-1].cumsum()[::-1])
        picks /= picks.sum()
        points = (offsets + _STRIDE * np.arange(self.law.scenarios.weights.size)) % 1
        sets = picks.cumsum()[:-1].searchsorted(points)
        return sets, (chances / picks)[sets]
