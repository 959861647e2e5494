"""The mean excess plot and the QQ plot of one column's tail."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from cotail.checks import check_unmasked, proportion, whole
from cotail.display import plots
from cotail.display.plots import Axes
from cotail.display.printed import DataFrame, Tabular, Titled, frame
from cotail.labels import (
    in_words,
)
from cotail.numerics import Array, Indices, floats, prefix_sums
from cotail.results import Band, normal_multiple
from cotail.sample import Data, as_sample

_MOST_POINTS = 500


@dataclass(frozen=True, eq=False, repr=False)
class MeanExcess(Titled, Tabular):
    """The points of a mean excess plot, as `mean_excess` gives.

    Attributes
    ----------
    k : ndarray
        The number of largest claims at each point.
    threshold : ndarray
        X₍ₙ₋ₖ₎, the next largest claim.
    mean_excess : ndarray
        The mean excess over it, or NaN if no claim is strictly above it.
    band : Band
        Normal intervals, which are NaN for a single excess.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> cotail.mean_excess(claims["ALAE"], [50, 100]).threshold
    array([56519., 36703.])
    """

    k: Array
    threshold: Array
    mean_excess: Array
    band: Band

    def to_frame(self) -> DataFrame:
        columns = {"threshold": self.threshold, "mean_excess": self.mean_excess}
        bounds = {"lower": self.band.low, "upper": self.band.high}
        return frame("k", self.k.astype(int), columns | bounds)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Plot the mean excess against the threshold. Look for where it becomes a straight line.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, on a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        ax = plots.axes(ax, self.title, "Threshold", "Mean excess over the threshold")
        order = self.threshold.argsort()
        bounds = self.band.low[order], self.band.high[order]
        x, y = self.threshold[order], self.mean_excess[order]
        plots.line(ax, x, y, "Mean excess, with its band", bounds, marker=".", markersize=4)
        return ax


def mean_excess(data: Data, k: ArrayLike | None = None, *, level: float = 0.95) -> MeanExcess:
    """The mean excess over each of a range of thresholds.

    Parameters
    ----------
    data : array_like or Series, shape (claims,)
        The amounts of one line of business.
    k : int or array_like, optional
        Numbers of largest claims. Each sets a threshold at the next largest. By default, up to 500
        span the claims.
    level : float, default 0.95
        The confidence level, between 0 and 1.

    Returns
    -------
    MeanExcess

    Notes
    -----
    The mean excess is e(u) = E(X − u | X > u). For a generalised Pareto tail it is a straight line
    of slope γ/(1 − γ). From γ = ½ the excesses have no variance, and the band is too narrow.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> cotail.mean_excess(claims["ALAE"], [50, 100]).mean_excess.round()
    array([64482., 46786.])
    """
    sample = as_sample(data, 1)
    descending = sample.descending[0]
    if k is None:
        sizes = _spread_sizes(descending)
    else:
        check_unmasked("k", k)
        sizes = np.array([whole("k", each, 1, descending.size - 1) for each in np.ravel(k)])
    thresholds = descending[sizes]
    counts = np.searchsorted(-descending, -thresholds)
    # Summed from the gaps between claims, which are never negative, so that nothing cancels.
    gaps, ranks = -np.diff(descending), np.arange(1, descending.size)
    totals = prefix_sums(ranks * gaps)
    squared_deviations = prefix_sums(totals[1:] ** 2 / (ranks * (ranks + 1.0)))
    with np.errstate(divide="ignore", invalid="ignore"):
        means = totals[counts] / counts
        variances = squared_deviations[np.maximum(counts - 1, 0)] / (counts - 1)
        half_width = normal_multiple(level) * np.sqrt(variances / counts)
    band = Band(np.maximum(means - half_width, 0), means + half_width)
    title = f"Mean excess of {in_words(sample.names)}"
    return MeanExcess(floats(sizes), thresholds, means, band, title=title)


def _spread_sizes(descending: Array) -> Indices:
    """Each is the number of claims above its threshold, which is therefore never repeated."""
    sizes = np.flatnonzero(np.diff(descending)) + 1
    sizes = sizes[sizes > 1] if sizes[-1] > 1 else sizes
    if sizes.size > _MOST_POINTS:
        wanted = np.geomspace(sizes[0], sizes[-1], _MOST_POINTS).clip(max=sizes[-1])
        sizes = sizes[np.unique(sizes.searchsorted(wanted))]
    return sizes


@dataclass(frozen=True, eq=False, repr=False)
class QuantilePlot(Titled, Tabular):
    """The points of a QQ plot, largest claim first, as `tail_qq` gives.

    Attributes
    ----------
    observed : ndarray
        The claims.
    fitted : ndarray
        The fitted tail's quantile for each claim's rank.
    band : Band
        Where each claim would lie if the fitted tail were true.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> plot = cotail.tail_qq(claims["ALAE"], k=100)
    >>> round(plot.observed[0]), round(plot.fitted[0], -3).item()
    (501863, 470000.0)
    """

    observed: Array
    fitted: Array
    band: Band

    def to_frame(self) -> DataFrame:
        columns = {"observed": self.observed, "fitted": self.fitted}
        bounds = {"lower": self.band.low, "upper": self.band.high}
        return frame("rank", range(1, self.observed.size + 1), columns | bounds)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Plot the claims against the fitted quantiles. A good fit keeps them inside the band.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, on a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        ax = plots.axes(ax, self.title, "Quantile of the fitted tail", "Claim")
        bounds = self.band.low, self.band.high
        plots.line(ax, self.fitted, self.fitted, "Where the fit expects the claims", bounds)
        plots.points(ax, self.fitted, self.observed, "Claims")
        if min(self.observed.min(), self.band.low.min()) > 0:
            plots.logarithmic(ax)
        return ax

    @classmethod
    def of(
        cls,
        observed: Array,
        among: int,
        quantile: Callable[[Array], Array],
        level: float,
        title: str = "",
    ) -> QuantilePlot:
        """Make the plot for any fitted tail.

        Parameters
        ----------
        observed : ndarray
            The largest claims, from the top.
        among : int
            How many claims they are the largest of.
        quantile : callable
            Gives the amount x from −log P(X > x).
        level : float
            The band's confidence level.
        title : str, optional
            The heading under which it prints.
        """
        ranks, tail = np.arange(1.0, observed.size + 1), (1 - proportion("level", level)) / 2
        # The chance of passing the claim of each rank has a beta law.
        chances = (special.betaincinv(ranks, among + 1 - ranks, p) for p in (1 - tail, tail))
        low, high = (quantile(-np.log(chance)) for chance in chances)
        return cls(observed, quantile(np.log((among + 1) / ranks)), Band(low, high), title=title)
