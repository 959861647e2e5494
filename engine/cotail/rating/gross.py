"""The law of a *gross* claim: after its policy limits, and before the cedant's cap and share."""

from collections.abc import Callable
from functools import cached_property
from typing import Protocol

import numpy as np

from cotail.law.bootstrap import bootstrap_factors
from cotail.law.sequences import even_points
from cotail.numerics import Array, Indices
from cotail.pricing.counts import Counts
from cotail.rating.experience import Experience
from cotail.rating.law import Law
from cotail.rating.limits import FutureLimits
from cotail.rating.lines import Line

_LIMITS_PER_SCENARIO = 16
_STRIDE = 0.7548776662466927  # the inverse plastic number, unrelated to the law's own sequences
# From amounts of shape (lines, draws, scenarios) to values of shape (draws, values, scenarios).
Figure = Callable[[Array], Array]


class GrossClaims(Protocol):
    """``amounts`` has shape (lines, scenarios), and ``frequencies`` are the claims a year that each
    scenario stands for. ``draws`` gives a figure of each draw, and that draw's frequencies."""

    @property
    def lines(self) -> tuple[Line, ...]: ...

    @property
    def amounts(self) -> Array: ...

    @property
    def frequencies(self) -> Array: ...

    def draws(self, figure: Figure) -> tuple[Array, Array]: ...


class LimitedClaims:
    """A law's claims, each under policy limits of its own. ``counts`` are of them all."""

    def __init__(
        self, law: Law, limits: FutureLimits, experience: Experience, counts: Counts
    ) -> None:
        self.lines = experience.lines
        self._law = law
        self._limits = limits
        self._exposure_years = experience.years.exposure_years
        self._counts = counts
        scenarios = law.scenarios
        copies = _LIMITS_PER_SCENARIO if limits.chances.size > 1 else 1
        sets, factors = _pick_limits(limits, scenarios.weights.size, even_points(copies)[:, None])
        limited = np.minimum(scenarios.amounts[:, None], limits.limits[:, sets])
        self.amounts = limited.reshape(len(self.lines), -1)
        weights = (scenarios.weights * factors).ravel()
        self.frequencies = counts.mean * weights / weights.sum()

    def draws(self, figure: Figure) -> tuple[Array, Array]:
        """The frequencies carry the error of the count, and that of the law of the limits."""
        law = self._law
        limits = self._limits
        sets, factors = _pick_limits(limits, law.scenarios.weights.size, np.array(0.5))
        picked = limits.limits[:, None, sets]
        values = law.draws(lambda amounts: figure(np.minimum(amounts, picked)))
        frequencies = law.drawn_weights * (self._counts.mean * factors)
        frequencies *= limits.error_factors(len(values))[:, sets]
        if self.count_variance:
            frequencies *= bootstrap_factors("claim count", np.array([1 / self.count_variance]))
        return values, frequencies

    @cached_property
    def count_variance(self) -> float:
        """Of the log of the frequency, beyond Poisson's. With negative binomial counts each year
        has a rate of its own, so their mean is less sure."""
        years = self._exposure_years
        effective_years = years.sum() ** 2 / (years @ years)
        return float(1 / (self._counts.size * effective_years))


def _pick_limits(limits: FutureLimits, scenarios: int, offsets: Array) -> tuple[Indices, Array]:
    """A set of limits for each scenario, and its importance weight. Rare high limits decide the
    high layers, so they are picked more often."""
    chances = limits.chances
    picks = chances / np.sqrt(chances[::-1].cumsum()[::-1])
    picks /= picks.sum()
    points = (offsets + _STRIDE * np.arange(scenarios)) % 1
    sets = picks.cumsum()[:-1].searchsorted(points)
    return sets, (chances / picks)[sets]
