"""Newton's method in a box.

scipy's bounded minimisers either ignore the Hessian or cost milliseconds a step. These likelihoods
have one to hand, and converge in about five steps with it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from cotail.numerics import Array, Mask

_MOST_STEPS = 200
_FLAT = 1e-11  # predicted gain in log-likelihood at which the optimum is reached
# A peak's basin: the drop in log-likelihood, the distance in any parameter, and the log of the
# factor by which its parabola may miss. In a wider one, some climbs still leap to another peak.
_BASIN, _BASIN_WIDTH, _LIKENESS = 1.0, 0.3, 0.2


@dataclass(frozen=True, eq=False)
class Optimum:
    point: Array
    loglik: float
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

    def attracts(self, point: Array, loglik: float) -> bool:
        """Whether a climb at ``point`` will end at this peak: it is near, and its ``loglik`` is
        what this peak's quadratic approximation predicts."""
        offset, drop = point - self.point, self.loglik - loglik
        expected = -float(offset @ self.hessian @ offset) / 2
        close = 0 < drop < _BASIN and np.abs(offset).max() < _BASIN_WIDTH
        return self.converged and close and abs(math.log(max(expected, 1e-300) / drop)) < _LIKENESS


def maximise(
    loglik_at: Callable[[Array], float],
    derivatives_at: Callable[[Array], tuple[Array, Array]],
    start: Array,
    low: Array,
    high: Array,
    known: Optimum | None = None,
) -> Optimum:
    """Climb from ``start``. ``derivatives_at`` gives the gradient and Hessian of ``loglik_at``.

    A climb that is bound for the ``known`` optimum stops early, and returns it.
    """
    point, loglik = start, loglik_at(start)
    hessian = np.full((start.size, start.size), np.nan)
    gain = np.inf
    stalled_steps = 0
    for _ in range(_MOST_STEPS if np.isfinite(loglik) else 0):
        if known is not None and known.attracts(point, loglik):
            return known
        gradient, hessian = derivatives_at(point)
        if not np.isfinite(hessian).all():
            break
        step = _step(gradient, hessian, point <= low, point >= high)
        gain = float(gradient @ step)
        if gain < _FLAT or stalled_steps == 3:
            break
        step /= max(1.0, np.abs(step).max())
        for _ in range(40):
            trial = np.minimum(np.maximum(point + step, low), high)
            if (trial_loglik := loglik_at(trial)) > loglik:
                break
            step /= 2
        else:
            break
        stalled_steps = stalled_steps + 1 if trial_loglik - loglik < 1e-7 else 0
        point, loglik = trial, trial_loglik
    return Optimum(point, loglik, hessian, (point <= low) | (point >= high), gain < 2e-3)


def _step(gradient: Array, hessian: Array, at_low: Mask, at_high: Mask) -> Array:
    """The Newton step in the parameters that are free to move, made uphill where not concave."""
    free = ~((at_low & (gradient <= 0)) | (at_high & (gradient >= 0)))
    while True:
        block, slope = (
            (-hessian, gradient) if free.all() else (-hessian[free][:, free], gradient[free])
        )
        unit = np.sqrt(np.abs(block.diagonal()) + 1e-3)
        values, vectors, _ = scipy.linalg.lapack.dsyev(block / unit / unit[:, None])
        along = (slope / unit) @ vectors / np.maximum(np.abs(values), 1e-8)
        step = np.zeros(gradient.size)
        step[free] = vectors @ along / unit
        blocked = (at_low & (step < 0)) | (at_high & (step > 0))
        if not blocked.any():
            return step
        free &= ~blocked
