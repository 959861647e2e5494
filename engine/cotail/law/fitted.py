"""The law of one claim: ordinary rows as they are, copies of the large ones, fitted margins."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cotail.checks import LARGEST
from cotail.errors import CotailError
from cotail.law.bootstrap import bootstrap_factors
from cotail.law.extremes import COPULA_DRAWS, PSEUDO_WEIGHT, Copies, LargeClaims
from cotail.law.kaplan_meier import KaplanMeier
from cotail.law.margin import HORIZON, FittedMargin
from cotail.law.scenarios import Scenarios, thin
from cotail.law.sequences import DRAWS, correlation_root, normal_points
from cotail.margins.tail import ParetoTail, pareto_growth
from cotail.numerics import Array, Indices, Mask

_ORDINARY_ROWS = 2500
_COPIES_PER_LINE, _MOST_COPIES, _FEWEST_PER_LINE = 2000, 8000, 500
_BLUR = 0.015  # a copy's spread in hazard, over the square root of that hazard
_THINNED_EFFECTIVE_SIZE = (
    4  # the most claims that a thinned row of several lines counts as, in a draw
)


@dataclass(frozen=True, eq=False)
class _Layout:
    """The scenarios before their amounts: ordinary rows, then the copies, then a nil claim."""

    rows: Indices
    weights: Array
    counts: Array
    copies: list[Copies]

    @property
    def sources(self) -> Indices:
        return np.concatenate([self.rows, *(each.sources for each in self.copies), [-1]])


class FittedLaw:
    """``columns`` is [line, claim]. See :class:`KaplanMeier` for ``weights`` and ``censored``.

    ``margins`` has an entry for each line with an amount above its origin. That is 0, unless most
    of the line is negative. Amounts at or below it never move.
    """

    def __init__(
        self, columns: Array, weights: Array | None = None, censored: Mask | None = None
    ) -> None:
        self.width, self.n = columns.shape
        self.origins = np.array([min(np.median(x), 0) if x.min() < 0 else 0.0 for x in columns])
        rows = np.flatnonzero(columns.any(axis=0) | self.origins.any())
        every = np.ones(self.n) if weights is None else weights
        self.total = float(every.sum())
        own = every
        if rows.size < self.n:
            columns, own = columns.take(rows, axis=1), every[rows]
        self._nil_rows, self._nil_weight = self.n - rows.size, max(self.total - own.sum(), 0)

        self.margins: dict[int, FittedMargin] = {}
        hazards = np.full(columns.shape, -np.inf)
        for line, amounts in enumerate(columns - self.origins[:, None]):
            if (hit := amounts > 0).any():
                record = KaplanMeier(
                    amounts[hit],
                    None if weights is None else own[hit],
                    None if censored is None else censored[line, rows][hit],
                )
                self.margins[line] = FittedMargin(record)
                hazards[len(self.margins) - 1][hit] = record.claim_hazards()
        hazards = hazards[: len(self.margins)]
        if not self.margins:
            raise CotailError("data has no claim above nil, so there is no tail to fit.")

        sizes = np.array([margin.record.total for margin in self.margins.values()])
        fixed = np.minimum(columns, self.origins[:, None])
        order = _largest_first(hazards, sizes, fixed, own)
        self._hazards, self._weights = hazards.take(order, axis=1), own[order]
        self._fixed, self._order = fixed, order
        extremes = np.array([margin.extreme for margin in self.margins.values()])
        self._large_claims = LargeClaims(self._hazards, self._weights, extremes, sizes)
        lines = len(sizes)
        copies = max(min(_COPIES_PER_LINE * lines, _MOST_COPIES), _FEWEST_PER_LINE * lines)
        self._layout = self._lay_out(copies)
        self.scenarios = self._scenarios()

    @cached_property
    def tails(self) -> tuple[ParetoTail, ...]:
        """A generalised Pareto summary of each line. One with no claims has no ``k``."""
        return tuple(
            self.margins[line].summary(self.total, origin)
            if line in self.margins
            else ParetoTail(shape=0, scale=1 / LARGEST, threshold=origin, rate=1 / LARGEST)
            for line, origin in enumerate(self.origins.tolist())
        )

    def on_margins(self, tails: Sequence[ParetoTail], columns: Array) -> Array:
        """The amounts that are as rare under ``tails`` as ``columns`` are under this law."""
        moved, hazards = columns.copy(), HORIZON * np.linspace(0, 1, 2000) ** 2
        for line, margin in self.margins.items():
            tail, above = tails[line], columns[line] - self.origins[line]
            beyond = np.interp(above, margin.amounts(hazards), hazards)
            beyond += np.log(tail.rate * self.total / margin.record.total)
            given = tail.threshold + tail.scale * pareto_growth(tail.shape, beyond)
            moved[line] = np.where(above > 0, given, columns[line])
        return moved

    def draws(self, figure: Callable[[Array], Array]) -> Array:
        """``figure`` of the amounts [line, draw, scenario] of every draw, as [draw, …]."""
        found = []
        fixed = self._unmoved()
        for block, (hazards, _) in enumerate(self._drawn_places):
            draw_indices = self._margin_draw_indices.reshape(len(self.margins), COPULA_DRAWS, -1)[
                :, block
            ]
            drawn = np.repeat(fixed[:, None], draw_indices.shape[1], axis=1)
            for (line, margin), own, draw_index in zip(self.margins.items(), hazards, draw_indices):
                drawn[line] += margin.drawn(own, draw_index)
            found.append(figure(drawn))
        return np.concatenate(found)

    @cached_property
    def drawn_weights(self) -> Array:
        """[draw, scenario], by the Bayesian bootstrap of the claims. A draw's total is not 1: it
        carries the Poisson error in their number."""
        layout = self._layout
        claims, place = np.unique(layout.sources[layout.rows.size : -1], return_inverse=True)
        sizes = layout.counts
        if self.width > 1:
            sizes = np.minimum(sizes, _THINNED_EFFECTIVE_SIZE)
        by_claim = bootstrap_factors(
            "claims", np.append(np.where(claims < 0, PSEUDO_WEIGHT, 1), sizes)
        )
        nil = bootstrap_factors("nil claims", np.array([max(self._nil_rows, 1)]))
        factors = np.hstack([by_claim[:, claims.size :], by_claim[:, place], nil])
        for block, (_, weights) in zip(np.split(factors, COPULA_DRAWS), self._drawn_places):
            block *= weights / self.total
        return factors

    @cached_property
    def _drawn_places(self) -> list[tuple[Array, Array]]:
        """Hazards and weights for each draw of the copulas."""
        draws = COPULA_DRAWS if len(self.margins) > 1 else 1
        places = [self._ranked(draw) for draw in range(draws)]
        return places * (COPULA_DRAWS // draws)

    @cached_property
    def _margin_draw_indices(self) -> Indices:
        """Indices of the margins' draws, shape (lines, draws), coupled by a Gaussian copula on the
        exceedances."""
        extremes = np.array([[margin.extreme] for margin in self.margins.values()])
        influence = np.maximum(self._hazards[:, self._large_claims.replaced] - extremes, 0)
        scores = correlation_root(influence @ influence.T) @ normal_points(DRAWS, len(extremes))
        return scores.argsort(axis=1).argsort(axis=1)

    def _lay_out(self, copies: int) -> _Layout:
        rows = np.flatnonzero(~self._large_claims.replaced)
        kept, weights, counts = thin(
            self._weights[rows], self._weights.size - rows.size, _ORDINARY_ROWS
        )
        return _Layout(rows[kept], weights, counts, self._large_claims.plan(copies))

    def _ranked(self, draw: int | None) -> tuple[Array, Array]:
        """Hazards and weights, after ranking each line so that its margin is exactly the fitted."""
        layout = self._layout
        moved, shares = self._large_claims.place(layout.copies, draw)
        nil = np.full((len(moved), 1), -np.inf)
        hazards = np.hstack([self._hazards[:, layout.rows], moved, nil])
        weights = np.concatenate([layout.weights, shares, [self._nil_weight]])
        for margin, own in zip(self.margins.values(), hazards):
            hit = np.flatnonzero(own > -np.inf)
            order = hit[(-own[hit]).argsort(kind="stable")]  # or ties would vary by processor
            ordered = weights[order]
            own[order] = np.log(margin.record.total / (ordered.cumsum() - ordered / 2))
        return hazards, weights

    def _scenarios(self) -> Scenarios:
        hazards, weights = self._ranked(None)
        low, high = self._unmoved(), self._unmoved()
        for (line, margin), own in zip(self.margins.items(), hazards):
            hit = np.flatnonzero(own > 0)
            # Each covers its own share of the margin, and a hair less, so that a tie stays a tie.
            half = (1 - 1e-6) * weights[hit] * np.exp(own[hit]) / margin.record.total / 2
            blur = _BLUR * np.sqrt(own[hit]) * (hit >= self._layout.rows.size)
            low[line, hit] += margin.amounts(own[hit] - np.maximum(np.log1p(half), blur))
            high[line, hit] += margin.amounts(own[hit] + np.clip(-np.log1p(-half), blur, 1))
        return Scenarios(low, high, weights / self.total)

    def _unmoved(self) -> Array:
        """The part of each amount that lies at or below its line's origin."""
        sources = self._layout.sources
        return np.where(sources < 0, self.origins[:, None], self._fixed[:, self._order[sources]])


def _largest_first(hazards: Array, sizes: Array, fixed: Array, weights: Array) -> Indices:
    """By the sum of the lines on the Pareto scale. Irrational factors and small extra terms part
    any two rows that differ, so the order of the data cannot matter."""
    factors = 1 + 1e-3 * np.log(np.arange(len(fixed)) + np.pi)
    radii = (factors[: sizes.size] / sizes) @ np.exp(hazards) * sizes.max() + 1e-7 * weights
    if (lowest := fixed.min(axis=1, keepdims=True)).any():
        radii -= 1e-5 * factors @ (fixed / np.where(lowest < 0, lowest, 1))
    return np.argsort(-radii)
