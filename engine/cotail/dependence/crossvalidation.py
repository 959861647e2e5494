"""Leave-one-out choice of the spline's smoothing parameter (Hall and Tajvidi, Section 2.2).

The densities are compared on the Gumbel scale. On the exponential scale their squares are not
integrable, and on the data's own scale the choice would depend on the margins.
"""

from collections.abc import Callable

import numpy as np

from cotail.dependence.spline import SplineBasis
from cotail.errors import CotailError
from cotail.numerics import Array, floats, gauss_rule

CANDIDATES = 10.0 ** np.arange(-6, 0.1, 0.5)
MOST_ROWS = 5000


def cross_validate(
    exponentials: Array, estimate: Callable[[Array], Array], basis: SplineBasis
) -> tuple[float, tuple[str, ...]]:
    """The smoothing parameter and any caution. ``estimate`` maps rows to values on the grid."""
    return pick_minimum(cv_scores(exponentials, estimate, basis))


def cv_scores(exponentials: Array, estimate: Callable[[Array], Array], basis: SplineBasis) -> Array:
    n = exponentials.shape[1]
    if n > MOST_ROWS:
        raise CotailError(
            f'smoothing "cv" refits once per row and stops at {MOST_ROWS:,} rows; data has {n:,}. '
            "Give smoothing as a number, or leave it out."
        )
    without = [estimate(np.delete(exponentials, row, axis=1)) for row in range(n)]
    targets = np.array([estimate(exponentials), *without])
    radius = exponentials.sum(axis=0)
    t = exponentials[1] / radius
    nodes, weights = (part.ravel() for part in gauss_rule(basis.edges[:-1], basis.edges[1:], 5))
    at_rows, at_nodes = (np.array([basis.at(at, d) for d in range(3)]) for at in (t, nodes))

    def score(smoothing: float) -> float:
        fits = basis.solve(targets, smoothing)
        a, p, q = _density_terms(nodes, at_nodes @ fits[0])
        radial = 6 * p**2 / (2 * a) ** 4 + 4 * p * q / (2 * a) ** 3 + q**2 / (2 * a) ** 2
        a, p, q = _density_terms(t, (at_rows * fits[1:]).sum(axis=2))
        held_out = exponentials.prod(axis=0) * np.exp(-radius * a) * (p + q / radius)
        return float(weights @ (nodes * (1 - nodes) * radial) - 2 * held_out.mean())

    return floats([score(smoothing) for smoothing in CANDIDATES])


def pick_minimum(scores: Array) -> tuple[float, tuple[str, ...]]:
    """Of the two lowest local minima, the one that smooths more."""
    inner = scores[1:-1]
    minima = np.flatnonzero((inner < scores[:-2] - 1e-12) & (inner <= scores[2:])) + 1
    if minima.size:
        return float(CANDIDATES[minima[scores[minima].argsort(kind="stable")[:2]].max()]), ()
    chosen = float(CANDIDATES[scores.argmin()])
    return chosen, (
        f"Cross-validation is monotone: it has no interior minimum, so smoothing is {chosen:g}, "
        "the end of its range. Compare a few values by eye.",
    )


def _density_terms(t: Array, derivatives: Array) -> tuple[Array, Array, Array]:
    """A, P and Q in the exponential-scale density e^(−rA) (P + Q/r) at radius r."""
    value, slope, curvature = 1 + derivatives[0], derivatives[1], derivatives[2]
    return value, (value - t * slope) * (value + (1 - t) * slope), t * (1 - t) * curvature
