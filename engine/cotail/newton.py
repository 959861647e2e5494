"""Newton's method in a box.

scipy's bounded minimisers either ignore the Hessian or cost milliseconds a step. These likelihoods
have one to hand, and converge in about five steps with it.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cotail.numerics import Array, Mask

_MOST_STEPS = 200
_FLAT = 1e-11  # predicted gain in log-likelihood at which the summit is reached


@dataclass(frozen=True, eq=False)
class Summit:
    point: Array
    height: float
    hessian: Array
    at_bound: Mask
    converged: bool

    def covariance(self) -> Array | None:
        """Inverse observed information, zero for parameters at a bound; None if it has none."""
        free = np.ix_(~self.at_bound, ~self.at_bound)
        information = -self.hessian[free]
        if not np.isfinite(information).all() or np.linalg.eigvalsh(information)[0] < 1e-5:
            return None
        covariance = np.zeros_like(self.hessian)
        covariance[free] = np.linalg.inv(information)
        return covariance


def maximise(
    height_at: Callable[[Array], float],
    slopes_at: Callable[[Array], tuple[Array, Array]],
    start: Array,
    low: Array,
    high: Array,
) -> Summit:
    """Climb from ``start``. ``slopes_at`` gives the gradient and Hessian of ``height_at``."""
    point, height = start, height_at(start)
    hessian = np.full((start.size, start.size), np.nan)
    gain = np.inf
    crawls = 0
    for _ in range(_MOST_STEPS if np.isfinite(height) else 0):
        gradient, hessian = slopes_at(point)
        if not np.isfinite(hessian).all():
            break
        step = _step(gradient, hessian, point <= low, point >= high)
        gain = float(gradient @ step)
        if gain < _FLAT or crawls == 3:
            break
        step /= max(1.0, np.abs(step).max())
        for _ in range(40):
            trial = np.minimum(np.maximum(point + step, low), high)
            if (trial_height := height_at(trial)) > height:
                break
            step /= 2
        else:
            break
        crawls = crawls + 1 if trial_height - height < 1e-7 else 0
        point, height = trial, trial_height
    return Summit(point, height, hessian, (point <= low) | (point >= high), gain < 2e-3)


def _step(gradient: Array, hessian: Array, at_low: Mask, at_high: Mask) -> Array:
    """The Newton step in the parameters that are free to move, made uphill where not concave."""
    free = ~((at_low & (gradient <= 0)) | (at_high & (gradient >= 0)))
    while True:
        block = -hessian[free][:, free]
        unit = np.sqrt(np.abs(block.diagonal()) + 1e-3)
        values, vectors = np.linalg.eigh(block / unit / unit[:, None])
        along = (gradient[free] / unit) @ vectors / np.maximum(np.abs(values), 1e-8)
        step = np.zeros_like(gradient)
        step[free] = vectors @ along / unit
        blocked = (at_low & (step < 0)) | (at_high & (step > 0))
        if not blocked.any():
            return step
        free &= ~blocked
