"""Dates among the amounts, and workbooks that count their days from 1904."""

import datetime
import io

import numpy as np
import pytest
import xlsxwriter
from pytest import approx

import cotail
from cotail_addin import udfs
from cotail_addin.hosts.excel import udfs_1904
from cotail_addin.hosts.headless.recalc import recalculate
from tests.submissions import PAST, as_cells, clean

DANISH = cotail.load_sample("danish")
DAYS = [datetime.date.fromisoformat(day) for day in DANISH["Date"]]
SERIALS = [float((day - datetime.date(1899, 12, 30)).days) for day in DAYS]
PACKED = [float(day.strftime("%Y%m%d")) for day in DAYS]
YEARS = [float(day.year) for day in DAYS]


def beside_the_losses(column, header=None):
    rows = [list(row) for row in zip(column, DANISH["Total"])]
    return [[header, "Total"], *rows] if header else rows


@pytest.mark.parametrize(
    ("header", "column"),
    [
        *((each, SERIALS) for each in ("Date", "DOL", "LossDate", "Date reported", "Schadendatum")),
        ("Date of loss", [day - 20_000 for day in SERIALS]),  # the 1920s
        ("Settlement date", [0.0 if row % 4 else day for row, day in enumerate(SERIALS)]),
        ("Closed date", PACKED),
        ("UW year", YEARS),
    ],
)
def test_a_header_that_shows_dates_stops(header, column):
    shown = udfs.FAILPROB(beside_the_losses(column, header), 100)
    assert shown.startswith(f'#COTAIL! data column 1 is headed "{header}"')


@pytest.mark.parametrize(
    ("column", "kind"), [(SERIALS, "dates"), (PACKED, "dates"), (YEARS, "years")]
)
@pytest.mark.parametrize("header", [None, "First"])
def test_values_that_only_suggest_dates_get_a_caution(column, kind, header):
    notes = dict(udfs.DATA_CHECK(beside_the_losses(column, header)))["notes"]
    assert notes.startswith(f"Possible {kind}: column 1 of the amounts")


def test_the_caution_reaches_a_price():
    assert "Possible dates" in udfs.FAILPROB(beside_the_losses(SERIALS), 100, show="notes")


@pytest.mark.parametrize("header", ["Paid to date", "Incurred at valuation date", "Paid in year"])
def test_amounts_whose_header_mentions_a_date_are_priced(header):
    amounts = (10_000 * DANISH["Building"]).round().tolist()
    assert dict(udfs.DATA_CHECK(beside_the_losses(amounts, header)))["notes"] == "none"


def test_sorted_claims_whose_first_rows_look_like_dates_get_no_caution():
    amounts = 25_000 * (1 - np.arange(20_000) / 20_000) ** -0.7
    assert dict(udfs.DATA_CHECK(amounts))["notes"] == "none"


def test_a_file_stops_at_named_serial_numbers(run, tmp_path):
    rows = beside_the_losses(SERIALS, "Date")
    (tmp_path / "claims.csv").write_text("\n".join(f"{a},{b}" for a, b in rows))
    status, _ = run("price", "claims.csv", "--columns", "Date,Total", "--retention", 100)
    assert 'column 1 is headed "Date"' in status


def dated_tables(from_1904):
    """Twenty claims on 1 June of each year, as serial numbers."""
    tables = clean()
    day_0 = datetime.date(1904, 1, 1) if from_1904 else datetime.date(1899, 12, 30)
    days = [(datetime.date(year, 6, 1) - day_0).days for year in tables["listing"]["Year"]]
    tables["listing"] = {"Date": days, "Incurred": tables["listing"]["Incurred"]}
    return {name: as_cells(table) for name, table in tables.items()}


def dated_workbook(from_1904):
    """Down its first column: the claims of the last year; a call on cells that are formatted as
    dates, and have no header; and the notes on numbers that only look like dates."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"date_1904": from_1904}) as book:
        results, as_date = book.add_worksheet("Results"), book.add_format({"num_format": 14})
        for name, rows in dated_tables(from_1904).items():
            sheet = book.add_worksheet(name)
            sheet.set_column(0, 0, None, as_date if name == "listing" else None)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
            book.define_name(name, f"={name}!$A$1:${'ABC'[len(rows[0]) - 1]}${len(rows)}")
        results.write_column("C1", SERIALS[:50])
        results.write("A1", f"=INDEX(TREATY_YEARS(listing,lines,years,layers),{PAST.size + 1},2)")
        results.write("A2", "=FAILPROB(listing!A2:B201,5000000)")
        results.write("A3", "=INDEX(DATA_CHECK(C1:C50),14,2)")
    return content.getvalue()


def check_dated_results(count, formatted, plain):
    assert count == 20
    assert formatted.startswith("#COTAIL! data column 1 is formatted as dates")
    assert plain.startswith("Possible dates")


@pytest.mark.parametrize("from_1904", [False, True])
def test_recalc_knows_a_workbooks_formats_and_date_system(from_1904):
    values = recalculate(dated_workbook(from_1904)).values
    check_dated_results(*(values["Results", (row, 0)] for row in range(3)))


def test_excels_functions_for_1904_give_each_year_its_claims_and_leave_no_trace():
    for module, from_1904 in ((udfs_1904, True), (udfs, False)):
        _, *years = module.TREATY_YEARS(**dated_tables(from_1904))
        assert np.array(years)[:, :2] == approx(np.array([[year, 20] for year in PAST]))
