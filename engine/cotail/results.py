"""Estimates and their intervals."""

from __future__ import annotations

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
    """A confidence interval.

    Attributes
    ----------
    low, high : float
        Its bounds.

    Examples
    --------
    >>> import cotail
    >>> found = cotail.Estimate(10, se=1).confidence_interval(0.9)
    >>> round(found.low, 2), round(found.high, 2)
    (8.36, 11.64)
    """

    low: float
    high: float

    def including(self, value: float) -> Interval:
        """The shortest interval that holds both this one and `value`.

        Parameters
        ----------
        value : float
            Usually the estimate.
        """
        return Interval(min(self.low, value), max(self.high, value))


@dataclass(frozen=True, eq=False, repr=False)
class Band(Titled, Tabular):
    """Confidence intervals along a curve. Each holds at its own point, not all at once.

    Attributes
    ----------
    low, high : ndarray
        The bounds, in the shape of the curve's points.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> cotail.chi_plot(claims, [0.8, 0.9]).chi_band.low.round(2)
    array([0.22, 0.2 ])
    """

    low: Array
    high: Array

    def to_frame(self) -> DataFrame:
        bounds = {"lower": np.ravel(self.low), "upper": np.ravel(self.high)}
        return frame("point", range(np.size(self.low)), bounds)


@dataclass(frozen=True, eq=False, repr=False)
class CurveBand(Band):
    """A `Band` that knows its points, as `pickands_band` and `spectral_band` give.

    Attributes
    ----------
    points : ndarray
        Where the curve was evaluated, in the shape of `low` and `high`.
    variable : {"t", "angle"}
        What the points are.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> cotail.pickands_band(claims, [0.25, 0.5], draws=20).to_frame().round(2)["upper"].tolist()
    [0.86, 0.83]
    """

    points: Array
    variable: str

    def to_frame(self) -> DataFrame:
        return frame(self.variable, self.points.ravel(), super().to_frame().to_dict("list"))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Shade the band. Pass the axes of the estimate's own plot to see the two together.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, on a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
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
    """Whether a binomial test at 1% rejects ``chance``, and ``count`` is materially off."""
    seen, expected = clopper_pearson(count, trials, 0.99), trials * chance
    close = expected / _DISAGREEMENT < count < expected * _DISAGREEMENT
    return not close and not seen.low <= chance <= seen.high


def percentile_band(
    replicates: list[Array] | Array, level: float, points: Array, variable: str
) -> CurveBand:
    """Each of the ``replicates`` is the curve at those ``points`` of the ``variable``."""
    tail = (1 - proportion("level", level)) / 2
    low, high = np.quantile(replicates, [tail, 1 - tail], axis=0)
    return CurveBand(low, high, points, variable, title=band_title(level))


def band_title(level: float) -> str:
    return f"{100 * level:g}% pointwise band"


@dataclass(frozen=True)
class Estimate:
    """A figure with its standard error.

    Attributes
    ----------
    estimate : float
        The figure.
    se : float or None
        Its standard error, or None where the theory gives none.
    bounds : tuple of float
        The least and the most that the figure can be.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> shape = cotail.fit_gpd(claims["ALAE"], k=100).parameters["shape"]
    >>> round(shape.estimate, 2), round(shape.confidence_interval().high, 2)
    (0.47, 0.76)
    """

    estimate: float
    se: float | None
    bounds: tuple[float, float] = field(default=(-math.inf, math.inf), repr=False)

    def confidence_interval(self, level: float = 0.95) -> Interval:
        """The normal interval, estimate ± z · se, cut to `bounds`.

        Parameters
        ----------
        level : float, default 0.95
            The confidence level, between 0 and 1.

        Returns
        -------
        Interval
        """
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
    """An estimate whose interval is normal in the log of its distance from the lower bound."""

    def confidence_interval(self, level: float = 0.95) -> Interval:
        origin = self.bounds[0]
        distance = self.estimate - origin
        factor = math.exp(normal_multiple(level) * self.standard_error / distance)
        return Interval(origin + distance / factor, origin + distance * factor)


@dataclass(frozen=True, kw_only=True, repr=False)
class TailEstimate(Titled, Estimate):
    """An `Estimate` from the largest claims, as `tail_dependence` gives.

    Attributes
    ----------
    k : int
        How many of the largest claims were used.
    notes : tuple of str
        Cautions. Read them before you use the figures.
    less_biased : Estimate or None
        If k was chosen from the data, a second estimate with less bias and more noise. `se` is the
        sampling error alone, but the interval also spans this estimate's.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> found = cotail.tail_dependence(claims)
    >>> found.confidence_interval().low < found.estimate - 1.96 * found.se
    True
    """

    k: int
    notes: tuple[str, ...]
    less_biased: Estimate | None = None

    def confidence_interval(self, level: float = 0.95) -> Interval:
        """The normal interval, widened to span that of `less_biased` if there is one.

        Parameters
        ----------
        level : float, default 0.95
            The confidence level, between 0 and 1.

        Returns
        -------
        Interval
        """
        own = super().confidence_interval(level)
        if self.less_biased is None:
            return own
        other = self.less_biased.confidence_interval(level)
        low, high = np.clip([other.low, other.high], *self.bounds).tolist()
        return own.including(low).including(high)

    def _figures(self) -> Mapping[str, object]:
        return {**interval_figures(self.estimate, self.confidence_interval), **super()._figures()}

    def with_bias_note(
        self, other: str, value: float | None = None, advice: str = "Rely on the interval."
    ) -> Self:
        """A copy with a caution, if the estimate lies outside the interval of `less_biased`.

        Parameters
        ----------
        other : str
            What the caution calls the less biased estimate.
        value : float, optional
            What it quotes. By default, that estimate within this one's bounds.
        advice : str, optional
            Its last sentence.
        """
        if self.less_biased is None or self.se is None:
            return self
        interval = self.less_biased.confidence_interval()
        low, high = np.clip([interval.low, interval.high], *self.bounds)
        if low <= self.estimate <= high:
            return self
        if value is None:
            value = float(np.clip(self.less_biased.estimate, *self.bounds))
        note = f"The estimate looks biased: {other} gives {value:.2g}. {advice}"
        return replace(self, notes=(*self.notes, note))


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Titled, Tabular):
    """Named parameters. ``fit["shape"]`` is an estimate, and ``to_frame()`` has them all.

    Attributes
    ----------
    parameters : dict of str to Estimate
        Each parameter with its standard error.
    notes : tuple of str
        Cautions. Read them before you use the figures.
    """

    parameters: dict[str, Estimate]
    notes: tuple[str, ...]

    def __getitem__(self, name: str) -> float:
        return self.parameters[name].estimate

    def to_frame(self) -> DataFrame:
        """Each parameter's estimate, standard error and 95% bounds, as a pandas data frame."""
        rows = []
        for own in self.parameters.values():
            interval = if_defined(own.confidence_interval) or Interval(math.nan, math.nan)
            rows.append([own.estimate, own.se, interval.low, interval.high])
        headers = "estimate", "se", "lower", "upper"
        return frame("parameter", list(self.parameters), np.array(rows, float), headers)


@dataclass(frozen=True, eq=False, repr=False)
class LikelihoodFit(Fit):
    """Parameters by maximum likelihood, as `fit_gev` gives. ``fit["shape"]`` is an estimate.

    Attributes
    ----------
    parameters : dict of str to Estimate
        Each parameter, with its standard error from the observed information.
    notes : tuple of str
        Cautions. Read them before you use the figures.
    deviance : float
        −2 times the log-likelihood.
    aic : float
        The deviance plus twice the number of parameters. Among fits to the same claims, lower is
        better.

    Examples
    --------
    >>> import cotail
    >>> maxima = cotail.examples.asymmetric_logistic(2).simulate(200, rng=1) ** 0.2
    >>> fit = cotail.fit_gev(maxima[:, 0])
    >>> list(fit.parameters), round(fit.aic - fit.deviance)
    (['loc', 'scale', 'shape'], 6)
    """

    deviance: float

    @property
    def aic(self) -> float:
        return self.deviance + 2 * len(self.parameters)

    def _figures(self) -> Mapping[str, object]:
        return {"deviance": self.deviance, "aic": self.aic, **super()._figures()}


@dataclass(frozen=True, repr=False)
class Significance(Titled):
    """The outcome of a statistical test, as `independence_test` gives.

    Attributes
    ----------
    statistic : float
        The test statistic.
    p_value : float
        The probability of so extreme a statistic under the null hypothesis.
    notes : tuple of str
        Cautions. Read them before you use the figures.

    Examples
    --------
    >>> import cotail
    >>> maxima = cotail.examples.asymmetric_logistic(2).simulate(200, rng=1) ** 0.2
    >>> cotail.independence_test(maxima).p_value < 0.001
    True
    """

    statistic: float
    p_value: float
    notes: tuple[str, ...]
