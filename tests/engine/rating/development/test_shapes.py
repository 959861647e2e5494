"""The shapes of development factors."""

import numpy as np
import pytest
from pytest import approx

from cotail.rating.development.shapes import FactorShape
from cotail.rating.development.triangle import Triangle


def jumps(rng):
    """Nine claims in ten stand still, and the tenth trebles."""
    paths = np.c_[np.ones(20_000), np.where(rng.random(20_000) < 0.1, 3, 1)]
    return Triangle(paths, np.full(20_000, 2), np.ones(20_000, bool))


@pytest.mark.parametrize("is_observed", [False, True])
def test_a_shape_keeps_the_two_moments_that_it_is_given(rng, is_observed):
    shape = jumps(rng).shape if is_observed else FactorShape.lognormal()
    factors = np.exp(shape.log_factors(np.array([1.2]), np.array([0.4])))[0]
    moments = [shape.chances @ factors**power for power in (1, 2)]
    assert moments == approx([1.2, 1.2**2 * np.exp(0.4**2)], rel=1e-4)


def test_rare_jumps_stay_rare(rng):
    triangle = jumps(rng)
    shape, pattern = triangle.shape, triangle.pattern
    factors = np.exp(shape.log_factors(pattern.factors, pattern.sds))[0]
    assert shape.chances @ (np.abs(factors - 1) < 0.1) > 0.85
    assert shape.chances @ np.maximum(factors - 2, 0) == approx(0.1, rel=0.2)
