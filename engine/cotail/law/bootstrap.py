"""The Bayesian bootstrap: random factors on the weights of claims, one set for each draw."""

import zlib
from functools import lru_cache

import numpy as np

from cotail.law.sequences import DRAWS, even_points
from cotail.numerics import Array, floats


def bootstrap_factors(stream: str, effective_sizes: Array) -> Array:
    """Shape (draws, entries), with mean 1 and a variance near 1/``effective_sizes``, which is that
    of the mean of so many exponentials.

    ``stream`` is any name for what is drawn, such as "claim count". Different streams are
    independent. An entry's factors depend only on the name, its place and its own size.
    """
    entries = effective_sizes.size
    factors = _exponentials(stream, 1 << entries.bit_length())[:, :entries].copy()
    uneven = np.flatnonzero(effective_sizes != 1)
    powers = factors[:, uneven] ** (effective_sizes[uneven] ** -0.5)
    factors[:, uneven] = powers / powers.mean(axis=0)
    return factors


@lru_cache(maxsize=32)
def _exponentials(stream: str, entries: int) -> Array:
    """A Latin hypercube: every entry has the same values, in an order of its own."""
    values = -np.log(even_points(DRAWS))
    rng = np.random.default_rng(zlib.crc32(stream.encode()))
    return floats(rng.permuted(np.tile(values / values.mean(), (entries, 1)), axis=1).T.copy())
