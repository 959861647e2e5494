"""The posterior over families and thresholds."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from cotail.law.averaging import fit_tails
from cotail.law.kaplan_meier import KaplanMeier


@pytest.mark.parametrize("law", [stats.pareto(1.5), stats.lomax(3), stats.weibull_min(0.7)])
def test_plentiful_claims_give_back_their_own_tail(law):
    tails = fit_tails(KaplanMeier(law.isf((np.arange(20_000) + 0.5) / 20_000)))
    weights = tails.weights(1)
    logs = tails.log_quantiles(np.arange(weights.size), np.log([1e5]))[:, 0]
    assert weights.sum() == approx(1)
    assert np.exp(weights @ logs) == approx(law.isf(1e-5), rel=0.1)
