"""One line's margin, on amounts that are censored or left-truncated."""

import numpy as np
from pytest import approx
from scipy import stats

from cotail.law.kaplan_meier import KaplanMeier
from cotail.law.margin import FittedMargin


def far_amount(*record):
    """Passed by one claim in 10,000."""
    return FittedMargin(KaplanMeier(*record)).amounts(np.log([1e4]))[0]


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


def test_draws_are_ordered_by_their_scores_and_surround_the_estimate(rng):
    margin, hazards = FittedMargin(KaplanMeier(rng.random(200) ** -0.6)), np.array([6.0, 9.0])
    scores = stats.norm.ppf((np.arange(192) + 0.5) / 192)
    drawn = margin.draws(scores, np.zeros(192)).amounts(hazards, slice(None))
    assert np.all(np.diff(drawn, axis=0) >= 0)
    assert np.all((drawn[48] < margin.amounts(hazards)) & (margin.amounts(hazards) < drawn[144]))
