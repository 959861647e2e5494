"""Pointwise intervals for dependence curves, by resampling."""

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
    """Refit to samples simulated from the fit, as Hall and Tajvidi advise in Section 3.

    ``options`` are those of :func:`pickands`. The band shows variability, not smoothing bias.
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
    """Bootstrap intervals for the MELE of Φ([0, angle]), with the ranks redone each time."""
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
