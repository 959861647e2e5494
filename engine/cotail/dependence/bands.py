"""Pointwise intervals for dependence curves."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import between, one_of, whole
from cotail.dependence.base import TailDependence, checked_angles, into_triangle
from cotail.dependence.choice import dependence_k
from cotail.dependence.hull import convex_hull
from cotail.dependence.maxima import MARGINS, METHODS, RawPickands, exponential_scale, log_errors
from cotail.dependence.pickands import pickands
from cotail.dependence.resampling import ResampledAtoms, Resampler
from cotail.dependence.spectral import spectral_empirical, spectral_mele
from cotail.dependence.stdf import tail_dependence
from cotail.numerics import Array, floats
from cotail.parallel import Seed, Workers, mapped, replicate
from cotail.results import CurveBand, band_title, normal_multiple, percentile_band
from cotail.sample import Data, Sample, as_sample

_DRAWS, _MOST_DRAWS = 500, 100_000
_CELLS_AT_ONCE = 100_000  # so that a block of resamples stays in the processor's cache
_Curve = Callable[[ResampledAtoms, Array], Array]


def pickands_band(
    data: Data,
    t: ArrayLike,
    *,
    level: float = 0.95,
    draws: int | None = None,
    rng: Seed = 0,
    workers: Workers = 1,
    **options: Any,
) -> CurveBand:
    """Pointwise confidence intervals for the Pickands function.

    Parameters
    ----------
    data : array_like or DataFrame, shape (rows, 2)
        As for `pickands`.
    t : array_like
        Points from 0 to 1.
    level : float, default 0.95
        The confidence level, between 0 and 1.
    draws : int, optional
        Asks for a band by simulation from the fit, with this many samples, at least 20.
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
    For maxima the band is normal in log A, around the estimate before any constraint, with the
    delta method's standard error. It is cut to the triangle, and holds the constrained estimate.
    For "mele" it is the bootstrap of `spectral_band`. With ``k`` omitted its top also allows for
    bias, by the lower bound of `tail_dependence`.

    With `draws` or ``smoothing``, the estimator is refitted to samples simulated from the fit, as
    Section 3 of [1]_ advises. That is slower, and doubles the estimator's bias, so it covers
    less often: near independence, hardly ever.

    References
    ----------
    .. [1] Hall, P. and Tajvidi, N. (2000). Distribution and dependence-function estimation for
       bivariate extreme-value distributions.

    Examples
    --------
    >>> import cotail
    >>> maxima = cotail.examples.asymmetric_logistic(2).simulate(200, rng=1) ** 0.2
    >>> band = cotail.pickands_band(maxima, 0.5)
    >>> round(float(band.low), 2), round(float(band.high), 2)  # the truth is 0.71
    (0.66, 0.73)
    """
    sample = as_sample(data, 2)
    fit = pickands(sample, **options)
    points = between("t", t, 0, 1).copy()
    if draws is not None or options.get("smoothing") is not None:
        source = fit if isinstance(fit, TailDependence) else convex_hull(fit)
        options |= {name: getattr(fit, name) for name in ("k", "smoothing") if hasattr(fit, name)}
        task = partial(_refit_pickands, source, sample.n, points, options)
        refits = replicate(task, _checked(_DRAWS if draws is None else draws), rng, workers)
        return percentile_band(refits, level, points, "t")
    method = one_of("method", options.get("method", "cfg"), (*METHODS, "mele"))
    if method == "mele":
        resampler = Resampler(sample, dependence_k(sample, options.get("k")), 1, is_mele=True)
        curves = _bootstrap(resampler, ResampledAtoms.pickands, points, _DRAWS, rng, workers)
        band = percentile_band(curves, level, points, "t")
        if options.get("k") is None:
            band = replace(band, high=np.maximum(band.high, _top_by_counts(sample, points, level)))
    else:
        margins = one_of("margins", options.get("margins", "ranks"), MARGINS)
        band = _normal_band(sample, points, level, method, margins)
    estimate = fit.pickands(points)
    low, high = (into_triangle(points, end) for end in (band.low, band.high))
    return replace(band, low=np.minimum(low, estimate), high=np.maximum(high, estimate))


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
    method: str = "mele",
) -> CurveBand:
    """Pointwise confidence intervals for the spectral measure Φ([0, angle]), by the bootstrap.

    Each draw resamples the claims, ranks them again and refits the measure. With `k` omitted the
    band also allows for bias, and is about twice as wide.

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
    method : {"mele", "empirical"}, default "mele"
        Whether the band is for `spectral_mele` or for `spectral_empirical`.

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
    is_mele = one_of("method", method, ("mele", "empirical")) == "mele"
    fit = (spectral_mele if is_mele else spectral_empirical)(sample, k=k, norm=norm)
    resampler = Resampler(sample, fit.k, fit.norm, is_mele=is_mele)
    points = checked_angles(angle)
    curves = _bootstrap(resampler, ResampledAtoms.cumulative, points, _checked(draws), rng, workers)
    band = percentile_band(curves, level, points, "angle")
    if k is not None:
        return band
    # Richardson's extrapolation to k = 0, with a bias that grows like √k, as for λ.
    deep_k = max(sample.clear_of_floor // 4, 2 * fit.k)
    deep_atoms = Resampler(sample, deep_k, fit.norm, is_mele=is_mele).observed()
    deep = deep_atoms.cumulative(points.ravel()).reshape(points.shape)
    stretch = 1 / (1 - np.sqrt(fit.k / deep_k))
    low, high = (np.clip(deep + stretch * (end - deep), 0, 2) for end in (band.low, band.high))
    return replace(band, low=np.minimum(band.low, low), high=np.maximum(band.high, high))


def _checked(draws: int) -> int:
    return whole("draws", draws, 20, _MOST_DRAWS)


def _normal_band(sample: Sample, t: Array, level: float, method: str, margins: str) -> CurveBand:
    are_ranked = margins != "exponential"  # a fitted GEV makes much the same error as ranks do
    errors = log_errors(sample, t.ravel(), method, are_ranked=are_ranked)
    factors = np.exp(normal_multiple(level) * errors).reshape(t.shape)
    # On ranks Y has a mean under 1, so "pickands" is too high by that factor. The others correct
    # for it at the ends, and are then too low by up to as much. The band spans both.
    mean = exponential_scale(sample, "ranks").mean() if are_ranked else 1
    corrected = "hall-tajvidi" if are_ranked and method == "pickands" else method
    raw = RawPickands(exponential_scale(sample, margins), corrected).pickands(t)
    return CurveBand(raw / factors, raw * factors / mean, t, "t", title=band_title(level))


def _top_by_counts(sample: Sample, t: Array, level: float) -> Array:
    """An upper bound of A(t) = 1 − λ(1 − t, t), from the interval of λ that allows for bias.

    The MELE overstates dependence, and never reaches A = 1. A is convex, so a chord between two
    upper bounds is one too.
    """
    knots = np.linspace(0, 1, 11)
    joint = [
        tail_dependence(sample, x=1 - knot, y=knot).confidence_interval(level).low
        for knot in knots[1:-1].tolist()
    ]
    return floats(1 - np.interp(t, knots, [0, *joint, 0]))


def _bootstrap(
    resampler: Resampler, curve: _Curve, points: Array, draws: int, rng: Seed, workers: Workers
) -> Array:
    """Shape (draws, *points.shape)."""
    streams = np.random.default_rng(rng).spawn(draws)
    size = max(_CELLS_AT_ONCE // max(resampler.rows, points.size), 1)
    blocks = [streams[start : start + size] for start in range(0, draws, size)]
    curves = mapped(partial(_curves, resampler, curve, points.ravel()), blocks, workers)
    return np.concatenate(curves).reshape(draws, *points.shape)


def _curves(
    resampler: Resampler, curve: _Curve, points: Array, streams: Sequence[np.random.Generator]
) -> Array:
    return curve(resampler.resampled(streams), points)


def _refit_pickands(
    fit: TailDependence, n: int, t: Array, options: dict[str, Any], rng: np.random.Generator
) -> Array:
    exponentials = -np.log(fit.simulate(n, rng=rng))
    known_margins = options.get("margins", "").lower() == "exponential"
    return pickands(exponentials if known_margins else -np.log(exponentials), **options).pickands(t)
