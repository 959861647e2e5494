"""The errors of views, and of a fit as its draws show them."""

import numpy as np
from scipy import special

from cotail.law.sequences import even_points
from cotail.numerics import Array, floats

USUAL_SD = 0.3  # of the log of a view's level, if none is given
_STUDENT_DEGREES = 4
_SCORES = np.linspace(0.5, 1.5, 11)


def robust_covariance(draws: Array) -> Array:
    """Of ``draws`` with shape (draws, quantities). The correlations are those of their normal
    scores, and each sd is their ``spread``."""
    # Rounded, so that draws which differ only by a processor's rounding stay tied.
    ranks = np.round(draws, 9).argsort(axis=0, kind="stable").argsort(axis=0)
    scores = special.ndtri(even_points(len(draws)))[ranks]
    spreads = spread(draws)
    return floats(scores.T @ scores / (scores[:, 0] @ scores[:, 0]) * np.outer(spreads, spreads))


def spread(draws: Array) -> Array:
    """A standard deviation along the first axis, from the percentiles of normal scores near ±1. So
    a few wild draws move nothing, and no one draw makes it jump."""
    low, high = np.quantile(draws, special.ndtr(np.outer([-1, 1], _SCORES)), axis=0).mean(axis=1)
    return floats((high - low) / 2)


def uniform_draws(count: int, dimensions: int, stream: int) -> Array:
    """Shape (count, dimensions): a Latin hypercube. Different streams are independent."""
    points = np.tile(even_points(count)[:, None], dimensions)
    return floats(np.random.default_rng(stream).permuted(points, axis=0))


def normal_draws(count: int, dimensions: int, stream: int) -> Array:
    return floats(special.ndtri(uniform_draws(count, dimensions, stream)))


def student_variance(
    variance: Array | float, distance: Array | float, other: Array | float
) -> Array:
    """A view's variance, widened if it lies far from an estimate whose variance is ``other``.

    A Student's t error with ν = 4 acts as a normal one whose variance is (ν + z²)/(ν + 1) times as
    large, where z is the distance in standard errors. We never let it shrink.
    """
    z_squared = np.square(distance) / np.maximum(variance + other, 1e-300)
    return floats(variance * np.maximum((_STUDENT_DEGREES + z_squared) / (_STUDENT_DEGREES + 1), 1))
