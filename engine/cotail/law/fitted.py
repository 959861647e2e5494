"""The law of one claim: ordinary claims as they are, copies of the large ones, fitted margins."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

import numpy as np
from scipy import special

from cotail.checks import LARGEST
from cotail.errors import CotailError
from cotail.law.bootstrap import bootstrap_factors
from cotail.law.extremes import COPULA_DRAWS, LargeClaims
from cotail.law.kaplan_meier import KaplanMeier
from cotail.law.margin import HORIZON, FittedMargin, MarginDraws, large_hazard
from cotail.law.scenarios import Scenarios, thin
from cotail.law.sequences import (
    DRAWS,
    correlation_matrix,
    correlation_root,
    even_points,
    normal_points,
)
from cotail.law.sharing import Lender, share_evidence
from cotail.margins.tail import ParetoTail, pareto_growth
from cotail.numerics import Array, Indices, Mask, floats, stable_order

_ORDINARY_ROWS = 2500
_COPIES_PER_LINE, _MOST_COPIES = 2000, 8000
_BLUR = 0.015  # half the span of a large amount's segment in hazard, over that hazard's root
# A thinned row of several lines has a mix of its own, so in a draw it counts as few claims.
_THINNED_EFFECTIVE_SIZE = 4


class FittedLaw:
    """The scenarios are the ordinary claims, then the copies of the large ones, then a nil claim.

    Parameters
    ----------
    columns : the amounts, shape (lines, claims).
    weights : shape (claims,). See :class:`KaplanMeier`.
    censored : shape (lines, claims).
    markets : by line, other cedants' claims. See :mod:`cotail.law.sharing`.

    Attributes
    ----------
    origins : for each line 0, or its median if that is negative. Amounts up to it never move.
    margins : by line, for each that has an amount above its origin.
    n, total : the number of claims, and the sum of their weights.
    """

    def __init__(
        self,
        columns: Array,
        weights: Array | None = None,
        censored: Mask | None = None,
        markets: Mapping[int, Lender] | None = None,
    ) -> None:
        self.width, self.n = columns.shape
        self.origins = np.array([min(np.median(x), 0) if x.min() < 0 else 0.0 for x in columns])
        rows = np.flatnonzero(columns.any(axis=0) | self.origins.any())
        claim_weights = np.ones(self.n) if weights is None else weights
        self.total = float(claim_weights.sum())
        if rows.size < self.n:
            columns, claim_weights = columns.take(rows, axis=1), claim_weights[rows]
        self._nil_rows = self.n - rows.size
        self._nil_weight = max(self.total - claim_weights.sum(), 0)

        records: dict[int, KaplanMeier] = {}
        hazards = np.full(columns.shape, -np.inf)
        for line, (amounts, origin) in enumerate(zip(columns, self.origins)):
            if (hit := amounts > origin).any():
                records[line] = KaplanMeier(
                    amounts[hit] - origin,
                    None if weights is None else claim_weights[hit],
                    None if censored is None else censored[line, rows][hit],
                )
                hazards[line][hit] = records[line].claim_hazards()
        if not records:
            raise CotailError("data has no claim above nil, so there is no tail to fit.")
        lines = _in_own_order(records, hazards)
        records = {line: records[line] for line in lines}
        hazards = hazards.take(lines, axis=0)

        totals = floats([record.total for record in records.values()])
        thresholds = floats([large_hazard(record) for record in records.values()])
        every_line = lines + [line for line in range(self.width) if line not in records]
        negative = [line for line in every_line if columns[line].min() < 0]
        unmoved = np.minimum(columns[negative], self.origins[negative, None])
        order = _largest_first(hazards, totals, unmoved, claim_weights)
        hazards, claim_weights = hazards.take(order, axis=1), claim_weights[order]
        copies = min(_COPIES_PER_LINE * len(lines), _MOST_COPIES)
        self._large = LargeClaims(hazards, claim_weights, thresholds, totals, copies)
        exceedances = np.maximum(hazards[:, self._large.is_large] - thresholds[:, None], 0)
        correlations = correlation_matrix(exceedances @ exceedances.T)
        lenders = [markets.get(line) for line in records] if markets else []
        pools, self._error_covariances = share_evidence([*records.values()], correlations, lenders)
        self.margins = dict(zip(records, map(FittedMargin, records.values(), pools)))

        ordinary = np.flatnonzero(~self._large.is_large)
        kept, self._ordinary_weights, self._ordinary_counts = thin(
            claim_weights[ordinary], order.size - ordinary.size, _ORDINARY_ROWS
        )
        self._ordinary_hazards = hazards[:, ordinary[kept]]
        sources = np.concatenate([ordinary[kept], self._large.sources, [-1]])
        # The part of each scenario's amounts that lies at or below its line's origin.
        self._unmoved = np.minimum(
            np.where(sources < 0, 0, columns[:, order[sources]]), self.origins[:, None]
        )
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
        """A figure of every draw, shape (draws, …). ``figure`` is given the amounts of a few draws
        at a time, shape (lines, draws, scenarios)."""
        found, size = [], DRAWS // COPULA_DRAWS
        for block, (hazards, _) in enumerate(self._copula_draws):
            amounts = np.repeat(self._unmoved[:, None], size, axis=1)
            for line, margin, own in zip(self.margins, self._margin_draws, hazards):
                amounts[line] += margin.amounts(own, slice(block * size, (block + 1) * size))
            found.append(figure(amounts))
        return np.concatenate(found)

    @cached_property
    def drawn_weights(self) -> Array:
        """Shape (draws, scenarios), by the Bayesian bootstrap: a claim's copies share its factor.
        A draw's total is not 1, since it carries the Poisson error in the number of claims."""
        most = np.inf if self.width == 1 else _THINNED_EFFECTIVE_SIZE
        ordinary = bootstrap_factors("ordinary claims", np.minimum(self._ordinary_counts, most))
        nil = bootstrap_factors("nil claims", floats([max(self._nil_rows, 1)]))
        factors = np.hstack([ordinary, self._large.bootstrap_factors(), nil])
        for block, (_, weights) in zip(np.split(factors, COPULA_DRAWS), self._copula_draws):
            block *= weights / self.total
        return factors

    @cached_property
    def _copula_draws(self) -> list[tuple[Array, Array]]:
        """The scenarios' hazards and weights under each draw of the copulas."""
        if len(self.margins) == 1:
            return [self._ranked(None)] * COPULA_DRAWS
        return [self._ranked(draw) for draw in range(COPULA_DRAWS)]

    @cached_property
    def _margin_draws(self) -> list[MarginDraws]:
        """Coupled by a Gaussian copula, with the correlations of the margins' errors.

        A record that lacks its share of joint large claims understates the tails and their
        dependence together. So each score also has the correlation c/√2 with that of the draw's
        slice of the copulas, where c is the mean correlation between two lines.
        """
        correlations, lines = correlation_matrix(self._error_covariances), len(self.margins)
        common = (correlations.sum() - lines) / max(lines * (lines - 1), 1) / math.sqrt(2)
        normals = normal_points(DRAWS, 2 * lines).reshape(2, -1, DRAWS)
        own_parts = math.sqrt(1 - common**2) * correlation_root(correlations - common**2) @ normals
        tail_scores, count_scores = own_parts + common * special.ndtri(even_points(DRAWS))
        return [*map(FittedMargin.draws, self.margins.values(), tail_scores, count_scores)]

    def _ranked(self, draw: int | None) -> tuple[Array, Array]:
        """The scenarios' hazards, shape (lines, scenarios), and weights. Each line's hazards are
        replaced by those of their weighted ranks, which makes its margin exactly the fitted one."""
        copies, copy_weights = self._large.copies(draw)
        nil = np.full((len(copies), 1), -np.inf)
        hazards = np.hstack([self._ordinary_hazards, copies, nil])
        weights = np.concatenate([self._ordinary_weights, copy_weights, [self._nil_weight]])
        for margin, own in zip(self.margins.values(), hazards):
            hit = np.flatnonzero(own > -np.inf)
            order = hit[(-own[hit]).argsort(kind="stable")]  # or ties would vary by processor
            ordered = weights[order]
            own[order] = np.log(margin.record.total / (ordered.cumsum() - ordered / 2))
        return hazards, weights

    def _scenarios(self) -> Scenarios:
        hazards, weights = self._ranked(None)
        low, high = self._unmoved.copy(), self._unmoved.copy()
        for (line, margin), own in zip(self.margins.items(), hazards):
            hit = np.flatnonzero(own > 0)
            # A segment spans its scenario's share of the margin, less a little so that a tie stays
            # a tie. ``half`` is half that share, over the chance of passing its middle.
            half = (1 - 1e-6) * weights[hit] * np.exp(own[hit]) / margin.record.total / 2
            blur = _BLUR * np.sqrt(own[hit]) * (own[hit] > margin.large_hazard)
            low[line, hit] += margin.amounts(own[hit] - np.maximum(np.log1p(half), blur))
            high[line, hit] += margin.amounts(own[hit] + np.clip(-np.log1p(-half), blur, 1))
        return Scenarios(low, high, weights / self.total)


def _in_own_order(records: dict[int, KaplanMeier], hazards: Array) -> list[int]:
    """The lines in an order that their claims alone decide, so that their order in the data cannot
    matter: by size, then by a middle amount, then by how they lie against the other lines."""
    keys = {
        line: (record.size, record.values[record.values.size // 2])
        for line, record in records.items()
    }
    last_resort = np.zeros(len(hazards))
    if len(set(keys.values())) < len(keys):
        positive = np.maximum(hazards, 0)
        last_resort = np.square(positive) @ positive.sum(axis=0)
    return sorted(records, key=lambda line: (*keys[line], last_resort[line]), reverse=True)


def _largest_first(hazards: Array, totals: Array, negative: Array, weights: Array) -> Indices:
    """The claims by the sum of their lines on the Pareto scale. Irrational factors and small extra
    terms part any two that differ, so the order of the data cannot matter. ``negative`` holds the
    unmoved amounts of the lines that have negative ones."""
    factors = 1 + 1e-3 * np.log(np.arange(len(hazards) + len(negative)) + np.pi)
    radii = (factors[: totals.size] / totals) @ np.exp(hazards) * totals.max() + 1e-7 * weights
    if negative.size:
        radii -= 1e-5 * factors[totals.size :] @ (negative / negative.min(axis=1, keepdims=True))
    return stable_order(-radii)
