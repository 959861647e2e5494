"""A model of the treaty year's claims. Layers are priced from it, whatever it was made from."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cotail.law.kaplan_meier import TIE_TOLERANCE
from cotail.numerics import Array, Indices, Mask, floats
from cotail.pricing.counts import Counts
from cotail.pricing.layer import Expenses, Layer
from cotail.pricing.terms import AnnualTerms
from cotail.risk.minor_lines import MinorLines


@dataclass(frozen=True, eq=False)
class GuardedClaims:
    """Claims as an unlimited layer sees them, with each of the ``minor`` lines up to a cap.

    ``amounts`` has the loss of the other lines, then their expenses, and then each minor line.
    ``is_expense`` has an entry for each minor line.
    """

    minor: MinorLines
    amounts: Array
    is_expense: Mask

    def loss_and_expenses(self, retention: float) -> tuple[Array, Array]:
        loss, expenses = self.amounts[:2]
        capped = np.minimum(self.amounts[2:], self.minor.cap(retention))
        minor_loss = capped[~self.is_expense]
        minor_expenses = capped[self.is_expense]
        return loss + minor_loss.sum(axis=0), expenses + minor_expenses.sum(axis=0)


@dataclass(frozen=True, eq=False)
class ClaimScenarios:
    """Weighted claims, and how many fall in a year.

    Arrays have shape (scenarios,), with weights that sum to 1, or (draws, scenarios). A draw's
    weights sum to its factor on the mean count. Pro-rata expenses stop at ``most_expenses``.
    """

    loss: Array
    expenses: Array
    weights: Array
    counts: Counts
    most_expenses: float = np.inf
    guarded: GuardedClaims | None = None

    def paid_by(self, layer: Layer) -> tuple[Array, Array | None]:
        """The loss to the layer and its pro-rata expenses, at 100%."""
        limit = layer.terms.effective_limit
        loss, expenses = self.loss, self.expenses
        if self.guarded and limit == np.inf:
            loss, expenses = self.guarded.loss_and_expenses(layer.retention)
        if layer.expenses is Expenses.PRO_RATA:
            expenses = np.minimum(expenses, self.most_expenses)
        return layer.pays(loss, expenses, limit)

    def paid_before_terms(self, layer: Layer) -> Array:
        """The sum of those two, as if the layer had no aggregate terms."""
        layer_loss, expenses = self.paid_by(replace(layer, terms=AnnualTerms(layer.terms.limit)))
        return layer_loss if expenses is None else layer_loss + expenses

    def claims_above(self, amounts: Array) -> Array:
        """Along a last axis, the claims a year that pass each of the ascending ``amounts``."""
        passed = amounts.searchsorted(self.loss)
        by_band = [
            np.bincount(bands, weights, amounts.size + 1)
            for bands, weights in zip(*np.atleast_2d(passed, self.weights))
        ]
        above = np.cumsum(np.flip(by_band, axis=1), axis=1)[:, -2::-1]
        return floats(self.counts.mean * above.reshape(*self.loss.shape[:-1], amounts.size))

    def take_draws(self, index: int | Indices) -> "ClaimScenarios":
        return replace(
            self,
            loss=self.loss[index],
            expenses=self.expenses[index],
            weights=self.weights[index],
            guarded=self.guarded and replace(self.guarded, amounts=self.guarded.amounts[:, index]),
        )


@dataclass(frozen=True, eq=False)
class LossModel:
    """The best ``estimate``, and ``draws`` that show its error.

    ``line_amounts``, of shape (lines, scenarios), splits the estimate's claims by line.
    ``is_expense`` has an entry for each line. Without ``make_draws`` the model has no error.
    """

    estimate: ClaimScenarios
    line_amounts: Array
    is_expense: tuple[bool, ...]
    make_draws: Callable[[], ClaimScenarios] | None = None

    @cached_property
    def draws(self) -> ClaimScenarios:
        return self.make_draws() if self.make_draws else self.estimate


def level_passed(amounts: Array, weights: Array, chance: float) -> float:
    """The amount that weighted scenarios pass with ``chance``: an upper quantile."""
    chance *= 1 - TIE_TOLERANCE  # equal weights can sum to just this, but for rounding
    largest = float(amounts.max())
    if weights @ (amounts == largest) >= chance:  # as at a layer's limit, which saves a sort
        return largest
    order = np.argsort(-amounts)
    place = weights[order].cumsum()[:-1].searchsorted(chance)
    return float(amounts[order[place]])
