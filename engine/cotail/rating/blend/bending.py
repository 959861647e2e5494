"""Moving a model's claims onto another exceedance curve.

Write λ(t) for the claims a year whose loss is at least t. Each scenario keeps its rank, its weight
and its expenses, and takes the loss that has that rank under the new λ. So the result is still one
set of weighted claims, whatever is priced on it.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from cotail.numerics import Array, floats
from cotail.pricing.loss_model import ClaimScenarios, LossModel

_STUDENT_DEGREES = 4


class ExceedanceCurve:
    """λ(t) of one set of claims, with arrays of shape (scenarios,)."""

    def __init__(self, claims: ClaimScenarios) -> None:
        self.claims = claims
        self._order = np.argsort(-claims.loss, kind="stable")
        self._descending = claims.loss[self._order]
        self._frequencies = claims.counts.mean * claims.weights[self._order]
        self._cumulative = np.append(0, self._frequencies.cumsum())

    def __call__(self, amounts: Array) -> Array:
        return floats(self._cumulative[(-self._descending).searchsorted(-amounts, "right")])

    def amount_passed(self, frequency: float) -> float:
        """The largest positive loss with λ at least ``frequency``, or else the smallest."""
        positive = np.count_nonzero(self._descending > 0)
        return float(
            self._descending[min(self._cumulative[1:].searchsorted(frequency), positive - 1)]
        )

    def bent(self, new_curve: Callable[[Array], Array], more_amounts: Array) -> ClaimScenarios:
        """``new_curve`` gives the new λ at ascending amounts. It may have steps at
        ``more_amounts``, as well as at these claims' losses. Claims with no loss stay as they
        are."""
        count = np.count_nonzero(self._descending > 0)
        amounts = np.union1d(self._descending[:count], more_amounts)
        amounts = amounts[amounts >= self._descending[count - 1]]
        curve = np.minimum.accumulate(new_curve(amounts))
        factor = curve[0] / self._cumulative[count]
        ranks = factor * (self._cumulative[1 : count + 1] - self._frequencies[:count] / 2)
        loss = self.claims.loss.copy()
        # A far scenario's weight can be lost in rounding, which must not move it past its own step.
        reached = (-curve).searchsorted(-np.maximum(ranks * (1 - 1e-12), 1e-300), "right")
        loss[self._order[:count]] = amounts[np.maximum(reached - 1, 0)]
        return replace(self.claims, loss=loss, weights=factor * self.claims.weights)


def shifted(curve: ExceedanceCurve, nodes: Array, shifts: Array) -> Callable[[Array], Array]:
    """The curve with ``shifts`` added to its logs at the ``nodes``, and straight in log t
    between."""

    def new_curve(amounts: Array) -> Array:
        between = np.interp(np.log(amounts), np.log(nodes), shifts.clip(-200, 200))
        return floats(curve(amounts) * np.exp(between))

    return new_curve


def curves_of_draws(draws: ClaimScenarios) -> list[ExceedanceCurve]:
    return [ExceedanceCurve(draws.one_draw(index)) for index in range(len(draws.weights))]


def stacked(draws: Sequence[ClaimScenarios]) -> ClaimScenarios:
    loss, expenses, weights = (
        floats([getattr(draw, name) for draw in draws]) for name in ("loss", "expenses", "weights")
    )
    return replace(draws[0], loss=loss, expenses=expenses, weights=weights)


def with_claims(
    model: LossModel, estimate: ClaimScenarios, make_draws: Callable[[], ClaimScenarios]
) -> LossModel:
    """``estimate`` has the model's scenarios, bent, and perhaps further ones after them. Each keeps
    its split between the lines, and the further ones get the average split."""
    is_expense, amounts = np.array(model.is_expense), model.line_amounts
    split = np.empty((len(amounts), estimate.loss.size))
    for lines, totals in ((~is_expense, estimate.loss), (is_expense, estimate.expenses)):
        own = amounts[lines]
        sums, means = own.sum(axis=0), np.abs(own) @ model.estimate.weights + 1e-300
        shares = np.tile((means / means.sum())[:, None], totals.size)
        np.divide(own, sums, out=shares[:, : sums.size], where=sums > 0)
        split[lines] = shares * totals
    total = float(estimate.weights.sum())
    counts = estimate.counts.thinned(total)
    normalised = replace(estimate, weights=estimate.weights / total, counts=counts)
    return LossModel(normalised, split, model.is_expense, make_draws)


def robust_covariance(draws: Array) -> Array:
    """Of ``draws`` with shape (draws, quantities). The correlations are those of their normal
    scores, and each sd is half the span of the middle 68%, so a few wild draws move nothing."""
    scores = normal_scores(len(draws))[draws.argsort(axis=0, kind="stable").argsort(axis=0)]
    spreads = spread(draws)
    return floats(scores.T @ scores / (scores[:, 0] @ scores[:, 0]) * np.outer(spreads, spreads))


def spread(draws: Array) -> Array:
    low, high = np.quantile(draws, special.ndtr([-1, 1]), axis=0)
    return floats((high - low) / 2)


def normal_scores(count: int) -> Array:
    return floats(special.ndtri((np.arange(count) + 0.5) / count))


def normal_draws(count: int, dimensions: int, stream: int) -> Array:
    """Shape (count, dimensions): a Latin hypercube of standard normals."""
    scores = np.tile(normal_scores(count)[:, None], dimensions)
    return floats(np.random.default_rng(stream).permuted(scores, axis=0))


def student_variance(
    variance: Array | float, distance: Array | float, other: Array | float
) -> Array:
    """A view's variance, widened if it lies far from an estimate whose variance is ``other``.

    A Student's t error with ν = 4 acts as a normal one whose variance is (ν + z²)/(ν + 1) times as
    large, where z is the distance in standard errors. We never let it shrink.
    """
    z_squared = np.square(distance) / np.maximum(variance + other, 1e-300)
    return floats(variance * np.maximum((_STUDENT_DEGREES + z_squared) / (_STUDENT_DEGREES + 1), 1))
