"""Other cedants' claims."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from cotail import CotailError
from cotail.rating.blend.market import on_one_scale, truncation_weights
from tests.submissions import THRESHOLD, clean, figures, pareto_claims, quote, with_columns

HIGH = {"Retention": [2e7], "Limit": [2e7]}


def pareto(alpha, count, scale=1.0):
    return scale * ((np.arange(count) + 0.5) / count) ** (-1 / alpha)


def thin(alpha=2.5):
    return clean(listing=pareto_claims(per_year=3, alpha=alpha), layers=HIGH)


def market(alpha=2.5, count=600, scale=1.0, **columns):
    return pd.DataFrame({"Incurred": pareto(alpha, count, scale), **columns})


def test_a_like_market_brings_a_thin_listing_near_its_true_price():
    alpha, start, end = 2.5, 2e7 / THRESHOLD, 4e7 / THRESHOLD
    truth = 3 * THRESHOLD * (start ** (1 - alpha) - end ** (1 - alpha)) / (alpha - 1)
    alone, helped = figures(thin())[0], figures(thin(), market=market())[0]
    assert abs(np.log(helped / truth)) < abs(np.log(alone / truth)) / 2
    found = quote(thin(), market=market())
    row = found.prices(full=True).iloc[0]
    assert row["experience_loss"] == approx(alone)
    assert row["lower"] < truth < row["upper"]
    assert "600 market claims" in found.assumptions["Views"]


def test_only_the_shape_is_borrowed():
    shuffled = market(scale=1e9).sample(frac=1, random_state=0)
    assert figures(thin(), market=shuffled) == approx(figures(thin(), market=market()))


def test_whole_losses_serve_a_listing_that_has_parts():
    listing = thin()["listing"]
    parts = listing.assign(Paid=listing.pop("Incurred"), Reserve=0)
    tables = thin() | {"listing": parts, "lines": {"Column": ["Paid + Reserve"]}}
    assert figures(tables, market=market()) == approx(figures(thin(), market=market()))


def test_an_unlike_market_gives_way_with_a_caution():
    tables = clean(layers=HIGH)
    assert figures(tables, market=market(alpha=0.6)) == approx(figures(tables), rel=0.01)
    assert "market looks unlike" in " ".join(quote(tables, market=market(alpha=0.6)).cautions)
    assert "market" not in " ".join(quote(tables, market=market(alpha=1.6)).cautions)


def test_cedants_of_unlike_size_are_put_on_one_scale():
    parts = [market(count=150, scale=10.0**j, Cedant=f"C{j}") for j in range(4)]
    assert figures(thin(), market=pd.concat(parts)) == approx(
        figures(thin(), market=market()), rel=0.1
    )


def test_a_cedants_name_is_matched_whatever_its_spelling():
    found = quote(thin(), market=market(Cedant=np.resize(["Alfa Re", "ALFA RE.", "alfa-re"], 600)))
    assert "from 1 cedant." in found.assumptions["Views"]


def test_small_cedants_keep_their_tail_index(rng):
    amounts, cedants = rng.pareto(2, 200_000) + 1, np.arange(200_000) // 10
    top = np.sort(on_one_scale(amounts * (1 + cedants), np.ones(200_000), cedants))[-10_000:]
    assert np.log(top / top[0]).mean() == approx(0.5, rel=0.03)


def test_thresholds_are_undone_by_the_weights(rng):
    losses, thresholds = rng.pareto(1, 200_000) + 1, rng.choice([1.0, 2, 4], 200_000)
    listed = losses >= thresholds
    weights = truncation_weights(losses[listed], thresholds[listed])
    shares = [weights @ (losses[listed] > x) / weights.sum() for x in (1.5, 3, 8)]
    assert shares == approx([1 / 1.5, 1 / 3, 1 / 8], rel=0.02)


def test_a_markets_policy_limit_does_not_lighten_the_tail():
    capped = market().clip(upper=4)
    assert figures(thin(), market=capped) == approx(figures(thin(), market=market()), rel=0.3)


def test_a_row_of_totals_is_no_claim():
    claims = market(Cedant="A")
    total = pd.DataFrame({"Cedant": ["Total"], "Incurred": [claims["Incurred"].sum()]})
    found = quote(thin(), market=pd.concat([claims, total]))
    assert found.prices()["premium"].iloc[0] == approx(figures(thin(), market=claims)[0])
    assert ("market", "Totals left out: row 601.") in found.reading


def test_layers_still_add_and_the_simulation_agrees():
    tables = thin(1.6) | {"market": market(1.6)}
    layers = {"Retention": [2e6, 5e6, 2e6], "Limit": [3e6, 5e6, 8e6]}
    low, high, both = figures(tables, "expected_loss", layers=layers)
    assert low + high == approx(both)
    years = quote(tables, layers=layers).simulate(200_000)
    assert years["layer3"].mean() == approx(both, rel=0.02)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"Size": pareto(2, 50)}, 'market has no column "Incurred" or "Loss"'),
        ({"Incurred": pareto(2, 5)}, "market has only 5 claims"),
        ({"Incurred": [*pareto(2, 20), "TBA"]}, "market row 21, column Incurred"),
        ({"Incurred": pareto(2, 50), "Threshold": 1e6}, "below their Threshold"),
    ],
)
def test_a_bad_market_is_refused(table, message):
    with pytest.raises(CotailError, match=message):
        quote(thin(), market=table)


@pytest.mark.parametrize("alpha", [1.2, 1.6, 2.5])
def test_a_like_line_does_not_let_in_an_unlike_market(alpha):
    """Expenses in proportion to the loss are surely like it, and have nothing to lend."""
    tables = thin() | {"layers": HIGH | {"Expenses": "excluded"}, "market": market(alpha)}
    listing = tables["listing"].assign(ALAE=0.2 * tables["listing"]["Incurred"])
    lines = {"Column": ["Incurred", "ALAE"], "Role": ["loss", "expense"]}
    assert figures(tables, listing=listing, lines=lines) == approx(figures(tables), rel=0.02)


@pytest.mark.parametrize("count", [140, 150])
def test_a_price_with_a_market_of_tied_claims_is_smooth_in_inflation(count):
    claims = np.floor(pareto(1.6, count, 2)) + (np.arange(count) % 3 == 0) * np.arange(count) / 999
    tables = clean(listing=pareto_claims(2).iloc[3:-3], layers=HIGH)
    prices = [
        figures(with_columns(tables, "years", Inflation=step), market={"Incurred": claims})[0]
        for step in 0.01 + 5e-4 * np.arange(16)
    ]
    assert np.abs(np.diff(np.log(prices), 2)).max() < 0.01
