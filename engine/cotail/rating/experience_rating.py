"""Experience rating: models of the treaty year, from the fitted law and from the record alone."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from cotail.checks import one_of
from cotail.errors import CotailError
from cotail.law.fitted import FittedLaw
from cotail.law.sharing import Lender
from cotail.numerics import Array, Mask
from cotail.pricing.counts import Counts, checked_size, fit_size
from cotail.pricing.layer import Layer
from cotail.pricing.loss_model import ClaimScenarios, LossModel
from cotail.pricing.programme import Pricer, Programme
from cotail.rating.blend.market import Market
from cotail.rating.development.spread import DevelopedLaw
from cotail.rating.experience import Experience
from cotail.rating.gross import GrossClaims, LimitedClaims
from cotail.rating.law import Law, MixedLaw
from cotail.rating.limits import FutureLimits
from cotail.rating.net import net_model
from cotail.rating.total_losses import amounts_to_fit, with_piles_spread
from cotail.risk.minor_lines import far_amounts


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

    @property
    def fit(self) -> FittedLaw:
        """The one that cautions describe: of the claims as they stand, with any piles together."""
        return self._fits[0]

    def law(self, market: Market | None = None) -> Law:
        """Of an as-if claim before its policy limits."""
        experience = self.experience
        weights = []
        laws = []
        for (weight, amounts), fit in zip(self._amounts_to_fit, self._fits):
            lenders = market.lenders(fit) if market else {}
            pooled = self._fit(amounts, lenders) if lenders else fit
            weights.append(weight)
            laws.append(
                with_piles_spread(pooled, amounts, experience.amounts, experience.frequencies)
            )
        return laws[0] if len(laws) == 1 else MixedLaw(weights, laws)

    def developed(self, law: Law) -> Law:
        """With the spread of development, if there is any."""
        years = self.experience.years
        if years.development_sds.any() or (years.triangle and (years.development != 1).any()):
            return DevelopedLaw(law, self.experience)
        return law

    @cached_property
    def limits(self) -> FutureLimits:
        return FutureLimits(self.experience)

    @cached_property
    def fitted(self) -> Pricer:
        """On the listing alone."""
        law = self.developed(self.law())
        return Pricer(self.net(LimitedClaims(law, self.limits, self.experience, self.counts)))

    def net(self, gross: GrossClaims) -> LossModel:
        """After the cedant's caps and shares."""
        sizes = np.minimum(far_amounts(self.fit), self.limits.limits.max(axis=1))
        return net_model(gross, self.counts.size, sizes)

    def burning_costs(self, layers: Sequence[Layer]) -> Array:
        """Expected losses with claims drawn from the as-if record."""
        if not len(self.experience):
            return np.zeros(len(layers) + 1)
        return Programme(self._record, layers).each("expected_loss")

    @cached_property
    def _record(self) -> Pricer:
        experience = self.experience
        loss, expenses = experience.loss_and_expenses
        frequencies = experience.record_frequencies
        counts = Counts(float(frequencies.sum()), self.counts.size)
        claims = ClaimScenarios(loss, expenses, frequencies / counts.mean, counts)
        is_expense = tuple(line.is_expense for line in experience.lines)
        return Pricer(LossModel(claims, experience.retained, is_expense))

    def _fit(self, amounts: Array, lenders: Mapping[int, Lender]) -> FittedLaw:
        frequencies = self.experience.frequencies
        return FittedLaw(amounts, frequencies / frequencies.min(), self._censored, lenders)

    @cached_property
    def _fits(self) -> list[FittedLaw]:
        return [self._fit(amounts, {}) for _, amounts in self._amounts_to_fit]

    @cached_property
    def _amounts_to_fit(self) -> list[tuple[float, Array]]:
        experience = self.experience
        return amounts_to_fit(experience.recorded, experience.amounts, self._censored)

    @cached_property
    def _censored(self) -> Mask:
        """A few claims may all be at their limits by chance, and are then taken as they stand."""
        experience = self.experience
        censored = experience.censored.copy()
        for line, amounts, of_line in zip(experience.lines, experience.amounts, censored):
            if not (of_line.any() and of_line[amounts > 0].all()):
                continue
            if self.experience.is_long_enough:
                raise CotailError(
                    f"listing, column {line.name[:30]}: every amount is at its policy limit, so "
                    "the tail cannot be seen."
                )
            of_line[:] = False
        return censored
