"""The Euclidean likelihood spectral measure and its smooth density.

de Carvalho, Oumow, Segers and Warchoł (2013). Angles are w, the first column's share of the radius
on the Pareto scale, and the measure is a probability with mean ½.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy import special

from cotail.checks import between
from cotail.dependence.base import ANGLE_SLACK, TailDependence
from cotail.dependence.choice import dependence_k
from cotail.display import plots
from cotail.display.plots import Axes
from cotail.display.printed import DataFrame, Tabular, Titled, frame
from cotail.errors import CotailError
from cotail.labels import (
    in_words,
)
from cotail.numerics import Array, floats, prefix_sums
from cotail.sample import FEWEST_ROWS, Data, as_sample

_CONCENTRATIONS = np.geomspace(2, 2000, 19)
_MOST_HELD_OUT = 500
_W_LABEL = "w, the first column's share of a large claim on the Pareto scale"


@dataclass(frozen=True, eq=False, repr=False)
class SpectralEuclid(Titled, Tabular, TailDependence):
    """A spectral measure with one atom for each large claim, as `spectral_euclid` gives.

    Attributes
    ----------
    w : ndarray
        The first line's share of each large claim on the Pareto scale, in increasing order.
    mass : ndarray
        The atoms' masses, which sum to 1. One may be negative, and A is then not quite convex.
    k : int
        How many of the largest claims were used.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> cotail.spectral_euclid(claims, k=100).cumulative([0.25, 0.75]).round(2)
    array([0.31, 0.69])
    """

    w: Array
    mass: Array
    k: int

    @property
    def kinks(self) -> Array:
        return self.w

    def partials(self, s: Array) -> tuple[Array, Array]:
        # l(x, y) = 2 Σ mass · max(wx, (1 − w)y).
        passed = special.logit(self.w).searchsorted(s, "right")
        by_x = prefix_sums((self.mass * self.w)[::-1])[::-1]
        return 2 * by_x[passed], 2 * prefix_sums(self.mass * (1 - self.w))[passed]

    def cumulative(self, w: ArrayLike) -> Array:
        """The share of the mass at or below `w`.

        Parameters
        ----------
        w : array_like
            Shares from 0 to 1.
        """
        places = self.w.searchsorted(between("w", w, 0, 1) + ANGLE_SLACK, "right")
        return np.clip(prefix_sums(self.mass)[places], 0, 1)

    def smoothed(self, smoothing: float | None = None) -> SmoothSpectral:
        """Replace each atom with a beta law of the same mean, so that the measure has a density.

        Parameters
        ----------
        smoothing : float, optional
            The ν of Beta(νw, ν(1 − w)), so larger is rougher. By default it is cross-validated.

        Returns
        -------
        SmoothSpectral
        """
        if smoothing is None:
            smoothing = _cross_validated(self.w, self.mass)
        concentration = float(between("smoothing", smoothing, 1e-3, 1e6))
        return SmoothSpectral(self, concentration, title=f"{self.title}, smoothed")

    def to_frame(self) -> DataFrame:
        return frame("w", self.w, {"mass": self.mass, "cumulative": self.mass.cumsum()})

    def plot(self, ax: Axes | None = None) -> Axes:
        """Plot the cumulative mass. It rises at the ends for independence, and near ½ otherwise.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, on a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        ax = plots.axes(ax, "Spectral measure", _W_LABEL, "Share of the mass up to w")
        w = np.concatenate([[0], self.w, [1]])
        plots.line(ax, w, self.cumulative(w), self.title, drawstyle="steps-post")
        return ax

    def _figures(self) -> Mapping[str, object]:
        return {"taildep": self.taildep, **super()._figures()}


@dataclass(frozen=True, eq=False, repr=False)
class SmoothSpectral(Titled, Tabular, TailDependence):
    """A spectral measure with a density, as `SpectralEuclid.smoothed` gives.

    Attributes
    ----------
    atoms : SpectralEuclid
        The measure that was smoothed.
    smoothing : float
        The concentration ν of its beta kernels.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> cotail.spectral_euclid(claims, k=100).smoothed(20).density([0.1, 0.5]).round(2)
    array([1.14, 0.75])
    """

    atoms: SpectralEuclid
    smoothing: float

    def density(self, w: ArrayLike) -> Array:
        """The density, which integrates to 1 and may be infinite at 0 and 1.

        Parameters
        ----------
        w : array_like
            Shares from 0 to 1.
        """
        at, atoms = between("w", w, 0, 1), self.atoms
        found = np.zeros(at.shape)
        parts = np.array_split(np.arange(atoms.w.size), 1 + at.size * atoms.w.size // 10**6)
        with np.errstate(invalid="ignore"):
            for part in parts:
                found += _kernels(at, atoms.w[part], self.smoothing) @ atoms.mass[part]
        return np.where(np.isnan(found), np.inf, np.maximum(found, 0))

    def partials(self, s: Array) -> tuple[Array, Array]:
        w, mass = self.atoms.w, self.atoms.mass
        first, second = self.smoothing * w, self.smoothing * (1 - w)
        by_x = special.betainc(second, first + 1, special.expit(-s)[..., None]) @ (mass * w)
        by_y = special.betainc(first, second + 1, special.expit(s)[..., None]) @ (mass * (1 - w))
        return 2 * by_x, 2 * by_y

    def bend(self, s: Array) -> Array:
        t = np.clip(special.expit(s), 1e-15, 1 - 1e-15)
        return floats(2 * self.density(t) * t * (1 - t) ** 2)

    def to_frame(self) -> DataFrame:
        """The density at w = 0.01, 0.02, … 0.99, as a pandas data frame."""
        w = np.arange(1, 100) / 100
        return frame("w", w, {"density": self.density(w)})

    def plot(self, ax: Axes | None = None) -> Axes:
        """Plot the density. Mass near ½ is claims that are large on both lines.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, on a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        ax, w = plots.axes(ax, "Spectral density", _W_LABEL, "Density"), np.arange(2, 199) / 200
        plots.line(ax, w, self.density(w), self.title)
        ax.set_ylim(bottom=0)
        return ax

    def _figures(self) -> Mapping[str, object]:
        return {"taildep": self.taildep, "k": self.atoms.k, **super()._figures()}

    def _table(self) -> DataFrame:
        return self.to_frame().iloc[9::20]


def spectral_euclid(data: Data, *, k: float | None = None) -> SpectralEuclid:
    """Estimate the spectral measure by Euclidean likelihood, which can then be smoothed.

    Parameters
    ----------
    data : array_like or DataFrame, shape (claims, 2)
        A row per claim, and a column for each of two lines of business.
    k : int, optional
        How many claims to use: those with the largest sum on the Pareto scale, and any that tie
        with the last of them. By default it is chosen from the data.

    Returns
    -------
    SpectralEuclid

    Notes
    -----
    This is the estimator of de Carvalho, Oumow, Segers and Warchoł. With m and S² the mean and the
    variance of the k shares w, the mass at each is (1 − (m − ½)(w − m)/S²)/k. Those are the masses
    nearest to equal ones that have the mean of ½ which the theory requires.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> measure = cotail.spectral_euclid(claims, k=100)
    >>> round(float(measure.mass @ measure.w), 12), round(measure.smoothed().taildep, 2)
    (0.5, 0.4)
    """
    sample = as_sample(data, 2)
    size = dependence_k(sample, k)
    # Even with ties, k rows have a radius that no row this deep in both columns reaches.
    first, second = 1 / sample.tail_depths(3 * size + 2 * FEWEST_ROWS)
    radii = first + second
    kept = radii >= np.sort(radii)[-size] * (1 - 1e-14)
    w = np.sort(first[kept] / radii[kept])
    offsets = w - w.mean()
    if not (w[0] < 0.5 < w[-1] or np.allclose(w, 0.5, rtol=0, atol=1e-15)):
        raise CotailError(
            "No spectral measure fits: every extreme row lies on one side of the diagonal. Raise k."
        )
    mass = (1 - (w.mean() - 0.5) * offsets / max(w.var(), 1e-300)) / w.size
    title = f"Euclidean spectral measure of {in_words(sample.names)}"
    return SpectralEuclid(w, mass, size, title=title)


def _kernels(at: Array, centres: Array, concentration: float) -> Array:
    """Beta densities, along a new last axis."""
    a, b, w = concentration * centres, concentration * (1 - centres), at[..., None]
    logs = special.xlogy(a - 1, w) + special.xlog1py(b - 1, -w) - special.betaln(a, b)
    return floats(np.exp(logs))


def _cross_validated(w: Array, mass: Array) -> float:
    """By the leave-one-out likelihood. Equal angles are left out together: they come from ties or
    whole-number ranks, and would otherwise reward a spike on each."""
    held = w[:: math.ceil(w.size / _MOST_HELD_OUT)]
    others = np.maximum(mass, 0) * (np.abs(held[:, None] - w) > ANGLE_SLACK)

    def cost(log_concentration: float) -> float:
        densities = np.vecdot(_kernels(held, w, math.exp(log_concentration)), others)
        return -float(np.log(densities + 1e-300).sum())

    if not others.any():
        return float(_CONCENTRATIONS[-1])
    grid = np.log(_CONCENTRATIONS)
    best = int(np.argmin([cost(each) for each in grid]))
    bounds = grid[max(best - 1, 0)], grid[min(best + 1, grid.size - 1)]
    return math.exp(scipy.optimize.minimize_scalar(cost, bounds=bounds, method="bounded").x)
