"""Hall and Tajvidi's estimate of the joint law of two maxima, and its quantile curves."""

from __future__ import annotations

from functools import partial

import numpy as np
import scipy
from numpy.typing import ArrayLike

from cotail.checks import between, one_of, paired, proportion
from cotail.dependence.base import PickandsFunction
from cotail.dependence.maxima import MARGINS, METHODS
from cotail.dependence.pickands import pickands
from cotail.errors import CotailError
from cotail.margins.gev import fit_gev
from cotail.margins.tail import pareto_growth
from cotail.numerics import Array, floats
from cotail.sample import Data, Sample, as_sample

CURVE_POINTS = np.linspace(0, 1, 100)[1:-1]  # evd's, without the two that lie at infinity


def maxima_cdf(
    data: Data, x: ArrayLike, y: ArrayLike, *, method: str = "cfg", margins: str = "ranks"
) -> Array:
    """Estimate P(X ≤ x, Y ≤ y) for two maxima, from their margins and the Pickands function.

    Parameters
    ----------
    data : array_like or DataFrame, shape (rows, 2)
        Two columns of maxima.
    x, y : array_like
        Amounts of the first and the second column. One may be a single number.
    method : {"cfg", "pickands", "deheuvels", "hall-tajvidi", "mele"}, default "cfg"
        As for `pickands`. The estimate of A is the convex one. "mele" describes only the tail, so
        with it both amounts must be large.
    margins : {"ranks", "gev", "exponential"}, default "ranks"
        "ranks" takes each margin to be the share of its rows up to the amount, over n + 1. It stops
        at an amount beyond the largest. "gev" can extrapolate. With "exponential" the data are the
        paper's Y, of which small values are extreme.

    Returns
    -------
    ndarray
        In the shape of `x` and `y`.

    Notes
    -----
    With Yⱼ = −log Fⱼ at the amounts, this is exp(−(Y₁ + Y₂) A(Y₂/(Y₁ + Y₂))), by (2.1) of [1]_. On
    the exponential scale itself that is the chance G that both *pass* their amounts, and the result
    is 1 − exp(−x) − exp(−y) + G.

    References
    ----------
    .. [1] Hall, P. and Tajvidi, N. (2000). Distribution and dependence-function estimation for
       bivariate extreme-value distributions.

    Examples
    --------
    >>> import cotail
    >>> maxima = cotail.examples.asymmetric_logistic(2).simulate(2000, rng=1)
    >>> round(float(cotail.maxima_cdf(maxima, 2, 2)), 1)  # the truth is 0.49
    0.5
    """
    sample = as_sample(data, 2)
    margins = one_of("margins", margins, MARGINS)
    amounts = paired("x and y", between("x", x), between("y", y))
    dependence = _dependence(sample, method, margins)
    first, second = map(partial(_exponentials, margins), "xy", sample.ascending, amounts)
    total = first + second
    chance = np.exp(-total * dependence.pickands(second / np.maximum(total, 1e-300)))
    if margins == "exponential":
        chance = np.maximum(chance - np.expm1(-first) - np.exp(-second), 0)
    return floats(chance)


def quantile_curve(
    data: Data, prob: float, *, method: str = "cfg", margins: str = "ranks"
) -> Array:
    """The pairs of amounts that two maxima both stay below with a given probability.

    Parameters
    ----------
    data : array_like or DataFrame, shape (periods, 2)
        Two columns of maxima, such as each year's largest claim on two lines.
    prob : float
        The probability F(x, y) that neither exceeds its amount, such as 0.95.
    method : str, default "cfg"
        The estimator of the dependence, as in `pickands`.
    margins : {"ranks", "gev"}, default "ranks"
        With "ranks" the amounts are sample quantiles, so the curve stays within the data. With
        "gev" it can extrapolate.

    Returns
    -------
    ndarray, shape (98, 2)
        Points (x, y), by increasing x.

    Notes
    -----
    With yⱼ = −log Fⱼ, the curve is (y₁ + y₂) A(y₂/(y₁ + y₂)) = −log prob, by (2.1) of [1]_.

    References
    ----------
    .. [1] Hall, P. and Tajvidi, N. (2000). Distribution and dependence-function estimation for
       bivariate extreme-value distributions.

    Examples
    --------
    >>> import cotail
    >>> maxima = cotail.examples.asymmetric_logistic(2).simulate(200, rng=1) ** 0.2
    >>> cotail.quantile_curve(maxima, 0.9)[49].round(1)
    array([1.7, 1.7])
    """
    sample = as_sample(data, 2)
    margins = one_of("margins", margins, ("ranks", "gev"))
    if margins == "ranks" and not 1 <= proportion("prob", prob) * sample.n <= sample.n - 1:
        raise CotailError(
            f"prob {prob:g} lies beyond what {sample.n:,} rows can show. "
            'Use margins "gev" to extrapolate.'
        )
    dependence = _dependence(sample, method, margins)
    t = CURVE_POINTS
    # −log F = (y₁ + y₂) A(t) on the exponential scale, by (2.1) of Hall and Tajvidi.
    exponentials = -np.log(proportion("prob", prob)) * np.array([1 - t, t]) / dependence.pickands(t)
    coordinates = []
    for column, y in zip(sample.ascending, exponentials):
        if margins == "ranks":
            coordinates.append(np.quantile(column, np.exp(-y)))
        else:
            fit = fit_gev(column)
            coordinates.append(fit["loc"] + fit["scale"] * pareto_growth(fit["shape"], -np.log(y)))
    return np.column_stack(coordinates)


def _dependence(sample: Sample, method: str, margins: str) -> PickandsFunction:
    method = one_of("method", method, (*METHODS, "mele"))
    is_ranked = method == "mele" and margins == "gev"
    return pickands(sample, method=method, margins="ranks" if is_ranked else margins)


def _exponentials(margins: str, name: str, ascending: Array, amounts: Array) -> Array:
    """−log F at the ``amounts``. Where F is 0 it is large enough for exp(−Y) to be 0 too."""
    if margins == "exponential":
        return floats(np.maximum(amounts, 0))
    if margins == "gev":
        fit = fit_gev(ascending)
        chances = scipy.stats.genextreme.cdf(amounts, -fit["shape"], fit["loc"], fit["scale"])
    elif amounts.max() > ascending[-1]:
        raise CotailError(
            f"{name} = {amounts.max():,.10g} lies beyond the largest row, {ascending[-1]:,.10g}, "
            'where ranks show nothing. Use margins "gev" to extrapolate.'
        )
    else:
        chances = ascending.searchsorted(amounts, "right") / (ascending.size + 1)
    return floats(np.where(chances > 0, -np.log(np.maximum(chances, 1e-300)), 1e4))
