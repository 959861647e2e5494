"""Whose quote it is, for when, and in what money."""

from dataclasses import dataclass

import numpy as np

from cotail.submission.exposure_quote import ExposureQuote
from cotail.submission.quote import Quote
from cotail.submission.reader import Submission
from cotail.submission.years import PREMIUM, YEAR
from cotail.tables.dates import date_in_words, is_split_year

_UNITS = {1e3: "thousands", 1e6: "millions", 1e9: "billions"}


@dataclass(frozen=True)
class Heading:
    cedant: str | None
    currency: str | None
    period: str | None

    @classmethod
    def of(
        cls, submission: Submission, cedant: str | None = None, currency: str | None = None
    ) -> "Heading":
        """The currency defaults to the one that the listing shows."""
        money, unit = currency or submission.origin.currency, submission.origin.context.money_unit
        if unit in _UNITS and _UNITS[unit] not in (money or ""):
            money = f"{money or ''} {_UNITS[unit]}".strip()
        return cls(cedant, money, _period(submission))


def rate_title(quote: Quote | ExposureQuote) -> tuple[str, bool] | None:
    """What to call the slip rate, and whether it is a percentage. None if the exposure is 1, where
    it would repeat the premium."""
    if isinstance(quote, ExposureQuote):
        return "Rate on premium", True
    years = quote.submission.tables["years"]
    if quote.submission.years.treaty_exposure == 1:
        return None
    if PREMIUM in years:
        name = "GNPI" if "GNPI" in years.header(PREMIUM).upper() else "premium"
        return f"Rate on {name}", True
    is_percent = np.max(quote.figures(0.95)["slip_rate"]()) < 1
    return ("Rate on exposure" if is_percent else "Per unit of exposure"), bool(is_percent)


def _period(submission: Submission) -> str:
    year, calendar = submission.years.treaty_year, submission.years.calendar
    if calendar.is_given:
        return f"{date_in_words(calendar.start_of(year))} to {date_in_words(calendar.end_of(year))}"
    is_split = any(map(is_split_year, submission.tables["years"].cells(YEAR)))
    return f"{year}/{(year + 1) % 100:02}" if is_split else str(year)
