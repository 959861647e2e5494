"""Submissions as ranges, as files and as a workbook."""

import io
import json
import re

import numpy as np
import openpyxl
import pytest
from pytest import approx

import cotail
from cotail_addin import udfs
from cotail_addin.cells.tables import TABLE_NAMES
from cotail_addin.functions import FUNCTIONS
from cotail_addin.hosts.headless.recalc import recalculate
from tests.examples import close_to, edited, flat
from workbooks import build

CASUALTY = build.FOLDER / "simulated_casualty_quote.xlsx"


@pytest.fixture
def tables(named):
    return {name: named[name].tolist() for name in TABLE_NAMES}


def cells_of(table):
    return [list(table.header), *map(list, zip(*table.columns))]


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
    assert "listing row 14, column Contents holds the error #N/A" in udfs.TREATY_PRICE(**tables)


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
    header, *rows = udfs.TREATY_PRICE(**tables, size=5)
    assert code == 0
    assert [*found["layers"], found["programme"]] == [dict(zip(header, row)) for row in rows]
    assert json.loads(run("quote", "book.xlsx", "--size", 5, "--json")[1]) == found
    book = openpyxl.load_workbook(tmp_path / "book.xlsx", data_only=True)
    assert (book["Listing"]["E2"].value, book["Listing"]["E2"].data_type) == ("=1+1", "s")
    assert approx(rows[-1][1]) in flat([list(row) for row in book["Quote"].values])
    assert "overwrite the input" in run("quote", "book.xlsx", "--out", "book.xlsx")[0]
    assert "Give --lines" in run("quote", "listing.csv")[0]


@pytest.mark.parametrize("name", ["danish_fire_quote", "simulated_casualty_quote"])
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


def test_the_workbooks_plain_formulas_give_the_as_if_years():
    book = openpyxl.load_workbook(CASUALTY, data_only=True)
    place, _, _, loss, expenses = np.array(list(book["AsIf"].values)[1:]).T
    paid = np.clip(loss - 1e6, 0, 1e6) * (1 + expenses / loss)
    found = udfs.TREATY_YEARS(*map(cells_of, build.casualty_tables().values()))
    assert [row[3] for row in found[1:]] == approx(
        np.bincount(place.astype(int) - 2, paid), rel=1e-12
    )
    assert "SIMULATED" in book["Quote"]["A2"].value


def test_the_workbook_follows_its_inputs_and_warns_of_new_rows():
    def quote_sheet(sheet, changes):
        result = recalculate(edited(CASUALTY.read_bytes(), sheet, changes))
        assert not result.failures
        return flat(
            list(
                map(
                    list,
                    openpyxl.load_workbook(io.BytesIO(result.content), data_only=True)[
                        "Quote"
                    ].values,
                )
            )
        )

    tables = {name: cells_of(table) for name, table in build.casualty_tables().items()}
    tables["layers"][1][0] = 600_000.0
    cells = quote_sheet("Layers", {(1, 0): 600_000.0})
    assert approx(udfs.TREATY_PRICE(**tables, show="premium")[0][0]) in cells
    header, *years = tables["years"]
    for row in years:
        row[header.index("Index")] *= 1.02 ** row[0] / 1.02**2016
    assert approx(udfs.TREATY_PRICE(**tables, show="premium")[0][0]) in cells
    assert any("Rebuild" in str(cell) for cell in quote_sheet("Layers", {(4, 0): 5e6}))


def test_data_frames_pass_through_the_sheets_functions(tables):
    fires = cotail.load_sample("danish")
    tables_with_frame = tables | {"listing": fires[fires["Total"] >= 10]}
    assert udfs.TREATY_YEARS(**tables_with_frame) == udfs.TREATY_YEARS(**tables)
