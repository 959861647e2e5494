"""What needs a second look in one layer's price."""

import math
from collections.abc import Iterator

import numpy as np

from cotail.pricing.cautions import aad_notes
from cotail.pricing.layer import Layer
from cotail.pricing.layer_price import LayerPrice
from cotail.rating import counts_check
from cotail.rating.experience import Experience
from cotail.rating.exposure.profile import Profile
from cotail.results import disagrees
from cotail.risk.cautions import DISAGREES, FAR, width_notes
from cotail.sample import FEWEST_ROWS
from cotail.submission.submission import Submission
from cotail.wording import once_in, plain_number

_SHORT = 0.95  # a swing's mean premium over ours, below which we say so
_FAR_FROM_QUOTED = 20  # the ratio of the market's premium and ours
_USUAL_RECORD = 10  # years, beside which an AAD is seldom passed


def layer_notes(submission: Submission, price: LayerPrice, upper: float) -> list[str]:
    """``upper`` is the upper bound of the expected loss."""
    experience = submission.record.experience
    has_profile = submission.views.profile is not None
    record = float(experience.years.exposure_years.sum())
    notes = [
        *(() if has_profile else _threshold_notes(experience, price.layer)),
        *_fit_notes(experience, price, math.inf if has_profile else record),
        *aad_notes(price.layer.terms, price.year, record),
    ]
    if upper == math.inf:
        notes.append(
            "No upper bound: the claims cannot rule out a tail so heavy that an unlimited layer "
            "has no mean. Try a Limit or an AAL, to see what the far tail is worth."
        )
    elif not notes:
        notes += width_notes(price.expected_loss, upper)
    if price.sd == math.inf:
        notes.append(
            "No standard deviation: the fitted tail is too heavy for an unlimited layer to have "
            "one. Judge its risk by the 1-in-200 year."
        )
    return [*notes, *_quoted_notes(price)]


def exposure_notes(profile: Profile, price: LayerPrice) -> list[str]:
    """The same, for a layer that is priced on a profile alone."""
    notes = [*aad_notes(price.layer.terms, price.year, _USUAL_RECORD), *_quoted_notes(price)]
    if not price.expected_loss and not notes:
        largest = plain_number(profile.largest_claim)
        notes.append(
            f"Out of reach: no risk in the profile can lose more than {largest}, so the layer "
            "costs nothing. Check the units of both."
        )
    elif price.layer.retention < profile.smallest_claim:
        notes.append(
            f"Low retention: claims under {plain_number(profile.smallest_claim)} are "
            "gathered into fewer of that size. The layer's cost is right, but its spread is "
            "too high."
        )
    return notes


def _threshold_notes(experience: Experience, layer: Layer) -> Iterator[str]:
    years = experience.years
    share = max(line.share for line in experience.lines if not line.is_expense)
    threshold = float(years.as_if_thresholds.min())
    smallest = float(experience.sizes.min())
    if layer.retention < share * threshold:
        yield (
            f"Below the threshold: claims under {plain_number(threshold, 4)} in today's money are "
            "not listed, so the price is too low. Ask for smaller claims."
        )
    elif (gap := share * smallest - layer.retention) > 0:
        # Even under a Pareto tail with alpha 1, all n claims pass the smallest with this chance.
        chance = (layer.retention / (share * smallest)) ** len(experience)
        typical = min(layer.terms.limit, share * float(np.median(experience.sizes)))
        if chance < counts_check.SIGNIFICANT and gap > 0.1 * typical:
            yield (
                f"Below every listed claim: the smallest is {plain_number(smallest, 4)} in today's "
                "money. If smaller ones are not listed, the price is too low. Check Retention and "
                "Threshold."
            )


def _fit_notes(experience: Experience, price: LayerPrice, record: float) -> Iterator[str]:
    layer = price.layer
    claims_a_year = float(price.year.claims_in_layer)
    losses = layer.subject_loss(*experience.loss_and_expenses)
    (count,), (years,) = experience.record_above(losses, np.array([layer.retention]))
    is_listed = losses.size >= FEWEST_ROWS and layer.retention >= losses.min()
    if claims_a_year == 0:
        yield (
            "Out of reach: policy limits or caps stop every claim below this layer, so it costs "
            "nothing. Check Retention, and whether higher limits will be written."
        )
    elif FAR * record * claims_a_year < 1:
        yield (
            f"Far extrapolation: the layer is reached {once_in(claims_a_year)}, so its price rests "
            "on the fitted shape of the tail. Compare it with a profile or market claims."
        )
    elif (
        years > 0
        and is_listed
        and disagrees(losses.size, claims_a_year * years / losses.size, int(count))
    ):
        yield (
            f"{DISAGREES}: it expects {plain_number(claims_a_year * years)} "
            f"claims in the layer, and there are {count:,.0f}. Look at the largest claims."
        )


def _quoted_notes(price: LayerPrice) -> Iterator[str]:
    rule = price.layer.premium_rule
    ours = price.premium / price.layer.share
    swing = rule.swing
    quoted = rule.quoted
    if swing and not swing.minimum / _FAR_FROM_QUOTED <= ours <= swing.maximum * _FAR_FROM_QUOTED:
        yield (
            f"Check Minimum rate and Maximum rate: they give {plain_number(swing.minimum)} to "
            f"{plain_number(swing.maximum)}, and our premium is {plain_number(ours)}. 2% is 0.02 "
            "of the exposure."
        )
    elif swing and price.expected_premium < _SHORT * price.premium:
        yield (
            "The swing falls short: it brings "
            f"{plain_number(price.expected_premium / price.layer.share)} on average at 100%, and "
            f"the layer needs {plain_number(ours)}. Raise its rates."
        )
    if quoted and not ours / _FAR_FROM_QUOTED < quoted < ours * _FAR_FROM_QUOTED:
        yield (
            f"Check the quoted premium: it is {plain_number(quoted)} at 100%, and ours is "
            f"{plain_number(ours)}. Is it, or the exposure, in another unit?"
        )
