"""A cedant's record, and how its claims are brought to the treaty year."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cotail.checks import LARGEST
from cotail.errors import CotailError
from cotail.numerics import Array, Indices, floats
from cotail.rating.experience import Experience
from cotail.rating.lines import Line, future_limits, loss_and_expenses
from cotail.rating.listing import Listing
from cotail.rating.selection import Selection
from cotail.rating.years import Years
from cotail.sample import FEWEST_ROWS


@dataclass(frozen=True, eq=False)
class Record:
    """The claims as listed, with their lines and years. Records with equal ``key`` share a fit."""

    listing: Listing
    lines: tuple[Line, ...]
    years: Years
    per_event: bool
    key: Hashable

    @cached_property
    def selection(self) -> Selection:
        return Selection.of(self.listing, self.lines, self.years, self.per_event)

    @cached_property
    def experience(self) -> Experience:
        claims = self._as_if_claims()
        if self.per_event:
            claims = _summed_by_event(claims, self.listing.events[self.selection.used])
        return claims.in_canonical_order()

    @property
    def left_out_notes(self) -> list[str]:
        return self.selection.notes(self.listing, self.years)

    def check_long_enough(self) -> None:
        """For a quote with no profile."""
        if self.experience.is_long_enough:
            return
        count = len(self.experience)
        noun = "events" if self.per_event else "claims"
        sentences = [
            f"listing has too few {noun}: {count}. Give at least {FEWEST_ROWS}, or a profile.",
            *self.left_out_notes,
        ]
        if self.selection.below_threshold.any():
            sentences.append("Is Threshold in the listing's unit?")
        raise CotailError(" ".join(sentences))

    def _as_if_claims(self) -> Experience:
        listing = self.listing
        years = self.years
        used = self.selection.used
        year = years.places_of(listing.years[used])
        recorded = listing.amounts[:, used]
        limits = listing.limits[:, used]
        is_open = listing.is_open[used]
        amounts = recorded * np.where(is_open, years.factors[year], years.inflation[year])
        if np.abs(amounts).max(initial=0) > LARGEST:
            raise CotailError("years makes the claims absurdly large. Check Index and Development.")
        return Experience(
            self.key,
            self.lines,
            years,
            year=year,
            recorded=recorded,
            amounts=amounts,
            censored=recorded >= limits,
            future_limits=future_limits(self.lines, limits, years.inflation[year]),
            sizes=loss_and_expenses(self.lines, amounts)[0],
            open_shares=floats(is_open),
            first_ages=self._first_ages()[:, used],
        )

    def _first_ages(self) -> Array:
        """A claim that no history shows may have been listed at any age."""
        triangle = self.years.triangle
        rows = self.listing.history_rows
        if triangle is None:
            return np.ones((2, rows.size))
        return np.where(rows >= 0, triangle.first_ages[:, rows], [[1], [triangle.last_age]])


def _summed_by_event(claims: Experience, events: Indices) -> Experience:
    """Limits and caps apply to each claim. What they leave of an event has no limit of its own."""
    _, firsts, event = np.unique(events, return_index=True, return_inverse=True)
    caps = [[line.cap] for line in claims.lines]
    limits = np.fmin(claims.future_limits, caps)
    amounts = floats([_sums_by(event, each) for each in np.fmin(claims.amounts, limits)])
    # Limits and caps make piles of their own, which only the as-if amounts show.
    at_limits = np.where(claims.amounts > limits, limits, claims.recorded)
    recorded = floats([_sums_by(event, each) for each in at_limits])
    bulk = np.abs(claims.sizes) + 1 / LARGEST
    first_ages = claims.first_ages[:, firsts]
    np.minimum.at(first_ages.T, event, claims.first_ages.T)
    return replace(
        claims,
        lines=tuple(replace(line, cap=math.inf) for line in claims.lines),
        year=claims.year[firsts],
        recorded=recorded,
        amounts=amounts,
        censored=np.zeros(amounts.shape, bool),
        future_limits=np.full(amounts.shape, math.inf),
        sizes=_sums_by(event, claims.sizes),
        open_shares=_sums_by(event, bulk * claims.open_shares) / _sums_by(event, bulk),
        first_ages=first_ages,
    )


def _sums_by(groups: Indices, values: Array) -> Array:
    """Added from the smallest up, so that the order of the rows cannot change a last digit."""
    order = values.argsort()
    return floats(np.bincount(groups[order], values[order]))
