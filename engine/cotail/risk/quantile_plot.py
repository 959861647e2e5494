"""The largest claims beside the tail that was fitted to them."""

from __future__ import annotations

import math

import numpy as np

from cotail.labels import (
    in_words,
)
from cotail.law.fitted import FittedLaw
from cotail.margins.gpd import fit_gpd
from cotail.margins.plots import QuantilePlot
from cotail.margins.tail import pareto_growth
from cotail.numerics import Array
from cotail.sample import Data, as_sample


def tail_qq(data: Data, *, k: float | None = None, level: float = 0.95) -> QuantilePlot:
    """Compare the largest claims with the tail that is fitted to them.

    Parameters
    ----------
    data : array_like or Series, shape (claims,)
        The amounts of one line of business.
    k : int, optional
        Compare the k largest claims with their `fit_gpd`. By default the tail is that of
        `fit_joint_tail`, on which prices rest.
    level : float, default 0.95
        The confidence level, between 0 and 1.

    Returns
    -------
    QuantilePlot

    Notes
    -----
    The i-th largest of m claims is set against the amount exceeded with probability i/(m + 1). The
    band comes from that probability's Beta(i, m + 1 − i) law. It takes the fit as known, so the
    claims leave it less often than `level` suggests.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> table = cotail.tail_qq(claims["ALAE"], k=100).to_frame()
    >>> int(table["observed"].between(table["lower"], table["upper"]).sum())
    100
    """
    sample = as_sample(data, 1)
    descending = sample.descending[0]
    title = f"QQ plot of the tail of {in_words(sample.names)}"
    if k is None:
        law = FittedLaw(sample.columns)
        margin, origin = law.margins[0], float(law.origins[0])
        largest = descending[
            : math.ceil(margin.record.size * math.exp(-margin.large_hazard) - 1e-9)
        ]
        return QuantilePlot.of(
            largest,
            int(margin.record.size),
            lambda hazards: origin + margin.amounts(hazards),
            level,
            title,
        )
    fit = fit_gpd(sample, k=k)

    def quantile(hazards: Array) -> Array:
        return fit.threshold + fit["scale"] * pareto_growth(fit["shape"], hazards)

    above = int(np.count_nonzero(descending > fit.threshold))
    return QuantilePlot.of(descending[:above], above, quantile, level, title)
