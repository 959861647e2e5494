"""Overlapping bands of size, so that no figure jumps when a claim passes from one to the next."""

import math

import numpy as np

from cotail.numerics import Array, floats


def band_shares(logs: Array, centres: Array) -> Array:
    """Shape (bands, amounts): the share of each log amount that lies in each band.

    An amount is divided between the two nearest of the ascending ``centres``, in proportion to how
    near it is. One beyond the first or the last lies wholly in that band.
    """
    return floats([np.interp(logs, centres, row) for row in np.eye(centres.size)])


class Banded:
    """The same division for many ``losses``, of shape (scenarios,) or (draws, scenarios).

    The ``centres`` are at least two, and evenly spaced.
    """

    def __init__(self, losses: Array, centres: Array) -> None:
        logs = np.log(np.maximum(losses, np.exp(centres[0])))
        places = np.clip((logs - centres[0]) / (centres[1] - centres[0]), 0, centres.size - 1)
        lower = np.minimum(places.astype(np.intp), centres.size - 2)
        self._upper_shares = places - lower
        self._shape = (*losses.shape[:-1], centres.size)
        first_bands = np.arange(0, math.prod(self._shape), centres.size)  # of each draw
        self._lower = lower + first_bands.reshape(*losses.shape[:-1], 1)

    def totals(self, values: Array) -> Array:
        """The sums of the scenarios' ``values``, with a last axis of bands."""
        lower = self._lower.ravel()
        size = math.prod(self._shape)
        upper = values * self._upper_shares
        sums = np.bincount(lower, (values - upper).ravel(), size)
        return floats(sums + np.bincount(lower + 1, upper.ravel(), size)).reshape(self._shape)

    def interpolated(self, by_band: Array) -> Array:
        """At each scenario, from values with the shape of ``totals``."""
        lower = by_band.take(self._lower)
        upper = by_band.take(self._lower + 1)
        return floats(lower * (1 - self._upper_shares) + upper * self._upper_shares)
