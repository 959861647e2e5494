"""A year's total loss to a layer: a compound Poisson law, by the fast Fourier transform."""

import math

import numpy as np
from scipy import fft

from cotail.errors import CotailError
from cotail.numerics import Array
from cotail.risk.survival import SurvivalTable

_CELLS_PER_CLAIM = 100  # across the mean payment on a claim that reaches the layer
_MOST_CELLS = 2**20


def annual_loss(
    severity: SurvivalTable, retention: float, limit: float, frequency: float
) -> tuple[Array, Array]:
    """Amounts on an even grid, and their probabilities."""
    mean = severity.layer(retention, limit)
    attach = float(severity.probability(retention))
    if mean * frequency < 1e-200 * limit or attach == 0:
        return np.zeros(1), np.ones(1)
    limit = min(limit, float(severity.x[-1]) - retention)
    # Each payment is at most the limit, so Bennett's inequality puts under 1e-11 beyond this span.
    load = frequency * mean / limit
    span = load + 8 * math.sqrt(load) + (4 if load < 1e-3 else 8 if load < 0.1 else 14)
    steps = min(math.ceil(_CELLS_PER_CLAIM * limit * attach / mean), int(_MOST_CELLS / span))
    if steps < 5 * limit * attach / mean:
        raise CotailError(
            "The annual loss cannot be computed accurately: the limit, or the number of claims a "
            "year in the layer, is vast beside one typical payment. Lower limit or frequency."
        )
    step = limit / steps
    # Differencing the cells' mean survival gives masses that keep the mean exactly.
    survival = severity.areas(retention + step * np.arange(steps + 1)) / step
    size = fft.next_fast_len(math.ceil(span * steps), real=True)
    masses = -np.diff(survival, prepend=0, append=0)  # the first is −P(a payment)
    # expm1 keeps the precision of a remote layer, whose year is almost surely empty.
    chances = fft.irfft(np.expm1(frequency * fft.rfft(masses, size)), size)
    chances[0] += 1
    return step * np.arange(size), np.maximum(chances, 0)
