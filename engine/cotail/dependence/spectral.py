"""The empirical and maximum empirical likelihood spectral measures of Einmahl and Segers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from cotail.dependence.base import (
    ANGLE_SLACK,
    TailDependence,
    checked_angles,
    checked_norm,
    lp_norm,
)
from cotail.dependence.choice import dependence_k
from cotail.display import plots
from cotail.display.plots import Axes
from cotail.display.printed import DataFrame, Tabular, Titled, frame
from cotail.errors import CotailError
from cotail.labels import (
    in_words,
)
from cotail.margins.index import few_rows_notes
from cotail.numerics import Array, Mask, floats, prefix_sums
from cotail.sample import Data, as_sample

ONE_SIDED = "every extreme row lies on one side of the diagonal. Raise k."


@dataclass(frozen=True, eq=False, repr=False)
class SpectralAtoms(Titled, Tabular):
    """A spectral measure with one atom for each large claim, as `spectral_empirical` gives.

    Attributes
    ----------
    angle : ndarray
        The atoms, in increasing order. An angle is near 0 if only the second line is large, near
        π/4 if both are, and near π/2 if only the first is.
    w : ndarray
        The same as the first line's share, sin/(sin + cos).
    mass : ndarray
        The atoms' masses.
    norm : float
        The p of the Lₚ norm.
    k : int
        The k that was used. There are about 2k atoms under the L₁ norm.
    notes : tuple of str
        Cautions. Read them before you use the figures.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> cotail.spectral_empirical(claims, k=100).angle.size
    207
    """

    angle: Array
    mass: Array
    norm: float
    k: int

    @property
    def w(self) -> Array:
        return floats(np.sin(self.angle) / (np.sin(self.angle) + np.cos(self.angle)))

    @property
    def notes(self) -> tuple[str, ...]:
        return few_rows_notes(self.angle.size)

    def cumulative(self, angle: ArrayLike) -> Array:
        """Φ([0, angle]): the mass at or below each angle.

        Parameters
        ----------
        angle : array_like
            Angles in radians, from 0 to π/2.
        """
        return _sum_up_to(self.angle, self.mass, angle)

    def to_frame(self) -> DataFrame:
        columns = {"w": self.w, "mass": self.mass, "cumulative": self.mass.cumsum()}
        return frame("angle", self.angle, columns)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Plot the cumulative mass. It rises at the ends for independence, and near π/4 otherwise.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, on a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        x_label = "Angle: 0 if only the second column is large, π/2 if only the first is"
        ax = plots.axes(ax, "Spectral measure", x_label, "Mass up to the angle")
        angle = np.concatenate([[0], self.angle, [np.pi / 2]])
        plots.line(ax, angle, self.cumulative(angle), self.title, drawstyle="steps-post")
        ax.set_xticks(np.linspace(0, np.pi / 2, 5), ["0", "π/8", "π/4", "3π/8", "π/2"])
        return ax


@dataclass(frozen=True, eq=False, repr=False)
class SpectralMele(SpectralAtoms, TailDependence):
    """`SpectralAtoms` that are also a valid `TailDependence`, as `spectral_mele` gives.

    The masses meet the moment constraints (2.9) of Einmahl and Segers. So, by their Remark 4.4,
    they give a valid l and A.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> cotail.spectral_mele(claims, k=100).pickands([0, 0.5, 1]).round(2)
    array([1.  , 0.78, 1.  ])
    """

    @property
    def kinks(self) -> Array:
        return self.w

    def partials(self, s: Array) -> tuple[Array, Array]:
        sine, cosine = unit_vectors(self.angle, self.norm)
        passed = np.log(np.tan(self.angle)).searchsorted(s, "right")
        remaining = prefix_sums((self.mass * sine)[::-1])[::-1]
        return remaining[passed], prefix_sums(self.mass * cosine)[passed]

    def spectral(self, angle: ArrayLike, norm: float = 1) -> Array:
        lengths = lp_norm(*unit_vectors(self.angle, self.norm), checked_norm(norm))
        return _sum_up_to(self.angle, self.mass * lengths, angle)

    def _figures(self) -> Mapping[str, object]:
        return {"taildep": self.taildep, **super()._figures()}


def spectral_empirical(data: Data, *, k: float | None = None, norm: float = 1) -> SpectralAtoms:
    """The empirical spectral measure: how large claims divide between two lines.

    Prefer `spectral_mele`, which is more accurate and is a valid spectral measure.

    Parameters
    ----------
    data : array_like or DataFrame, shape (claims, 2)
        A row per claim, and a column for each of two lines of business.
    k : int, optional
        How many of the largest claims to use. By default it is chosen from the data.
    norm : float, default 1
        The p of the Lₚ norm that measures a claim's size: at least 1, or ``math.inf``.

    Returns
    -------
    SpectralAtoms

    Notes
    -----
    A claim of rank R among n is at n/(n + 1 − R) on the Pareto scale. Each claim whose pair of
    those has a norm of at least n/k gets the mass 1/k, at its angle. See Section 3 of [1]_.

    References
    ----------
    .. [1] Einmahl, J. H. J. and Segers, J. (2009). Maximum empirical likelihood estimation of the
       spectral measure of an extreme-value distribution.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> cotail.spectral_empirical(claims, k=100).cumulative([0.4, 1.2]).round(2)
    array([0.69, 1.37])
    """
    sample, power = as_sample(data, 2), checked_norm(norm)
    size = dependence_k(sample, k)
    first, second = sample.tail_depths(2 ** (1 / power) * size + 1)
    kept = is_extreme(first, second, size, power)
    if not kept.any():
        raise CotailError(f"Ties swamp the tail: no row is extreme at k = {size}. Raise k.")
    angle = np.sort(np.arctan(second[kept] / first[kept]))
    title = f"Empirical spectral measure of {in_words(sample.names)}"
    return SpectralAtoms(angle, np.full(angle.size, 1 / size), power, size, title=title)


def spectral_mele(data: Data, *, k: float | None = None, norm: float = 1) -> SpectralMele:
    """Estimate the spectral measure by maximum empirical likelihood.

    Parameters
    ----------
    data : array_like or DataFrame, shape (claims, 2)
        A row per claim, and a column for each of two lines of business.
    k : int, optional
        How many of the largest claims to use. By default it is chosen from the data.
    norm : float, default 1
        The p of the Lₚ norm that measures a claim's size: at least 1, or ``math.inf``.

    Returns
    -------
    SpectralMele

    See Also
    --------
    spectral_band : Confidence intervals.

    Notes
    -----
    The atoms are those of `spectral_empirical`. Their masses are in proportion to 1/(1 + μ f), with
    f = (sin θ − cos θ)/‖(sin θ, cos θ)‖, and μ makes the mean of f zero, as a spectral measure
    requires. These are (4.5) and (4.6) of [1]_.

    References
    ----------
    .. [1] Einmahl, J. H. J. and Segers, J. (2009). Maximum empirical likelihood estimation of the
       spectral measure of an extreme-value distribution.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> measure = cotail.spectral_mele(claims, k=100)
    >>> round(float(measure.mass.sum()), 12), round(measure.taildep, 2)
    (2.0, 0.45)
    """
    sample = as_sample(data, 2)
    atoms = spectral_empirical(sample, k=k, norm=norm)
    masses = mele_masses(atoms.angle, atoms.norm)
    title = f"MELE of the spectral measure of {in_words(sample.names)}"
    return SpectralMele(atoms.angle, masses, atoms.norm, atoms.k, title=title)


def mele_masses(angle: Array, norm: float) -> Array:
    """Solve (4.5) for the multiplier, then scale the weights (4.6) by (2.13)."""
    sine, cosine = unit_vectors(angle, norm)
    imbalance = imbalances(angle, sine, cosine)
    multiplier = 0.0
    if imbalance.any():
        if imbalance.min() >= 0 or imbalance.max() <= 0:
            raise CotailError(f"No spectral measure fits: {ONE_SIDED}")
        # No weight exceeds 1, which keeps the root strictly inside (−1/max f, −1/min f).
        inside = 1 - 0.5 / imbalance.size
        multiplier = scipy.optimize.brentq(
            lambda trial: (imbalance / (1 + trial * imbalance)).sum(),
            -inside / imbalance.max(),
            -inside / imbalance.min(),
            xtol=1e-16,
            maxiter=500,
        )
    weights = 1 / (1 + multiplier * imbalance)
    return weights / float(weights @ (sine + cosine) / 2)


def is_extreme(first_depths: Array, second_depths: Array, k: int, norm: float) -> Mask:
    """The slack keeps rows that lie exactly on the boundary, which whole-number ranks often do."""
    return lp_norm(k / first_depths, k / second_depths, norm) >= 1 - 1e-14


def imbalances(angle: Array, sine: Array, cosine: Array) -> Array:
    """f of (4.2), from the angles' ``unit_vectors``."""
    return np.where(np.abs(angle - np.pi / 4) < 1e-15, 0, sine - cosine)


def unit_vectors(angle: Array, norm: float) -> tuple[Array, Array]:
    sine, cosine = np.sin(angle), np.cos(angle)
    length = lp_norm(sine, cosine, norm)
    return sine / length, cosine / length


def _sum_up_to(atoms: Array, mass: Array, angle: ArrayLike) -> Array:
    return prefix_sums(mass)[atoms.searchsorted(checked_angles(angle) + ANGLE_SLACK, "right")]
