"""The annual excess-of-loss treaty, with reinstatements, an aggregate deductible and a loading."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import between, positive, whole
from cotail.errors import CotailError
from cotail.numerics import Array
from cotail.pricing.aggregate import annual_loss
from cotail.pricing.layer import layer_loss
from cotail.results import Interval, normal_multiple
from cotail.risk.curve import LossCurve
from cotail.risk.survival import SurvivalTable


@dataclass(frozen=True, eq=False)
class _Terms:
    retention: float
    limit: float
    frequency: float
    reinstatements: float
    rates: Array
    aad: float
    loading: float

    def year(self, severity: SurvivalTable, claims_factor: float = 1) -> tuple[Array, Array]:
        """What the reinsurer pays in a year, and with what probabilities."""
        gross, chances = annual_loss(
            severity, self.retention, self.limit, self.frequency * claims_factor
        )
        return np.clip(gross - self.aad, 0, (self.reinstatements + 1) * self.limit), chances

    def premium(self, paid: Array, chances: Array) -> float:
        """Solves premium + expected reinstatement premium = (1 + loading) · expected loss."""
        used = np.minimum(paid / self.limit, self.reinstatements)
        if self.rates.size == 1:
            charged = self.rates[0] * used
        else:
            charged = np.interp(used, range(self.rates.size + 1), [0, *self.rates.cumsum()])
        return float((1 + self.loading) * (chances @ paid) / (1 + chances @ charged))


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
        """Reprices on the curve's bounds. The frequency is taken to come from the same n claims,
        so its Poisson error, 1/√n, is added in quadrature."""
        terms, curve = self._terms, self._curve
        counting = normal_multiple(level) / math.sqrt(curve.n)

        def cost(table: SurvivalTable) -> float:
            return table.layer(terms.retention, terms.limit)

        lower, upper = curve.bounds(level)
        premiums = [self.premium]
        for side, table in ((-1, min(lower, key=cost)), (1, max(upper, key=cost))):
            gap = abs(math.log(cost(table) + 1e-300) - math.log(cost(curve.table) + 1e-300))
            factor = math.exp(side * (math.hypot(gap, counting) - gap))
            premiums.append(terms.premium(*terms.year(table, factor)))
        return Interval(min(premiums), max(premiums))

    @cached_property
    def burning_cost(self) -> float:
        """The expected annual loss on the same terms, with claims drawn from the record."""
        paid, chances = self._terms.year(self._curve.record)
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
    paid, chances = terms.year(curve.table)
    expected, premium = float(chances @ paid), terms.premium(paid, chances)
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
