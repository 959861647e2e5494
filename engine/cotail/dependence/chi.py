"""The χ and χ̄ diagnostics of Coles, Heffernan and Tawn."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import between
from cotail.display import plots
from cotail.display.plots import Axes
from cotail.display.printed import DataFrame, Tabular, Titled, frame
from cotail.errors import CotailError
from cotail.labels import (
    in_words,
)
from cotail.numerics import Array
from cotail.results import Band, normal_multiple
from cotail.sample import Data, as_sample
from cotail.ties import SWAMPING


@dataclass(frozen=True, eq=False, repr=False)
class ChiPlot(Titled, Tabular):
    """The points of a chi plot, as `chi_plot` gives.

    Attributes
    ----------
    u : ndarray
        The quantile levels.
    chi, chibar : ndarray
        χ(u) and χ̄(u). They are NaN beyond the data, and inside a large tie such as nil claims.
    chi_band, chibar_band : Band
        Their intervals.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> cotail.chi_plot(claims, [0.8, 0.9]).chibar.round(2)
    array([0.37, 0.5 ])
    """

    u: Array
    chi: Array
    chi_band: Band
    chibar: Array
    chibar_band: Band

    def to_frame(self) -> DataFrame:
        columns: dict[str, Array] = {}
        for name, values, band in self._curves():
            columns |= {name: values, f"{name}_lower": band.low, f"{name}_upper": band.high}
        return frame("u", self.u, columns)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Plot χ(u) and χ̄(u) with their bands. Look at where they go as u nears 1.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, on a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        ax, order = plots.axes(ax, self.title, "Quantile u", "Dependence above u"), self.u.argsort()
        for name, values, band in self._curves():
            plots.line(ax, self.u[order], values[order], name, (band.low[order], band.high[order]))
        plots.guide(ax, [0, 1], [0, 0])
        return ax

    def _curves(self) -> list[tuple[str, Array, Band]]:
        return [("chi", self.chi, self.chi_band), ("chibar", self.chibar, self.chibar_band)]


def chi_plot(data: Data, u: ArrayLike | None = None, *, level: float = 0.95) -> ChiPlot:
    """The χ and χ̄ diagnostics, which show whether dependence lasts into the extremes.

    If it does, χ stays above 0 and χ̄ rises to 1 as u nears 1. If it fades, χ falls to 0 and χ̄
    stays below 1.

    Parameters
    ----------
    data : array_like or DataFrame, shape (claims, 2)
        A row per claim, and a column for each of two lines of business.
    u : array_like, optional
        Quantile levels between 0 and 1. By default, 100 span the range that the data allow.
    level : float, default 0.95
        The confidence level, between 0 and 1.

    Returns
    -------
    ChiPlot

    Notes
    -----
    With U and V the two lines' ranks over n + 1,

        χ(u) = 2 − log P(U < u, V < u) / log u,
        χ̄(u) = 2 log(1 − u) / log P(U > u, V > u) − 1.

    The bands are by the delta method, and treat the margins as known.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> cotail.chi_plot(claims, [0.8, 0.9, 0.95]).chi.round(2)
    array([0.37, 0.41, 0.36])
    """
    sample, z = as_sample(data, 2), normal_multiple(level)
    uniform = sample.ranks / (sample.n + 1)
    highs, lows = np.sort(np.maximum(*uniform)), np.sort(np.minimum(*uniform))
    first, last = highs[0], lows[-1]
    if first >= last:
        raise CotailError("The columns are exactly opposed, so chi is undefined at every u.")
    if u is None:
        inset = np.sqrt(np.finfo(float).eps)
        at = np.linspace(first + inset, last - inset, 100)
    else:
        at = between("u", u, 0, 1).ravel()
    defined = (at > first) & (at < last)
    for ascending in sample.ascending:
        values = ascending[np.minimum((at * sample.n).astype(int), sample.n - 1)]
        tied = ascending.searchsorted(values, "right") - ascending.searchsorted(values, "left")
        defined &= tied <= SWAMPING**0.5 * sample.n
    if not defined.any():
        raise CotailError(
            f"u must lie between {first:.6g} and {last:.6g} for these data, not {at[0]:g}, and "
            "clear of nil or other tied claims: elsewhere no row or too many lie on one side of u."
        )
    levels, at = at, np.where(defined, at, np.nan)
    below = highs.searchsorted(at, "left") / sample.n
    above = 1 - lows.searchsorted(at, "right") / sample.n

    def limited(values: Array, error: Array, floor: Array) -> tuple[Array, Band]:
        low, centre, high = (np.clip(values + side * z * error, floor, 1) for side in (-1, 0, 1))
        return centre, Band(low, high)

    with np.errstate(divide="ignore"):  # the floors are the values for exactly opposed columns
        chi_floor = 2 - np.log(np.maximum(2 * at - 1, 0)) / np.log(at)
        chibar_floor = 2 * np.log1p(-at) / np.log(np.maximum(1 - 2 * at, 0)) - 1
    below, above = (np.where(defined, share, np.nan) for share in (below, above))
    chi_error = np.sqrt((1 - below) / (sample.n * below)) / -np.log(at)
    ratio = 2 * np.log1p(-at) / np.log(above)
    chibar_error = np.sqrt((1 - above) / (sample.n * above)) * ratio / -np.log(above)
    chi = limited(2 - np.log(below) / np.log(at), chi_error, chi_floor)
    chibar = limited(ratio - 1, chibar_error, chibar_floor)
    return ChiPlot(levels, *chi, *chibar, title=f"Chi plot of {in_words(sample.names)}")
