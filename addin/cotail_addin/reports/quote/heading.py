"""Whose quote it is, for when, in what money, and at what confidence."""

import re
from dataclasses import dataclass, replace

from cotail.quote import Quote
from cotail.toolkit import proportion
from cotail_addin.cells.arguments import number
from cotail_addin.files.quote_settings import QuoteSettings

_YEAR = re.compile(r"\d{4}")
_OUR_PERIOD = re.compile(r"\d{4}(/\d\d)?|\d+ \w+ \d{4} to \d+ \w+ \d{4}")
_UNITS = {1e3: "thousands", 1e6: "millions", 1e9: "billions"}


@dataclass(frozen=True)
class Heading:
    """``remark`` stands under a workbook's title. ``level`` is that of the intervals."""

    cedant: str | None
    currency: str | None
    period: str | None
    remark: str | None = None
    level: float = 0.95

    @classmethod
    def of(cls, quote: Quote, cedant: str | None = None, currency: str | None = None) -> "Heading":
        """The currency defaults to the one that the listing shows."""
        money = currency or quote.currency
        unit = _UNITS.get(quote.money_unit)
        if unit and unit not in (money or ""):
            money = f"{money or ''} {unit}".strip()
        return cls(cedant, money, quote.period)

    def with_settings(self, settings: QuoteSettings) -> "Heading":
        """Those of the workbook that was quoted. Its period is kept if the user worded it, and it
        still names the treaty year. One that Cotail wrote follows the years."""
        period = self.period
        typed = settings.period
        if typed and not (period and _OUR_PERIOD.fullmatch(typed) and _same_form(typed, period)):
            years = set(_YEAR.findall(typed))
            if not period or not years or years & set(_YEAR.findall(period)):
                period = typed
        level = self.level
        if settings.level is not None:
            level = proportion("Confidence", number("Confidence", settings.level))
        return replace(self, period=period, remark=settings.remark, level=level)


def _same_form(first: str, second: str) -> bool:
    """Whether both are dates, or neither is."""
    return (" to " in first) == (" to " in second)


def rate_title(quote: Quote) -> tuple[str, bool] | None:
    """What to call the slip rate, and whether it is a percentage. None if the exposure is 1, where
    it would repeat the premium."""
    if quote.exposure == 1:
        return None
    if quote.premium_name:
        return f"Rate on {quote.premium_name}", True
    if quote.figures()["slip_rate"]().max() < 1:
        return "Rate on exposure", True
    return "Per unit of exposure", False
