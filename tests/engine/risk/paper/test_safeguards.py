"""Safeguards that ordinary claims never call on. ``python -m tests.mutation`` finds such gaps."""

import math
from dataclasses import replace

import numpy as np
from pytest import approx
from scipy import stats

import cotail
from cotail import AllExceed, AnyExceeds, ParetoTail, fit_joint_tail
from tests.engine.helpers import even, notes_of
from tests.studies.laws import Gumbel, Law


def test_a_tail_that_only_seems_to_end_has_an_exponential_rival():
    def upper(shape, n):
        values = even(stats.genpareto(shape), n)
        return fit_joint_tail(values, k=n // 2).curve().probability(1e3).confidence_interval().high

    claims = even(stats.genpareto(-0.4), 100)
    fit, found = cotail.fit_gpd(claims, k=30), fit_joint_tail(claims, k=30).curve().probability(6)
    mean_excess = claims[:30].mean() - fit.threshold
    assert found.estimate == 0
    assert found.confidence_interval().high > 0.3 * math.exp(-(6 - fit.threshold) / mean_excess)
    assert upper(-0.4, 20_000) == 0


def test_cautions_of_the_paper_s_estimator(rng):
    claims = Law(Gumbel(1.6), "Pareto").draw(rng)
    assert "no finite mean" in notes_of(fit_joint_tail(claims**3, k=200).curve().probability(1e9))
    few = fit_joint_tail(claims, k=200).curve().probability(300, ke=6000)
    assert f"only {few.count}. Raise ke" in notes_of(few)
    apart = fit_joint_tail(rng.random((2000, 2)) ** -0.5, k=200)
    assert "No stable stretch" in notes_of(
        apart.probability(AllExceed([30, 30]), scale_by_eta=False)
    )


def test_where_the_data_speak_the_error_is_binomial(fires):
    found = fit_joint_tail(fires, k=200).probability(AnyExceeds([3, 3]))
    share = np.mean((fires > 3).any(axis=1))
    exact = stats.binomtest(round(share * 1748), 1748).proportion_ci()
    assert (found.se, found.confidence_interval().high) == approx(
        (math.sqrt(share * (1 - share) / 1748), exact.high)
    )
    uninflated = fit_joint_tail(fires, k=200).probability(AnyExceeds([20, 20]), ke=1748)
    assert (uninflated.count, uninflated.notes) == (13, ())


def test_known_margins_add_no_error_of_their_own(rng):
    rows, known = rng.random(2000) ** -0.5, ParetoTail(shape=0.5, scale=0.5, threshold=1)
    exact, fitted = (
        fit_joint_tail(rows, margins=[tail]).curve().probability(1e3, ke=1e8)
        for tail in (known, replace(known, k=100))
    )
    assert exact.se == approx(exact.estimate / math.sqrt(exact.count))
    assert fitted.se == approx(fitted.estimate * math.log(1e8 / 2000) / 10, rel=0.4)


def test_a_few_joint_claims_among_nils_still_give_a_joint_level(rng):
    rows = rng.pareto(2, (1000, 2)) * np.c_[np.arange(1000) < 503, np.arange(1000) >= 497]
    found = fit_joint_tail(rows, k=100).probability(AllExceed([9, 9]), scale_by_eta=False)
    assert (found.count, found.estimate > 0) == (6, True)


def test_a_boundary_that_meets_the_axes_is_corrected_like_a_sum(rng):
    tail = fit_joint_tail(rng.random((2000, 2)) ** -0.5, k=200)
    line = tail.probability(cotail.AboveCurve([[0, 90], [90, 0]]))
    assert line.estimate == approx(tail.curve().probability(90).estimate)


def test_a_rule_of_your_own_stays_with_the_estimator_that_you_chose(rng):
    tail = fit_joint_tail(rng.random((2000, 2)) ** -0.5, k=200)
    both = cotail.IncreasingSet(lambda x, y: (x > 30) & (y > 30))
    assert tail.probability(both).count == 45
    assert "fitted law" not in notes_of(tail.probability(both))
