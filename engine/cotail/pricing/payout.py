"""When a claim is paid, and what follows from that: an index clause and a discount."""

from dataclasses import dataclass

import numpy as np

from cotail.numerics import Array, floats


@dataclass(frozen=True)
class Payout:
    """``pattern`` has the shares p of a claim that are paid t = 0, 1, 2… years after the base date.

    ``clause`` is None, "full", "franchise" or "severe". The index then stands at r = (1 +
    ``inflation``)ᵗ times its base. A claim's amount already holds the inflation up to payment.
    """

    pattern: tuple[float, ...] = (1.0,)
    clause: str | None = None
    margin: float = 0
    inflation: float = 0
    discount: float = 0

    @property
    def times(self) -> Array:
        """The years t in which anything is paid. The other arrays have an entry for each."""
        return floats(np.flatnonzero(self.pattern))

    @property
    def paid_shares(self) -> Array:
        """Of a claim, up to and including each year."""
        return floats(self._payments.cumsum())

    @property
    def index_factors(self) -> Array:
        """F = Σp / Σ(p/k) over the payments so far: the factor on the layer's amounts."""
        return floats(self.paid_shares / (self._payments / self._deflators).cumsum())

    @property
    def index_factor(self) -> float:
        """F once the claim is fully paid."""
        return float(self.index_factors[-1])

    def present_value(self, cumulative: Array) -> float:
        """At the base date, of the steps in an amount that has been paid by each year."""
        return float(np.diff(cumulative, prepend=0) @ (1 + self.discount) ** -self.times)

    @property
    def _payments(self) -> Array:
        return floats([share for share in self.pattern if share])

    @property
    def _deflators(self) -> Array:
        """k, by which the clause divides each payment."""
        ratios = (1 + self.inflation) ** self.times
        if self.clause == "full":
            return floats(ratios)
        if self.clause == "franchise":
            # 1.1² may round to a hair under 1.21.
            return np.where(ratios >= (1 + self.margin) * (1 - 1e-12), ratios, 1)
        if self.clause == "severe":
            return np.maximum(ratios / (1 + self.margin), 1)
        return np.ones(ratios.size)
