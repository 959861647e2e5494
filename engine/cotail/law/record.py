"""What one line's claims show by themselves: Kaplan and Meier's estimate.

Throughout the package, *hazard* is the cumulative hazard −log P(X > x) of a line's non-nil amounts.
"""

import math
from dataclasses import dataclass

import numpy as np

from cotail.errors import CotailError
from cotail.numerics import Array, Indices, Mask, floats, prefix_sums
from cotail.piles import piles_among

# A hazard can lie exactly on a boundary, as the median's does. A hair then chooses its side, since
# rounding differs between processors.
HAIR = 1e-9
_BEYOND_PILE = 1.5  # where the next limit might lie, as a multiple of the highest one seen
_CUTS_BY_RANK, _CUTS_BY_AMOUNT = 30, 64  # a group that is wide in either would distort the fit


@dataclass(frozen=True, eq=False)
class Groups:
    """Neighbouring amounts taken together for a likelihood, largest first.

    ``exits`` is the fall in the number at risk, on the way up, at each group.
    """

    amounts: Array
    events: Array
    exits: Array


class Record:
    """Positive amounts, as distinct ``values`` from the largest down.

    A ``censored`` amount is known only to be at least that. A left-truncated amount has a weight:
    the claims it stands for, which is one over the chance that a claim like it is listed.
    """

    def __init__(
        self, amounts: Array, weights: Array | None = None, censored: Mask | None = None
    ) -> None:
        self.size = amounts.size
        self._order = amounts.argsort()[::-1]
        ordered = amounts[self._order]
        starts = np.flatnonzero(np.append(True, ordered[1:] != ordered[:-1]))
        self._ties = np.diff(starts, append=self.size)
        self._censored = censored

        def totals(per_claim: Array) -> Array:
            return floats(np.add.reduceat(per_claim[self._order], starts))

        values, counts = ordered[starts], floats(self._ties)
        mass, squares = (counts, counts) if weights is None else map(totals, (weights, weights**2))
        events, exact = mass, counts
        if censored is not None:
            exact = totals(floats(~censored))
            events = exact if weights is None else totals(weights * ~censored)
        if not events.any():
            raise CotailError("Every amount is at its policy limit, so the tail cannot be seen.")

        piles = piles_among(values, counts, exact)
        self.pile = next(iter(piles), None)
        columns = [values, counts, mass, squares, events]
        if self.pile and self.pile.value == values[0]:
            # Some policy may have a higher limit. The larger the pile, the less likely that is.
            part = 1 / (self.pile.count - 1)
            weight = mass[0] / counts[0]
            extra = _BEYOND_PILE * values[0], part, *(part * weight ** np.array([1, 2, 1]))
            columns = [np.append(first, column) for first, column in zip(extra, columns)]
        self.values, self._counts, self._mass, self._squares, self.events = columns
        self.ranks = self._counts.cumsum()  # the claims at or above each value
        self.total = float(self._mass.sum())
        stopping = self.events / (self.ranks if weights is None else self._mass.cumsum())
        self._stopping = stopping.clip(max=1 - 1e-15, out=stopping)
        rising = prefix_sums(-np.log1p(-self._stopping[::-1]))
        self._rising = rising[1:]
        self._after, self.hazards = rising[:0:-1], rising[-2::-1]  # just above, and just below
        # A threshold on a tie would make the fit depend on rounding.
        self.thresholds = (self.values + np.append(self.values[1:], self.values[-1] / 2)) / 2

    def index(self, ranks: Array | float) -> Indices:
        """For each rank, the lowest value with no more claims at or above it, or else the top."""
        return np.maximum(self.ranks.searchsorted(ranks, "right") - 1, 0)

    @property
    def above_pile(self) -> int | None:
        """The index of the lowest value above the highest pile."""
        if self.pile is None:
            return None
        return int(np.count_nonzero(self.values > self.pile.value)) - 1

    def claim_hazards(self) -> Array:
        """Each claim's place: the middle of its ties, or if censored, of all that lies beyond."""
        own = slice(-self._ties.size, None)
        middle = self.hazards[own] - np.log1p(-self._stopping[own] / 2)
        ordered = np.repeat(middle, self._ties)
        if self._censored is not None:
            beyond = np.repeat(self._after[own], self._ties) + math.log(2)
            ordered = np.where(self._censored[self._order], beyond, ordered)
        hazards = np.empty(self.size)
        hazards[self._order] = ordered
        return hazards

    def quantile(self, hazards: Array) -> Array:
        """Exact on a tie. A lone amount is spread halfway to its neighbours."""
        last = self.values.size - 1
        at = last - np.minimum(self._rising.searchsorted(hazards), last)
        lone, values = self._counts[at] <= 1, self.values[at]
        high = np.where(lone & (at > 0), self.thresholds[at - 1], values)
        low = np.where(lone & (at < last), self.thresholds[at], values)
        span = np.maximum(self._after[at] - self.hazards[at], 1e-300)
        way = np.clip(hazards - self.hazards[at], 0, span) / span
        return floats(low + way * (high - low))

    def groups(self, indices: Indices) -> Groups:
        """The values down to the last of ``indices``, with a break after each of them."""
        last = indices[-1]
        by_rank = self.index(np.geomspace(1, self.ranks[last], _CUTS_BY_RANK))
        steps = np.geomspace(self.values[0], self.values[last], _CUTS_BY_AMOUNT)
        by_amount = last - self.values[last::-1].searchsorted(steps[1:-1])
        ends = np.unique(np.concatenate([by_rank, by_amount, indices]).clip(0, last)) + 1
        starts = np.append(0, ends[:-1])
        mass, squares, events, moment = (
            np.add.reduceat(column[: ends[-1]], starts)
            for column in (self._mass, self._squares, self.events, self._mass * self.values)
        )
        # Weighted claims hold less information than the claims they stand for.
        worth = mass / squares
        return Groups(moment / mass, worth * events, np.diff(worth * mass.cumsum(), prepend=0))
