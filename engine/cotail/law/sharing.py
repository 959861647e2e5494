"""Lines whose tails are alike share their evidence.

Two tails are *alike* if they differ only in scale. A line's margin is then better fitted to a
*pool* of its own claims and the other's, rescaled. The other claims are another line of the same
fit, or the market's on that line.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import special

from cotail.law.kaplan_meier import TIE_TOLERANCE, ProductLimit, Tally
from cotail.law.sequences import even_points
from cotail.numerics import Array, floats, prefix_sums

_PRIOR_ODDS = 3.0  # that two lines with equally many claims have tails that are alike
_UNLIKE_SD = 0.7  # of the difference in log tail index between unlike lines
# No two tails are quite alike, so another line's claims never count as more than this many, and a
# line that has half as many itself leans only half as much on a pool.
_MOST_BORROWED = 1000
_NEGLIGIBLE = 0.01  # a smaller weight is taken as 0, to save time
_BANDS = math.log(2) * (0.5 + np.arange(11))  # in hazard: each holds half as many as the last


class Lender(NamedTuple):
    """``alike`` is the probability that the record's tail is like the borrower's, and
    ``correlation`` that of their errors."""

    record: ProductLimit
    alike: float
    correlation: float = 0


@dataclass(frozen=True, eq=False)
class Pool:
    """``shares`` is the part of its claims that comes from each record, the line's own first."""

    record: ProductLimit
    probability: float  # that it, and not the line alone, describes the line's tail
    shares: Array


def share_evidence(
    records: Sequence[ProductLimit], correlations: Array, markets: Sequence[Lender | None] = ()
) -> tuple[list[list[Pool]], Array]:
    """Each line's pools, and the covariances of the margins' errors, up to a factor.

    ``correlations``, shape (lines, lines), are those of the errors before any sharing. Lines that
    share evidence also share its errors. ``markets`` has an entry for each line, or is empty.
    """
    sizes = floats([record.size for record in records])
    # A line that is seldom hit is seldom the same kind of claim as one that is often hit.
    log_prior_odds = math.log(_PRIOR_ODDS) - np.abs(np.log(sizes / sizes[:, None]))
    if _need(sizes.min()) < _NEGLIGIBLE:
        return [[] for _ in records], correlations
    alike = special.expit(log_prior_odds + log_bayes_factors(records, (_UNLIKE_SD, _UNLIKE_SD)))
    pools, sources = [], np.eye(len(records))
    for line, (own, market) in enumerate(itertools.zip_longest(records, markets)):
        others = [other for other in range(len(records)) if other != line]
        lenders = [Lender(records[j], alike[line, j], correlations[line, j]) for j in others]
        pools.append(_pools(own, lenders, market))
        sources[line] *= 1 - sum(found.probability for found in pools[-1])
        for found in pools[-1]:
            # A market's errors are the line's own, in that no other line shares them.
            origins = [line, *others, line][: found.shares.size]
            np.add.at(sources[line], origins, found.probability * found.shares)
    sources /= np.sqrt(sizes)
    return pools, sources @ correlations @ sources.T


def _pools(own: ProductLimit, lines: Sequence[Lender], market: Lender | None) -> list[Pool]:
    """One with the other ``lines`` alone, and one for if the market is alike. In a single pool, a
    line that is surely alike would let in a market that is not."""
    alike = market.alike if market else 0
    found = []
    if 1 - alike > _NEGLIGIBLE and (of_lines := pool(own, lines)):
        found.append(replace(of_lines, probability=(1 - alike) * of_lines.probability))
    if market and alike > _NEGLIGIBLE:
        with_market = pool(own, [*lines, market._replace(alike=1)], smooth=True)
        if with_market:
            found.append(replace(with_market, probability=alike * with_market.probability))
    return found


def log_bayes_factors(records: Sequence[ProductLimit], unlike_sds: tuple[float, float]) -> Array:
    """For each pair, the evidence that their tails are alike. Shape (records, records).

    The difference between their log tail indices, by band of hazard, is normal with its sampling
    variances. If they are unlike it has a further covariance s₁² + s₂² I, from ``unlike_sds``: one
    difference common to all bands, and one for each. The Bayes factor is the ratio of those two
    densities. It is 0 on the diagonal, and for a record with a pile, which is its own policy limit.
    """
    factors = np.full((len(records), len(records)), -np.inf)
    comparable = [line for line, record in enumerate(records) if record.pile is None]
    indices = cache(lambda line: _log_indices(records[line]))
    unlike = unlike_sds[0] ** 2 + unlike_sds[1] ** 2 * np.eye(_BANDS.size - 1)
    for i, j in itertools.combinations(comparable, 2):
        (first, first_variances), (second, second_variances) = indices(i), indices(j)
        sampling = np.diag(first_variances + second_variances + 1 / _MOST_BORROWED)
        if_alike, if_not = (_log_density(first - second, sampling + each) for each in (0, unlike))
        factors[i, j] = factors[j, i] = if_alike - if_not
    return factors


def pool(own: ProductLimit, lenders: Sequence[Lender], *, smooth: bool = False) -> Pool | None:
    """None if it would count for next to nothing.

    The pool is as probable as the likeliest lender is alike, and the others count in proportion.
    Two records with errors of correlation ρ hold 2/(1 + ρ) times the evidence of one, so a lender's
    claims count by a further (1 − ρ)/(1 + ρ).

    A ``smooth`` pool does not jump when a claim of the line passes a lender's. Every claim has the
    same step in rank, whatever its weight, and the scales are matched on a finer grid.
    """
    records = [lender.record for lender in lenders]
    alike = floats([lender.alike for lender in lenders])
    correlations = floats([lender.correlation for lender in lenders])
    likeliest = float(alike.max(initial=1e-300))
    probability = likeliest * _need(own.size)
    sizes = floats([record.size for record in records])
    credibility = alike / likeliest * (1 - correlations) / (1 + correlations)
    borrowed = credibility * sizes * _MOST_BORROWED / (_MOST_BORROWED + sizes)
    borrowed[credibility < _NEGLIGIBLE] = 0
    claims = np.append(own.size, borrowed)
    if probability * borrowed.sum() < _NEGLIGIBLE * claims.sum():
        return None
    used = [(record, count) for record, count in zip([own, *records], claims) if count]
    columns = np.hstack([_rescaled(record, own, count, smooth) for record, count in used])
    if smooth:
        counts = np.concatenate([record.tally.counts for record, _ in used])
        columns[1] = counts * claims.sum() / counts.sum()
    columns = columns[:, (-columns[0]).argsort(kind="stable")]
    distinct = columns[0, 1:] < (1 - TIE_TOLERANCE) * columns[0, :-1]
    starts = np.flatnonzero(np.append(True, distinct))
    tally = Tally(columns[0, starts], *np.add.reduceat(columns[1:], starts, axis=1))
    return Pool(ProductLimit(tally, float(claims.sum())), probability, claims / claims.sum())


def _need(size: float) -> float:
    """How far a line with this many claims leans on a pool that is surely like it."""
    return 1 / (1 + (2 * size / _MOST_BORROWED) ** 2)


def _rescaled(record: ProductLimit, own: ProductLimit, count: float, smooth: bool) -> Tally:
    """The record's claims, counting as ``count`` in all, on the scale at which the geometric mean
    of their top quarter is ``own``'s. Both are cut off where the shorter record ends."""
    # The end may fall on the edge of a tie in the longer record, where rounding would pick a side.
    end = min(record.hazards[0], own.hazards[0]) + math.log(2) - TIE_TOLERANCE
    if smooth:
        hazards = -np.log(np.linspace(math.exp(-end), 1 / 4, 512))
    else:
        hazards = np.minimum(-np.log(even_points(32) / 4), end)
    scale = math.exp(np.log(own.quantile(hazards) / record.quantile(hazards)).mean())
    tally, credibility, unit = record.tally, count / record.size, record.size / record.total
    return Tally(
        scale * tally.values,
        credibility * tally.counts,
        credibility * unit * tally.weights,
        credibility * unit**2 * tally.squared_weights,
        credibility * unit * tally.events,
    )


def _log_indices(record: ProductLimit) -> tuple[Array, Array]:
    """The log of the tail index γ in each band of hazard, and its sampling variance.

    This is Hill's estimator within a band: with d claims in it, the sum E of (claims at risk) ×
    (spacing of the log amounts) is γ times a gamma variate of shape d. It is free of the scale.
    """
    per_weight = record.claims_per_weight(record.ranks[:-1])
    spacings = -np.diff(np.log(record.values))
    falling = -np.append(record.hazards[0] + 1, record.hazards[:-1])
    claims, exposure = (
        np.diff(np.interp(-_BANDS[::-1], falling, prefix_sums(per_weight * each))) + 1e-3
        for each in (record.tally.events[:-1], record.at_risk[:-1] * spacings)
    )
    return np.log(exposure) - special.digamma(claims), special.zeta(2, claims)


def _log_density(values: Array, covariance: Array) -> float:
    """Of a centred normal law, less its constant."""
    distance = values @ np.linalg.solve(covariance, values)
    return float(-(np.linalg.slogdet(covariance)[1] + distance) / 2)
