"""A listing blended with a profile, against the model's definition."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import cotail
from cotail_addin.udfs import EXPOSURE_CURVE
from tests.submissions import clean, figures, pareto_claims, quote, with_columns

TOWER = {"Retention": [2e6, 4e6, 8e6], "Limit": [2e6, 4e6, 8e6]}
PROFILE = {"Size": [16e6], "Premium": 2e6, "Loss ratio": 0.6, "Curve": 3}


def alone(layers, label="expected_loss", **profile):
    found = cotail.quote_submission(None, None, None, layers, profile=PROFILE | profile)
    return found.prices()[label].to_numpy()[:-1]


def listing_of(losses):
    years = np.resize(np.arange(2016, 2026), len(losses))
    return pd.DataFrame({"Year": years, "Incurred": np.asarray(losses, float)})


def posterior_costs(losses, rng):
    """Of the first layer, by importance sampling from the prior that the manual states."""
    edges = np.geomspace(1e6, 16e6, 41) * 0.9999
    above = alone({"Retention": edges, "Limit": 1}, "claims_in_layer")
    sizes, claims = np.append(np.sqrt(edges[1:] * edges[:-1]), 16e6), -np.diff(above, append=0)
    shares = np.linspace(0, 1, 10_001)
    halving = 16e6 * np.interp(0.5, EXPOSURE_CURVE(3, [shares.tolist()])[0], shares)
    count = 200_000
    scales = rng.choice([0.7, 1, 2, 4, 16], count, p=[0.3, 0.45, 0.17, 0.06, 0.02])[:, None]
    level, slope = scales * rng.normal(0, [[[0.3]], [[0.2]]], (2, count, 1))
    shapes = (0.2 * scales) ** -2
    bands = rng.gamma(shapes, 1 / shapes, (count, 5))[:, np.log2(sizes / 1e6).round().astype(int)]
    frequencies = claims * np.exp(level + slope * np.log(sizes / halving)) * bands + 1e-300
    cells = np.abs(np.log(sizes / np.reshape(losses, (-1, 1)))).argmin(axis=1)
    logliks = np.log(frequencies[:, cells]).sum(axis=1) - 10 * frequencies.sum(axis=1)
    costs = frequencies @ np.clip(sizes - 2e6, 0, 2e6)
    return np.quantile(
        costs, [0.025, 0.5, 0.975], weights=np.exp(logliks - logliks.max()), method="inverted_cdf"
    )


@pytest.mark.parametrize(
    "losses", [[], [3e6], [1.2e6, 1.5e6, 2.5e6, 6e6], 1e6 * np.geomspace(1.05, 9, 9)], ids=len
)
def test_a_short_listing_gives_the_posterior(losses, rng):
    tables = clean(listing=listing_of(losses), layers=TOWER) | {"profile": PROFILE}
    found = quote(tables).prices(full=True).iloc[0]
    _, median, upper = posterior_costs(losses, rng)
    assert found["expected_loss"] == approx(median, rel=0.1)
    assert found["expected_loss_upper"] == approx(upper, rel=0.25)
    assert np.isnan(found["experience_loss"])


@pytest.mark.parametrize("count", [0, 1, 4, 9, 10, 40])
def test_expenses_an_alpha_and_the_cedant_s_terms_count_with_any_number_of_claims(count):
    listing = pareto_claims(4).head(count)
    tables = clean(listing=listing, layers=TOWER) | {"profile": PROFILE}
    plain = np.array(figures(tables))
    assert figures(with_columns(tables, "lines", Cap=8e6)) == approx(plain * [1, 1, 0])
    halved = {name: np.multiply(amounts, 0.5) for name, amounts in TOWER.items()}
    assert figures(with_columns(tables, "lines", Share=0.5), layers=halved) == approx(plain / 2)
    pareto = figures(with_columns(tables, "lines", Alpha=2, Alpha_above=1e6, Alpha_SD=0))
    assert pareto[1:] == approx([pareto[0] / 2, pareto[0] / 4], rel=0.02)

    pro_rata = with_columns(tables, "layers", Expenses="pro rata")
    assert figures(pro_rata, profile=PROFILE | {"Expenses": 0.2}) == approx(1.2 * plain)
    if count:
        lines = {"Column": ["Incurred", "ALAE"], "Role": ["loss", "expense"]}
        pro_rata |= {"lines": lines, "listing": listing.assign(ALAE=0.2 * listing["Incurred"])}
        excluded = figures(with_columns(pro_rata, "layers", Expenses="excluded"))
        assert figures(pro_rata) == approx(1.2 * np.array(excluded), rel=0.01)


def test_both_sides_expenses_are_blended_and_an_imposed_profile_keeps_its_own():
    listing = pareto_claims(4)
    tables = clean(
        listing=listing.assign(ALAE=0.1 * listing["Incurred"]),
        lines={"Column": ["Incurred", "ALAE"], "Role": ["loss", "expense"]},
        layers=TOWER | {"Expenses": "pro rata"},
    )
    tables["profile"] = PROFILE | {"Expenses": 0.5}
    excluded = figures(with_columns(tables, "layers", Expenses="excluded"))
    weight = 1 / (1 + 40 * 0.3**2)
    ratios = np.divide(figures(tables), excluded) - 1
    assert ratios == approx(0.5 * weight + 0.1 * (1 - weight), rel=0.05)
    imposed = figures(with_columns(tables, "layers", View_CV=0))
    assert imposed == approx(1.5 * alone(TOWER), rel=1e-3)


def test_a_claim_just_past_the_largest_risk_is_a_total_loss_and_one_far_past_it_is_not():
    def above_the_profile(largest, **layers):
        listing = listing_of([*pareto_claims(3)["Incurred"].clip(upper=1e7)[:29], largest])
        tables = clean(listing=listing, layers={"Layer": ["16m xs 16m"], **layers})
        found = quote(tables, profile=PROFILE | {"Premium": 2e7})
        prices = found.prices(full=True).iloc[0]
        return prices["expected_loss"] / prices["experience_loss"], " ".join(found.cautions)

    assert above_the_profile(16e6)[0] == 0
    assert 0 < above_the_profile(16.5e6)[0] < 0.01
    share, cautions = above_the_profile(50e6)
    assert share == approx(1, abs=0.01)
    assert "priced at 100% of the listing's rate" in cautions
    share, cautions = above_the_profile(50e6, **{"View CV": 0})
    assert share == 0
    assert "Future claims stop there" in cautions


@pytest.mark.parametrize(
    ("changes", "caution"),
    [
        ({"layers": TOWER | {"View CV": 1e9, "Limit": "unlimited"}}, "Little to price on"),
        (
            {"lines": {"Column": ["Incurred"], "Alpha": 2, "Alpha above": 2e7, "Alpha SD": 0}},
            "Alpha was not used",
        ),
        ({"market": pareto_claims(9)}, "The market was not used"),
        ({"lines": {"Column": ["Incurred", "Other"]}}, "No claims show the lines"),
        (
            {"layers": TOWER | {"View CV": 0}, "profile": PROFILE | {"Premium": 1e8}},
            "It is imposed all the same",
        ),
    ],
)
def test_what_an_empty_listing_cannot_do_is_cautioned(changes, caution):
    listing = pareto_claims().head(0).assign(Other=0)
    tables = clean(listing=listing, layers=TOWER) | {"profile": PROFILE} | changes
    assert caution in " ".join(quote(tables).cautions)


def test_a_few_claims_may_all_be_at_their_limits():
    tables = clean(listing=listing_of([2e6, 2e6]).assign(Limit=2e6), layers=TOWER)
    tables = with_columns(tables, "lines", Limit_column="Limit") | {"profile": PROFILE}
    assert figures(tables) == approx(alone(TOWER), rel=0.5)


def test_an_alpha_is_imposed_with_no_claim_and_no_threshold():
    lines = {"Column": ["Incurred"], "Alpha": 3, "Alpha above": 1e6, "Alpha SD": 0}
    years = {"Year": range(2016, 2027), "Exposure": 2e6}
    tables = clean(listing=listing_of([]), lines=lines, years=years, layers=TOWER)
    costs = figures(tables, profile=PROFILE)
    assert np.divide(costs[1:], costs[:-1]) == approx(2.0 ** (1 - 3), rel=0.02)


@pytest.mark.parametrize("losses", [[], [3e6]])
def test_an_imposed_view_has_no_error_however_unsure_the_rest(losses):
    layers = TOWER | {"View": [None, 1e6, None], "View CV": [None, 0, None]}
    tables = clean(listing=listing_of(losses), layers=layers)
    tables["profile"] = PROFILE | {"Premium": 2e7}
    assert [figures(tables, bound)[1] for bound in ("lower", "upper")] == approx([1e6] * 2, 1e-3)


def test_the_listing_has_no_credibility_for_claims_that_it_could_not_show():
    profile = PROFILE | {"Premium": 8e7}
    tables = clean(layers={"Retention": [2e4, 1.2e6], "Limit": [2e4, 1e6]}) | {"profile": profile}
    low, listed = figures(tables, "credibility")
    from_listed_claims = 20 * 2e4  # each of the year's 20 passes through the layer
    assert low == approx(from_listed_claims / figures(tables)[0], rel=0.1)
    assert listed > 0.5


def test_a_caution_knows_that_the_profile_gives_expenses():
    tables = clean(
        listing=pareto_claims().assign(ALAE=1e4), layers=TOWER | {"Expenses": "pro rata"}
    )
    cautions = " ".join(quote(tables, profile=PROFILE | {"Expenses": 0.2}).cautions)
    assert "so only the profile's are priced" in cautions
