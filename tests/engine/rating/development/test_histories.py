"""Whole quotes on histories whose right price is known."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.submissions import PAST, THRESHOLD, clean, figures, pareto_claims, quote, with_columns

TOWER = {"Retention": [2e6, 4e6, 1e7], "Limit": [2e6, 6e6, 1e7]}


def from_paths(paths, yearly_rise=0.002):
    """Every year has each of ``paths``, shape (claims, ages), as far as it has reached them. So the
    record has no noise, and the right price is that of the last age. 0 is not yet listed.
    A slight rise parts the years' claims, which the fit would otherwise take as ties."""
    years = np.repeat(PAST, len(paths))
    ages = (PAST - years[:, None]).clip(max=paths.shape[1] - 1)
    amounts = np.take_along_axis(np.tile(paths, (PAST.size, 1)), ages.clip(0), 1) * (ages >= 0)
    amounts = amounts * (1 + yearly_rise * (years[:, None] - PAST.mean()))
    claims = pd.DataFrame({"Claim": np.arange(years.size), "Year": years})
    history = claims.assign(**dict(zip(map(str, PAST), amounts.T)))[amounts[:, -1] > 0]
    listing = history[["Claim", "Year"]].assign(Incurred=history["2025"])
    return clean(listing=listing, layers=TOWER) | {"history": history}


def in_tower(amounts):
    return np.clip(amounts[:, None] - TOWER["Retention"], 0, TOWER["Limit"]).sum(axis=0)


SIZES = 1.01 * np.sort(pareto_claims(10)["Incurred"].to_numpy())
_RANKS = np.arange(SIZES.size)
# For four years nothing moves. Then one small claim in five jumps, and the large ones stand still.
SMALL_ONES_JUMP = np.c_[
    np.tile(SIZES[:, None], 4), SIZES * np.where((SIZES < 1.6e6) & (_RANKS % 5 == 0), 4, 1)
]
# Small claims are listed late, and all grow for two years.
LATE_AND_GROWING = SIZES[:, None] * [1, 1.2, 1.3, 1.3, 1.3]
LATE_AND_GROWING *= np.arange(5) >= np.where(SIZES < 2e6, _RANKS % 5, 0)[:, None]


def test_only_claims_of_the_size_that_jumped_are_made_to_jump():
    on_ultimates = figures(from_paths(SMALL_ONES_JUMP[:, -1:]))
    assert figures(from_paths(SMALL_ONES_JUMP)) == approx(on_ultimates, rel=0.02)


@pytest.mark.parametrize("paths", [SMALL_ONES_JUMP, LATE_AND_GROWING])
def test_the_additive_method_is_exact_where_the_years_are_alike(paths):
    plain = from_paths(paths, yearly_rise=0)
    tables = with_columns(plain, "layers", Share=0.5, AAD=1e6)
    assert figures(tables, "additive_loss") == approx(0.5 * in_tower(paths[:, -1]))
    before_terms = figures(tables, "loss_before_terms")
    assert before_terms == approx(0.5 * np.array(figures(plain, "expected_loss")))


def test_the_additive_method_follows_exposure_and_the_cedant_s_terms():
    paths = {2023: [[2, 4, 5], [0, 0, 3]], 2024: [[3, 2.5], [0, 6]], 2025: [[4]]}
    history = pd.DataFrame(
        {"Claim": f"{year}-{number}", "Year": year, "As at": year + age, "Incurred": amount}
        for year, claims in paths.items()
        for number, path in enumerate(claims)
        for age, amount in enumerate(path)
    )
    tables = {
        "listing": history.query("`As at` == 2025").drop(columns="As at"),
        "lines": {"Column": ["Incurred"], "Cap": 5.5, "Share": 0.5},
        "years": {"Year": range(2023, 2027), "Exposure": [1, 2, 3, 4]},
        "layers": {"Retention": [1], "Limit": [10]},
        "profile": {"Size": [10], "Premium": 10, "Loss ratio": 0.6, "Curve": 3},
        "history": history,
    }
    # The layer's triangle is 0, 1, 2 for 2023; 0.5, 2 for 2024; and 1 for 2025.
    assert figures(tables, "additive_loss") == approx([4 * (1.5 / 6 + 2.5 / 3 + 1 / 1)])
    assert np.isnan(figures(tables, "additive_loss", history=None))


@pytest.mark.parametrize(
    "year_ends",
    [PAST[-5:], PAST[-2:], np.delete(PAST, 6), np.delete(PAST, 8), [2019, 2020, 2024, 2025]],
    ids=str,
)
def test_a_history_may_begin_late_or_lack_a_year_end(year_ends):
    tables = from_paths(LATE_AND_GROWING)
    history = tables["history"][["Claim", "Year", *map(str, year_ends)]]
    assert figures(tables, history=history) == approx(figures(tables), rel=0.01)
    truth = in_tower(LATE_AND_GROWING[:, -1])
    for label in ("burning_cost", "additive_loss"):
        assert figures(tables, label, history=history) == approx(truth, rel=0.01)
    reported = quote(tables, history=history).development()["reported"].iloc[-1]
    assert reported == approx(np.mean(LATE_AND_GROWING[:, 0] >= THRESHOLD), rel=0.01)


def test_a_history_with_one_valuation_changes_nothing_and_says_so():
    tables = from_paths(LATE_AND_GROWING)
    latest = tables["history"][["Claim", "Year", "2025"]]
    assert figures(tables, history=latest) == approx(figures(tables, history=None))
    assert "shows no development" in " ".join(quote(tables, history=latest).cautions)


def test_a_missing_year_end_is_pointed_out():
    tables = from_paths(LATE_AND_GROWING)
    found = quote(tables, history=tables["history"].drop(columns="2022"))
    assert "The history lacks the year-end of 2022" in " ".join(found.cautions)
