"""Estimates and their intervals."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from scipy import special

from cotail.checks import proportion
from cotail.display import plots
from cotail.display.plots import Axes
from cotail.display.printed import DataFrame, Tabular, Titled, frame, if_defined
from cotail.display.summary import shown
from cotail.errors import UndefinedError
from cotail.numerics import Array

_DISAGREEMENT = 1.2  # a smaller ratio does not matter, however significant


@dataclass(frozen=True)
class Interval:
    low: float
    high: float

    def including(self, value: float) -> "Interval":
        return Interval(min(self.low, value), max(self.high, value))


@dataclass(frozen=True, eq=False, repr=False)
class Band(Titled, Tabular):
    """Pointwise intervals along a curve."""

    low: Array
    high: Array

    def to_frame(self) -> DataFrame:
        bounds = {"lower": np.ravel(self.low), "upper": np.ravel(self.high)}
        return frame("point", range(np.size(self.low)), bounds)


@dataclass(frozen=True, eq=False, repr=False)
class CurveBand(Band):
    points: Array
    variable: str

    def to_frame(self) -> DataFrame:
        return frame(self.variable, self.points.ravel(), super().to_frame().to_dict("list"))

    def plot(self, ax: Axes | None = None) -> Axes:
        ax = ax or plots.axes(None, "", self.variable, "")
        order = self.points.ravel().argsort()
        x, low, high = (np.ravel(each)[order] for each in (self.points, self.low, self.high))
        plots.band(ax, x, (low, high), self.title)
        return ax


def interval_figures(estimate: float, interval: Callable[[], Interval]) -> dict[str, object]:
    """The first two lines of a printed estimate."""
    found = if_defined(interval)
    bounds = found and f"{shown(found.low)} to {shown(found.high)}"
    return {"estimate": estimate, "95% interval": bounds}


def normal_multiple(level: float) -> float:
    """How many standard errors a two-sided interval reaches on each side."""
    return float(special.ndtri((1 + proportion("level", level)) / 2))


def clopper_pearson(count: float, trials: int, level: float) -> Interval:
    tail = (1 - proportion("level", level)) / 2
    low = special.betaincinv(count, trials - count + 1, tail) if count > 0 else 0
    high = special.betaincinv(count + 1, trials - count, 1 - tail) if count < trials else 1
    return Interval(float(low), float(high))


def disagrees(trials: int, chance: float, count: int) -> bool:
    seen, expected = clopper_pearson(count, trials, 0.99), trials * chance
    close = expected / _DISAGREEMENT < count < expected * _DISAGREEMENT
    return not close and not seen.low <= chance <= seen.high


def percentile_band(
    replicates: list[Array], level: float, points: Array, variable: str
) -> CurveBand:
    """Each of the ``replicates`` is the curve at those ``points`` of the ``variable``."""
    tail = (1 - proportion("level", level)) / 2
    low, high = np.quantile(replicates, [tail, 1 - tail], axis=0)
    return CurveBand(low, high, points, variable, title=f"{100 * level:g}% pointwise band")


@dataclass(frozen=True)
class Estimate:
    """A figure with a normal interval, cut to its range. ``se`` is None where theory gives none."""

    estimate: float
    se: float | None
    bounds: tuple[float, float] = field(default=(-math.inf, math.inf), repr=False)

    def confidence_interval(self, level: float = 0.95) -> Interval:
        half_width = normal_multiple(level) * self._spread()
        low, high = self.bounds
        return Interval(max(self.estimate - half_width, low), min(self.estimate + half_width, high))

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


@dataclass(frozen=True)
class LogScaleEstimate(Estimate):
    """One whose error is in proportion to its distance from the lower bound."""

    def confidence_interval(self, level: float = 0.95) -> Interval:
        origin = self.bounds[0]
        distance = self.estimate - origin
        factor = math.exp(normal_multiple(level) * self.standard_error / distance)
        return Interval(origin + distance / factor, origin + distance * factor)


@dataclass(frozen=True, kw_only=True, repr=False)
class TailEstimate(Titled, Estimate):
    """An estimate from the ``k`` largest claims, whose ``se`` is its sampling error alone.

    If k was chosen, the interval also spans that of ``less_biased``, a noisier estimate.
    """

    k: int
    notes: tuple[str, ...]
    less_biased: Estimate | None = None

    def confidence_interval(self, level: float = 0.95) -> Interval:
        own = super().confidence_interval(level)
        if self.less_biased is None:
            return own
        other = self.less_biased.confidence_interval(level)
        low, high = np.clip([other.low, other.high], *self.bounds).tolist()
        return own.including(low).including(high)

    def _figures(self) -> Mapping[str, object]:
        return {**interval_figures(self.estimate, self.confidence_interval), **super()._figures()}

    def with_bias_note(self, other: str) -> Self:
        """``other`` names the less biased estimate."""
        if self.less_biased is None or self.se is None:
            return self
        interval = self.less_biased.confidence_interval()
        low, high = np.clip([interval.low, interval.high], *self.bounds)
        if low <= self.estimate <= high:
            return self
        value = np.clip(self.less_biased.estimate, *self.bounds)
        note = f"The estimate looks biased: {other} gives {value:.2g}."
        return replace(self, notes=(*self.notes, note))


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Titled, Tabular):
    """Named parameters and the cautions that go with them."""

    parameters: dict[str, Estimate]
    notes: tuple[str, ...]

    def __getitem__(self, name: str) -> float:
        return self.parameters[name].estimate

    def to_frame(self) -> DataFrame:
        rows = []
        for own in self.parameters.values():
            interval = if_defined(own.confidence_interval) or Interval(math.nan, math.nan)
            rows.append([own.estimate, own.se, interval.low, interval.high])
        headers = "estimate", "se", "lower", "upper"
        return frame("parameter", list(self.parameters), np.array(rows, float), headers)


@dataclass(frozen=True, eq=False, repr=False)
class LikelihoodFit(Fit):
    deviance: float

    @property
    def aic(self) -> float:
        return self.deviance + 2 * len(self.parameters)

    def _figures(self) -> Mapping[str, object]:
        return {"deviance": self.deviance, "aic": self.aic, **super()._figures()}


@dataclass(frozen=True, repr=False)
class Significance(Titled):
    statistic: float
    p_value: float
    notes: tuple[str, ...]
