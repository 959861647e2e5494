"""Estimates and their intervals."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from cotail.checks import proportion
from cotail.errors import UndefinedError
from cotail.numerics import Array


@dataclass(frozen=True)
class Interval:
    low: float
    high: float

    def including(self, value: float) -> "Interval":
        return Interval(min(self.low, value), max(self.high, value))


@dataclass(frozen=True, eq=False)
class Band:
    """Pointwise intervals along a curve."""

    low: Array
    high: Array


def normal_multiple(level: float) -> float:
    """How many standard errors a two-sided interval reaches on each side."""
    return float(special.ndtri((1 + proportion("level", level)) / 2))


def clopper_pearson(count: float, trials: int, level: float) -> Interval:
    tail = (1 - proportion("level", level)) / 2
    low = special.betaincinv(count, trials - count + 1, tail) if count > 0 else 0
    high = special.betaincinv(count + 1, trials - count, 1 - tail) if count < trials else 1
    return Interval(float(low), float(high))


def percentile_band(replicates: list[Array], level: float) -> Band:
    tail = (1 - proportion("level", level)) / 2
    return Band(*np.quantile(replicates, [tail, 1 - tail], axis=0))


@dataclass(frozen=True)
class Estimate:
    """A figure with a normal interval, cut to its range. ``se`` is None where theory gives none."""

    estimate: float
    se: float | None
    bounds: tuple[float, float] = (-math.inf, math.inf)

    def confidence_interval(self, level: float = 0.95) -> Interval:
        reach = normal_multiple(level) * self._spread()
        low, high = self.bounds
        return Interval(max(self.estimate - reach, low), min(self.estimate + reach, high))

    @property
    def standard_error(self) -> float:
        """``se``, or an error if there is none."""
        if self.se is None:
            raise UndefinedError(
                "No standard error: the fit is on a boundary or has a shape at or below -0.5. "
                "Its notes say which."
            )
        return self.se

    def _spread(self) -> float:
        return self.standard_error


@dataclass(frozen=True, eq=False)
class Fit:
    """Named parameters and the cautions that go with them."""

    parameters: dict[str, Estimate]
    notes: tuple[str, ...]

    def __getitem__(self, name: str) -> float:
        return self.parameters[name].estimate


@dataclass(frozen=True, eq=False)
class LikelihoodFit(Fit):
    deviance: float

    @property
    def aic(self) -> float:
        return self.deviance + 2 * len(self.parameters)


@dataclass(frozen=True)
class Significance:
    statistic: float
    p_value: float
    notes: tuple[str, ...]
