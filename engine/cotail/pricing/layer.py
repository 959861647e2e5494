"""A layer of a slip: what it pays on one claim, its annual terms, and its premium rule."""

from dataclasses import dataclass, field, replace
from enum import Enum

import numpy as np

from cotail.checks import LARGEST
from cotail.numerics import Array
from cotail.pricing.payout import Payout
from cotail.pricing.premium import PremiumRule
from cotail.pricing.terms import AnnualTerms


class Expenses(Enum):
    """How a layer treats a claim's expenses. The values are the slip's words."""

    INCLUDED = "included"
    PRO_RATA = "pro rata"
    EXCLUDED = "excluded"


@dataclass(frozen=True)
class Layer:
    """Two layers that differ only in ``name`` are equal.

    The amounts are those that apply to a claim's ultimate, after any index clause. ``as_written``
    has the slip's own.
    """

    retention: float
    terms: AnnualTerms
    expenses: Expenses = Expenses.INCLUDED
    share: float = 1
    premium_rule: PremiumRule = field(default_factory=PremiumRule)
    name: str | None = field(default=None, compare=False)
    payout: Payout = field(default_factory=Payout)
    _written: "Layer | None" = field(default=None, compare=False, repr=False)

    @property
    def as_written(self) -> "Layer":
        return self._written or self

    def paid_out(self, payout: Payout) -> "Layer":
        """This layer, as written, under ``payout`` and its index clause."""
        return replace(self.scaled(payout.index_factor), payout=payout, _written=self)

    def scaled(self, factor: float) -> "Layer":
        """With its retention, its limit and its aggregate terms multiplied by ``factor``."""
        return replace(self, retention=factor * self.retention, terms=self.terms.scaled(factor))

    @property
    def cover(self) -> str:
        """Such as "5,000,000 xs 2,000,000"."""
        limit = self.as_written.terms.limit
        retention = self.as_written.retention
        return f"{limit:,.15g} xs {retention:,.15g}".replace("inf", "unlimited")

    @property
    def title(self) -> str:
        return self.name or self.cover

    def subject_loss(self, loss: Array, expenses: Array) -> Array:
        """What the retention applies to."""
        return loss + expenses if self.expenses is Expenses.INCLUDED else loss

    def pays(self, loss: Array, expenses: Array, limit: float) -> tuple[Array, Array | None]:
        """On each claim, at 100% and up to ``limit``: the loss to the layer, which erodes the
        aggregate terms, and any pro-rata expenses in addition."""
        excess = self.subject_loss(loss, expenses) - self.retention
        layer_loss = excess.clip(0, limit, out=excess)
        if self.expenses is not Expenses.PRO_RATA:
            return layer_loss, None
        layer_share = layer_loss / np.maximum(loss, max(self.retention, 1 / LARGEST))
        return layer_loss, expenses * layer_share

    def paid_in_all(self, loss: Array, expenses: Array) -> Array:
        """The sum of those two, before any aggregate term."""
        layer_loss, pro_rata = self.pays(loss, expenses, self.terms.limit)
        return layer_loss if pro_rata is None else layer_loss + pro_rata

    def recovery(self, losses: Array, expenses: Array | None) -> Array:
        """From each year's sums of what it ``pays``, at the placed share."""
        recovered = self.share * self.terms.recovery(losses)
        if expenses is None:
            return recovered
        return recovered * (1 + expenses / np.maximum(losses, 1 / LARGEST))
