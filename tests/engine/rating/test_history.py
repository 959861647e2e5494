"""Quotes with a history, and development given by hand."""

import datetime

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from cotail import CotailError
from cotail_addin.udfs import TREATY_DEVELOPMENT
from tests.submissions import as_cells, clean, figures, indexed, quote, with_columns

# Incurred amounts by age, for the years 2021 to 2024. 0 is not yet listed.
PATHS = {
    2021: [[1.5, 2.4, 3, 3.2], [3, 2.8, 1.8, 1.8], [0, 1.6, 4, 5], [0, 0, 2.5, 2.4]],
    2022: [[2.6, 3.5, 4.4], [1.2, 1.1, 1.3], [0, 3, 2.7]],
    2023: [[4, 6.5], [1.4, 2.2], [0, 1.9]],
    2024: [[2.9], [1.3]],
}
LONG = pd.DataFrame(
    {"Claim": f"{year}-{number}", "Year": year, "As at": year + age, "Incurred": amount}
    for year, paths in PATHS.items()
    for number, path in enumerate(paths)
    for age, amount in enumerate(path)
)
FOUR_YEARS = {"Year": range(2021, 2026), "Exposure": [100, 110, 120, 130, 140]}


def wide(long, header=str):
    table = long.pivot(index=["Claim", "Year"], columns="As at", values="Incurred")
    return table.rename(columns=header).reset_index()


def pattern(history, **years):
    found = TREATY_DEVELOPMENT(history, as_cells(FOUR_YEARS | years))
    assert not isinstance(found, str), found
    return pd.DataFrame(found[1:], columns=found[0])


def history_of(listing, growth=1.0):
    """Every claim is listed at once, and reaches ``growth`` times its first amount at age 2."""
    rows = listing.loc[listing.index.repeat(2026 - listing["Year"])].reset_index(drop=True)
    ages = rows.groupby("Claim").cumcount()
    is_early = (ages == 0) & (rows["Year"] < 2025)
    return rows.assign(Incurred=rows["Incurred"] / np.where(is_early, growth, 1)).assign(
        **{"As at": rows["Year"] + ages}
    )


def test_the_pattern_uses_claims_seen_at_both_ages():
    """As prospicio 0.0.5 and chainladder 0.10.1 give them."""
    found = pattern(as_cells(LONG))
    assert list(found) == ["age", "factor", "sd", "reported"]
    assert found["factor"][0] == approx(1.769947391, rel=1e-6)
    assert found["factor"][0] / found["factor"][1] == approx(1.350364964, rel=1e-6)
    assert found["reported"][0] == approx(0.5714285714, rel=1e-6)
    assert found.iloc[-1].tolist() == [4, 1, 0, 1]


@pytest.mark.parametrize(
    "table",
    [
        LONG.sample(frac=1, random_state=1),
        LONG[LONG["Incurred"] > 0],
        LONG.assign(**{"As at": [datetime.date(year, 12, 31) for year in LONG["As at"]]}),
        LONG.assign(**{"As at": [f"31/12/{year}" for year in LONG["As at"]]}),
        LONG.assign(**{"As at": [f"1 Jan {year + 1}" for year in LONG["As at"]]}),
        LONG.assign(**{"As at": 12 * (LONG["As at"] - LONG["Year"] + 1)}),
        LONG.assign(**{"As at": LONG["As at"] - LONG["Year"]}),
        LONG.assign(Paid=0, Status="Open"),
        wide(LONG),
        wide(LONG, int),
        wide(LONG, lambda year: f"Incurred at 31.12.{year}"),
        wide(LONG, lambda year: f"Dec-{year % 100}"),
        wide(LONG, lambda year: f"YE{year} (EUR)"),
        wide(LONG, lambda year: datetime.datetime(year, 12, 31)),
        wide(LONG, lambda year: (datetime.date(year, 12, 31) - datetime.date(1899, 12, 30)).days),
        wide(LONG).assign(**{"Paid 2024": 1, "Cause": "Fire"}),
        wide(LONG.assign(**{"As at": LONG["As at"] - LONG["Year"] + 1})),
        pd.concat([wide(LONG), pd.DataFrame({"Claim": ["Total"], "2024": [33.7]})]),
    ],
)
def test_a_history_as_brokers_lay_it_out(table):
    assert pattern(as_cells(table)).to_numpy() == approx(pattern(as_cells(LONG)).to_numpy())


def test_a_triangle_with_rows_for_paid_and_outstanding():
    header, *rows = as_cells(wide(LONG))
    table = [["Cedant ref", "Acc. Year", "Type", *header[2:]]]
    for claim, year, *amounts in rows:
        halves = [amount and amount / 2 for amount in amounts]
        table += [[claim, year, "Paid", *halves], [None, None, "O/S", *halves]]
        table.append([None, None, "Incurred", *amounts])
    assert pattern(table).to_numpy() == approx(pattern(as_cells(LONG)).to_numpy())


def test_amounts_from_before_a_claim_was_large_are_left_out():
    early = LONG.assign(Incurred=LONG["Incurred"].replace(0, 0.1))
    found, expected = (pattern(as_cells(each), Threshold=1) for each in (early, LONG))
    assert found.to_numpy() == approx(expected.to_numpy())


@pytest.mark.parametrize("tables", [clean(), indexed()])
def test_a_fully_developed_history_changes_nothing(tables):
    ours, plain = (quote(tables, history=own) for own in (history_of(tables["listing"]), None))
    assert ours.prices().iloc[:, :-1].to_numpy() == approx(plain.prices().iloc[:, :-1].to_numpy())
    assert ours.cautions == plain.cautions


def test_a_listing_with_a_row_for_each_valuation_is_pointed_to_history_and_serves_as_one():
    valuations = history_of(clean()["listing"])
    assert "give those as history" in " ".join(quote(clean(listing=valuations)).cautions)
    assert figures(clean(listing=valuations), history=valuations) == approx(figures(clean()))


def test_steady_growth_is_one_factor():
    tables = with_columns(clean(), "years", Threshold=0)
    by_hand = with_columns(tables, "years", Development=[1] * 9 + [1.5, 1])
    history = history_of(tables["listing"], 1.5)
    assert figures(tables, history=history) == approx(figures(by_hand), rel=1e-6)
    unnumbered = tables["listing"].drop(columns="Claim")
    assert figures(tables, history=history, listing=unnumbered) == approx(
        figures(by_hand), rel=1e-6
    )


def test_a_late_claim_counts_once_for_each_year_that_could_have_seen_it():
    """Every other claim is first listed at age 3, so the last two years lack theirs."""
    tables = clean()
    listing = tables["listing"]
    is_late = listing.index % 2 == 1
    history = history_of(listing)
    too_young = history["As at"] < history["Year"] + 2
    history = history[~(history["Claim"].isin(listing["Claim"][is_late]) & too_young)]
    known = listing[listing["Claim"].isin(history["Claim"])]
    paid = np.clip(known["Incurred"] - 5e6, 0, 5e6)
    expected = (paid / np.where(is_late[known.index], 8, 10)).sum()
    assert figures(tables, "burning_cost", listing=known, history=history) == approx([expected])
    replaced = with_columns(tables, "years", Reported=0.5, Development=2)
    assert figures(replaced, "burning_cost", listing=known, history=history) == approx([expected])
    notes = quote(replaced, listing=known, history=history).cautions
    assert any("history replaces Development and Reported" in note for note in notes)


def test_open_claims_take_the_factor_of_the_claims_that_were_open():
    """Half the claims double at age 2, and the others close at once."""
    tables = with_columns(clean(), "years", Threshold=0)
    listing = tables["listing"]
    moves = listing.index % 2 == 0
    history = pd.concat([history_of(listing[moves], 2), history_of(listing[~moves])])
    status = np.where(moves & (listing["Year"] == 2025), "Open", "Closed")
    found = quote(tables, listing=listing.assign(Status=status), history=history)
    assert found.development()["factor"].tolist() == approx([1] * 9 + [2])
    ultimates = listing["Incurred"] * np.where(status == "Open", 2, 1)
    assert figures(tables, listing=listing.assign(Incurred=ultimates)) == approx(
        [found.prices()["premium"].iloc[0]], rel=1e-6
    )


@pytest.mark.parametrize(("sd", "expected"), [(0.5, 1.8489966), (0, 1.44)])
def test_a_random_factor_multiplies_a_pareto_layer_by_its_moment(sd, expected):
    """E F² for a lognormal F with mean 1.2."""
    lines = {"Column": ["Incurred"], "Alpha": [2], "Alpha above": [1e6], "Alpha SD": [0]}
    tables = clean(lines=lines, layers={"Retention": [2e7], "Limit": [2e7]})
    developed = with_columns(tables, "years", Development=1.2, Development_SD=sd)
    developed = with_columns(developed, "lines", Alpha_above=1.2e6)
    assert figures(developed)[0] / figures(tables)[0] == approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    "status", [{"Status": "Closed"}, {"Open": "no"}, {"Open": False}, {"Closed": "Y"}]
)
def test_closed_claims_are_not_developed(status):
    tables = with_columns(clean(), "years", Development=1.5, Development_SD=0.4)
    assert figures(with_columns(tables, "listing", **status)) == approx(figures(clean()))


def test_a_status_that_is_not_understood_is_open_and_cautioned():
    tables = with_columns(clean(), "years", Development=1.5)
    unclear = with_columns(tables, "listing", Status="Litigated")
    assert figures(unclear) == approx(figures(tables))
    assert any('"Litigated" was taken as open' in note for note in quote(unclear).cautions)


def test_the_error_of_the_pattern_widens_the_interval(rng):
    tables = with_columns(clean(), "years", Threshold=0)
    history = history_of(tables["listing"])
    is_past = history["As at"] < 2025
    history.loc[is_past, "Incurred"] *= rng.lognormal(0, 0.5, is_past.sum())
    found = quote(tables, history=history)
    fitted = pd.concat([found.development(), pd.DataFrame({"factor": [1], "sd": [0]})])
    known = with_columns(
        tables, "years", Development=fitted["factor"].values, Development_SD=fitted["sd"].values
    )
    ours, theirs = (each.prices().iloc[0] for each in (found, quote(known)))
    assert ours["upper"] / ours["lower"] > 1.05 * theirs["upper"] / theirs["lower"]


def changed(row, **cells):
    history = history_of(clean()["listing"])
    for column, cell in cells.items():
        history.loc[row, column.replace("_", " ")] = cell
    return history


@pytest.mark.parametrize(
    ("history", "message"),
    [
        (
            changed(0, As_at=2015),
            "history row 1, column As at: the claim is valued before its year",
        ),
        (changed(0, As_at=2031), "history row 1, column As at: the claim is valued after"),
        (changed(9, Incurred=9e9), "history row 10, column Incurred: .* and the listing has"),
        (changed(1, As_at=2016, Incurred=5), "history row 2, column Incurred: the claim also has"),
        (changed(3, Incurred=-5), "history row 4, column Incurred: -5 must not be negative"),
        (changed(slice(0, 9), Claim="X"), "history row 10, column Incurred: .* not in the listing"),
        (changed(0).iloc[10:], "listing row 1, column Claim: this claim is not in history"),
        (changed(0).drop(columns="As at"), "history needs a column As at"),
        (changed(0).drop(columns="Claim"), 'history has no column "Claim"'),
        (changed(slice(None), Incurred=1), "no claim that reaches its threshold"),
        (wide(changed(0)).rename(columns={"2020": "Last"}), 'header "Last" that is no year-end'),
    ],
)
def test_a_bad_history_is_refused(history, message):
    with pytest.raises(CotailError, match=message):
        quote(clean(), history=history)


def cautions(history, listing=None, **years):
    tables = with_columns(clean(), "years", **years)
    listing = tables["listing"] if listing is None else listing
    return " ".join(quote(tables, listing=listing, history=history).cautions)


def test_the_weak_points_of_a_triangle_get_cautions():
    listing = clean()["listing"]
    history = history_of(listing)
    thin = listing.iloc[17:]
    assert "Thin triangle: the development from age 9" in cautions(history_of(thin), thin)
    few_open = listing.assign(Status=np.where(listing.index.isin([0, 20]), "Open", "Closed"))
    assert "from age 9 rests on as few as 1 claim" in cautions(history, few_open)
    growing = history["Incurred"] * np.where(history["As at"] < 2025, 0.9, 1)
    assert "Still developing" in cautions(history.assign(Incurred=growing))
    dates = [datetime.date(year, 6 if year == 2025 else 12, 30) for year in history["As at"]]
    assert "Uneven valuations" in cautions(history.assign(**{"As at": dates}))
    assert "only those that grew" in cautions(history_of(listing, 3), Threshold=0)
    assert "shows no development" in cautions(history_of(listing[-20:]), listing[-20:])
    assert "drop out of history: 1" in cautions(history.drop(range(5, 10)), listing[1:])
