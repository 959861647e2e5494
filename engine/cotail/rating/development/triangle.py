"""A triangle of single claims, and the pattern of development that it shows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cotail.law.bootstrap import bootstrap_factors
from cotail.numerics import Array, Indices, Mask, floats
from cotail.rating.development.shapes import FactorShape

_SMALLEST_FACTOR = 0.2  # to a layer, a claim that falls further is no different


@dataclass(frozen=True, eq=False)
class Pattern:
    """For a claim that is open at each age from 1: the mean of its factor to the last age, and the
    standard deviation of that factor's log. Each has shape (ages,) or (draws, ages)."""

    factors: Array
    sds: Array


@dataclass(frozen=True, eq=False)
class Triangle:
    """``incurred`` has shape (claims, ages). It is NaN where a claim is not seen: before it is
    listed, and after its last valuation. The other two have shape (claims,).

    ``ages`` are those that the claims' years have reached. ``is_open`` is as of today.
    """

    incurred: Array
    ages: Indices
    is_open: Mask

    @property
    def first_ages(self) -> Indices:
        """At which each claim was first listed."""
        return np.asarray(np.isfinite(self.incurred).argmax(axis=1) + 1)

    @cached_property
    def reported(self) -> Array:
        """By age, the share of the last age's claims that are listed: the chain ladder on
        counts."""
        ages = np.arange(1, self.incurred.shape[1])
        old_enough = self.ages[:, None] > ages
        before, after = (
            ((self.first_ages[:, None] <= ages + step) & old_enough).sum(axis=0) for step in (0, 1)
        )
        return floats(np.append(_ratio(before, after)[::-1].cumprod()[::-1], 1))

    @property
    def link_counts(self) -> Indices:
        """The claims behind the step from each age to the next, shape (ages − 1,). Where that is
        some open claim's next step, only the claims that were then open count."""
        is_linked = np.isfinite(np.diff(self.incurred, axis=1))
        is_next = np.isin(np.arange(1, self.incurred.shape[1]), self.ages[self.is_open])
        return np.asarray((is_linked & (self._was_open[:, :-1] | ~is_next)).sum(axis=0))

    @cached_property
    def pattern(self) -> Pattern:
        return self._pattern(np.ones(len(self.incurred)))

    @cached_property
    def drawn_patterns(self) -> Pattern:
        """By the Bayesian bootstrap of the claims."""
        return self._pattern(bootstrap_factors("development", np.ones(len(self.incurred))))

    @cached_property
    def shape(self) -> FactorShape:
        """From each open claim's factor up to its last valuation, standardised by age."""
        is_seen = np.isfinite(self.incurred)
        last = is_seen.shape[1] - 1 - is_seen[:, ::-1].argmax(axis=1)
        latest, scores = self.incurred[np.arange(last.size), last], [np.zeros(0)]
        for age, amounts in enumerate(self.incurred.T):
            cohort = (amounts > 0) & (last > age) & self._was_open[:, age]
            logs = np.log(np.maximum(latest[cohort] / amounts[cohort], _SMALLEST_FACTOR))
            if logs.size and logs.std() > 1e-9:
                scores.append((logs - logs.mean()) / logs.std())
        return FactorShape.observed(np.concatenate(scores))

    def _pattern(self, weights: Array) -> Pattern:
        """``weights`` has shape (claims,) or (draws, claims).

        The mean factor is the chain ladder's on the claims that are open at an age and seen at the
        next: f(a) = Σ X(a + 1) · [f(a + 1) if still open, or else 1] / Σ X(a). Summing the whole
        triangle instead would take new claims for the growth of old ones.
        """
        count = self.incurred.shape[1]
        factors, sds = np.ones((*weights.shape[:-1], count)), np.zeros((*weights.shape[:-1], count))
        for age in reversed(range(count - 1)):
            now, later = self.incurred[:, age], self.incurred[:, age + 1]
            cohort = (now > 0) & np.isfinite(later) & self._was_open[:, age]
            if not cohort.any():  # which shows nothing of this year, and leaves the later ones
                factors[..., age], sds[..., age] = factors[..., age + 1], sds[..., age + 1]
                continue
            own, stays_open = weights[..., cohort], self._was_open[cohort, age + 1]
            settled, going_on = (own @ (later[cohort] * each) for each in (~stays_open, stays_open))
            factors[..., age] = (settled + going_on * factors[..., age + 1]) / (own @ now[cohort])
            sds[..., age] = _log_sd(self.incurred[cohort, age:], own)
        return Pattern(factors, sds)

    @cached_property
    def _was_open(self) -> Mask:
        """Shape (claims, ages). A closed claim is taken to have been open until it last moved."""
        moves = np.nan_to_num(np.diff(self.incurred, axis=1, append=np.nan)) != 0
        moves_later = np.logical_or.accumulate(moves[:, ::-1], axis=1)[:, ::-1]
        return np.asarray(self.is_open[:, None] | moves_later)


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
