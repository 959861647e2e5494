"""One layer priced on one model of the year's claims."""

import math
from functools import cached_property

import numpy as np

from cotail.numerics import Array, Mask, floats
from cotail.pricing.layer import Expenses, Layer
from cotail.pricing.loss_model import ClaimScenarios, LossModel, level_passed
from cotail.pricing.premium import UNDISCOUNTED, Discounts
from cotail.pricing.year import ScenarioYear
from cotail.risk.draws import finite_means, means

# The grid of a year's losses ends at the payment that is passed by this share of the claims in the
# layer, or this often a year if that is less. Most layers are exhausted before.
_OFF_GRID = 1e-4


class LayerPrice:
    """Amounts are at the placed share. An unlimited layer's are infinite if the tail has no mean,
    and its ``sd`` if the tail has no variance."""

    def __init__(self, model: LossModel, layer: Layer) -> None:
        self.layer = layer
        self._model = model
        claims = model.estimate
        payments = claims.paid_by(layer)
        self.is_hit = payments[0] > 0  # for each scenario
        hit_chance = float(claims.weights @ self.is_hit)
        off_grid = _OFF_GRID * min(hit_chance, 1 / claims.counts.mean)
        largest_on_grid = level_passed(payments[0], claims.weights, off_grid)
        self._grid_limit = (
            max(largest_on_grid, layer.terms.last_deduction) or layer.terms.effective_limit
        )
        on_grid = np.minimum(payments[0], self._grid_limit)
        self._mean_payment = float(claims.weights @ on_grid) / (hit_chance or 1)
        self.year = ScenarioYear(
            layer.terms, claims.counts, claims.weights, payments, self._grid_limit
        )
        self._discounts = self._discount_factors()
        self.expected_loss, self.premium = map(float, self._figures(self.year, claims))

    @cached_property
    def sd(self) -> float:
        if not self._has_moment(self._model.estimate, 2):
            return math.inf
        return self.layer.share * float(self.year.sd)

    @property
    def loss_before_terms(self) -> float:
        """The expected loss with no AAD, corridor or aggregate limit."""
        claims = self._model.estimate
        paid = claims.paid_before_terms(self.layer)
        mean = finite_means if self.layer.terms.limit == math.inf else means
        return self.layer.share * claims.counts.mean * float(mean(paid, claims.weights))

    @property
    def reinstatement_premium(self) -> float:
        return self.premium * float(self.year.reinstatement_charge)

    @property
    def present_value(self) -> float:
        """The expected loss, discounted to the base date."""
        return self.expected_loss * self._discounts.loss

    @property
    def reinstatement_present_value(self) -> float:
        return self.reinstatement_premium * self._discounts.reinstatements

    @property
    def return_premium(self) -> float:
        """The mean profit commission and no-claims bonus, at ``premium``."""
        share = self.layer.share
        rule = self.layer.premium_rule
        return share * float(rule.return_premium(self.year, floats(self.premium / share)))

    @cached_property
    def steps(self) -> dict[str, float]:
        """The amounts that add up to ``premium``, by title."""
        steps = self.layer.premium_rule.steps(self.year, self._discounts)
        return {title: self.layer.share * float(amount) for title, amount in steps.items()}

    @property
    def expected_premium(self) -> float:
        """Of all premium under the slip, starting from the quoted premium if there is one."""
        share = self.layer.share
        rule = self.layer.premium_rule
        return share * rule.expected_premium(self.year, self.premium / share)

    @cached_property
    def by_line(self) -> Array:
        """The expected loss, split in proportion to each claim's lines."""
        model = self._model
        excluded = self.layer.expenses is Expenses.EXCLUDED
        counted = [[not (is_expense and excluded)] for is_expense in model.is_expense]
        return floats(self.layer.share * self.year.split(model.line_amounts * counted))

    @cached_property
    def draws(self) -> dict[str, Array]:
        """``expected_loss`` and ``premium`` under each draw of the model."""
        claims = self._model.draws
        terms = self.layer.terms
        grid_limit = self._grid_limit
        shares_expenses = terms.last_deduction and self.layer.expenses is Expenses.PRO_RATA
        if terms.is_linear_at_top and not (shares_expenses or self.layer.premium_rule.commission):
            # Any grid that passes the deductions gives the moments exactly, so a short one will do.
            grid_limit = max(terms.last_deduction, self._mean_payment) or grid_limit
        payments = claims.paid_by(self.layer)
        year = ScenarioYear(terms, claims.counts, claims.weights, payments, grid_limit)
        return dict(zip(("expected_loss", "premium"), self._figures(year, claims)))

    def _figures(self, year: ScenarioYear, claims: ClaimScenarios) -> tuple[Array, Array]:
        share = self.layer.share
        rule = self.layer.premium_rule
        has_mean = self._has_moment(claims, 1)
        has_premium = self._has_moment(claims, 2) if rule.sd_loading else has_mean
        return (
            np.where(has_mean, share * year.expected_loss, np.inf),
            np.where(has_premium, share * rule.premium(year, self._discounts), np.inf),
        )

    def _discount_factors(self) -> Discounts:
        """A layer pays later than its claims, so its terms are applied to what has been paid.

        When a share c of every claim is paid, and the index clause has reached F, the layer has
        paid c times what it would pay on whole claims if its written amounts were F/c times as
        large. The draws share these factors.
        """
        layer = self.layer
        payout = self.layer.payout
        if not payout.discount:
            return UNDISCOUNTED
        scales = payout.index_factors / payout.index_factor / payout.paid_shares
        plain = Layer(layer.retention, layer.terms, layer.expenses)
        years = [*(LayerPrice(self._model, plain.scaled(f)).year for f in scales[:-1]), self.year]
        losses = payout.paid_shares * floats([year.expected_loss for year in years])
        charges = floats([year.reinstatement_charge for year in years])
        return Discounts(
            *(
                payout.present_value(paid / paid[-1]) if paid[-1] else 1
                for paid in (losses, charges)
            )
        )

    def _has_moment(self, claims: ClaimScenarios, order: int) -> bool | Mask:
        if self.layer.terms.effective_limit < math.inf:
            return True
        return np.isfinite(finite_means(claims.paid_by(self.layer)[0] ** order, claims.weights))
