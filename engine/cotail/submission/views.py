"""The views that a submission holds from outside its listing."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cotail.blend.alpha_view import AlphaView
from cotail.blend.layer_views import LayerView
from cotail.blend.market import Market
from cotail.blend.profile_error import USUAL_SD
from cotail.exposure.profile import Profile
from cotail.pricing.layer import Layer
from cotail.pricing.terms import AnnualTerms
from cotail.submission.layers import PER, VIEW, VIEW_CV, is_per_event
from cotail.submission.lines import ALPHA, ALPHA_ABOVE, ALPHA_SD, FUTURE_LIMITS
from cotail.submission.listing import LineSource
from cotail.submission.market import market_of
from cotail.tables.entries import Entries


@dataclass(frozen=True)
class Views:
    """``alphas`` has an entry for each line. ``profile_sets_limits`` unless lines says
    otherwise."""

    profile: Profile | None = None
    profile_sd: float = USUAL_SD
    profile_sets_limits: bool = False
    of_layers: tuple[LayerView, ...] = ()
    alphas: tuple[AlphaView | None, ...] = ()
    market: Market | None = None

    def __bool__(self) -> bool:
        return bool(self.profile or self.of_layers or any(self.alphas) or self.market)


def views_of(
    tables: Mapping[str, Entries],
    sources: Sequence[LineSource],
    layers: Sequence[Layer],
    profile: Profile | None,
) -> Views:
    """Meaningless if the tables have faults."""
    lines, profile_sd, of_layers = tables["lines"], USUAL_SD, []
    if slip := tables.get("layers"):
        if profile and is_per_event(slip):
            slip.fault(0, PER, "a risk profile prices single risks, not events.")
        for_profile = slip.given(VIEW_CV) & ~slip.given(VIEW)
        if profile is None:
            slip.check(
                for_profile, VIEW_CV, "there is no View, and no profile, for it to apply to."
            )
        elif for_profile.any():
            profile_sd = float(slip[VIEW_CV][for_profile][0])
            differs = for_profile & (slip[VIEW_CV] != profile_sd)
            slip.check(differs, VIEW_CV, "without a View it is the profile's, which has only one.")
        for layer, cost, sd in zip(layers, slip[VIEW].tolist(), slip[VIEW_CV].tolist()):
            if not math.isnan(cost):
                written = layer.as_written
                cover = Layer(written.retention, AnnualTerms(written.terms.limit), layer.expenses)
                cover = cover.paid_out(replace(layer.payout, discount=0))
                of_layers.append(LayerView(cover, cost, sd))
    sets_limits = bool(profile and profile.has_policy_limits and FUTURE_LIMITS not in lines)
    ordered = tuple(sorted(of_layers, key=repr))
    market = market_of(tables["market"], sources, lines) if "market" in tables else None
    return Views(profile, profile_sd, sets_limits, ordered, _alpha_views(lines), market)


def _alpha_views(lines: Entries) -> tuple[AlphaView | None, ...]:
    has_alpha = lines.given(ALPHA)
    for field, advice in (
        (ALPHA_ABOVE, "the amount above which it holds"),
        (ALPHA_SD, "0 to impose it"),
    ):
        lines.check(has_alpha & ~lines.given(field), field, f"an Alpha needs this. Enter {advice}.")
        lines.check(~has_alpha & lines.given(field), field, "the line has no Alpha.")
    columns = np.transpose([lines[ALPHA], lines[ALPHA_ABOVE], lines[ALPHA_SD]]).tolist()
    return tuple(AlphaView(*own) if given else None for own, given in zip(columns, has_alpha))
