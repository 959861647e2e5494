"""What one line's claims show by themselves: Kaplan and Meier's estimate."""

import math
from dataclasses import dataclass

import numpy as np

from cotail.errors import CotailError
from cotail.numerics import Array, Indices, Mask, floats, prefix_sums
from cotail.piles import piles_among

# A hazard can lie exactly on a boundary, as the median's does, and processors round differently.
TIE_TOLERANCE = 1e-9
_BEYOND_PILE = 1.5  # where the next limit might lie, as a multiple of the highest one seen
_CUTS_BY_RANK, _CUTS_BY_AMOUNT = 30, 64  # a group that is wide in either would distort the fit


@dataclass(frozen=True, eq=False)
class GroupedClaims:
    """Neighbouring amounts taken together for a likelihood: shape (groups,), largest first.

    With a cumulative hazard Λ, the log-likelihood is Σ events · log Λ′(amount) − exits · Λ(amount).
    """

    amounts: Array  # the mean of each group
    events: Array  # uncensored claims
    exits: Array  # the fall in the number at risk, on the way up


class KaplanMeier:
    """The product-limit estimate P(X > x) = Π (1 − events / at risk), over values up to x.

    Parameters
    ----------
    amounts : shape (m,), positive.
    weights : for a left-truncated amount, one over the chance that a claim like it is listed.
    censored : true where the amount is known only to be at least that.

    Attributes
    ----------
    values : the distinct amounts, from the largest down. The next four have the same shape.
    ranks : the number of claims at or above each value.
    events : the weight of the uncensored claims at each value.
    thresholds : halfway to the next value below. One on a tie would make a fit depend on rounding.
    hazards : the hazard at each threshold.
    size, total : the number of claims, and the sum of their weights.
    pile : the highest pile of equal amounts that looks like a policy limit, if any.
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

        def by_value(per_claim: Array) -> Array:
            return floats(np.add.reduceat(per_claim[self._order], starts))

        values, counts = ordered[starts], floats(self._ties)
        mass, squares = (
            (counts, counts) if weights is None else map(by_value, (weights, weights**2))
        )
        events, uncensored = mass, counts
        if censored is not None:
            uncensored = by_value(floats(~censored))
            events = uncensored if weights is None else by_value(weights * ~censored)
        if not events.any():
            raise CotailError("Every amount is at its policy limit, so the tail cannot be seen.")

        self.pile = next(iter(piles_among(values, counts, uncensored)), None)
        columns = [values, counts, mass, squares, events]
        if self.pile and self.pile.value == values[0]:
            # Some policy may have a higher limit, so a pile of c claims at the very top gets a
            # pseudo-observation above it that counts as 1/(c − 1) of a claim.
            part, weight = 1 / (self.pile.count - 1), mass[0] / counts[0]
            pseudo = _BEYOND_PILE * values[0], part, *(part * weight ** np.array([1, 2, 1]))
            columns = [np.append(first, column) for first, column in zip(pseudo, columns)]
        self.values, self._counts, self._mass, self._squared_weights, self.events = columns
        self.ranks = self._counts.cumsum()
        self.total = float(self._mass.sum())
        at_risk = self.ranks if weights is None else self._mass.cumsum()
        self._event_rates = np.minimum(self.events / at_risk, 1 - 1e-15)
        ascending = prefix_sums(-np.log1p(-self._event_rates[::-1]))
        self._ascending_hazards = ascending[1:]
        self._hazards_above, self.hazards = ascending[:0:-1], ascending[-2::-1]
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
        """Shape (m,), in the order given: the median hazard of each claim's ties or, for a
        censored claim, of all that lies beyond it."""
        observed = slice(-self._ties.size, None)
        middle = self.hazards[observed] - np.log1p(-self._event_rates[observed] / 2)
        ordered = np.repeat(middle, self._ties)
        if self._censored is not None:
            beyond = np.repeat(self._hazards_above[observed], self._ties) + math.log(2)
            ordered = np.where(self._censored[self._order], beyond, ordered)
        hazards = np.empty(self.size)
        hazards[self._order] = ordered
        return hazards

    def quantile(self, hazards: Array) -> Array:
        """The amount at each hazard. A tie stays a tie; a lone amount is spread halfway to its
        neighbours."""
        last = self.values.size - 1
        at = last - np.minimum(self._ascending_hazards.searchsorted(hazards), last)
        lone, values = self._counts[at] <= 1, self.values[at]
        high = np.where(lone & (at > 0), self.thresholds[at - 1], values)
        low = np.where(lone & (at < last), self.thresholds[at], values)
        span = np.maximum(self._hazards_above[at] - self.hazards[at], 1e-300)
        fraction = np.clip(hazards - self.hazards[at], 0, span) / span
        return floats(low + fraction * (high - low))

    def grouped(self, indices: Indices) -> GroupedClaims:
        """The values down to the last of ``indices``, with a break after each of them."""
        last = indices[-1]
        by_rank = self.index(np.geomspace(1, self.ranks[last], _CUTS_BY_RANK))
        steps = np.geomspace(self.values[0], self.values[last], _CUTS_BY_AMOUNT)
        by_amount = last - self.values[last::-1].searchsorted(steps[1:-1])
        ends = np.unique(np.concatenate([by_rank, by_amount, indices]).clip(0, last)) + 1
        starts = np.append(0, ends[:-1])
        mass, squares, events, moment = (
            np.add.reduceat(column[: ends[-1]], starts)
            for column in (self._mass, self._squared_weights, self.events, self._mass * self.values)
        )
        # Weighted claims count by Kish's effective size, (Σw)² / Σw².
        per_weight = mass / squares
        at_risk = per_weight * mass.cumsum()
        return GroupedClaims(moment / mass, per_weight * events, np.diff(at_risk, prepend=0))
