"""Tawn's (1988) tests of independence between maxima, against the logistic model."""

from __future__ import annotations

import math

import numpy as np
from scipy import special

from cotail.checks import one_of
from cotail.dependence.max_stability import copula_notes
from cotail.dependence.maxima import exponential_scale
from cotail.labels import (
    in_words,
)
from cotail.margins.gev import check_maxima, gev_optimum
from cotail.models.joint_fits import fit_maxima
from cotail.results import Significance
from cotail.sample import Data, as_sample


def independence_test(data: Data, *, method: str = "ratio") -> Significance:
    """Test whether two columns of maxima are independent, against the logistic model.

    Parameters
    ----------
    data : array_like or DataFrame, shape (periods, 2)
        Two columns of maxima, such as each year's largest claim on two lines.
    method : {"ratio", "score"}, default "ratio"
        Tawn's likelihood ratio test, or his score test, which is rougher. Both fit GEV margins.

    Returns
    -------
    Significance
        A small ``p_value`` says that they are dependent.

    Notes
    -----
    With D the fall in deviance from independence to the logistic model, the p-value is ½ P(χ²₁ >
    D), since independence is on the model's boundary. The statistic is 2D, as R's evd prints it.
    evd reads that off a χ² table, which rejects too often.

    Examples
    --------
    >>> import cotail
    >>> maxima = cotail.examples.asymmetric_logistic(2).simulate(200, rng=1) ** 0.2
    >>> round(cotail.independence_test(maxima).statistic)
    339
    """
    sample = as_sample(data, 2)
    notes = check_maxima(sample, "TAILDEP") + copula_notes(sample, "TAILDEP")
    method = one_of("method", method, ("ratio", "score"))
    title = f"Test of the independence of {in_words(sample.names)}: {method}"
    if method == "ratio":
        apart = -2 * sum(gev_optimum(column)[1].loglik for column in sample.ascending)
        fall = max(apart - fit_maxima(sample, "log").deviance, 0)
        # Independence is on the boundary, so half of the null law sits at zero.
        p_value = float(special.chdtrc(1, fall) / 2) if fall > 1e-6 else 1.0
        return Significance(2 * fall, p_value, notes, title=title)
    x, y = exponential_scale(sample, "gev")
    total = x + y
    scores = (x - 1) * np.log(x) + (y - 1) * np.log(y) - (total - 2) * np.log(total) - 1 / total
    statistic = float(scores.sum() / math.sqrt(sample.n * math.log(sample.n) / 2))
    note = "The score test is rough: it reaches its normal limit very slowly. Prefer ratio."
    return Significance(statistic, float(special.ndtr(statistic)), (*notes, note), title=title)
