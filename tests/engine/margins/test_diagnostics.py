"""One column's diagnostics, and the fits that ties and caps rule out."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import cotail
from cotail.margins import goodness
from cotail.sample import Sample
from cotail_addin import udfs
from cotail_addin.validation import suite
from cotail_addin.validation.comparison import Verdict
from tests.engine.helpers import even


def test_against_evd(r, lossalae):
    found = list(suite.diagnostics(lambda call: r(call, lossalae), Sample(lossalae), 100))
    assert [each.verdict for each in found] == [Verdict.AGREE] * 13


def test_mean_excess_matches_texmex_and_reins(untied):
    # texmex 2.4.8: mrl(), whose means are those of ReIns 1.0.16: MeanExcess()
    header, *rows = udfs.MEAN_EXCESS(untied[:, 1], [100, 50])
    assert header == ["k", "threshold", "mean_excess", "lower", "upper"]
    assert rows[0] == approx([100, 36703.13, 46785.89, 31898.89, 61672.9], rel=2e-7)
    assert rows[1] == approx([50, 56519.1, 64482.26, 38557.31, 90407.21], rel=2e-7)


def test_mean_excess_is_over_claims_strictly_above(rng):
    claims = 1e12 + rng.pareto(2, 3000).round(2) * (rng.random(3000) < 0.9)
    plot = cotail.mean_excess(claims)
    assert 100 < plot.k.size == np.unique(plot.threshold).size <= 500
    assert (plot.k[0], plot.threshold[-1]) == (2, 1e12)
    for k, u, mean, high in zip(plot.k, plot.threshold, plot.mean_excess, plot.band.high):
        excesses = claims[claims > u] - u
        assert (k, mean, high - mean) == approx(
            (excesses.size, excesses.mean(), 1.959964 * stats.sem(excesses))
        )
    rows = udfs.MEAN_EXCESS([9, 9, 9, 5, *range(4), 0, 0], [2, 4, 3])[1:]
    assert (rows[0][2:], rows[1][2], rows[2][2:]) == (["n/a"] * 3, 5, [4, 4, 4])
    assert udfs.MEAN_EXCESS([99, 9, 8, *range(7)], [1, 2])[1:] == [
        [1, 9, 90, "n/a", "n/a"],
        [2, 8, 46, 0, approx(46 + 1.959964 * 45)],
    ]


def test_qq_plot_of_a_gpd(lossalae):
    fit, plot = cotail.fit_gpd(lossalae[:, 0], k=150), cotail.tail_qq(lossalae[:, 0], k=150)
    law, above = stats.genpareto(fit["shape"], fit.threshold, fit["scale"]), plot.observed.size
    ranks = np.arange(1, above + 1)
    assert plot.observed.tolist() == sorted(x for x in lossalae[:, 0] if x > fit.threshold)[::-1]
    assert plot.fitted == approx(law.isf(ranks / (above + 1)))
    assert plot.band.low == approx(law.isf(stats.beta.isf(0.025, ranks, above + 1 - ranks)))
    assert plot.band.high == approx(law.isf(stats.beta.ppf(0.025, ranks, above + 1 - ranks)))


@pytest.mark.parametrize(("nils", "shift"), [(0, 0), (5000, 0), (0, -10)])
def test_the_default_qq_plot_is_of_the_tail_that_prices(rng, nils, shift):
    claims = np.append(rng.pareto(2, 900) + shift, np.zeros(nils))
    header, *rows = udfs.TAIL_QQ(claims)
    observed, fitted, lower, upper = np.transpose(rows)
    assert header == ["observed", "fitted", "lower", "upper"]
    assert observed.tolist() == np.sort(claims)[::-1][: 64 if shift else 90].tolist()
    chances = np.arange(1, 21) / claims.size
    assert fitted[:20] - shift == approx(
        np.ravel(udfs.TAIL_QUANTILE(claims, chances)) - shift, rel=0.02
    )
    assert np.mean((lower < observed) & (observed < upper)) > 0.9


@pytest.mark.parametrize(("shape", "limit"), [(-0.3, np.inf), (0, np.inf), (0.6, 6), (3, np.inf)])
def test_profile_bounds_are_where_the_likelihood_ratio_test_rejects(shape, limit):
    claims = np.minimum(even(stats.genpareto(shape), 60), limit)
    fit = cotail.fit_gpd(claims, threshold=0, limits=limit)

    def deviance(log_scale, xi):
        law = stats.genpareto(xi, 0, np.exp(log_scale))
        return -2 * np.where(claims < limit, law.logpdf(claims), law.logsf(claims)).sum()

    bounds = fit.shape_profile_interval(0.9)
    assert bounds.low < fit["shape"] < bounds.high
    for xi in (bounds.low, bounds.high):
        least = np.log(max(-xi * claims.max(), 0.01)) + 1e-9
        best = optimize.minimize_scalar(deviance, bounds=(least, 3), args=(xi,), method="bounded")
        assert best.fun - fit.deviance == approx(stats.chi2.ppf(0.9, 1), abs=1e-4)


def test_a_profile_that_never_falls_far_enough_stops_at_minus_one():
    fit = cotail.fit_gpd(even(stats.genpareto(-0.1), 10), threshold=0)
    assert fit.shape_profile_interval(0.999).low == -1


@pytest.mark.parametrize(
    ("shape", "statistic", "p_value"),
    # The critical values of Choulakian and Stephens (2001)
    [(0.9, 0.771, 0.05), (0.5, 1.18, 0.01), (0, 0.397, 0.5), (0, 0.974, 0.05), (-0.4, 1.221, 0.05)],
)
def test_the_limit_law_of_the_test_of_fit(shape, statistic, p_value):
    assert goodness.fit_p_value(statistic, shape, located=False) == approx(p_value, rel=0.01)


def test_p_values_keep_falling():
    found = [goodness.fit_p_value(a, 0.3, located=False) for a in np.geomspace(0.1, 100, 200)]
    assert np.all(np.diff(found) < 0)


@pytest.mark.parametrize("form", ["exact", "censored", "rounded"])
def test_the_test_of_fit_holds_its_level(rng, form):
    p_values = []
    for _ in range(200):
        claims = stats.genpareto.rvs(0.3, size=150, random_state=rng)
        limits = np.where((rng.random(150) < 0.5) & (form == "censored"), 2, np.inf)
        claims = (
            (np.ceil(claims * 4) - 0.5) / 4 if form == "rounded" else np.minimum(claims, limits)
        )
        p_values.append(cotail.fit_gpd(claims, threshold=0, limits=limits).fit_p_value)
    assert np.mean(np.array(p_values) < 0.05) < 0.1
    assert np.median(p_values) > 0.35
    assert form != "exact" or np.median(p_values) < 0.65  # the others err toward passing


def test_a_poor_fit_and_a_short_record_get_cautions(rng):
    lumpy = np.r_[
        rng.uniform(0, 100, 19700), 100 + rng.exponential(1, 240), rng.uniform(110, 112, 60)
    ]
    table = dict(udfs.GPD_FIT(lumpy))
    assert (table["fit_p_value"] < 0.001, table["notes"][:8]) == (True, "Poor fit")
    assert "column 2 does not follow a GPD" in str(
        udfs.TAILFIT_POT(np.c_[rng.pareto(2, lumpy.size), lumpy], "log", 400)
    )
    assert udfs.GPD_FIT(even(stats.genpareto(0.3), 200), 100, show="notes") == "none"
    assert udfs.GPD_FIT(rng.random(500), 200, show="fit_p_value").startswith("#COTAIL!")
    gumbel = even(stats.gumbel_r, 100)
    assert (
        udfs.GEV_FIT(gumbel, "notes") == udfs.GEV_FIT(even(stats.gumbel_r, 40), "notes") == "none"
    )
    assert udfs.GEV_FIT(gumbel[::5], "notes").startswith("Short record: the fit rests on 20")
    two_humps = np.r_[gumbel, gumbel + 8]
    assert udfs.GEV_FIT(two_humps, "notes").startswith("Poor fit")
    pairs = np.c_[rng.gumbel(size=200), two_humps]
    assert "column 2 does not follow a GEV" in str(udfs.TAILFIT_MAXIMA(pairs, "log"))


def test_the_gev_test_holds_its_level(rng):
    fits = [
        cotail.fit_gev(stats.genextreme.rvs(-0.2, size=100, random_state=rng)) for _ in range(200)
    ]
    assert sum(bool(fit.notes) for fit in fits) <= 7


@pytest.mark.parametrize("function", [udfs.TAILFIT_POT, udfs.TAILFIT_MAXIMA])
def test_a_model_that_cannot_reach_the_dependence_says_so(function):
    rows = -np.log(-np.log(cotail.tail_model("log", 0.15).simulate(2000, rng=1)))
    assert "rows that are large in both" in str(function(rows, "amix"))
    assert function(rows, "log", show="notes") == "none"


def test_caps_give_a_caution_and_then_no_figure():
    claims = np.exp(stats.norm.ppf(cotail.tail_model("log", 0.5).simulate(1000, rng=1)))
    few, many = (np.minimum(claims, np.sort(claims, axis=0)[-count]) for count in (4, 40))
    calls = [
        lambda x: udfs.TAILFIT_POT(x, "log", 100, "notes"),
        lambda x: udfs.GPD_FIT(x[:, 0], 100, show="notes"),
        lambda x: udfs.TAIL_INDEX(x[:, 0], 100, "hill", "notes"),
        lambda x: udfs.TAIL_INDEX(x[:, 0], 100, "moment", "notes"),
        lambda x: udfs.COND_EXTREMES(x, 1, 100, "notes"),
        lambda x: udfs.GEV_FIT(np.log(x[:, 0]), "notes"),
    ]
    for call in calls:
        assert "policy limit" not in call(claims).lower()
        assert "Possible policy limit" in call(few)
        assert "Capped claims make this fit meaningless: the 40 largest" in call(many)
    assert isinstance(udfs.GPD_FIT(many[:, 0], 100, None, "shape", None, many[:, 0].max()), float)
    assert udfs.TAILFIT_MOM(many, "log", 150, "taildep") == approx(0.586, abs=0.1)


def test_nils_give_methods_for_maxima_a_caution_and_then_no_figure(rng):
    claims = rng.lognormal(size=(2000, 2))
    some, most = (claims * (rng.random(claims.shape) > share) for share in (0.25, 0.5))
    assert udfs.PICKANDS(claims * (claims > 0.3), show="notes") == "none"
    assert udfs.PICKANDS(some, show="notes").startswith("Many ties")
    assert udfs.PICKANDS(some, constraint="spline", show="notes").startswith("Many ties")
    assert udfs.PICKANDS(most, 0.5).endswith('use method "mele".')
    for result in (
        udfs.QUANTILE_CURVE(most, 0.9),
        udfs.INDEP_TEST(most, "score"),
        udfs.TAILFIT_MAXIMA(most, "log"),
        udfs.GEV_FIT(most[:, 0]),
    ):
        assert result.startswith("#COTAIL! Ties make this method meaningless")
    sparse = claims * (rng.random(claims.shape) < 0.03)
    assert udfs.PICKANDS(sparse, 0.5, "mele") > 0.95
    assert udfs.TAILDEP(sparse) < 0.1
    inside, above, beyond = udfs.CHI_PLOT(most, [0.3, 0.8, 0.99999])[1:]
    assert (inside[1:], beyond[1:], abs(above[1]) < 0.1) == (["n/a"] * 6, ["n/a"] * 6, True)
    assert "clear of nil" in udfs.CHI_PLOT(most, 0.3)


def test_eta_stays_within_the_rarer_line(rng):
    samples = rng.lognormal(size=(30, 5000, 2)) * (rng.random((30, 5000, 2)) < [0.5, 0.1])
    assert np.mean([udfs.TAIL_ETA(rows) for rows in samples]) == approx(0.5, abs=0.07)
    assert "Biased upward" in udfs.TAIL_ETA(samples[0], 70, "notes")
    assert "Nil claims make eta meaningless" in udfs.TAIL_ETA(samples[0], 200)


def test_a_pile_below_the_largest_claim_is_seen(rng, lossalae):
    claims = np.append(np.minimum(rng.pareto(1.5, 3000), 5), [5.1, 5.2, 5.3, 6, 7, 8])
    for method, k in (("hill", 100), ("hill", 300), ("gpd", 300), ("moment", 300)):
        assert "Ties swamp the tail" in udfs.TAIL_INDEX(claims, k, method)
    assert "Possible policy limit" in udfs.TAIL_INDEX(claims, 1500, "gpd", "notes")
    assert "7 large claims equal 500,000" in udfs.GPD_FIT(lossalae[:, 0], 100, show="notes")
    assert "Possible policy" in udfs.TAIL_ETA(np.minimum(lossalae, [2e5, 1e9]), show="notes")
    assert "Ties swamp" in udfs.TAIL_ETA(np.minimum(lossalae, [1e5, 1e9]))


def test_one_undefined_figure_in_a_range_is_missing_in_that_cell_only():
    claims = stats.genpareto.rvs(-0.4, size=500, random_state=1)
    sizes = [3, 15, 25, 50, 100, 200, 400]
    alone = [udfs.TAIL_INDEX(claims, k, "gpd", "lower") for k in sizes]
    expected = ["n/a" if isinstance(each, str) else each for each in alone]
    assert 1 < expected.count("n/a") < len(sizes)
    assert udfs.TAIL_INDEX(claims, sizes, "gpd", "lower") == [expected]
    table = {label: cells for label, *cells in udfs.TAIL_INDEX(claims, sizes, "gpd", "all")}
    assert (table["lower"], table["n"]) == (expected, [500] * 7)
    assert udfs.TAIL_INDEX(claims, sizes, "gpd", "notes")[0][0].startswith("Too few rows")
    assert udfs.TAIL_INDEX(claims, [2, 3], "gpd").startswith("#COTAIL! Too few rows")
    assert udfs.TAIL_INDEX(claims, [50, 2.5], "gpd").startswith("#COTAIL! k must")


def test_pickands_shows_its_choices(maxima, lossalae):
    spline = cotail.pickands(maxima, constraint="spline", smoothing="cv")
    table = dict(udfs.PICKANDS(maxima, 0.5, None, "spline", None, None, "cv", "all"))
    assert (table["estimate"], table["smoothing"]) == (spline.pickands(0.5), spline.smoothing)
    assert table["notes"] == (" ".join(spline.notes) or "none")
    assert udfs.PICKANDS(lossalae, method="mele", show="k") == udfs.TAILDEP(lossalae, show="k")
    assert udfs.PICKANDS(maxima[:20], show="notes").startswith("Short record")
    assert udfs.PICKANDS(maxima, None, "mele", k=9, show="notes").startswith("Few rows")


def test_with_k_given_the_interval_is_the_plain_one(lossalae):
    for function, data in (
        (udfs.TAIL_INDEX, lossalae[:, 1]),
        (udfs.TAILDEP, lossalae),
        (udfs.TAIL_ETA, lossalae),
    ):
        chosen = dict(function(data, show="all"))
        given = dict(function(data, chosen["k"], show="all"))
        assert (given["estimate"], given["se"]) == (chosen["estimate"], chosen["se"])
        assert given["estimate"] - given["lower"] == approx(1.959964 * given["se"])
        assert chosen["lower"] < given["lower"]
        assert chosen["upper"] >= given["upper"]


def test_a_biased_estimate_says_so():
    shifted = even(stats.lomax(4), 20_000)
    found = cotail.tail_index(shifted)
    assert found.estimate > 0.33
    assert found.notes[0].startswith("The estimate looks biased: a GPD")
    assert cotail.tail_index(even(stats.pareto(4), 20_000)).notes == ()
