"""The quote as an underwriter gets it: printed, and as a workbook."""

import datetime
import io
import json
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

from cotail.quote.quote import Quote
from cotail.submission.reader import read_submission
from cotail_addin.functions import FUNCTIONS
from cotail_addin.hosts.headless.recalc import recalculate
from cotail_addin.reports.quote.heading import Heading
from cotail_addin.reports.quote.text import quote_in_words
from cotail_addin.reports.quote.workbook import quote_workbook
from tests.examples import edited
from tests.random_submissions import draw
from tests.submissions import INDEX, clean, figures, pareto_claims, quote, with_columns
from workbooks import build


def brokers_tables(per="claim"):
    """A submission that uses most of what the tables can say."""
    claims = pareto_claims(per_year=6)
    loss, rows = claims["Incurred"].clip(upper=8e6), np.arange(len(claims))
    starts = [datetime.date(year, 7, 1) for year in claims["Year"]]
    listing = {
        "Claim no": claims["Claim"].where(rows > 0, "=1+1"),
        "Date of loss": [
            start + datetime.timedelta(int(days)) for start, days in zip(starts, rows * 71 % 365)
        ],
        "Event": np.where(rows % 6 < 2, "Storm 1*", None),
        "Paid": (0.6 * loss).round(),
        "O/S": (loss - (0.6 * loss).round()).where(rows != 7),
        "ALAE": (0.1 * loss * (1 + rows % 3)).round(),
        "Policy limit": np.resize(np.array([8e6, 1e7, "unknown", None], object), rows.size),
    }
    lines = {"Column": ["Paid + O/S", "ALAE"], "Role": ["loss", "expense"], "Blanks": "zero"}
    lines |= {
        "Limit column": ["Policy limit", None],
        "Future limits": "indexed",
        "Cap": [None, "1m"],
    }
    years = {
        "UW year": [f"{y}/{y - 1999}" for y in range(2016, 2027)],
        "Start": "1 July",
        "GNPI (m)": 50,
    }
    years |= {"Rate change": 0.02, "Inflation": np.append(0, INDEX[1:] / INDEX[:-1] - 1)}
    years |= {"Developed": np.linspace(1, 0.8, 11), "Threshold": "1m", "Use": ["no", *["yes"] * 10]}
    layers = {
        "Layer": ["First: 2m xs 3m", "unlimited xs 5m"],
        "Per": per,
        "Expenses": ["pro rata", "included"],
        "AAL": [None, "30m"],
        "Reinstatements": ["1 free, 2 @ 100%", None],
        "Share": [0.125, 0.2],
        "Loading": 0.1,
        "SD loading": 0.05,
        "Brokerage": 0.1,
        "Quoted rate": [0.05, None],
    }
    return {"listing": pd.DataFrame(listing), "lines": lines, "years": years, "layers": layers}


def workbook_of(tables):
    priced = Quote(read_submission(**tables))
    return quote_workbook(priced, Heading.of(priced, "=Acme", "EUR"))


def rows_by_label(content, sheet="Quote"):
    """The rows that begin with each text."""
    found = {}
    for label, *cells in openpyxl.load_workbook(io.BytesIO(content), data_only=True)[sheet].values:
        found.setdefault(label, []).append([cell for cell in cells if cell is not None])
    return found


@pytest.fixture(scope="module")
def workbook():
    return workbook_of(brokers_tables())


def test_page_one(workbook):
    page, prices = rows_by_label(workbook), quote(brokers_tables()).prices(full=True)
    at_100 = prices.iloc[:2, :-1].div([0.125, 0.2], axis=0).to_dict("list")
    assert (page["Cedant"][0][0], page["Period"][0][0]) == ("=Acme", "1 July 2026 to 30 June 2027")
    assert page["Limit, each claim"] == [[2e6, "unlimited"]]
    assert page["Reinstatements"] == [["1 free, 2 @ 100%", "–"]]
    whole = approx([*at_100["premium"], sum(at_100["premium"])])
    assert page["Premium"] == [whole, approx(prices["premium"].tolist())]
    assert page["Premium paid up front"] == [whole]
    assert page["Rate on GNPI"] == [approx(prices["slip_rate"].tolist())]
    assert page["Quoted premium"][0][0] == approx(2.5e6)
    assert page["Burning cost"][0][:2] == approx(at_100["burning_cost"])
    assert page["Its interval, to"][0][0] == float(f"{at_100['upper'][0]:.2g}")
    texts = " ".join(map(str, page))
    assert all(each.partition("(row")[0] in texts for each in quote(brokers_tables()).cautions)
    assert "Rebuild" not in texts


@pytest.mark.parametrize("per", ["claim", "event"])
def test_the_plain_formulas_give_the_as_if_years(workbook, per):
    record = rows_by_label(
        workbook if per == "claim" else workbook_of(brokers_tables(per)), "Record"
    )
    for year in quote(brokers_tables(per)).years().itertuples():
        wanted = [year.exposure, year.layer1 / 0.125, year.layer2 / 0.2]
        assert record[year.year][0][1:4] == approx(wanted, rel=1e-9)


def test_the_largest_losses_are_each_listed_once(workbook):
    record = rows_by_label(workbook, "Record")
    largest = [rows for label, rows in record.items() if re.fullmatch(r"C\d+", str(label))]
    totals = [loss + expenses for ((_, loss, expenses, *_),) in largest]
    claims = read_submission(**brokers_tables()).record.experience.retained.sum(axis=0)
    assert totals == approx(sorted(claims, reverse=True)[:15])


def test_the_workbook_is_quoted_as_its_tables_were(run, workbook, tmp_path):
    (tmp_path / "book.xlsx").write_bytes(workbook)
    found, wanted = json.loads(run("quote", "book.xlsx", "--json")[1]), quote(brokers_tables())
    assert [layer["upper"] for layer in found["layers"]] == approx(
        wanted.prices()["upper"].tolist()[:2]
    )
    assert (found["cedant"], found["currency"], len(found["notes"])) == (
        "=Acme",
        "EUR",
        len(wanted.cautions),
    )
    cell = openpyxl.load_workbook(tmp_path / "book.xlsx")["Listing"]["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_the_page_tells_no_reinstatements_from_unlimited_ones():
    layers = {"Retention": [2e6, 4e6, 6e6], "Limit": 2e6, "Reinstatements": [0, None, 2]}
    tables = clean(listing=pareto_claims(2), layers=layers | {"Rate": [None, None, "1;0.5"]})
    wanted = ["nil", "unlimited free", "2 @ 100%, 50%"]
    assert rows_by_label(workbook_of(tables))["Reinstatements"] == [wanted]


def test_the_views_stand_side_by_side(run):
    path = build.FOLDER / "simulated_property_quote.xlsx"
    page, found = rows_by_label(path.read_bytes()), quote(build.property_tables())
    prices = found.prices(full=True)
    for title, label in (
        ("Experience alone", "experience_loss"),
        ("Exposure alone", "exposure_loss"),
    ):
        assert page[title] == [approx((prices[label] / 0.15).tolist())]
    assert page["Credibility of the experience"] == [approx(prices["credibility"].tolist())]
    printed = run("quote", path)[1]
    assert re.search(r"Layer +Experience +Exposure +Blend +Credibility", printed)
    assert f"{prices['premium'].iloc[0]:,.0f}" in printed


def test_dates_in_doubt_stay_as_they_were_written():
    claims = pareto_claims(per_year=2)
    listing = claims.drop(columns="Year").assign(Date="01/03/" + claims["Year"].astype(str))
    sheet = openpyxl.load_workbook(io.BytesIO(workbook_of(clean(listing=listing))))["Listing"]
    assert [sheet["A2"].value, sheet["D2"].value] == [2016, "01/03/2016"]


def test_the_workbook_follows_its_inputs_and_says_when_it_cannot(workbook):
    def page(sheet, changes):
        result = recalculate(edited(workbook, sheet, changes))
        assert not result.failures
        return rows_by_label(result.content)

    tables = with_columns(brokers_tables(), "layers", Layer=["2m xs 2.5m", "unlimited xs 5m"])
    changed = page("Layers", {(1, 1): 2.5e6})
    assert changed["Premium"][1][:2] == approx(figures(tables))
    assert not any("Rebuild" in str(label) for label in changed)
    years = read_submission(**tables).record.years
    trended = {"Year": range(2017, 2027), "Start": "1 July", "Threshold": 1e6}
    trended["Exposure"] = np.append(years.exposures, 5e7)
    trended["Index"] = INDEX[1:] * 1.01 ** np.arange(10)
    trended["Developed"] = np.linspace(1, 0.8, 11)[1:]
    steeper = changed["Premium at +1% a year on the index"][0][0]
    assert steeper == approx(figures(tables, years=trended)[0] / 0.125)
    assert any("Rows were added" in str(label) for label in page("Layers", {(3, 1): 9e6}))
    refused = page("Layers", {(1, 1): -1.0})
    assert any("column Retention: -1 must not" in str(label) for label in refused)
    assert refused["Premium"][0] == ["n/a"] * 3


def test_no_cell_is_in_scientific_notation_or_says_none(workbook):
    for sheet in openpyxl.load_workbook(io.BytesIO(workbook), data_only=True):
        for cell in (cell for row in sheet.iter_rows() for cell in row):
            assert "E+0" not in cell.number_format
            assert cell.value != "none"


def test_the_printed_quote():
    priced = Quote(read_submission(**brokers_tables()))
    text = quote_in_words(priced, Heading.of(priced, "Acme"))
    prices = quote(brokers_tables()).prices().iloc[0]
    assert text.startswith("Acme: quote for 1 July 2026 to 30 June 2027")
    assert re.search(r"First +2m xs 3m +pro rata +- +1 free, 2 @ 100%", text)
    assert re.search(rf"First +12.5% +{prices['premium']:,.0f} +[1-9]\d0,000 ", text)
    steps = re.search(r"= Premium\n +First(.*)", text)[1].replace(",", "").split()
    *added, reinstated, premium = map(float, steps)
    assert sum(added) - reinstated == approx(premium, abs=3) == prices["premium"] / 0.125


def test_a_plain_quote_prints_no_table_that_says_nothing():
    priced = Quote(read_submission(**clean()))
    text = quote_in_words(priced, Heading.of(priced))
    assert not re.search("Programme|our share|by line|to premium|AAD|Quoted", text)


@pytest.mark.parametrize(
    "name", ["danish_fire_quote", "simulated_casualty_quote", "simulated_property_quote"]
)
def test_few_cells_call_cotail(name):
    book = openpyxl.load_workbook(build.FOLDER / f"{name}.xlsx")
    formulas = [
        getattr(cell.value, "text", cell.value)
        for sheet in book
        for row in sheet.iter_rows()
        for cell in row
        if cell.data_type == "f"
    ]
    assert 5 < sum(any(f"{each}(" in text for each in FUNCTIONS) for text in formulas) <= 25


def test_the_as_if_sheet_applies_the_history_and_the_index_clause(run):
    path, found = build.FOLDER / "simulated_casualty_quote.xlsx", quote(build.casualty_tables())
    record, page = (rows_by_label(path.read_bytes(), sheet) for sheet in ("Record", "Quote"))
    for year in found.years().itertuples():
        wanted = [year.claims, year.exposure, year.layer1 / 0.25, year.layer2 / 0.25]
        assert record[year.year][0][:4] == approx(wanted, rel=1e-9)
    assert page["Premium paid up front"] == [approx(page["Premium"][0])]
    for clause in found.clauses().itertuples():
        assert page[f"{clause.layer}. {clause.clause}: {clause.terms}"][0][1] == approx(
            clause.premium
        )
    assert not any("Rebuild" in str(label) for label in page)
    again = json.loads(run("quote", path, "--json")[1])
    assert again["programme"]["premium"] == approx(found.prices()["premium"].iloc[-1])
    assert re.search(
        r"1m xs 2m\. Profit commission: 20% after 25% +0 +[1-9]", run("quote", path)[1]
    )


def test_development_by_hand_a_market_and_a_swing_reach_the_workbook(run, tmp_path):
    tables = clean(listing=pareto_claims(3).assign(Open=["yes", "no"] * 15))
    tables = with_columns(tables, "years", Development=1.3, Development_SD=0.4)
    tables = with_columns(tables, "layers", Swing="100/70", Maximum_rate=0.1)
    tables |= {"market": {"Incurred (EUR m)": pareto_claims(20)["Incurred"] / 1e6}}
    (tmp_path / "book.xlsx").write_bytes(content := workbook_of(tables))
    page, swing = rows_by_label(content), figures(tables, "expected_premium")
    assert page["Expected premium under the slip"] == [approx(swing)]
    assert page["Premium at +1% a year on the index"][0][0] > page["Premium"][0][0]
    assert not any("Rebuild" in str(label) for label in page)
    again = json.loads(run("quote", "book.xlsx", "--json")[1])
    assert [again["programme"]["expected_premium"]] == approx(swing)


def test_a_profile_alone_has_a_workbook(run, tmp_path):
    tables = {name: build.property_tables()[name] for name in ("profile", "layers")}
    tables = with_columns(tables, "layers", Quoted_rate=0.05)
    for name, table in tables.items():
        pd.DataFrame(table).to_csv(tmp_path / f"{name}.csv", index=False)
    run("quote", "--profile", "profile.csv", "--layers", "layers.csv", "--out", "book.xlsx")
    page = rows_by_label((tmp_path / "book.xlsx").read_bytes())
    premiums = quote(tables, listing=None, lines=None, years=None).prices()["premium"]
    assert page["Premium"][1] == approx(premiums.tolist())
    assert page["Quoted premium"][0][0] == approx(0.05 * tables["profile"]["Premium"].sum())
    assert not any("Rebuild" in str(label) for label in page)
    again = json.loads(run("quote", "book.xlsx", "--json")[1])
    assert again["programme"]["premium"] == approx(premiums.iloc[-1])


def test_a_rebuilt_quote_keeps_every_setting(run, tmp_path):
    tables = clean(listing=pareto_claims(3), layers={"Layer": ["5m xs 5m"], "Reinstatements": 0})
    priced = Quote(read_submission(**tables), 2)
    heading = Heading("Acme", "EUR", "12 months from 1 April 2026", "Draft", level=0.8)
    (tmp_path / "first.xlsx").write_bytes(quote_workbook(priced, heading))
    assert "80% from" in run("quote", "first.xlsx", "--out", "second.xlsx")[1]
    found = json.loads(run("quote", "second.xlsx", "--json")[1])
    assert {name: found[name] for name in [*vars(heading), "size"]} == vars(heading) | {"size": 2}
    wanted = quote(tables, size=2).prices(level=0.8).iloc[0]
    for label in ("premium", "upper"):
        assert found["programme"][label] == approx(wanted[label])
    assert json.loads(run("quote", "second.xlsx", "--json", "--size", "7")[1])["size"] == 7
    assert ", as fitted" in " ".join(
        run("quote", build.FOLDER / "danish_fire_quote.xlsx")[1].split()
    )


@pytest.mark.parametrize("period", ["2025", "12 months from 1 April 2025"])
def test_last_year_s_period_is_not_kept(run, tmp_path, period):
    priced = Quote(read_submission(**clean(listing=pareto_claims(2))))
    (tmp_path / "book.xlsx").write_bytes(quote_workbook(priced, Heading(None, None, period)))
    assert json.loads(run("quote", "book.xlsx", "--json")[1])["period"] == "2026"


@pytest.mark.parametrize("seed", [2, 3, 12, 13])
def test_every_report_of_a_random_submission_adds_up(run, tmp_path, seed):
    book = draw(seed)
    priced = Quote(read_submission(**book.tables), book.size)
    (tmp_path / "book.xlsx").write_bytes(content := quote_workbook(priced, Heading.of(priced)))
    page, premiums = rows_by_label(content), priced.figures()["premium"]()
    assert not any("Rebuild" in str(label) for label in page)
    assert page["Premium paid up front"] == [approx(priced.at_100(premiums).tolist())]
    found = json.loads(run("quote", "book.xlsx", "--json")[1])
    for row, premium in zip(found["steps"], premiums):
        _, *steps, total = row.values()
        assert sum(steps) == approx(total) == premium
