import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import cotail


@pytest.fixture(scope="module")
def curve(fires):
    return cotail.fit_joint_tail(fires).curve([1, 0.5])


@pytest.fixture(scope="module")
def pareto():
    """A curve whose tail is a known law, so that R and a simulation can price it unaided."""
    values = stats.genpareto.isf((np.arange(2000) + 0.5) / 2000, 0.5, scale=2)
    fit = cotail.fit_gpd(values, k=200)
    return cotail.fit_joint_tail(values, k=200).curve(), (fit["shape"], fit.threshold, fit["scale"])


def test_adjacent_layers_add_up(curve):
    edges = [-1, 0, 3, 12, 50, 400, 1e5]
    parts = [cotail.layer_loss(curve, a, b - a).estimate for a, b in zip(edges, edges[1:])]
    assert sum(parts) + cotail.layer_loss(curve, 1e5).estimate == approx(
        cotail.layer_loss(curve, -1).estimate, rel=1e-12
    )


def test_a_layer_is_the_area_under_failprob(curve, fires):
    layer, x = cotail.layer_loss(curve, 8, 92), np.geomspace(8, 100, 400)
    assert layer.estimate == approx(
        integrate.trapezoid([curve.probability(each).estimate for each in x], x), rel=1e-3
    )
    assert layer.burning_cost == approx(np.clip(fires @ [1, 0.5] - 8, 0, 92).mean())
    assert layer.lower() < layer.lower(0.5) < layer.estimate < layer.upper(0.5) < layer.upper()


def test_quantile_bounds_are_dual_to_probability_bounds(curve):
    interval = curve.quantile(1e-3).confidence_interval()
    assert curve.probability(interval.high).confidence_interval().high == approx(1e-3, rel=0.1)
    assert curve.probability(interval.low).confidence_interval().low == approx(1e-3, rel=0.1)


def test_an_infinite_mean_is_an_error(rng):
    heavy = cotail.fit_joint_tail(rng.pareto(0.7, (3000, 2))).curve()
    for figure in (lambda: cotail.layer_loss(heavy, 1e4), lambda: heavy.quantile(1e-3).tvar):
        with pytest.raises(cotail.UndefinedError, match="infinite"):
            figure()
    assert cotail.layer_loss(heavy, 1e4, 1e4).estimate > 0


def test_unlimited_free_reinstatements_have_closed_moments(pareto):
    curve, (shape, threshold, scale) = pareto
    law = stats.genpareto(shape, threshold, scale)
    for retention, frequency in ((40, 300), (1e6, 5), (30, 1e5)):
        mean, square = (
            integrate.quad(
                lambda x, r=retention, m=m: 0.1 * m * x ** (m - 1) * law.sf(r + x), 0, 60
            )[0]
            for m in (1, 2)
        )
        price = cotail.price_treaty(curve, retention, 60, frequency, loading=0.25)
        assert (price.premium, price.sd) == approx(
            (1.25 * frequency * mean, np.sqrt(frequency * square)), rel=1e-3
        )


TERMS = {"reinstatements": 2, "rate": [1, 0.5], "aad": 20, "loading": 0.1}


def priced(gross, chances):
    paid = np.clip(gross - 20, 0, 180)
    charged = (np.minimum(paid, 60) + 0.5 * np.clip(paid - 60, 0, 60)) / 60
    expected = chances @ paid
    return (
        1.1 * expected / (1 + chances @ charged),
        expected,
        np.sqrt(chances @ (paid - expected) ** 2),
    )


def test_treaty_agrees_with_actuar(r, pareto):
    curve, (shape, threshold, scale) = pareto
    survival = (
        f"0.1 * (1 + {shape:.6g} * (40 + y - {threshold:.6g}) / {scale:.6g})^(-1 / {shape:.6g})"
    )
    chances = r(
        f"y <- 0:119 / 2 + 0.25; f <- -diff(c(1, {survival}, 0)); "
        'F <- actuar::aggregateDist("recursive", model.freq = "poisson", model.sev = f, '
        "lambda = 150, x.scale = 0.5, tol = 1e-9, maxit = 5000); diff(c(0, F(0:400 / 2), 1))"
    )
    gross, price = np.arange(402) / 2, cotail.price_treaty(curve, 40, 60, 150, **TERMS)
    assert (price.premium, price.expected_loss, price.sd) == approx(
        priced(gross, chances), rel=0.005
    )
    assert price.loss_1_in_200 == approx(
        min(gross[chances.cumsum().searchsorted(0.995)] - 20, 180), rel=0.005
    )


def test_treaty_agrees_with_a_direct_simulation(pareto, rng):
    curve, parameters = pareto
    law, years = stats.genpareto(*parameters), 2_000_000
    counts = rng.poisson(150 * 0.1 * law.sf(40), years)
    payments = np.minimum(law.isf(law.sf(40) * rng.random(counts.sum())) - 40, 60)
    gross = np.bincount(np.repeat(np.arange(years), counts), payments, years)
    price = cotail.price_treaty(curve, 40, 60, 150, **TERMS)
    assert (price.premium, price.expected_loss, price.sd) == approx(
        priced(gross, np.full(years, 1 / years)), rel=0.005
    )
    assert price.premium + price.reinstatement_premium == approx(1.1 * price.expected_loss)


def test_treaty_interval_adds_the_claim_count(curve):
    layer, price = cotail.layer_loss(curve, 2, 2), cotail.price_treaty(curve, 2, 2, 100)
    assert price.confidence_interval().low < 100 * layer.lower() < price.premium
    assert price.premium < 100 * layer.upper() < price.confidence_interval().high
    assert price.burning_cost == approx(100 * layer.burning_cost)
