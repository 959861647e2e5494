"""Safeguards that ordinary claims never call on. ``python -m tests.mutation`` finds such gaps."""

import math

import numpy as np
from pytest import approx
from scipy import integrate, stats

from cotail import AllExceed, WeightedSum, fit_joint_tail
from cotail.risk.survival import SurvivalTable
from tests.engine.helpers import even


def test_the_order_of_rows_that_differ_only_in_their_recoveries_does_not_matter(rng):
    rows = np.c_[rng.pareto(2, 6000).round(), -rng.random(6000) * (rng.random(6000) < 0.4)]
    one, other = (fit_joint_tail(x).curve().probability(0.5) for x in (rows, rows[::-1]))
    assert one.estimate == approx(other.estimate, rel=1e-12)


def test_a_line_with_one_amount_has_a_tail(rng):
    rows = np.c_[rng.pareto(2, 100), np.arange(100) == 0]
    assert 0 < fit_joint_tail(rows).probability(AllExceed([0, 2])).estimate < 0.01


def test_no_probability_is_zero(rng):
    found = fit_joint_tail(rng.random(500)).curve().probability(1e99)
    assert found.estimate >= found.confidence_interval().low > 0


def test_a_line_that_hardly_matters_gets_no_caution(rng):
    rows = np.c_[rng.pareto(2, 2000), np.r_[rng.uniform(0.5, 1, 20), np.zeros(1980)]]
    assert fit_joint_tail(rows).curve().probability(15).notes == ()


def test_all_the_scenarios_can_be_had_unmerged(rng):
    tail = fit_joint_tail(rng.pareto(2, 100).round())
    assert tail.scenarios(10**6).weights.size == np.count_nonzero(tail._law.scenarios.weights)


def test_a_quantile_inside_a_tie_is_the_tie():
    claims = np.minimum(even(stats.pareto(2), 1000), 3)
    assert fit_joint_tail(claims).curve().quantile(0.05).estimate == 3


def test_a_sum_is_the_same_as_a_set_and_on_its_curve(fires):
    tail = fit_joint_tail(fires, k=200)
    assert tail.probability(WeightedSum([1, 0], above=3)) is tail.curve([1, 0]).probability(3)


def test_an_unlimited_layer_beyond_the_table_follows_its_pareto_tail():
    table = SurvivalTable(np.array([1.0, 10]), np.array([1, 0.01]), shape=0.5)
    assert table.layer(40, math.inf) == approx(integrate.quad(lambda x: x**-2, 40, np.inf)[0])
