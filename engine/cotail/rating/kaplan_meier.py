"""Kaplan and Meier's estimate for weighted claims."""

import numpy as np

from cotail.numerics import Array, Mask, floats


def kaplan_meier(amounts: Array, is_event: Mask, weights: Array, levels: Array) -> Array:
    """P(X > level) = Π (1 − dᵢ/rᵢ) over the amounts up to each level, where dᵢ is the weight of the
    events at an amount and rᵢ that of all the claims which reach it."""
    values, place = np.unique(amounts, return_inverse=True)
    at_risk = np.bincount(place, weights)[::-1].cumsum()[::-1]
    survival = np.cumprod(np.maximum(1 - np.bincount(place, weights * is_event) / at_risk, 0))
    return floats(np.append(1, survival)[values.searchsorted(levels, "right")])
