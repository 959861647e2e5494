"""A law times a random factor."""

import numpy as np
from pytest import approx
from scipy import stats

from cotail.rating.development.shapes import FactorShape
from cotail.rating.development.spread import FactorMixture, scalings

EDGES = np.exp(-np.linspace(0, 30, 6001))
WEIGHTS, CHANCES = -np.diff(EDGES), np.sqrt(EDGES[1:] * EDGES[:-1])


def scaled(losses, shares, means, sds):
    mixture = FactorMixture(*map(np.array, (shares, means, sds)), FactorShape.lognormal())
    return losses * scalings(losses, WEIGHTS, *mixture.nodes())


def test_a_lognormal_times_a_lognormal_is_lognormal():
    found = scaled(stats.lognorm(1).isf(CHANCES), [1], [1.2], [0.5])
    exact = stats.lognorm(np.hypot(1, 0.5), scale=1.2 * np.exp(-0.125)).isf(CHANCES)
    assert found[100:4000] == approx(exact[100:4000], rel=2e-3)


def test_a_pareto_tail_grows_by_the_mixtures_moment():
    losses = CHANCES ** (-1 / 2)
    moment = 0.7 + 0.3 * 1.5**2 * np.exp(0.4**2)
    found = scaled(losses, [0.7, 0.3], [1, 1.5], [0, 0.4])
    assert found[1500:4000] == approx(moment ** (1 / 2) * losses[1500:4000], rel=1e-6)


def test_a_sure_factor_of_one_moves_nothing():
    losses = np.append(0, np.ceil(CHANCES[1:] ** -0.5))
    assert scaled(losses, [1], [1], [0]) == approx(losses)
