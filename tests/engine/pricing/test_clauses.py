"""Index clauses, discounts and loss-sensitive terms.

The figures marked sicr are from R's sicr 1.1.1, Pareto from R's Pareto 2.4.5, and aggregate from
Python's aggregate 0.30.0, on terms of Bear and Nemlick (1990).
"""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from cotail.pricing.counts import Counts
from cotail.pricing.layer import Expenses, Layer
from cotail.pricing.loss_model import ClaimScenarios, LossModel
from cotail.pricing.payout import Payout
from cotail.pricing.premium import PremiumRule, ProfitCommission, Swing
from cotail.pricing.programme import Pricer
from cotail.pricing.simulation import random_years
from cotail.pricing.terms import AnnualTerms, Corridor

PATTERN = tuple(np.array([0, 0.5, 0.5, 1, 0, 0, 2, 0, 2]) / 6)
FIVE_XS_TWO = Layer(2, AnnualTerms(5))


def pricer(loss, frequencies, size=math.inf, expenses=None):
    loss, frequencies = np.atleast_1d(loss, frequencies)
    expenses = 0 * loss if expenses is None else expenses
    weights, counts = frequencies / frequencies.sum(), Counts(frequencies.sum(), size)
    claims = ClaimScenarios(loss, expenses, weights, counts)
    draws = ClaimScenarios(*(np.tile(each, (2, 1)) for each in (loss, expenses, weights)), counts)
    return Pricer(LossModel(claims, np.array([loss, expenses]), (False, True), lambda: draws))


def pareto(alpha, start=1.0):
    edges = np.exp(-np.linspace(0, 40, 80_001))
    return start * np.sqrt(edges[1:] * edges[:-1]) ** (-1 / alpha), -np.diff(edges)


def classes(costs, alphas, layer, size=math.inf):
    """Pareto claims above the retention, as many as give each class its cost in the layer."""
    losses, frequencies = [], []
    for cost, alpha in zip(costs, alphas):
        loss, weights = pareto(alpha, layer.retention)
        losses.append(loss)
        mean = weights @ np.minimum(loss - layer.retention, layer.terms.limit)
        frequencies.append(weights * cost / mean)
    return pricer(np.concatenate(losses), np.concatenate(frequencies), size).price(layer)


@pytest.mark.parametrize(
    ("claim", "clause", "margin", "label", "sicr"),
    [
        (6.0, None, 0, "present_value", 3.253786982),
        (6.0, "full", 0, "expected_loss", 3.537983355),
        (6.0, "full", 0, "present_value", 2.872519177),
        (6.0, "franchise", 0.1, "expected_loss", 3.566419421),
        (6.0, "severe", 0.25, "expected_loss", 3.931930109),
        (12.0, "full", 0, "expected_loss", 6.155041611),
    ],
)
def test_one_claim_recovers_what_sicr_gives(claim, clause, margin, label, sicr):
    layer = FIVE_XS_TWO.paid_out(Payout(PATTERN, clause, margin, 0.04, 0.03))
    assert getattr(pricer(claim, 1.0).price(layer), label) == approx(sicr, rel=1e-6)


def test_pareto_claims_under_a_clause_and_a_discount():
    prices = pricer(*pareto(1.8))
    indexed = prices.price(FIVE_XS_TWO.paid_out(Payout(PATTERN, "full", 0, 0.04)))
    assert indexed.expected_loss == approx(0.3847997986, rel=1e-6)  # Pareto
    discounted = prices.price(FIVE_XS_TWO.paid_out(Payout(PATTERN, discount=0.03)))
    # By quadrature over the cash flows.
    assert discounted.present_value / discounted.expected_loss == approx(0.82474378, rel=1e-6)
    assert discounted.premium == approx(discounted.present_value)


@pytest.mark.parametrize(
    ("swing", "size", "aggregate"),
    [
        (Swing(100 / 75, 360, 1200), math.inf, 624.50973),
        (Swing(100 / 75, 360, 1200), 10, 627.55264),
        (Swing(1.1, 200, 1000, base=200), math.inf, 674.26414),
    ],
)
def test_a_swings_mean_premium(swing, size, aggregate):
    layer = Layer(40, AnnualTerms(160), premium_rule=PremiumRule(swing=swing))
    price = classes([360, 90], [0.9, 0.95], layer, size)
    assert price.expected_premium == approx(aggregate, rel=1e-3)
    assert price.premium == approx(450)


def test_an_aggregate_deductible_and_a_corridor():
    with_aad = classes([360, 90], [0.9, 0.95], Layer(40, AnnualTerms(160, aad=360)))
    assert with_aad.expected_loss == approx(141.7995, rel=1e-3)  # aggregate
    layer = Layer(100, AnnualTerms(400, corridor=Corridor(350, 700)))
    assert classes([350], [1.1], layer).expected_loss == approx(256.8761, rel=1e-3)  # aggregate


def test_a_profit_commission():
    rule = PremiumRule(0.2, quoted=1500 / 0.8, commission=ProfitCommission(0.25, 0.2))
    layer = Layer(300, AnnualTerms(700), premium_rule=rule)
    price = classes([200, 280, 420], [1.5, 1.3, 1.1], layer)
    assert 1 - price.expected_premium / rule.quoted == approx(0.092575591, rel=1e-3)  # aggregate
    assert price.premium == approx(1151.5113, rel=1e-3)  # aggregate
    assert price.draws["premium"] == approx(price.premium, rel=1e-3)


def test_a_no_claims_bonus():
    layer = Layer(100, AnnualTerms(400), premium_rule=PremiumRule(no_claims_bonus=0.2))
    price = classes([350], [1.1], layer)
    claims = 350 / (100 * (1 - 5**-0.1) / 0.1)
    assert price.return_premium / price.premium == approx(0.2 * math.exp(-claims), rel=1e-6)


def random_layer(rng):
    limit = rng.choice([2.0, 6.0, math.inf])
    start = rng.uniform(0, 3)
    terms = AnnualTerms(
        limit,
        aad=rng.choice([0, 1.5]),
        aal=rng.choice([9, math.inf]),
        reinstatements=rng.choice([2, math.inf]),
        rates=(rng.choice([0, 0.8]),),
        corridor=Corridor(start, start + 2, rng.choice([0.5, 1])) if rng.random() < 0.6 else None,
    )
    rule = PremiumRule(
        loading=0.1,
        costs=0.1,
        commission=ProfitCommission(0.3, 0.15) if rng.random() < 0.6 else None,
        no_claims_bonus=rng.choice([0, 0.2]),
    )
    expenses = rng.choice(list(Expenses))
    clause = rng.choice([None, "full", "franchise", "severe"])
    payout = Payout((0.1, 0, 0.3, 0.2, 0.4), clause, 0.15, 0.06, rng.choice([0, 0.05]))
    return Layer(2, terms, str(expenses), 0.5, rule).paid_out(payout)


def plain_years(layer, loss, expenses, year, years):
    """Each year's recovery and reinstatement charge, nominal and discounted, payment by payment."""
    terms, payout = layer.as_written.terms, layer.payout
    paid, deflated, before, totals = 0, 0, 0, np.zeros((2, years))
    for time, share in enumerate(payout.pattern):
        ratio, trigger = (1 + payout.inflation) ** time, 1 + payout.margin
        deflator = {
            None: 1,
            "full": ratio,
            "franchise": ratio if ratio >= trigger else 1,
            "severe": max(ratio / trigger, 1),
        }[payout.clause]
        paid, deflated = paid + share, deflated + share / deflator
        factor = paid / deflated
        subject = paid * (loss + expenses * (layer.expenses is Expenses.INCLUDED))
        to_layer = np.clip(subject - factor * 2, 0, factor * terms.limit)
        total = np.bincount(year, to_layer, years)
        net = np.maximum(total - factor * terms.aad, 0)
        if corridor := terms.corridor:
            ends = factor * corridor.start, factor * corridor.end
            net = net - corridor.share * (np.clip(net, *ends) - ends[0])
        most = factor * min(terms.aal, (terms.reinstatements + 1) * terms.limit)
        recovered, charge = np.minimum(net, most), np.zeros(years)
        if terms.limit < math.inf:
            reinstated = np.minimum(recovered, most - factor * terms.limit)
            charge = terms.rates[0] * reinstated / (factor * terms.limit)
        if layer.expenses is Expenses.PRO_RATA:
            added = np.bincount(year, to_layer * expenses / loss, years)
            recovered = recovered * (1 + added / np.maximum(total, 1e-300))
        so_far = np.array([recovered, charge])
        totals, before = totals + (so_far - before) / (1 + payout.discount) ** time, so_far
    return *before, *totals


@pytest.mark.parametrize("seed", range(12))
def test_every_term_agrees_with_a_plain_calculation_on_simulated_years(seed):
    rng, years = np.random.default_rng(seed), 300_000
    loss = 1 + rng.pareto(2.5, 3000)
    expenses, layer = loss * rng.uniform(0.05, 0.35, loss.size), random_layer(rng)
    prices = pricer(loss, np.full(loss.size, 12 / loss.size), expenses=expenses)
    price, rule = prices.price(layer), layer.premium_rule
    year = np.repeat(np.arange(years), rng.poisson(12, years))
    picks = rng.integers(loss.size, size=year.size)
    large = (loss + expenses)[picks] > 2
    claims = loss[picks[large]], expenses[picks[large]], year[large]
    recovered, charge, present, present_charge = plain_years(layer, *claims, years)
    noise = 4 * recovered.std() / recovered.mean() / math.sqrt(years)
    assert price.expected_loss == approx(0.5 * recovered.mean(), rel=noise)
    assert price.present_value == approx(0.5 * present.mean(), rel=noise)

    up_front = price.premium / 0.5
    bonus = rule.no_claims_bonus * up_front * (recovered == 0)
    profit = np.maximum(0.85 * (up_front * (1 + charge) - bonus) - recovered, 0)
    returned = bonus + (0.3 * profit if rule.commission else 0)
    received = up_front * (1 + present_charge) - returned
    assert 0.9 * received.mean() == approx(1.1 * present.mean(), rel=noise)
    nominal = up_front * (1 + charge) - returned
    assert price.expected_premium == approx(0.5 * nominal.mean(), rel=noise)
    simulated = random_years(prices.model.estimate, [layer], 100_000, rng)[:, 1]
    assert simulated.mean() == approx(price.expected_loss, rel=2 * noise)


@pytest.mark.parametrize("seed", range(6))
def test_no_inflation_and_no_discount_change_nothing(seed):
    layer, prices = random_layer(np.random.default_rng(seed)), pricer(*pareto(2.5))
    still = layer.as_written.paid_out(replace(layer.payout, inflation=0, discount=0))
    ours, plain = prices.price(still), prices.price(layer.as_written)
    assert (ours.premium, ours.present_value) == approx((plain.premium, plain.expected_loss))
