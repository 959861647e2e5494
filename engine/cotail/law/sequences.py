"""Evenly spread points, in place of random ones, so that a fit has little noise of its own."""

from functools import cache

import numpy as np
from scipy import special

from cotail.numerics import Array, Indices, floats

DRAWS = 192
_STREAMS = 4096
_PRIMES = (5, 2, 3, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79)


def even_points(count: int) -> Array:
    return (np.arange(count) + 0.5) / count


def uniform_points(count: int, dimensions: int) -> Array:
    """[dimension, point] of a Kronecker sequence. With ``even_points`` it fills one more."""
    steps = (1 + np.sqrt(_PRIMES[:dimensions]))[:, None] / 2
    return floats((0.5 + steps * np.arange(count)) % 1)


def normal_points(count: int, dimensions: int) -> Array:
    return floats(special.ndtri(uniform_points(count, dimensions)))


def correlation_root(products: Array) -> Array:
    """The symmetric square root of the correlation matrix that goes with ``products``."""
    scale = np.sqrt(products.diagonal())
    values, vectors = np.linalg.eigh(products / scale / scale[:, None])
    return floats((vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T)


def bootstrap_factors(streams: Indices, worth: Array) -> Array:
    """[draw, entry]: mean 1 and variance near 1/``worth``, and equal where ``streams`` are."""
    factors = _exponentials().take(streams, axis=1, mode="wrap")
    uneven = np.flatnonzero(worth != 1)
    powers = factors[:, uneven] ** (worth[uneven] ** -0.5)
    factors[:, uneven] = powers / powers.mean(axis=0)
    return factors


@cache
def _exponentials() -> Array:
    """A Latin hypercube: every stream holds the same values, in an order of its own."""
    values = -np.log(even_points(DRAWS))
    streams = np.repeat(values[:, None] / values.mean(), _STREAMS, axis=1)
    return floats(np.random.default_rng(0).permuted(streams, axis=0))
