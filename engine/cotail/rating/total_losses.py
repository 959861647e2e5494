"""Piles of equal claims, such as total losses, and how a price stays smooth around them.

The fitted law treats a pile unlike other claims, so a fit would jump in two cases:

- Indexing draws the pile apart. So piles are found in the recorded amounts, and the law is fitted
  with them at one common factor. Their own factors are given back afterwards. Ties that are too
  small to be piles fade out instead, as the index grows from nothing.
- A claim passes the pile, which may then no longer look like a limit. So a claim just above one
  counts partly as below it, and the laws of the two versions are mixed.
"""

import math
from collections import defaultdict
from collections.abc import Hashable

import numpy as np

from cotail.numerics import Array, Indices, Mask, floats
from cotail.piles import beyond_rounding, piles_among
from cotail.rating.law import Law, ScaledLaw

_FEWEST_EQUAL = 3
_JUST_ABOVE = math.log(1.5)
_SLIGHT_INDEX = 0.1  # the range of the claims' log factors, up to which small ties still count
_MOST_MOVED = 30  # of the largest claims. Among more, no single one moves a fit by much


def amounts_to_fit(recorded: Array, as_if: Array, censored: Mask) -> list[tuple[float, Array]]:
    """Sets of amounts to fit, after their weights in the mixed law. Usually there is one, and it is
    ``as_if``. All the arrays have shape (lines, claims)."""
    together = floats(list(map(_with_piles_together, recorded, as_if, censored)))
    starts = [(1.0, together)]
    hit = (recorded > 0) & (as_if > 0)
    log_factors = np.log(as_if[hit] / recorded[hit])
    spread = float(np.ptp(log_factors)) if hit.any() else 0
    if 1e-12 < spread < _SLIGHT_INDEX and np.unique(recorded[hit]).size < hit.sum():
        weight = spread / _SLIGHT_INDEX
        starts = [(weight, together), (1 - weight, recorded * np.exp(log_factors.mean()))]
    return [
        (weight * share, amounts)
        for weight, start in starts
        for share, amounts in _with_near_claims_below(start, censored)
    ]


def _with_piles_together(recorded: Array, as_if: Array, censored: Mask) -> Array:
    """One line's as-if amounts, with every recorded pile at the mean factor of them all.

    Claims near a pile take part of that factor, so that each stays on its own side of it.
    """
    hit = (recorded > 0) & (as_if > 0)
    piles = _repeated_amounts(recorded[hit], censored[hit])
    log_factors = np.log(as_if[hit] / recorded[hit])
    if not piles.size:
        return as_if
    distances = np.abs(np.log(recorded[hit, None] / piles)).min(axis=1)
    common = log_factors[distances == 0].mean()
    own_shares = np.minimum(distances / (2 * np.abs(log_factors - common).max() + 1e-12), 1)
    together = as_if.copy()
    together[hit] = recorded[hit] * np.exp(common + own_shares * (log_factors - common))
    return together


def _with_near_claims_below(amounts: Array, censored: Mask) -> list[tuple[float, Array]]:
    """Versions of ``amounts``, after their weights. The first moves nothing.

    Take a reach that is uniform from 0 to log 1.5, and move each claim that lies within that reach
    above a pile to as far below it. Reaches that show the fit the same piles are one version.
    """
    distances = np.full(amounts.shape, np.inf)
    moved = amounts.copy()
    for line, (of_line, is_censored) in enumerate(zip(amounts, censored)):
        piles = _repeated_amounts(of_line, is_censored)[::-1]
        is_above = (of_line > piles.min(initial=np.inf)) & ~np.isin(of_line, piles)
        if is_above.sum() > _MOST_MOVED:
            is_above &= of_line > np.sort(of_line[is_above])[-_MOST_MOVED - 1]
        below = piles[piles.searchsorted(of_line[is_above]) - 1]
        distances[line, is_above] = np.log(of_line[is_above] / below)
        moved[line, is_above] = below**2 / of_line[is_above]
    reaches = np.append(0, np.unique(distances[distances < _JUST_ABOVE]))
    if reaches.size == 1:
        return [(1.0, amounts)]
    weights: dict[Hashable, float] = defaultdict(float)
    firsts: dict[Hashable, Array] = {}
    for reach, width in zip(reaches, np.diff(reaches, append=_JUST_ABOVE)):
        version = np.where(distances <= reach, moved, amounts)
        piles_seen = tuple(map(_highest_pile, version, censored))
        weights[piles_seen] += width / _JUST_ABOVE
        firsts.setdefault(piles_seen, version)
    return [(weights[piles_seen], version) for piles_seen, version in firsts.items()]


def with_piles_spread(law: Law, together: Array, as_if: Array, weights: Array) -> Law:
    """A ``law`` that was fitted to the amounts ``together``, moved to those ``as_if``.

    Both have shape (lines, claims). Each line of a scenario is scaled by the ratio of the two
    records' quantiles at its rank.
    """
    if np.array_equal(together, as_if):
        return law
    amounts = law.scenarios.amounts
    factors = np.ones(amounts.shape)
    for line in np.flatnonzero((together != as_if).any(axis=1)):
        order, shares_above = _ranked(amounts[line], law.scenarios.weights)
        wanted = _quantiles(as_if[line], weights, shares_above)
        fitted = _quantiles(together[line], weights, shares_above)
        factors[line, order] = np.divide(wanted, fitted, out=np.ones(order.size), where=fitted > 0)
    return ScaledLaw(law, factors)


def _tally(amounts: Array, censored: Mask) -> tuple[Array, Array, Array]:
    """The distinct positive amounts, largest first; their counts; and their uncensored counts."""
    hit = amounts > 0
    values, places, counts = np.unique(-amounts[hit], return_inverse=True, return_counts=True)
    return -values, floats(counts), floats(np.bincount(places, ~censored[hit], values.size))


def _repeated_amounts(amounts: Array, censored: Mask) -> Array:
    """Those that repeat more than rounding or a known limit explains, largest first."""
    values, counts, uncensored = _tally(amounts, censored)
    repeated = np.flatnonzero(uncensored >= _FEWEST_EQUAL)
    return values[beyond_rounding(repeated, counts, uncensored) if repeated.size else repeated]


def _highest_pile(amounts: Array, censored: Mask) -> tuple[float, bool] | None:
    """The one that the fit would take for a limit, and whether any claim passes it."""
    piles = piles_among(*_tally(amounts, censored)) if (amounts > 0).any() else []
    return (piles[0].value, bool(amounts.max() > piles[0].value)) if piles else None


def _ranked(amounts: Array, weights: Array) -> tuple[Indices, Array]:
    """The order from the largest down, and the share of the weight above the middle of each."""
    order = np.argsort(-amounts, kind="stable")
    shares = weights[order] / weights.sum()
    return order, shares.cumsum() - shares / 2


def _quantiles(amounts: Array, weights: Array, shares_above: Array) -> Array:
    order, known_shares = _ranked(amounts, weights)
    return floats(np.interp(shares_above, known_shares, amounts[order]))
