"""Large claims moved outward, as in Drees and de Haan, with the other lines carried along.

Each line in position *leads*: its large claims are copied to ever higher hazards, at exponentially
falling weights. The other lines keep their nil amounts, and otherwise follow a pair copula, from
their own conditional scores. Hazards are −∞ for nil amounts.
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from cotail.law.copulas import PairCopula, TablePoints, fit_copulas
from cotail.law.kaplan_meier import TIE_TOLERANCE
from cotail.law.margin import HORIZON
from cotail.law.sequences import correlation_root, even_points, uniform_points
from cotail.numerics import Array, Indices, Mask, floats

COPULA_DRAWS = 16
# Of a pseudo-observation with a loss on every line, so that no combination has probability 0.
PSEUDO_WEIGHT = 0.25
_PAIR_CLAIMS = 6.0  # a copula is fitted to this many times √m of the claims that hit both lines
_MEMORY = 5.0  # the span of hazard over which a moved claim's own scores fade by a factor e
_MEDIAN_RISE = 4.0  # half of the copies lie within this much hazard of the threshold
_SHIFTS = np.array([1.5, 3.0, 4.5, 6.0])  # of the scores, to sample rare joint claims


@dataclass(frozen=True, eq=False)
class Copies:
    """The copies that one line leads. ``sources`` are their rows; −1 is the pseudo-observation."""

    sources: Indices
    weights: Array
    hazards: Array
    hit: Mask  # [other line, copy]
    places: TablePoints


class LargeClaims:
    """``extremes`` are the hazards of the lines' thresholds; ``sizes`` their non-nil weights."""

    def __init__(self, hazards: Array, weights: Array, extremes: Array, sizes: Array) -> None:
        self._hazards, self._weights = hazards, weights
        self._extremes, self._log_sizes = extremes[:, None], np.log(sizes)[:, None]
        self._hit, self._large = hazards > -np.inf, hazards > self._extremes
        self.replaced = self._large.any(axis=0)
        width = len(hazards)
        self._others = [[j for j in range(width) if j != lead] for lead in range(width)]
        self._offsets = np.zeros((width, width))
        self._copulas: dict[tuple[int, int], PairCopula] = {}
        self._chances: dict[tuple[int, int], Array] = {}
        rng = np.random.default_rng(0)
        pairs = list(itertools.combinations(range(width), 2))
        for (i, j), copula in zip(
            pairs, fit_copulas([self._large_on_either(*pair) for pair in pairs])
        ):
            self._copulas[i, j] = self._copulas[j, i] = copula
            self._chances[i, j] = self._chances[j, i] = rng.permutation(even_points(COPULA_DRAWS))

    def plan(self, size: int) -> list[Copies]:
        """About ``size`` copies in all."""
        width = len(self._hazards)
        return [self._copies(lead, size // width) for lead in range(width)]

    def place(self, plan: list[Copies], draw: int | None = None) -> tuple[Array, Array]:
        """Hazards [line, copy] and weights, under the averaged copulas or a draw of them."""
        blocks, weights = [], []
        for lead, (copies, others) in enumerate(zip(plan, self._others)):
            block = np.empty((len(plan), copies.hazards.size))
            block[lead] = copies.hazards
            if others:
                tables = np.array([self._quantiles(lead, other, draw) for other in others])
                odds = copies.places.read(tables) - self._offsets[others, lead, None]
                softened = np.maximum(odds, 0) + np.log1p(np.exp(-np.abs(odds)))
                block[others] = np.where(copies.hit, softened, -np.inf)
            # A claim that is large on several lines is shared among their ladders.
            rarity = block - self._log_sizes
            rivals = np.exp(np.minimum(rarity - rarity[lead], 100)) * (block > self._extremes)
            blocks.append(block)
            weights.append(copies.weights / rivals.sum(axis=0))
        shares = np.concatenate(weights)
        return np.hstack(blocks), shares * (self._weights[self.replaced].sum() / shares.sum())

    def _quantiles(self, lead: int, other: int, draw: int | None) -> Array:
        copula = self._copulas[lead, other]
        return copula.quantiles if draw is None else copula.drawn(self._chances[lead, other][draw])

    def _odds(self, line: int, partner: int, hazards: Array) -> Array:
        """Log odds among the claims that hit both lines."""
        return floats(hazards + np.log(-np.expm1(-hazards)) + self._offsets[line, partner])

    def _large_on_either(self, i: int, j: int) -> tuple[Array, Array]:
        """Log odds of the leading line and the other, for the large claims that hit both."""
        both = self._hit[i] & self._hit[j]
        count = int(np.count_nonzero(both))
        for line, partner in ((i, j), (j, i)):
            # The partner may be hit more often, or less, when this line is large.
            overall = (count + 0.5) / (np.count_nonzero(self._hit[line]) + 0.5)
            large = np.count_nonzero(self._large[line])
            with_large = (np.count_nonzero(self._large[line] & both) + 1) / (large + 1 / overall)
            self._offsets[line, partner] = math.log(overall / with_large)
        floor = -special.logit(min(_PAIR_CLAIMS / math.sqrt(count + 1), 0.5))
        leads, others = [], []
        for line, partner in ((i, j), (j, i)):
            lowest = np.logaddexp(0, floor + TIE_TOLERANCE - self._offsets[line, partner])
            rows = np.flatnonzero(both & (self._hazards[line] > lowest))
            leads.append(self._odds(line, partner, self._hazards[line, rows]))
            others.append(self._odds(partner, line, self._hazards[partner, rows]))
        return np.concatenate(leads), np.concatenate(others)

    def _sources(self, lead: int) -> tuple[Indices, Mask, Array]:
        """Their rows, and for each other line whether it is hit and at what score."""
        rows, others = np.flatnonzero(self._large[lead]), self._others[lead]
        hit = np.ones((len(others), rows.size + 1), bool)
        hit[:, :-1] = self._hit[:, rows][others]
        scores = np.zeros(hit.shape)
        for place, other in enumerate(others):
            both = rows[hit[place, :-1]]
            scores[place, np.flatnonzero(hit[place, :-1])] = self._copulas[lead, other].scores(
                self._odds(lead, other, self._hazards[lead, both]),
                self._odds(other, lead, self._hazards[other, both]),
            )
        # In order of size, so that evenly spread picks are a stratified sample.
        order = np.where(hit, scores, -4).sum(axis=0).argsort(kind="stable")
        return np.append(rows, -1)[order], hit[:, order], scores[:, order]

    def _copies(self, lead: int, size: int) -> Copies:
        rows, hit, scores = self._sources(lead)
        claims = np.where(rows < 0, PSEUDO_WEIGHT, self._weights[rows])
        points = uniform_points(size, len(self._hazards))
        # Claims on a line that is seldom hit get more copies, each of less weight.
        oversampling = 1 + (hit / (hit @ claims / claims.sum())[:, None]).sum(axis=0) / max(
            len(hit), 1
        )
        picks = (claims * oversampling).cumsum()
        picked = picks.searchsorted(points[0] * picks[-1])

        distance_to_end = 1 + _MEDIAN_RISE / HORIZON - even_points(size)
        rise = _MEDIAN_RISE * even_points(size) / distance_to_end
        noise, likelihood = _joint_noise(special.ndtri(points[1:]), scores)
        weights = np.exp(-rise) / distance_to_end**2 * likelihood / oversampling[picked]
        weights *= claims[rows >= 0].sum() / weights.sum()

        persistence = np.exp(-rise / _MEMORY)
        hazards = self._extremes[lead] + rise
        leads = [self._odds(lead, other, hazards) for other in self._others[lead]]
        moved = persistence * scores[:, picked] + np.sqrt(1 - persistence**2) * noise
        places = TablePoints.of(np.reshape(leads, moved.shape), moved)
        return Copies(rows[picked], weights, hazards, hit[:, picked], places)


def _joint_noise(normals: Array, scores: Array) -> tuple[Array, Array]:
    """Normal noise that is correlated like ``scores``, and its importance weights.

    Half of the points are shifted up, along one line or along all, where joint extremes lie.
    """
    width, size = normals.shape
    if not width:
        return normals, np.ones(size)
    root = correlation_root(scores @ scores.T + 2 * np.eye(width))
    together = root.sum(axis=0) / (root @ root).sum(axis=0).mean()
    directions = [together] if width == 1 else [*root, *[together] * width]
    shifts = np.concatenate([shift * np.array(directions) for shift in _SHIFTS])
    position = np.arange(size)
    shifted = normals + (position % 2) * shifts[position // 2 % len(shifts)].T
    ratios = np.exp(shifts @ shifted - (shifts**2).sum(axis=1, keepdims=True) / 2)
    return root @ shifted, 2 / (1 + ratios.mean(axis=0))
