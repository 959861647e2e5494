"""The views that a submission holds from outside its listing."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from cotail.pricing.layer import Layer
from cotail.pricing.terms import AnnualTerms
from cotail.rating.blend.alpha_view import AlphaView
from cotail.rating.blend.errors import USUAL_SD
from cotail.rating.blend.layer_views import LayerView
from cotail.rating.blend.views import Views
from cotail.rating.exposure.profile import Profile
from cotail.submission.layers import PER, VIEW, VIEW_CV, is_per_event
from cotail.submission.lines import ALPHA, ALPHA_ABOVE, ALPHA_SD, FUTURE_LIMITS
from cotail.submission.listing import LineSource
from cotail.submission.market import market_of
from cotail.tables.entries import Entries


def views_of(
    tables: Mapping[str, Entries],
    sources: Sequence[LineSource],
    layer_views: Sequence[LayerView | None],
    profile: Profile | None,
) -> Views:
    """Meaningless if the tables have faults."""
    lines, slip = tables["lines"], tables.get("layers")
    if slip and profile:
        check_per_risk(slip)
    return Views(
        profile,
        profile_sd=_profile_sd(slip, profile) if slip else USUAL_SD,
        profile_sets_limits=bool(
            profile and profile.has_policy_limits and FUTURE_LIMITS not in lines
        ),
        # Sorted, so that the order of the slip's rows cannot matter.
        of_layers=tuple(sorted(filter(None, layer_views), key=repr)),
        market=market_of(tables["market"], sources, lines) if "market" in tables else None,
        alphas=_alpha_views(lines),
    )


def layer_views_of(slip: Entries, layers: Sequence[Layer]) -> tuple[LayerView | None, ...]:
    """For each layer, its View or None."""
    return tuple(
        None if math.isnan(cost) else LayerView(_before_annual_terms(layer), cost, sd)
        for layer, cost, sd in zip(layers, slip[VIEW].tolist(), slip[VIEW_CV].tolist())
    )


def check_per_risk(slip: Entries) -> None:
    """For a slip that goes with a profile."""
    if is_per_event(slip):
        slip.fault(0, PER, "a risk profile prices single risks, not events.")


def _before_annual_terms(layer: Layer) -> Layer:
    """At 100% and undiscounted, but under its index clause."""
    written = layer.as_written
    cover = Layer(written.retention, AnnualTerms(written.terms.limit), layer.expenses)
    return cover.paid_out(replace(layer.payout, discount=0))


def _profile_sd(slip: Entries, profile: Profile | None) -> float:
    for_profile = slip.given(VIEW_CV) & ~slip.given(VIEW)
    if profile is None:
        slip.check(for_profile, VIEW_CV, "there is no View, and no profile, for it to apply to.")
    if profile is None or not for_profile.any():
        return USUAL_SD
    sd = float(slip[VIEW_CV][for_profile][0])
    differs = for_profile & (slip[VIEW_CV] != sd)
    slip.check(differs, VIEW_CV, "without a View it is the profile's, which has only one.")
    return sd


def _alpha_views(lines: Entries) -> tuple[AlphaView | None, ...]:
    has_alpha = lines.given(ALPHA)
    for field, advice in (
        (ALPHA_ABOVE, "the amount above which it holds"),
        (ALPHA_SD, "0 to impose it"),
    ):
        lines.check(has_alpha & ~lines.given(field), field, f"an Alpha needs this. Enter {advice}.")
        lines.check(~has_alpha & lines.given(field), field, "the line has no Alpha.")
    columns = np.transpose([lines[ALPHA], lines[ALPHA_ABOVE], lines[ALPHA_SD]]).tolist()
    return tuple(AlphaView(*entry) if given else None for entry, given in zip(columns, has_alpha))
