"""Return levels of a GEV, with their profile-likelihood intervals."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import scipy

from cotail.checks import between, one_number
from cotail.display import plots
from cotail.display.plots import Axes
from cotail.display.printed import Printed
from cotail.errors import CotailError, UndefinedError
from cotail.labels import in_words
from cotail.margins.gev import fit_gev, gev_derivatives, gev_loglik, gev_optimum
from cotail.margins.tail import IRREGULAR_SHAPE, pareto_growth
from cotail.margins.variate import StandardColumn
from cotail.newton import Optimum, maximise
from cotail.numerics import Array, floats
from cotail.results import Interval, interval_figures, normal_multiple
from cotail.sample import Data, as_sample

_FAR = 10  # times the length of the record
_FIRST_STEP, _MOST_DOUBLINGS = 0.1, 50  # of the search for a bound, in the data's own spread


@dataclass(frozen=True, eq=False, repr=False)
class ReturnLevel(Printed):
    """The level that a maximum passes once in so many blocks, as `return_level` gives.

    Attributes
    ----------
    estimate : float
        The level.
    period : float
        The number of blocks, such as years.
    notes : tuple of str
        Cautions. Read them before you use the figures.

    Examples
    --------
    >>> import cotail
    >>> maxima = cotail.examples.asymmetric_logistic(2).simulate(200, rng=1) ** 0.2
    >>> found = cotail.return_level(maxima[:, 0], 100)
    >>> found.confidence_interval().low < found.estimate
    True
    """

    period: float
    _name: str
    _fit_notes: tuple[str, ...]
    _margin: StandardColumn
    _optimum: Optimum

    @property
    def estimate(self) -> float:
        return self._in_own_units(self._profile.estimate)

    @property
    def notes(self) -> tuple[str, ...]:
        blocks = self._margin.values.size
        if self.period <= _FAR * blocks:
            return self._fit_notes
        far = f"Far extrapolation: once in {self.period:,.10g} blocks, from a record of {blocks:,}."
        return (f"{far} The level rests on the fitted shape.", *self._fit_notes)

    def confidence_interval(self, level: float = 0.95) -> Interval:
        """The levels that a likelihood ratio test would not reject.

        Parameters
        ----------
        level : float, default 0.95
            The confidence level, between 0 and 1.

        Returns
        -------
        Interval
        """
        if self._optimum.point[-1] <= IRREGULAR_SHAPE:
            raise UndefinedError("No interval: the shape is at or below -0.5.")
        multiple = normal_multiple(level)
        return Interval(
            *(self._in_own_units(self._profile.bound(m)) for m in (-multiple, multiple))
        )

    def plot(self, ax: Axes | None = None) -> Axes:
        """Plot the level against the period, with its 95% interval, beside the maxima.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, on a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        ax = plots.axes(ax, f"Return levels of {self._name}", "Period, in blocks", self._name)
        maxima = self._in_own_units(0) + self._margin.unit * np.sort(self._margin.values)[::-1]
        periods = np.geomspace(1.2, max(self.period, 2 * maxima.size), 20)
        curve = [replace(self, period=period) for period in periods]
        try:
            ends = [
                (found.low, found.high) for found in map(ReturnLevel.confidence_interval, curve)
            ]
            low, high = floats(ends).T
            bounds = low, high
        except UndefinedError:
            bounds = None
        plots.line(ax, periods, floats([each.estimate for each in curve]), "GEV", bounds)
        plots.points(ax, (maxima.size + 1) / np.arange(1, maxima.size + 1), maxima, "Maxima")
        plots.logarithmic(ax, y=False)
        return ax

    @property
    def _profile(self) -> _Profile:
        return _Profile(self._margin, self._optimum, -math.log(-math.log1p(-1 / self.period)))

    def _in_own_units(self, standard: float) -> float:
        return self._margin.centre + self._margin.unit * standard

    def _title(self) -> str:
        return f"Level that {self._name} passes once in {self.period:,.10g} blocks"

    def _figures(self) -> Mapping[str, object]:
        return interval_figures(self.estimate, self.confidence_interval)


def return_level(data: Data, period: float) -> ReturnLevel:
    """The level that a maximum passes once in `period` blocks, from a fitted GEV.

    Parameters
    ----------
    data : array_like or Series, shape (blocks,)
        Maxima, such as each year's largest claim.
    period : float
        The return period, above 1. With annual maxima it is in years.

    Returns
    -------
    ReturnLevel

    Notes
    -----
    The level is loc + scale · (exp(shape · y) − 1)/shape, where y = −log(−log(1 − 1/period)).

    Examples
    --------
    >>> import cotail
    >>> fires = cotail.load_sample("danish")
    >>> monthly = fires.groupby(fires["Date"].str[:7])["Total"].max()
    >>> round(cotail.return_level(monthly, 120).estimate)  # once in ten years
    188
    """
    sample = as_sample(data, 1)
    blocks = float(between("period", one_number("period", period), -math.inf, 1e12))
    if not blocks > 1:
        raise CotailError(
            f"period must be above 1, not {blocks:g}. It is a number of blocks, such as 100 years."
        )
    margin, optimum = gev_optimum(sample.ascending[0])
    return ReturnLevel(blocks, in_words(sample.names), fit_gev(sample).notes, margin, optimum)


class _Profile:
    """The likelihood of the level z = μ + σ g(ξ, y) in standard units, where g = (e^ξy − 1)/ξ.

    The other two parameters are ξ and an ordinary level q, at a lower y. The data fix q whatever z
    is, so Newton's method meets no narrow valley.
    """

    def __init__(self, margin: StandardColumn, optimum: Optimum, y: float) -> None:
        self._margin = margin
        self._top = optimum.loglik
        self._ys = floats([y, min(y - 1, 0)])
        location, log_scale, shape = optimum.point
        level, ordinary = location + math.exp(log_scale) * pareto_growth(shape, self._ys)
        self.estimate = float(level)
        self._solved = {self.estimate: floats([ordinary, shape])}  # (q, ξ) by z

    def bound(self, multiple: float) -> float:
        """The level at which the signed root of the likelihood ratio statistic is ``multiple``."""

        def beyond(level: float) -> float:
            return math.sqrt(2 * max(self._top - self._loglik(level), 0)) - abs(multiple)

        near = self.estimate
        step = math.copysign(_FIRST_STEP * max(abs(near), 1), multiple)
        for _ in range(_MOST_DOUBLINGS):
            if beyond(near + step) >= 0:
                return float(scipy.optimize.brentq(beyond, near, near + step, rtol=1e-7, xtol=1e-7))
            near, step = near + step, 2 * step
        raise UndefinedError("No interval: the maxima are too few to bound so remote a level.")

    def _loglik(self, level: float) -> float:
        """Climbs from the nearest level that is solved, or else from a Gumbel law."""

        def loglik(free: Array) -> float:
            return gev_loglik(self._margin, self._point(level, free))

        def derivatives(free: Array) -> tuple[Array, Array]:
            gradient, hessian = gev_derivatives(self._margin, self._point(level, free))
            slopes, curvatures = self._differences(level, free)
            return slopes @ gradient, slopes @ hessian @ slopes.T + curvatures @ gradient

        nearest = self._solved[min(self._solved, key=lambda each: abs(each - level))]
        starts = nearest, floats([min(nearest[0], level - 0.5), 0])
        with np.errstate(all="ignore"):
            start = max(starts, key=lambda each: np.nan_to_num(loglik(each), nan=-np.inf))
            low, high = floats([[-np.inf, self._margin.low[-1]], [level, self._margin.high[-1]]])
            found = maximise(loglik, derivatives, start, low, high)
        self._solved[level] = found.point
        return max(found.loglik, -1e100)

    def _point(self, level: float, free: Array) -> Array:
        """(μ, log σ, ξ), along a last axis."""
        ordinary, shape = free[..., 0], free[..., 1]
        growth, ordinary_growth = (y * scipy.special.exprel(shape * y) for y in self._ys)
        scale = (level - ordinary) / (growth - ordinary_growth)
        return np.stack([ordinary - scale * ordinary_growth, np.log(scale), shape], axis=-1)

    def _differences(self, level: float, free: Array) -> tuple[Array, Array]:
        """The first and second derivatives of ``_point``, of shapes (2, 3) and (2, 2, 3)."""
        size = 1e-4
        steps = size * np.eye(2)
        slopes = (self._point(level, free + steps) - self._point(level, free - steps)) / (2 * size)
        corners = (
            first * second * self._point(level, free + first * steps[:, None] + second * steps)
            for first in (1, -1)
            for second in (1, -1)
        )
        return slopes, floats(sum(corners)) / (2 * size) ** 2
