"""Safeguards that ordinary claims never call on. ``python -m tests.mutation`` finds such gaps."""

import math

import numpy as np

from cotail.pricing.counts import fit_size


def test_counts_a_hair_beyond_poisson_are_poisson():
    means = np.full(2, 1e4)
    assert fit_size(means + np.array([100.001, -100.001]), means) == math.inf
