"""Layers on a model of known claims, against closed forms and plain simulation."""

import math

import numpy as np
import pytest
from pytest import approx

from cotail.pricing.counts import Counts
from cotail.pricing.layer import Expenses, Layer
from cotail.pricing.loss_model import ClaimScenarios, LossModel
from cotail.pricing.premium import PremiumRule
from cotail.pricing.programme import Pricer, Programme
from cotail.pricing.terms import AnnualTerms

FREQUENCY = 5.0


def pareto_model(alpha, rate_factors=(1.0,), size=math.inf):
    """Pareto claims above 1, with expenses of a fifth. Each draw scales the frequency."""
    edges = np.exp(-np.linspace(0, 60, 30_001))
    weights, loss = -np.diff(edges), np.sqrt(edges[1:] * edges[:-1]) ** (-1 / alpha)
    counts = Counts(FREQUENCY, size)
    estimate = ClaimScenarios(loss, loss / 5, weights, counts)
    tiled = np.tile(loss, (len(rate_factors), 1))
    draws = ClaimScenarios(tiled, tiled / 5, np.outer(rate_factors, weights), counts)
    return Pricer(LossModel(estimate, np.array([loss, loss / 5]), (False, True), lambda: draws))


def layer(retention, limit, expenses="excluded", **terms):
    return Layer(retention, AnnualTerms(limit, **terms), Expenses(expenses))


def simulated(alpha, cover, size=math.inf, years=1_000_000):
    """From the definitions."""
    rng, terms = np.random.default_rng(0), cover.terms
    rates = FREQUENCY * (1 if size == math.inf else rng.gamma(size, 1 / size, years))
    year = np.repeat(np.arange(years), rng.poisson(rates, years))
    paid = np.clip(rng.random(year.size) ** (-1 / alpha) - cover.retention, 0, terms.limit)
    most = min(terms.aal, (terms.reinstatements + 1) * terms.limit)
    recovered = np.clip(np.bincount(year, paid, years) - terms.aad, 0, most)
    return recovered * (1.2 if cover.expenses is Expenses.PRO_RATA else 1)


@pytest.mark.parametrize("alpha", [1.15, 1.6, 3])
def test_an_unlimited_layer_has_the_pareto_mean(alpha):
    price = pareto_model(alpha).price(layer(2, math.inf))
    assert price.expected_loss == approx(FREQUENCY * 2 ** (1 - alpha) / (alpha - 1), rel=1e-3)
    square = FREQUENCY * 2 * 2 ** (2 - alpha) / (alpha - 1) / (alpha - 2)
    assert price.sd == (approx(math.sqrt(square), rel=1e-4) if alpha > 2 else math.inf)


def test_an_unlimited_layer_on_a_tail_with_no_mean_is_infinite():
    assert pareto_model(0.95).price(layer(2, math.inf)).expected_loss == math.inf
    assert pareto_model(0.95).price(layer(2, math.inf, aal=50)).expected_loss < 50


@pytest.mark.parametrize("size", [math.inf, 3])
@pytest.mark.parametrize(
    "cover",
    [
        layer(2, math.inf, aad=3),
        layer(2, math.inf, "pro rata", aad=1),
        layer(2, math.inf, aad=1, aal=4),
        layer(2, 1e11, reinstatements=1),
        layer(1.5, 2, "pro rata", aad=1, reinstatements=1),
    ],
)
def test_annual_terms_agree_with_simulated_years(cover, size):
    programme = Programme(pareto_model(4.5, size=size), [cover])
    years = simulated(4.5, cover, size)
    assert programme.each("expected_loss")[0] == approx(years.mean(), abs=4 * years.std() / 1e3)
    assert programme.sd[0] == approx(years.std(), rel=0.08)
    worst = np.sort(years)[-5000:]
    assert programme.rare_years[0] == approx([worst[0], worst.mean()], rel=0.05, abs=0.01)


def test_the_far_tail_of_an_unlimited_layer_is_in_its_tvar():
    pricer, tower = pareto_model(1.3), [layer(2, 8), layer(10, math.inf)]
    split, whole = Programme(pricer, tower), Programme(pricer, [layer(2, math.inf)])
    assert split.each("expected_loss")[-1] == approx(whole.each("expected_loss")[0], rel=1e-6)
    assert split.rare_years[-1] == approx(whole.rare_years[0], rel=0.02)
    # One claim in a year decides it, whose mean beyond any level is alpha/(alpha − 1) of it.
    amount, mean_beyond = whole.rare_years[0]
    assert mean_beyond == approx(amount * 1.3 / 0.3, rel=0.15)


@pytest.mark.parametrize(
    "cover", [layer(2, 3, aad=2, rates=(0.5,)), layer(2, math.inf, aad=2), layer(2, 3, "pro rata")]
)
def test_a_draw_that_is_the_estimate_has_its_price(cover):
    cover = Layer(cover.retention, cover.terms, cover.expenses, 0.5, PremiumRule(0.1, 0.1, 0.1))
    price = pareto_model(3).price(cover)
    assert price.draws["premium"] == approx([price.premium], rel=2e-3)


def test_the_last_reinstatement_rate_holds_for_the_rest():
    terms = AnnualTerms(10, reinstatements=3, rates=(0, 0.5))
    assert terms.reinstatement_charge(np.array([5.0, 15, 30, 40])) == approx([0, 0.25, 1, 1])


def test_the_predictive_year_mixes_the_draws_and_the_estimate():
    factors, cover = np.tile([0.5, 1, 3], 16), layer(1, 0.001)
    programme = Programme(pareto_model(2, factors), [cover])
    # Every claim exhausts this layer, so a year's recovery counts its claims.
    counts = np.random.default_rng(0).poisson(FREQUENCY * np.resize([*factors, *[1] * 48], 10**6))
    assert 1000 * programme.predictive_rare_years == approx(np.quantile(counts, 0.995), abs=0.6)
    assert programme.predictive_rare_years[0] > 1.5 * programme.rare_years[0, 0]


def test_editing_one_layer_leaves_the_others_alone():
    pricer = pareto_model(2)
    first = Programme(pricer, [layer(2.2, 2.8), layer(5, 5)])
    second = Programme(pricer, [layer(2.1, 2.9), layer(5, 5)])
    assert second.prices[1] is first.prices[1]
    assert pricer.simulated(second.layers) is pricer.simulated(first.layers)
