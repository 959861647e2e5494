"""Equal large claims, under an index and beside a claim that passes them."""

import numpy as np
import pytest
from pytest import approx

from tests.submissions import clean, figures, pareto_claims, with_columns

TOWER = {"Retention": [2e6, 4e6, 8e6], "Limit": [2e6, 4e6, 8e6]}


def with_total_losses(count):
    """80 claims, whose largest are all equal."""
    listing = pareto_claims(8)
    listing["Incurred"] = listing["Incurred"].clip(upper=listing["Incurred"].nlargest(count).min())
    return clean(listing=listing, layers=TOWER)


@pytest.mark.parametrize("count", [2, 3, 6])
@pytest.mark.parametrize("inflation", [-1e-6, 1e-6])
def test_next_to_no_inflation_changes_next_to_nothing(count, inflation):
    tables = with_total_losses(count)
    assert figures(with_columns(tables, "years", Inflation=inflation)) == approx(
        figures(tables), rel=1e-3
    )


def test_indexed_total_losses_reach_the_layers_that_they_would_today():
    tables = with_columns(with_total_losses(12), "years", Inflation=0.05)
    tables["layers"] = {"Retention": [4.4e6], "Limit": 1e6}  # above their mean as-if amount
    assert figures(tables) == approx(figures(tables, "burning_cost"), rel=0.25)


def test_a_claim_passes_a_pile_without_a_jump():
    tables = with_total_losses(4)
    amounts = tables["listing"]["Incurred"]
    below, above = (
        figures(with_columns(tables, "listing", Incurred=amounts.mask(amounts.index == row, size)))
        for row in [amounts.idxmax()]
        for size in amounts.max() * np.array([0.9999, 1.0001])
    )
    assert above == approx(below, rel=2e-3)


def test_events_keep_their_piles_too():
    tables = with_columns(with_total_losses(6), "layers", Per="event")
    indexed = with_columns(tables, "years", Inflation=1e-6)
    assert figures(indexed) == approx(figures(tables), rel=1e-3)


def test_expenses_that_are_a_fifth_of_limited_losses_add_about_a_fifth():
    """Their piles are no limits of their own."""
    rng = np.random.default_rng(4)
    limits = rng.choice([4e6, 10e6, 20e6], 150, p=[0.4, 0.35, 0.25])
    losses = np.minimum(1e6 * rng.random(150) ** (-1 / 1.2), limits)
    listing = pareto_claims(15).assign(Incurred=losses, Limit=limits, ALAE=0.2 * losses)
    lines = {"Column": ["Incurred", "ALAE"], "Role": ["loss", "expense"]}
    tables = clean(listing=listing, lines=lines | {"Limit column": ["Limit", None]}, layers=TOWER)
    pro_rata, excluded = (
        figures(with_columns(tables, "layers", Expenses=each)) for each in ("pro rata", "excluded")
    )
    assert np.divide(pro_rata, excluded) == approx(1.2, rel=0.1)


def test_capped_events_keep_their_piles_at_any_inflation():
    tables = with_columns(with_total_losses(6), "layers", Per="event")
    tables = with_columns(tables, "lines", Cap=2e7)
    indexed = with_columns(tables, "years", Inflation=1e-6)
    assert figures(indexed) == approx(figures(tables), rel=1e-3)


def test_no_price_jumps_as_an_old_threshold_passes_a_claim():
    """The claim is of the last year, and the first year's as-if threshold comes to equal it."""
    listing = pareto_claims(1)
    listing.loc[listing["Year"] == 2025, "Incurred"] = 1e6 * 1.03**9
    below, above = (
        figures(with_columns(clean(listing=listing, layers=TOWER), "years", Inflation=inflation))
        for inflation in (0.03 - 1e-6, 0.03 + 1e-6)
    )
    assert above == approx(below, rel=2e-4)
