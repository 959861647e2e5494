"""The annual excess-of-loss treaty on one weighted loss."""

import math
from dataclasses import dataclass
from functools import cached_property

from numpy.typing import ArrayLike

from cotail.checks import between, positive
from cotail.numerics import Array
from cotail.pricing.aggregate import AnnualLoss, rare_year
from cotail.pricing.counts import Counts, checked_size
from cotail.pricing.layer import layer_loss
from cotail.pricing.terms import AnnualTerms, percentage_notes
from cotail.results import Interval
from cotail.risk.curve import LossCurve
from cotail.risk.payments import Payments


@dataclass(frozen=True, eq=False)
class _Treaty:
    retention: float
    terms: AnnualTerms
    counts: Counts
    loading: float

    def year(self, payments: Payments, claims_factor: float = 1) -> tuple[Array, Array]:
        """What the reinsurer pays in a year, and with what probabilities."""
        annual = AnnualLoss(payments, self.counts.thinned(claims_factor))
        return self.terms.paid(annual.losses), annual.chances

    def premium(self, paid: Array, chances: Array) -> Array:
        return self.terms.premium((1 + self.loading) * (chances @ paid), paid, chances)


@dataclass(frozen=True, eq=False)
class TreatyPrice:
    premium: float
    expected_loss: float
    sd: float
    rate_on_line: float
    reinstatement_premium: float
    loss_1_in_200: float
    _treaty: _Treaty
    _curve: LossCurve

    def confidence_interval(self, level: float = 0.95) -> Interval:
        """The frequency is taken to come from the same claims, and so to have a Poisson error."""
        treaty = self._treaty

        def price(payments: Payments, claims_factor: float) -> Array:
            return treaty.premium(*treaty.year(payments, claims_factor))

        return self._curve.annual_interval(price, *self._layer, level).including(self.premium)

    @cached_property
    def burning_cost(self) -> float:
        """The expected annual loss on the same terms, with claims drawn from the record."""
        paid, chances = self._treaty.year(self._curve.record.payments(*self._layer))
        return float(chances @ paid)

    @property
    def notes(self) -> tuple[str, ...]:
        slips = percentage_notes(rate=self._treaty.terms.rates, loading=self._treaty.loading)
        return (*slips, *layer_loss(self._curve, *self._layer).notes)

    @property
    def _layer(self) -> tuple[float, float]:
        return self._treaty.retention, self._treaty.terms.limit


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
    aal: float | None = None,
    size: float | None = None,
) -> TreatyPrice:
    """Price ``limit`` xs ``retention`` for ``frequency`` claims like the data's each year.

    ``rate`` is the pro-rata-of-amount reinstatement rate: one number, or one per reinstatement.
    Reinstatements are unlimited unless ``reinstatements``, a list of rates, or the aggregate limit
    ``aal`` ends them. Counts are Poisson, or negative binomial with variance mean + mean²/``size``.
    """
    treaty = _Treaty(
        float(between("retention", retention)),
        AnnualTerms.of(limit, reinstatements, rate, aad, aal),
        Counts(positive("frequency", frequency), checked_size(size)),
        float(between("loading", loading, 0, 1000)),
    )
    paid, chances = treaty.year(curve.payments(treaty.retention, treaty.terms.limit))
    expected, premium = float(chances @ paid), float(treaty.premium(paid, chances))
    return TreatyPrice(
        premium=premium,
        expected_loss=expected,
        sd=math.sqrt(chances @ (paid - expected) ** 2),
        rate_on_line=premium / treaty.terms.limit,
        reinstatement_premium=max((1 + treaty.loading) * expected - premium, 0),
        loss_1_in_200=rare_year(paid, chances)[0],
        _treaty=treaty,
        _curve=curve,
    )
