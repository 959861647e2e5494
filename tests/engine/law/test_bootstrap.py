"""The factors of the Bayesian bootstrap."""

import numpy as np
from pytest import approx

from cotail.law.bootstrap import bootstrap_factors


def test_factors_vary_like_a_mean_of_exponentials():
    factors = bootstrap_factors("claims", np.array([1.0, 4]))
    assert factors.mean(axis=0) == approx(1)
    assert factors.var(axis=0) == approx([1, 1 / 4], rel=0.1)


def test_a_stream_depends_on_its_name_alone():
    few, many = (bootstrap_factors("claims", np.ones(count)) for count in (3, 300))
    assert np.array_equal(few, many[:, :3])
    other = bootstrap_factors("limits", np.ones(300))
    assert abs(np.corrcoef(many.ravel(), other.ravel())[0, 1]) < 0.02
