"""A listing's rating with its views blended in: the market first, then alphas, then the profile,
and last the layers' views."""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from cotail.law.fitted import FittedLaw
from cotail.law.sharing import Lender
from cotail.numerics import Array, floats
from cotail.pricing.layer import Layer
from cotail.pricing.loss_model import LossModel
from cotail.pricing.programme import Pricer, Programme, with_sum
from cotail.rating.blend.alpha_view import LawWithAlphas
from cotail.rating.blend.bending import spread
from cotail.rating.blend.layer_views import LayerViewBlend
from cotail.rating.blend.profile_blend import ProfileBlend
from cotail.rating.blend.profile_error import CountBlend
from cotail.rating.blend.views import Views
from cotail.rating.experience_rating import ExperienceRating
from cotail.rating.exposure.profile import ExposurePricer, Profile
from cotail.wording import counted, plain_number

_DISTRUSTED = 0.7  # the chance that a profile is twice as wrong as usual, from which we say so
_UNLIKE = 0.7  # a market's weight, below which the claims speak against it
_CONTRADICTED = 2.5  # standard errors between a view and the fit


class BlendedRating:
    """``pricer`` prices on the one law that results. ``own`` is the listing's rating alone."""

    def __init__(self, own: ExperienceRating, views: Views) -> None:
        self.own, self.views = own, views

    @cached_property
    def pricer(self) -> Pricer:
        if not self.views:
            return self.own.fitted
        return Pricer(self._layer_blend.model if self.views.of_layers else self._with_profile)

    def experience_losses(self, layers: Sequence[Layer]) -> Array:
        """NaN if the listing is too short to fit."""
        if not self.own.has_fit:
            return np.full(len(layers) + 1, math.nan)
        return Programme(self.own.fitted, layers).each("expected_loss")

    def exposure_losses(self, layers: Sequence[Layer]) -> Array:
        """The profile's alone."""
        return Programme(self._exposure_pricer, layers).each("expected_loss")

    def credibility(self, layers: Sequence[Layer]) -> Array:
        """The weight that the listing got. If two normal estimates are averaged by their precision,
        the variance of the average is that weight times the listing's. This is that ratio."""
        if not self.views:
            return np.ones(len(layers) + 1)
        if isinstance(self._profile_blend, CountBlend):
            return np.full(len(layers) + 1, self._profile_blend.credibility)
        blended, own = (_log_spreads(pricer, layers) for pricer in (self.pricer, self.own.fitted))
        return floats(
            np.divide(blended, own, out=np.zeros_like(own), where=own > 0).clip(max=1) ** 2
        )

    @property
    def notes(self) -> Iterator[str]:
        if self.views.market and self.own.has_fit:
            yield from self._market_notes()
        if self.views.profile:
            yield from self._profile_notes(self.views.profile)
        for line, distance in self._alpha_law.distances.items() if self._alpha_law else ():
            view, name = self.views.alphas[line], self.own.experience.lines[line].name[:30]
            if view and self._alpha_law and abs(distance) > _CONTRADICTED:
                yield (
                    f"The record contradicts Alpha: for {name} it is {view.alpha:g}, and the "
                    f"claims give {self._alpha_law.fitted_alphas[line]:.2f}. {_outcome(view.sd)}"
                )
        distances = self._layer_blend.distances if self.views.of_layers else ()
        for layer_view, distance in zip(self.views.of_layers, distances):
            if abs(distance) > _CONTRADICTED:
                yield (
                    f"The record contradicts the View of {layer_view.layer.cover[:50]}: it looks "
                    f"too {'high' if distance > 0 else 'low'}. {_outcome(layer_view.sd)}"
                )

    @cached_property
    def markets(self) -> dict[int, Lender]:
        """By line."""
        market = self.views.market
        return market.lenders(self.own.law) if market and self.own.has_fit else {}

    @cached_property
    def _law(self) -> FittedLaw:
        return self.own.law_with(self.markets) if self.markets else self.own.law

    @cached_property
    def _alpha_law(self) -> LawWithAlphas | None:
        views = {line: view for line, view in enumerate(self.views.alphas) if view}
        return LawWithAlphas(self._law, views) if views and self.own.has_fit else None

    @cached_property
    def _fitted(self) -> LossModel:
        """The listing's law with any market and alphas, under the limits that the profile shows."""
        limits, profile = self.own.limits, self.views.profile
        if profile and self.views.profile_sets_limits:
            limits = limits.from_profile(profile, self.own.experience)
        if limits is self.own.limits and self._alpha_law is None and not self.markets:
            return self.own.fitted.model
        return self.own.loss_model(self._alpha_law or self._law, limits)

    @cached_property
    def _profile_blend(self) -> ProfileBlend | CountBlend | None:
        profile, experience, sd = self.views.profile, self.own.experience, self.views.profile_sd
        if profile is None:
            return None
        years = experience.years
        if self.own.has_fit:
            is_capped = profile.has_policy_limits or not self._claims_beyond(profile)
            return ProfileBlend(
                self._fitted, profile, sd, float(years.exposure_years.sum()), is_capped
            )
        # With no threshold, the listing begins at its smallest claim, or shows nothing at all.
        smallest = experience.sizes.min(initial=profile.largest_claim)
        thresholds = np.where(years.thresholds > 0, years.as_if_thresholds, smallest)
        share = max(line.share for line in experience.lines if not line.is_expense)
        size, count = self.own.counts.size, len(experience)
        return CountBlend(profile, size, sd, count, share * thresholds, years.exposure_years)

    @property
    def _with_profile(self) -> LossModel:
        return self._profile_blend.model if self._profile_blend else self._fitted

    @cached_property
    def _layer_blend(self) -> LayerViewBlend:
        return LayerViewBlend(self._with_profile, self.views.of_layers)

    @cached_property
    def _exposure_pricer(self) -> Pricer:
        assert self.views.profile is not None
        return ExposurePricer(self.views.profile, self.own.counts.size)

    def _claims_beyond(self, profile: Profile) -> int:
        losses = self.own.experience.loss_and_expenses[0]
        return int(np.count_nonzero(losses > 1.05 * profile.largest_claim))

    def _market_notes(self) -> Iterator[str]:
        for place, line in enumerate(self.own.experience.lines):
            lender, name = self.markets.get(place), line.name[:30]
            if lender is None:
                yield (
                    f"No market for {name}: market has too few such claims, so this line borrows "
                    "nothing. Add them under the listing's header."
                )
            elif self.own.law.margins[place].record.pile:
                yield (
                    f"The market was not used for {name}: a pile of equal claims in the listing "
                    "hides the shape of its tail. Give a Limit column."
                )
            elif lender.alike < _UNLIKE:
                yield (
                    f"The market looks unlike the cedant: their tails of {name} differ in shape, "
                    f"so it got only {lender.alike:.0%} of its full weight. Check that it is the "
                    "same class of business, from a like threshold."
                )

    def _profile_notes(self, profile: Profile) -> Iterator[str]:
        blend, experience = self._profile_blend, self.own.experience
        assert blend is not None
        largest = plain_number(profile.largest_claim)
        if isinstance(blend, ProfileBlend) and not blend.is_comparable:
            yield (
                f"The profile was not used: its largest claim is {largest}, below the listing's "
                "claims. Is it in another unit?"
            )
            return
        if beyond := self._claims_beyond(profile):
            outcome = (
                "Future claims stop there"
                if profile.has_policy_limits
                else "Claims of that size are priced from the listing, on top of the profile"
            )
            yield (
                f"Check the profile's sizes: its largest possible claim is {largest}, and the "
                f"listing has {counted(beyond, 'as-if claim')} above that. {outcome}."
            )
        if blend.distrust > _DISTRUSTED:
            years = experience.years
            smallest = floats([experience.loss_and_expenses[0].min(initial=profile.largest_claim)])
            expected = (
                blend.expected_count
                if isinstance(blend, CountBlend)
                else profile.claims_above(smallest)[0] * len(experience) / self.own.counts.mean
            )
            yield (
                f"The record contradicts the profile: that expects {plain_number(expected)} claims "
                f"in the {years.labels.size} years, where there are {len(experience):,}, or other "
                "sizes. It was given less weight. Check its loss ratios and curves."
            )


def _log_spreads(pricer: Pricer, layers: Sequence[Layer]) -> Array:
    draws = with_sum([pricer.price(layer).draws["expected_loss"] for layer in layers])
    estimates = Programme(pricer, layers).each("expected_loss")[:, None] + 1e-300
    return spread(np.log(np.clip(draws / estimates, 1e-3, 1e3)).T)


def _outcome(sd: float) -> str:
    return "It was given less weight." if sd else "It is imposed all the same."
