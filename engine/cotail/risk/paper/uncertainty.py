"""How far sampling error can move a failure probability.

The error in log p is linear in the margins' errors, to first order. The bounds of an interval
redo the whole calculation with the margins pushed in the direction that moves it most, which keeps
the skew that a symmetric interval would lose.
"""

import contextlib
import itertools
import math
from dataclasses import dataclass

import numpy as np

from cotail.errors import CotailError
from cotail.margins.choice import cautious_k
from cotail.margins.tail import asymptotic_covariance, pareto_growth
from cotail.numerics import Array, floats
from cotail.risk.paper.fitted import FittedClaims
from cotail.risk.paper.inflation import Perturbation
from cotail.risk.sets import FailureSet, WeightedSum
from cotail.sample import Sample

_WINDOW = 0.6  # rows within this log-distance of the boundary show which line decides it
_PAPER_WINDOW = 0.1  # ℓ of Section 3
# Spanning two full intervals would cover about 98% where 95% is asked.
_RIVAL_WIDTH = 0.75


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """The standard error of log p, and the perturbation that raises log p by that much."""

    log_error: float
    unit: Perturbation


class ErrorModel:
    """The errors of one fit. Its bounds go ``width_factor`` times as far as the level asks."""

    def __init__(self, claims: FittedClaims, width_factor: float = 1) -> None:
        self.claims, self.width_factor = claims, width_factor
        self._covariance = None if claims.is_parametric else _margin_covariance(claims)

    def view(self, region: FailureSet) -> FailureSet:
        """The failure set in terms of this fit's columns."""
        return region

    def sensitivity(
        self, region: FailureSet, t: float, count: int, *, as_printed: bool = False
    ) -> Sensitivity:
        """Under Hill margins ℓ widens for a small count, unless ``as_printed``."""
        width, counting = self.claims.sample.width, 1 / max(count, 1)
        if self._covariance is None:
            window = _PAPER_WINDOW if as_printed else min(max(_PAPER_WINDOW, 15 * counting), 0.5)
            paper = paper_error(self.claims, region, t, count, window)
            # The paper's error vanishes as t → 0, where the count's own noise takes over.
            error = max(paper, math.sqrt(counting))
            return Sensitivity(error, Perturbation(np.zeros((width, 3)), floats(error)))
        gradient = self._gradient(region, t, count)
        direction = self._covariance @ gradient.ravel()
        marginal = float(gradient.ravel() @ direction)
        # The count is noisy to the extent that several lines decide it: one line's ranks are
        # fixed. Close to the data the estimate is no better than the count itself.
        mixing = 1 - float(gradient[:, 0] @ gradient[:, 0])
        rest = max(mixing * counting, counting - marginal)
        error = math.sqrt(marginal + rest)
        return Sensitivity(
            error, Perturbation(direction.reshape(width, 3) / error, floats(rest / error))
        )

    def _gradient(self, region: FailureSet, t: float, count: int) -> Array:
        """∂ log p / ∂(log rate, log scale, shape) for each column.

        As in Corollary 2.2, one column at a time is nudged to see which rows cross the boundary.
        """
        extremes = self.claims.extremes(count)
        periods = extremes.log_periods(t)
        crossing = []
        for nudge in _WINDOW * np.eye(len(periods))[:, :, None, None]:
            ahead, behind = region.contains(extremes.at(periods + nudge * [[1], [-1]]))
            crossing.append(ahead & ~behind)
        weights = floats(crossing) if np.any(crossing) else np.ones(extremes.amounts.shape)
        gradient = []
        for weight, period, tail in zip(weights / weights.sum(), periods[:, 0], self.claims.tails):
            beyond = np.maximum(period + math.log(tail.rate), 0)
            by_scale, by_shape = _period_slopes(beyond, tail.shape)
            gradient.append([weight.sum(), weight @ by_scale, weight @ by_shape])
        return floats(gradient)


class TotalErrorModel(ErrorModel):
    """A fit to the weighted total as a single line, which assumes nothing about dependence."""

    def view(self, region: FailureSet) -> FailureSet:
        assert isinstance(region, WeightedSum)
        return WeightedSum([1], above=region.above)


def error_models(claims: FittedClaims, totals: Array | None = None) -> tuple[ErrorModel, ...]:
    """The fit itself, then the rival fits whose intervals its own must span.

    They are a cautious k, if the fit's goes deeper; an unbounded tail, if the fit's may only seem
    to end; and the ``totals`` alone, if the lines are too weakly dependent for the paper's theory.
    """
    models = [ErrorModel(claims)]
    if claims.cautious is not None:
        models.append(ErrorModel(claims.cautious, _RIVAL_WIDTH))
    if (unbounded := (claims.cautious or claims).unbounded) is not None:
        models.append(ErrorModel(unbounded, _RIVAL_WIDTH / 2))
    if totals is not None and claims.is_weakly_dependent:
        with contextlib.suppress(CotailError):  # ties in the totals
            line = Sample(totals)
            alone = FittedClaims.fit(line, [cautious_k(line.descending[0])], "gpd")
            models.append(TotalErrorModel(alone, _RIVAL_WIDTH))
    return tuple(models)


def paper_error(
    claims: FittedClaims, region: FailureSet, t: float, count: int, window: float
) -> float:
    """The standard error in (2.6), relative to the estimate, for Hill margins."""
    if any(tail.k and tail.shape <= 0 for tail in claims.tails):
        raise CotailError(
            "A given margin with a k is taken as Hill's, so its shape must be positive."
        )
    extremes, sample = claims.extremes(count), claims.sample
    periods, slopes = extremes.log_periods(t), []
    factors = -np.log([[1 - window], [1 + window]])
    for nudge in np.eye(sample.width)[:, :, None, None]:
        more, fewer = region.contains(extremes.at(periods + nudge * factors)).sum(axis=1)
        slopes.append((more - fewer) / (2 * window * max(count, 1)))
    depths = [min(tail.k or 0, sample.n - 1) for tail in claims.tails]
    above = sample.columns > sample.descending[range(sample.width), depths][:, None]
    terms = floats(slopes) / claims.sizes
    variance = float(terms @ slopes)
    for i, j in itertools.combinations(range(sample.width), 2):
        variance += 2 * terms[i] * terms[j] * np.count_nonzero(above[i] & above[j])
    return max(t, 0) * math.sqrt(variance)


def _period_slopes(beyond: Array, shape: float) -> tuple[Array, Array]:
    """The fall in log-period of a fixed amount, per unit of log scale and per unit of shape."""
    safe = math.copysign(max(abs(shape), 1e-5), shape)
    by_scale = pareto_growth(-safe, np.minimum(beyond, 100 / abs(safe)))
    return by_scale, (beyond - by_scale) / safe


def _margin_covariance(claims: FittedClaims) -> Array:
    """Of all margins' (log rate, log scale, shape). Each margin's own block is from theory; the
    blocks between them come from how the likelihood scores of the same rows correlate."""
    sample = claims.sample
    depths = sample.tail_depths(claims.sizes.max())
    influences = []
    for depth, size, tail in zip(depths, claims.sizes, claims.tails):
        above = depth <= size + 0.5
        beyond = np.log(size / (depth[above] - 0.5)).clip(0)
        by_scale, by_shape = _period_slopes(beyond, max(tail.shape, 0))
        growth = 1 + max(tail.shape, 0)
        scores = np.column_stack([np.ones(beyond.size), by_scale, growth * by_shape - by_scale])
        basis, triangle = np.linalg.qr(scores)
        # Below 0 the likelihood's limit variance is reached too slowly to be believed.
        shape = max(tail.shape, 0) if claims.method == "gpd" else tail.shape
        of_shape, of_scale = np.linalg.cholesky(asymptotic_covariance(claims.method, shape))
        mixing = [[1, 0, 0], [0, of_scale[1], of_scale[0]], [0, 0, of_shape[0]]]
        influence = np.zeros((3, depth.size))
        influence[:, above] = mixing @ (basis * np.sign(triangle.diagonal())).T / math.sqrt(size)
        influences.append(influence)
    stacked = np.concatenate(influences)
    totals = stacked.sum(axis=1)
    return floats(stacked @ stacked.T - np.outer(totals, totals) / sample.n)
