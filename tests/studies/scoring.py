"""How an estimate is judged: against the truth, and against what an actuary does today."""

import numpy as np
from scipy import stats

import cotail
from cotail.margins.tail import gpd_tail


def baseline(totals, retention):
    """A GPD on the top tenth of the summed loss, or on its 20 largest values if that is more."""
    try:
        fit = gpd_tail(np.sort(totals)[::-1], max(totals.size // 10, 20))
    except cotail.CotailError:  # fewer than five claims above the threshold
        return np.mean(np.less.outer(retention, totals), axis=-1)
    beyond = stats.genpareto.sf(retention, fit.shape, fit.threshold, fit.scale)
    return fit.rate * beyond


def log_error(estimate, truth):
    return np.log(max(estimate / truth, 1e-9))


def covers(result, truth):
    interval = result.confidence_interval()
    return interval.low <= truth <= interval.high
