"""The ``years`` table: the cedant's exposure, and what brings each past year up to date."""

import datetime

import numpy as np

from cotail.numerics import Array, Indices, Mask, floats
from cotail.rating.calendar import Calendar
from cotail.rating.years import Years
from cotail.submission.calendar import calendar_of
from cotail.tables.dates import Inception, Year
from cotail.tables.entries import Entries
from cotail.tables.kinds import Amount, Ratio, Word
from cotail.tables.schema import NOT_NEGATIVE, ORDINARY, Check, Field, Schema

UNDERWRITING_YEAR = (
    *("UW year", "Underwriting year", "UWY", "UY"),
    *("Year of account", "YOA", "Policy year"),
)
ACCIDENT_YEAR = ("Accident year", "Acc year", "AY", "Loss year", "Year of loss", "Occurrence year")
YEAR_NAMES = ("Treaty year", *UNDERWRITING_YEAR, *ACCIDENT_YEAR, "Period")
_A_YEARLY_CHANGE = Check(
    lambda x: (x < -0.9) | (x > 2), "{} is no yearly change. A rise of 5% is 5% or 0.05."
)

YEAR = Field(
    "Year", Year(), "Such as `2016`, `2016/17` or `2026 (est)`", aliases=YEAR_NAMES, required=True
)
START = Field(
    "Start",
    Inception(),
    "The date on which the year begins. On one row, it gives every year's day and month",
    aliases=("Inception", "Inception date", "Start date", "From", "Period start"),
)
EXPOSURE = Field(
    "Exposure",
    Amount(allows_percent=True),
    "On-level premium, or another measure that the number of claims follows. Give this or "
    "`Premium`",
    aliases=(
        *("On-level premium", "On-level GNPI", "As-if premium", "As-if GNPI", "Revalued premium"),
        *("Revalued GNPI", "Indexed premium", "Indexed GNPI", "Premium on-level", "GNPI on-level"),
        *("Vehicle years", "Exposures"),
    ),
    checks=(ORDINARY,),
)
PREMIUM = Field(
    "Premium",
    Amount(),
    "In that year's money. It is revalued by the index and by `Rate change`",
    aliases=(
        *("GNPI", "EGNPI", "GNEPI", "GNWPI", "OGPI", "EPI", "GWP", "GEP", "Subject premium"),
        *("Premium income", "Gross net premium income", "Earned premium", "Written premium"),
        *("Gross written premium", "Gross premium", "Nominal premium"),
    ),
    checks=(ORDINARY,),
)
RATE_CHANGE = Field(
    "Rate change",
    Ratio(usual=(0.005, 0.9)),
    "The change in the cedant's rates on the year before, beyond the index",
    aliases=("Rate changes", "Rate movement", "Rate increase", "Risk-adjusted rate change"),
    default=0.0,
    checks=(_A_YEARLY_CHANGE,),
)
INDEX = Field(
    "Index",
    Ratio(style="number"),
    "Amounts are multiplied by the treaty year's index over their own. Fill every row, or none",
    aliases=("Claims index", "Inflation index", "Price index", "Wage index", "Loss index", "CPI"),
    checks=(
        Check(
            ORDINARY.fails,
            "{} must be above 0, and of ordinary size. Head a column of yearly changes Inflation.",
        ),
    ),
)
INFLATION = Field(
    "Inflation",
    Ratio(usual=(0.005, 0.9)),
    "Instead of `Index`: its change on the year before",
    aliases=("Claims inflation", "Inflation rate", "Trend", "Severity trend", "Loss trend"),
    checks=(_A_YEARLY_CHANGE,),
)
DEVELOPMENT = Field(
    "Development",
    Ratio(style="number"),
    "A further factor on the amounts of open claims, to ultimate",
    aliases=("LDF", "CDF", "Development factor", "Loss development factor", "IBNER factor"),
    default=1.0,
    checks=(ORDINARY,),
)
DEVELOPED = Field(
    "Developed",
    Ratio(usual=(0.2, 2)),
    "Instead of `Development`: its reciprocal, the share of the ultimate that is known",
    aliases=("Percent developed", "Share developed"),
    default=1.0,
    checks=(ORDINARY, Check(lambda x: x > 5, "{} is no share of the ultimate. 80% is 0.8.")),
)
DEVELOPMENT_SD = Field(
    "Development SD",
    Ratio(style="number"),
    "The standard deviation of the log of an open claim's factor, whose mean is `Development`",
    aliases=("LDF SD", "Development sigma"),
    default=0.0,
    checks=(
        NOT_NEGATIVE,
        Check(lambda x: x > 2, "{} is too large for the SD of a log. 30% is 0.3."),
    ),
)
THRESHOLD = Field(
    "Threshold",
    Amount(),
    "The listing holds every claim whose `loss` lines total at least this, as recorded",
    aliases=("Reporting threshold", "Reporting limit", "Reporting level", "Large loss threshold"),
    default=0.0,
    checks=(NOT_NEGATIVE,),
)
REPORTED = Field(
    "Reported",
    Ratio(usual=(0.2, 1)),
    "The share of the year's claims that are known so far, by number",
    aliases=("Percent reported", "Share reported"),
    default=1.0,
    checks=(ORDINARY, Check(lambda x: x > 1, "{} must be at most 1. 80% is 0.8.")),
)
USE = Field(
    "Use",
    Word({"yes": ("y", "true", "1", "include"), "no": ("n", "false", "0", "exclude")}),
    "`no` leaves out the year and its claims",
    aliases=("Include", "Used"),
    default="yes",
)
YEARS = Schema(
    "years",
    "year, ending with the treaty year",
    (
        *(YEAR, START, EXPOSURE, PREMIUM, RATE_CHANGE, INDEX, INFLATION),
        *(DEVELOPMENT, DEVELOPED, DEVELOPMENT_SD, THRESHOLD, REPORTED, USE),
    ),
    labels=(YEAR,),
    summed=(PREMIUM, EXPOSURE),
)


def years_of(entries: Entries) -> Years | None:
    """None if the table has faults."""
    order = _checked_order(entries)
    is_used = entries[USE] != "no"
    if not is_used[order[-1]]:
        entries.fault(order[-1], USE, "this is the treaty year, which cannot be left out.")
    elif not is_used[order[:-1]].any():
        entries.faults.add(
            "years", "years needs a row for each past year, and then one for the treaty year."
        )
    _check_alternatives(entries, is_used)
    _check_yearly_changes(entries, order)
    if entries.faults.in_table("years"):
        return None
    calendar = _calendar(entries, order)
    if calendar is None:
        return None

    def in_order(field: Field) -> Array:
        return floats(entries[field][order])

    index = np.ones(order.size)
    if INDEX in entries:
        index = in_order(INDEX)
    elif INFLATION in entries:
        index = compounded(in_order(INFLATION))
    inflation, rate_level = index[-1] / index, compounded(in_order(RATE_CHANGE))
    exposures = in_order(EXPOSURE)
    if PREMIUM in entries:
        exposures = in_order(PREMIUM) * inflation * rate_level[-1] / rate_level
    past = np.flatnonzero(is_used[order][:-1])
    return Years(
        treaty_year=int(in_order(YEAR)[-1]),
        treaty_exposure=float(exposures[-1]),
        calendar=calendar,
        labels=in_order(YEAR)[past],
        exposures=exposures[past],
        inflation=inflation[past],
        development=(in_order(DEVELOPMENT) / in_order(DEVELOPED))[past],
        development_sds=in_order(DEVELOPMENT_SD)[past],
        thresholds=in_order(THRESHOLD)[past],
        reported=in_order(REPORTED)[past],
    )


def compounded(changes: Array) -> Array:
    """Levels from each year's change on the year before. The first year's change plays no part."""
    return floats(np.cumprod(np.append(1, 1 + changes[1:])))


def _checked_order(entries: Entries) -> Indices:
    labels = entries[YEAR]
    order = labels.argsort(kind="stable")
    if np.isnan(labels).any():
        return order
    has_changes = INFLATION in entries or RATE_CHANGE in entries
    for before, row in zip(order, order[1:]):
        missing = f"{labels[before] + 1:.0f} is missing."
        if labels[row] == labels[before]:
            entries.fault(row, YEAR, f"{labels[row]:.0f} is repeated. Delete one.")
        elif labels[row] == labels[before] + 1:
            continue
        # The year in which the treaty is priced often has no record yet.
        elif row != order[-1]:
            entries.fault(row, YEAR, f"{missing} List it, with Use as no if it has no record.")
        elif has_changes:
            entries.fault(row, YEAR, f"{missing} Its changes are needed: list it with Use as no.")
    return order


def _check_alternatives(entries: Entries, is_used: Mask) -> None:
    for first, second in ((EXPOSURE, PREMIUM), (INDEX, INFLATION), (DEVELOPMENT, DEVELOPED)):
        if first in entries and second in entries:
            both = f'"{entries.header(first)}" and "{entries.header(second)}"'
            entries.faults.add("years", f"years has both {both}. Delete one of them.")
    if EXPOSURE not in entries and PREMIUM not in entries:
        entries.faults.add("years", 'years has no column "Exposure" or "Premium". Add one.')
    if RATE_CHANGE in entries and EXPOSURE in entries:
        entries.faults.add(
            "years",
            "years has a Rate change beside Exposure, which is on-level already. Head premium in "
            "each year's money Premium, or delete Rate change.",
        )
    # A default of 1 among index values near 100 would be a silent disaster.
    for field in (EXPOSURE, PREMIUM, INDEX):
        if field in entries:
            entries.check(is_used & ~entries.given(field), field, "the cell is empty. Fill it in.")


def _check_yearly_changes(entries: Entries, order: Indices) -> None:
    if INFLATION in entries:
        empty = ~entries.given(INFLATION)
        empty[order[0]] = False
        entries.check(empty, INFLATION, "the cell is empty. Enter the change on the year before.")
    for field in (INFLATION, RATE_CHANGE):
        changes = entries[field][entries.given(field)]
        if changes.size and np.median(changes) > 0.8:
            row = int(entries.given(field).argmax())
            problem = "these look like factors or levels, not changes. A rise of 3% is 3% or 0.03."
            entries.fault(row, field, problem)


def _calendar(entries: Entries, order: Indices) -> Calendar | None:
    labels: list[int] = entries[YEAR][order].astype(int).tolist()
    starts: list[datetime.date | None] = entries[START][order].tolist()
    calendar, misplaced = calendar_of(labels, starts)
    for place in misplaced:
        entries.fault(order[place], START, f"{starts[place]} does not begin {labels[place]}.")
    return calendar
