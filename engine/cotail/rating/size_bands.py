"""Overlapping bands of size, so that no figure jumps when a claim passes from one to the next."""

import numpy as np

from cotail.numerics import Array, floats


def band_shares(logs: Array, centres: Array) -> Array:
    """Shape (bands, amounts): the share of each log amount that lies in each band.

    An amount is divided between the two nearest of the ascending ``centres``, in proportion to how
    near it is. One beyond the first or the last lies wholly in that band.
    """
    return floats([np.interp(logs, centres, row) for row in np.eye(centres.size)])
