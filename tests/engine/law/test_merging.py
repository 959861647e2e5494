"""Fewer scenarios for a sheet."""

import numpy as np
from pytest import approx

from cotail.law.merging import merge


def test_merging_keeps_each_lines_mean(rng):
    amounts, weights = rng.pareto(2, (2, 1000)), rng.dirichlet(np.ones(1000))
    merged, totals = merge(amounts, weights, 40)
    assert totals.size == 40
    assert merged @ totals == approx(amounts @ weights)
