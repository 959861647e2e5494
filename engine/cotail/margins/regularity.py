"""When a likelihood fit can be believed, and when it has standard errors."""

from collections.abc import Iterable

import numpy as np

from cotail.margins.index import NO_ERROR_NOTE
from cotail.margins.tail import IRREGULAR_SHAPE
from cotail.newton import Optimum
from cotail.numerics import Array


def is_settled(optimum: Optimum, shapes: Iterable[float]) -> bool:
    """Near shape −1 the peak sits on the edge of the support, where the gradient stays large."""
    return optimum.converged or (np.isfinite(optimum.loglik) and min(shapes) < -0.9)


def regular_covariance(optimum: Optimum, shapes: Iterable[float]) -> tuple[Array | None, list[str]]:
    """The covariance of the estimates, or the reason that there is none."""
    if min(shapes) <= IRREGULAR_SHAPE:
        edge = ["Fit on the boundary: the shape stopped at -1."] if min(shapes) < -0.999 else []
        return None, [*edge, NO_ERROR_NOTE]
    covariance = optimum.covariance()
    if covariance is None:
        return None, ["No standard error: the likelihood is flat in some direction at this fit."]
    return covariance, []


def standard_errors(optimum: Optimum) -> tuple[Array | None, tuple[str, ...]]:
    covariance, notes = regular_covariance(optimum, [optimum.point[-1]])
    return (None if covariance is None else np.sqrt(covariance.diagonal())), tuple(notes)
