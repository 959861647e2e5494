"""Evenly spread points, in place of random ones, so that a fit has little noise of its own."""

import numpy as np
from scipy import special

from cotail.numerics import Array, floats

DRAWS = 192
_PRIMES = (5, 2, 3, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79)


def even_points(count: int) -> Array:
    """The midpoints of ``count`` equal parts of (0, 1)."""
    return (np.arange(count) + 0.5) / count


def uniform_points(count: int, dimensions: int) -> Array:
    """Shape (dimensions, count): the Kronecker sequence frac(½ + i(1 + √p)/2), with a prime p for
    each dimension. It is also evenly spread against ``even_points``."""
    steps = (1 + np.sqrt(_PRIMES[:dimensions]))[:, None] / 2
    return floats((0.5 + steps * np.arange(count)) % 1)


def normal_points(count: int, dimensions: int) -> Array:
    """The normal scores of ``uniform_points``."""
    return floats(special.ndtri(uniform_points(count, dimensions)))


def correlation_root(products: Array) -> Array:
    """The symmetric square root of the correlation matrix that goes with ``products``."""
    scale = np.sqrt(products.diagonal())
    values, vectors = np.linalg.eigh(products / scale / scale[:, None])
    return floats((vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T)
