"""The survival curve's quantiles, and scipy's four functions."""

from functools import cache

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import cotail

PARETO = stats.pareto(2)
CLAIMS = PARETO.isf((np.arange(1000) + 0.5) / 1000)
EITHER_ESTIMATOR = pytest.mark.parametrize("k", [None, 200])


@cache
def curve_of(k):
    return cotail.fit_joint_tail(CLAIMS, k=k).curve()


def test_a_known_margin_gives_scipys_pareto():
    known = cotail.ParetoTail(shape=0.5, scale=0.5, threshold=1)
    curve = cotail.fit_joint_tail(CLAIMS, margins=[known]).curve()
    x, q = np.array([[1.5, 3], [30, 300]]), np.array([0.5, 0.1, 1e-3, 1e-6])
    # The estimator counts 32 claims, so it is exact to half a claim in 32.
    assert curve.sf(x) == approx(PARETO.sf(x), rel=1 / 64)
    assert 1 - curve.cdf(x) == approx(PARETO.sf(x), rel=1 / 64)
    assert curve.isf(q) == approx(PARETO.isf(q), rel=1 / 64)
    assert curve.ppf(1 - q) == approx(PARETO.ppf(1 - q), rel=1 / 64)
    assert curve.quantile(1e-3).tvar == approx(2 * PARETO.isf(1e-3), rel=1 / 64)


@EITHER_ESTIMATOR
def test_they_agree_with_probability_and_quantile(k):
    curve = curve_of(k)
    assert curve.sf([2, 50]).tolist() == [curve.probability(x).estimate for x in (2, 50)]
    assert curve.isf([0.3, 1e-4]).tolist() == [curve.quantile(q).estimate for q in (0.3, 1e-4)]
    assert curve.cdf(curve.ppf([0.2, 0.995])) == approx([0.2, 0.995])


@EITHER_ESTIMATOR
def test_shapes_and_ends(k):
    curve = curve_of(k)
    for function in (curve.sf, curve.cdf, curve.isf, curve.ppf):
        assert isinstance(function(0.5), float)
        assert function(np.full((2, 1, 3), 0.5)).shape == (2, 1, 3)
        assert function([]).shape == (0,)
    assert curve.sf([-np.inf, 0, np.inf]) == approx([1, 1, 0])


@pytest.mark.parametrize(
    ("function", "value", "message"),
    [
        ("sf", [1, np.nan], "x must be"),
        ("isf", [0.1, 0], "q must lie strictly between 0 and 1, not 0"),
        ("isf", 1e-30, "q must be 1e-20 to 1"),
        ("ppf", 1, "q must lie strictly between 0 and 1, not 1"),
        ("ppf", 99.5, "q must be 0 to 1, not 99.5"),
    ],
)
def test_bad_points_are_refused(function, value, message):
    with pytest.raises(cotail.CotailError, match=message):
        getattr(curve_of(200), function)(value)


@EITHER_ESTIMATOR
def test_a_probability_above_one_half_gets_a_caution(k):
    found = curve_of(k).quantile(0.995)
    assert found.estimate == approx(PARETO.isf(0.995), rel=0.01)
    assert found.notes[0].startswith("Check prob: 0.995 is the probability of exceeding")
    assert found.notes[0].endswith("give 0.005.")
    assert "Caution: Check prob" in repr(found)
    assert not curve_of(k).quantile(0.5).notes


@EITHER_ESTIMATOR
def test_the_table_brackets_the_true_quantiles(k):
    table = curve_of(k).to_frame()
    assert (table["lower"] < PARETO.isf(table.index)).all()
    assert (PARETO.isf(table.index) < table["upper"]).all()
    assert table.loc[0.01, "empirical"] in CLAIMS[9:11]
    assert table["empirical"].isna().tolist() == list(table.index < 1 / CLAIMS.size)
