"""Views that the record contradicts, or that could not be used as they were given."""

import math
from collections.abc import Iterator

import numpy as np

from cotail.rating.blend.blended import BlendedRating
from cotail.rating.blend.errors import USUAL_SD
from cotail.rating.blend.profile_blend import ProfileBlend
from cotail.rating.exposure.profile import Profile
from cotail.wording import counted, listed, plain_number

_DISTRUSTED = 0.7  # the chance that a profile is twice as wrong as usual, from which we say so
_UNLIKE = 0.7  # a market's weight, below which the claims speak against it
_CONTRADICTED = 2.5  # standard errors between a view and the fit
_BEYOND = 1.05  # times the profile's largest claim, from which a listed one is pointed out
_UNSURE = 1.0  # a profile's View CV, from which years with no claim take most of its price away
_MISSED = 0.02  # the share by which an imposed View may be out


def view_notes(blend: BlendedRating) -> Iterator[str]:
    views = blend.views
    if views.profile and blend.profile_blend:
        yield from _profile_notes(blend, views.profile, blend.profile_blend)
    if views.profile and not views.profile_sd:
        yield from _overruled_notes(blend)
    else:
        yield from _market_notes(blend)
        yield from _alpha_notes(blend)
    yield from _layer_view_notes(blend)


def _overruled_notes(blend: BlendedRating) -> Iterator[str]:
    is_given = {
        "the market": blend.views.market is not None,
        "Alpha": any(blend.views.alphas),
        "any View that is not imposed too": any(view.sd for view in blend.views.of_layers),
    }
    if others := [name for name in is_given if is_given[name]]:
        yield (
            f"The profile is imposed: its View CV is 0, which leaves no room for {listed(others)}. "
            "Raise it to blend them."
        )


def _market_notes(blend: BlendedRating) -> Iterator[str]:
    experience = blend.alone.experience
    if blend.views.market is None:
        return
    if not experience.has_losses:
        yield "The market was not used: it lends a shape to listed claims, and there are none."
        return
    for place, line in enumerate(experience.lines):
        lender = blend.markets.get(place)
        name = line.name[:30]
        if lender is None:
            yield (
                f"No market for {name}: market has too few such claims, so this line borrows "
                "nothing. Add them under the listing's header."
            )
        elif blend.alone.fit.margins[place].record.pile:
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


def _alpha_notes(blend: BlendedRating) -> Iterator[str]:
    law = blend.alpha_law
    experience = blend.alone.experience
    if law is None:
        return
    largest = math.inf
    if blend.views.profile and blend.profile_blend and not blend.profile_blend.kept_beyond:
        largest = blend.views.profile.largest_claim
    for place, (line, view) in enumerate(zip(experience.lines, blend.views.alphas)):
        if view is None:
            continue
        if view.above >= min(largest, line.cap):
            yield (
                f"Alpha was not used for {line.name[:30]}: a Cap or the profile's largest risk "
                "stops every claim by its Alpha above. Lower that."
            )
        elif experience.has_losses and abs(law.distances[place]) > _CONTRADICTED:
            yield (
                f"The record contradicts Alpha: for {line.name[:30]} it is {view.alpha:g}, and the "
                f"claims give {law.fitted_alphas[place]:.2f}. {_outcome(view.sd)}"
            )


def _layer_view_notes(blend: BlendedRating) -> Iterator[str]:
    if (found := blend.layer_blend) is None:
        return
    for view, distance, cost in zip(blend.views.of_layers, found.distances, found.costs):
        cover = view.layer.cover[:50]
        if not view.sd and not math.isclose(cost, view.cost, rel_tol=_MISSED):
            yield (
                f"The View of {cover} could not be imposed: no one curve gives all the Views, and "
                f"the nearest gives {plain_number(cost)}. Check them against each other."
            )
        elif abs(distance) > _CONTRADICTED:
            yield (
                f"The record contradicts the View of {cover}: it looks too "
                f"{'high' if distance > 0 else 'low'}. {_outcome(view.sd)}"
            )


def _profile_notes(blend: BlendedRating, profile: Profile, found: ProfileBlend) -> Iterator[str]:
    experience = blend.alone.experience
    sd = blend.views.profile_sd
    largest = plain_number(profile.largest_claim)
    beyond = int(np.count_nonzero(experience.gross_losses > _BEYOND * profile.largest_claim))
    if beyond and beyond == len(experience) and found.kept_beyond > 0.99:
        yield (
            f"The profile was not used: its largest claim is {largest}, below the listing's "
            "claims. Is it in another unit?"
        )
        return
    if beyond:
        outcome = "Future claims stop there"
        if found.kept_beyond:
            outcome = f"Larger claims are priced at {found.kept_beyond:.0%} of the listing's rate"
        yield (
            f"Check the profile's sizes: its largest possible claim is {largest}, and the "
            f"listing has {counted(beyond, 'as-if claim')} above that. {outcome}."
        )
    # An imposed profile has no error to be judged by, so it is judged by the usual one.
    if (found if sd else blend.with_profile(USUAL_SD)).distrust > _DISTRUSTED:
        expected = plain_number(found.expected_count)
        years = experience.years.labels.size
        yield (
            f"The record contradicts the profile: that expects {expected} claims in the {years} "
            f"years, where there are {len(experience):,}, or other sizes. {_outcome(sd)} Check its "
            "loss ratios and curves."
        )
    if not experience.has_losses:
        yield from _empty_listing_notes(len(experience.lines), sd)


def _empty_listing_notes(lines: int, profile_sd: float) -> Iterator[str]:
    if profile_sd >= _UNSURE:
        yield (
            f"Little to price on: no claim is listed, and the profile's View CV of {profile_sd:g} "
            "lets the empty years take the price toward nothing. Lower it."
        )
    if lines > 1:
        yield (
            "No claims show the lines: a loss was split evenly between them, and has only such "
            "expenses as the profile gives."
        )


def _outcome(sd: float) -> str:
    return "It was given less weight." if sd else "It is imposed all the same."
