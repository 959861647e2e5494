"""The law of ultimate claims, when open claims develop by a random factor.

The law is fitted to claims at their mean factors. At each size, it is divided between the closed
claims and each year's open ones as the listing is, and the open parts are moved to their ultimates.
Each scenario then keeps its weight and its rank, and all its lines are scaled to the loss that has
that rank among the ultimates. On a Pareto tail, a factor ε multiplies the curve by E ε^α.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from cotail.checks import LARGEST
from cotail.law.scenarios import Scenarios
from cotail.law.sequences import DRAWS
from cotail.numerics import Array, floats
from cotail.rating.development.transitions import (
    DEEPEST_FALL,
    GRID_STEP,
    band_centres,
    settled_masses,
)
from cotail.rating.experience import Experience
from cotail.rating.law import Law, drawn_amounts
from cotail.rating.lines import loss_and_expenses
from cotail.rating.size_bands import band_shares

_LAST_HAZARD = 20.0  # scenarios that are rarer than this are all scaled alike
_HEADROOM = 6.0  # of the grid beyond that, in logs


class DevelopedLaw:
    """A scenario is scaled alike in every draw of ``law``, but for the error of a history."""

    def __init__(self, law: Law, experience: Experience) -> None:
        self._law = law
        self._experience = experience
        amounts = law.scenarios.amounts
        self._losses = loss_and_expenses(experience.lines, amounts)[0]
        amounts = amounts * self._scalings(drawn=False)
        self.scenarios = Scenarios(amounts, amounts, law.scenarios.weights)

    @property
    def drawn_weights(self) -> Array:
        return self._law.drawn_weights

    def draws(self, figure: Callable[[Array], Array]) -> Array:
        """The same claims give the law and the steps, so their errors go together: the heavier a
        draw of the law, the heavier the draw of the steps that it gets."""
        amounts = drawn_amounts(self._law)
        losses = loss_and_expenses(self._experience.lines, amounts)[0]
        ranks = self._heaviness(losses, self.drawn_weights).argsort(kind="stable").argsort()
        scalings = self._drawn_scalings
        heaviness = self._heaviness(self._losses * scalings, self.scenarios.weights)
        lightest_first = scalings[heaviness.argsort(kind="stable")]
        return figure(amounts * lightest_first[ranks * len(scalings) // DRAWS])

    @property
    def log_size_variance(self) -> float:
        """The variance of the claims' mean log size that is due to the error of a history."""
        return float(np.var(np.log(self._drawn_scalings) @ self.scenarios.weights))

    def _heaviness(self, losses: Array, weights: Array) -> Array:
        """For each draw, the mean log excess over the median claim."""
        median = max(float(np.median(self._experience.sizes)), 1 / LARGEST)
        return floats(np.vecdot(np.log(np.maximum(losses / median, 1)), weights))

    @cached_property
    def _drawn_scalings(self) -> Array:
        return self._scalings(drawn=True)

    def _scalings(self, *, drawn: bool) -> Array:
        def develop(masses: Array, grid: Array) -> Array:
            open_masses = masses * _open_shares(self._experience, grid)
            settled = settled_masses(open_masses, grid, self._experience.years, drawn=drawn)
            return floats(np.maximum(masses - open_masses.sum(axis=0), 0) + settled)

        return scalings(self._losses, self._law.scenarios.weights, develop)


def scalings(losses: Array, weights: Array, develop: Callable[[Array, Array], Array]) -> Array:
    """Shape (draws, scenarios): the factors that give ``losses`` the law of their ultimates.

    ``develop`` takes masses and their grid of log amounts, and gives shape (draws, points).
    """
    positive = np.flatnonzero((losses > 0) & (weights > 0))
    if not positive.size:
        return np.ones((1, losses.size))
    order = positive[np.argsort(-losses[positive], kind="stable")]
    logs = np.log(losses[order])
    shares = weights[order] / weights[order].sum()
    hazards = np.minimum(-np.log(shares.cumsum() - shares / 2), _LAST_HAZARD)
    top = logs[(hazards < _LAST_HAZARD).argmax()] + _HEADROOM
    grid = np.arange(logs[-1] - DEEPEST_FALL, top, GRID_STEP)
    masses = _on_grid(logs, shares, grid)
    # Reading both laws from the grid takes out its error.
    before = _log_quantiles(masses, grid, hazards)
    after = floats([_log_quantiles(each, grid, hazards) for each in develop(masses, grid)])
    found = np.ones((len(after), losses.size))
    found[:, order] = np.exp(after - before)
    return found


def _open_shares(experience: Experience, grid: Array) -> Array:
    """Shape (years, points): of the claims of about each size, the share that are open ones of each
    year.

    A small claim also stands for those that other years' thresholds hid. That part does not count
    as open, since a hidden claim that grows is counted when it is listed.
    """
    years = experience.years
    logs = np.log(np.maximum(experience.sizes, np.exp(grid[0])))
    centres = band_centres(logs)
    in_bands = band_shares(logs, centres) + 1e-6  # which fills a band that has no claim
    open_frequencies = experience.open_shares * experience.frequencies_in_all_years
    in_year = experience.year == np.arange(years.labels.size)[:, None]
    by_band = (in_year * open_frequencies) @ in_bands.T / (in_bands @ experience.frequencies)
    return floats(by_band @ band_shares(grid, centres))


def _on_grid(logs: Array, weights: Array, grid: Array) -> Array:
    """Each weight is shared between the points on either side."""
    places = np.minimum((logs - grid[0]) / GRID_STEP, grid.size - 1)
    below = np.minimum(places.astype(np.intp), grid.size - 2)
    upper = weights * (places - below)
    masses = np.bincount(below, weights - upper, grid.size)
    return floats(masses + np.bincount(below + 1, upper, grid.size))


def _log_quantiles(masses: Array, grid: Array, hazards: Array) -> Array:
    """The log amount at each hazard, with each point's mass spread over the step around it."""
    at_or_above = np.maximum(masses[::-1].cumsum()[::-1], 1e-300)
    return floats(np.interp(hazards, -np.log(at_or_above), grid - GRID_STEP / 2))
