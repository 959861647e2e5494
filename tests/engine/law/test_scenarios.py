"""Weighted scenarios."""

import numpy as np
from pytest import approx

from cotail.law.scenarios import Scenarios, thin


def test_a_scenario_is_spread_along_its_segment():
    scenarios = Scenarios(np.array([[0.0, 2, 7]]), np.array([[1.0, 6, 8]]), np.full(3, 1 / 3))
    assert scenarios.shares_in(lambda x: x[0] > 5) == approx([0, 0.25, 1])


def test_thinning_keeps_the_weight_and_the_largest_rows(rng):
    weights = rng.random(10_000)
    kept, thinned, counts = thin(weights, 0, 500)
    assert (thinned.sum(), counts.sum()) == approx((weights.sum(), 10_000))
    assert kept.size <= 500
    assert kept[:50].tolist() == list(range(50))
