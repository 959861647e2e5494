"""One line's margin, on amounts that are censored or left-truncated."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from cotail import CotailError
from cotail.law.families import GeneralisedPareto, Lognormal, Pareto, Weibull
from cotail.law.kaplan_meier import KaplanMeier
from cotail.law.margin import FittedMargin


def far_amount(*record):
    """Passed by one claim in 10,000."""
    return FittedMargin(KaplanMeier(*record)).amounts(np.log([1e4]))[0]


def test_the_record_is_kaplan_and_meier(rng):
    amounts, limits = rng.lognormal(size=300).round(1) + 0.1, rng.choice([2, 5, 50], 300)
    seen, censored = np.minimum(amounts, limits), amounts >= limits
    record = KaplanMeier(seen, censored=censored)
    wanted = stats.ecdf(stats.CensoredData.right_censored(seen, censored)).sf
    assert np.exp(-record.hazards) == approx(wanted.evaluate(record.thresholds))


def test_a_weight_stands_for_that_many_claims(rng):
    amounts, weights = rng.lognormal(size=50), rng.integers(1, 4, 50)
    weighted = KaplanMeier(amounts, weights.astype(float))
    assert np.exp(-weighted.hazards) == approx(
        [weights[amounts > cut].sum() / weights.sum() for cut in weighted.thresholds]
    )


@pytest.mark.parametrize(
    ("family", "law"),
    [
        (Pareto, lambda f: stats.pareto(1)),
        (GeneralisedPareto, lambda f: stats.genpareto(f.theta, 1)),
        (Weibull, lambda f: stats.weibull_min(f.theta, scale=f.theta ** (1 / f.theta))),
        (Lognormal, lambda f: stats.lognorm(f.sigma, scale=np.exp(-f.cut * f.sigma))),
    ],
)
def test_each_family_is_scipys_above_its_threshold(family, law):
    tail, z = family(np.array(-1.0), np.array(0.7), np.array(2.0)), np.linspace(0, 3, 7)
    hazard, log_slope = tail.hazard(z)
    whole = law(tail)
    assert hazard == approx(whole.logsf(1) - whole.logsf(np.exp(z)))
    assert log_slope == approx(whole.logpdf(np.exp(z)) + z - whole.logsf(np.exp(z)))
    assert tail.excess(hazard) == approx(z, abs=1e-9)


def test_censored_amounts_recover_the_tail_that_limits_hide(rng):
    found = []
    for _ in range(15):
        amounts, limits = rng.random(2000) ** -0.6, rng.choice([5, 10, 20], 2000)
        seen = np.minimum(amounts, limits)
        found.append([far_amount(seen, None, amounts >= limits), far_amount(seen)])
    allowed, ignored = np.median(found, axis=0) / 1e4**0.6
    assert allowed == approx(1, abs=0.25)
    assert ignored < 0.5


def test_truncated_amounts_recover_the_tail_that_thresholds_bend(rng):
    thresholds, found = 1.15 ** np.arange(10), []
    for _ in range(15):
        amounts = rng.random((10, 300)) ** -0.6
        listed = amounts[amounts >= thresholds[:, None]]
        weights = 10 / (listed >= thresholds[:, None]).sum(axis=0)
        found.append([far_amount(listed, weights), far_amount(listed)])
    allowed, ignored = np.median(found, axis=0) / 1e4**0.6
    assert allowed == approx(1, abs=0.25)
    assert ignored > allowed * 1.2


def test_amounts_that_are_all_censored_show_no_tail():
    with pytest.raises(CotailError, match="Every amount is at its policy limit"):
        KaplanMeier(np.arange(1.0, 9), censored=np.ones(8, bool))
