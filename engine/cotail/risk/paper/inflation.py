"""Moving claims outward by a factor c = ke/n on the standard Pareto scale.

Drees and de Haan inflate the failure set, (1.10). Moving the rows instead is the same thing, and
leaves the set as the user gave it. Throughout, t = log c.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cotail.margins.tail import ParetoTail, pareto_growth
from cotail.numerics import Array, Mask, floats
from cotail.risk.sets import FailureSet, WeightedSum
from cotail.sample import Sample

FARTHEST = 600.0  # probabilities below e^−600 are reported as zero
_BLOCK = 250_000  # numbers moved at a time


@dataclass(frozen=True, eq=False)
class Perturbation:
    """Errors in the fit: per column (log rate, log scale, shape), and a log factor on the
    probability. The leading axes of ``margins`` are [column, parameter]."""

    margins: Array
    log_factor: Array

    def times(self, multiple: float) -> "Perturbation":
        return Perturbation(multiple * self.margins, multiple * self.log_factor)


@dataclass(frozen=True, eq=False)
class Scale:
    """One column's map from log-period, −log P(X > x), back to amounts.

    With ``body``, the sorted data serve below the threshold. Without, the tail formula serves
    everywhere, as in the paper.
    """

    tail: ParetoTail
    body: Array | None

    def shape(self, errors: Array | None) -> Array:
        if errors is None:
            return floats(self.tail.shape)
        # A shape's standard error grows with 1 + shape, so the error is applied to log(1 + shape).
        error_scale = max(1 + self.tail.shape, 1)
        return floats(self.tail.shape + error_scale * np.expm1(errors[2] / error_scale))

    def amounts(self, log_period: Array, errors: Array | None = None) -> Array:
        tail, scale, shape = self.tail, self.tail.scale, self.shape(errors)
        if errors is not None:
            log_period, scale = log_period + errors[0], scale * np.exp(errors[1])
        beyond = log_period + math.log(tail.rate)
        amounts = tail.threshold + scale * pareto_growth(shape, beyond)
        if self.body is not None and (inside := beyond < 0).any():
            depth = np.minimum(self.body.size * np.exp(-log_period[inside]), self.body.size - 1)
            index = np.minimum(depth.astype(np.intp), self.body.size - 2)
            upper = self.body[index]
            amounts[inside] = upper + (depth - index) * (self.body[index + 1] - upper)
        return amounts


@dataclass(frozen=True, eq=False)
class ExtremeRows:
    """The rows that can be among the first to enter a failure set, on both scales.

    ``observed`` is a row's log-period by its amount and ``ranked`` by its rank. Ranks are less
    noisy, so rows start at the first and join the second as they move. That keeps the fitted curve
    continuous with the data at t = 0.
    """

    scales: tuple[Scale, ...]
    amounts: Array
    observed: Array
    ranked: Array
    power: Array  # of c: 1 to move in full, and 0 for nil amounts, which stay as they are

    def select(self, rows: Mask) -> "ExtremeRows":
        parts = (self.amounts, self.observed, self.ranked, self.power)
        return ExtremeRows(self.scales, *(part[:, rows] for part in parts))

    def log_periods(self, t: ArrayLike) -> Array:
        """Indexed [column, t, row]."""
        steps = floats(t).reshape(-1, 1) * self.power[:, None]
        slack = np.maximum(steps, 0)
        moved = np.maximum((self.ranked - self.observed)[:, None], -0.5 * slack)
        np.minimum(moved, slack, out=moved)
        moved += steps
        moved += self.observed[:, None]
        return floats(moved)

    def at(self, log_periods: Array, errors: Array | None = None) -> Array:
        moved = [
            scale.amounts(log_periods[j], None if errors is None else errors[j])
            for j, scale in enumerate(self.scales)
        ]
        return np.where(self.power[:, None] == 0, self.amounts[:, None], moved)

    def inside(self, region: FailureSet, t: ArrayLike, errors: Array | None = None) -> Mask:
        """Indexed [t, row]."""
        return region.contains(self.at(self.log_periods(t), errors))

    def entry(
        self, region: FailureSet, count: int, errors: Array | None = None, near: float = 3
    ) -> float:
        """The largest t at which no more than ``count`` rows have entered; infinite if all t.

        The search tries many t at once, starting ``near`` a guess, and after each round keeps only
        the rows that enter between the new limits.
        """
        extremes, low, high = self, -5.0, math.inf
        trials = min(max(near, 0), 500) + np.array([-1.5, -0.5, 0.5, 1.5])
        while high - low > 1e-12 * max(low, 1):
            inside = extremes.inside(region, trials, errors)
            below = int((inside.sum(axis=1) <= count).sum())
            undecided = np.ones(inside.shape[1], bool)
            if below < trials.size:
                high, undecided = trials[below], inside[below]
            if below:
                low, count = trials[below - 1], count - int(inside[below - 1].sum())
                undecided = undecided & ~inside[below - 1]
            extremes = extremes.select(undecided)
            if low == FARTHEST:
                return math.inf
            if high == math.inf:
                trials = np.minimum(low + np.array([1, 2, 4, 16, 64, 2 * FARTHEST]), FARTHEST)
                continue
            pieces = min(max(1500 // (1 + int(undecided.sum())), 4), 1024)
            trials = low + (high - low) / pieces * np.arange(1, pieces)
        return float(low)

    def retentions(
        self, total: WeightedSum, count: int, t: Array, errors: Array | None = None
    ) -> Array:
        """For each t, the retention that exactly ``count`` moved rows exceed."""
        place = self.amounts.shape[1] - 1 - count
        blocks = np.array_split(np.arange(t.size), 1 + t.size * self.amounts.size // _BLOCK)
        found = []
        for block in filter(len, blocks):
            moved = self.at(
                self.log_periods(t[block]), None if errors is None else errors[:, :, block]
            )
            found.append(np.partition(total.total(moved), place)[:, place])
        return np.concatenate(found)


def extreme_rows(
    sample: Sample, scales: tuple[Scale, ...], count: int, body_powers: Array | float
) -> ExtremeRows:
    """The rows that can be among the first ``count`` to enter an increasing set. A row cannot, if
    ``count`` others match or beat it in every column.

    The smallest amounts move by c to the ``body_powers``, and the power rises to 1 in the tail.
    """
    rows = sample.tail_rows(sample.joint_depth(count))
    rows = rows[np.lexsort(sample.columns[:, rows])]
    amounts = sample.columns[:, rows]
    # With one column, tied rows are interchangeable and can take consecutive ranks.
    larger = sample.depths(rows) - 1 if sample.width > 1 else np.arange(rows.size)[None, ::-1]
    ranked = np.log(sample.n / np.maximum(larger, 0.5))
    observed = np.array([scale.tail.log_period(x) for scale, x in zip(scales, amounts)])
    fixed = np.zeros(amounts.shape, bool)
    for j, scale in enumerate(scales):
        if scale.body is None:
            fixed[j] = ~np.isfinite(observed[j])
            ranked[j] = observed[j] = np.where(fixed[j], 0, observed[j])
            continue
        fixed[j] = (amounts[j] == 0) & (scale.body[-1] == 0)
        in_tail = amounts[j] > scale.tail.threshold
        observed[j] = np.where(in_tail, np.minimum(observed[j], ranked[j].max() + 30), ranked[j])
    extremity = np.minimum(2 * math.sqrt(sample.n) / np.maximum(larger, 1), 1)
    power = np.where(fixed, 0, 1 - (1 - np.reshape(body_powers, (-1, 1))) * (1 - extremity))
    return ExtremeRows(scales, amounts, observed, ranked, power)
