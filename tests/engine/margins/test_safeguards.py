"""Safeguards that ordinary claims never call on. ``python -m tests.mutation`` finds such gaps."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import cotail
from cotail import newton
from cotail.margins.regularity import regular_covariance
from cotail.margins.tail import gpd_estimate
from cotail.margins.variate import StandardColumn
from tests.engine.helpers import even, notes_of


def test_a_flat_likelihood_has_no_standard_errors():
    flat = newton.Optimum(np.zeros(2), 0, -np.diag([1, 1e-9]), np.zeros(2, bool), True)
    covariance, (note,) = regular_covariance(flat, [0.2])
    assert (covariance, "flat" in note) == (None, True)


@pytest.mark.parametrize("shape", [0, 1e-9])
def test_the_information_of_an_exponential_tail(shape):
    x, point = even(stats.expon, 50), np.array([0, shape])
    margin = StandardColumn(x, 0, 1, located=False)
    gradient, hessian, _ = margin.derivatives(point, margin.variate(point), 0 * x, 0 * x)
    assert (gradient[1], hessian[1, 1]) == approx(
        ((x**2 / 2 - x).sum(), (x**2 - 2 * x**3 / 3).sum())
    )


def test_a_gpd_fit_whose_shape_is_exactly_zero():
    # The likelihood equations hold at shape 0 when the mean square is twice the squared mean.
    x = np.array([1, 1, 1, 1, 6.0])
    assert gpd_estimate(x) == approx((x.mean(), 0), abs=2e-7)


def test_the_profile_of_a_very_short_heavy_tail_ends():
    fit = cotail.fit_gpd(10.0 ** np.array([-60, -30, 0, 30, 60, *[-99] * 5]), k=5)
    assert fit["shape"] < fit.shape_profile_interval(0.99).high < math.inf


def test_a_bounded_gev_has_no_test_of_fit(rng):
    assert "Poor fit" not in notes_of(cotail.fit_gev(np.r_[rng.random(200), rng.random(200) - 3]))


def test_a_gev_fits_beside_a_far_low_value(rng):
    assert cotail.fit_gev(np.append(-1e4, rng.gumbel(size=300)))["shape"] < -0.5


def test_a_mean_excess_plot_has_at_most_500_points(rng):
    assert 200 < cotail.mean_excess(rng.random(5000)).k.size <= 500
