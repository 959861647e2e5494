"""Safeguards that ordinary claims never call on. ``python -m tests.mutation`` finds such gaps."""

import math

from pytest import approx

import cotail
from cotail.dependence.amse import AsymptoticError


def test_stdf_by_each_method_is_the_estimator_of_that_name(lossalae):
    for method in ("mele", "elliptical"):
        joint = cotail.tail_dependence(lossalae, k=100, method=method).estimate
        assert cotail.stdf(lossalae, 1, 1, k=100, method=method) == approx(2 - joint)
        assert joint != 0.42


def test_with_no_bias_every_row_should_be_used():
    assert AsymptoticError(1, 0, 1).optimal_k(100) == math.inf


def test_an_interior_conditional_fit_has_no_caution(untied):
    assert cotail.conditional_extremes(untied, 2, k=100, margins="ranks").notes == ()
