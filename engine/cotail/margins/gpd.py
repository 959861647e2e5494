"""The generalised Pareto distribution above a threshold, by maximum likelihood."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import scipy
from numpy.typing import ArrayLike

from cotail.checks import between
from cotail.errors import CotailError, UndefinedError
from cotail.labels import (
    in_row_order,
    in_words,
)
from cotail.margins import goodness
from cotail.margins.caps import check_caps
from cotail.margins.index import few_rows_notes, tail_size
from cotail.margins.regularity import standard_errors
from cotail.margins.tail import IRREGULAR_SHAPE, ParetoTail, exceedances, gpd_estimate
from cotail.margins.variate import StandardColumn
from cotail.newton import Optimum
from cotail.numerics import Array, Mask, floats
from cotail.results import Interval, LikelihoodFit, normal_multiple
from cotail.sample import Data, as_sample

_FIRST_PLACE, _LAST_PLACE = -30, 300  # on the profile, short of rounding and overflow


@dataclass(frozen=True, eq=False, repr=False)
class GpdFit(LikelihoodFit):
    """A generalised Pareto fit, as `fit_gpd` gives, with ``scale`` and ``shape``.

    Attributes
    ----------
    threshold : float
        The amount above which it was fitted.
    k : int
        How many of the largest claims were used.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> fit = cotail.fit_gpd(claims["ALAE"], threshold=50_000)
    >>> fit.k, round(fit.shape_profile_interval().high, 2)
    (62, 0.98)
    """

    threshold: float
    k: int
    _excesses: Array = field(repr=False)  # in units of the scale, the exact ones first
    _exact_count: int
    _p_value: float | None

    @property
    def fit_p_value(self) -> float:
        """Of the Anderson–Darling test. A small one says that the excesses are not a GPD's."""
        if self._p_value is None:
            raise UndefinedError("No test of fit: the shape is at or below -0.5.")
        return self._p_value

    def shape_profile_interval(self, level: float = 0.95) -> Interval:
        """The shapes that a likelihood ratio test would not reject.

        On few claims this is more accurate than the normal interval, since it can be skewed.

        Parameters
        ----------
        level : float, default 0.95
            The confidence level, between 0 and 1.

        Returns
        -------
        Interval
        """
        se, z = self.parameters["shape"].standard_error, normal_multiple(level)
        peak = math.log1p(self["shape"] * float(self._excesses.max()))
        top = self._profile(peak)[1]

        def beyond(place: float) -> float:
            """The likelihood ratio's root is nearly linear, so it is quick to solve for."""
            return math.sqrt(2 * max(top - self._profile(place)[1], 0)) - z

        def end(step: float) -> float:
            near = peak
            while beyond(far := near + step) < 0:
                if not _FIRST_PLACE < far < _LAST_PLACE:
                    return -1.0 if step < 0 else self._profile(far)[0]
                near, step = far, 2 * step
            return max(self._profile(scipy.optimize.brentq(beyond, near, far, xtol=1e-7))[0], -1)

        return Interval(end(-4 * z * se), end(4 * z * se))

    def _figures(self) -> Mapping[str, object]:
        return {**super()._figures(), "fit_p_value": self._p_value}

    def _profile(self, place: float) -> tuple[float, float]:
        """A shape and its profile log-likelihood, where log(1 + ξ · largest excess/σ) = ``place``.

        Given ξ/σ, the likelihood equation for σ has a closed form, so no inner search is needed.
        """
        excesses, count = self._excesses, self._exact_count
        ratio = math.expm1(min(max(place, _FIRST_PLACE), _LAST_PLACE) or 1e-12) / excesses.max()
        logs, slopes = np.log1p(ratio * excesses), excesses / (1 + ratio * excesses)
        scale = float(slopes.sum() / (1 / (1 + ratio * excesses[:count])).sum())
        shape = float(ratio * scale)
        return shape, float(-count * math.log(scale) - logs.sum() / shape - logs[:count].sum())


def fit_gpd(
    data: Data,
    *,
    k: float | None = None,
    threshold: float | None = None,
    limits: ArrayLike | None = None,
) -> GpdFit:
    """Fit the generalised Pareto distribution to the largest claims, by maximum likelihood.

    Parameters
    ----------
    data : array_like or Series, shape (claims,)
        The amounts of one line of business.
    k : int, optional
        How many of the largest claims to use. By default it is chosen from the data.
    threshold : float, optional
        Use the claims above this amount. Give it or `k`, not both.
    limits : float, array_like or Series, optional
        The policy limit, or one for each claim. A claim at or above its limit is censored: it is
        known only to be at least that large. NaN is no limit. A Series is matched to the data's row
        labels if it has them all, and otherwise goes by position.

    Returns
    -------
    GpdFit

    See Also
    --------
    tail_qq, mean_excess : Plots by which to choose the threshold.

    Notes
    -----
    Above the threshold u, P(X > x | X > u) = (1 + shape · (x − u)/scale)^(−1/shape).

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> cotail.fit_gpd(claims["ALAE"], k=100).to_frame()["estimate"].round(2).to_dict()
    {'scale': 25893.05, 'shape': 0.47}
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
    exact, censored = exceedances(descending, threshold), np.empty(0)
    notes = few_rows_notes(exact.size)
    if limits is not None:
        values = sample.columns[0]
        capped = _censored(values, in_row_order(data, limits))
        descending = np.sort(values[~capped])[::-1]
        exact = exceedances(descending, threshold)
        censored = np.sort(values[capped & (values > threshold)]) - threshold
    if not (censored >= exact[0]).any():
        notes += check_caps(np.insert(descending, exact.size, threshold), exact.size)
    scale, shape = gpd_estimate(exact, censored)
    point = np.array([0, shape])
    margin, beyond = (
        StandardColumn(part / scale, 0, scale, located=False) for part in (exact, censored)
    )
    # At the peak, the log survival of all the excesses sums to minus the number of exact ones.
    loglik = -exact.size * (math.log(scale) + 1 + shape)
    hessian, p_value = np.full((2, 2), np.nan), gpd_p_value(margin.values, shape, beyond.values)
    if shape > IRREGULAR_SHAPE:
        hessian = _hessian(margin, point, 0)
    if censored.size and shape > -1:
        loglik -= shape * beyond.variate(point).sum()
        # A censored value adds v without the Jacobian.
        hessian += _hessian(beyond, point, 1) - _hessian(beyond, point, 0)
    errors, irregular = standard_errors(Optimum(point, loglik, hessian, np.zeros(2, bool), True))
    notes = irregular + notes + gpd_fit_notes(p_value)
    estimates = margin.estimates(point, errors)
    return GpdFit(
        estimates,
        notes,
        -2 * loglik,
        threshold,
        size,
        np.append(margin.values, beyond.values),
        exact.size,
        p_value,
        title=f"GPD of {in_words(sample.names)}",
    )


def gpd_p_value(descending: Array, shape: float, censored: ArrayLike = ()) -> float | None:
    """The excesses are in units of the scale. Censored ones are completed by evenly spread
    quantiles of the fit, which errs toward passing it."""
    if shape <= IRREGULAR_SHAPE:
        return None
    tail = ParetoTail(shape=shape, scale=1, threshold=0)
    hazards = tail.log_period(goodness.untied(descending, 0))
    if count := np.size(censored):
        chances = (0.5 + np.arange(count) * (5**0.5 - 1) / 2) % 1
        hazards = np.sort(np.append(hazards, tail.log_period(censored) - np.log(chances)))[::-1]
    return goodness.fit_p_value(goodness.anderson_darling(hazards), shape, located=False)


def gpd_fit_notes(p_value: float | None, column: int = 1) -> tuple[str, ...]:
    advice = "Look at TAIL_QQ. Try a higher threshold, midway between any rounded amounts."
    return goodness.poor_fit_notes(p_value, column, "GPD", advice)


def _censored(values: Array, limits: ArrayLike) -> Mask:
    try:
        filled = floats(np.ma.asarray(limits, float).filled(np.nan))
        own = np.broadcast_to(filled.ravel(), values.shape)
    except (TypeError, ValueError):
        raise CotailError(
            f"limits must be one number, or one for each of the {values.size:,} claims."
        ) from None
    if (own <= 0).any():
        raise CotailError("limits must be above 0. Leave a cell empty for no limit.")
    return values >= own


def _hessian(margin: StandardColumn, point: Array, slope: float) -> Array:
    variate = margin.variate(point)
    return margin.derivatives(point, variate, 0 * variate + slope, 0 * variate)[1]
