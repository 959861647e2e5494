"""Other readings of the ``years`` table."""

import datetime
import math
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from cotail.numerics import Array
from cotail.rating import counts_check
from cotail.rating.lines import loss_and_expenses
from cotail.submission.listing import DATE
from cotail.submission.other_readings.reading import OtherReading
from cotail.submission.submission import Submission
from cotail.submission.years import (
    DEVELOPED,
    DEVELOPMENT,
    EXPOSURE,
    INDEX,
    INFLATION,
    PREMIUM,
    REPORTED,
    START,
    THRESHOLD,
    USE,
    YEAR,
)
from cotail.tables.dates import date_in_words
from cotail.tables.schema import Field
from cotail.wording import plain_number

_JUMP = 10  # no book changes by this factor in a year, and no claim develops by it on average
_CLEAR_EVIDENCE = 2  # a difference in log-likelihood


def other_readings(submission: Submission) -> Iterator[OtherReading]:
    for check in (
        _index,
        _cumulative_inflation,
        _jumps,
        _development,
        _nominal_premium,
        _late_claims,
    ):
        yield from check(submission)
    for check in (_thresholds, _inception, _thin_years):
        yield from check(submission)


def _with(
    submission: Submission, field: Field, values: Any, instead_of: Field | None = None
) -> Submission:
    years = submission.tables["years"]
    return submission.reread(years=years.without(instead_of or field).with_values(field, values))


def _index(submission: Submission) -> Iterator[OtherReading]:
    entries = submission.tables["years"]
    if not entries.given(INDEX).all():
        return
    order = entries[YEAR].argsort()
    index = entries[INDEX][order]
    steps = np.diff(index)
    if (steps <= 0).all() and 0.3 < index[-1] < 0.9 * index[0]:
        yield OtherReading(
            "Check Index: it falls, and so shrinks old claims. Give levels, not factors to date.",
            "As factors to date",
            partial(_with, submission, INDEX, 1 / entries[INDEX]),
        )
    elif (changes := _as_yearly_changes(index)) is not None:
        levels = np.empty(index.size)
        gaps = np.diff(entries[YEAR][order], prepend=entries[YEAR].min())
        levels[order] = np.cumprod((1 + changes) ** gaps)
        yield OtherReading(
            "Check Index: it looks like each year's change, not like a level.",
            "As changes, headed Inflation",
            partial(_with, submission, INDEX, levels),
        )


def _as_yearly_changes(index: Array) -> Array | None:
    """If the index could be 3%, 1.03, 3 or 103 a year, and does not rise steadily as levels do."""
    rises_steadily = np.mean(np.diff(index) > 0) > 0.75
    if index.max() < 0.3:
        return index
    for changes in () if rises_steadily else (index - 1, index / 100 - 1, index / 100):
        is_flat_level = np.ptp(index) == 0 and index[0] in (1, 10)
        if (
            changes.min() > -0.05
            and changes.max() < 0.3
            and np.median(changes) > 0.01
            and not is_flat_level
        ):
            return changes
    return None


def _cumulative_inflation(submission: Submission) -> Iterator[OtherReading]:
    entries = submission.tables["years"]
    changes = np.nan_to_num(entries[INFLATION])
    steps = np.diff(changes[entries[YEAR].argsort()])
    is_steady = steps.size > 3 and ((steps > 0).all() or (steps < 0).all())
    if is_steady and changes.max() > 3 * np.abs(steps).max() > changes.min():
        levels = (1 + changes) ** np.sign(steps[0])
        yield OtherReading(
            "Check Inflation: it looks like the total over several years, not each year's change.",
            "As totals",
            partial(_with, submission, INDEX, levels, INFLATION),
        )


def _jumps(submission: Submission) -> Iterator[OtherReading]:
    entries = submission.tables["years"]
    for field in (EXPOSURE, PREMIUM, INDEX):
        rows = [row for row in entries[YEAR].argsort() if entries.given(field)[row]]
        steps = np.diff(np.log(entries[field][rows]))
        if steps.size and abs(steps[at := np.abs(steps).argmax()]) > math.log(_JUMP):
            yield OtherReading(
                f"Check {entries.header(field)[:30]}: that of {entries[YEAR][rows[at + 1]]:.0f} is "
                f"{plain_number(math.exp(steps[at]))} times the last. Is it in another unit?"
            )


def _development(submission: Submission) -> Iterator[OtherReading]:
    entries, factors = submission.tables["years"], submission.record.years.development
    if submission.record.years.triangle:
        return
    if DEVELOPED in entries and factors.max() <= 1 and factors.min() < 1:
        yield OtherReading(
            "Check Developed: no entry is below 100%, so it shrinks recent claims. It looks like "
            "factors to ultimate.",
            "Headed Development",
            partial(_with, submission, DEVELOPMENT, entries[DEVELOPED], DEVELOPED),
        )
    if DEVELOPMENT not in entries:
        return
    given = entries[DEVELOPMENT]
    if factors.max() > _JUMP:
        ratios = np.where(given > _JUMP, given / 100, given)
        yield OtherReading(
            f"Check Development: {plain_number(factors.max(), 4)} is a factor on amounts. 120% is "
            "1.2.",
            "As percentages" if ratios.max() > 1 else "As percentages, headed Developed",
            partial(_with, submission, DEVELOPMENT, ratios if ratios.max() > 1 else 1 / ratios),
        )
    elif factors.max() < 1.05 and factors[-1] < 0.95:
        yield OtherReading(
            "Check Development: it shrinks recent claims, and looks like the share developed, not "
            "a factor to ultimate.",
            "Headed Developed",
            partial(_with, submission, DEVELOPED, given, DEVELOPMENT),
        )
    elif factors[0] > 1.05 * factors[-1] and (np.diff(factors) <= 0).all():
        past, turned = entries[YEAR].argsort()[:-1], given.copy()
        turned[past] = given[past[::-1]]
        yield OtherReading(
            "Check Development: it develops old years more than recent ones.",
            "In the reverse order",
            partial(_with, submission, DEVELOPMENT, turned),
        )


def _nominal_premium(submission: Submission) -> Iterator[OtherReading]:
    entries, years = submission.tables["years"], submission.record.years
    if EXPOSURE not in entries or np.ptp(years.inflation) == 0:
        return
    revalued = _with(submission, PREMIUM, entries[EXPOSURE], EXPOSURE)
    if _evidence_for(revalued, submission) > _CLEAR_EVIDENCE:
        sign = "the trend in the counts suggests"
    elif _move_together(years.exposures, 1 / years.inflation):
        sign = "it moves with the index, and so its trend suggests"
    else:
        return
    yield OtherReading(
        f"Check Exposure: {sign} premium in each year's money, which has not been revalued.",
        "Headed Premium",
        lambda: revalued,
        only_if_material=True,
    )


def _move_together(first: Array, second: Array) -> bool:
    """Whether the uneven yearly growth of one shows in the other."""
    growth = np.diff(np.log([first, second]))
    if growth.shape[1] < 5 or growth.std(axis=1).min() < 0.002:
        return False
    return bool(np.corrcoef(growth)[0, 1] > 0.9)


def _late_claims(submission: Submission) -> Iterator[OtherReading]:
    years = submission.record.years
    overlap = (years.development > 1) & (years.reported < 1) & (years.thresholds > 0)
    if years.triangle or not overlap.any():
        return
    developed_only = submission.reread(years=submission.tables["years"].without(REPORTED))
    if _evidence_for(submission, developed_only) < _CLEAR_EVIDENCE:
        yield OtherReading(
            "Check Reported: if it comes from a count triangle, it includes claims that grow "
            "through the threshold, and Development counts those twice.",
            "Without Reported",
            lambda: developed_only,
            only_if_material=True,
        )


def _evidence_for(first: Submission, second: Submission) -> float:
    """The log-likelihood ratio of the years in which the claims fell."""
    ours, theirs = (counts_check.log_likelihood(each.record.experience) for each in (first, second))
    return ours - theirs


def _thresholds(submission: Submission) -> Iterator[OtherReading]:
    entries, years = submission.tables["years"], submission.record.years
    given, order = entries.given(THRESHOLD), entries[YEAR].argsort()
    empty = ~given & np.isin(entries[YEAR], years.labels)
    losses = loss_and_expenses(submission.record.lines, submission.record.listing.amounts)[0]
    smallest = float(losses.min())
    lowest_retention = min(layer.retention for layer in submission.layers)
    if empty.any() and entries[THRESHOLD].any():
        carried, last = entries[THRESHOLD].copy(), entries[THRESHOLD][order][given[order]][0]
        for row in order:
            carried[row] = last = carried[row] if given[row] else last
        yield OtherReading(
            f"Check Threshold: it is empty in {empty.sum()} of the years, which means that they "
            "list every claim.",
            "With the threshold of the other years",
            partial(_with, submission, THRESHOLD, carried),
        )
    # An unstated threshold rises with the index, and then older years hide claims in low layers.
    elif (
        smallest > 100 * years.thresholds.max()
        and lowest_retention < smallest * years.factors.max()
    ):
        yield OtherReading(
            "Check Threshold: the listing is taken to hold claims of every size, but none is "
            f"under {plain_number(smallest)}.",
            "With that as the threshold",
            partial(_with, submission, THRESHOLD, smallest),
            only_if_material=True,
        )


def _inception(submission: Submission) -> Iterator[OtherReading]:
    listing, years = submission.tables["listing"], submission.record.years
    if DATE not in listing.columns or years.calendar.is_given:
        return
    earliest = min(date for dates in listing[DATE] for date in dates)
    first_year, start = int(years.labels[0]), earliest.replace(day=1)
    empty_share = (start - datetime.date(first_year, 1, 1)).days / 365
    missed = empty_share * submission.record.experience.expected_counts[0]
    if empty_share < 1 and missed > -math.log(counts_check.SIGNIFICANT):
        yield OtherReading(
            f"Check Start: years are taken to begin on 1 January, but {first_year} has no claim "
            f"before {date_in_words(start, with_year=False)}.",
            "With that as Start in years",
            partial(_with, submission, START, start),
        )


def _thin_years(submission: Submission) -> Iterator[OtherReading]:
    """A first or last year that the listing covers only in part, or any that it leaves out."""
    experience, entries = submission.record.experience, submission.tables["years"]
    p_values = counts_check.shortfall_p_values(experience)
    for place in sorted({0, p_values.size - 1, *np.flatnonzero(experience.counts == 0).tolist()}):
        seen, expected = experience.counts[place], experience.expected_counts[place]
        if p_values[place] < counts_check.SIGNIFICANT / 2 and seen < 0.6 * expected:
            label = experience.years.labels[place]
            use = np.where(entries[YEAR] == label, "no", entries[USE])
            yield OtherReading(
                f"Check the year {label:.0f}: it has {seen:,.0f} claims where its exposure "
                f"suggests {expected:,.0f}. Is it incomplete, or not yet fully Reported?",
                "With Use as no",
                partial(_with, submission, USE, use),
                only_if_material=True,
            )
