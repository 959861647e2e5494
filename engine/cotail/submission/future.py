"""The treaty year's claims: the fitted law, with policy limits, caps and shares applied again."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cotail.errors import CotailError
from cotail.law.bootstrap import bootstrap_factors
from cotail.law.fitted import FittedLaw
from cotail.law.sequences import even_points
from cotail.numerics import Array, Indices
from cotail.pricing.counts import Counts
from cotail.submission.experience import Experience
from cotail.submission.wording import Layer, loss_and_expenses, retained

_TURNS = 16  # the limits that each scenario is tried with
_STRIDE = 0.7548776662466927  # the inverse plastic number, unrelated to the law's own sequences
# Pro-rata expenses have no limit and may have no variance. They stop at the level that is passed
# this often a year.
_RAREST_EXPENSES = 1e-6


@dataclass(frozen=True, eq=False)
class Claims:
    """Weighted claims, indexed [scenario] or [draw, scenario], and how many fall in a year."""

    loss: Array
    expenses: Array
    weights: Array
    counts: Counts
    most_on_top: float = np.inf

    def paid_by(self, layer: Layer) -> tuple[Array, Array | None]:
        eroding, on_top = layer.pays(self.loss, self.expenses)
        return eroding, None if on_top is None else np.minimum(on_top, self.most_on_top)


class FutureClaims:
    """A claim's limit comes from the listing's mix, and is taken to be unrelated to its size."""

    def __init__(self, experience: Experience, size: float) -> None:
        self._experience, rates = experience, experience.rates
        for line, amounts, censored in zip(
            experience.lines, experience.recorded, experience.censored
        ):
            if censored.any() and censored[amounts > 0].all():
                raise CotailError(
                    f"listing, column {line.column[:30]}: every amount is at its policy limit, so "
                    "the tail cannot be seen."
                )
        self.law = FittedLaw(experience.indexed, rates / rates.min(), experience.censored)
        self._limits, kinds, self._kind_counts = np.unique(
            experience.future_limits.T, axis=0, return_inverse=True, return_counts=True
        )
        self._mix = np.bincount(kinds.ravel(), rates) / rates.sum()

        scenarios, turns = self.law.scenarios, _TURNS if self._mix.size > 1 else 1
        kinds, factors = self._limit_kinds(even_points(turns)[:, None])
        amounts = retained(experience.lines, scenarios.amounts[:, None], self._limits.T[:, kinds])
        self.amounts = amounts.reshape(len(amounts), -1)
        weights = (scenarios.weights * factors).ravel()
        counts = Counts(float(rates.sum()), size)
        loss, expenses = loss_and_expenses(experience.lines, self.amounts)
        weights /= weights.sum()
        order = np.argsort(-expenses)
        rarest = (counts.mean * weights[order].cumsum()).searchsorted(_RAREST_EXPENSES)
        most_on_top = expenses[order[min(rarest, order.size - 1)]]
        self.claims = Claims(loss, expenses, weights, counts, most_on_top)

    @cached_property
    def drawn(self) -> Claims:
        """The weights of a draw carry the error of the frequency, and of the mix of limits."""
        lines, counts = self._experience.lines, self.claims.counts
        kinds, factors = self._limit_kinds(np.array(0.5))
        limits = self._limits.T[:, kinds]
        parts = self.law.draws(
            lambda amounts: loss_and_expenses(lines, retained(lines, amounts, limits)).swapaxes(
                0, 1
            )
        )
        mixes = bootstrap_factors("policy limits", self._kind_counts.astype(float))
        weights = (
            self.law.drawn_weights * factors * (mixes / (mixes @ self._mix)[:, None])[:, kinds]
        )
        if counts.size < np.inf:
            worth = self._experience.years.worth
            years = worth.sum() ** 2 / (worth @ worth)
            weights *= bootstrap_factors("claim count", np.array([counts.size * years]))
        return Claims(parts[:, 0], parts[:, 1], weights, counts, self.claims.most_on_top)

    def _limit_kinds(self, offsets: Array) -> tuple[Indices, Array]:
        """A kind of limit for each scenario, and a factor on its weight. Rare high limits decide
        the high layers, so they are picked more often."""
        picks = self._mix / np.sqrt(self._mix[::-1].cumsum()[::-1])
        picks /= picks.sum()
        points = (offsets + _STRIDE * np.arange(self.law.scenarios.weights.size)) % 1
        kinds = picks.cumsum()[:-1].searchsorted(points)
        return kinds, (self._mix / picks)[kinds]
