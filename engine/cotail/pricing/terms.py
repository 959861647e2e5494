"""The terms of a layer's whole year: aggregate deductible and limit, and reinstatements."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import between, positive, whole
from cotail.errors import CotailError
from cotail.numerics import Array, floats

_LIKE_A_PERCENTAGE = 5  # as a rate or a loading, this would be 500%


def percentage_notes(**shares: ArrayLike) -> tuple[str, ...]:
    return tuple(
        f"Check the {name}: {most:g} means {most:,.0%}."
        for name, values in shares.items()
        if (most := np.max(values)) >= _LIKE_A_PERCENTAGE
    )


@dataclass(frozen=True)
class AnnualTerms:
    """``most`` is the most that the layer pays in a year."""

    limit: float
    aad: float
    most: float
    rates: tuple[float, ...]

    @classmethod
    def of(
        cls,
        limit: float,
        reinstatements: float | None,
        rate: ArrayLike,
        aad: float,
        aal: float | None,
    ) -> "AnnualTerms":
        """A list of rates counts the reinstatements. With one rate, None is unlimited."""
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
        width = positive("limit", limit)
        most = min((count + 1) * width, math.inf if aal is None else positive("aal", aal))
        return cls(width, float(between("aad", aad, 0)), most, tuple(rates.tolist()))

    def paid(self, losses: Array) -> Array:
        """Of a year's ``losses`` to the layer."""
        return np.clip(losses - self.aad, 0, self.most)

    def premium(self, needed: Array | float, paid: Array, chances: Array) -> Array:
        """Paid up front, so that with the expected reinstatement premium it comes to ``needed``."""
        used = np.clip(paid, 0, max(self.most - self.limit, 0)) / self.limit
        if len(self.rates) == 1:
            charged = self.rates[0] * used
        else:
            charged = np.interp(used, range(len(self.rates) + 1), np.cumsum([0, *self.rates]))
        return floats(needed / (1 + chances @ charged))
