"""The cedant's past claims, restated as if they fell in the treaty year."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

import numpy as np
from scipy import special

from cotail.checks import LARGEST
from cotail.numerics import Array, Indices, Mask, floats
from cotail.rating.development.late_claims import chances_of_arrival, late_claims
from cotail.rating.kaplan_meier import kaplan_meier
from cotail.rating.lines import Line, loss_and_expenses, retained
from cotail.rating.listing import passes
from cotail.rating.years import Years
from cotail.sample import FEWEST_ROWS

# In logs, and over the number of claims. Pareto claims with an alpha of 1.5 begin this far above
# their threshold once in 400 listings.
_LONGEST_GAP = 4.0
_FADE = 0.05  # in logs, either side of another year's threshold


@dataclass(frozen=True)
class Experience:
    """The claims, or events, that are used. Two with the same ``key`` are equal.

    ``recorded``, ``amounts``, ``censored`` and ``future_limits`` have shape (lines, claims).
    ``amounts`` are indexed and developed, but not yet capped. ``year`` is each claim's place in
    ``years``, and ``sizes`` are the as-if losses that decide whether it passes a year's threshold.
    ``open_shares`` are 1 for an open claim and 0 for a closed one, and between for some events.
    ``first_ages``, of shape (2, claims), bound the age at which each was first listed.
    """

    key: Hashable
    lines: tuple[Line, ...] = field(compare=False)
    years: Years = field(compare=False)
    year: Indices = field(compare=False)
    recorded: Array = field(compare=False)
    amounts: Array = field(compare=False)
    censored: Mask = field(compare=False)
    future_limits: Array = field(compare=False)
    sizes: Array = field(compare=False)
    open_shares: Array = field(compare=False)
    first_ages: Array = field(compare=False)

    def __len__(self) -> int:
        return self.year.size

    @property
    def has_losses(self) -> bool:
        return bool((self.sizes > 0).any())

    @property
    def is_long_enough(self) -> bool:
        """To be priced on with no profile."""
        return len(self) >= FEWEST_ROWS

    def with_one_claim(self, size: float) -> "Experience":
        """In place of these: a closed claim with no expenses, split evenly between the lines."""
        is_loss = np.array([[not line.is_expense] for line in self.lines])
        amounts = size * is_loss / is_loss.sum()
        no_thresholds = np.zeros(self.years.labels.size)
        return Experience(
            (self.key, size),
            self.lines,
            replace(self.years, thresholds=no_thresholds, triangle=None),
            year=np.zeros(1, np.intp),
            recorded=amounts,
            amounts=amounts,
            censored=np.zeros(amounts.shape, bool),
            future_limits=np.full(amounts.shape, math.inf),
            sizes=floats([size]),
            open_shares=np.zeros(1),
            first_ages=np.ones((2, 1)),
        )

    def in_canonical_order(self) -> "Experience":
        """Sorted by their own figures, so that the order of the listing's rows cannot matter."""
        of_lines = [*self.future_limits, *self.censored, *self.amounts]
        order = np.lexsort([*self.first_ages, self.open_shares, *of_lines, self.year])
        arrays = {each.name: getattr(self, each.name) for each in fields(self)}
        del arrays["key"], arrays["lines"], arrays["years"]
        return replace(self, **{name: array[..., order] for name, array in arrays.items()})

    @cached_property
    def retained(self) -> Array:
        """Shape (lines, claims): what the cedant would keep in the treaty year."""
        return retained(self.lines, self.amounts, self.future_limits)

    @cached_property
    def loss_and_expenses(self) -> Array:
        return loss_and_expenses(self.lines, self.retained)

    @property
    def gross_amounts(self) -> Array:
        """After the future policy limits, and before the cedant's caps and shares."""
        return floats(np.fmin(self.amounts, self.future_limits))

    @property
    def gross_losses(self) -> Array:
        return floats(loss_and_expenses(self.lines, self.gross_amounts)[0])

    @cached_property
    def frequencies(self) -> Array:
        """The claims of the treaty year that each one stands for: its exposure over that of the
        years which would have listed it. So every claim is used, and none biases the fit. A year
        fades in around its threshold, or the fit would jump as the index moved that past a claim.
        """
        return self._frequencies(self._chances_of_listing(_FADE))

    @cached_property
    def record_frequencies(self) -> Array:
        """The same with no fading, for the figures that use no fit."""
        return self._frequencies(self._passes_thresholds)

    @property
    def frequencies_in_all_years(self) -> Array:
        """The same if every year would have listed every claim."""
        return self._frequencies(np.ones_like(self._passes_thresholds))

    @cached_property
    def year_chances(self) -> Array:
        """Shape (years, claims): where a listed claim like each one would be expected to fall."""
        years = self.years
        reported = years.reported[:, None]
        if years.triangle:
            reported = chances_of_arrival(years, self.first_ages)
        exposures = years.exposures[:, None] * reported * self._passes_thresholds
        return floats(exposures / exposures.sum(axis=0))

    @property
    def complete_from(self) -> Array:
        """For each year, the as-if loss above which its record is taken to be complete.

        That is its threshold or, with none, the smallest claim; with no claim either, it is
        infinite. It is never so far below the smallest claim that the gap could not be chance.
        """
        positive = self.sizes[self.sizes > 0]
        smallest = positive.min(initial=math.inf)
        thresholds = np.where(self.years.thresholds > 0, self.years.as_if_thresholds, smallest)
        if not positive.size:
            return floats(thresholds)
        return floats(np.maximum(thresholds, smallest * math.exp(-_LONGEST_GAP / positive.size)))

    @property
    def counts(self) -> Array:
        """Of the claims in each year."""
        return floats(np.bincount(self.year, minlength=self.years.labels.size))

    @property
    def expected_counts(self) -> Array:
        return floats(self.year_chances.sum(axis=1))

    def record_above(self, losses: Array, levels: Array) -> tuple[Array, Array]:
        """By the record alone: how many of ``losses`` pass each level, and the treaty years that
        they were seen in. Their ratio is the claims a year. An open claim counts by its
        chance of passing.

        A claim that an old policy limit stopped, and that the future one would not, says nothing
        of larger sizes. The years shrink by Kaplan and Meier's chance of not being so stopped.
        """
        passing = self._chances_of_passing(losses, levels[:, None])
        counts = passing.sum(axis=1)
        frequencies = passing @ self.record_frequencies
        whole_record = np.full(levels.size, self.years.exposure_years.sum())
        years = np.divide(counts, frequencies, out=whole_record, where=counts > 0)
        stopped = np.asarray((self.censored & (self.amounts < self.future_limits)).any(axis=0))
        not_stopped = kaplan_meier(losses, stopped, self.record_frequencies, levels)
        return floats(counts), years * not_stopped

    @cached_property
    def _passes_thresholds(self) -> Array:
        return self._chances_of_listing(fade=0)

    def _chances_of_listing(self, fade: float) -> Array:
        """Shape (years, claims): 1 if that year would list a claim of that size, and 0 if not. It
        lies between if only the year's open claims, or only its closed ones, would be listed."""
        years = self.years
        if_closed, if_open = (
            self._passes(thresholds, fade)
            for thresholds in (years.thresholds * years.inflation, years.as_if_thresholds)
        )
        counts = self.counts
        open_counts = np.bincount(self.year, self.open_shares, counts.size)
        open_shares = np.divide(open_counts, counts, out=np.ones(counts.size), where=counts > 0)
        return floats(if_open + (1 - open_shares[:, None]) * (if_closed - if_open))

    def _passes(self, thresholds: Array, fade: float) -> Array:
        """Shape (years, claims). It runs from 0 to 1 within ``fade`` of each year's threshold, in
        logs. That span never reaches below the threshold of the claim's own year."""
        sharp = floats(passes(self.sizes, thresholds[:, None], roundings=2))
        logs = np.log(np.maximum(thresholds, 1 / LARGEST))[:, None]
        spans = np.minimum(logs - logs[self.year].T, fade)
        margins = np.log(np.maximum(self.sizes, 1 / LARGEST)) - logs
        faded = np.clip(0.5 + margins / (2 * np.maximum(spans, 1e-12)), 0, 1)
        return np.where(spans > 1e-12, faded, sharp)

    def _frequencies(self, is_listed: Array) -> Array:
        years = self.years
        if years.triangle is None:
            return floats(1 / (years.exposure_years @ is_listed))
        exposures = years.exposures[:, None] / years.treaty_exposure * is_listed
        late = late_claims(years, self.year, self.first_ages, exposures)
        return floats((1 + late) / exposures.sum(axis=0))

    def _chances_of_passing(self, losses: Array, levels: Array) -> Array:
        sds = self.years.development_sds[self.year] * self.open_shares
        if not sds.any():
            return floats(losses > levels)
        at_limits = retained(self.lines, np.full(self.amounts.shape, LARGEST), self.future_limits)
        headroom = loss_and_expenses(self.lines, at_limits - self.retained)[0]
        margins = np.log(np.maximum(losses, 1 / LARGEST) / np.maximum(levels, 1 / LARGEST))
        chances = special.ndtr(margins / np.maximum(sds, 1e-12) - sds / 2)
        return np.where(sds > 0, chances * (losses + headroom > levels), losses > levels)
