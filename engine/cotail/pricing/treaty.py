"""The annual excess-of-loss treaty on one weighted loss."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from numpy.typing import ArrayLike

from cotail.checks import between, positive
from cotail.display.printed import Titled
from cotail.numerics import Array
from cotail.pricing.cautions import aad_notes, percentage_notes
from cotail.pricing.counts import Counts, checked_size
from cotail.pricing.layer import Layer
from cotail.pricing.layer_loss import layer_loss
from cotail.pricing.premium import PremiumRule
from cotail.pricing.terms import AnnualTerms
from cotail.pricing.year import LayerYear
from cotail.results import Interval, interval_figures
from cotail.risk.curve import LossCurve
from cotail.risk.payments import Payments


@dataclass(frozen=True, eq=False, repr=False)
class TreatyPrice(Titled):
    """The annual price of one layer, as `price_treaty` gives. Amounts are at 100%.

    Attributes
    ----------
    premium : float
        The premium paid at the start of the year.
    expected_loss, sd : float
        The mean and the standard deviation of the year's recoveries.
    rate_on_line : float
        The premium over the limit.
    reinstatement_premium : float
        The mean of the further premium that reinstatements bring in.
    loss_1_in_200 : float
        The recoveries that are exceeded in one year of 200.
    notes : tuple of str
        Cautions. Read them before you use the figures.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> curve = cotail.fit_joint_tail(claims, k=100).curve()
    >>> price = cotail.price_treaty(curve, 1e6, 1e6, 100, reinstatements=1, rate=1)
    >>> round((price.premium + price.reinstatement_premium) / price.expected_loss, 6)
    1.0
    """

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
        """The interval of the premium.

        The frequency is taken to come from the same claims, and so to have a Poisson error.

        Parameters
        ----------
        level : float, default 0.95
            The confidence level, between 0 and 1.

        Returns
        -------
        Interval
        """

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
    """Price an excess-of-loss layer for a year, from a curve of one claim.

    To price a programme from a cedant's listing, with indexation, use `quote_submission`.

    Parameters
    ----------
    curve : LossCurve
        The loss on one claim, from `JointTail.curve`.
    retention, limit : float
        The layer is `limit` xs `retention`.
    frequency : float
        The expected number of claims a year like those in the data, small ones included.
    reinstatements : int, optional
        How often the limit is restored. By default without end, unless `rate` is a list.
    rate : float or array_like, default 0
        The price of a full reinstatement, as a share of the premium: 1 is 100%. Give one number, or
        one for each reinstatement. It is pro rata of amount.
    aad : float, default 0
        The annual aggregate deductible.
    loading : float, default 0
        The margin on the expected loss: 0.2 is 20%.
    aal : float, optional
        The annual aggregate limit.
    size : float, optional
        Makes the number of claims negative binomial, with variance mean + mean²/size. By default it
        is Poisson.

    Returns
    -------
    TreatyPrice

    Notes
    -----
    With S the year's losses to the layer, the recovery is R = min(max(S − AAD, 0), AAL), where the
    AAL is at most (reinstatements + 1) · limit. The law of S comes from the fast Fourier transform.
    With c the mean reinstatement premium as a share of the premium P,

        P (1 + c) = (1 + loading) · E R.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> curve = cotail.fit_joint_tail(claims, k=100).curve()
    >>> price = cotail.price_treaty(curve, 1e6, 1e6, frequency=100, reinstatements=1, rate=1)
    >>> round(price.rate_on_line, 2)
    0.1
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
