"""A layer of a slip: what it pays on one claim, its annual terms, and its premium rule."""

import math
from dataclasses import dataclass, field

import numpy as np

from cotail.checks import LARGEST
from cotail.numerics import Array, floats
from cotail.pricing.terms import AnnualTerms
from cotail.pricing.year import LayerYear


@dataclass(frozen=True)
class PremiumRule:
    """``costs`` are a share of all premium. ``quoted`` is the market's premium, at 100%."""

    loading: float = 0
    sd_loading: float = 0
    costs: float = 0
    quoted: float | None = None

    def premium(self, year: LayerYear) -> Array:
        """The up-front premium P, at 100%. With c the mean reinstatement charge, it solves

        P (1 + c) (1 − costs) = (1 + loading) × expected loss + SD loading × sd.
        """
        needed = (1 + self.loading) * year.expected_loss
        if self.sd_loading:
            needed = needed + self.sd_loading * year.sd
        return floats(needed / (1 - self.costs) / (1 + year.reinstatement_charge))


@dataclass(frozen=True)
class Layer:
    """``expenses`` is ``included``, ``pro rata`` or ``excluded``. Two layers that differ only in
    ``name`` are equal."""

    retention: float
    terms: AnnualTerms
    expenses: str = "included"
    share: float = 1
    premium_rule: PremiumRule = field(default_factory=PremiumRule)
    name: str | None = field(default=None, compare=False)

    @property
    def cover(self) -> str:
        """Such as "5,000,000 xs 2,000,000"."""
        limit = "unlimited" if self.terms.limit == math.inf else f"{self.terms.limit:,.15g}"
        return f"{limit} xs {self.retention:,.15g}"

    @property
    def title(self) -> str:
        return self.name or self.cover

    def subject_loss(self, loss: Array, expenses: Array) -> Array:
        """What the retention applies to."""
        return loss + expenses if self.expenses == "included" else loss

    def pays(self, loss: Array, expenses: Array, limit: float) -> tuple[Array, Array | None]:
        """On each claim, at 100% and up to ``limit``: the loss to the layer, which erodes the
        aggregate terms, and any pro-rata expenses in addition."""
        excess = self.subject_loss(loss, expenses) - self.retention
        layer_loss = excess.clip(0, limit, out=excess)
        if self.expenses != "pro rata":
            return layer_loss, None
        layer_share = layer_loss / np.maximum(loss, max(self.retention, 1 / LARGEST))
        return layer_loss, expenses * layer_share

    def recovery(self, losses: Array, expenses: Array | None) -> Array:
        """From each year's sums of those two, at the placed share."""
        recovered = self.share * self.terms.recovery(losses)
        if expenses is None:
            return recovered
        return recovered * (1 + expenses / np.maximum(losses, 1 / LARGEST))
