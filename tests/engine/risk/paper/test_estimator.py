"""The estimator of Drees and de Haan."""

from functools import partial

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import cotail
from tests.engine.helpers import notes_of
from tests.studies.laws import Gumbel, Law

TREATY = cotail.WeightedSum([1, 0.5], above=100)
by_paper = partial(cotail.fit_joint_tail, margins="gpd")


def test_the_hill_recipe_gives_its_check_figures(fires):
    tail = cotail.fit_joint_tail(fires, k=[450, 300], margins="hill")
    found = tail.probability(TREATY, ke=2e5)
    assert [round(margin.shape, 6) for margin in tail.margins] == [0.560165, 0.785924]
    assert (found.count, found.estimate, found.se) == (
        186,
        approx(9.3e-4),
        approx(1.465e-4, abs=5e-8),
    )
    interval = found.confidence_interval()
    assert (interval.low, interval.high) == approx(
        9.3e-4 * np.exp(np.array([-1, 1]) * 1.959964 * found.se / 9.3e-4)
    )
    exact = stats.binomtest(2, 1748).proportion_ci()
    assert (found.empirical_interval().low, found.empirical_interval().high) == approx(tuple(exact))


def test_the_papers_margins_give_its_bound_on_ke(fires):
    margins = [
        cotail.ParetoTail(shape=0.57, scale=0.54, threshold=0.91, k=900),
        cotail.ParetoTail(shape=0.72, scale=0.47, threshold=0.15, k=600),
    ]
    tail = cotail.fit_joint_tail(fires, margins=margins)
    assert tail.probability(TREATY).ke_bound == approx(1.709e6, rel=1e-3)
    assert "bound" in notes_of(tail.probability(TREATY, ke=2e6))
    assert "bound" not in notes_of(tail.probability(TREATY, ke=2e5))


@pytest.mark.parametrize(
    ("region", "fails"),
    [
        (cotail.WeightedSum([1, 0.5, 2], above=150), lambda x: x @ [1, 0.5, 2] > 150),
        (cotail.AllExceed([30, 30, 10]), lambda x: (x > [30, 30, 10]).all(axis=1)),
        (cotail.AnyExceeds([200, 300, 90]), lambda x: (x > [200, 300, 90]).any(axis=1)),
        (
            cotail.IncreasingSet(lambda a, b, c: a * b + c > 900),
            lambda x: x[:, 0] * x[:, 1] + x[:, 2] > 900,
        ),
    ],
)
@pytest.mark.parametrize("ke", [2e4, 3e6])
def test_three_lines_against_a_naive_count(region, fails, ke):
    rows = cotail.load_sample("danish")[["Building", "Contents", "Profits"]].to_numpy()
    top = -np.sort(-rows, axis=0)
    shapes = np.log(top[:150] / top[150]).mean(axis=0)
    tail = cotail.fit_joint_tail(rows, k=150, margins="hill")
    found = tail.probability(region, ke=ke, scale_by_eta=False)
    assert found.estimate == approx(fails(rows * (ke / len(rows)) ** shapes).sum() / ke)


def test_a_set_that_is_not_increasing_is_refused(fires):
    with pytest.raises(cotail.CotailError, match="not increasing"):
        by_paper(fires).probability(cotail.IncreasingSet(lambda x, y: x - y > 50))


def test_a_boundary_curve_can_draw_the_other_sets(fires):
    tail = by_paper(fires)
    line = tail.probability(cotail.AboveCurve([[0, 200], [101, -2]]))
    assert line.estimate == approx(tail.probability(TREATY).estimate, rel=1e-9)
    corner = tail.probability(cotail.AboveCurve([[30, 40]]))
    assert corner.estimate == approx(
        tail.probability(cotail.AllExceed([30, 40])).estimate, rel=1e-9
    )


@pytest.mark.parametrize("shape", [-0.3, 0, 0.6])
def test_one_column_is_the_univariate_gpd_answer(shape, rng):
    values = stats.genpareto.rvs(shape, size=3000, random_state=rng)
    fit, curve = cotail.fit_gpd(values, k=300), cotail.fit_joint_tail(values, k=300).curve()
    law = stats.genpareto(fit["shape"], fit.threshold, fit["scale"])
    retention = law.isf(2e-3)
    assert curve.probability(retention).estimate == approx(2e-4, rel=1e-9)
    assert curve.quantile(2e-4).estimate == approx(retention, rel=1e-9)
    excess = (fit["scale"] + fit["shape"] * (retention - fit.threshold)) / (1 - fit["shape"])
    assert cotail.layer_loss(curve, retention).estimate == approx(2e-4 * excess, rel=1e-4)
    assert curve.quantile(2e-4).tvar == approx(retention + excess, rel=1e-4)

    def log_chance(point):
        return stats.genpareto.logsf(retention, point[0], fit.threshold, np.exp(point[1]))

    centre = np.array([fit["shape"], np.log(fit["scale"])])
    slope = (
        np.array([log_chance(centre + h) - log_chance(centre - h) for h in 1e-6 * np.eye(2)]) / 2e-6
    )
    growth = 1 + max(fit["shape"], 0)
    covariance = growth * np.array([[growth, -1], [-1, 2]])
    # Our slopes are averaged over a window of rows, hence the 5%.
    assert curve.probability(retention).se == approx(
        2e-4 * np.sqrt((slope @ covariance @ slope + 0.9) / 300), rel=0.05
    )


@pytest.mark.parametrize("margins", ["gpd", "hill", "moment"])
@pytest.mark.parametrize("name", ["fires", "liability"])
def test_the_curve_is_continuous_falls_and_inverts(named, name, margins):
    curve = cotail.fit_joint_tail(named[name], margins=margins).curve([1, 0.5])
    junction = curve.totals[-curve.count - 1]
    retentions = np.sort(
        np.append(
            junction * np.geomspace(0.1, 100, 60), junction * (1 + np.array([-1e-9, 0, 1e-9]))
        )
    )
    chances = np.array([curve.probability(each).estimate for each in retentions])
    assert np.all(np.diff(chances) < 0)
    assert np.ptp(chances[np.isclose(retentions, junction)]) < 1e-7
    assert curve.table.probability(retentions) == approx(chances, rel=0.02)
    for prob in (0.5, 0.1, 0.03, 0.02, 0.01, 1e-3, 1e-6, 1e-10):
        assert curve.probability(curve.quantile(prob).estimate).estimate == approx(prob, rel=1e-3)


def test_plentiful_data_speak_for_themselves(lossalae):
    curve = by_paper(lossalae).curve([1, 0])
    for retention in (5000, 9999, 100_000):  # at, and just below, heavy ties
        assert curve.probability(retention).estimate == approx(np.mean(lossalae[:, 0] > retention))


def test_automatic_choices_can_be_read_back(fires):
    tail = by_paper(fires)
    found = tail.probability(TREATY)
    again = cotail.fit_joint_tail(fires, k=[margin.k for margin in tail.margins]).probability(
        TREATY, ke=found.ke
    )
    assert (again.count, again.estimate) == (found.count, approx(found.estimate))
    assert again.confidence_interval().high == approx(found.confidence_interval().high, rel=0.05)
    assert found.confidence_interval().low < 8.8e-4 < found.confidence_interval().high


def test_the_path_counts_rows(fires):
    path = by_paper(fires).curve([1, 0.5]).path(100)
    assert np.all(np.diff([step.ke for step in path]) > 0)
    assert [step.estimate for step in path] == approx([step.count / step.ke for step in path])


@pytest.mark.parametrize(
    "region",
    [
        cotail.AllExceed([30, 30, 0]),
        cotail.AllExceed([30, 30, 1.05]),
        cotail.AboveCurve([[30, 30]]),
        cotail.AboveCurve([[0, 1e6], [30, 1e6], [30, 30]]),
    ],
)
@pytest.mark.parametrize("options", [{"k": 200}, {"margins": "hill"}])
def test_joint_levels_of_unrelated_lines_go_to_the_fitted_law(rng, region, options):
    rows = rng.random((2000, region.corner.size)) ** -0.5
    tail = cotail.fit_joint_tail(rows, **options)
    found = tail.probability(region)
    assert found.estimate == cotail.fit_joint_tail(rows).probability(region).estimate
    assert found.confidence_interval().low < 1.2e-6 < found.confidence_interval().high
    assert "from the fitted law" in notes_of(found)
    assert "fitted law" not in notes_of(tail.probability(region, scale_by_eta=False))


def test_other_sets_of_unrelated_lines_stay_with_the_paper(rng):
    tail = cotail.fit_joint_tail(rng.random((2000, 2)) ** -0.5, k=200)
    for region in (
        cotail.AllExceed([30, 0]),
        cotail.AnyExceeds([30, 30]),
        cotail.AboveCurve([[0, 100], [40, 45], [100, 0]]),
    ):
        plain = tail.probability(region, scale_by_eta=False)
        assert tail.probability(region).estimate == plain.estimate


def test_margins_given_as_parameters_outlast_the_hand_over(rng):
    heavier = [cotail.ParetoTail(shape=1, scale=1, threshold=1)] * 2
    tail = cotail.fit_joint_tail(rng.random((2000, 2)) ** -0.5, margins=heavier)
    assert 1e-4 / 3 < tail.probability(cotail.AllExceed([100, 100])).estimate < 3e-4


def test_ke_selects_the_paper_even_from_the_default_fit(fires):
    for region in (TREATY, cotail.AnyExceeds([50, 50])):
        found, wanted = (
            fit(fires).probability(region, ke=6e4) for fit in (cotail.fit_joint_tail, by_paper)
        )
        assert (found.estimate, found.ke) == (wanted.estimate, 6e4)


def test_cautions(lossalae, rng):
    def notes(rows, retention, **options):
        return notes_of(by_paper(rows, **options).curve().probability(retention))

    claims = Law(Gumbel(1.6), "Pareto").draw(rng)
    assert notes(claims, 100) == ""
    assert "Few rows" in notes(claims, 100, k=20)
    assert "Far extrapolation" in notes(claims, 1e5)
    assert "policy limit" in notes(np.minimum(claims, 20), 39)
    assert "sensitive to k" in notes(lossalae, 1e8, margins="hill", k=900)
    assert "-0.5" in notes(rng.random(2000), 0.999)


def test_a_capped_line_beside_an_open_one(rng):
    law = Law(Gumbel(1.6), "Pareto")
    claims, many = (np.minimum(law.draw(rng, n), [3, np.inf]) for n in (3000, 1_000_000))
    found = by_paper(claims).curve().probability(100)
    interval = found.confidence_interval()
    assert interval.low < np.mean(many.sum(axis=1) > 100) < interval.high
    assert "policy limit in column 1" in notes_of(found)


def test_beyond_a_bounded_tail_the_estimate_is_zero_with_a_warning(rng):
    found = by_paper(rng.beta(1, 3, 2000)).curve().probability(5)
    assert found.estimate == 0
    assert "Beyond the fitted tail" in notes_of(found)


def test_a_tail_that_only_seems_to_end_keeps_a_positive_upper_bound():
    values = stats.genpareto.isf((np.arange(300) + 0.5) / 300, -0.3)
    curve = by_paper(values).curve()
    uppers = [curve.probability(retention).confidence_interval().high for retention in (3, 4, 5)]
    assert uppers[0] > uppers[1] > uppers[2] > 0
    assert uppers[2] < cotail.layer_loss(curve, 4, 1).upper() < uppers[1]


def test_sums_of_light_unrelated_lines_go_to_the_fitted_law(rng):
    rows = rng.exponential(size=(2000, 2))
    found = cotail.fit_joint_tail(rows, k=100).curve().probability(11)
    assert found.estimate == cotail.fit_joint_tail(rows).curve().probability(11).estimate
    assert "from the fitted law" in notes_of(found)


def test_a_line_with_no_weight_has_no_say(rng):
    rows = rng.random((2000, 3)) ** -0.5
    with_it, without = (
        by_paper(x).curve(w).probability(80) for x, w in ((rows, [1, 1, 0]), (rows[:, :2], None))
    )
    assert with_it.estimate == without.estimate
