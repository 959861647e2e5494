from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate, stats

import cotail
from cotail.pricing.counts import Counts
from cotail.pricing.premium import PremiumRule
from cotail.pricing.terms import AnnualTerms
from cotail.pricing.year import LayerYear
from cotail.risk.survival import SurvivalTable

TREATIES = pd.read_csv(Path(__file__).with_name("annual_treaties.csv"), comment="#")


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


@pytest.mark.parametrize("case", list(TREATIES.fillna("0").itertuples()), ids=lambda c: c.Index)
def test_annual_treaties_agree_with_actuar(case):
    amounts = case.retention + case.limit * np.linspace(0, 1, 5001)
    severity = SurvivalTable(
        amounts, stats.genpareto.sf(amounts, case.shape, case.threshold, case.scale)
    )
    rates, aal = list(map(float, case.rates.split())), None if case.aal == np.inf else case.aal
    terms = AnnualTerms.of(case.limit, None, rates, case.aad, aal)
    payments = severity.payments(case.retention, case.limit)
    year = LayerYear(terms, Counts(case.mean, case.size), payments)
    amount, tail_mean = year.rare_year()
    assert (year.expected_loss, year.sd, PremiumRule().premium(year), tail_mean) == approx(
        (case.expected_loss, case.sd, case.premium, case.tvar_995), rel=1e-4
    )
    assert amount == approx(case.var_995, abs=case.limit / 100)  # each lies on its own grid


def test_negative_binomial_counts_widen_a_year(curve):
    poisson, wider = (cotail.price_treaty(curve, 20, 30, 159, size=size) for size in (None, 4))
    assert wider.expected_loss == approx(poisson.expected_loss)
    assert wider.sd**2 == approx(poisson.sd**2 + poisson.expected_loss**2 / 4)


def test_an_aggregate_limit_is_a_number_of_reinstatements(curve):
    counted, limited = (
        cotail.price_treaty(curve, 20, 30, 159, rate=1, aad=10, **terms)
        for terms in ({"reinstatements": 2}, {"aal": 90})
    )
    assert limited.premium == counted.premium
