"""Evidence first, terms last: the one law that prices a listing with any views.

Listing, market, history, alphas, policy limits and profile give one law of a gross claim. Then come
the cedant's caps and shares, and last the layers' Views.
"""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from cotail.law.sharing import Lender
from cotail.numerics import Array, floats
from cotail.pricing.layer import Layer
from cotail.pricing.loss_model import LossModel
from cotail.pricing.programme import Pricer, Programme, with_sum
from cotail.rating.blend.alpha_view import AlphaView, LawWithAlphas
from cotail.rating.blend.errors import USUAL_SD, spread
from cotail.rating.blend.expense_ratios import expense_factors
from cotail.rating.blend.layer_views import LayerViewBlend
from cotail.rating.blend.profile_blend import AlphaPull, ProfileBlend
from cotail.rating.blend.profile_fit import SLOPE_SD
from cotail.rating.blend.views import Views
from cotail.rating.development.spread import DevelopedLaw
from cotail.rating.experience_rating import ExperienceRating
from cotail.rating.exposure.profile import ExposurePricer
from cotail.rating.gross import GrossClaims, LimitedClaims
from cotail.rating.law import Law, ScaledLaw

_USUAL_ALPHA = 2.0  # turns an error in the claims' log size into one in their log frequency


class BlendedRating:
    """``pricer`` prices on the one law that results. ``alone`` is the listing's own rating."""

    def __init__(self, alone: ExperienceRating, views: Views) -> None:
        self.alone = alone
        self.views = views

    @cached_property
    def pricer(self) -> Pricer:
        if not self.views:
            return self.alone.fitted
        return Pricer(self.layer_blend.model if self.layer_blend else self._net)

    def experience_losses(self, layers: Sequence[Layer]) -> Array:
        """NaN if the listing is too short to price on alone."""
        if not self.alone.experience.is_long_enough:
            return np.full(len(layers) + 1, math.nan)
        return Programme(self.alone.fitted, layers).each("expected_loss")

    def exposure_losses(self, layers: Sequence[Layer]) -> Array:
        """With the profile imposed, and no other view."""
        return Programme(self._exposure_pricer, layers).each("expected_loss")

    def credibility(self, layers: Sequence[Layer]) -> Array:
        """The weight that the listing got. If two normal estimates are averaged by their precision,
        the variance of the average is that weight times the listing's. This is that ratio, times
        the share of the layer's loss that comes from claims large enough to be listed."""
        if not self.views:
            return np.ones(len(layers) + 1)
        if not self.alone.experience.has_losses:
            return np.zeros(len(layers) + 1)
        blended = _log_spreads(self.pricer, layers)
        alone = _log_spreads(self.alone.fitted, layers)
        ratios = np.divide(blended, alone, out=np.zeros_like(alone), where=alone > 0)
        return floats(ratios.clip(max=1) ** 2 * self._listed_shares(layers))

    @cached_property
    def markets(self) -> dict[int, Lender]:
        """By line."""
        market = self.views.market
        return market.lenders(self.alone.fit) if market and self.alone.experience.has_losses else {}

    @cached_property
    def alpha_law(self) -> LawWithAlphas | None:
        """A history shows the ultimates, so an alpha is of those. A spread that is given by hand
        keeps a Pareto tail, and has still to be added to it."""
        if not self._alphas:
            return None
        law = self._developed_law if self._has_history else self._market_law
        starts = {line: self._start_of(line) for line in self._alphas}
        return LawWithAlphas(law, self._rating.experience.lines, self._alphas, starts)

    @cached_property
    def profile_blend(self) -> ProfileBlend | None:
        if self.views.profile is None:
            return None
        return self.with_profile(self.views.profile_sd)

    @cached_property
    def layer_blend(self) -> LayerViewBlend | None:
        return LayerViewBlend(self._net, self.views.of_layers) if self.views.of_layers else None

    def with_profile(self, sd: float) -> ProfileBlend:
        """As if the profile's View CV were ``sd``."""
        assert self.views.profile is not None
        record_variance = self._listing.count_variance
        if isinstance(self._developed_law, DevelopedLaw):
            record_variance += _USUAL_ALPHA**2 * self._developed_law.log_size_variance
        return ProfileBlend(
            self._listing,
            self.alone.experience,
            self.views.profile,
            sd,
            record_sd=math.sqrt(record_variance),
            pull=self._alpha_pull(sd),
        )

    @cached_property
    def _rating(self) -> ExperienceRating:
        """The listing's own. With no loss in it, one claim at its threshold stands in, to carry the
        lines and any alpha. ``ProfileBlend`` does not count that claim."""
        experience = self.alone.experience
        profile = self.views.profile
        if experience.has_losses or profile is None:
            return self.alone
        start = float(experience.complete_from.min())
        if start == math.inf:  # no threshold either
            start = min((view.above for view in self._alphas.values()), default=start)
        loss = min(start, profile.largest_claim / 2)
        size = self.alone.counts.size
        return ExperienceRating(experience.with_one_claim(loss), size if size < math.inf else None)

    @cached_property
    def _market_law(self) -> Law:
        rating = self._rating
        if not self.markets:
            return rating.law()
        before = rating.law()
        after = rating.law(self.views.market)
        amounts = before.scenarios.amounts, after.scenarios.amounts
        return ScaledLaw(after, expense_factors(rating.experience.lines, self.markets, *amounts))

    @cached_property
    def _developed_law(self) -> Law:
        if self._has_history:
            return self._rating.developed(self._market_law)
        return self._rating.developed(self.alpha_law or self._market_law)

    @property
    def _has_history(self) -> bool:
        return self._rating.experience.years.triangle is not None

    @cached_property
    def _listing(self) -> LimitedClaims:
        rating = self._rating
        profile = self.views.profile
        limits = rating.limits
        if profile and self.views.profile_sets_limits:
            limits = limits.from_profile(profile, rating.experience.lines)
        law = self.alpha_law if self.alpha_law and self._has_history else self._developed_law
        return LimitedClaims(law, limits, rating.experience, rating.counts)

    @cached_property
    def _net(self) -> LossModel:
        gross: GrossClaims = self.profile_blend or self._listing
        return self._rating.net(gross)

    @cached_property
    def _exposure_pricer(self) -> Pricer:
        assert self.views.profile is not None
        model = self._rating.net(self.with_profile(sd=0))
        return ExposurePricer(self.views.profile, self.alone.counts.size, model)

    @property
    def _alphas(self) -> dict[int, AlphaView]:
        return {line: view for line, view in enumerate(self.views.alphas) if view}

    def _listed_shares(self, layers: Sequence[Layer]) -> Array:
        if self.profile_blend is None:
            return np.ones(len(layers) + 1)
        claims = self._net.estimate
        losses = with_sum([claims.weights * claims.paid_before_terms(layer) for layer in layers])
        totals = losses.sum(axis=1)
        unlisted = losses @ self.profile_blend.is_below_listing
        return floats(1 - np.divide(unlisted, totals, out=np.zeros_like(totals), where=totals > 0))

    def _start_of(self, line: int) -> float:
        """The amount of the line from which its claims are known."""
        experience = self._rating.experience
        amounts = experience.amounts[line]
        if not (amounts > 0).any():
            return self._alphas[line].above
        if experience.lines[line].is_expense:  # to which no threshold applies
            return float(amounts[amounts > 0].min())
        return float(experience.complete_from.min())

    def _alpha_pull(self, sd: float) -> AlphaPull:
        """Each alpha counts by its precision against the profile's slope, and by its line's share
        of the loss. An imposed profile stays as it is."""
        experience = self._rating.experience
        alphas = {j: view for j, view in self._alphas.items() if not experience.lines[j].is_expense}
        if not (alphas and sd):
            return AlphaPull()
        variance = (SLOPE_SD * sd / USUAL_SD) ** 2
        totals = np.maximum(experience.amounts, 0) @ experience.frequencies
        shares = totals / totals[[not line.is_expense for line in experience.lines]].sum()
        weight = sum(shares[j] * variance / (variance + view.sd**2) for j, view in alphas.items())
        above = min(max(view.above, self._start_of(j)) for j, view in alphas.items())
        return AlphaPull(above, float(weight))


def _log_spreads(pricer: Pricer, layers: Sequence[Layer]) -> Array:
    draws = with_sum([pricer.price(layer).draws["expected_loss"] for layer in layers])
    estimates = Programme(pricer, layers).each("expected_loss")[:, None] + 1e-300
    return spread(np.log(np.clip(draws / estimates, 1e-3, 1e3)).T)
