"""Other cedants' claims, which lend the shape of their tail to the cedant's lines.

The cedants are put on one scale and merged into a record for each line. That record is then one
more lender in :mod:`cotail.law.sharing`, with a weight from the odds that its tail is like the
line's.
"""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import special

from cotail.law.fitted import FittedLaw
from cotail.law.kaplan_meier import KaplanMeier
from cotail.law.sharing import Lender, log_bayes_factors
from cotail.numerics import Array, Indices, Mask, floats
from cotail.piles import find_piles
from cotail.sample import FEWEST_ROWS

_PRIOR_ODDS = 1.5  # that a market's tail is like the cedant's
# Of the difference in log tail index if it is not: common to all bands of hazard, and each band's.
_UNLIKE_SDS = 0.5, 0.1
# A power of the posterior odds. On real claims a market is either close or far off, so a weight
# near 0 or 1 does better than the probability itself.
_ODDS_POWER = 2.0


@dataclass(frozen=True)
class Market:
    """Two with the same ``key`` are equal. Every array has shape (claims,).

    ``amounts`` and ``censored`` are by line, for the lines that the market has. ``losses`` are what
    each claim's threshold applies to, and ``cedants`` number the claims' owners from 0.
    """

    key: Hashable
    amounts: Mapping[int, Array] = field(compare=False)
    censored: Mapping[int, Mask] = field(compare=False)
    losses: Array = field(compare=False)
    thresholds: Array = field(compare=False)
    cedants: Indices = field(compare=False)

    def __len__(self) -> int:
        return self.losses.size

    def lenders(self, law: FittedLaw) -> dict[int, Lender]:
        """By line, for those that have claims both here and in the cedant's own ``law``."""
        found = {}
        for line in self._records.keys() & law.margins.keys():
            pair = [law.margins[line].record, self._records[line]]
            log_odds = math.log(_PRIOR_ODDS) + log_bayes_factors(pair, _UNLIKE_SDS)[0, 1]
            found[line] = Lender(self._records[line], float(special.expit(_ODDS_POWER * log_odds)))
        return found

    @cached_property
    def _records(self) -> dict[int, KaplanMeier]:
        weights = np.empty(len(self))
        for cedant in range(self.cedants.max() + 1):
            is_theirs = self.cedants == cedant
            weights[is_theirs] = truncation_weights(
                self.losses[is_theirs], self.thresholds[is_theirs]
            )
        records = {}
        for line, amounts in self.amounts.items():
            hit = amounts > 0
            censored = (self.censored[line] | _at_piles(amounts, self.cedants))[hit]
            if np.count_nonzero(~censored) >= FEWEST_ROWS:
                scaled = on_one_scale(amounts[hit], weights[hit], self.cedants[hit])
                records[line] = KaplanMeier(scaled, weights[hit], censored)
        return records


def truncation_weights(losses: Array, thresholds: Array) -> Array:
    """One over the chance that a claim of each size is listed, with a mean of 1.

    That chance is Lynden-Bell's product-limit estimate of P(threshold ≤ x): the product of 1 − d/r
    over the thresholds t above x, where d claims have that threshold and r have
    threshold ≤ t ≤ loss. r is taken as at least d + 1, so that the chance is never 0.
    """
    values, counts = np.unique(thresholds, return_counts=True)
    at_risk = counts.cumsum() - np.sort(losses).searchsorted(values)
    factors = 1 - counts / np.maximum(at_risk, counts + 1)
    chances = np.append(factors[::-1].cumprod()[::-1], 1)[values.searchsorted(losses, "right")]
    inverses = 1 / np.maximum(chances, 1 / losses.size)
    return floats(inverses / inverses.mean())


def on_one_scale(amounts: Array, weights: Array, cedants: Indices) -> Array:
    """Each claim over the geometric mean of its cedant's *other* claims. A mean that held the claim
    itself would shorten a small cedant's tail. Cedants with too few claims share one scale."""
    groups = np.where(np.bincount(cedants)[cedants] < FEWEST_ROWS, 0, cedants + 1)
    if np.ptp(groups) == 0:
        return amounts
    logs = weights * np.log(amounts)
    others, other_logs = (
        np.bincount(groups, values)[groups] - values for values in (weights, logs)
    )
    is_alone = np.bincount(groups)[groups] == 1
    scales = np.where(is_alone, logs.sum() / weights.sum(), other_logs / (others + is_alone))
    return floats(amounts / np.exp(scales))


def _at_piles(amounts: Array, cedants: Indices) -> Mask:
    """A pile of equal large claims is a cedant's policy limit, which says nothing of the tail."""
    piled = np.zeros(amounts.size, bool)
    for cedant in np.flatnonzero(np.bincount(cedants) >= FEWEST_ROWS):
        is_theirs = cedants == cedant
        piled |= is_theirs & np.isin(
            amounts, [pile.value for pile in find_piles(np.sort(amounts[is_theirs]))]
        )
    return piled
