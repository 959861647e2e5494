import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, spatial

import cotail
from cotail.dependence import crossvalidation
from cotail.dependence.maxima import METHODS, RawPickands
from cotail.dependence.spline import GRID, SplinePickands, spline_basis
from cotail_addin.validation.suite import PICKANDS_OPTIONS

T = np.linspace(0, 1, 21)
FINE = np.linspace(0, 1, 4001)


def assert_valid(values, t=FINE, slack=1e-12):
    assert values[[0, -1]] == approx([1, 1], abs=slack)
    assert np.all((values <= 1 + slack) & (values >= np.maximum(t, 1 - t) - slack))
    assert np.diff(values, 2).min() > -slack


@pytest.mark.parametrize("method", METHODS)
def test_clip_equals_evd(r, lossalae, untied, fires, method):
    for data in (lossalae, untied, fires):
        expected = r(f"abvnonpar(1 - 0:20 / 20, x, epmar = TRUE, {PICKANDS_OPTIONS[method]})", data)
        assert cotail.pickands(data, method=method, constraint="clip").pickands(T) == approx(
            expected, abs=1e-10
        )


def test_gev_margins_and_hull_are_close_to_evd(r, maxima):
    # evd's own GEV fits stop near 1e-4, and its hull is taken on a 250-point grid.
    expected = r("abvnonpar(1 - 0:20 / 20, x)", maxima)
    assert cotail.pickands(maxima, margins="gev", constraint="clip").pickands(T) == approx(
        expected, abs=1e-4
    )
    expected = r("abvnonpar(1 - 0:20 / 20, x, epmar = TRUE, convex = TRUE)", maxima)
    assert cotail.pickands(maxima).pickands(T) == approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("method", "expected"),
    # copula 1.1-6: An.biv() and An() at t = 0.1, 0.5, 0.75
    [
        ("cfg", [0.92288760561067, 0.80709591066682, 0.85673557628152]),
        ("pickands", [0.92179408965154, 0.80669281920447, 0.86378304661207]),
        ("deheuvels", [0.91977287158331, 0.80514442820008, 0.86200798014842]),
        ("hall-tajvidi", [0.91959657096983, 0.80476969715313, 0.86172382383858]),
    ],
)
def test_raw_matches_copula(untied, method, expected):
    assert cotail.pickands(untied, method=method, constraint="raw").pickands(
        [0.1, 0.5, 0.75]
    ) == approx(expected, abs=1e-12)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("dep", [1, 0.5, 0.1])
def test_hull_is_the_greatest_convex_minorant(method, dep):
    rows = -np.log(cotail.tail_model("log", dep).simulate(200, rng=2))
    options = {"method": method, "margins": "exponential"}
    t = np.linspace(0, 1, 100_001)
    clipped = cotail.pickands(rows, constraint="clip", **options).pickands(t)
    clipped[[0, -1]] = 1
    points = np.column_stack([np.append(t, 0.5), np.append(clipped, 2)])
    corners = np.sort(spatial.ConvexHull(points).vertices)[:-1]
    found = cotail.pickands(rows, **options).pickands(FINE)
    assert_valid(found)
    assert found == approx(np.interp(FINE, t[corners], clipped[corners]), abs=1e-4)


@pytest.mark.parametrize("degree", [3, 4, 5])
@pytest.mark.parametrize("smoothing", [None, 0.01])
@pytest.mark.parametrize("method", [*METHODS, "mele"])
def test_spline_is_valid_everywhere_with_consistent_derivatives(maxima, method, smoothing, degree):
    fit = cotail.pickands(
        maxima, method=method, constraint="spline", smoothing=smoothing, degree=degree
    )
    values, slopes = fit.pickands(FINE), fit.pickands_slope(FINE)
    assert_valid(values)
    assert 1 + integrate.cumulative_trapezoid(slopes, FINE, initial=0) == approx(values, abs=1e-5)
    assert slopes[0] + integrate.cumulative_trapezoid(
        fit.pickands_curvature(FINE), FINE, initial=0
    ) == approx(slopes, abs=1e-3)


def test_spline_minimises_the_papers_criterion(maxima):
    basis, smoothing = spline_basis(3), 0.01
    target = cotail.pickands(maxima, constraint="raw").pickands(GRID)
    values, curvatures, ends = (
        basis.at(GRID, 0),
        basis.at(FINE, 2),
        np.abs(basis.at(np.array([0.0, 1]), 1)),
    )

    def criterion(c):
        return ((1 + values @ c - target) ** 2).sum() + smoothing * integrate.trapezoid(
            (curvatures @ c) ** 2, FINE
        )

    fit = cotail.pickands(maxima, constraint="spline", smoothing=smoothing)
    limits = optimize.LinearConstraint(ends, ub=1)
    general = optimize.minimize(
        criterion, 0 * fit.coefficients, bounds=optimize.Bounds(0), constraints=limits, tol=1e-13
    )
    assert criterion(fit.coefficients) == approx(general.fun, rel=1e-4)


def test_spline_density_integrates_to_its_distribution(maxima):
    fit = cotail.pickands(maxima, constraint="spline", smoothing=0.01)
    u = 0.2 + 0.6 * (np.arange(400) + 0.5) / 400
    box = fit.cdf(0.8, 0.8) - fit.cdf(0.2, 0.8) - fit.cdf(0.8, 0.2) + fit.cdf(0.2, 0.2)
    assert 0.36 * fit.pdf(u[:, None], u).mean() == approx(box, rel=1e-4)


def test_cv_score_follows_its_definition():
    rows = -np.log(cotail.tail_model("log", 0.6).simulate(15, rng=3)).T
    basis, index = spline_basis(3), 8

    def estimate(part):
        return RawPickands(part, "cfg").pickands(GRID)

    def gumbel_density(part, x, y):
        smoothing = crossvalidation.CANDIDATES[index]
        fit = SplinePickands(basis.solve(estimate(part)[None], smoothing)[0], 3, smoothing)
        return fit.pdf(np.exp(-x), np.exp(-y)) * x * y * np.exp(-x - y)

    grid = np.exp(np.arange(-12, 3, 0.02))
    square = (gumbel_density(rows, grid[:, None], grid) ** 2).sum() * 0.02**2
    held_out = [gumbel_density(np.delete(rows, i, 1), *rows[:, i]) for i in range(15)]
    assert crossvalidation.cv_scores(rows, estimate, basis)[index] == approx(
        square - 2 * np.mean(held_out), rel=1e-4
    )


def test_cv_takes_the_larger_of_two_minima_and_warns_when_monotone():
    scores = np.array([5, 1, 4, 4.5, 5, 6, 5, 2, 5, 6, 7, 8, 9.0])
    assert crossvalidation.pick_minimum(scores) == (crossvalidation.CANDIDATES[7], ())
    chosen, notes = crossvalidation.pick_minimum(-np.arange(13.0))
    assert chosen == 1
    assert "monotone" in notes[0]


def test_bands_cover_the_true_curve(rng):
    model, t = cotail.tail_model("log", 0.6), [0.25, 0.5, 0.75]
    truth = model.pickands(t)
    bands = [
        cotail.pickands_band(model.simulate(100, rng=rng), t, draws=50, level=0.8)
        for _ in range(40)
    ]
    assert np.mean([(band.low < truth) & (truth < band.high) for band in bands]) == approx(
        0.8, abs=0.15
    )


def test_raw_claims_are_not_taken_for_exponentials(lossalae):
    with pytest.raises(cotail.CotailError, match="mean near 1"):
        cotail.pickands(lossalae, margins="exponential")


@pytest.mark.parametrize(("margins", "epmar"), [("ranks", "TRUE"), ("gev", "FALSE")])
def test_quantile_curve_lies_on_evds(r, maxima, margins, epmar):
    x, y = r(f"qcbvnonpar(0.8, x, epmar = {epmar}, convex = TRUE)[[1]]", maxima).reshape(2, -1)
    ours = cotail.quantile_curve(maxima, 0.8, margins=margins)
    assert ours == approx(np.column_stack([x, y])[-2:0:-1], rel=1e-3)  # evd's hull is on a grid
