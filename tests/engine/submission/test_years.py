"""The ways to write the years give the same restatement."""

import datetime

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import cotail
from cotail.submission.reader import read_submission
from tests.submissions import INDEX, clean, figures, indexed, pareto_claims, quote, with_columns


def years_of(tables):
    return read_submission(**tables).record.years


def test_premium_is_revalued_by_the_index_and_the_rate_changes():
    years = {"Year": [2023, 2024, 2025], "GNPI": [100, 200, 300], "Index": [80, 90, 100]}
    found = years_of(clean(years=years | {"Rate change": ["9%", "10%", "-5%"]}))
    assert found.exposures == approx([100 * 1.25 * 1.1 * 0.95, 200 / 0.9 * 0.95])
    assert found.treaty_exposure == 300


def test_the_other_conventions_give_the_same_price():
    factors = np.linspace(1, 1.5, 11)
    wanted = figures(indexed(Development=factors))
    changes = [None, *(INDEX[1:] / INDEX[:-1] - 1)]
    other = indexed(
        Exposure=None,
        Premium=5e7 * INDEX / INDEX[-1],
        Index=None,
        Inflation=changes,
        Developed=1 / factors,
    )
    assert figures(other) == approx(wanted, rel=1e-9)


def test_a_year_that_is_not_used_takes_its_claims_with_it():
    tables = indexed()
    without = {name: tables[name].query("Year > 2016") for name in ("listing", "years")}
    unused = with_columns(tables, "years", Use=["no", *[None] * 10], Exposure=[None, *[5e7] * 10])
    assert figures(unused) == figures(tables | without)
    count = (tables["listing"]["Year"] == 2016).sum()
    assert f"{count} rows left out, outside the years in use" in str(quote(unused).reading)


def july_listing():
    """Each underwriting year's claims are spread from July to June."""
    listing = pareto_claims()
    starts = pd.to_datetime(listing["Year"].astype(str) + "-07-01")
    return listing.assign(Date=starts + pd.to_timedelta(np.arange(200) % 20 * 19, "D"))


@pytest.mark.parametrize(
    "years",
    [
        {"Start": [*[None] * 10, "1 July 2026"]},
        {"Inception": datetime.date(2026, 7, 1)},
        {"Start": [f"{year}-07-01" for year in range(2016, 2027)]},
        {"Start": "1 July", "Year": [f"{year}/{year - 1999}" for year in range(2016, 2027)]},
        {"Start": [f"{year}-07-01" for year in range(2016, 2027)], "Year": range(2017, 2028)},
    ],
)
def test_dates_fall_in_years_that_begin_at_start(years):
    tables = with_columns(clean(listing=july_listing().drop(columns="Year")), "years", **years)
    assert figures(tables) == figures(clean())


def test_an_underwriting_year_outranks_the_date():
    tables = clean(listing=july_listing().rename(columns={"Year": "UW Year"}))
    assert figures(tables) == figures(clean())
    assert "placed by UW Year" in quote(tables).assumptions["Claims"]


def test_day_and_month_matter_only_if_they_change_the_year():
    listing = pareto_claims()
    dated = clean(
        listing=listing.drop(columns="Year").assign(Date="01/09/" + listing["Year"].astype(str))
    )
    assert figures(dated) == figures(clean())
    with pytest.raises(cotail.CotailError, match="1 September 2016 or 9 January 2016"):
        quote(with_columns(dated, "years", Start="1 July"))


def test_a_total_under_the_years_is_left_out():
    years = pd.concat([clean()["years"], pd.DataFrame({"Year": ["Total"], "Exposure": 5.5e8})])
    assert ("years", "Totals left out: row 12.") in quote(clean(years=years)).reading


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"GNPI": 1}, 'both "Exposure" and "GNPI"'),
        ({"Inflation": 0.03}, 'both "Index" and "Inflation"'),
        ({"Rate change": 0.05}, "Rate change beside Exposure"),
        ({"Index": None, "Inflation": 1.03}, "look like factors or levels"),
        ({"Index": None, "Inflation": [0.01] * 10 + [3]}, "3 is no yearly change"),
        ({"Index": None, "Inflation": [0.03] * 10 + [None]}, "row 11, column Inflation: .* empty"),
        ({"Index": None, "Inflation": 0.03, "Year": [*range(2016, 2026), 2027]}, "2026 is missing"),
        ({"Index": 0}, "Head a column of yearly changes Inflation"),
        ({"Developed": 80}, "no share of the ultimate"),
        ({"Use": "no"}, "the treaty year, which cannot be left out"),
        ({"Start": ["2016-07-01", "2012-07-01", *[None] * 9]}, "does not begin 2017"),
        ({"Start": ["2016-07-01", "2016-01-01", *[None] * 9]}, "does not begin 2017"),
    ],
)
def test_years_that_cannot_be_understood_stop(columns, message):
    with pytest.raises(cotail.CotailError, match=message):
        quote(indexed(**columns))


def test_underwriting_years_with_dates_need_their_start():
    labels = [f"{year}/{year + 1}" for year in range(2016, 2027)]
    tables = with_columns(clean(listing=july_listing().drop(columns="Year")), "years", Year=labels)
    with pytest.raises(cotail.CotailError, match="Give it in a column Start"):
        quote(tables)
