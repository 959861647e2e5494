"""Patterns from simulated claims whose development is known."""

import numpy as np
from pytest import approx

from cotail.rating.development.triangle import Triangle

CLAIMS = 60_000


def triangle(paths, rng):
    ages = rng.integers(1, paths.shape[1] + 1, len(paths))
    seen = np.where(np.arange(1, paths.shape[1] + 1) <= ages[:, None], paths, np.nan)
    return Triangle(seen, 2026 - ages, np.ones(len(paths), bool), np.arange(2000, 2026))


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


def test_the_age_at_first_listing_is_known_only_between_two_year_ends():
    nan = np.nan
    incurred = np.array([[nan, nan, 5, 5, 5], [nan, nan, nan, nan, 5], [nan, nan, nan, 5, nan]])
    years, year_ends = np.array([2021, 2021, 2022]), np.array([2023, 2025])
    found = Triangle(incurred, years, np.ones(3, bool), year_ends)
    assert found.first_ages.T.tolist() == [[1, 3], [4, 5], [3, 4]]
