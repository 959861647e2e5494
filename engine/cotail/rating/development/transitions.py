"""How open claims move, as a Markov chain on a grid of log amounts.

Amounts here are as-if, and at their mean factors to ultimate, so a step holds only what those
factors miss. *Masses* are numbers of claims at each point of the grid, along a last axis.

With a history, an open claim takes the step of one that was open at the same age and was of about
the same size. Size matters: a small open claim may grow tenfold, and a large one seldom doubles.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from cotail.law.bootstrap import bootstrap_factors
from cotail.numerics import Array, floats
from cotail.rating.development.triangle import Triangle
from cotail.rating.size_bands import band_shares
from cotail.rating.years import Years

GRID_STEP = 0.05
PATTERN_DRAWS = 48
DEEPEST_FALL = 3.0  # in logs. To a layer, a claim that falls further is no different
_BAND_WIDTH = 0.35  # in logs, between the centres of the bands of size
_TOP_BAND_CLAIMS = 3  # lie above the centre of the top band, which all larger sizes follow
_POOLED_CLAIMS = 0.5  # each band also has this much of a claim from all bands, so none is empty
_LOGNORMAL_NODES = 21  # of Gauss and Hermite's rule


@dataclass(frozen=True, eq=False)
class Moves:
    """Factors on amounts. Each is shared between the two nearest whole numbers of grid steps, in
    the way that keeps its mean.

    ``shares`` has shape (factors, moves). The first move is by ``lowest`` steps.
    """

    lowest: int
    shares: Array

    @classmethod
    def of(cls, factors: Array) -> "Moves":
        steps = np.log(np.maximum(factors, math.exp(-DEEPEST_FALL))) / GRID_STEP
        below = np.floor(steps).astype(np.intp)
        upper_shares = np.expm1((steps - below) * GRID_STEP) / math.expm1(GRID_STEP)
        lowest = int(below.min())
        rows = np.arange(factors.size)
        shares = np.zeros((factors.size, below.max() - lowest + 2))
        shares[rows, below - lowest] = 1 - upper_shares
        shares[rows, below - lowest + 1] = upper_shares
        return cls(lowest, shares)

    def applied(self, masses: Array, bands: Array, chances: Array) -> Array:
        """``masses`` after a move. What leaves the grid stays at its end.

        ``masses`` has shape (draws, points), ``bands`` (bands, points), and the ``chances`` of the
        factors (draws, bands, factors).
        """
        of_moves = chances @ self.shares
        taken = np.flatnonzero(of_moves.any(axis=(0, 1)))
        by_move = of_moves[..., taken].swapaxes(1, 2) @ (bands * masses[:, None])
        draws, points = masses.shape
        margin = max(-self.lowest, self.lowest + self.shares.shape[1])
        moved = np.zeros((draws, points + 2 * margin))
        for start, moving in zip(margin + self.lowest + taken, by_move.swapaxes(0, 1)):
            moved[:, start : start + points] += moving
        return floats(np.add.reduceat(moved, [0, *range(margin + 1, margin + points)], axis=1))


def settled_masses(open_masses: Array, grid: Array, years: Years, *, drawn: bool) -> Array:
    """The ultimates of open claims, whose masses have shape (years, points).

    The result has shape (1, points). With a history and ``drawn``, it has a row for each of
    ``PATTERN_DRAWS`` Bayesian bootstraps of the history's claims.
    """
    triangle = years.triangle
    if triangle is None:
        by_year = map(after_lognormal_factor, open_masses, years.development_sds)
        return floats(sum(by_year))
    weights = np.ones((1, triangle.years.size))
    if drawn:
        weights = bootstrap_factors("development", weights[0])[:PATTERN_DRAWS]
    amounts = _at_mean_factors(triangle, years)
    still_open, settled = np.zeros((2, len(weights), grid.size))
    for step in range(triangle.last_age - 1):
        still_open += open_masses[years.ages == step + 1].sum(axis=0)
        cohort = triangle.open_links[:, step] > 0
        if not (cohort.any() and still_open.any()):
            continue
        now, later = amounts[cohort, step : step + 2].T
        centres = band_centres(np.log(now))
        chances = _chances(now, centres, triangle.open_links[cohort, step], weights[:, cohort])
        moves = Moves.of(later / now)
        bands = band_shares(grid, centres)
        stays_open = triangle.was_open[cohort, step + 1]
        settled += moves.applied(still_open, bands, chances * ~stays_open)
        still_open = moves.applied(still_open, bands, chances * stays_open)
    oldest = open_masses[years.ages == triangle.last_age].sum(axis=0)
    return floats(settled + still_open + oldest)


def band_centres(logs: Array) -> Array:
    """For claims with these log amounts: evenly spaced, from near the largest down past nine tenths
    of them."""
    top = np.quantile(logs, max(1 - _TOP_BAND_CLAIMS / logs.size, 0))
    count = math.ceil(max(top - np.quantile(logs, 0.1), 0) / _BAND_WIDTH)
    return floats(top - _BAND_WIDTH * np.arange(count, -1, -1))


def _at_mean_factors(triangle: Triangle, years: Years) -> Array:
    """Shape (claims, ages)."""
    inflation = years.inflation[years.places_of(floats(triangle.years))]
    factors = np.where(triangle.was_open, triangle.pattern.factors.clip(1e-9), 1)
    return floats(triangle.incurred * inflation[:, None] * factors)


def _chances(amounts: Array, centres: Array, links: Array, weights: Array) -> Array:
    """Shape (draws, bands, claims): that a claim in each band takes each claim's step."""
    pooled = _POOLED_CLAIMS * links.max() * special.softmax(np.log(links * amounts))
    counts = (band_shares(np.log(amounts), centres) * links + pooled) * weights[:, None]
    return floats(counts / counts.sum(axis=-1, keepdims=True))


def after_lognormal_factor(masses: Array, sd: float) -> Array:
    """Its mean is 1. The result has shape (1, points)."""
    scores, weights = np.polynomial.hermite_e.hermegauss(_LOGNORMAL_NODES)
    moves = Moves.of(np.exp(sd * scores - sd**2 / 2))
    one_band = np.ones((1, masses.size))
    return moves.applied(masses[None], one_band, weights[None, None] / weights.sum())
