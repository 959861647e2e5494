"""Patterns from simulated claims whose development is known."""

import numpy as np
from pytest import approx

from cotail.rating.development.triangle import Triangle

CLAIMS = 60_000


def triangle(paths, rng):
    ages = rng.integers(1, paths.shape[1] + 1, len(paths))
    seen = np.where(np.arange(1, paths.shape[1] + 1) <= ages[:, None], paths, np.nan)
    return Triangle(seen, ages, np.ones(len(paths), bool))


def test_independent_links_add_their_variances(rng):
    links = rng.lognormal(0.1, 0.3, (CLAIMS, 4))
    found = triangle(links.cumprod(axis=1), rng).pattern
    remaining = np.array([3, 2, 1, 0])
    assert found.factors == approx(np.exp(remaining * (0.1 + 0.3**2 / 2)), rel=0.01)
    assert found.sds == approx(0.3 * np.sqrt(remaining), rel=0.03)


def test_a_reserve_that_is_raised_and_cut_again_adds_no_variance(rng):
    paths = np.ones((CLAIMS, 4))
    paths[:, 1] = rng.lognormal(0, 0.3, CLAIMS)
    assert triangle(paths, rng).pattern.sds[0] < 0.08


def test_the_bootstrap_gives_the_standard_error_of_a_mean(rng):
    paths = np.c_[np.ones(400), rng.gamma(25, 1 / 25, 400)]
    drawn = Triangle(paths, np.full(400, 2), np.ones(400, bool)).drawn_patterns
    assert drawn.factors[:, 0].std() == approx(paths[:, 1].std() / 20, rel=0.15)
