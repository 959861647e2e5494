"""A triangle of single claims, and the pattern of development that it shows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cotail.numerics import Array, Indices, Mask, floats

# Of a step to or from a missing year-end. So it counts only where no claim was seen to take it.
_INTERPOLATED_WEIGHT = 0.01


@dataclass(frozen=True, eq=False)
class Pattern:
    """For a claim that is open at each age from 1: the mean of its factor to the last age, and the
    standard deviation of that factor's log. Each has shape (ages,)."""

    factors: Array
    sds: Array


@dataclass(frozen=True, eq=False)
class Triangle:
    """Age 1 is the end of a claim's own year, and step a leads from age a to age a + 1.

    Attributes
    ----------
    incurred : shape (claims, ages). It is NaN before a claim is first seen to be listed, and after
        its last valuation. At a missing year-end between those, it is interpolated.
    years : each claim's.
    is_open : for each claim, as of today.
    year_ends : those that the history has, in rising order.
    """

    incurred: Array
    years: Indices
    is_open: Mask
    year_ends: Indices

    @property
    def last_age(self) -> int:
        return int(self.incurred.shape[1])

    def ages_of(self, years: Array | Indices) -> Indices:
        """Those that ``years`` have reached today, as far as the triangle goes."""
        return np.asarray(np.clip(self.year_ends[-1] - years + 1, 1, self.last_age), np.intp)

    @cached_property
    def first_ages(self) -> Indices:
        """Shape (2, claims): the least and the greatest age at which each can have been first
        listed. They differ if the history lacks the year-end before the one that first shows it."""
        latest = np.isfinite(self.incurred).argmax(axis=1) + 1
        year_ends = np.append(self.years.min() - 1, self.year_ends)
        year_end_before = year_ends[year_ends.searchsorted(self.years + latest - 1) - 1]
        return np.array([np.maximum(year_end_before - self.years + 2, 1), latest])

    def step_weights(self, years: Indices) -> Array:
        """Shape (years, steps): 1 where the history has both year-ends of a step, and 0 where the
        step lies before the year's first valuation or after today. A history may leave out the
        oldest years, which are then never valued."""
        ends = years[:, None] + np.arange(self.last_age)
        is_valued = np.isin(ends, self.year_ends) & (ends[:, :1] >= self.years.min())
        has_begun = np.logical_or.accumulate(is_valued, axis=1)[:, :-1]
        is_past = ends[:, 1:] <= self.year_ends[-1]
        weights = np.where(is_valued[:, :-1] & is_valued[:, 1:], 1, _INTERPOLATED_WEIGHT)
        return floats(weights * (has_begun & is_past))

    @cached_property
    def reported(self) -> Array:
        """By age, the share of the last age's claims that are listed: the chain ladder on counts.
        A claim that arrived between two valuations is spread evenly over the years between."""
        earliest, latest = self.first_ages[..., None]
        ages = np.arange(1, self.last_age + 1)
        listed = np.clip((ages - earliest + 1) / (latest - earliest + 1), 0, 1)
        weights = self.step_weights(self.years)
        before = (weights * listed[:, :-1]).sum(axis=0)
        after = (weights * listed[:, 1:]).sum(axis=0)
        return floats(np.append(_ratio(before, after)[::-1].cumprod()[::-1], 1))

    @cached_property
    def was_open(self) -> Mask:
        """Shape (claims, ages). A closed claim is taken to have been open until it last moved."""
        return np.asarray(self.is_open[:, None] | self._moves_later)

    @property
    def status_matters(self) -> Mask:
        """For each claim, whether the pattern depends on its being open today: since it last moved,
        it was seen to stand still at an age from which others go on moving."""
        is_seen = np.isfinite(np.diff(self.incurred, axis=1, append=np.nan))
        stands_still = is_seen & ~self._moves_later
        return np.asarray((stands_still & self._moves_later.any(axis=0)).any(axis=1))

    @cached_property
    def _moves_later(self) -> Mask:
        """Shape (claims, ages)."""
        moves = np.nan_to_num(np.diff(self.incurred, axis=1, append=np.nan)) != 0
        return np.asarray(np.logical_or.accumulate(moves[:, ::-1], axis=1)[:, ::-1])

    @cached_property
    def open_links(self) -> Array:
        """Shape (claims, steps): the ``step_weights`` of the claims that took a step while open."""
        takes_step = (self.incurred[:, :-1] > 0) & np.isfinite(self.incurred[:, 1:])
        return floats(self.step_weights(self.years) * takes_step * self.was_open[:, :-1])

    @property
    def link_counts(self) -> Indices:
        """The claims behind each step, shape (steps,). Where that is some open claim's next step,
        only the claims that were then open count."""
        is_linked = np.isfinite(np.diff(self.incurred, axis=1))
        is_next = np.isin(np.arange(1, self.last_age), self.ages_of(self.years[self.is_open]))
        return np.asarray((is_linked & (self.was_open[:, :-1] | ~is_next)).sum(axis=0))

    @cached_property
    def pattern(self) -> Pattern:
        """The mean factor is the chain ladder's on the claims that are open at an age and seen at
        the next: f(a) = Σ X(a + 1) · [f(a + 1) if still open, or else 1] / Σ X(a). Summing the
        whole triangle instead would take new claims for the growth of old ones.
        """
        factors = np.ones(self.last_age)
        sds = np.zeros(self.last_age)
        for step in reversed(range(self.last_age - 1)):
            cohort = self.open_links[:, step] > 0
            if not cohort.any():  # which shows nothing of this year, and leaves the later ones
                factors[step] = factors[step + 1]
                sds[step] = sds[step + 1]
                continue
            weights = self.open_links[cohort, step]
            now, later = self.incurred[cohort, step : step + 2].T
            still_to_come = np.where(self.was_open[cohort, step + 1], factors[step + 1], 1)
            factors[step] = weights @ (later * still_to_come) / (weights @ now)
            sds[step] = _log_sd(self.incurred[cohort, step:], weights)
        return Pattern(factors, sds)


def _log_sd(paths: Array, weights: Array) -> Array:
    """Of the lognormal factor F with the cohort's E F and E F²: σ² = log(E F² / (E F)²). A layer
    on Pareto claims costs E F^α times as much, so these are the moments that matter.

    ``paths`` has shape (claims, ages), from the age at which the cohort is open. Each moment is a
    chain ladder on the powers of X(k)/X(first age), weighted by X(first age). So a reserve that is
    raised and then cut again adds no variance, as it would if the links were independent.
    """
    is_linked = np.isfinite(paths[:, 1:])
    ratios = np.nan_to_num(paths / paths[:, :1])
    mean, square = (
        _ratio(weights @ sized[:, 1:], weights @ (sized[:, :-1] * is_linked)).prod(axis=-1)
        for sized in (paths[:, :1] * ratios**power for power in (1, 2))
    )
    excess = _ratio(square, mean**2) - 1
    return floats(np.sqrt(np.log1p(np.where(excess > 1e-12, excess, 0))))


def _ratio(top: Array, bottom: Array) -> Array:
    """1 where there is nothing to divide by."""
    return floats(np.divide(top, bottom, out=np.ones(np.shape(top)), where=bottom > 0))
