"""Minor lines, which an unlimited layer counts only up to a cap.

A handful of small claims can never rule out an infinite mean. Without the cap, one such line would
leave no unlimited layer a price.
"""

from dataclasses import dataclass

import numpy as np

from cotail.law.fitted import FittedLaw
from cotail.numerics import Array, Mask

_MINOR = 0.1  # of the main line's size
_CAP = 10  # times the retention


@dataclass(frozen=True, eq=False)
class MinorLines:
    """``is_minor`` has an entry for each line."""

    is_minor: Mask
    main_size: float

    @classmethod
    def among(cls, sizes: Array, main_size: float) -> "MinorLines | None":
        """``sizes`` are the lines' ``far_amounts``, as they count in the loss."""
        is_minor = (sizes > 0) & (sizes < _MINOR * main_size)
        return cls(is_minor, main_size) if is_minor.any() else None

    def cap(self, retention: float) -> float:
        return max(_CAP * retention, self.main_size)


def far_amounts(law: FittedLaw) -> Array:
    """For each line, the amount that is passed once in ten records like this one."""
    amounts = np.zeros(law.width)
    for line, margin in law.margins.items():
        amounts[line] = margin.beyond_record
    return amounts
