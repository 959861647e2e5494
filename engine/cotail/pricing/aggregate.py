"""A year's total loss to a layer: a compound law, by the fast Fourier transform."""

import math
from functools import cached_property

import numpy as np
import scipy

from cotail.errors import CotailError
from cotail.numerics import Array, floats
from cotail.pricing.counts import Counts, Spectrum
from cotail.risk.payments import PayingScenarios, Payments

_CELLS_PER_CLAIM = 100  # across the mean payment on a claim that reaches the layer
_MOST_CELLS = 2**20
_COARSER_FOR_DRAWS, _MOST_CELLS_FOR_DRAWS = 10, 2**15
RARE_YEAR = 0.005


class AnnualLoss:
    """``losses`` on an even grid, and their ``chances``, in a row for each draw of the payments."""

    def __init__(self, payments: Payments, counts: Counts) -> None:
        self._counts = counts
        self._step, self._steps, self._size = _grid(payments, counts)
        self.losses = floats(self._step * np.arange(self._size))
        self._spectrum = self._transform(payments.masses(self._step, self._steps))
        # expm1 keeps the precision of a remote layer, whose year is almost surely empty.
        self._annual_less_one = scipy.special.expm1(counts.log_generating(self._spectrum))
        chances = self._inverse(self._annual_less_one)
        chances[..., 0] += 1
        self.chances: Array = np.maximum(chances, 0)

    def joint_mean(self, values: Spectrum) -> Array:
        """E[V; S = s] at each point s, for the year's loss S and another sum V over its claims.

        Its transform is G′(φ) · ``values``, with G the counts' generating function, φ the transform
        of one payment, and ``values`` from ``spectrum_of``.
        """
        return self._inverse(self._first_derivative * values)

    def joint_product(self, first: Spectrum, second: Spectrum, same_claim: Spectrum) -> Array:
        """E[V W; S = s] for two such sums. ``same_claim`` is the spectrum of their product."""
        pairs = self._counts.derivative_ratio(self._spectrum, 2) * first * second
        return self._inverse(self._first_derivative * (pairs + same_claim))

    def spectrum_of(self, scenarios: PayingScenarios, values: Array) -> Spectrum:
        """The transform of E[v; the payment is at each point], for a claim's term v of V."""
        return self._transform(scenarios.on_grid(values, self._step, self._steps))

    @cached_property
    def _first_derivative(self) -> Spectrum:
        ratio = self._counts.derivative_ratio(self._spectrum, 1)
        return np.asarray(ratio * (self._annual_less_one + 1))

    def _transform(self, masses: Array) -> Spectrum:
        return np.asarray(scipy.fft.rfft(masses, self._size))

    def _inverse(self, spectrum: Spectrum) -> Array:
        return floats(scipy.fft.irfft(spectrum, self._size))


def rare_year(ascending: Array, chances: Array) -> tuple[float, float]:
    """The amount of the 1-in-200 year, and the mean of the worst 1 in 200."""
    amount = float(ascending[chances.cumsum()[:-1].searchsorted(1 - RARE_YEAR)])
    return amount, amount + float(chances @ np.maximum(ascending - amount, 0)) / RARE_YEAR


def _grid(payments: Payments, counts: Counts) -> tuple[float, int, int]:
    """The step, the steps in the largest payment, and the points in all."""
    mean = payments.means.max()
    chance = payments.chances.max()
    limit = payments.largest
    if mean * counts.mean < 1e-200 * limit or chance == 0 or limit <= 0:
        return max(limit, 0) or 1.0, 1, 2
    # Each payment is at most the limit, so Bennett's inequality puts under 1e-11 beyond this span.
    load = counts.mean * counts.worst_factor * mean / limit
    span = load + 8 * math.sqrt(load) + (4 if load < 1e-3 else 8 if load < 0.1 else 14)
    typical = limit * chance / mean  # how many mean payments fill the limit
    steps = min(math.ceil(_CELLS_PER_CLAIM * typical), int(_MOST_CELLS / span))
    if payments.means.ndim:
        steps = max(min(steps // _COARSER_FOR_DRAWS, int(_MOST_CELLS_FOR_DRAWS / span)), 1)
    elif steps < 5 * typical:
        raise CotailError(
            "The annual loss cannot be computed accurately: the limit, or the number of claims a "
            "year in the layer, is vast beside one typical payment. Lower limit or frequency."
        )
    return limit / steps, steps, scipy.fft.next_fast_len(math.ceil(span * steps), real=True)
