"""The constrained smoothing spline, (2.2) of Hall and Tajvidi.

A″ is a sum of B-splines with non-negative coefficients, so A is convex everywhere and not only on
a grid. The ends are fixed at 1 by construction, and the two slope limits become equalities with
slack variables. What remains is non-negative least squares.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import scipy
from scipy import special

from cotail.dependence.base import FindNotes, PickandsTable, TailDependence
from cotail.display.printed import Titled
from cotail.numerics import Array, floats, gauss_rule

GRID = np.linspace(0, 1, 101)[1:]  # the t_j of (2.2)
_PIECES = 24
LEAST_SMOOTHING = 1e-14  # the equations' condition number is about 1e8 or less even without it


@dataclass(frozen=True, eq=False, repr=False)
class SplinePickands(Titled, PickandsTable, TailDependence):
    """A valid Pickands function with a density, as `pickands` gives for "spline".

    Attributes
    ----------
    coefficients : ndarray
        The weights, none negative, of the B-splines that sum to A″.
    degree : int
        The spline's degree.
    smoothing : float
        The smoothing parameter that was used.
    notes : tuple of str
        Cautions. Read them before you use the figures.

    Examples
    --------
    >>> import cotail
    >>> maxima = cotail.examples.asymmetric_logistic(2).simulate(200, rng=1) ** 0.2
    >>> spline = cotail.pickands(maxima, constraint="spline", smoothing=0.01)
    >>> round(float(spline.pdf(0.9, 0.9)), 1)
    4.0
    """

    coefficients: Array
    degree: int
    smoothing: float
    _find_notes: FindNotes = tuple

    def partials(self, s: Array) -> tuple[Array, Array]:
        basis, t = spline_basis(self.degree), special.expit(s)
        value = 1 + basis.combined(self.coefficients, t, 0)
        slope = basis.combined(self.coefficients, t, 1)
        return np.clip(value - t * slope, 0, 1), np.clip(value + (1 - t) * slope, 0, 1)

    def bend(self, s: Array) -> Array:
        t = special.expit(s)
        curvature = spline_basis(self.degree).combined(self.coefficients, t, 2)
        return floats(np.maximum(curvature, 0) * t * special.expit(-s) ** 2)


class SplineBasis:
    """Convex splines that vanish at 0 and 1, each with unit total curvature."""

    def __init__(self, degree: int) -> None:
        # Strong dependence bends A near ½, so the knots crowd there.
        even = np.linspace(-1, 1, _PIECES + 1)
        self.edges: Array = 0.5 + even * (0.35 + 0.65 * np.abs(even)) / 2
        inner = degree - 2
        knots = np.concatenate([np.zeros(inner), self.edges, np.ones(inner)])
        areas = (knots[inner + 1 :] - knots[: -inner - 1]) / (inner + 1)
        twice = scipy.interpolate.BSpline(knots, np.diag(1 / areas), inner).antiderivative(2)
        # The knot averages are the coefficients of the line t, so this takes away each chord.
        line = np.convolve(twice.t[1:-1], np.ones(degree) / degree, "valid")
        curved = twice.c[: line.size] - np.outer(line, twice(1.0))
        self._spline: Any = scipy.interpolate.BSpline(twice.t, curved, degree)

        nodes, weights = gauss_rule(self.edges[:-1], self.edges[1:], degree)
        curvatures = self.at(nodes.ravel(), 2)
        self._roughness = curvatures.T @ (weights.reshape(-1, 1) * curvatures)
        self._design = self.at(GRID, 0)
        self._end_slopes = np.abs(self.at(np.array([0.0, 1.0]), 1))

    def at(self, t: Array, derivative: int) -> Array:
        """Every basis function, or a derivative of it, along a new last axis."""
        return floats(self._spline(t, derivative))

    def combined(self, coefficients: Array, t: Array, derivative: int) -> Array:
        basis = self._spline
        return floats(
            scipy.interpolate.BSpline(basis.t, basis.c @ coefficients, basis.k)(t, derivative)
        )

    def solve(self, targets: Array, smoothing: float) -> Array:
        """Coefficients for each row of ``targets``, an estimate's values on ``GRID``."""
        root = scipy.linalg.cholesky(self._normal(smoothing))
        sides = scipy.linalg.solve_triangular(root, self._design.T @ (targets - 1).T, trans="T").T
        stiffness = 1e4
        system = np.block(
            [
                [root, np.zeros((len(root), 2))],
                [stiffness * self._end_slopes, stiffness * np.eye(2)],
            ]
        )
        sides = np.column_stack([sides, np.full((len(sides), 2), stiffness)])
        solved = np.array(
            [scipy.optimize.nnls(system, side, maxiter=2000)[0][:-2] for side in sides]
        )
        # The stiff rows hold to about 1e-9; this makes the slope limits exact.
        return floats(solved / np.maximum((solved @ self._end_slopes.T).max(axis=1), 1)[:, None])

    def _normal(self, smoothing: float) -> Array:
        return floats(self._design.T @ self._design + smoothing * self._roughness)


@cache
def spline_basis(degree: int) -> SplineBasis:
    return SplineBasis(degree)
