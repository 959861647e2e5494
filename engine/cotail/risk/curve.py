"""The survival curve of a weighted loss S = Σ weightⱼ · Xⱼ, as quantiles and prices need it."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import LARGEST, between, proportion
from cotail.display import plots
from cotail.display.plots import Axes
from cotail.display.printed import DataFrame, Printed, Tabular, frame, if_defined
from cotail.errors import UndefinedError
from cotail.law.kaplan_meier import TIE_TOLERANCE
from cotail.numerics import Array, floats
from cotail.results import Interval, interval_figures
from cotail.risk.payments import Payments
from cotail.risk.probability import FailureProbability, notes_on
from cotail.risk.sets import WeightedSum
from cotail.risk.survival import SurvivalTable

_TABULATED = 0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001, 0.0005, 0.0002, 0.0001


class LossCurve(Tabular):
    """The law of the weighted loss S = Σ weightⱼ · Xⱼ on one claim, as `JointTail.curve` gives.

    `sf`, `cdf`, `isf` and `ppf` take arrays, and mean what they do in ``scipy.stats``.
    `probability` and `quantile` take one number, and add an interval and cautions. The curve P(S >
    x) never rises, and is continuous except at tied claims.

    Attributes
    ----------
    method : {"law", "paper"}
        Whether it is the fitted law's, or that of Drees and de Haan's estimator.
    name : str
        S in words.
    totals : ndarray, shape (n,)
        The record's values of S, in increasing order.
    n : int
        The number of claims in the record.
    count : int
        A retention that more claims than this reach needs no extrapolation.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> curve = cotail.fit_joint_tail(claims, k=100).curve([1, 0.5])
    >>> curve.sf([1e5, 1e6]).round(4)
    array([0.1107, 0.0018])
    >>> curve.ppf([0.99, 0.995]).round(-4)
    array([500000., 680000.])
    """

    count: int
    method: ClassVar[str]

    def __init__(self, total: WeightedSum, columns: Array) -> None:
        self._total = total
        self.totals = total.total(columns)
        self.totals.sort()
        self.n = self.totals.size
        self.name = total.sum_in_words()

    @abstractmethod
    def probability(self, retention: float) -> FailureProbability:
        """P(S > retention), with its interval and cautions.

        Parameters
        ----------
        retention : float
            An amount of S.

        Returns
        -------
        FailureProbability
        """

    def quantile(self, prob: float) -> Quantile:
        """The amount that S *exceeds* with probability `prob`, with its interval and cautions.

        This is scipy's ``isf``. The 99.5th percentile is ``quantile(0.005)``, or ``ppf(0.995)``.

        Parameters
        ----------
        prob : float
            The probability of exceedance for one claim, such as 0.001. One above ½ gets a caution
            in the result's notes.

        Returns
        -------
        Quantile
        """
        return Quantile(self.level_exceeded(_checked_chance("prob", prob)), prob, self)

    def sf(self, x: ArrayLike) -> Array:
        """The survival function, P(S > x).

        Parameters
        ----------
        x : array_like
            Amounts.

        Returns
        -------
        ndarray or float
            In the shape of `x`.
        """
        return _each(self._survival, between("x", x, -math.inf, math.inf))

    def cdf(self, x: ArrayLike) -> Array:
        """The distribution function, P(S ≤ x).

        Parameters
        ----------
        x : array_like
            Amounts.

        Returns
        -------
        ndarray or float
            In the shape of `x`.
        """
        return 1 - self.sf(x)

    def isf(self, q: ArrayLike) -> Array:
        """The inverse of `sf`: the amounts that S exceeds with probabilities `q`.

        Parameters
        ----------
        q : array_like
            Probabilities from 1e-20, and below 1.

        Returns
        -------
        ndarray or float
            In the shape of `q`.
        """
        chances = between("q", q, 0, 1)
        return _each(lambda chance: self.level_exceeded(_checked_chance("q", chance)), chances)

    def ppf(self, q: ArrayLike) -> Array:
        """The inverse of `cdf`: the amounts that S stays at or below with probabilities `q`.

        Parameters
        ----------
        q : array_like
            Probabilities strictly between 0 and 1, such as 0.995.

        Returns
        -------
        ndarray or float
            In the shape of `q`.
        """
        chances = between("q", q, 0, 1)
        return _each(lambda chance: self.level_exceeded(1 - proportion("q", chance)), chances)

    def to_frame(self) -> DataFrame:
        """The amounts that are exceeded with probabilities from 0.1 to 0.0001, as a pandas data
        frame, with their 95% bounds and the record's own quantiles. Those are NaN beyond it."""
        rows = []
        for found in map(self.quantile, _TABULATED):
            interval = found.confidence_interval()
            empirical = found.empirical if found.prob * self.n >= 1 else math.nan
            rows.append([found.estimate, interval.low, interval.high, empirical])
        return frame("prob", _TABULATED, rows, ("amount", "lower", "upper", "empirical"))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Plot P(S > x) with its 95% interval, beside the claims, on log scales.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, on a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        ax = plots.axes(ax, self._title(), self.name, "Probability that one claim exceeds it")
        # From the median of the claims that are not nil, to ten times the length of the record.
        above_floor = self._reached(float(self.totals[0]))
        chances = np.geomspace(max(above_floor, 1) / self.n / 2, 0.1 / self.n, 60)
        amounts = self.isf(chances)
        intervals = [self.quantile(chance).confidence_interval() for chance in chances]
        low, high = floats([(each.low, each.high) for each in intervals]).T
        plots.line(ax, amounts, chances, "Fit, with its 95% interval")
        ax.fill_betweenx(chances, low, high, color=ax.lines[-1].get_color(), alpha=0.2, linewidth=0)
        ranks = np.unique(np.geomspace(1, max(above_floor // 2, 1), 500).round().astype(int))
        plots.points(ax, self.totals[-ranks], ranks / (self.n + 1), "Claims")
        plots.logarithmic(ax, x=bool(low.min() > 0))
        return ax

    @cached_property
    def record(self) -> SurvivalTable:
        """The record's own survival curve, a step function."""
        return SurvivalTable.of_claims(self.totals)

    @property
    @abstractmethod
    def table(self) -> SurvivalTable:
        """The fitted curve as a polyline."""

    @abstractmethod
    def level_exceeded(self, prob: float) -> float:
        """The x at which P(S > x) = `prob`. `isf` is the same with its argument checked.

        Parameters
        ----------
        prob : float
            The probability of exceedance.
        """

    @abstractmethod
    def quantile_interval(self, prob: float, level: float) -> Interval:
        """The interval of `level_exceeded`.

        Parameters
        ----------
        prob : float
            The probability of exceedance.
        level : float
            The confidence level.
        """

    @abstractmethod
    def layer(self, retention: float, limit: float) -> float:
        """E min(max(S − retention, 0), limit). `layer_loss` adds checks and cautions.

        Parameters
        ----------
        retention, limit : float
            The layer. The limit may be infinite.
        """

    @abstractmethod
    def layer_interval(self, retention: float, limit: float, level: float) -> Interval:
        """The interval of `layer`, whose upper bound may be infinite.

        Parameters
        ----------
        retention, limit : float
            The layer. The limit may be infinite.
        level : float
            The confidence level.
        """

    @abstractmethod
    def payments(self, retention: float, limit: float) -> Payments:
        """The law of what a layer pays on one claim, from which a year's loss is built.

        Parameters
        ----------
        retention, limit : float
            The layer is `limit` xs `retention`.
        """

    @abstractmethod
    def annual_interval(
        self,
        price: Callable[[Payments, float], Array],
        retention: float,
        limit: float,
        level: float,
    ) -> Interval:
        """The interval of a figure of a layer's year.

        Parameters
        ----------
        price : callable
            Gives the figure from the layer's `payments` and a factor on their frequency.
        retention, limit : float
            The layer is `limit` xs `retention`.
        level : float
            The confidence level.
        """

    @abstractmethod
    def bounds(self, level: float) -> tuple[list[SurvivalTable], list[SurvivalTable]]:
        """A list of lower curves and a list of upper curves, between which the truth should lie.

        Parameters
        ----------
        level : float
            The confidence level.
        """

    def _title(self) -> str:
        return f"Survival curve of {self.name}"

    def _cautions(self) -> Sequence[str]:
        return self.quantile(_TABULATED[-1]).notes

    def _survival(self, x: float) -> float:
        return float(x < 0) if abs(x) > LARGEST else self.probability(x).estimate

    def _reached(self, retention: float) -> int:
        return self.n - int(self.totals.searchsorted(retention, "right"))


@dataclass(frozen=True, eq=False, repr=False)
class Quantile(Printed):
    """An amount that is exceeded with a given probability, as `LossCurve.quantile` gives.

    Attributes
    ----------
    estimate : float
        The amount.
    prob : float
        The probability that one claim exceeds it.
    notes : tuple of str
        Cautions. Read them before you use the figures.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> found = cotail.fit_joint_tail(claims, k=100).curve().quantile(0.005)
    >>> round(found.estimate, -4), round(found.tvar, -5)
    (780000.0, 1300000.0)
    """

    estimate: float
    prob: float
    _curve: LossCurve

    def confidence_interval(self, level: float = 0.95) -> Interval:
        """The interval of the amount.

        Parameters
        ----------
        level : float, default 0.95
            The confidence level, between 0 and 1.

        Returns
        -------
        Interval
        """
        return self._curve.quantile_interval(self.prob, level).including(self.estimate)

    @property
    def tvar(self) -> float:
        """The mean of S, given that it exceeds the quantile."""
        try:
            return self.estimate + self._curve.layer(self.estimate, math.inf) / self.prob
        except UndefinedError as error:
            raise UndefinedError(
                "No finite value: gamma is about 1 or more, so the tail's mean is infinite."
            ) from error

    @property
    def empirical(self) -> float:
        """The same quantile of the record; its largest claim, if ``prob`` lies beyond it."""
        return self._curve.record.quantile(self.prob)

    @property
    def notes(self) -> tuple[str, ...]:
        # Just under it, so that a pile of claims at the quantile counts as reaching it.
        level = min(self.estimate, LARGEST)
        passing = self._curve.probability(level - 2 * TIE_TOLERANCE * abs(level))
        notes = notes_on(passing, self.estimate, lambda: self.confidence_interval().high)
        if self.prob <= 0.5:
            return notes
        return (
            f"Check prob: {self.prob:.12g} is the probability of exceeding this amount, so it is a "
            f"small claim, below the median. For the large claim that {100 * self.prob:.12g}% stay "
            f"below, give {1 - self.prob:.6g}.",
            *notes,
        )

    def _title(self) -> str:
        return f"Amount that {self._curve.name} exceeds with probability {self.prob:.12g}"

    def _figures(self) -> Mapping[str, object]:
        figures = interval_figures(self.estimate, self.confidence_interval)
        return {**figures, "tvar": if_defined(lambda: self.tvar), "empirical": self.empirical}


def _checked_chance(name: str, chance: float) -> float:
    return float(between(name, proportion(name, chance), 1e-20, 1))


def _each(function: Callable[[float], float], values: Array) -> Array:
    """As in scipy, an array gives an array of its shape, and a number gives a number."""
    return floats([function(value) for value in values.ravel().tolist()]).reshape(values.shape)[()]
