"""A year's total loss to a layer: a compound Poisson law, by the fast Fourier transform."""

import math

import numpy as np
from scipy import fft

from cotail.errors import CotailError
from cotail.numerics import Array
from cotail.risk.payments import Payments

_CELLS_PER_CLAIM = 100  # across the mean payment on a claim that reaches the layer
_MOST_CELLS = 2**20
_COARSER_FOR_DRAWS = 5


def annual_loss(payments: Payments, frequency: float) -> tuple[Array, Array]:
    """Amounts on an even grid, and their probabilities, in a row for each draw of the payments."""
    mean, limit = payments.mean, payments.largest
    if mean * frequency < 1e-200 * limit or payments.chance == 0 or limit <= 0:
        return np.zeros(1), np.ones(1)
    # Each payment is at most the limit, so Bennett's inequality puts under 1e-11 beyond this span.
    load = frequency * mean / limit
    span = load + 8 * math.sqrt(load) + (4 if load < 1e-3 else 8 if load < 0.1 else 14)
    typical = limit * payments.chance / mean  # how many mean payments fill the limit
    steps = min(math.ceil(_CELLS_PER_CLAIM * typical), int(_MOST_CELLS / span))
    if payments.drawn:
        steps = max(min(steps // _COARSER_FOR_DRAWS, int(_MOST_CELLS / 32 / span)), 1)
    elif steps < 5 * typical:
        raise CotailError(
            "The annual loss cannot be computed accurately: the limit, or the number of claims a "
            "year in the layer, is vast beside one typical payment. Lower limit or frequency."
        )
    step = limit / steps
    size = fft.next_fast_len(math.ceil(span * steps), real=True)
    # expm1 keeps the precision of a remote layer, whose year is almost surely empty.
    chances = fft.irfft(np.expm1(frequency * fft.rfft(payments.masses(step, steps), size)), size)
    chances[..., 0] += 1
    return step * np.arange(size), np.maximum(chances, 0)
