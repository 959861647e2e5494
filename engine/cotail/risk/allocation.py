"""Each line's part of the tail value at risk, for sharing capital between lines."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cached_property

import numpy as np

from cotail.display import plots
from cotail.display.plots import Axes
from cotail.display.printed import DataFrame, Tabular, frame
from cotail.labels import Names, as_headers
from cotail.numerics import Array, floats
from cotail.results import Band
from cotail.risk.draws import interval_of
from cotail.risk.law_curve import LawCurve


class TailAllocation(Tabular):
    """The lines' means on the largest claims, as `JointTail.allocation` gives.

    Attributes
    ----------
    tvar : ndarray, shape (lines,)
        Each weighted line's mean on those claims, E[weightⱼ · Xⱼ | S > quantile].
    share : ndarray, shape (lines,)
        Its part of their sum.
    total : float
        That sum, which is `Quantile.tvar`.
    prob : float
        The probability that one claim's total passes the quantile.
    names : tuple
        The names of the lines.
    notes : tuple of str
        Cautions. Read them before you use the figures.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> cotail.fit_joint_tail(claims).allocation(0.01).share.round(1)
    array([0.8, 0.2])
    """

    def __init__(self, curve: LawCurve, prob: float, names: Names) -> None:
        self._curve = curve
        self._quantile = curve.quantile(prob)
        self.prob = prob
        self.names = names
        self.total = self._quantile.tvar
        self.tvar = curve.line_tvars(prob)

    @property
    def share(self) -> Array:
        return self.tvar / self.total

    @property
    def notes(self) -> tuple[str, ...]:
        if self.confidence_interval().high[-1] < math.inf:
            return self._quantile.notes
        unbounded = (
            "No upper bound: the claims cannot rule out a tail so heavy that it has no mean."
        )
        return (*self._quantile.notes, unbounded)

    def confidence_interval(self, level: float = 0.95) -> Band:
        """The interval of each line's `tvar`, and last that of the `total`.

        Parameters
        ----------
        level : float, default 0.95
            The confidence level, between 0 and 1.

        Returns
        -------
        Band
            An upper bound is infinite if the claims cannot rule out a tail with no mean.
        """
        draws = [*self._draws, self._draws.sum(axis=0)]
        found = [
            interval_of(of_line, level).including(estimate)
            for of_line, estimate in zip(draws, [*self.tvar, self.total])
        ]
        low, high = floats([(each.low, each.high) for each in found]).T
        return Band(low, high, title=f"{100 * level:g}% intervals")

    def to_frame(self) -> DataFrame:
        """Each line's tvar, share and 95% bounds, and then the total's, as a pandas data frame."""
        bounds = self.confidence_interval()
        columns = {
            "tvar": np.append(self.tvar, self.total),
            "share": np.append(self.share, 1),
            "lower": bounds.low,
            "upper": bounds.high,
        }
        return frame("line", [*as_headers(self.names), "Total"], columns)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Plot each line's tvar as a bar, with its 95% interval.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, on a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        ax = plots.axes(ax, self._title(), "", "Mean on those claims")
        bounds = self.confidence_interval()
        highs = np.where(bounds.high < math.inf, bounds.high, math.nan)
        plots.bars(ax, list(map(str, self.names)), self.tvar, (bounds.low[:-1], highs[:-1]))
        return ax

    @cached_property
    def _draws(self) -> Array:
        return self._curve.drawn_line_tvars(self.prob)

    def _title(self) -> str:
        return f"The lines' parts of the largest {100 * self.prob:.12g}% of {self._curve.name}"

    def _figures(self) -> Mapping[str, object]:
        return {"quantile": self._quantile.estimate}
