import threading

import numpy as np
import pytest
from pytest import approx

import cotail
from cotail_addin import udfs
from cotail_addin.functions import sharing
from tests.examples import close_to, flat


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda x: udfs.FAILPROB(x[:5], 100), "too few rows"),
        (lambda x: udfs.FAILPROB(x * [1, 0], 100, k=100), "column 2 is constant"),
        (lambda x: udfs.FAILPROB(x * 0, 100), "column 1 is constant"),
        (lambda x: udfs.TAIL_SCENARIOS(x, 5), "rows must be a whole number from 10"),
        (lambda x: udfs.FAILPROB(np.minimum(x, 2), 100, k=100), "ties swamp"),
        (lambda x: udfs.SPECTRAL_MELE(np.minimum(x, 2), 100), "Ties swamp"),
        (lambda x: udfs.FAILPROB(x, 100, k=5000), "k must be a whole number from 1 to 1,747"),
        (lambda x: udfs.STDF(x, 1, 1, 50.5), "k must be a whole number"),
        (
            lambda x: udfs.FAILPROB(x, 100, [1, 1, 1]),
            "weights must have one value for each of the 2",
        ),
        (lambda x: udfs.FAILPROB(x, 100, [1, -1]), "weights must be at least 0"),
        (lambda x: udfs.FAILPROB(x, 100, ke=50), "ke must be at least"),
        (lambda x: udfs.FAILPROB(x, 100, level=95), "level must lie strictly between"),
        (lambda x: udfs.FAILPROB(x, None), "retention is missing"),
        (lambda x: udfs.FAILPROB(x, [50, None]), "retention row 1, column 2 is empty"),
        (lambda x: udfs.FAILPROB(x, 100, show="mean"), "Use one of: estimate, lower"),
        (lambda x: udfs.TAILFIT_POT(x, "alog", show="what"), "params, n, notes, all"),
        (lambda x: udfs.PICKANDS(x, 0.5, "best"), "cfg, pickands, deheuvels, hall-tajvidi, mele"),
        (lambda x: udfs.PICKANDS(x, 0.5, k=100), "k applies to"),
        (lambda x: udfs.PICKANDS(x[:, 0]), "two columns"),
        (lambda x: udfs.TAILFIT_POT(x, "two-point"), "no density"),
        (lambda x: udfs.FAILPROB_CURVE(x, [[0, 1], [5, 9]]), "decreasing"),
        (lambda x: udfs.LAYER_LOSS(x**2.5, 1000), "Give a limit"),
        (lambda x: udfs.TAIL_QUANTILE(x**2.5, 0.001, show="tvar"), "infinite"),
        (lambda x: udfs.LAYER_PRICE(x, 9, 9, 9, reinstatements=3, rate=[1, 1]), "each of the 3"),
        (lambda x: udfs.MODEL_SIM("log", 0.5, 2e6), "a sheet has 1,048,576"),
        (lambda x: udfs.TAILFIT_GOF(x, "log", draws=1e9), "draws must be"),
        (lambda x: udfs.FAILPROB(udfs.CLAIMS(x, "maybe"), 9), 'blanks "maybe" is unknown'),
    ],
)
def test_bad_input_names_its_cause(fires, call, message):
    result = call(fires)
    assert result.startswith("#COTAIL! ")
    assert message in result


def test_a_missing_figure_is_na_with_its_reason(rng):
    table = udfs.GPD_FIT(rng.random(1000), 300)
    assert dict(table)["shape_se"] == "n/a"
    assert "-0.5" in " ".join(value for label, value in table if label == "notes")


def test_long_notes_take_several_rows_and_one_cell_keeps_their_headlines(lossalae):
    with_total = np.vstack([lossalae, lossalae.sum(axis=0)])
    notes = [
        value
        for label, value in udfs.FAILPROB(with_total, 1e8, show="all", k=30)
        if label == "notes"
    ]
    assert len(notes) > 2
    cell = udfs.FAILPROB(with_total, 1e8, show="notes", k=30)
    assert all(part in cell for part in ("Totals row", "Few rows", "policy limit"))


def test_ranges_keep_their_shape(fires):
    block = udfs.FAILPROB(fires, [[20, 50], [80, 99]])
    assert block == [[udfs.FAILPROB(fires, r) for r in row] for row in ([20, 50], [80, 99])]
    assert udfs.JOINTPROB(fires, [[20, 20], [30, 50]], "any") == [
        [udfs.JOINTPROB(fires, levels, "any")] for levels in ([20, 20], [30, 50])
    ]
    tower = udfs.LAYER_PRICE(fires, [[25], [50]], [[25], [50]], 159)
    assert tower == [[udfs.LAYER_PRICE(fires, amount, amount, 159)] for amount in (25, 50)]
    assert np.shape(udfs.TAIL_INDEX(fires[:, 0].tolist(), [10, 20, 30])) == (1, 3)
    assert np.shape(udfs.STDF(fires, [[1], [2]], [1, 2, 3])) == (2, 3)
    assert [len(udfs.PICKANDS(fires)), udfs.PICKANDS(fires)[0]] == [102, ["t", "A"]]
    assert udfs.SPECTRAL_MELE(fires, 50, "max")[0] == ["angle", "w", "mass", "cumulative"]


def test_sumproduct_over_the_scenarios_prices_a_layer(fires):
    header, *rows = udfs.TAIL_SCENARIOS([["Building", "Contents"], *fires.tolist()])
    weights, building, contents = np.transpose(rows)
    assert header == ["weight", "Building", "Contents"]
    assert (len(rows) <= 5000, weights.sum(), weights.min() > 0) == (True, approx(1), True)
    assert weights @ np.clip(building + contents / 2 - 100, 0, 100) == approx(
        udfs.LAYER_LOSS(fires, 100, 100, [1, 0.5]), rel=0.005
    )
    assert len(udfs.TAIL_SCENARIOS(fires, 300)) <= 301


def test_k_or_ke_selects_the_papers_estimator(fires):
    for given in ({"k": 200}, {"ke": 6e4}):
        wanted = udfs.FAILPROB(fires, 100, show="all", margins="gpd", **given)
        assert udfs.FAILPROB(fires, 100, show="all", **given) == wanted
        assert udfs.FAILPROB(fires, 100, show="all", margins="AUTO", **given) == wanted
    assert udfs.FAILPROB_PATH(fires, 100, margins="auto") == udfs.FAILPROB_PATH(fires, 100)


def test_an_empty_line_has_no_gamma(fires):
    table = dict(udfs.FAILPROB(fires * [1, 0], 100, show="all"))
    assert (table["k2"], table["gamma2"]) == (0, "n/a")
    assert table["estimate"] == udfs.FAILPROB(fires[:, 0], 100)


def test_fitted_params_feed_the_model_functions(lossalae):
    params = udfs.TAILFIT_POT(lossalae, "alog", 100, "params")
    assert 2 - 2 * udfs.MODEL_PICKANDS("alog", params, 0.5) == approx(
        udfs.TAILFIT_POT(lossalae, "alog", 100, "taildep")
    )


@pytest.mark.parametrize("margins", ["auto", "gpd", "hill", "moment"])
@pytest.mark.parametrize("unit", [1e-3, 1e6, 1e10])
def test_a_change_of_unit_changes_nothing_else(fires, margins, unit):
    def figures(u):
        chance = udfs.FAILPROB(fires * u, 100 * u, show="all", margins=margins)
        price = udfs.LAYER_PRICE(fires * u, 50 * u, 50 * u, 159, show="upper", margins=margins)
        return [*flat(chance), price / u]

    assert figures(unit) == close_to(figures(1))


def test_identical_opposed_and_negative_columns(rng):
    x = rng.pareto(2, 2000)
    twins, opposed = np.column_stack([x, x]), np.column_stack([x, 1 / x])
    assert udfs.FAILPROB(twins, 100, k=200) == approx(udfs.FAILPROB(x, 50, k=200))
    assert (udfs.TAILDEP(twins), udfs.PICKANDS(twins, 0.5)) == approx((1, 0.5))
    assert (udfs.TAILDEP(opposed), udfs.PICKANDS(opposed, 0.5, constraint="clip")) == (0, 1)
    assert udfs.FAILPROB(x - 100, -50, k=200) == approx(udfs.FAILPROB(x, 50, k=200))
    assert "positive threshold" in udfs.FAILPROB(x - 100, -50, margins="hill")


def test_cells_share_one_fit_and_never_a_stale_one(fires, monkeypatch):
    fits, real = [], cotail.fit_joint_tail
    monkeypatch.setattr(cotail, "fit_joint_tail", lambda *a, **k: fits.append(1) or real(*a, **k))
    claims = fires.copy()
    before = udfs.FAILPROB(claims, 100)
    udfs.LAYER_LOSS(claims.tolist(), 50, 50, show="upper")
    assert len(fits) == 1
    claims[1, 0] = 500  # in place, and in a row that the hash does not look at
    assert udfs.FAILPROB(claims, 100) > before
    assert udfs.FAILPROB(fires, 100) == before
    for shift in range(sharing.MOST_SAMPLES):
        udfs.FAILPROB(fires + shift + 1, 100, k=100)
    fits.clear()
    udfs.FAILPROB(fires, 100)
    assert len(fits) == 1  # it was evicted


def test_threads_get_their_own_answers(fires):
    def figures(index):
        return udfs.LAYER_LOSS(fires * (1 + index % 3), 50, 50, show="all")

    expected, found = [figures(index) for index in range(9)], {}
    sharing.forget_fits()
    threads = [threading.Thread(target=lambda i=i: found.update({i: figures(i)})) for i in range(9)]
    for step in (threading.Thread.start, threading.Thread.join):
        for thread in threads:
            step(thread)
    assert [found[index] for index in range(9)] == expected


def capped_losses(lossalae):
    """Above 100,000, twelve of Frees and Valdez's losses are at their policy limits."""
    losses, limits = lossalae[:, 0], np.full(len(lossalae), None)
    for limit, count in ((3e5, 5), (5e5, 5), (1e6, 2)):
        limits[np.flatnonzero(losses == limit)[:count]] = limit
    return losses.tolist(), limits.tolist()


@pytest.mark.parametrize(
    ("k", "wanted"),
    [  # fitdistrplus 1.1-8, fitdistcens: scale, shape, their errors, and the log-likelihood
        (50, (192063.1, 0.4714460, 50959.13, 0.3027976, -485.87326)),
        (100, (133563.9, 0.4760655, 24250.98, 0.1914357, -1159.2061)),
    ],
)
def test_a_censored_gpd_agrees_with_fitdistcens(lossalae, k, wanted):
    losses, limits = capped_losses(lossalae)
    fit = dict(udfs.GPD_FIT(losses, k, limits=limits))
    found = [fit[label] for label in ("scale", "shape", "scale_se", "shape_se")]
    assert (*found, -fit["deviance"] / 2) == approx(wanted, rel=1e-4)


def test_limits_must_stand_beside_the_data(lossalae):
    losses, limits = capped_losses(lossalae)
    wanted = udfs.GPD_FIT(losses, 100, limits=limits)
    headed = ["Loss", *losses[:9], None, *losses[9:]]
    assert udfs.GPD_FIT(headed, 100, limits=["Limit", *limits[:9], None, *limits[9:]]) == wanted
    assert udfs.GPD_FIT(["Loss", *losses], 100, limits=limits) == wanted
    assert "same rows" in udfs.GPD_FIT(losses, 100, limits=limits[:-1])
    assert "same rows" in udfs.GPD_FIT(["Loss", *losses], 100, limits=[9e9, *limits[1:], None])
    assert "limits row 3 holds the text" in udfs.GPD_FIT(losses, limits=[1, 1, "x", *limits[3:]])
    assert "above 0" in udfs.GPD_FIT(losses, limits=0)
