"""The cedant's past claims, restated as if they fell in the treaty year."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from cotail.checks import LARGEST
from cotail.errors import CotailError
from cotail.numerics import Array, Indices, Mask, floats
from cotail.submission.kaplan_meier import kaplan_meier
from cotail.submission.lines import Line, loss_and_expenses, retained
from cotail.submission.listing import Listing, passes
from cotail.submission.years import Years
from cotail.wording import counted, listed


@dataclass(frozen=True)
class Experience:
    """The claims, or events, that are used. Two with the same ``key`` are equal.

    ``amounts``, ``censored`` and ``future_limits`` have shape (lines, claims). ``amounts`` are
    indexed and developed, but not yet capped. ``year`` is each claim's place in ``years``, and
    ``sizes`` are the as-if losses that decide whether a claim passes a year's threshold.
    ``open_shares`` are 1 for an open claim and 0 for a closed one, and between for some events.
    ``first_ages`` are as in ``Listing``.
    """

    key: Hashable
    lines: tuple[Line, ...] = field(compare=False)
    years: Years = field(compare=False)
    year: Indices = field(compare=False)
    amounts: Array = field(compare=False)
    censored: Mask = field(compare=False)
    future_limits: Array = field(compare=False)
    sizes: Array = field(compare=False)
    open_shares: Array = field(compare=False)
    first_ages: Array = field(compare=False)

    def __len__(self) -> int:
        return self.year.size

    @cached_property
    def retained(self) -> Array:
        """Shape (lines, claims): what the cedant would keep in the treaty year."""
        return retained(self.lines, self.amounts, self.future_limits)

    @cached_property
    def loss_and_expenses(self) -> Array:
        return loss_and_expenses(self.lines, self.retained)

    @cached_property
    def exposure_years(self) -> Array:
        """Shape (years, claims): the treaty years that each year's record is worth for a claim like
        that one. It is 0 if the claim is below the year's threshold or, with a history, if it was
        first listed at an age that the year has not reached (as in Schnieper's model)."""
        years = self.years
        if_closed, if_open = (
            passes(self.sizes, thresholds[:, None], roundings=2)
            for thresholds in (years.thresholds * years.inflation, years.as_if_thresholds)
        )
        counts = self.counts
        open_counts = np.bincount(self.year, self.open_shares, counts.size)
        open_shares = np.divide(open_counts, counts, out=np.ones(counts.size), where=counts > 0)
        listed = if_open + (1 - open_shares[:, None]) * (floats(if_closed) - if_open)
        reported = years.reported[:, None]
        if years.ages is not None:
            is_old_enough = years.ages[:, None] >= self.first_ages
            reported = np.where(np.isnan(self.first_ages), reported, is_old_enough)
        return floats(years.exposures[:, None] * reported / years.treaty_exposure * listed)

    @cached_property
    def frequencies(self) -> Array:
        """The claims of the treaty year that each one stands for: 1 / Σ exposure years, over the
        years that would have listed it. So every claim is used, and none biases the fit."""
        return floats(1 / self.exposure_years.sum(axis=0))

    @property
    def counts(self) -> Array:
        """Of the claims in each year."""
        return floats(np.bincount(self.year, minlength=self.years.labels.size))

    @property
    def expected_counts(self) -> Array:
        return floats(self.exposure_years @ self.frequencies)

    def record_above(self, losses: Array, levels: Array) -> tuple[Array, Array]:
        """By the record alone: how many of ``losses`` pass each level, and the treaty years that
        they were seen in. Their ratio is the claims a year. An open claim counts by its
        chance of passing.

        A claim that an old policy limit stopped, and that the future one would not, says nothing
        of larger sizes. The years shrink by Kaplan and Meier's chance of not being so stopped.
        """
        passing = self._chances_of_passing(losses, levels[:, None])
        counts, frequencies = passing.sum(axis=1), passing @ self.frequencies
        whole_record = np.full(levels.size, self.years.exposure_years.sum())
        years = np.divide(counts, frequencies, out=whole_record, where=counts > 0)
        stopped = np.asarray((self.censored & (self.amounts < self.future_limits)).any(axis=0))
        return floats(counts), years * kaplan_meier(losses, stopped, self.frequencies, levels)

    def _chances_of_passing(self, losses: Array, levels: Array) -> Array:
        sds = self.years.development_sds[self.year] * self.open_shares
        if not sds.any():
            return floats(losses > levels)
        at_limits = retained(self.lines, np.full(self.amounts.shape, LARGEST), self.future_limits)
        headroom = loss_and_expenses(self.lines, at_limits - self.retained)[0]
        margins = np.log(np.maximum(losses, 1 / LARGEST) / np.maximum(levels, 1 / LARGEST))
        chances = special.ndtr(margins / np.maximum(sds, 1e-12) - sds / 2)
        return np.where(sds > 0, chances * (losses + headroom > levels), losses > levels)


@dataclass(frozen=True, eq=False)
class Selection:
    """Which rows of a listing are left out, and why."""

    outside_years: Mask
    below_threshold: Mask

    @classmethod
    def of(
        cls, listing: Listing, lines: Sequence[Line], years: Years, per_event: bool
    ) -> "Selection":
        outside = ~np.isin(listing.years, years.labels)
        year = years.places_of(listing.years)
        recorded, thresholds = loss_and_expenses(lines, listing.amounts)[0], years.thresholds[year]

        def summed(values: Array) -> Array:
            return (
                floats(np.bincount(listing.events, values))[listing.events] if per_event else values
            )

        is_large = passes(summed(recorded), thresholds)
        if years.triangle:
            # A claim that was once large may grow again. One that never was is among the late ones.
            is_large |= summed(floats(np.isfinite(listing.first_ages))) > 0
            developed = recorded * np.where(listing.is_open, years.development[year], 1)
            is_large &= passes(summed(developed), thresholds)
        return cls(outside, ~outside & ~is_large)

    @property
    def used(self) -> Indices:
        return np.flatnonzero(~self.outside_years & ~self.below_threshold)

    def notes(self, listing: Listing, years: Years) -> list[str]:
        rows, notes = np.asarray(listing.row_numbers), []
        if (outside := self.outside_years).any():
            advice = (
                f" If {years.treaty_year} is past, add a row to years for the year to be priced."
                if (listing.years == years.treaty_year).any()
                else ""
            )
            notes.append(
                f"Claims left out: {counted(outside.sum(), 'claim')} outside the years in use (row "
                f"{listed(rows[outside])}).{advice}"
            )
        if (below := self.below_threshold).any():
            notes.append(
                f"Claims left out: {counted(below.sum(), 'claim')} below the year's threshold"
                f"{' once developed' * bool(years.triangle)} (row {listed(rows[below])})."
            )
        return notes


def as_if(
    listing: Listing,
    lines: tuple[Line, ...],
    years: Years,
    per_event: bool,
    key: Hashable,
    fewest: int,
) -> Experience:
    selection = Selection.of(listing, lines, years, per_event)
    used = selection.used
    year = years.places_of(listing.years[used])
    recorded, limits = listing.amounts[:, used], listing.limits[:, used]
    open_shares, first_ages = floats(listing.is_open[used]), listing.first_ages[used]
    factors = np.where(open_shares, years.factors[year], years.inflation[year])
    amounts, censored = recorded * factors, recorded >= limits
    if np.abs(amounts).max(initial=0) > LARGEST:
        raise CotailError("years makes the claims absurdly large. Check Index and Development.")
    future_limits = floats(
        [_future_limits(line, own, years.inflation[year]) for line, own in zip(lines, limits)]
    )
    sizes = loss_and_expenses(lines, amounts)[0]
    if per_event:
        # Limits and caps apply to each claim. What they leave of an event has no limit of its own.
        _, firsts, event = np.unique(listing.events[used], return_index=True, return_inverse=True)
        capped = np.fmin(amounts, np.fmin(future_limits, [[line.cap] for line in lines]))
        amounts = floats([_sums_by(event, own) for own in capped])
        bulk = np.abs(sizes) + 1 / LARGEST
        open_shares = _sums_by(event, bulk * open_shares) / _sums_by(event, bulk)
        of_claims, first_ages = first_ages, first_ages[firsts]
        np.fmin.at(first_ages, event, of_claims)
        year, sizes = year[firsts], _sums_by(event, sizes)
        censored, future_limits = np.zeros(amounts.shape, bool), np.full(amounts.shape, math.inf)
        lines = tuple(replace(line, cap=math.inf) for line in lines)
    if year.size < fewest:
        left_out = "".join(f" {note}" for note in selection.notes(listing, years))
        left_out += " Is Threshold in the listing's unit?" * bool(selection.below_threshold.any())
        raise CotailError(
            f"listing has too few {'events' if per_event else 'claims'}: {year.size}. Give at "
            f"least {fewest}, or a profile.{left_out}"
        )
    # In an order of their own, so that the listing's cannot matter.
    order = np.lexsort([first_ages, open_shares, *future_limits, *censored, *amounts, year])
    columns: list[Any] = [year, amounts, censored, future_limits, sizes, open_shares, first_ages]
    return Experience(key, lines, years, *(column[..., order] for column in columns))


def _future_limits(line: Line, limits: Array, inflation: Array) -> Array:
    if line.future_limits == "none":
        return np.full(limits.size, math.inf)
    return limits * inflation if line.future_limits == "indexed" else limits


def _sums_by(groups: Indices, values: Array) -> Array:
    """Added from the smallest up, so that the order of the rows cannot change a last digit."""
    order = values.argsort()
    return floats(np.bincount(groups[order], values[order]))
