"""How long the record is, for a claim of each size."""

import numpy as np

from cotail.numerics import Array, floats
from cotail.rating.experience import Experience

_RAMP = 0.1  # the share above a threshold over which claims come to count in full
_JUST_UNDER = 0.999  # where the ramp begins, so that a claim on the threshold counts too


class ListedExposure:
    """``start`` is the smallest loss that any year lists, or 0 if that is not known."""

    def __init__(self, experience: Experience) -> None:
        thresholds = experience.complete_from
        known = thresholds[np.isfinite(thresholds)]
        self.start = float(known.min()) if known.size else 0.0
        self._corners = np.unique([0, *_JUST_UNDER * known, *(1 + _RAMP) * known])
        self._years = ramp(self._corners[:, None], thresholds) @ experience.years.exposure_years

    def __call__(self, losses: Array) -> Array:
        """The treaty years in which each of ``losses`` would have been listed."""
        return floats(np.interp(losses, self._corners, self._years))


def ramp(losses: Array, thresholds: Array | float) -> Array:
    """From 0 at a threshold to 1 a little above it, so that a claim crosses it with no jump."""
    return floats(np.clip((losses / thresholds - _JUST_UNDER) / (1 + _RAMP - _JUST_UNDER), 0, 1))
