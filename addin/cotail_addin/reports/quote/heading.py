"""Whose quote it is, for when, and in what money."""

from dataclasses import dataclass

from cotail.quote import Quote

_UNITS = {1e3: "thousands", 1e6: "millions", 1e9: "billions"}


@dataclass(frozen=True)
class Heading:
    cedant: str | None
    currency: str | None
    period: str | None

    @classmethod
    def of(cls, quote: Quote, cedant: str | None = None, currency: str | None = None) -> "Heading":
        """The currency defaults to the one that the listing shows."""
        money, unit = currency or quote.currency, _UNITS.get(quote.money_unit)
        if unit and unit not in (money or ""):
            money = f"{money or ''} {unit}".strip()
        return cls(cedant, money, quote.period)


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
