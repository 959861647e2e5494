"""The annual excess-of-loss treaty on one weighted loss."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from numpy.typing import ArrayLike

from cotail.checks import between, positive
from cotail.display.printed import Titled
from cotail.numerics import Array
from cotail.pricing.cautions import aad_notes, percentage_notes
from cotail.pricing.counts import Counts, checked_size
from cotail.pricing.layer import Layer, PremiumRule
from cotail.pricing.layer_loss import layer_loss
from cotail.pricing.terms import AnnualTerms
from cotail.pricing.year import LayerYear
from cotail.results import Interval, interval_figures
from cotail.risk.curve import LossCurve
from cotail.risk.payments import Payments


@dataclass(frozen=True, eq=False, repr=False)
class TreatyPrice(Titled):
    premium: float
    expected_loss: float
    sd: float
    rate_on_line: float
    reinstatement_premium: float
    loss_1_in_200: float
    _layer: Layer
    _counts: Counts
    _curve: LossCurve
    _year: LayerYear

    def confidence_interval(self, level: float = 0.95) -> Interval:
        """The frequency is taken to come from the same claims, and so to have a Poisson error."""

        def price(payments: Payments, claims_factor: float) -> Array:
            year = LayerYear(self._layer.terms, self._counts.thinned(claims_factor), payments)
            return self._layer.premium_rule.premium(year)

        return self._curve.annual_interval(price, *self._cover, level).including(self.premium)

    @cached_property
    def burning_cost(self) -> float:
        """The expected annual loss on the same terms, with claims drawn from the record."""
        payments = self._curve.record.payments(*self._cover)
        return float(LayerYear(self._layer.terms, self._counts, payments).expected_loss)

    @property
    def notes(self) -> tuple[str, ...]:
        layer = self._layer
        return (
            *percentage_notes(rate=layer.terms.rates, loading=layer.premium_rule.loading),
            *layer_loss(self._curve, *self._cover).notes,
            *aad_notes(layer.terms, self._year, self._curve.n / self._counts.mean),
        )

    def _figures(self) -> Mapping[str, object]:
        interval = interval_figures(self.premium, self.confidence_interval)["95% interval"]
        figures = {"premium": self.premium, "95% interval": interval, **super()._figures()}
        return {**figures, "burning_cost": self.burning_cost}

    @property
    def _cover(self) -> tuple[float, float]:
        return self._layer.retention, self._layer.terms.effective_limit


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
    layer = Layer(
        float(between("retention", retention)),
        AnnualTerms.of(limit, reinstatements, rate, aad, aal),
        premium_rule=PremiumRule(float(between("loading", loading, 0, 1000))),
    )
    counts = Counts(positive("frequency", frequency), checked_size(size))
    payments = curve.payments(layer.retention, layer.terms.effective_limit)
    year = LayerYear(layer.terms, counts, payments)
    premium = float(layer.premium_rule.premium(year))
    return TreatyPrice(
        premium=premium,
        expected_loss=float(year.expected_loss),
        sd=float(year.sd),
        rate_on_line=premium / layer.terms.limit,
        reinstatement_premium=premium * float(year.reinstatement_charge),
        loss_1_in_200=year.rare_year()[0],
        _layer=layer,
        _counts=counts,
        _curve=curve,
        _year=year,
        title=f"Price of {layer.cover} on {curve.name}",
    )
