"""When a likelihood fit can be believed, and when it has standard errors."""

from collections.abc import Iterable

import numpy as np

from cotail.margins.index import NO_ERROR_NOTE
from cotail.margins.tail import IRREGULAR_SHAPE
from cotail.newton import Optimum
from cotail.numerics import Array

_SHAPE_AT_EDGE = "Fit on the boundary: the shape stopped at -1, so the tail ends at the top claim."
_FLAT_LIKELIHOOD = (
    "No standard error: the likelihood is flat in some direction, so the claims cannot tell the "
    "parameters apart. Try a simpler model."
)


def is_settled(optimum: Optimum, shapes: Iterable[float]) -> bool:
    """Whether a climb reached its peak. Near a shape of −1 the peak is on the edge of the support,
    where the gradient stays large, so the usual test of convergence is waived."""
    return optimum.converged or (np.isfinite(optimum.loglik) and min(shapes) < -0.9)


def regular_covariance(optimum: Optimum, shapes: Iterable[float]) -> tuple[Array | None, list[str]]:
    """The covariance of the estimates, or the reason that there is none."""
    if min(shapes) <= IRREGULAR_SHAPE:
        edge = [_SHAPE_AT_EDGE] if min(shapes) < -0.999 else []
        return None, [*edge, NO_ERROR_NOTE]
    covariance = optimum.covariance()
    if covariance is None:
        return None, [_FLAT_LIKELIHOOD]
    return covariance, []


def standard_errors(optimum: Optimum) -> tuple[Array | None, tuple[str, ...]]:
    covariance, notes = regular_covariance(optimum, [optimum.point[-1]])
    return (None if covariance is None else np.sqrt(covariance.diagonal())), tuple(notes)
