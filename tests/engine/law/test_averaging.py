"""The posterior over families and thresholds."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from cotail.law.averaging import fit_tails
from cotail.law.kaplan_meier import KaplanMeier
from cotail.law.margin import FittedMargin


@pytest.mark.parametrize("law", [stats.pareto(1.5), stats.lomax(3), stats.weibull_min(0.7)])
def test_plentiful_claims_give_back_their_own_tail(law):
    tails = fit_tails(KaplanMeier(law.isf((np.arange(20_000) + 0.5) / 20_000)))
    weights = tails.weights(1)
    logs = tails.log_quantiles(np.arange(weights.size), np.log([1e5]))[:, 0]
    assert weights.sum() == approx(1)
    assert np.exp(weights @ logs) == approx(law.isf(1e-5), rel=0.1)


@pytest.mark.parametrize("total_losses", [2, 4, 7])
@pytest.mark.parametrize("larger", [0, 3])
def test_a_claim_just_under_a_tie_does_not_decide_the_tail(total_losses, larger):
    claims = ((np.arange(40) + 0.5) / 40) ** -0.7
    claims[larger : larger + total_losses] = claims[larger + total_losses - 1]

    def far_amount(share_of_tie):
        claims[larger + total_losses] = share_of_tie * claims[larger]
        return FittedMargin(KaplanMeier(claims)).amounts(np.log([400]))[0]

    assert far_amount(1 - 1e-6) == approx(far_amount(0.99), rel=0.1)
