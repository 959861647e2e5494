"""Submissions as ranges and as files."""

import datetime
import json
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter
import xlwt
from pytest import approx

import cotail
from cotail.submission.reader import SCHEMAS
from cotail_addin import udfs
from tests.examples import close_to, flat
from tests.submissions import as_cells, clean, with_columns

TABLE_NAMES = list(SCHEMAS)


@pytest.fixture
def tables(named):
    return {name: named[name].tolist() for name in TABLE_NAMES}


def test_a_label_gives_its_column_of_the_table(tables):
    header, *rows = udfs.TREATY_PRICE(**tables)
    assert " ".join(header) == (
        "layer premium lower upper expected_loss expected_loss_lower expected_loss_upper "
        "burning_cost sd rate rate_on_line claims_in_layer loss_1_in_200 tvar_1_in_200 line1 line2 "
        "line3 notes"
    )
    assert [row[0] for row in rows[2:]] == ["100 xs 100", "200 xs 200", "Programme"]
    for label, *column in list(zip(header, *rows))[1:]:
        assert udfs.TREATY_PRICE(**tables, show=label.upper()) == [[cell] for cell in column]
    assert udfs.TREATY_PRICE(**tables, show="n") == len(tables["listing"]) - 1
    assert "premium, lower" in udfs.TREATY_PRICE(**tables, show="price")
    assert udfs.TREATY_YEARS(**tables)[0][:4] == ["year", "claims", "exposure", "layer1"]
    header, *years = udfs.TREATY_SIM(**tables, n=7)
    assert (header[:3], header[-1], len(years)) == (["year", "gross", "layer1"], "net", 7)


def test_titles_blank_rows_and_text_change_nothing(tables):
    wanted = flat(udfs.TREATY_PRICE(**tables))
    header, *claims = tables["listing"]
    as_text = [
        [date, *(f"{amount:.9f}".replace(".", ",") for amount in rest)] for date, *rest in claims
    ]
    title, blank = ["Date", "1 March 1991", None, None], [None] * 4
    tables["listing"] = [
        title,
        blank,
        [f" {h.upper()}" for h in header],
        *as_text[:9],
        blank,
        *as_text[9:],
        blank,
    ]
    tables["layers"] = [
        [None, *row[:-1], "10%" if i else row[-1]] for i, row in enumerate(tables["layers"])
    ]
    assert flat(udfs.TREATY_PRICE(**tables)) == close_to(wanted)
    tables["listing"][13][2] = "#N/A"
    assert "listing row 14, column CONTENTS holds the error #N/A" in udfs.TREATY_PRICE(**tables)


def test_any_cell_gives_a_result_or_a_clear_message(tables, rng):
    odd = [None, 0, -1, 0.5, 1e-99, 1e99, 1e300, "x", "", True, "#REF!", "1;;", "1,234", "5%", 1985]
    for _ in range(150):
        name = rng.choice(TABLE_NAMES)
        rows = [list(row) for row in tables[name]]
        rows[rng.integers(min(len(rows), 13))][rng.integers(len(rows[0]))] = odd[
            rng.integers(len(odd))
        ]
        result = udfs.TREATY_PRICE(**tables | {name: rows}, show="premium")
        assert not re.search("Unexpected|too large to represent", str(result)), rows


def test_quote_from_four_files_and_from_its_own_workbook(run, tables, tmp_path):
    tables["listing"] = [
        [*row, "=1+1" if i else "@note"] for i, row in enumerate(tables["listing"])
    ]
    for name, rows in tables.items():
        (tmp_path / f"{name}.csv").write_text(
            "".join(";".join(map(str, row)) + "\n" for row in rows)
        )
    options = [part for name in TABLE_NAMES[1:] for part in (f"--{name}", f"{name}.csv")]
    code, printed = run(
        "quote", "listing.csv", *options, "--size", 5, "--json", "--out", "book.xlsx"
    )
    found = json.loads(printed)
    header, *rows = udfs.TREATY_PRICE(**tables, show="full", size=5)
    assert code == 0
    assert [*found["layers"], found["programme"]] == [dict(zip(header, row)) for row in rows]
    assert json.loads(run("quote", "book.xlsx", "--size", 5, "--json")[1]) == found
    book = openpyxl.load_workbook(tmp_path / "book.xlsx", data_only=True)
    assert (book["Listing"]["E2"].value, book["Listing"]["E2"].data_type) == ("=1+1", "s")
    assert approx(rows[-1][1]) in flat([list(row) for row in book["Quote"].values])
    assert "overwrite the input" in run("quote", "book.xlsx", "--out", "book.xlsx")[0]
    assert "Give --lines" in run("quote", "listing.csv")[0]


def write_tables(folder, tables):
    for name, table in tables.items():
        pd.DataFrame(table).to_csv(folder / f"{name}.csv", index=False)
    return [
        "listing.csv",
        *(part for name in TABLE_NAMES[1:] for part in (f"--{name}", f"{name}.csv")),
    ]


def test_the_command_lists_every_fault_and_a_cell_gives_their_number(run, tmp_path):
    tables = with_columns(
        with_columns(clean(), "layers", Share=50, Limit=None), "lines", Role="fee"
    )
    message = run("quote", *write_tables(tmp_path, tables))[0]
    assert re.fullmatch(r"Error: 3 faults:(\n  - l\w+ row 2, column .*){3}", message)
    cell = udfs.TREATY_PRICE(*map(as_cells, tables.values()))
    assert cell.startswith("#COTAIL! 3 faults. The first: lines row 2, column Role")


def test_blanks_cedant_and_currency(run, tmp_path):
    tables = with_columns(clean(lines={"Column": ["Incurred", "More"]}), "listing", More=None)
    files = write_tables(tmp_path, tables)
    assert "Blanks = zero" in run("quote", *files)[0]
    printed = run("quote", *files, "--blanks", "zero", "--cedant", "Acme", "--currency", "EUR")[1]
    assert printed.startswith("Acme: quote for 2026, in EUR")


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
def test_serial_numbers_count_from_1904_where_the_workbook_says_so(run, tmp_path, kind):
    tables = clean()
    claims = tables["listing"]
    serials = [(datetime.date(y, 6, 1) - datetime.date(1904, 1, 1)).days for y in claims["Year"]]
    rows = [["Date", "Incurred"], *zip(serials, claims["Incurred"])]
    if kind == "xlsx":
        with xlsxwriter.Workbook(tmp_path / "old.xlsx", {"date_1904": True}) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    else:
        book = xlwt.Workbook()
        book.dates_1904, sheet = True, book.add_sheet("Claims")
        for (row, column), cell in np.ndenumerate(np.array(rows, object)):
            sheet.write(row, column, cell)
        book.save(tmp_path / "old.xls")
    listing, *options = write_tables(tmp_path, tables)
    dated, wanted = (
        json.loads(run("quote", file, *options, "--json")[1]) for file in (f"old.{kind}", listing)
    )
    assert dated["layers"] == wanted["layers"]


def test_full_has_the_new_labels_and_n_a_for_what_does_not_exist(tables):
    tables["layers"] = [["Layer"], ["30 xs 20"], ["unlimited xs 50"]]
    header, *rows = udfs.TREATY_PRICE(**tables, show="full")
    assert header[:17] == udfs.TREATY_PRICE(**tables)[0][:17]
    for label in ("slip_rate", "reinstatement_premium", "expected_premium", "loss_ratio"):
        assert udfs.TREATY_PRICE(**tables, show=label) == [
            [row[header.index(label)]] for row in rows
        ]
    assert udfs.TREATY_PRICE(**tables, show="rate_on_line")[1:] == [["n/a"]] * 2
    del tables["layers"]
    assert udfs.TREATY_CURVE(**tables, amounts=20)[1][:2] == [20, approx(rows[0][11])]


def test_a_profile_is_priced_with_no_listing(run, named, tmp_path):
    for name in ("profile", "layers"):
        pd.DataFrame(named[name]).to_csv(tmp_path / f"{name}.csv", index=False, header=False)
    options = "--profile", "profile.csv", "--layers", "layers.csv"
    wanted = udfs.EXPOSURE_PRICE(named["profile"].tolist(), named["layers"].tolist(), "premium")
    assert json.loads(run("quote", *options, "--json")[1])["programme"]["premium"] == approx(
        wanted[-1][0]
    )
    assert run("quote", *options)[1].startswith("Quote from a risk profile")
    assert "Give --layers" in run("quote", *options[:2])[0]


def test_data_frames_pass_through_the_sheets_functions(tables):
    fires = cotail.load_sample("danish")
    tables_with_frame = tables | {"listing": fires[fires["Total"] >= 10]}
    assert udfs.TREATY_YEARS(**tables_with_frame) == udfs.TREATY_YEARS(**tables)
