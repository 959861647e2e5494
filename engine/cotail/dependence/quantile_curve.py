"""Quantile curves of a bivariate extreme-value distribution."""

from __future__ import annotations

import numpy as np

from cotail.checks import one_of, proportion
from cotail.dependence.maxima import METHODS
from cotail.dependence.pickands import pickands
from cotail.errors import CotailError
from cotail.margins.gev import fit_gev
from cotail.margins.tail import pareto_growth
from cotail.numerics import Array
from cotail.sample import Data, as_sample

CURVE_POINTS = np.linspace(0, 1, 100)[1:-1]  # evd's, without the two that lie at infinity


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
    method = one_of("method", method, (*METHODS, "mele"))
    if margins == "ranks" and not 1 <= proportion("prob", prob) * sample.n <= sample.n - 1:
        raise CotailError(
            f"prob {prob:g} lies beyond what {sample.n:,} rows can show. "
            'Use margins "gev" to extrapolate.'
        )
    dependence = pickands(sample, method=method, margins="ranks" if method == "mele" else margins)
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
