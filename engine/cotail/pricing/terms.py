"""The terms of a layer's whole year: aggregate deductible, corridor and limit, and
reinstatements."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import between, positive, whole
from cotail.errors import CotailError
from cotail.numerics import Array, floats

MOST_REINSTATEMENTS = 1_000_000


@dataclass(frozen=True)
class Corridor:
    """The cedant keeps ``share`` of a year's losses from ``start`` to ``end``, after the AAD."""

    start: float
    end: float
    share: float = 1

    def kept(self, losses: Array | float) -> Array:
        return floats(self.share * np.clip(losses - self.start, 0, self.end - self.start))


@dataclass(frozen=True)
class AnnualTerms:
    """Amounts are at 100%. ``limit``, ``aal`` and ``reinstatements`` may be infinite.

    ``rates`` are the premiums of the first, second… reinstatement, as shares of the up-front
    premium. The last one holds for all that follow.
    """

    limit: float
    aad: float = 0
    aal: float = math.inf
    reinstatements: float = math.inf
    rates: tuple[float, ...] = (0,)
    corridor: Corridor | None = None

    @classmethod
    def of(
        cls,
        limit: float,
        reinstatements: float | None,
        rate: ArrayLike,
        aad: float,
        aal: float | None,
    ) -> "AnnualTerms":
        """From a function's arguments. A list of rates counts the reinstatements."""
        rates = between("rate", rate, 0, 100).ravel()
        if reinstatements is None:
            count = math.inf if rates.size == 1 else rates.size
        else:
            count = whole("reinstatements", reinstatements, 0, MOST_REINSTATEMENTS)
        if rates.size not in (1, count):
            raise CotailError(
                f"rate must be one number, or one for each of the {count} reinstatements, "
                f"not {rates.size} numbers."
            )
        return cls(
            positive("limit", limit),
            float(between("aad", aad, 0)),
            math.inf if aal is None else positive("aal", aal),
            count,
            tuple(rates.tolist()),
        )

    @property
    def most_in_a_year(self) -> float:
        return min((self.reinstatements + 1) * self.limit, self.aal)

    @property
    def effective_limit(self) -> float:
        """The most of one claim that can matter: any more would exhaust the year by itself."""
        kept = float(self.corridor.kept(math.inf)) if self.corridor else 0
        return min(self.limit, self.aad + kept + self.most_in_a_year)

    @property
    def last_deduction(self) -> float:
        """The year's losses at which the AAD and any corridor have both been passed."""
        return self.aad + (self.corridor.end if self.corridor else 0)

    @property
    def is_linear_at_top(self) -> bool:
        """Whether recoveries and reinstatement premium then grow in step with the year's losses."""
        return self.most_in_a_year == math.inf and len(self.rates) == 1

    @property
    def slope_at_zero(self) -> float:
        """The share of a year's first unit of loss that is recovered."""
        if self.aad:
            return 0.0
        corridor = self.corridor
        return 1 - corridor.share if corridor and corridor.start == 0 else 1.0

    def scaled(self, factor: float) -> "AnnualTerms":
        """With every amount multiplied by ``factor``."""
        corridor = self.corridor
        if corridor:
            corridor = replace(corridor, start=factor * corridor.start, end=factor * corridor.end)
        limit, aad, aal = (factor * amount for amount in (self.limit, self.aad, self.aal))
        return replace(self, limit=limit, aad=aad, aal=aal, corridor=corridor)

    def recovery(self, losses: Array) -> Array:
        """From a year's losses to the layer: less the AAD, less the corridor, up to the AAL."""
        excess = losses - self.aad
        if self.corridor:
            excess = excess - self.corridor.kept(excess)
        return np.clip(excess, 0, self.most_in_a_year)

    def reinstatement_charge(self, recoveries: Array) -> Array:
        """The year's reinstatement premium over the up-front premium, pro rata of amount."""
        if self.limit == math.inf:
            return np.zeros_like(recoveries)
        reinstated = np.clip(recoveries, 0, max(self.most_in_a_year - self.limit, 0)) / self.limit
        *first_rates, last_rate = self.rates
        charge = last_rate * np.maximum(reinstated - len(first_rates), 0)
        for number, rate in enumerate(first_rates):
            charge += rate * np.clip(reinstated - number, 0, 1)
        return floats(charge)
