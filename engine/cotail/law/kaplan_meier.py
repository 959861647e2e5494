"""What one line's claims show by themselves: Kaplan and Meier's estimate."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cotail.errors import CotailError
from cotail.numerics import Array, Indices, Mask, floats, prefix_sums
from cotail.piles import Pile, piles_among

# A hazard can lie exactly on a boundary, as the median's does, and processors round differently.
TIE_TOLERANCE = 1e-9
_BEYOND_PILE = 1.5  # where the next limit might lie, as a multiple of the highest one seen
_CUTS = 48  # by rank, and as many by amount: a group that is wide in either would distort the fit


@dataclass(frozen=True, eq=False)
class GroupedClaims:
    """Neighbouring amounts taken together for a likelihood: shape (groups,), largest first.

    With a cumulative hazard Λ, the log-likelihood is Σ events · log Λ′(amount) − exits · Λ(amount).
    """

    amounts: Array  # the mean of each group
    events: Array  # uncensored claims
    exits: Array  # the fall in the number at risk, on the way up


class Tally(NamedTuple):
    """Claims summed by their distinct amounts. Each has shape (values,), largest first."""

    values: Array
    counts: Array
    weights: Array
    squared_weights: Array
    events: Array  # the weight of the uncensored claims


class ProductLimit:
    """The estimate P(X > x) = Π (1 − events / at risk), over the values up to x.

    Attributes
    ----------
    values : the distinct amounts, from the largest down. The next three have the same shape.
    ranks : the number of claims at or above each value.
    at_risk : their weight.
    hazards : the hazard at each value's ``threshold``.
    size, total : the number of claims, and the sum of their weights.
    pile : the highest pile of equal amounts that looks like a policy limit, if any.
    """

    def __init__(self, tally: Tally, size: float, pile: Pile | None = None) -> None:
        self.tally, self.values, self.size, self.pile = tally, tally.values, size, pile
        self.ranks = tally.counts.cumsum()
        self.at_risk = self.ranks if tally.weights is tally.counts else tally.weights.cumsum()
        self.total = float(self.at_risk[-1])
        steps = np.log1p(-self._event_rates()[::-1])
        ascending = prefix_sums(np.negative(steps, out=steps))
        self._ascending_hazards = ascending[1:]
        self._hazards_above, self.hazards = ascending[:0:-1], ascending[-2::-1]

    def threshold(self, at: Indices | int) -> Array:
        """Halfway from the values at those indices to the next below. A threshold on a tie would
        make a fit depend on rounding."""
        values = self.values
        below = np.where(at + 1 < values.size, values.take(at + 1, mode="clip"), values[-1] / 2)
        return floats((values[at] + below) / 2)

    def _event_rates(self) -> Array:
        rates = self.tally.events / self.at_risk
        return floats(np.minimum(rates, 1 - 1e-15, out=rates))

    def index(self, ranks: Array | float) -> Indices:
        """For each rank, the lowest value with no more claims at or above it, or else the top."""
        return np.maximum(self.ranks.searchsorted(ranks, "right") - 1, 0)

    @property
    def above_pile(self) -> int | None:
        """The index of the lowest value above the highest pile."""
        if self.pile is None:
            return None
        return int(np.count_nonzero(self.values > self.pile.value)) - 1

    def quantile(self, hazards: Array) -> Array:
        """The amount at each hazard. A tie stays a tie; a lone amount is spread halfway to its
        neighbours."""
        last = self.values.size - 1
        at = last - np.minimum(self._ascending_hazards.searchsorted(hazards), last)
        lone, values = self.tally.counts[at] <= 1, self.values[at]
        high = np.where(lone & (at > 0), self.threshold(at - 1), values)
        low = np.where(lone & (at < last), self.threshold(at), values)
        span = np.maximum(self._hazards_above[at] - self.hazards[at], 1e-300)
        fraction = np.clip(hazards - self.hazards[at], 0, span) / span
        return floats(low + fraction * (high - low))

    def untied_at(self, ranks: Array) -> "ProductLimit":
        """The same, but with each tie that straddles one of the ``ranks`` split there.

        Its two parts take the middles of their shares of the span between its thresholds. So a
        threshold at such a rank moves smoothly with the amounts, and does not jump over the tie.
        A tie that is wider than the gaps between the ranks is a flat settlement, and stays whole.
        """
        tally, at = self.tally, np.minimum(self.ranks.searchsorted(ranks), self.values.size - 1)
        counts = tally.counts[at]
        above = np.floor(ranks - self.ranks[at] + counts)
        split = (above >= 1) & (above < counts) & (counts < np.diff(ranks, prepend=0))
        split &= tally.events[at] == tally.weights[at]
        if not split.any():
            return self
        at, upper = at[split], above[split] / counts[split]
        high, low = self.threshold(at - 1), self.threshold(at)
        cut = high - upper * (high - low)

        def with_parts(column: Array, upper_parts: Array, lower_parts: Array) -> Array:
            column = np.insert(column, at, upper_parts)
            column[at + np.arange(at.size) + 1] = lower_parts
            return column

        values = with_parts(tally.values, (high + cut) / 2, (cut + low) / 2)
        # With equal weights and no censoring, the four sums are one array.
        sums = {id(each): each for each in tally[1:]}
        for key, each in sums.items():
            sums[key] = with_parts(each, each[at] * upper, each[at] - each[at] * upper)
        return ProductLimit(
            Tally(values, *(sums[id(each)] for each in tally[1:])), self.size, self.pile
        )

    def grouped(self, indices: Indices) -> GroupedClaims:
        """The values down to the last of ``indices``, with a break after each of them."""
        last = indices[-1]
        by_rank = self.index(np.geomspace(1, self.ranks[last], _CUTS))
        steps = np.geomspace(self.values[0], self.values[last], _CUTS)
        by_amount = last - self.values[last::-1].searchsorted(steps[1:-1])
        ends = np.unique(np.concatenate([by_rank, by_amount, indices]).clip(0, last)) + 1
        starts = np.append(0, ends[:-1])
        tally = self.tally
        mass, events, moment = (
            np.add.reduceat(column[: ends[-1]], starts)
            for column in (tally.weights, tally.events, tally.weights * tally.values)
        )
        per_weight = self.claims_per_weight(self.ranks[ends - 1])
        at_risk = per_weight * mass.cumsum()
        return GroupedClaims(moment / mass, per_weight * events, np.diff(at_risk, prepend=0))

    def claims_per_weight(self, ranks: Array) -> Array:
        """What a unit of weight is worth as evidence: Kish's Σw / Σw², over the claims from half of
        each rank down to it. A narrower window would make a fit jump with one claim's weight."""
        if self.tally.weights is self.tally.squared_weights:  # all are 1
            return np.ones(ranks.shape)
        known = np.append(0, self.ranks)
        weights, squares = (
            np.interp(ranks, known, sums) - np.interp(ranks / 2, known, sums)
            for sums in map(prefix_sums, (self.tally.weights, self.tally.squared_weights))
        )
        return floats(weights / squares)


class KaplanMeier(ProductLimit):
    """The estimate from one line's claims.

    Parameters
    ----------
    amounts : shape (m,), positive.
    weights : for a left-truncated amount, one over the chance that a claim like it is listed.
    censored : true where the amount is known only to be at least that.
    """

    def __init__(
        self, amounts: Array, weights: Array | None = None, censored: Mask | None = None
    ) -> None:
        self._order = amounts.argsort()[::-1]
        ordered = amounts[self._order]
        starts = np.flatnonzero(np.append(True, ordered[1:] != ordered[:-1]))
        self._ties = np.diff(starts, append=amounts.size)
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

        pile = next(iter(piles_among(values, counts, uncensored)), None)
        tally = Tally(values, counts, mass, squares, events)
        if pile and pile.value == values[0]:
            # Some policy may have a higher limit, so a pile of c claims at the very top gets a
            # pseudo-observation above it that counts as 1/(c − 1) of a claim.
            part, weight = 1 / (pile.count - 1), mass[0] / counts[0]
            pseudo = _BEYOND_PILE * values[0], part, part * weight, part * weight**2, part * weight
            tally = Tally(*map(np.append, pseudo, tally))
        super().__init__(tally, amounts.size, pile)

    def claim_hazards(self) -> Array:
        """Shape (m,), in the order given: the median hazard of each claim's ties or, for a
        censored claim, of all that lies beyond it."""
        observed = slice(-self._ties.size, None)
        middle = self.hazards[observed] - np.log1p(-self._event_rates()[observed] / 2)
        ordered = np.repeat(middle, self._ties)
        if self._censored is not None:
            beyond = np.repeat(self._hazards_above[observed], self._ties) + math.log(2)
            ordered = np.where(self._censored[self._order], beyond, ordered)
        hazards = np.empty(self._order.size)
        hazards[self._order] = ordered
        return hazards
