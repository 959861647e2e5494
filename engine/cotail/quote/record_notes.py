"""What needs a second look in the listed claims and their counts."""

import math
from collections.abc import Iterator

import numpy as np

from cotail.margins.index import FEW_TAIL_ROWS
from cotail.piles import find_piles
from cotail.pricing.layer import Expenses
from cotail.rating import counts_check
from cotail.rating.experience_rating import ExperienceRating
from cotail.rating.selection import Selection
from cotail.risk.cautions import infinite_mean_note, stop_notes
from cotail.submission.submission import Submission
from cotail.submission.years import YEAR
from cotail.wording import listed, plain_number


def record_notes(submission: Submission, rating: ExperienceRating) -> Iterator[str]:
    if rating.experience.is_long_enough:
        yield from _listing_notes(submission, rating)
        yield from _count_notes(rating)


def left_out_notes(submission: Submission) -> Iterator[str]:
    """The account has every claim that was left out. These may not have been meant to be."""
    record = submission.record
    selection = record.selection
    labels = submission.tables["years"][YEAR]
    is_unlisted = ~np.isin(record.listing.years, labels[labels < record.years.treaty_year])
    is_most = 2 * selection.below_threshold.sum() > selection.below_threshold.size
    doubtful = Selection(selection.outside_years & is_unlisted, selection.below_threshold & is_most)
    yield from doubtful.notes(record.listing, record.years)


def _listing_notes(submission: Submission, rating: ExperienceRating) -> Iterator[str]:
    experience = rating.experience
    listing = submission.record.listing
    if len(experience) < FEW_TAIL_ROWS and not submission.views:
        yield (
            f"Few claims: with only {len(experience)}, the tail depends on Cotail's prior. Add a "
            "profile, market claims or a view of Alpha."
        )
    if unshared := [line.name[:30] for line in submission.record.lines if line.share == 0]:
        yield (
            f"Check Share: it is 0 for {listed(unshared)}, which is therefore left out. Enter the "
            "share that the cedant keeps."
        )
    pro_rata = any(layer.expenses is Expenses.PRO_RATA for layer in submission.layers)
    for place, (line, amounts, limits, tail) in enumerate(
        zip(submission.record.lines, listing.amounts, listing.limits, rating.fit.tails)
    ):
        if line.share > 0:
            yield from stop_notes(rating.fit, place, line.name[:30])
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
