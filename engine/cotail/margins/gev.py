"""The generalised extreme value distribution of maxima, by maximum likelihood."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from cotail.errors import CotailError
from cotail.labels import (
    in_words,
)
from cotail.margins import goodness
from cotail.margins.caps import check_caps
from cotail.margins.regularity import is_settled, standard_errors
from cotail.margins.tail import IRREGULAR_SHAPE, ParetoTail, pareto_growth
from cotail.margins.variate import StandardColumn
from cotail.newton import Optimum, maximise
from cotail.numerics import Array
from cotail.results import LikelihoodFit
from cotail.sample import Data, Sample, as_sample
from cotail.ties import check_ties

_SHORT_RECORD = 30  # on fewer maxima, the shape's normal interval misses far too often


def fit_gev(data: Data) -> LikelihoodFit:
    """Fit the generalised extreme value distribution to maxima, by maximum likelihood.

    Parameters
    ----------
    data : array_like or Series, shape (periods,)
        Maxima, such as each year's largest claim. For individual claims use `fit_gpd`.

    Returns
    -------
    LikelihoodFit
        With the parameters ``loc``, ``scale`` and ``shape``.

    Notes
    -----
    P(X ≤ x) = exp(−(1 + shape · (x − loc)/scale)^(−1/shape)). The shape is positive for a heavy
    tail, so it is minus the ``c`` of ``scipy.stats.genextreme``.

    Examples
    --------
    >>> import cotail
    >>> maxima = cotail.examples.asymmetric_logistic(2).simulate(200, rng=1) ** 0.2
    >>> round(cotail.fit_gev(maxima[:, 0])["shape"], 1)
    0.1
    """
    sample = as_sample(data, 1)
    notes = check_maxima(sample, "GPD_FIT")
    margin, optimum = gev_optimum(sample.ascending[0])
    errors, irregular = standard_errors(optimum)
    notes = irregular + notes + gev_fit_notes(margin, optimum)
    estimates, title = margin.estimates(optimum.point, errors), f"GEV of {in_words(sample.names)}"
    return LikelihoodFit(estimates, notes, -2 * optimum.loglik, title=title)


def check_maxima(sample: Sample, instead: str) -> tuple[str, ...]:
    """Cautions about fitting a GEV to each column, or an error if ties or caps rule it out.

    ``instead`` names the function to use on individual claims.
    """
    notes = check_ties(sample, instead)
    for index, descending in enumerate(sample.descending, 1):
        notes += check_caps(descending, sample.n * 3 // 4, index)
    return notes + short_record_notes(sample.n)


def short_record_notes(maxima: int) -> tuple[str, ...]:
    if maxima >= _SHORT_RECORD:
        return ()
    return (
        f"Short record: the fit rests on {maxima} maxima, so it and its intervals are rough. "
        "Take maxima over shorter periods if you can.",
    )


def gev_fit_notes(margin: StandardColumn, optimum: Optimum, column: int = 1) -> tuple[str, ...]:
    location, log_scale, shape = optimum.point.tolist()
    if shape <= IRREGULAR_SHAPE:
        return ()
    descending = np.sort(margin.values)[::-1]
    law = ParetoTail(shape=shape, scale=math.exp(log_scale), threshold=location)
    exponentials = np.exp(-law.log_period(goodness.untied(descending, descending[-1])))
    statistic = goodness.anderson_darling(exponentials[::-1])
    p_value = goodness.fit_p_value(statistic, shape, located=True)
    return goodness.poor_fit_notes(p_value, column, "GEV", "Check that they are maxima.")


def gev_exponentials(column: Array) -> Array:
    """−log F(x) under the column's fitted GEV: standard exponential, small values extreme."""
    margin, optimum = gev_optimum(column)
    return np.exp(margin.variate(optimum.point))


def gev_optimum(column: Array) -> tuple[StandardColumn, Optimum]:
    low, centre, high = np.quantile(column, [0.15, 0.5, 0.85])
    unit = float(high - low) or float(column.std())
    margin = StandardColumn((column - centre) / unit, float(centre), unit, located=True)
    loglik = partial(gev_loglik, margin)
    for start in sorted(_gev_starts(margin.values), key=loglik, reverse=True)[:3]:
        with np.errstate(all="ignore"):
            optimum = maximise(
                loglik, partial(gev_derivatives, margin), start, margin.low, margin.high
            )
        if is_settled(optimum, [optimum.point[-1]]) and not optimum.at_bound[1]:
            return margin, optimum
    raise CotailError(
        "The GEV fit did not converge. It needs maxima; many equal values, such as nil claims, "
        "leave its likelihood without a peak. Use a method based on ranks or a threshold."
    )


def gev_loglik(margin: StandardColumn, point: Array) -> float:
    variate = margin.variate(point)
    return margin.log_jacobian(point, variate) - float(np.exp(variate).sum())


def gev_derivatives(margin: StandardColumn, point: Array) -> tuple[Array, Array]:
    """The gradient and the Hessian."""
    variate = margin.variate(point)
    bend = -np.exp(variate)
    return margin.derivatives(point, variate, bend, bend)[:2]


def _gev_starts(values: Array) -> Iterator[Array]:
    """For each trial shape, match the spread and then widen until every value is in support."""
    for shape in (-0.3, 0.0, 0.2, 0.5, 1.0, 2.0):
        low, middle, high = pareto_growth(shape, -np.log(-np.log([0.15, 0.5, 0.85])))
        needed = -(shape * values).min() / (1 + shape * middle)
        scale = max(1 / (high - low), 1.1 * needed, -values.min() / 10)
        yield np.array([-scale * middle, math.log(scale), shape])
