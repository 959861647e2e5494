"""A layer's premium: what the reinsurer needs, and how the slip makes it depend on the losses."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cotail.numerics import Array, floats
from cotail.pricing.year import LayerYear

_NEWTON_STEPS = 30


class Discounts(NamedTuple):
    """Present value over amount: of the recoveries, and of the reinstatement premium, which falls
    due as they are paid."""

    loss: float = 1
    reinstatements: float = 1


UNDISCOUNTED = Discounts()


@dataclass(frozen=True)
class Swing:
    """The year's premium is ``base`` + ``factor`` × its loss, from ``minimum`` to ``maximum``."""

    factor: float
    minimum: float = 0
    maximum: float = math.inf
    base: float = 0

    def mean_premium(self, year: LayerYear) -> Array:
        premiums = self.base + self.factor * year.recoveries
        return year.mean_of(premiums.clip(self.minimum, self.maximum))


@dataclass(frozen=True)
class ProfitCommission:
    """The cedant gets ``share`` of any profit: all premium less ``expenses``, less the loss."""

    share: float
    expenses: float = 0

    def refund(self, premium: Array, loss: Array | float) -> Array:
        return floats(self.share * np.maximum(premium * (1 - self.expenses) - loss, 0))


@dataclass(frozen=True)
class PremiumRule:
    """Amounts are at 100%. ``costs`` are a share of all premium, and ``quoted`` is the market's
    premium. ``no_claims_bonus`` is the share of the premium that a year with no recovery gets back.
    """

    loading: float = 0
    sd_loading: float = 0
    costs: float = 0
    quoted: float | None = None
    swing: Swing | None = None
    commission: ProfitCommission | None = None
    no_claims_bonus: float = 0

    def premium(self, year: LayerYear, discounts: Discounts = UNDISCOUNTED) -> Array:
        """The up-front premium, which is the sum of its ``steps``. Under a swing, it is the flat
        premium that the swing's mean would have to match."""
        return floats(sum(self.steps(year, discounts).values()))

    def steps(self, year: LayerYear, discounts: Discounts = UNDISCOUNTED) -> dict[str, Array]:
        """From the expected loss to the premium, by title. Every report lays these out."""
        present_value = discounts.loss * year.expected_loss
        loading = self.loading * present_value
        sd_loading = self.sd_loading * year.sd if self.sd_loading else np.zeros_like(loading)
        needed = (present_value + loading + sd_loading) / (1 - self.costs)
        charge = discounts.reinstatements * year.reinstatement_charge
        up_front = self._up_front(year, needed, charge)
        return {
            "Expected loss": year.expected_loss,
            "Discount": present_value - year.expected_loss,
            "Loading": loading,
            "SD loading": sd_loading,
            "Return premium": self.return_premium(year, up_front),
            "Costs": self.costs * needed,
            "Reinstatement premium": -charge * up_front,
        }

    def _up_front(self, year: LayerYear, needed: Array, charge: Array) -> Array:
        """The P that solves P (1 + ``charge``) − mean return premium = ``needed``."""
        premium = floats(needed / (1 + charge))
        if not (self.commission or self.no_claims_bonus):
            return premium

        def shortfall(trial: Array) -> Array:
            return floats(needed - trial * (1 + charge) + self.return_premium(year, trial))

        # Newton's method. The shortfall is convex and falls, so each step stays below the root.
        for _ in range(_NEWTON_STEPS):
            gap = shortfall(premium)
            if (gap <= 1e-10 * needed).all():
                break
            nudge = 1e-6 * premium + 1e-300
            premium = premium + gap * nudge / np.maximum(gap - shortfall(premium + nudge), 1e-300)
        return premium

    def return_premium(self, year: LayerYear, up_front: Array) -> Array:
        """The mean of the no-claims bonus and the profit commission, which is net of that bonus."""
        bonus = self.no_claims_bonus * up_front
        if self.commission is None:
            return floats(year.chance_of_no_recovery * bonus if self.no_claims_bonus else bonus)
        refund = self.commission.refund
        premiums = up_front[..., None] * (1 + year.reinstatement_charges)
        in_clean_year = bonus + refund(up_front - bonus, 0) - refund(up_front, 0)
        commission = year.mean_of(refund(premiums, year.recoveries))
        return floats(commission + year.chance_of_no_recovery * in_clean_year)

    def expected_premium(self, year: LayerYear, technical: float) -> float:
        """The mean of all premium under the slip, from the quoted premium or else ``technical``."""
        if self.swing:
            return float(self.swing.mean_premium(year))
        up_front = floats(technical if self.quoted is None else self.quoted)
        return float(
            up_front * (1 + year.reinstatement_charge) - self.return_premium(year, up_front)
        )
