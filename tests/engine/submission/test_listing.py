"""Which of a listing's rows and columns are priced."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import cotail
from tests.submissions import PAST, clean, figures, pareto_claims, quote, with_columns

CLEAN, CLAIMS = clean(), pareto_claims()
WANTED = figures(CLEAN)


def with_rows(*rows):
    return clean(listing=pd.concat([CLAIMS, pd.DataFrame(rows, columns=CLAIMS.columns)]))


def test_a_clean_submission_has_no_caution():
    assert quote(CLEAN).cautions == []


def test_claims_below_the_threshold_or_outside_the_years_are_left_out_and_counted():
    tables = with_rows(["X1", 2020, 8e5], ["X2", 2012, 2e6], ["X3", 2026, 9e6])
    assert figures(tables) == WANTED
    (outside,) = quote(tables).cautions
    assert "2 claims outside the years in use (row 202 and 203). If 2026 is past" in outside
    assert ("listing", "1 row left out, below the year's threshold: row 201.") in quote(
        tables
    ).reading
    with pytest.raises(cotail.CotailError, match="too few claims: 0.* 200 claims below"):
        quote(with_columns(CLEAN, "years", Threshold=1e9))


def test_expenses_do_not_lift_a_claim_over_the_threshold():
    lines = {"Column": ["Incurred", "ALAE"], "Role": ["loss", "expense"]}
    plain, longer = (
        with_columns(tables, "listing", ALAE=4.5e5 + np.arange(len(tables["listing"])))
        for tables in (CLEAN, with_rows(["X1", 2020, 7e5]))
    )
    assert figures(longer, lines=lines) == figures(plain, lines=lines)


def test_a_line_may_be_a_sum_of_columns():
    paid = (CLAIMS["Incurred"] * np.linspace(0.1, 0.9, 200)).round()
    parts = {"Paid (EUR)": paid, "O/S": CLAIMS["Incurred"] - paid + 7, "Salvage": 7}
    listing = CLAIMS.drop(columns="Incurred").assign(**parts)
    assert figures(CLEAN, listing=listing, lines={"Column": ["paid + OS - Salvage"]}) == WANTED


def test_blanks_stop_unless_their_line_says_zero():
    is_property = np.arange(200) % 3 == 0
    listing = CLAIMS.assign(
        Property=CLAIMS["Incurred"].where(is_property),
        Casualty=CLAIMS["Incurred"].where(~is_property),
    )
    lines = {"Column": ["Property", "Casualty"]}
    with pytest.raises(cotail.CotailError, match="Blanks = zero"):
        quote(CLEAN, listing=listing, lines=lines)
    wanted = figures(CLEAN, listing=listing.fillna(0), lines=lines)
    assert figures(CLEAN, listing=listing, lines=lines | {"Blanks": "zero"}) == wanted


def test_a_data_frame_s_subtotals_are_no_claims():
    blocks = [
        pd.concat(
            [own, pd.DataFrame([["Total", year, own["Incurred"].sum()]], columns=own.columns)]
        )
        for year, own in CLAIMS.groupby("Year")
    ]
    assert figures(CLEAN, listing=pd.concat(blocks)) == WANTED


def test_an_open_claim_is_no_total():
    is_closed = CLAIMS["Incurred"] < CLAIMS["Incurred"].quantile(0.85)
    closing = {"Closed on": "2025-06-30", "Outcome": "Settled", "Closed by": "Team A"}
    listing = CLAIMS.assign(
        **{name: np.where(is_closed, text, None) for name, text in closing.items()}
    )
    assert figures(CLEAN, listing=listing) == WANTED
    assert quote(CLEAN, listing=listing).cautions == []


def test_a_row_of_units_is_no_claim_and_sets_the_unit_of_the_quote():
    header, *rows = [
        list(CLAIMS),
        *CLAIMS.assign(Incurred=CLAIMS["Incurred"] / 1000).to_numpy().tolist(),
    ]
    found = figures(
        with_columns(CLEAN, "years", Threshold="1m"),
        listing=[header, [None, None, "EUR '000"], *rows],
        layers={"Layer": ["5m xs 5m"]},
    )
    assert 1000 * found[0] == approx(WANTED[0])


def test_each_column_s_unit_is_applied_and_a_title_s_too():
    half, limits = CLAIMS["Incurred"] / 2, {"Column": ["Paid + O/S"], "Limit column": "Limit"}
    listing = CLAIMS.assign(**{"Paid": half, "O/S (000)": half / 1000, "Limit (m)": 500})
    assert figures(CLEAN, listing=listing, lines=limits) == approx(WANTED)
    titled = [
        ["Large losses, in EUR 000", None],
        ["Year", "Incurred"],
        *zip(CLAIMS["Year"], half / 500),
    ]
    tables = with_columns(clean(layers={"Layer": ["5m xs 5m"]}), "years", Threshold=1000)
    assert 1000 * figures(tables, listing=titled)[0] == approx(WANTED[0])


def test_a_class_of_claims_is_no_event():
    tables = with_columns(
        with_columns(CLEAN, "listing", Cat=np.resize(["Y", None], 200)), "layers", Per="event"
    )
    with pytest.raises(cotail.CotailError, match='"Y" is in 10 years'):
        quote(tables)


def events():
    """Pairs of claims make an event, and every fifth claim stands alone."""
    codes = np.where(np.arange(200) % 10 < 8, "EV" + (np.arange(200) % 20 // 2).astype(str), "-")
    return CLAIMS.assign(Event=codes)


def test_per_event_prices_the_sums_of_each_year_s_events():
    listing = events()
    own = listing["Event"].where(listing["Event"] != "-", listing["Claim"])
    summed = listing.groupby(["Year", own])["Incurred"].sum().reset_index("Year")
    per_event = with_columns(clean(listing=listing), "layers", Per="event")
    assert len(summed) == 12 * PAST.size
    assert figures(per_event) == approx(figures(CLEAN, listing=summed))
    assert figures(per_event)[0] > 1.5 * WANTED[0]


def test_limits_cap_each_claim_of_an_event():
    tables = with_columns(
        clean(listing=events().assign(Cap=2e6)), "layers", Per="event", Retention=3e6
    )
    tables["listing"]["Incurred"] = tables["listing"]["Incurred"].clip(upper=2e6)
    years = quote(
        tables, lines={"Column": ["Incurred"], "Limit column": "Cap", "Cap": 1.8e6}
    ).years()
    kept = (
        tables["listing"]
        .query("Event != '-'")
        .assign(Kept=lambda x: x["Incurred"].clip(upper=1.8e6))
    )
    excess = (kept.groupby(["Year", "Event"])["Kept"].sum() - 3e6).clip(lower=0)
    assert years["layer1"].tolist() == approx(excess.groupby("Year").sum().tolist())


def test_the_faults_of_all_the_tables_come_at_once():
    tables = with_rows(["X1", 2020, "tba"], ["X2", "soon", 2e6])
    tables = with_columns(with_columns(tables, "layers", Share=50), "years", Reported=80)
    with pytest.raises(cotail.CotailError) as raised:
        quote(with_columns(tables, "lines", Role="fee"))
    for place in ("row 201, column Incurred", "row 202, column Year", "Share", "Reported", "Role"):
        assert place in str(raised.value)
