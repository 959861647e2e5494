"""All that the papers estimate, in a sheet: bands, methods and their cautions."""

import itertools
import re

import numpy as np
import pytest
from pytest import approx

import cotail
from cotail.sample import Sample
from cotail_addin import udfs
from cotail_addin.validation import papers, suite
from cotail_addin.validation.comparison import Verdict

BY_METHOD = {
    "FAILPROB": [100],
    "JOINTPROB": [[30, 30]],
    "FAILPROB_CURVE": [[[0, 90], [90, 0]]],
    "TAIL_QUANTILE": [0.001],
    "LAYER_LOSS": [50, 50],
    "LAYER_PRICE": [50, 50, 100],
}


@pytest.mark.parametrize("name", BY_METHOD)
def test_a_named_method_answers_and_says_so(fires, name):
    def call(**options):
        return getattr(udfs, name)(fires, *BY_METHOD[name], **options)

    assert [call(show="method", **each) for each in ({}, {"k": 200})] == ["law", "paper"]
    assert call(method="paper") == call(margins="gpd") != call()
    assert call(method="LAW", k=200) == call()
    assert "were not used" in call(method="law", k=200, show="notes")
    assert "method" not in dict(call(show="all"))
    assert "method" in call(method="hill")


def test_the_paper_is_not_replaced_where_it_is_weak(rng):
    heavy, light = rng.pareto(2, (3000, 2)), rng.exponential(size=(3000, 2))
    for function, arguments in ((udfs.JOINTPROB, (heavy, [20, 20])), (udfs.FAILPROB, (light, 14))):
        assert function(*arguments, k=200, show="method") == "law"
        assert function(*arguments, k=200, show="method", method="paper") == "paper"
        table = function(*arguments, k=200, show="all", method="paper")
        assert any("Weak tail dependence" in str(text) for _, text in table)
        assert function(*arguments, ke=1e7, show="method", method="law") == "law"


def test_at_least_two_of_three_by_inclusion_and_exclusion(named):
    rows, levels = named["three_lines"], np.array([8.0, 10, 4])
    pairs = [
        np.where(np.isin(range(3), pair), levels, -1)
        for pair in itertools.combinations(range(3), 2)
    ]
    of_pairs = sum(udfs.JOINTPROB(rows, each) for each in pairs)
    assert udfs.JOINTPROB(rows, levels, 2) == approx(of_pairs - 2 * udfs.JOINTPROB(rows, levels))
    for count, word in ((1, "any"), (3, "all")):
        for k in (None, 60):
            assert udfs.JOINTPROB(rows, 4 * levels, count, "all", k) == udfs.JOINTPROB(
                rows, 4 * levels, word, "all", k
            )
    assert "mode" in udfs.JOINTPROB(rows, levels, 4)


def test_two_of_three_unrelated_lines_are_left_to_the_law(rng):
    assert udfs.JOINTPROB(rng.pareto(2, (3000, 3)), [20] * 3, 2, "method", 200) == "law"


def test_a_band_has_the_shape_of_its_estimate_and_python_s_figures(lossalae):
    t = [[0.2, 0.4], [0.6, 0.8]]
    for options in ({}, {"method": "mele", "k": 80}):
        band = cotail.pickands_band(lossalae, t, level=0.8, **options)
        assert udfs.PICKANDS(lossalae, t, show="upper", level=0.8, **options) == approx(band.high)
    assert np.shape(udfs.PICKANDS(lossalae, show="lower")) == (102, 2)
    for function, method in ((udfs.SPECTRAL_MELE, "mele"), (udfs.SPECTRAL_EMP, "empirical")):
        band = cotail.spectral_band(lossalae, t, norm=2, method=method)
        assert function(lossalae, None, 2, t, "lower") == approx(band.low)
        assert dict(function(lossalae, None, 2, 0.4, "all"))["upper"] == approx(band.high[0, 1])
        estimate, upper = (function(lossalae, show=show) for show in ("estimate", "upper"))
        assert [row[:3] for row in upper] == [row[:3] for row in estimate]
        assert function(lossalae, function(lossalae, show="k")) == estimate


def test_the_k_of_pickands(lossalae):
    assert udfs.PICKANDS(lossalae, show="k") == len(lossalae)
    assert udfs.PICKANDS(lossalae, 0.5, "mele", "spline", show="k") == udfs.TAILDEP(
        lossalae, show="k"
    )


def test_the_allocation_s_table(named):
    rows = [["Building", "Contents", "Profits"], *named["three_lines"].tolist()]
    header, *table = udfs.TAIL_ALLOCATION(rows, 0.05, [1, 1, 0.5])
    assert header == ["line", "tvar", "share", "lower", "upper"]
    assert [row[0] for row in table] == [*rows[0], "Total"]
    assert table[-1][1:3] == approx([udfs.TAIL_QUANTILE(rows, 0.05, [1, 1, 0.5], "tvar"), 1])
    for place, label in enumerate(header):
        assert udfs.TAIL_ALLOCATION(rows, 0.05, [1, 1, 0.5], label) == [
            [row[place]] for row in table
        ]


@pytest.mark.parametrize("data", ["fires", "liability", "returns"])
def test_every_paper_agrees_with_its_lines_of_r(r, named, data):
    returns = np.random.default_rng(1).standard_t(3, (600, 2)) @ [[1, 0.6], [0, 0.8]]
    rows = (named | {"returns": returns})[data]
    sample = Sample(rows)

    def in_r(call):
        return r(call, rows)

    found = [*papers.hall_tajvidi(in_r, sample)]
    for check in (
        papers.drees_de_haan,
        papers.einmahl_segers,
        papers.einmahl_krajina_segers,
        papers.kluppelberg_kuhn_peng,
    ):
        found += check(in_r, sample, 70)
    assert [(each.verdict, each.source) for each in found] == [(Verdict.AGREE, "base R")] * 19


def test_evd_s_loose_root_is_no_disagreement(live_r):
    rows = live_r("-diff(log(EuStockMarkets[, c(1, 3)]))").reshape(2, -1).T
    found = list(suite.maxima_fits(lambda call: live_r(call, rows), Sample(rows), ["bilog"]))
    (settled,) = (each for each in found if each.source == "base R")
    assert (settled.verdict, settled.remark[-6:]) == (Verdict.AGREE, "0.025.")
    assert Verdict.DISAGREE not in [each.verdict for each in found]


def figure_in(note, before):
    return float(re.search(rf"{before} (-?[\d.]*\d)", note)[1])


def test_a_wide_interval_is_the_figure_s_own(r):
    ages = r("as.matrix(oldage)").reshape(2, -1).T
    assert "Wide interval" not in str(udfs.TAIL_QUANTILE(ages, 0.01, None, "all"))
    layer = udfs.LAYER_LOSS(ages, ages.sum(axis=1).max(), 20, None, "all")
    ratio = dict(layer)["upper"] / dict(layer)["estimate"]
    assert figure_in(str(layer), "the upper bound is") == approx(ratio, rel=0.01)


def test_a_second_opinion_on_a_tail_index_is_our_own_gpd_fit(rng):
    heights = rng.weibull(3, 3000)
    note = udfs.TAIL_INDEX(heights, show="notes")
    shape = udfs.GPD_FIT(heights, figure_in(note, "k ="), show="shape")
    assert figure_in(note, "gives") == approx(shape, rel=0.05)
    assert shape < 0


def test_currencies_name_returns_but_are_the_units_of_claims(rng):
    returns = rng.standard_t(4, (200, 2)) / 100
    for rows, is_cautioned in ((returns, False), (np.abs(returns), True)):
        notes = str(udfs.TAILDEP([["Return EUR", "Return GBP"], *rows.tolist()], 20, "all"))
        assert ("Unlike units" in notes) == is_cautioned


def test_a_table_keeps_the_estimate_when_there_is_no_band(lossalae):
    rows = dict(udfs.SPECTRAL_MELE(lossalae, 2, None, 0.8, "all"))
    assert (rows["lower"], rows["k"]) == ("n/a", 2)
