"""The Bayesian bootstrap: random factors on the weights of claims, one set for each draw."""

from functools import cache

import numpy as np

from cotail.law.sequences import DRAWS, even_points
from cotail.numerics import Array, floats

_COLUMNS = 4096
# The first column of each named stream in the table of exponentials, and the step to its next.
_STREAMS = {
    "claims": (0, 1),
    "nil claims": (-1, 0),
    "claim count": (-2, 0),
    "policy limits": (-3, -1),
}


def bootstrap_factors(stream: str, effective_sizes: Array) -> Array:
    """Shape (draws, entries), with mean 1 and a variance near 1/``effective_sizes``, which is that
    of the mean of so many exponentials. Different streams are independent."""
    first, step = _STREAMS[stream]
    factors = _exponentials().take(first + step * np.arange(effective_sizes.size), 1, mode="wrap")
    uneven = np.flatnonzero(effective_sizes != 1)
    powers = factors[:, uneven] ** (effective_sizes[uneven] ** -0.5)
    factors[:, uneven] = powers / powers.mean(axis=0)
    return factors


@cache
def _exponentials() -> Array:
    """A Latin hypercube: every column holds the same values, in an order of its own."""
    values = -np.log(even_points(DRAWS))
    columns = np.repeat(values[:, None] / values.mean(), _COLUMNS, axis=1)
    return floats(np.random.default_rng(0).permuted(columns, axis=0))
