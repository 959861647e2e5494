"""The annual excess-of-loss treaty, with reinstatements, an aggregate deductible and a loading."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import between, positive, whole
from cotail.errors import CotailError
from cotail.numerics import Array, floats
from cotail.pricing.aggregate import annual_loss
from cotail.pricing.layer import layer_loss
from cotail.results import Interval
from cotail.risk.curve import LossCurve
from cotail.risk.payments import Payments


@dataclass(frozen=True, eq=False)
class _Terms:
    retention: float
    limit: float
    frequency: float
    reinstatements: float
    rates: Array
    aad: float
    loading: float

    def year(self, payments: Payments, claims_factor: float = 1) -> tuple[Array, Array]:
        """What the reinsurer pays in a year, and with what probabilities."""
        gross, chances = annual_loss(payments, self.frequency * claims_factor)
        return np.clip(gross - self.aad, 0, (self.reinstatements + 1) * self.limit), chances

    def premium(self, paid: Array, chances: Array) -> Array:
        """Solves premium + expected reinstatement premium = (1 + loading) · expected loss."""
        used = np.minimum(paid / self.limit, self.reinstatements)
        if self.rates.size == 1:
            charged = self.rates[0] * used
        else:
            charged = np.interp(used, range(self.rates.size + 1), [0, *self.rates.cumsum()])
        return floats((1 + self.loading) * (chances @ paid) / (1 + chances @ charged))


@dataclass(frozen=True, eq=False)
class TreatyPrice:
    premium: float
    expected_loss: float
    sd: float
    rate_on_line: float
    reinstatement_premium: float
    loss_1_in_200: float
    _terms: _Terms
    _curve: LossCurve

    def confidence_interval(self, level: float = 0.95) -> Interval:
        """The frequency is taken to come from the same claims, and so to have a Poisson error."""
        terms = self._terms

        def price(payments: Payments, claims_factor: float) -> Array:
            return terms.premium(*terms.year(payments, claims_factor))

        found = self._curve.annual_interval(price, terms.retention, terms.limit, level)
        return found.including(self.premium)

    @cached_property
    def burning_cost(self) -> float:
        """The expected annual loss on the same terms, with claims drawn from the record."""
        terms = self._terms
        paid, chances = terms.year(self._curve.record.payments(terms.retention, terms.limit))
        return float(chances @ paid)

    @property
    def notes(self) -> tuple[str, ...]:
        return layer_loss(self._curve, self._terms.retention, self._terms.limit).notes


def price_treaty(
    curve: LossCurve,
    retention: float,
    limit: float,
    frequency: float,
    *,
    reinstatements: float | None = None,
    rate: ArrayLike = 0,
    aad: float = 0,
    loading: float = 0,
) -> TreatyPrice:
    """Price ``limit`` xs ``retention`` for a Poisson number of claims like the data's each year.

    ``rate`` is the pro-rata-of-amount reinstatement rate: one number, or one per reinstatement.
    Reinstatements are unlimited unless ``reinstatements``, or a list of rates, counts them.
    """
    rates = between("rate", rate, 0, 100).ravel()
    if reinstatements is None:
        count = math.inf if rates.size == 1 else rates.size
    else:
        count = whole("reinstatements", reinstatements, 0, 1_000_000)
    if rates.size not in (1, count):
        raise CotailError(
            f"rate must be one number, or one for each of the {count} reinstatements, "
            f"not {rates.size} numbers."
        )
    terms = _Terms(
        retention=float(between("retention", retention)),
        limit=positive("limit", limit),
        frequency=positive("frequency", frequency),
        reinstatements=count,
        rates=rates,
        aad=float(between("aad", aad, 0)),
        loading=float(between("loading", loading, 0, 1000)),
    )
    paid, chances = terms.year(curve.payments(terms.retention, terms.limit))
    expected, premium = float(chances @ paid), float(terms.premium(paid, chances))
    return TreatyPrice(
        premium=premium,
        expected_loss=expected,
        sd=math.sqrt(chances @ (paid - expected) ** 2),
        rate_on_line=premium / terms.limit,
        reinstatement_premium=max((1 + terms.loading) * expected - premium, 0),
        loss_1_in_200=float(paid[chances.cumsum().searchsorted(0.995)]),
        _terms=terms,
        _curve=curve,
    )
