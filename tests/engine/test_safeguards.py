"""Safeguards that ordinary claims never call on. ``python -m tests.mutation`` finds such gaps."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate, stats

import cotail
from cotail import AllExceed, AnyExceeds, ParetoTail, WeightedSum, fit_joint_tail, newton
from cotail.dependence.amse import AsymptoticError
from cotail.law.kaplan_meier import KaplanMeier
from cotail.margins.regularity import regular_covariance
from cotail.margins.tail import gpd_estimate
from cotail.margins.variate import Margin
from cotail.models.catalogue import family_of
from cotail.models.likelihood import JointLikelihood
from cotail.piles import find_piles
from cotail.pricing.counts import fit_size
from cotail.results import disagrees
from cotail.risk.survival import SurvivalTable
from tests.studies.laws import Gumbel, Law


def even(law, n):
    return law.isf((np.arange(n) + 0.5) / n)


def notes_of(result):
    return " ".join(result.notes)


# The optimiser and the likelihoods


def test_a_climb_stops_early_only_close_to_a_peak_and_on_its_parabola():
    def peak(curvature):
        return newton.Optimum(np.zeros(1), 0, np.array([[-curvature]]), np.zeros(1, bool), True)

    assert peak(20).draws_in(np.array([0.2]), -0.4)
    assert not peak(20).draws_in(np.array([0.2]), -0.2)
    assert not peak(2).draws_in(np.array([0.5]), -0.25)
    assert not peak(100).draws_in(np.array([0.2]), -2)


def climb(loglik, derivatives, start, low=-9.0):
    return newton.maximise(loglik, derivatives, np.array([start]), np.array([low]), np.array([9.0]))


def test_a_climb_ends_where_its_derivatives_fail_or_a_bound_holds_it():
    def finite_only(x):
        assert np.isfinite(x).all()
        return -x[0]

    failed = climb(finite_only, lambda x: (-np.ones(1), np.full((1, 1), np.nan)), 1.0)
    assert (failed.point[0], failed.converged) == (1, False)
    held = climb(finite_only, lambda x: (-np.ones(1), -np.ones((1, 1))), 1.0, low=0.0)
    assert (held.point[0], held.at_bound[0], held.converged) == (0, True, True)


def test_a_flat_likelihood_has_no_standard_errors():
    flat = newton.Optimum(np.zeros(2), 0, -np.diag([1, 1e-9]), np.zeros(2, bool), True)
    covariance, (note,) = regular_covariance(flat, [0.2])
    assert (covariance, "flat" in note) == (None, True)


def test_the_gradient_at_a_bound_is_the_one_sided_one(maxima):
    margins = [Margin(column, 0, 1, located=True) for column in maxima.T]
    likelihood = JointLikelihood(family_of("log"), margins)
    point = np.array([0, 0, 0.05, 0, 0, 0.05, 0.0])
    step = np.append(np.zeros(6), 1e-8)
    expected = (likelihood.loglik(point) - likelihood.loglik(point - step)) / 1e-8
    assert likelihood.derivatives(point)[0][-1] == approx(expected, rel=2e-4)


@pytest.mark.parametrize("shape", [0, 1e-9])
def test_the_information_of_an_exponential_tail(shape):
    x, point = even(stats.expon, 50), np.array([0, shape])
    margin = Margin(x, 0, 1, located=False)
    gradient, hessian, _ = margin.derivatives(point, margin.variate(point), 0 * x, 0 * x)
    assert (gradient[1], hessian[1, 1]) == approx(
        ((x**2 / 2 - x).sum(), (x**2 - 2 * x**3 / 3).sum())
    )


def test_a_gpd_fit_whose_shape_is_exactly_zero():
    # The likelihood equations hold at shape 0 when the mean square is twice the squared mean.
    x = np.array([1, 1, 1, 1, 6.0])
    assert gpd_estimate(x) == approx((x.mean(), 0), abs=2e-7)


def test_the_profile_of_a_very_short_heavy_tail_ends():
    fit = cotail.fit_gpd(10.0 ** np.array([-60, -30, 0, 30, 60, *[-99] * 5]), k=5)
    assert fit["shape"] < fit.shape_profile_interval(0.99).high < math.inf


def test_a_bounded_gev_has_no_test_of_fit(rng):
    assert "Poor fit" not in notes_of(cotail.fit_gev(np.r_[rng.random(200), rng.random(200) - 3]))


def test_a_gev_fits_beside_a_far_low_value(rng):
    assert cotail.fit_gev(np.append(-1e4, rng.gumbel(size=300)))["shape"] < -0.5


# Moments and dependence


def test_a_weight_on_the_triangle_covers_half_the_square():
    weight = cotail.MomentWeight(lambda x, y: [x**0], triangle=True)
    assert weight.on_cells(10).sum() == approx(0.5)


def test_moments_outside_the_model_are_not_taken_for_solved(rng):
    fit = cotail.fit_moments(rng.random((500, 1)) * [1, 2], "amix", k=50)
    assert "outside this model's range" in notes_of(fit)


def test_the_moment_test_s_p_values_are_centred_under_the_model():
    model = cotail.tail_model("log", 0.6)
    samples = [model.simulate(600, rng=seed) for seed in range(60)]
    found = [cotail.goodness_of_fit(rows, "log", k=40, draws=50) for rows in samples]
    assert 0.3 < np.median([each.p_value for each in found]) < 0.7


def test_stdf_by_each_method_is_the_estimator_of_that_name(lossalae):
    for method in ("mele", "elliptical"):
        joint = cotail.tail_dependence(lossalae, k=100, method=method).estimate
        assert cotail.stdf(lossalae, 1, 1, k=100, method=method) == approx(2 - joint)
        assert joint != 0.42


def test_with_no_bias_every_row_should_be_used():
    assert AsymptoticError(1, 0, 1).optimal_k(100) == math.inf


def test_an_interior_conditional_fit_has_no_caution(untied):
    assert cotail.conditional_extremes(untied, 2, k=100, margins="ranks").notes == ()


def test_a_mean_excess_plot_has_at_most_500_points(rng):
    assert 200 < cotail.mean_excess(rng.random(5000)).k.size <= 500


# Piles and the fitted law


def test_a_pile_is_near_the_top_and_more_than_its_neighbours_rounding():
    amounts = np.arange(1.0, 1001)
    assert [pile.value for pile in find_piles(np.sort(np.append(amounts, [980] * 30)))] == [980]
    assert find_piles(np.sort(np.append(amounts, [800] * 300))) == []
    # Every other amount is round, so the one just below says nothing about rounding.
    rounded = np.repeat(np.arange(1.0, 201), [*[9] * 197, 1, 9, 1])
    assert find_piles(rounded) == []


def test_a_small_disagreement_is_none_however_significant():
    assert not disagrees(10**6, 0.1, 110_000)
    assert disagrees(10**6, 0.1, 130_000)


def test_a_censored_claim_lies_midway_through_what_is_beyond_it():
    record = KaplanMeier(np.arange(1.0, 11), censored=np.arange(1, 11) == 4)
    assert np.exp(-record.claim_hazards()[3]) == approx(0.7 / 2)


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


# The paper's estimator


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


def test_an_unlimited_layer_beyond_the_table_follows_its_pareto_tail():
    table = SurvivalTable(np.array([1.0, 10]), np.array([1, 0.01]), shape=0.5)
    assert table.layer(40, math.inf) == approx(integrate.quad(lambda x: x**-2, 40, np.inf)[0])


# Submissions


def test_counts_a_hair_beyond_poisson_are_poisson():
    means = np.full(2, 1e4)
    assert fit_size(means + np.array([100.001, -100.001]), means) == math.inf


def quote(listing, layers, lines=None, **years):
    return cotail.quote_submission(
        pd.DataFrame({"Year": 2020, **listing}),
        lines or {"Column": list(listing)},
        {"Year": [2020, 2021], "Exposure": 1, **years},
        layers,
    ).prices()


def test_parts_that_sum_to_a_hair_under_the_threshold_are_listed():
    listing = {"A": [0.7, *range(1, 20)], "B": 0.1}
    assert quote(listing, {"Retention": [5], "Limit": [5]}, Threshold=0.8)["premium"].iloc[0] > 0


def test_a_programme_that_no_claim_can_reach_costs_nothing():
    lines = {"Column": ["A"], "Cap": [4]}
    found = quote({"A": range(1, 21)}, {"Retention": [5, 10], "Limit": 5}, lines)
    assert found[["premium", "loss_1_in_200"]].to_numpy().tolist() == [[0, 0]] * 3


def test_expenses_with_no_mean_are_cut_off_and_noted():
    listing = {"A": even(stats.pareto(2), 300), "B": even(stats.pareto(0.7), 300)}
    lines = {"Column": ["A", "B"], "Role": ["loss", "expense"]}
    found = quote(listing, {"Retention": [5], "Limit": [5], "Expenses": ["pro rata"]}, lines)
    assert "Column B has no finite mean" in found["notes"].iloc[-1]
    # No claim pays more than the amount that is passed once in a million years.
    assert found["sd"].iloc[0] < stats.pareto(0.7).isf(1e-6 / 300) * 100


def test_a_layer_whose_fit_disagrees_with_the_record_says_so():
    amounts = np.r_[np.linspace(1, 2, 5000), np.linspace(100, 101, 30)]
    found = quote({"A": amounts}, {"Retention": [99, 3, 102], "Limit": 1})
    assert "disagrees with the record" in " ".join(found["notes"])
