"""A tail that stops without a pile."""

import numpy as np
from pytest import approx

import cotail
from cotail.law.averaging import fit_tails
from cotail.law.kaplan_meier import KaplanMeier
from cotail.law.stops import unstopped_hazards


def test_a_stop_truncates_the_tail():
    free, end, cut = np.linspace(0, 9, 19), 5.0, 0.6 * 0.95
    survival = np.where(free < end, np.exp(-free) - cut * np.exp(-end), (1 - cut) * np.exp(-free))
    assert unstopped_hazards(-np.log(survival), end, 0.6) == approx(free)


def test_claims_that_crowd_toward_an_end_are_told_from_those_that_do_not(rng):
    def probabilities(draw):
        return [fit_tails(KaplanMeier(draw())).stop_probability for _ in range(15)]

    assert np.median(probabilities(lambda: np.exp(3 * rng.beta(2, 1.7, 400)))) > 0.5
    assert max(probabilities(lambda: rng.pareto(1.5, 400))) < 0.2


def test_the_upper_bound_does_not_rely_on_a_stop():
    claims = np.exp(3 * (1 - ((np.arange(400) + 0.5) / 400) ** (1 / 1.7)))
    found = cotail.fit_joint_tail(claims).curve().probability(1.05 * claims.max())
    assert found.confidence_interval().high > 5 * found.estimate
