"""What the ``years`` table says that belongs in a quote's heading."""

from cotail.submission.submission import Submission
from cotail.submission.years import PREMIUM, YEAR
from cotail.tables.dates import date_in_words, is_split_year


def period_in_words(submission: Submission) -> str | None:
    """None for a profile alone."""
    if submission.optional_record is None:
        return None
    years = submission.record.years
    year, calendar = years.treaty_year, years.calendar
    if calendar.is_given:
        return f"{date_in_words(calendar.start_of(year))} to {date_in_words(calendar.end_of(year))}"
    is_split = any(map(is_split_year, submission.tables["years"].cells(YEAR)))
    return f"{year}/{(year + 1) % 100:02}" if is_split else str(year)


def premium_name(submission: Submission) -> str | None:
    """What to call the exposure, if it is known to be a premium."""
    years = submission.tables.get("years")
    if years is None:
        return "premium"  # the profile's
    if PREMIUM not in years:
        return None
    return "GNPI" if "GNPI" in years.header(PREMIUM).upper() else "premium"
