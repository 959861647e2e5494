"""Maximum likelihood for one column: the GPD above a threshold, and the GEV for maxima."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import between
from cotail.errors import CotailError
from cotail.margins.index import NO_ERROR_NOTE, few_rows_notes, tail_size
from cotail.margins.tail import IRREGULAR_SHAPE, exceedances, gpd_estimate, pareto_growth
from cotail.margins.variate import Margin
from cotail.newton import Summit, maximise
from cotail.numerics import Array, Mask, floats
from cotail.results import LikelihoodFit
from cotail.sample import Data, as_sample


@dataclass(frozen=True, eq=False)
class GpdFit(LikelihoodFit):
    threshold: float
    k: int


def fit_gpd(
    data: Data,
    *,
    k: float | None = None,
    threshold: float | None = None,
    limits: ArrayLike | None = None,
) -> GpdFit:
    """Fit ``scale`` and ``shape`` to the values above X₍ₙ₋ₖ₎, or above ``threshold``.

    A value at or above its policy limit in ``limits`` is censored. NaN is no limit.
    """
    sample = as_sample(data, 1)
    descending = sample.descending[0]
    if threshold is None:
        size = tail_size(descending, k, "gpd")
        threshold = float(descending[size])
    elif k is None:
        size = int(np.count_nonzero(descending > between("threshold", threshold)))
    else:
        raise CotailError("k and threshold say the same thing. Give one and leave out the other.")
    excesses = exact = exceedances(descending, threshold)
    censored = np.empty(0)
    if limits is not None:
        values, capped = sample.columns[0], _censored(sample.columns[0], limits)
        exact = exceedances(np.sort(values[~capped])[::-1], threshold)
        censored = np.sort(values[capped & (values > threshold)]) - threshold
    scale, shape = gpd_estimate(exact, censored)
    point = np.array([0, shape])
    margin, beyond = (Margin(part / scale, 0, scale, located=False) for part in (exact, censored))
    # At the peak, the log survival of all the excesses sums to minus the number of exact ones.
    height = -exact.size * (math.log(scale) + 1 + shape)
    hessian = np.full((2, 2), np.nan)
    if shape > IRREGULAR_SHAPE:
        hessian = _gpd_hessian(margin, point, 0)
    if censored.size and shape > -1:
        height -= shape * beyond.variate(point).sum()
        # A censored value adds v without the Jacobian.
        hessian += _gpd_hessian(beyond, point, 1) - _gpd_hessian(beyond, point, 0)
    errors, notes = _errors(Summit(point, height, hessian, np.zeros(2, bool), True))
    notes += few_rows_notes(excesses.size)
    return GpdFit(margin.estimates(point, errors), notes, -2 * height, threshold, size)


def _censored(values: Array, limits: ArrayLike) -> Mask:
    try:
        own = np.broadcast_to(floats(limits).ravel(), values.shape)
    except (TypeError, ValueError):
        raise CotailError(
            f"limits must be one number, or one for each of the {values.size:,} claims."
        ) from None
    if (own <= 0).any():
        raise CotailError("limits must be above 0. Leave a cell empty for no limit.")
    return values >= own


def _gpd_hessian(margin: Margin, point: Array, slope: float) -> Array:
    variate = margin.variate(point)
    return margin.slopes(point, variate, 0 * variate + slope, 0 * variate)[1]


def fit_gev(data: Data) -> LikelihoodFit:
    """Fit ``loc``, ``scale`` and ``shape`` to a column of maxima."""
    margin, summit = gev_summit(as_sample(data, 1).ascending[0])
    errors, notes = _errors(summit)
    return LikelihoodFit(margin.estimates(summit.point, errors), notes, -2 * summit.height)


def gev_exponentials(column: Array) -> Array:
    """−log F(x) under the column's fitted GEV: standard exponential, small values extreme."""
    margin, summit = gev_summit(column)
    return np.exp(margin.variate(summit.point))


def gev_summit(column: Array) -> tuple[Margin, Summit]:
    low, centre, high = np.quantile(column, [0.15, 0.5, 0.85])
    unit = float(high - low) or float(column.std())
    margin = Margin((column - centre) / unit, float(centre), unit, located=True)

    def height(point: Array) -> float:
        variate = margin.variate(point)
        if not variate.max() < 300:
            return -np.inf
        return margin.log_jacobian(point, variate) - float(np.exp(variate).sum())

    def slopes(point: Array) -> tuple[Array, Array]:
        variate = margin.variate(point)
        bend = -np.exp(variate)
        return margin.slopes(point, variate, bend, bend)[:2]

    for start in sorted(_gev_starts(margin.values), key=height, reverse=True)[:3]:
        with np.errstate(all="ignore"):
            summit = maximise(height, slopes, start, margin.low, margin.high)
        if is_settled(summit, [summit.point[-1]]) and not summit.at_bound[1]:
            return margin, summit
    raise CotailError(
        "The GEV fit did not converge. It needs maxima; many equal values, such as nil claims, "
        "leave its likelihood without a peak. Use a method based on ranks or a threshold."
    )


def is_settled(summit: Summit, shapes: Iterable[float]) -> bool:
    """Near shape −1 the peak sits on the edge of the support, where the gradient stays large."""
    return summit.converged or (np.isfinite(summit.height) and min(shapes) < -0.9)


def regular_covariance(summit: Summit, shapes: Iterable[float]) -> tuple[Array | None, list[str]]:
    """The covariance of the estimates, or the reason that there is none."""
    if min(shapes) <= IRREGULAR_SHAPE:
        edge = ["Fit on the boundary: the shape stopped at -1."] if min(shapes) < -0.999 else []
        return None, [*edge, NO_ERROR_NOTE]
    covariance = summit.covariance()
    if covariance is None:
        return None, ["No standard error: the likelihood is flat in some direction at this fit."]
    return covariance, []


def _errors(summit: Summit) -> tuple[Array | None, tuple[str, ...]]:
    covariance, notes = regular_covariance(summit, [summit.point[-1]])
    return (None if covariance is None else np.sqrt(covariance.diagonal())), tuple(notes)


def _gev_starts(values: Array) -> Iterator[Array]:
    """For each trial shape, match the spread and then widen until every value is in support."""
    for shape in (-0.3, 0.0, 0.2, 0.5, 1.0, 2.0):
        low, middle, high = pareto_growth(shape, -np.log(-np.log([0.15, 0.5, 0.85])))
        needed = -(shape * values).min() / (1 + shape * middle)
        scale = max(1 / (high - low), 1.1 * needed, -values.min() / 10)
        yield np.array([-scale * middle, math.log(scale), shape])
