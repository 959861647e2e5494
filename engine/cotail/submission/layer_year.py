"""One layer's year, exactly: its mean, its spread and its premium."""

from functools import cached_property

import numpy as np

from cotail.numerics import Array, floats
from cotail.pricing.aggregate import AnnualLoss, rare_year
from cotail.pricing.counts import Spectrum
from cotail.risk.payments import Payments
from cotail.submission.future import Claims
from cotail.submission.wording import Layer


class LayerYear:
    """Figures are at the placed share, and have an entry for each draw of ``claims``."""

    def __init__(self, layer: Layer, claims: Claims) -> None:
        self._layer, self._weights = layer, claims.weights
        self.eroding, self.on_top = claims.paid_by(layer)
        payments = Payments.of_scenarios(self.eroding, claims.weights)
        self.claims_in_layer = claims.counts.mean * payments.chances
        self._annual = AnnualLoss(payments, claims.counts)
        losses = self._annual.losses
        self._paid = layer.terms.paid(losses)
        # The share of a year's loss that passes the aggregate terms. Expenses follow it.
        self._passing = np.append(layer.terms.aad == 0, self._paid[1:] / losses[1:])

    @cached_property
    def expected_loss(self) -> Array:
        mean = self._annual.chances @ self._paid
        if self.on_top is not None:
            mean = mean + self._joint_expenses @ self._passing
        return floats(self._layer.share * mean)

    @cached_property
    def sd(self) -> Array:
        square = self._annual.chances @ self._paid**2
        if self.on_top is not None:
            both = self._annual.joint_square(self._expenses, self._with(self.on_top**2))
            square += (
                2 * self._joint_expenses @ (self._paid * self._passing) + both @ self._passing**2
            )
        return np.sqrt(np.maximum(self._layer.share**2 * square - self.expected_loss**2, 0))

    @cached_property
    def premium(self) -> Array:
        layer = self._layer
        needed = (1 + layer.loading) * self.expected_loss
        if layer.sd_loading:
            needed = needed + layer.sd_loading * self.sd
        return layer.terms.premium(needed / (1 - layer.costs), self._paid, self._annual.chances)

    def rare_year(self) -> tuple[float, float]:
        """Only without expenses on top, whose joint law with the loss is not computed."""
        return rare_year(self._layer.share * self._paid, self._annual.chances)

    def split(self, amounts: Array) -> Array:
        """The expected loss, with each claim's part shared among its ``amounts`` [line, claim]."""
        paid = self.eroding if self.on_top is None else self.eroding + self.on_top
        totals = amounts.sum(axis=0)
        per_unit = np.divide(paid, totals, out=np.zeros_like(paid), where=totals > 0)
        joint = floats([self._annual.joint_mean(self._with(per_unit * line)) for line in amounts])
        parts = joint @ self._passing
        return floats(self.expected_loss * parts / (parts.sum() or 1))

    @cached_property
    def _expenses(self) -> Spectrum:
        assert self.on_top is not None
        return self._with(self.on_top)

    @cached_property
    def _joint_expenses(self) -> Array:
        return self._annual.joint_mean(self._expenses)

    def _with(self, values: Array) -> Spectrum:
        return self._annual.spectrum_of(Payments.of_scenarios(self.eroding, self._weights * values))
