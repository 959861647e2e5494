"""The joint law of large claims: copies of the record's, moved outward.

Each line in turn *leads*. Its large claims are copied to ever higher hazards, at exponentially
falling weights. On a copy the other lines, the *followers*, keep their nil amounts. Otherwise a
follower's hazard is the average (1 − p) · C + p · R of two rivals:

- C is a pair copula's conditional quantile, given the leader.
- R keeps the copied claim's *angle*, the ratio of the follower's odds to the leader's, and moves
  only its radius, as Drees and de Haan's (1.10) does. So it draws on the empirical spectral measure
  of all the lines at once. That is right where dependence lasts into the far tail, and the weight p
  is the copula's ``persistence``, which says whether it does.
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from cotail.law.bootstrap import bootstrap_factors
from cotail.law.copulas import CopulaPosterior, TablePoints, fit_copulas
from cotail.law.kaplan_meier import TIE_TOLERANCE
from cotail.law.margin import HORIZON
from cotail.law.sequences import correlation_root, even_points, uniform_points
from cotail.numerics import Array, Indices, Mask, floats

COPULA_DRAWS = 16
# Of a pseudo-observation with a loss on every line, so that no combination has probability 0.
_PSEUDO_WEIGHT = 0.25
_PAIR_CLAIMS = 6.0  # of c claims that hit both lines, a copula is fitted to this many times √c
# A copy takes after claims of about its own size, since larger claims tend to hit more lines. Their
# weights, and a copy's memory of their scores, fall by a factor e over this span of hazard.
_BANDWIDTH = 2.0
_ANGLE_SD = 0.6  # of the log of the factor that a draw puts on the log angles, far out
_MEDIAN_RISE = 4.0  # half of the copies lie within this much hazard of the threshold


@dataclass(frozen=True, eq=False)
class Copies:
    """Those that one line leads. The last three have shape (followers, copies)."""

    sources: Indices  # the claims that they copy; −1 is the pseudo-observation
    weights: Array
    hazards: Array  # the leader's
    hit: Mask  # whether the follower is above nil
    points: TablePoints  # where the pair copulas are read
    log_angles: Array


class LargeClaims:
    """The claims that pass any line's threshold, marked by ``is_large``, and their copies.

    Parameters
    ----------
    hazards : shape (lines, claims).
    weights : shape (claims,).
    thresholds : each line's, as a hazard.
    totals : the weight of each line's non-nil amounts.
    count : about how many copies to make in all.
    """

    def __init__(
        self, hazards: Array, weights: Array, thresholds: Array, totals: Array, count: int
    ) -> None:
        self._hazards, self._weights = hazards, weights
        self._thresholds, self._log_totals = thresholds[:, None], np.log(totals)[:, None]
        self._hit, self._large = hazards > -np.inf, hazards > self._thresholds
        self.is_large = self._large.any(axis=0)
        lines = range(len(hazards))
        self._followers = [[line for line in lines if line != lead] for lead in lines]
        self._offsets = np.zeros((len(lines), len(lines)))
        for line, partner in itertools.permutations(lines, 2):
            self._offsets[line, partner] = self._offset(line, partner)
        pairs = list(itertools.combinations(lines, 2))
        self._copulas: dict[tuple[int, int], CopulaPosterior] = {}
        for (i, j), found in zip(pairs, fit_copulas([self._pair_sample(*pair) for pair in pairs])):
            self._copulas[i, j] = self._copulas[j, i] = found
        self._copies = [self._copies_led_by(lead, count // len(lines)) for lead in lines]
        self.sources = np.concatenate([copies.sources for copies in self._copies])

    def copies(self, draw: int | None = None) -> tuple[Array, Array]:
        """Hazards, shape (lines, copies), and weights that sum to the large claims' own.

        A ``draw`` takes every pair's copula from the same slice of its posterior, because pairs
        that were fitted to the same claims err together.
        """
        blocks, weights = [], []
        for lead, (copies, followers) in enumerate(zip(self._copies, self._followers)):
            block = np.empty((len(self._copies), copies.hazards.size))
            block[lead] = copies.hazards
            if followers:
                block[followers] = self._follower_hazards(lead, draw)
            # A claim that is large on several lines could be led by any of them. They share it in
            # proportion to their amounts' return periods.
            log_periods = block - self._log_totals
            periods = np.exp(np.minimum(log_periods - log_periods[lead], 100))
            blocks.append(block)
            weights.append(copies.weights / (periods * (block > self._thresholds)).sum(axis=0))
        shares = np.concatenate(weights)
        return np.hstack(blocks), shares * (self._weights[self.is_large].sum() / shares.sum())

    def bootstrap_factors(self) -> Array:
        """Shape (draws, copies). The copies of a claim share its factor.

        A claim's place in the stream is its rank on the line where it is largest. So if two claims
        change places, they are nearly equal there, and the draws hardly move.
        """
        claims, claim_of = np.unique(self.sources, return_inverse=True)
        hazards, lines = self._hazards[:, claims], len(self._hazards)
        ranks = (-np.where(claims < 0, -np.inf, hazards)).argsort(kind="stable").argsort()
        places = 1 + (ranks * lines + np.arange(lines)[:, None]).min(axis=0)
        places[claims < 0] = 0
        sizes = np.append(_PSEUDO_WEIGHT, np.ones(places.max()))
        return floats(bootstrap_factors("large claims", sizes).take(places[claim_of], axis=1))

    def _follower_hazards(self, lead: int, draw: int | None) -> Array:
        """(1 − p) · C + p · R, shape (followers, copies)."""
        copies, followers = self._copies[lead], self._followers[lead]
        posteriors = [self._copulas[lead, follower] for follower in followers]
        if draw is None:
            copulas, log_angles = [each.average for each in posteriors], copies.log_angles
        else:
            copulas = [each.drawn(draw, COPULA_DRAWS) for each in posteriors]
            # Further out, the angles may gather toward the diagonal or spread from it.
            score = special.ndtri(even_points(COPULA_DRAWS)[draw])
            sds = -_ANGLE_SD * np.expm1(self._thresholds[lead] - copies.hazards)
            log_angles = copies.log_angles * np.exp(-sds * score)
        quantiles = copies.points.read(floats([copula.quantiles for copula in copulas]))
        by_copula = _hazards(quantiles - self._offsets[followers, lead, None])
        by_angle = _hazards(_log_odds(copies.hazards) + log_angles)
        persistence = floats([[copula.persistence] for copula in copulas])
        return np.where(copies.hit, by_copula + persistence * (by_angle - by_copula), -np.inf)

    def _offset(self, line: int, partner: int) -> float:
        """log P(partner is hit | line is hit) − log P(partner is hit | line is large)."""
        both, large = self._hit[line] & self._hit[partner], self._large[line]
        overall = (np.count_nonzero(both) + 0.5) / (np.count_nonzero(self._hit[line]) + 0.5)
        with_large = (np.count_nonzero(large & both) + 1) / (np.count_nonzero(large) + 1 / overall)
        return math.log(overall / with_large)

    def _odds(self, line: int, partner: int, hazards: Array) -> Array:
        """The line's log odds among the claims that hit both it and its partner."""
        return floats(_log_odds(hazards) + self._offsets[line, partner])

    def _pair_sample(self, i: int, j: int) -> tuple[Array, Array]:
        """Log odds of the leader and the follower on the largest claims that hit both lines, with
        each line leading in turn."""
        both = self._hit[i] & self._hit[j]
        lowest_odds = -special.logit(min(_PAIR_CLAIMS / math.sqrt(both.sum() + 1), 0.5))
        leads, followers = [], []
        for line, partner in ((i, j), (j, i)):
            lowest = np.logaddexp(0, lowest_odds + TIE_TOLERANCE - self._offsets[line, partner])
            rows = np.flatnonzero(both & (self._hazards[line] > lowest))
            leads.append(self._odds(line, partner, self._hazards[line, rows]))
            followers.append(self._odds(partner, line, self._hazards[partner, rows]))
        return np.concatenate(leads), np.concatenate(followers)

    def _claims_led_by(self, lead: int) -> tuple[Indices, Mask, Array, Array]:
        """The line's large claims and the pseudo-observation. With shape (followers, claims),
        whether each follower is hit, its score, and its log angle."""
        rows, followers = np.flatnonzero(self._large[lead]), self._followers[lead]
        hit = np.ones((len(followers), rows.size + 1), bool)
        hit[:, :-1] = self._hit[:, rows][followers]
        scores, angles = np.zeros(hit.shape), np.zeros(hit.shape)
        for place, follower in enumerate(followers):
            both = np.flatnonzero(hit[place, :-1])
            x, y = self._hazards[lead, rows[both]], self._hazards[follower, rows[both]]
            scores[place, both] = self._copulas[lead, follower].average.scores(
                self._odds(lead, follower, x), self._odds(follower, lead, y)
            )
            angles[place, both] = _log_odds(y) - _log_odds(x)
        # In order of their scores, so that evenly spread picks are a stratified sample.
        order = np.where(hit, scores, -4).sum(axis=0).argsort(kind="stable")
        return np.append(rows, -1)[order], hit[:, order], scores[:, order], angles[:, order]

    def _copies_led_by(self, lead: int, count: int) -> Copies:
        rows, hit, scores, angles = self._claims_led_by(lead)
        claim_weights = np.where(rows < 0, _PSEUDO_WEIGHT, self._weights[rows])
        claim_rises = np.where(rows < 0, 1, self._hazards[lead, rows] - self._thresholds[lead])
        # The rise above the threshold is exponential. It is sampled as c·u/(1 + c/HORIZON − u) at
        # even u, which reaches the horizon, and weighted by its density times d rise/du.
        u, points = even_points(count), uniform_points(count, len(self._hazards))
        denominator = 1 + _MEDIAN_RISE / HORIZON - u
        rises = _MEDIAN_RISE * u / denominator
        picked, pick_weights = _pick_claims(rises, points[0], claim_rises, claim_weights, hit)
        noise, score_weights = _sampled_scores(special.ndtri(points[1:]), scores)
        weights = np.exp(-rises) / denominator**2 * pick_weights * score_weights
        weights *= claim_weights[rows >= 0].sum() / weights.sum()

        # A copy starts from its claim's own scores. Those have too short a tail, so they fade.
        memory = np.exp(-rises / _BANDWIDTH)
        s = memory * scores[:, picked] + np.sqrt(1 - memory**2) * noise
        hazards = self._thresholds[lead] + rises
        x = np.reshape([self._odds(lead, each, hazards) for each in self._followers[lead]], s.shape)
        table_points = TablePoints.of(x, s)
        return Copies(
            rows[picked], weights, hazards, hit[:, picked], table_points, angles[:, picked]
        )


def _pick_claims(
    rises: Array, points: Array, claim_rises: Array, weights: Array, hit: Mask
) -> tuple[Indices, Array]:
    """For each copy, the claim that it takes after and an importance weight.

    ``points`` are uniform. Claims on a line that is seldom hit get more copies, of less weight.
    """
    centres = np.linspace(0, 6, 13)  # the rises at which the kernel is worked out
    hit_rates = hit @ weights / weights.sum()
    oversampling = 1 + (hit / hit_rates[:, None]).sum(axis=0) / max(len(hit), 1)
    chances = weights * np.exp(-np.abs(claim_rises - centres[:, None]) / _BANDWIDTH)
    cumulative = (oversampling * chances / chances.sum(axis=1, keepdims=True)).cumsum(axis=1)
    totals = cumulative[:, -1:]
    centre = ((centres[1:] + centres[:-1]) / 2).searchsorted(rises)
    # Row c of the distribution functions is moved to (c, c + 1], so that one search serves all.
    stacked = cumulative / totals + np.arange(len(totals))[:, None]
    picked = stacked.ravel().searchsorted(centre + points) % weights.size
    return picked, totals[centre, 0] / oversampling[picked]


def _sampled_scores(normals: Array, scores: Array) -> tuple[Array, Array]:
    """Normal scores, shape (followers, copies), that are correlated like the claims' ``scores``,
    and their importance weights.

    Every other point is shifted up, along one follower or along all, to where joint extremes lie.
    The weight is the normal density over that of this mixture.
    """
    followers, count = normals.shape
    if not followers:
        return normals, np.ones(count)
    root = correlation_root(scores @ scores.T + 2 * np.eye(followers))
    together = root.sum(axis=0) / (root @ root).sum(axis=0).mean()
    directions = [together] if followers == 1 else [*root, *[together] * followers]
    shifts = np.concatenate([shift * np.array(directions) for shift in (1.5, 3.0, 4.5, 6.0)])
    position = np.arange(count)
    shifted = normals + (position % 2) * shifts[position // 2 % len(shifts)].T
    ratios = np.exp(shifts @ shifted - (shifts**2).sum(axis=1, keepdims=True) / 2)
    return root @ shifted, 2 / (1 + ratios.mean(axis=0))


def _log_odds(hazards: Array) -> Array:
    """log(F/(1 − F)) = log(eʰ − 1)."""
    return floats(hazards + np.log(-np.expm1(-hazards)))


def _hazards(log_odds: Array) -> Array:
    return floats(np.maximum(log_odds, 0) + np.log1p(np.exp(-np.abs(log_odds))))
