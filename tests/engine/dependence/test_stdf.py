import numpy as np
import pytest
from pytest import approx
from scipy import integrate, optimize, stats

import cotail
from cotail.dependence.elliptical import EllipticalTail
from tests.studies.laws import Gumbel, Student, elliptical_rows


def test_stdf_matches_reins_and_taildepfun(untied):
    # ReIns 1.0.16 stdf(alpha = 0.5). tailDepFun 1.0.1 agrees, but for the last point, where its
    # ≥ takes in two rows that the paper's > leaves out.
    x, y = [1, 0.5, 0.2, 0.8, 1, 2, 0.333, 0.125], [1, 0.5, 0.8, 0.2, 0.4, 1, 0.777, 0.875]
    assert cotail.stdf(untied, x, y, k=100) == approx(
        [1.58, 0.85, 0.88, 0.9, 1.22, 2.42, 0.92, 0.9], abs=1e-12
    )


@pytest.mark.parametrize(("x", "y"), [(1, 1), (0.375, 0.625), (0.07, 2.01)])
def test_three_empirical_estimators_follow_their_definitions(lossalae, x, y):
    ranks, reach = stats.rankdata(lossalae, axis=0), np.round([100 * x, 100 * y], 9)
    rules = {
        "strict": ranks > 1501 - reach,
        "huang": ranks >= 1501 - reach,
        "empirical": ranks > 1500.5 - reach,
    }
    for method, passed in rules.items():
        assert cotail.stdf(lossalae, x, y, k=100, method=method) == approx(
            passed.any(axis=1).sum() / 100
        )
        joint = cotail.tail_dependence(lossalae, k=100, method=method, x=x, y=y).estimate
        assert joint == approx(min(passed.all(axis=1).sum() / 100, x, y))


def test_elliptical_closed_form_is_theorem_1():
    assert EllipticalTail(4, 0.5).taildep == approx(0.2531699951, abs=1e-10)
    alpha, rho, x, y = 2.5, -0.3, 0.7, 1.6
    cut = np.arctan(((x / y) ** (1 / alpha) - rho) / np.sqrt(1 - rho**2))
    first = integrate.quad(lambda a: x * np.cos(a) ** alpha, cut, np.pi / 2)[0]
    second = integrate.quad(
        lambda a: y * np.sin(a + np.arcsin(rho)) ** alpha, -np.arcsin(rho), cut
    )[0]
    whole = integrate.quad(lambda a: np.cos(a) ** alpha, -np.pi / 2, np.pi / 2)[0]
    assert EllipticalTail(alpha, rho).joint(x, y) == approx((first + second) / whole)


def test_elliptical_estimator_centres_on_the_medians(rng):
    rows = elliptical_rows("Fréchet", 3, 0.5, 5000, rng)
    fit, moved = (
        cotail.tail_dependence(rows + shift, k=300, method="elliptical") for shift in (0, 1000)
    )
    assert (fit.alpha, fit.rho) == approx((3, 0.5), rel=0.15)
    assert moved.estimate == approx(fit.estimate)
    assert not fit.notes


def test_coincidences_are_flagged_where_they_matter(rng, lossalae):
    assert "Biased upward" in " ".join(
        cotail.tail_dependence(rng.random((2000, 2)), k=45, method="mele").notes
    )
    assert not cotail.tail_dependence(lossalae).notes


def test_elliptical_estimator_warns_on_other_data(rng):
    rows = Gumbel(2.5).draw(5000, rng).T ** -0.1
    assert "disagree" in " ".join(cotail.tail_dependence(rows, method="elliptical").notes)


@pytest.mark.parametrize("method", ["huang", "elliptical"])
def test_asymptotic_variances_match_simulation(method, rng):
    fits = [
        cotail.tail_dependence(elliptical_rows("Fréchet", 4, 0.5, 10_000, rng), k=60, method=method)
        for _ in range(400)
    ]
    theory = np.sqrt(
        cotail.elliptical_errors(alpha=4, rho=0.5, beta=-4, b0=1)[method].variance / 60
    )
    assert np.std([fit.estimate for fit in fits]) == approx(theory, rel=0.12)
    assert np.mean([fit.se for fit in fits]) == approx(theory, rel=0.1)


def test_second_order_bias_matches_the_exact_law():
    alpha, rho, x, y, t, sigma = 3, 0.4, 0.7, 1.2, 1e-3, 1.5
    angle = np.linspace(-np.pi, np.pi, 200_000, endpoint=False)
    first, second = np.cos(angle), np.sin(angle + np.arcsin(rho))

    def chance(reach):  # P(G · reach > 1) for a Fréchet radius
        return -np.expm1(-(np.maximum(reach, 0) ** alpha)).mean()

    def quantile(side, p):
        return optimize.brentq(lambda u: chance(side / u) - p, 0.1, 1e3, xtol=1e-13)

    b0 = (
        alpha
        / 2
        * 2
        * np.pi
        / integrate.quad(lambda a: np.cos(a) ** alpha, -np.pi / 2, np.pi / 2)[0]
    )
    errors = cotail.elliptical_errors(
        alpha=alpha, rho=rho, beta=-alpha, b0=b0, x=x, y=y, scale_ratio=sigma
    )
    truth = EllipticalTail(alpha, rho).joint(x, y)
    exact = chance(np.minimum(first / quantile(first, t * x), second / quantile(second, t * y))) / t
    assert errors["huang"].bias(1, 1 / t) == approx(exact - truth, rel=0.02)

    radius = np.hypot(sigma * first, second)
    start = quantile(radius, t)
    hill = integrate.quad(lambda z: chance(radius / start * np.exp(-z)), 0, 15, epsabs=1e-13)[0] / t
    assert errors["elliptical"].bias(1, 1 / t) == approx(
        EllipticalTail(1 / hill, rho).joint(x, y) - truth, rel=0.02
    )
    for error in errors.values():
        sizes = np.arange(1, 20_000)
        assert error.optimal_k(10_000) == approx(sizes[error.amse(sizes, 10_000).argmin()], abs=1)


@pytest.mark.parametrize(("copula", "eta"), [(Student(0.0), 0.5), (Gumbel(2), 1)])
def test_eta(copula, eta, rng):
    rows = -copula.draw(20_000, rng).T
    found = cotail.tail_eta(rows, k=400)
    joint = np.sort((1 / (20_001 - stats.rankdata(rows, axis=0))).min(axis=1))[::-1]
    assert found.estimate == approx(min(np.log(joint[:400] / joint[400]).mean(), 1))
    assert found.estimate == approx(eta, abs=0.1)
    assert (found.p_value < 0.01) == (eta < 1)


def test_chi_plot_equals_evd_on_its_default_grid(r, lossalae):
    plot = cotail.chi_plot(lossalae, level=0.9)
    ours = [
        plot.u,
        plot.chi_band.low,
        plot.chi,
        plot.chi_band.high,
        plot.chibar_band.low,
        plot.chibar,
        plot.chibar_band.high,
    ]
    assert np.ravel(ours) == approx(
        r("unlist(chiplot(x, conf = 0.9, ask = FALSE))", lossalae), abs=1e-10
    )
