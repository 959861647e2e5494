"""Evenly spread points."""

import numpy as np
from pytest import approx
from scipy import stats

from cotail.law.sequences import correlation_root, normal_points, uniform_points


def test_points_are_evenly_spread():
    assert uniform_points(2000, 3).prod(axis=0).mean() == approx(1 / 8, rel=0.02)
    scores = stats.norm.ppf((np.arange(192) + 0.5) / 192)
    assert np.sort(normal_points(192, 4)) == approx(np.tile(scores, (4, 1)))


def test_the_root_squares_to_the_correlations(rng):
    rows = rng.normal(size=(3, 20))
    root = correlation_root(np.cov(rows))
    assert root @ root == approx(np.corrcoef(rows))
