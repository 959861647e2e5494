"""The greatest convex minorant of an estimate, once it is clipped into the triangle."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy import special

from cotail.checks import between
from cotail.dependence.base import FindNotes, PickandsTable, TailDependence, into_triangle
from cotail.dependence.maxima import RawPickands
from cotail.display.printed import Titled
from cotail.numerics import Array, floats


@dataclass(frozen=True, eq=False, repr=False)
class ConvexPickands(Titled, PickandsTable, TailDependence):
    """A valid, piecewise linear Pickands function, as `pickands` gives by default.

    Attributes
    ----------
    corners, heights : ndarray
        The t and the A(t) between which it is linear.
    notes : tuple of str
        Cautions. Read them before you use the figures.

    Examples
    --------
    >>> import cotail
    >>> maxima = cotail.examples.asymmetric_logistic(2).simulate(200, rng=1) ** 0.2
    >>> cotail.pickands(maxima).simulate(1000, rng=0).shape
    (1000, 2)
    """

    corners: Array
    heights: Array
    _find_notes: FindNotes = tuple

    @property
    def kinks(self) -> Array:
        return self.corners[1:-1]

    def pickands(self, t: ArrayLike) -> Array:
        return floats(np.interp(between("t", t, 0, 1), self.corners, self.heights))

    def partials(self, s: Array) -> tuple[Array, Array]:
        slopes = np.clip(np.diff(self.heights) / np.diff(self.corners), -1, 1)
        intercepts = np.clip(self.heights[:-1] - slopes * self.corners[:-1], 0, 1)
        piece = self.kinks.searchsorted(special.expit(s), "right")
        return intercepts[piece], (intercepts + slopes)[piece]


def convex_hull(raw: RawPickands) -> ConvexPickands:
    """The estimators are concave between their knots, so the knots alone fix the hull."""
    t, values = raw.knots, raw.at_knots()
    if (values < np.maximum(t, 1 - t) - 1e-12).any():
        t, values = _with_crossings(raw, values)
    # Knots a rounding error apart would give meaningless slopes.
    apart = (np.concatenate([t[1:], [1.0]]) - t > 1e-13) & (t > 1e-13)
    heights = np.concatenate([[1.0], into_triangle(t, values)[apart], [1.0]])
    t = np.concatenate([[0.0], t[apart], [1.0]])
    widths = t[1:] - t[:-1]
    slopes = (heights[1:] - heights[:-1]) / widths
    corners = scipy.optimize.isotonic_regression(slopes, weights=widths).blocks
    return ConvexPickands(
        t[corners], heights[corners], partial(getattr, raw, "notes"), title=raw.title
    )


def _with_crossings(raw: RawPickands, values: Array) -> tuple[Array, Array]:
    """Add the corners that clipping makes where the estimate crosses the triangle's floor.

    Two steps of false position place them. What error remains can only lower the hull.
    """
    t, middle = raw.knots, raw.knots.searchsorted(0.5)
    start, centre, end = raw.pickands([0, 0.5, 1])
    t = np.concatenate([[0], t[:middle], [0.5], t[middle:], [1]])
    values = np.concatenate([[start], values[:middle], [centre], values[middle:], [end]])
    gap = values - np.maximum(t, 1 - t)
    i = np.flatnonzero(gap[1:] * gap[:-1] < 0)
    below = i + (gap[i] > 0)
    crossings = t[i] + (t[i + 1] - t[i]) * gap[i] / (gap[i] - gap[i + 1])
    excess = np.maximum(raw.pickands(crossings) - np.maximum(crossings, 1 - crossings), 0)
    crossings += (t[below] - crossings) * excess / (excess - gap[below])
    return np.insert(t, i + 1, crossings), np.insert(values, i + 1, 0)
