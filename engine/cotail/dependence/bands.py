"""Pointwise intervals for dependence curves, by resampling."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import between, whole
from cotail.dependence.base import TailDependence, checked_angles
from cotail.dependence.hull import convex_hull
from cotail.dependence.pickands import pickands
from cotail.dependence.spectral import spectral_mele
from cotail.numerics import Array
from cotail.parallel import Seed, Workers, replicate
from cotail.results import CurveBand, percentile_band
from cotail.sample import Data, as_sample

_MOST_DRAWS = 100_000


def pickands_band(
    data: Data,
    t: ArrayLike,
    *,
    level: float = 0.95,
    draws: int = 500,
    rng: Seed = 0,
    workers: Workers = 1,
    **options: Any,
) -> CurveBand:
    """Pointwise confidence intervals for the Pickands function, by simulation.

    Parameters
    ----------
    data : array_like or DataFrame, shape (rows, 2)
        As for `pickands`.
    t : array_like
        Points from 0 to 1.
    level : float, default 0.95
        The confidence level, between 0 and 1.
    draws : int, default 500
        The number of simulated samples, at least 20.
    rng : int or numpy.random.Generator, default 0
        The seed. The result depends on it alone, and not on `workers`.
    workers : int or map-like callable, default 1
        A number of processes, or a callable such as an executor's ``map``.
    **options
        Keywords of `pickands`, such as ``method``.

    Returns
    -------
    CurveBand

    Notes
    -----
    The estimator is refitted to samples simulated from the fit, as Section 3 of [1]_ advises. The
    band shows its variability, and not any bias from smoothing.

    References
    ----------
    .. [1] Hall, P. and Tajvidi, N. (2000). Distribution and dependence-function estimation for
       bivariate extreme-value distributions.

    Examples
    --------
    >>> import cotail
    >>> maxima = cotail.examples.asymmetric_logistic(2).simulate(200, rng=1) ** 0.2
    >>> band = cotail.pickands_band(maxima, 0.5, draws=50)
    >>> round(float(band.low), 2), round(float(band.high), 2)  # the truth is 0.71
    (0.67, 0.72)
    """
    sample = as_sample(data, 2)
    fit = pickands(sample, **options)
    source = fit if isinstance(fit, TailDependence) else convex_hull(fit)
    options |= {name: getattr(fit, name) for name in ("k", "smoothing") if hasattr(fit, name)}
    points, times = between("t", t, 0, 1).copy(), whole("draws", draws, 20, _MOST_DRAWS)
    task = partial(_refit_pickands, source, sample.n, points, options)
    return percentile_band(replicate(task, times, rng, workers), level, points, "t")


def spectral_band(
    data: Data,
    angle: ArrayLike,
    *,
    k: float | None = None,
    norm: float = 1,
    level: float = 0.95,
    draws: int = 500,
    rng: Seed = 0,
    workers: Workers = 1,
) -> CurveBand:
    """Pointwise confidence intervals for the spectral measure Φ([0, angle]), by the bootstrap.

    Each draw resamples the claims, ranks them again and refits `spectral_mele`.

    Parameters
    ----------
    data : array_like or DataFrame, shape (claims, 2)
        A row per claim, and a column for each of two lines of business.
    angle : array_like
        Angles in radians, from 0 to π/2.
    k : int, optional
        How many of the largest claims to use. By default it is chosen from the data.
    norm : float, default 1
        The p of the Lₚ norm that measures a claim's size: at least 1, or ``math.inf``.
    level : float, default 0.95
        The confidence level, between 0 and 1.
    draws : int, default 500
        The number of resamples, at least 20.
    rng : int or numpy.random.Generator, default 0
        The seed. The result depends on it alone, and not on `workers`.
    workers : int or map-like callable, default 1
        A number of processes, or a callable such as an executor's ``map``.

    Returns
    -------
    CurveBand

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> cotail.spectral_band(claims, [0.4, 1.2], k=100, draws=50).high.round(1)
    array([0.7, 1.4])
    """
    sample = as_sample(data, 2)
    size = spectral_mele(sample, k=k, norm=norm).k
    rows = sample.columns.T[np.lexsort(sample.columns)]  # so that row order cannot matter
    points, times = checked_angles(angle), whole("draws", draws, 20, _MOST_DRAWS)
    task = partial(_resample_spectral, rows, points, size, norm)
    return percentile_band(replicate(task, times, rng, workers), level, points, "angle")


def _refit_pickands(
    fit: TailDependence, n: int, t: Array, options: dict[str, Any], rng: np.random.Generator
) -> Array:
    exponentials = -np.log(fit.simulate(n, rng=rng))
    known_margins = options.get("margins", "").lower() == "exponential"
    return pickands(exponentials if known_margins else -np.log(exponentials), **options).pickands(t)


def _resample_spectral(
    rows: Array, angle: Array, k: int, norm: float, rng: np.random.Generator
) -> Array:
    return spectral_mele(rng.choice(rows, len(rows)), k=k, norm=norm).cumulative(angle)
