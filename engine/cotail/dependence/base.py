"""One abstraction for tail dependence, shared by estimates and parametric families."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from cotail.checks import between, whole
from cotail.display import plots
from cotail.display.plots import Axes
from cotail.display.printed import DataFrame, Tabular, frame
from cotail.errors import CotailError, UndefinedError
from cotail.numerics import Array, Mask, bisect, floats, gauss_rule, graded_edges, prefix_sums
from cotail.parallel import Seed

FAR = 1e30  # stands in for an infinite log-ratio, so that both ends of [0, 1] are limits
ANGLE_SLACK = 1e-12  # an angle read back from a table still includes its own atom
MOST_ROWS = 10_000_000
FindNotes = Callable[[], tuple[str, ...]]


class PickandsFunction(ABC):
    """Anything that gives A(t), whether or not it is a valid dependence function."""

    @abstractmethod
    def pickands(self, t: ArrayLike) -> Array:
        """The Pickands function A(t) = l(1 − t, t).

        It is 1 for independence and max(t, 1 − t) for complete dependence. R's evd calls this A(1 −
        t).

        Parameters
        ----------
        t : array_like
            Points from 0 to 1.
        """

    def plot(self, ax: Axes | None = None) -> Axes:
        """Plot the Pickands function, inside the triangle that bounds it.

        The top edge is independence, and the V below it is complete dependence.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, on a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        return self.plot_pickands(ax)

    def plot_pickands(self, ax: Axes | None = None) -> Axes:
        """Plot the Pickands function, even of a spectral measure, whose `plot` shows its mass.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, on a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        ax = plots.axes(ax, "Pickands dependence function", "t", "A(t)")
        t = np.linspace(0, 1, 401)
        ax.set_ylim(0.4, 1.02)  # with room for the legend below the triangle
        plots.guide(ax, [0, 0.5, 1, 0], [1, 0.5, 1, 1])
        plots.line(ax, t, self.pickands(t), self._legend())
        return ax

    def _legend(self) -> str:
        return getattr(self, "title", "") or type(self).__name__


class PickandsTable(PickandsFunction, Tabular):
    """An estimate of A, which prints as a few of its values."""

    _find_notes: FindNotes

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """Cautions. They take longer than the estimate, so they are found when first read."""
        return self._find_notes()

    def to_frame(self) -> DataFrame:
        """A(t) at t = 0, 0.01, … 1, as a pandas data frame."""
        t = np.arange(101) / 100
        return frame("t", t, {"A": self.pickands(t)})

    def _table(self) -> DataFrame:
        return self.to_frame().iloc[::25]


class TailDependence(PickandsFunction):
    """How two lines' extremes go together. Models and valid estimates all answer as this does.

    Notes
    -----
    The stable tail dependence function, (1.1) of [1]_, is

        l(x, y) = lim P(1 − F₁(X) ≤ tx or 1 − F₂(Y) ≤ ty) / t, as t → 0.

    It is x + y for independent extremes, and max(x, y) for complete dependence. The Pickands
    function, the spectral measure and the extreme-value copula are other views of it. Since l is
    homogeneous, all follow from its two partial derivatives, which depend only on s = log(y / x). A
    subclass supplies `partials`, and `bend` if it has a density.

    References
    ----------
    .. [1] Einmahl, J. H. J., Krajina, A. and Segers, J. (2008). A method of moments estimator of
       tail dependence.

    Examples
    --------
    >>> import cotail
    >>> model = cotail.tail_model("log", 0.5)
    >>> float(model.stdf(3, 4).round(6)), round(model.taildep, 3)
    (5.0, 0.586)
    """

    @abstractmethod
    def partials(self, s: Array) -> tuple[Array, Array]:
        """∂l/∂x and ∂l/∂y. At a kink, their limits from larger s.

        Parameters
        ----------
        s : ndarray
            The log-ratio log(y / x). It may be as large as ±1e30.
        """

    def bend(self, s: Array) -> Array:
        """The derivative of ∂l/∂y in s, which equals −x ∂²l/∂x∂y.

        Parameters
        ----------
        s : ndarray
            The log-ratio log(y / x). It may be as large as ±1e30.
        """
        raise UndefinedError("This dependence function has kinks, so it has no density.")

    @property
    def kinks(self) -> Array:
        """The t in (0, 1) at which A has a corner."""
        return np.empty(0)

    def pickands(self, t: ArrayLike) -> Array:
        at = between("t", t, 0, 1)
        by_x, by_y = self.partials(log_ratio(at))
        return into_triangle(at, (1 - at) * by_x + at * by_y)

    def pickands_slope(self, t: ArrayLike) -> Array:
        """A′(t), from −1 to 1.

        Parameters
        ----------
        t : array_like
            Points from 0 to 1.
        """
        by_x, by_y = self.partials(log_ratio(between("t", t, 0, 1)))
        return by_y - by_x

    def pickands_curvature(self, t: ArrayLike) -> Array:
        """A″(t), which is also the density of the L₁ spectral measure, if it has one.

        Parameters
        ----------
        t : array_like
            Points from 0 to 1.
        """
        at = np.clip(between("t", t, 0, 1), 1e-12, 1 - 1e-12)
        return self.bend(log_ratio(at)) / (at * (1 - at) ** 2)

    def stdf(self, x: ArrayLike, y: ArrayLike) -> Array:
        """The stable tail dependence function l(x, y).

        Parameters
        ----------
        x, y : array_like
            Numbers from 0 upward, which broadcast against each other.
        """
        second = between("y", y, 0)
        total = between("x", x, 0) + second
        return total * self.pickands(second / np.where(total > 0, total, 1))

    @property
    def taildep(self) -> float:
        """λ(1, 1) = 2 − l(1, 1): the probability that one line is extreme if the other is."""
        return float(2 - self.stdf(1, 1))

    def spectral(self, angle: ArrayLike, norm: float = 1) -> Array:
        """The spectral measure Φ([0, angle]), atoms included.

        Parameters
        ----------
        angle : array_like
            Angles in radians, from 0 to π/2.
        norm : float, default 1
            The p of the Lₚ norm that measures a claim's size: at least 1, or ``math.inf``.

        Notes
        -----
        H([0, w]) = 1 + A′(w) by (2.24) of Einmahl and Segers, and dΦ = ‖(w, 1 − w)‖ dH. That is
        integrated by parts, so that atoms need no special care.
        """
        angles, power = checked_angles(angle), checked_norm(norm)
        w = np.sin(angles) / (np.sin(angles) + np.cos(angles))
        past_atoms = np.where(w > 0, np.minimum(w + ANGLE_SLACK, 1), 0)
        mass = np.where(angles >= np.pi / 2 - ANGLE_SLACK, 2, 1 + self.pickands_slope(past_atoms))
        if power == 1:
            return np.clip(mass, 0, 2)
        edges = np.unique(np.concatenate([graded_edges(1000), self.kinks, w.ravel()]))
        v, weights = gauss_rule(edges[:-1], edges[1:], 6)
        length = lp_norm(v, 1 - v, power)
        growth = (
            np.sign(v - 0.5)
            if power == np.inf
            else (v / length) ** (power - 1) - ((1 - v) / length) ** (power - 1)
        )
        parts = prefix_sums((weights * growth * (1 + self.pickands_slope(v))).sum(axis=1))
        return floats(np.maximum(lp_norm(w, 1 - w, power) * mass - parts[edges.searchsorted(w)], 0))

    def cdf(self, u: ArrayLike, v: ArrayLike) -> Array:
        """The extreme-value copula C(u, v) = exp(−l(−log u, −log v)).

        Parameters
        ----------
        u, v : array_like
            Probabilities from 0 to 1, which broadcast against each other.
        """
        x, y = _exponential("u", u), _exponential("v", v)
        return np.exp(-self.stdf(x, y))

    def pdf(self, u: ArrayLike, v: ArrayLike) -> Array:
        """The density of the copula, if it has one.

        Parameters
        ----------
        u, v : array_like
            Probabilities from 0 to 1, which broadcast against each other.
        """
        x, y = (np.maximum(_exponential(*pair), 1e-150) for pair in (("u", u), ("v", v)))
        s = np.log(y / x)
        by_x, by_y = self.partials(s)
        return floats(np.exp(x * (1 - by_x) + y * (1 - by_y)) * (by_x * by_y + self.bend(s) / x))

    def simulate(self, n: float, *, rng: Seed = None) -> Array:
        """Draw from the copula, by inverting its conditional law to machine precision.

        Parameters
        ----------
        n : int
            The number of rows.
        rng : int or numpy.random.Generator, optional
            The seed. By default every call gives other rows.

        Returns
        -------
        ndarray, shape (n, 2)
            With uniform margins.
        """
        rows = whole("n", n, 1, MOST_ROWS)
        x, hazard = np.random.default_rng(rng).standard_exponential((rows, 2)).T

        def is_past(s: Array) -> Mask:
            by_x, by_y = self.partials(s)
            return np.asarray(
                np.less(by_x * np.exp(x * (1 - by_x - np.exp(s) * by_y)), np.exp(-hazard))
            )

        s = bisect(is_past, np.full(rows, -60.0), np.full(rows, 60.0))
        return floats(np.exp(-np.column_stack([x, x * np.exp(s)])))


def log_ratio(t: Array) -> Array:
    return floats(np.clip(special.logit(t), -FAR, FAR))


def into_triangle(t: Array, values: Array) -> Array:
    """Enforce max(t, 1 − t) ≤ A(t) ≤ 1."""
    return np.minimum(np.maximum(values, np.maximum(t, 1 - t)), 1)


def lp_norm(first: Array, second: Array, power: float) -> Array:
    larger, smaller = np.maximum(first, second), np.minimum(first, second)
    return floats(larger * (1 + (smaller / larger) ** power) ** (1 / power))


def checked_norm(norm: float) -> float:
    if not norm >= 1:
        raise CotailError(f'norm must be a number of at least 1, or "max", not {norm:g}.')
    return float(norm)


def checked_angles(angle: ArrayLike) -> Array:
    """Angles in [0, π/2]; 1.5708 is let through as π/2."""
    return np.minimum(between("angle, in radians,", angle, 0, 1.5708), np.pi / 2)


def _exponential(name: str, uniform: ArrayLike) -> Array:
    return np.abs(np.log(np.maximum(between(name, uniform, 0, 1), 1e-300)))
