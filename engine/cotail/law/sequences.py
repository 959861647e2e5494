"""Evenly spread points, in place of random ones, so that a fit has little noise of its own."""

import numpy as np
from scipy import special

from cotail.numerics import Array, floats

DRAWS = 192
_PRIMES = [5, 2, 3, *(n for n in range(7, 180) if all(n % factor for factor in range(2, n)))]


def even_points(count: int) -> Array:
    """The midpoints of ``count`` equal parts of (0, 1)."""
    return (np.arange(count) + 0.5) / count


def uniform_points(count: int, dimensions: int) -> Array:
    """Shape (dimensions, count): the Kronecker sequence frac(½ + i(1 + √p)/2), with a prime p for
    each dimension. It is also evenly spread against ``even_points``."""
    steps = (1 + np.sqrt(_PRIMES[:dimensions]))[:, None] / 2
    return floats((0.5 + steps * np.arange(count)) % 1)


def normal_points(count: int, dimensions: int) -> Array:
    """Shape (dimensions, count): the normal scores of ``even_points``, in the orders of
    ``uniform_points``."""
    ranks = uniform_points(count, dimensions).argsort(axis=1).argsort(axis=1)
    return floats(special.ndtri(even_points(count))[ranks])


def correlation_matrix(covariances: Array) -> Array:
    scale = np.sqrt(covariances.diagonal())
    return floats(covariances / scale / scale[:, None])


def correlation_root(covariances: Array) -> Array:
    """The symmetric square root of their correlation matrix."""
    values, vectors = np.linalg.eigh(correlation_matrix(covariances))
    return floats((vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T)
