"""Cautions about a quote. Each opens with its headline, and fits in a cell."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from cotail.margins.index import FEW_TAIL_ROWS
from cotail.piles import find_piles
from cotail.pricing.cautions import aad_notes
from cotail.pricing.layer import Layer
from cotail.pricing.layer_price import LayerPrice
from cotail.results import disagrees
from cotail.risk.cautions import DISAGREES, FAR, infinite_mean_note, stop_notes, width_notes
from cotail.sample import FEWEST_ROWS
from cotail.submission import counts_check
from cotail.submission.experience import Experience
from cotail.submission.rating import ExperienceRating
from cotail.submission.reader import Submission
from cotail.submission.years import PREMIUM
from cotail.wording import listed, once_in, plain_number

_SHORT = 0.95  # a swing's mean premium over ours, below which we say so
_FAR_FROM_QUOTED = 20  # the ratio of the market's premium and ours


def layer_cautions(submission: Submission, price: LayerPrice, upper: float) -> list[str]:
    """``upper`` is the upper bound of the expected loss."""
    experience, has_profile = submission.experience, submission.views.profile is not None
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
    return [*notes, *quoted_notes(price)]


def programme_cautions(submission: Submission, rating: ExperienceRating) -> list[str]:
    notes = [*overlap_notes(submission.layers), *_profile_premium_notes(submission)]
    if not rating.has_fit:
        return notes
    return [*notes, *_listing_notes(submission, rating), *_count_notes(rating)]


def _profile_premium_notes(submission: Submission) -> Iterator[str]:
    profile, exposure = submission.views.profile, submission.years.treaty_exposure
    # An exposure that is no premium, such as a count of vehicles, is far smaller than any.
    is_premium = profile and (
        PREMIUM in submission.tables["years"] or exposure > profile.premium / 30
    )
    if profile and is_premium and not 0.8 < profile.premium / exposure < 1.25:
        yield (
            f"Check the profile's premium: it totals {plain_number(profile.premium)}, and the "
            f"treaty year's is {plain_number(exposure)}. It was taken as it stands, so scale it to "
            "that year."
        )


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
    layer, claims_a_year = price.layer, float(price.year.claims_in_layer)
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


def quoted_notes(price: LayerPrice) -> Iterator[str]:
    rule, ours = price.layer.premium_rule, price.premium / price.layer.share
    swing, quoted = rule.swing, rule.quoted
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


def overlap_notes(layers: Sequence[Layer]) -> Iterator[str]:
    layers = [layer.as_written for layer in layers]
    pairs = [
        f"{i} and {j}"
        for i, first in enumerate(layers, 1)
        for j, second in enumerate(layers[i:], i + 1)
        if min(each.retention + each.terms.limit for each in (first, second))
        > (1 + 1e-9) * max(first.retention, second.retention)
    ]
    if pairs:
        yield (
            f"Overlapping layers: {', '.join(pairs[:5])} each pay in full on the same loss, and "
            "the programme adds them. If they are alternatives, read each layer alone."
        )


def _listing_notes(submission: Submission, rating: ExperienceRating) -> Iterator[str]:
    experience, listing = rating.experience, submission.listing
    if len(experience) < FEW_TAIL_ROWS and not submission.views:
        yield (
            f"Few claims: with only {len(experience)}, the tail depends on Cotail's prior. Add a "
            "profile, market claims or a view of Alpha."
        )
    if unshared := [line.name[:30] for line in submission.lines if line.share == 0]:
        yield (
            f"Check Share: it is 0 for {listed(unshared)}, which is therefore left out. Enter the "
            "share that the cedant keeps."
        )
    pro_rata = any(layer.expenses == "pro rata" for layer in submission.layers)
    for place, (line, amounts, limits, tail) in enumerate(
        zip(submission.lines, listing.amounts, listing.limits, rating.law.tails)
    ):
        if line.share > 0:
            yield from stop_notes(rating.law, place, line.name[:30])
        for pile in find_piles(np.sort(amounts[~(amounts >= limits)]))[:1]:
            yield (
                f"Possible policy limit in {line.name[:30]}: {pile.count} large claims equal "
                f"{plain_number(pile.value, 10)}. Give a Limit column."
            )
        if pro_rata and line.is_expense and tail.shape >= 1:
            yield infinite_mean_note(line.name[:30], tail.shape)


def _count_notes(rating: ExperienceRating) -> Iterator[str]:
    experience = rating.experience
    trend = counts_check.count_trend(experience)
    if trend.p_value < counts_check.SIGNIFICANT:
        causes = (
            "rise by {:.1%} a year beyond the exposure. The index may be too low, or the book may "
            "have grown more than Exposure says"
            if trend.growth > 0
            else "fall by {:.1%} a year against the exposure. Exposure may be premium that was not "
            "revalued, the index too high, or late claims not yet Reported"
        )
        yield f"Trend in the counts: they {causes.format(abs(trend.growth))}. No trend is priced."
    is_poisson = rating.counts.size == math.inf and not rating.size_is_fitted
    if is_poisson and counts_check.dispersion_p_value(experience) < counts_check.SIGNIFICANT:
        yield (
            "Counts vary more than Poisson: a bad year is likelier than was priced. Check Index, "
            "Exposure and Reported. If they are right, give size as fit."
        )
