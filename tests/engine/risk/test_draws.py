"""Intervals and means from draws."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from cotail.risk.draws import finite_means, interval_of, standard_error

SCORES = stats.norm.ppf((np.arange(192) + 0.5) / 192)


@pytest.mark.parametrize("level", [0.5, 0.95, 0.9999])
def test_lognormal_draws_give_the_lognormal_interval(level):
    found = interval_of(np.exp(SCORES / 2), level)
    assert (found.low, found.high) == approx(stats.lognorm(0.5).interval(level), rel=0.03)
    assert standard_error(3 * SCORES) == approx(3, rel=0.01)


def test_a_bound_is_infinite_only_if_its_share_of_the_draws_is():
    few, many = (np.where(np.arange(192) < 192 - c, np.exp(SCORES), np.inf) for c in (2, 8))
    assert interval_of(few, 0.95).high < 10
    assert interval_of(many, 0.95).high == np.inf


def test_draws_near_zero_do_not_drag_the_upper_bound_down():
    """As for the chance of passing a policy limit that no claim has passed."""
    law = stats.gamma(1 / 60)
    found = interval_of(law.ppf(stats.norm.cdf(SCORES)), 0.95)
    assert found.high == approx(law.ppf(0.975), rel=0.1)


def test_a_paretos_mean_is_finite_below_an_index_of_1():
    hazards = np.arange(0.005, 150, 0.01)
    found = [finite_means(np.exp(index * hazards), np.exp(-hazards)) for index in (0.5, 1.0)]
    assert found == approx([2, np.inf], rel=1e-3)


def test_a_level_near_zero_gives_the_median():
    found = interval_of(5 * np.exp(SCORES), 1e-80)
    assert (found.low, found.high) == approx((5, 5), abs=0.01)
