"""Means over the fitted law's scenarios, and intervals from its draws."""

import math

import numpy as np
from scipy import special

from cotail.numerics import Array, Mask, floats
from cotail.results import Interval, normal_multiple

RAREST = 1e-60  # the law does not resolve a smaller probability, and never says 0
_RESOLVED = 2.33  # in standard errors: further out, the draws are too few to read a bound from
_WINDOW = np.linspace(-0.7, 0.7, 29)  # in standard errors too
_REACH = 1.0  # in logs: no percentile in a window counts as further than this from its middle
_REMOTE = 1e-9  # of the claims that count at all


def interval_of(draws: Array, level: float) -> Interval:
    """The percentiles of ``draws``, shape (draws,), in logs if they are all positive.

    A bound is the mean of the percentiles around its own, so that it does not jump with one draw.
    They are winsorised, or draws near 0 would drag down an upper bound that few draws reach.
    Far out, the spacing of the nearer percentiles is continued.
    """
    wanted = normal_multiple(level)
    read = min(wanted, _RESOLVED)
    positive = draws.min() > 0
    values = np.minimum(np.log(draws) if positive else draws, 1e300)
    chances = special.ndtr(np.array([[-read], [0], [read]]) + _WINDOW)
    windows = np.quantile(values, chances, method="hazen")
    # An infinite draw makes a bound infinite only if it reaches the bound's own percentile.
    own = windows[:, _WINDOW.size // 2, None]
    windows = np.where(windows > 1e290, own, windows)
    reach = _REACH if positive else np.inf
    low, middle, high = windows.clip(own - reach, own + reach).mean(axis=1)
    ends = np.array([low, high])
    ends += (ends - middle) * max(wanted / _RESOLVED - 1, 0)
    with np.errstate(over="ignore"):
        ends = np.exp(ends) if positive else np.where(ends > 1e290, np.inf, ends)
    return Interval(*ends.tolist())


def standard_error(draws: Array) -> float:
    """Half the span of their middle 68%, which a few wild draws cannot move."""
    found = interval_of(draws, math.erf(0.5**0.5))
    return (found.high - found.low) / 2


def means(values: Array | Mask, weights: Array) -> Array:
    """Σ weight · value / Σ weight, along the last axis."""
    return floats(np.vecdot(values, weights) / weights.sum(axis=-1))


def finite_means(values: Array, weights: Array) -> Array:
    """``means``, but infinite where most of it comes from the largest billionth of the non-zero
    values, as when γ ≥ 1."""
    order = (-np.abs(values)).argsort(axis=-1)
    sizes, chances = (np.take_along_axis(each, order, -1) for each in (np.abs(values), weights))
    counted = (chances * (sizes > 0)).sum(axis=-1, keepdims=True)
    parts = sizes * chances
    remote = (parts * (chances.cumsum(axis=-1) < _REMOTE * counted)).sum(axis=-1)
    return np.where(2 * remote <= parts.sum(axis=-1), means(values, weights), np.inf)
