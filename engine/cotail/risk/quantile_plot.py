"""The largest claims beside the tail that was fitted to them."""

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
    """The QQ plot of the fitted law's tail, or with ``k`` that of the GPD above X₍ₙ₋ₖ₎.

    The band is pointwise and takes the fit as known, so the claims leave it less often than
    ``level`` suggests.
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
