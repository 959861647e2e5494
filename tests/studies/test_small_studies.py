"""The studies at a size for CI. Bounds allow about three standard errors for the fewer runs."""

from functools import partial

import numpy as np
import pytest
from pytest import approx

import cotail
from tests.studies import (
    allocation,
    backtest,
    bands,
    blend,
    coverage,
    einmahl_krajina_segers,
    einmahl_segers,
    hall_tajvidi,
    intervals,
    market,
    predictive,
    rival,
    submissions,
    triangles,
)
from tests.studies import kluppelberg_kuhn_peng as elliptical
from tests.studies.laws import Gumbel, Law, Student
from tests.studies.running import Runner, geometric_mean, publish


def test_table_1():
    found = hall_tajvidi.mise(Runner(300), 100, 2)
    for name, figures in hall_tajvidi.PAPER.items():
        assert found[name] < 1.4 * figures[7]
        assert "hull" in name or "spline" in name or found[name] > 0.6 * figures[7]


@pytest.mark.parametrize("law", einmahl_segers.LAWS)
def test_mele_beats_the_empirical_measure(law):
    empirical, mele = einmahl_segers.mise(Runner(100), law).min(axis=2).T
    assert np.all(mele < empirical)


def test_elliptical_estimator():
    assert (
        np.max([elliptical.asymptotic_ratios(a, rho) for a in (0.5, 5, 20) for rho in (0.1, 0.9)])
        < 1
    )
    truth, found = elliptical.elliptical_cell(Runner(60), "Fréchet", 5, 0.3)
    huang, own = ((found - truth) ** 2).mean(axis=0).min(axis=1)
    assert own < huang
    truth, found = elliptical.gumbel_cell(Runner(60), 2.5)
    huang, own = np.abs(found[:, :, elliptical.SIZES.index(50)].mean(axis=0) - truth)
    assert own > 0.05 > huang


def test_moment_estimator(slow):
    study = einmahl_krajina_segers
    assert 0.9 <= study.coverage(Runner(200), "log", [0.5])[0] <= 0.995
    assert study.rejections(Runner(100), "log", [0.5], "log") <= 0.12
    assert study.rejections(Runner(30), "alog", [0.2, 0.9, 0.5], "log") > 0.8
    found = Runner(10)("factors", lambda rng: study.factor_sample(1, 0.3125, 0.3125, rng))
    assert np.abs(found[:, 2].mean(axis=0) - 0.3125).max() < 0.06


@pytest.mark.parametrize("name", ["Fréchet", "Lomax", "Burr (2, 2)", "Burr (0.8, 2.5)"])
def test_the_tail_index_allows_for_bias(name):
    covered, width, plain, _ = intervals.cell(Runner(100), intervals.index_sample, name, 2000).T
    assert covered.min() >= 0.8 > plain[0]
    assert width.max() < 0.6


@pytest.mark.parametrize("name", ["Gumbel r = 1.2", "t4, ρ = 0.5"])
def test_tail_dependence_allows_for_bias(name):
    covered, width, plain, _ = intervals.cell(
        Runner(100), intervals.dependence_sample, name, 2000
    ).T
    assert covered.min() >= 0.88 > plain.min()
    assert width.max() < 0.5


def test_the_test_of_eta_allows_for_bias_and_still_has_power(rng):
    def rejected(copula):
        fits = [cotail.tail_eta(-copula.draw(2000, rng).T) for _ in range(100)]
        return np.mean([fit.p_value < 0.05 for fit in fits])

    assert rejected(Gumbel(1.2)) < 0.15
    assert rejected(Gumbel(1)) > 0.6


def test_pricing_intervals(slow):
    found = coverage.cells(Runner(30), coverage.PANEL)
    covered = found[["failprob", "level", "layer"]].to_numpy()
    assert geometric_mean(found.error) < 0.85
    assert covered.min() >= 0.8
    assert covered.mean() >= 0.92


def test_joint_levels(slow):
    found = coverage.joint_cells(Runner(20), [coverage.JOINT[i] for i in (0, 5, 8, 10)])
    assert found.factor.between(1 / 3, 3).all()
    assert found.coverage.min() >= 0.7


def test_submissions(slow):
    book = submissions.LARGE[1]
    found = submissions.cells(Runner(20), book, submissions.true_costs(book, 2))
    assert found.factor.between(0.85, 1.15).all()
    assert found.coverage.min() >= 0.75


def test_property_submissions(slow):
    book, layers = submissions.PROPERTY[1], submissions.PROPERTY_LAYERS
    found = submissions.cells(Runner(20), book, submissions.true_property_costs(book, 2), layers)
    assert found.factor.between(0.8, 1.2).all()
    assert found.coverage.min() >= 0.75


def test_blend():
    top = blend.cells(Runner(15), blend.ERRORS[-1], 30).iloc[-1]
    assert top["blend"] < top["listing"]
    assert top["coverage"] >= 0.8


@pytest.mark.parametrize("view", ["Alpha", "View"])
def test_a_view_that_is_as_good_as_it_says_helps(view):
    ours, listing, covered = blend.view_cell(Runner(15), view, 30)
    assert ours < listing
    assert covered >= 0.8


def test_a_market_of_the_other_years_helps():
    fires = cotail.load_sample("danish")
    is_own = fires["Date"] < "1985"
    pair = fires["Total"][is_own].to_numpy(), fires["Total"][~is_own].to_numpy()
    found = market.cells(Runner(12), {"fires": pair})
    assert found.error.sum() < found.error_alone.sum()
    assert found.coverage.mean() >= 0.8


def test_triangles(slow):
    found = triangles.cells(Runner(12), triangles.BOOKS[2], 700).iloc[0]
    assert found.ours == approx(1, abs=0.1)
    assert found.by_hand < found.ours < found.twice
    assert found.coverage >= 0.7


def test_the_bands_hold(slow):
    for_maxima = Runner(60)("maxima", partial(bands.maxima_sample, "Logistic, r = 1.6", 50))
    for_claims = Runner(20)("claims", partial(bands.claims_sample, "t4, ρ = 0.5", 500))
    assert min(each.mean(axis=(0, 2)).min() for each in (for_maxima, for_claims)) >= 0.88


def test_the_allocation_beats_the_split_of_the_largest_claim(slow):
    fires = cotail.load_sample("danish")[["Building", "Contents", "Profits"]].to_numpy()
    found = Runner(20)("fires", partial(allocation.one_sample, fires, 100))
    ours, of_largest, _, covered, _ = np.nanmean(found, axis=0)
    assert ours < of_largest
    assert covered >= 0.8


def test_the_rival_finds_a_pareto_layer(rng):
    claims = rng.random(100_000) ** -0.5  # alpha is 2, so 50 xs 50 costs 1/50 - 1/100
    estimate, lower, upper = rival.bayesian_layer(claims, 50, rng)
    assert lower < 0.01 < upper < 2 * estimate


def test_a_study_replaces_only_its_own_section(tmp_path):
    (path := tmp_path / "page.md").write_text("# Page\n\n## A\n\nold\n\n### Part\n\n## B\n\nkept\n")
    publish(path, "# A\n\nnew\n\n## Table\n")
    assert path.read_text() == "# Page\n\n## A\n\nnew\n\n### Table\n\n## B\n\nkept\n"


def test_backtest_on_a_folder(tmp_path):
    cotail.load_sample("danish").to_csv(
        tmp_path / "fires.csv", columns=["Date", "Building", "Contents"], index=False
    )
    (cell,) = backtest.cells(Runner(30), backtest.read_folder(tmp_path)).itertuples()
    assert (cell.name, cell.lines, cell.n, cell.refused) == ("fires", 2, 60, 0)
    assert cell.coverage >= 0.8


def test_backtest_of_layers_and_joint_levels(slow):
    files = {"fires": cotail.load_sample("danish")[["Building", "Contents"]].to_numpy()}
    for cells in (backtest.layer_cells, backtest.joint_cells):
        found = cells(Runner(12), files)
        assert found.coverage.mean() >= 0.8
        assert found.factor.between(1 / 3, 3).all()


def test_the_true_probabilities_of_the_study_match_simulation(rng):
    for law in (
        Law(Gumbel(1.6), "Lomax"),
        Law(Student(0.5, 4), "lognormal"),
        Law(Student(0.5), "Weibull"),
        Law(Gumbel(1.6), "Lomax", nils=(0.9, 0.5)),
    ):
        totals = law.draw(rng, 400_000) @ law.weights
        retention = law.quantile(0.01)
        assert np.mean(totals > retention) == approx(0.01, rel=0.06)
        assert np.clip(totals - retention, 0, retention).mean() == approx(
            law.layer(retention, retention), rel=0.08
        )


def test_the_predictive_year_is_passed_less_often_than_the_fitted_one():
    fires = cotail.load_sample("danish")[["Building", "Contents"]].to_numpy()
    fitted, mixed = predictive.passed(Runner(8), "fires", fires)
    assert 0 < mixed < fitted < 0.05
