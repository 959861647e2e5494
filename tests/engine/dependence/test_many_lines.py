"""Dependence of any number of lines, and the Euclidean spectral measure."""

import itertools

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import cotail
from cotail_addin import udfs


@pytest.fixture(scope="module")
def three(named):
    """The fires that hit building, contents and profits, with their ties broken."""
    return named["three_lines"] + 1e-9 * np.arange(1, 518)[:, None]


def test_matrix_and_coefficient_match_mev_and_taildepfun(three):
    # mev 2.2: taildep(qlev = 1 - 50/n); tailDepFun 1.0.1: stdfEmp(cst = c(1, 1, 1))
    assert udfs.TAILDEP_MATRIX(three, 50) == [[1, 0.56, 0.48], [0.56, 1, 0.66], [0.48, 0.66, 1]]
    assert [udfs.EXTREMAL_COEF(three, k) for k in (50, 100)] == [1.66, 1.78]


@pytest.mark.parametrize(("show", "single"), [("lambda", udfs.TAILDEP), ("eta", udfs.TAIL_ETA)])
def test_each_entry_is_that_of_its_pair(three, show, single):
    matrix, table = (
        udfs.TAILDEP_MATRIX(three, show=show),
        dict(udfs.TAILDEP_MATRIX(three, show="all")),
    )
    for i, j in itertools.combinations(range(3), 2):
        assert (
            matrix[i][j]
            == matrix[j][i]
            == table[f"{show}{i + 1}_{j + 1}"]
            == single(three[:, [i, j]])
        )


def test_a_pair_without_an_estimate_is_missing_alone(three):
    rows = np.c_[three[:, :2], np.zeros(517)]
    assert udfs.TAILDEP_MATRIX(rows, 50) == [[1, 0.56, "n/a"], [0.56, 1, "n/a"], ["n/a", "n/a", 1]]
    assert "Lambda of columns 1 and 3, data column 3 is constant" in str(
        udfs.TAILDEP_MATRIX(rows, 50, "all")
    )
    for result, message in (
        (udfs.TAILDEP_MATRIX(rows[:, 1:], 50), "constant"),
        (udfs.TAILDEP_MATRIX(three, 600), "k must"),
        (udfs.TAILDEP_MATRIX(three, show="chi"), "lambda, eta"),
        (udfs.EXTREMAL_COEF(three[:, 0]), "from 2 to 20 columns"),
        (udfs.EXTREMAL_COEF(np.c_[three, np.arange(517) < 9], 50), "Ties swamp"),
    ):
        assert message in result


def test_the_coefficient_runs_from_one_to_the_number_of_lines(rng):
    apart = rng.random((20_000, 5))
    assert udfs.EXTREMAL_COEF(apart) == approx(5, abs=0.15)
    assert udfs.EXTREMAL_COEF(apart[:, [0] * 5]) == 1
    assert udfs.EXTREMAL_COEF(np.repeat(apart[:100, [0, 0]], 6, axis=0), 8) == 1


@pytest.mark.parametrize(
    ("which", "k", "margins", "expected"),
    # texmex 2.4.8: mexDependence(constrain = FALSE), with marTransform empirical or mixture
    [
        (1, 100, "ranks", {"a2": 0.6036, "b2": 0.2267, "mu2": -0.0593, "sigma2": 1.1572}),
        (1, 100, "gpd", {"a2": 0.5119, "b2": 0.3384, "mu2": 0.1433, "sigma2": 1.0698}),
        (2, 50, "ranks", {"a1": 0.5144, "b1": -0.2268, "loglik": -99.6273}),
        (2, 200, "gpd", {"a1": 0.2955, "b1": 0.4838}),
    ],
)
def test_conditional_extremes_match_texmex(untied, which, k, margins, expected):
    table = dict(udfs.COND_EXTREMES(untied, which, k, "all", margins))
    assert {label: table[label] for label in expected} == approx(expected, abs=1e-3)


def test_three_lines_match_texmex_even_on_a_boundary(three):
    table = dict(udfs.COND_EXTREMES(three, 1, 100, "all", "ranks"))
    assert [table[label] for label in ("a2", "b2", "a3", "b3", "loglik")] == approx(
        [1, 0.1219, 0.8559, 0.0844, -167.5819 - 168.8884], abs=1e-3
    )
    assert table["notes"].startswith("Fit on the boundary: for column 2")


def test_conditional_extremes_of_known_laws(rng):
    first, second = rng.standard_normal((2, 200_000))
    rows = np.c_[first, first, -first, second, 0.8 * first + 0.6 * second]
    fit = cotail.conditional_extremes(rows, 1, margins="ranks")
    assert fit.k == 1789
    assert [(fit[j].a, fit[j].b) for j in (2, 3)] == [(approx(1), 0), (approx(-1), 0)]
    assert (fit[4].a, fit[4].b) == approx((0, 0), abs=0.2)
    assert fit[5].a == approx(0.64, abs=0.1)  # the correlation's square


def test_a_line_that_is_mostly_nil_has_no_conditional_fit():
    fires = cotail.load_sample("danish")[["Building", "Contents", "Profits"]].to_numpy()
    table = udfs.COND_EXTREMES(fires, 1)
    assert [type(dict(table)[label]) for label in ("a2", "a3", "loglik")] == [float, str, str]
    assert "Many ties: column 2" in str(table)
    assert "No fit for column 3" in str(table)
    assert "No fit for column 2" in udfs.COND_EXTREMES(fires[:, [0, 2]], 1)
    assert dict(udfs.COND_EXTREMES(fires, 3))["threshold"] > 0
    for arguments, message in (((4,), "which must"), ((1, 1500), "k must"), ((1, 5), "Raise k")):
        assert message in udfs.COND_EXTREMES(fires, *arguments)


def test_short_samples(rng):
    rows = rng.lognormal(size=(40, 2))
    assert udfs.COND_EXTREMES(rows[:25], 1, show="k") == 10
    assert "Give at least 21" in udfs.COND_EXTREMES(rows[:20], 1)
    rows[6:, 1] = 0
    table = dict(udfs.TAILDEP_MATRIX(rows, show="all"))
    assert (type(table["lambda1_2"]), table["eta1_2"]) == (float, "n/a")


def test_a_bounded_margin_is_sent_to_ranks():
    rows = np.c_[np.linspace(0, 1, 400) ** 0.5, np.linspace(0, 1, 400) ** 0.3]
    assert 'Use margins "ranks"' in udfs.COND_EXTREMES(rows, 1, 100)


def test_euclidean_likelihood_matches_mev(untied):
    # mev 2.2: angmeas(Rnorm = "l1", Anorm = "l1", wgt = "euclidean"), and angmeasdir's mixture
    header, *rows = udfs.SPECTRAL_EUCLID(untied, 100)
    w, mass, cumulative = np.transpose(rows)
    assert (header, w.size, cumulative[-1]) == (["w", "mass", "cumulative"], 100, approx(1))
    assert (mass.min(), mass.max()) == approx((0.009657843, 0.01035365), rel=1e-6)
    assert udfs.SPECTRAL_EUCLID(untied, 100, [0.1, 0.25, 0.501, 0.9]) == [
        approx([0.2064016, 0.3088356, 0.4903164, 0.8740484], abs=1e-7)
    ]
    assert cotail.spectral_euclid(untied, k=100).pickands([0.1, 0.25, 0.9]) == approx(
        [0.9198108, 0.8499428, 0.9128145], abs=1e-7
    )
    assert udfs.SPECTRAL_DENSITY(untied, [0.1, 0.5, 0.9], 100, 20) == [
        approx([1.116644, 0.7570282, 1.312496], abs=1e-6)
    ]
    assert cotail.spectral_euclid(untied, k=100).smoothed().smoothing == approx(42.5, rel=0.05)


def test_euclidean_atoms_are_the_largest_radii_with_their_ties(rng):
    rows = rng.pareto(1, (3000, 2)).round(0) @ [[1, 0.5], [0.5, 1]]
    pareto = 1 / (3001 - stats.rankdata(rows, axis=0))
    radii = pareto.sum(axis=1)
    for k in (20, 150, 400):
        kept = radii >= np.sort(radii)[-k] * (1 - 1e-12)
        measure = cotail.spectral_euclid(rows, k=k)
        assert measure.w == approx(np.sort((pareto[:, 0] / radii)[kept]))
        assert (measure.mass.sum(), measure.mass @ measure.w) == approx((1, 0.5))
        assert measure.cumulative(measure.w[-1] - 1e-15) == approx(1)
    same = cotail.spectral_euclid(radii[:, None] * [1, 2], k=30)
    assert (same.taildep, same.smoothed().smoothing) == approx((1, 2000))
    with pytest.raises(cotail.CotailError, match="one side of the diagonal"):
        cotail.spectral_euclid(np.c_[np.r_[20:0:-1], np.r_[1:13, [99] * 8]], k=2)


def test_the_smooth_measure_is_a_tail_dependence_like_any_other():
    model = cotail.tail_model("bilog", [0.3, 0.5])
    smooth = cotail.spectral_euclid(model.simulate(50_000, rng=1), k=2000).smoothed()
    t = np.array([0.2, 0.5, 0.8])
    assert smooth.pickands(t) == approx(model.pickands(t), abs=0.01)
    assert smooth.density(t) == approx(model.pickands_curvature(t) / 2, rel=0.2)
    assert smooth.pickands_curvature(t) == approx(2 * smooth.density(t))
    inner = integrate.quad(smooth.density, 0.2, 0.8)[0]
    assert np.diff(smooth.pickands_slope([0.2, 0.8]))[0] == approx(2 * inner)


def test_a_density_that_is_infinite_at_an_end_is_missing_there(untied):
    start, middle, end = udfs.SPECTRAL_DENSITY(untied, [0, 0.5, 1], 100)[0]
    assert (start, type(middle), end) == ("n/a", float, "n/a")
