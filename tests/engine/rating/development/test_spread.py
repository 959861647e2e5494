"""A law times a random factor."""

import numpy as np
from pytest import approx
from scipy import stats

from cotail.rating.development.spread import scalings
from cotail.rating.development.transitions import GRID_STEP, after_lognormal_factor

EDGES = np.exp(-np.linspace(0, 30, 6001))
WEIGHTS, CHANCES = -np.diff(EDGES), np.sqrt(EDGES[1:] * EDGES[:-1])


def scaled(losses, open_share, sd):
    def develop(masses, grid):
        return (1 - open_share) * masses + after_lognormal_factor(open_share * masses, sd)

    return losses * scalings(losses, WEIGHTS, develop)[0]


def test_a_lognormal_times_a_lognormal_is_lognormal():
    found = scaled(stats.lognorm(1).isf(CHANCES), 1, 0.5)
    exact = stats.lognorm(np.hypot(1, 0.5), scale=np.exp(-0.125)).isf(CHANCES)
    assert found[100:4000] == approx(exact[100:4000], rel=2e-3)


def test_a_pareto_tail_grows_by_the_mixtures_moment():
    losses = CHANCES ** (-1 / 2)
    moment = 0.7 + 0.3 * np.exp(0.4**2)
    found = scaled(losses, 0.3, 0.4)
    # Sharing a factor between two points of the grid adds at most a quarter step² to its variance.
    most_error = 0.3 * GRID_STEP**2 / 4
    assert (found[1500:4000] / losses[1500:4000]) ** 2 == approx(moment, rel=most_error)


def test_a_sure_factor_of_one_moves_nothing():
    losses = np.append(0, np.ceil(CHANCES[1:] ** -0.5))
    assert scaled(losses, 1, 0) == approx(losses)
