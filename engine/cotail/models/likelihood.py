"""The joint log-likelihood of two margins and a dependence family, with gradient and Hessian.

A row's term depends on the margins only through its two reduced variates. So the margins are
differentiated analytically, and one batch of differences in (v₁, v₂, θ) serves every family.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from cotail.margins.variate import StandardColumn
from cotail.models.family import Family
from cotail.numerics import Array, Mask, floats

_STEP = 1e-4
_THREE_STEPS, _BOTH = _STEP * np.array([[-1], [0], [1]]), np.array([[0], [1]])
_BLOCK = 2048  # rows at a time, so that a batch stays in the processor's cache


@dataclass(frozen=True, eq=False)
class Censoring:
    """Which entries of each row pass their threshold, how often each column does, and how many
    rows each stands for: the rows below both thresholds are kept as one."""

    observed: Mask
    rates: Array
    repeats: Array


class JointLikelihood:
    """Parameters are the first margin's, the second's, then the family's search coordinates."""

    def __init__(
        self,
        family: type[Family],
        margins: list[StandardColumn],
        censoring: Censoring | None = None,
    ) -> None:
        self.family, self.margins, self._censoring = family, margins, censoring
        size = margins[0].size
        self.parts = [slice(0, size), slice(size, 2 * size)]
        self.dependence = slice(2 * size, None)
        self._box = family.search_box()
        self.low = np.concatenate([margins[0].low, margins[1].low, self._box[0]])
        self.high = np.concatenate([margins[0].high, margins[1].high, self._box[1]])
        self.rows = margins[0].values.size if censoring is None else censoring.repeats.size
        self._seen = [slice(None)] * 2 if censoring is None else list(censoring.observed)

    def loglik(self, point: Array) -> float:
        return float(self.logliks(point, point[None, self.dependence])[0])

    def logliks(self, point: Array, alternatives: Array) -> Array:
        """The log-likelihood with the margins of ``point``, for each row of dependence values."""
        variates = self._variates(point)
        total = np.zeros(len(alternatives))
        for margin, part, variate, seen in zip(self.margins, self.parts, variates, self._seen):
            total += margin.log_jacobian(point[part], variate[seen])
        model = self.family.from_search(alternatives.T[:, :, None])
        for rows in self._blocks():
            total += self._row_terms(
                *self._on_exponential_scale(variates[:, None, rows]), model, rows
            ).sum(axis=-1)
        return np.where(np.isnan(total), -np.inf, total)

    def derivatives(self, point: Array) -> tuple[Array, Array]:
        variates, theta = self._variates(point), point[self.dependence]
        offsets, first_rule, second_rule = _stencil(2 + theta.size)
        # At a bound, differences are taken just inside it and the gradient carried back.
        centre = np.minimum(np.maximum(theta, self._box[0] + _STEP), self._box[1] - _STEP)
        model = self.family.from_search(centre[:, None, None] + offsets[2:])
        # Each variate takes only three values in the stencil.
        picks, blocks = np.rint(offsets[:2, :, 0] / _STEP).astype(np.intp) + 1, []
        for rows in self._blocks():
            scaled, logs = self._on_exponential_scale(variates[:, None, rows] + _THREE_STEPS)
            blocks.append(self._row_terms(scaled[_BOTH, picks], logs[_BOTH, picks], model, rows))
        terms = np.concatenate(blocks, axis=1)
        first, second = first_rule @ terms, second_rule @ terms
        if (centre != theta).any():
            first += np.einsum("ijr,j->ir", second[:, 2:], theta - centre)

        gradient, hessian = np.empty(point.size), np.zeros((point.size, point.size))
        own = self.dependence
        gradient[own], hessian[own, own] = first[2:].sum(axis=-1), second[2:, 2:].sum(axis=-1)
        tangents = np.zeros((2, self.margins[0].size, self.rows))
        for j, (margin, part, seen) in enumerate(zip(self.margins, self.parts, self._seen)):
            gradient[part], hessian[part, part], tangents[j][:, seen] = margin.derivatives(
                point[part], variates[j][seen], first[j][seen], second[j, j][seen]
            )
            hessian[part, own] = tangents[j] @ second[j, 2:].T
            hessian[own, part] = hessian[part, own].T
        one, two = self.parts
        hessian[one, two] = (tangents[0] * second[0, 1]) @ tangents[1].T
        hessian[two, one] = hessian[one, two].T
        return gradient, hessian

    def _blocks(self) -> Iterator[slice]:
        return (slice(start, start + _BLOCK) for start in range(0, self.rows, _BLOCK))

    def _variates(self, point: Array) -> Array:
        variates = np.zeros((2, self.rows))
        for row, margin, part, seen in zip(variates, self.margins, self.parts, self._seen):
            row[seen] = margin.variate(point[part])
        return variates

    def _on_exponential_scale(self, variates: Array) -> tuple[Array, Array]:
        """−log F of both columns, and its log."""
        if self._censoring is None:
            return np.exp(variates), variates
        scaled = -np.log1p(-self._censoring.rates[:, None, None] * np.exp(variates))
        return scaled, np.log(scaled)

    def _row_terms(self, scaled: Array, logs: Array, model: Family, rows: slice) -> Array:
        """The log of exp(−l), differentiated once in each observed coordinate."""
        cut, (x, y) = self._censoring, scaled
        by_x, by_y, bend = model.terms(logs[1] - logs[0])
        if cut is None:
            return floats(np.log(by_x * by_y + bend / x + 1e-300) - x * by_x - y * by_y)
        has_x, has_y = cut.observed[:, rows]
        factor = np.where(has_x, by_x, 1) * np.where(has_y, by_y, 1) + (has_x & has_y) * bend / x
        terms = np.log(factor + 1e-300) + x * (has_x - by_x) + y * (has_y - by_y)
        return floats((terms + np.log(cut.rates) @ cut.observed[:, rows]) * cut.repeats[rows])


@cache
def _stencil(size: int) -> tuple[Array, Array, Array]:
    """Offsets, and the matrices that turn values there into first and second derivatives."""
    axes, pairs = np.eye(size), list(itertools.combinations(range(size), 2))
    directions = np.array([*axes, *(axes[i] + axes[j] for i, j in pairs)])
    picks = np.eye(len(directions))
    along = np.hstack([np.full((len(picks), 1), -2), picks, picks]) / _STEP**2
    first = np.hstack([np.zeros((len(picks), 1)), picks, -picks])[:size] / (2 * _STEP)
    second = axes[:, :, None] * along[:size]
    for both, (i, j) in zip(along[size:], pairs):
        second[i, j] = second[j, i] = (both - along[i] - along[j]) / 2
    offsets = _STEP * np.vstack([np.zeros(size), directions, -directions])
    return offsets.T[:, :, None], first, second
