"""Lines whose tails are alike."""

import numpy as np
from pytest import approx

import cotail
from cotail.law.kaplan_meier import KaplanMeier
from cotail.law.margin import FittedMargin
from cotail.law.sharing import Lender, log_bayes_factors, pool


def pareto(index, count, scale=1):
    return KaplanMeier(scale * ((np.arange(count) + 0.5) / count) ** -index)


def test_the_evidence_is_about_shape_and_not_scale():
    records = [pareto(0.5, 200), pareto(0.5, 300), pareto(0.5, 300, 1000), pareto(1.5, 300)]
    factors = log_bayes_factors(records, (0.7, 0.7))[0]
    assert factors[1] == approx(factors[2])
    assert factors[3] < -3 < 3 < factors[1]


def test_a_thin_record_borrows_the_shape_of_any_other():
    own, hazard = pareto(0.3, 15, 7), np.log([1000])
    shared = pool(own, [Lender(pareto(0.3, 600, 1e4), alike=1)])
    alone, helped = (FittedMargin(own, each).amounts(hazard)[0] for each in ([], [shared]))
    assert helped == approx(7 * 1000**0.3, rel=0.1)
    assert abs(np.log(helped / 7 / 1000**0.3)) < abs(np.log(alone / 7 / 1000**0.3))


def test_the_same_claims_are_not_counted_twice():
    assert pool(pareto(0.5, 50), [Lender(pareto(0.5, 50), alike=1, correlation=1)]) is None


def test_sharing_takes_most_of_the_extra_cost_off_claims_in_five_columns(rng, monkeypatch):
    samples = [
        rng.lognormal(size=(200, 1)) * np.eye(5)[rng.integers(5, size=200)] for _ in range(9)
    ]

    def log_costs(listings):
        return np.log([cotail.fit_joint_tail(x).curve().layer(13, 13) for x in listings])

    totals, shared = log_costs([x.sum(axis=1) for x in samples]), log_costs(samples)
    monkeypatch.setattr("cotail.law.sharing._PRIOR_ODDS", 1e-300)
    assert np.median(shared - totals) < np.median(log_costs(samples) - totals) / 2
