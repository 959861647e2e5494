"""Footers, sections and sheets that each look harmless, and together give another number."""

import numpy as np
import pytest
import xlsxwriter

from cotail import CotailError
from cotail_addin.files.claims_file import read_claims_file
from cotail_addin.udfs import TREATY_PRICE
from tests.addin.files.test_listings import AMOUNTS, LINES, as_csv, as_xlsx, same

HEADER = ["Claim", "Date", *LINES]
ROWS = [[f"C{i:04}", f"2020-03-{i % 28 + 1:02}", *row] for i, row in enumerate(AMOUNTS.tolist())]
STALE = (0.97 * AMOUNTS.sum(axis=0)).round().tolist()


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
@pytest.mark.parametrize(
    "row",
    [
        ["TOTAL", "2020-12-31", *STALE],
        ["Total 2020", "2020-12-31", *STALE],
        ["Итого", "", *STALE],
        ["Policy limit", "", 5e6, 2e6],
        ["IBNR as at 2020", "", 24e5, 9e5],
    ],
)
def test_a_row_with_words_for_a_number_and_date_is_not_priced(tmp_path, save, row):
    with pytest.raises(CotailError, match="row 62 is labelled as a total, or lacks"):
        read_claims_file(save(tmp_path, [HEADER, *ROWS, row]), columns=LINES)


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
@pytest.mark.parametrize("row", [["Nombre", "", 20, 20], ["", "", 2020, 2020], ["", "", -9e5, 0]])
def test_a_small_row_that_is_unlike_a_claim_is_pointed_out(tmp_path, save, row):
    rows = [HEADER, *ROWS[:20], row, *ROWS[20:40], row, *ROWS[40:]]
    notes = read_claims_file(save(tmp_path, rows), columns=LINES).notes
    assert notes[0].startswith("Rows unlike claims: row 22, 43 lacks")


def test_a_claim_that_runs_over_two_rows_is_pointed_out(tmp_path):
    rows = [part for row in ROWS for part in (row, ["", "", row[2] // 2, row[3] // 3])]
    notes = read_claims_file(as_csv(tmp_path, [HEADER, *rows]), columns=LINES).notes
    assert notes[0].startswith("Claim numbers are missing: 60 of 120 rows")


@pytest.mark.parametrize("cells", [("TBA", "2020-03-01"), ("C9999", "various"), ("C9999", "")])
def test_a_claim_may_lack_its_number_or_its_date(tmp_path, cells):
    assert same(as_csv(tmp_path, [HEADER, *ROWS[:-1], [*cells, *ROWS[-1][2:]]])) == ""


@pytest.mark.parametrize(
    ("first", "second", "note"),
    [
        ("Amounts in £", "Amounts in £000", "GBP units (row 1); GBP thousands (row 33)"),
        ("Amounts in GBP", "Amounts in JPY", "GBP units (row 1); JPY units (row 33)"),
        ("Large losses", "In thousands", "units (row 1); thousands (row 33)"),
        ("Amounts in £000", "Amounts in £000", None),
        ("Amounts in £000", "Later years", None),
    ],
)
def test_a_section_that_changes_the_unit(tmp_path, first, second, note):
    notes = same(as_csv(tmp_path, [[first], HEADER, *ROWS[:30], [second], HEADER, *ROWS[30:]]))
    assert notes == (f"Unlike units: {note}. Nothing was converted." if note else "")


def notes_on_sheets(folder, first, second):
    with xlsxwriter.Workbook(folder / "two.xlsx") as book:
        for title, rows in zip("AB", (first, second)):
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return " ".join(read_claims_file(folder / "two.xlsx", columns=LINES, sheet="A,B").notes)


def with_sign(sign, rows):
    return [HEADER, *([*row[:2], f"{sign}{row[2]:.2f}", row[3]] for row in rows)]


def test_sheets_are_checked_against_each_other(tmp_path):
    def with_currency(code, rows):
        return [[*HEADER, "Ccy"], *([*row, code] for row in rows)]

    early, late = [HEADER, *ROWS[:30]], [HEADER, *ROWS[30:]]
    assert notes_on_sheets(tmp_path, early, with_currency("EUR", ROWS[30:])) == ""
    assert "Rows repeat: 30 of 90" in notes_on_sheets(tmp_path, early, [HEADER, *ROWS])
    revalued = [*late, [*ROWS[0][:2], 5, 6]]
    assert "Claim numbers repeat: 1 in Claim" in notes_on_sheets(tmp_path, early, revalued)
    assert "thousands (B row 1)" in notes_on_sheets(tmp_path, early, [["In €000"], *late])
    coded = with_currency("GBP", ROWS[:30]), with_currency("EUR", ROWS[30:])
    assert "Ccy holds EUR, GBP" in notes_on_sheets(tmp_path, *coded)
    with pytest.raises(CotailError, match="Indemnity in GBP on A, USD on B"):
        notes_on_sheets(tmp_path, with_sign("£", ROWS[:30]), with_sign("$", ROWS[30:]))


def test_a_column_of_credits(tmp_path):
    claims = read_claims_file(as_csv(tmp_path, with_sign("-", ROWS)), columns=LINES)
    assert claims.notes == ["Negative amounts: column 1 has none above 0. Is it a ledger's sign?"]


def quoted(listing, lines=LINES, **terms):
    dated = [["Year", *listing[0]], *([2020, *row] for row in listing[1:])]
    terms = {"Retention": 5e5, "Limit": 5e5} | terms
    years, layers = [["Year", "Exposure"], [2020, 1], [2021, 1]], [[*terms], [*terms.values()]]
    return str(TREATY_PRICE(dated, [["Column"], *zip(lines)], years, layers, "notes"))


def test_a_submission_s_tables_are_checked_against_each_other():
    totalled = [[*HEADER, "Total"], *([*row, np.sum(row[2:])] for row in ROWS)]
    assert "Column 3 is the total" in quoted(totalled, [*LINES, "Total"])
    assert "total" not in quoted(totalled)
    assert "GBP units (listing); USD" in quoted(with_sign("£", ROWS), Retention="$500000")
    assert "Unlike" not in quoted(with_sign("£", ROWS), Retention="£500000")
    assert "Write it as" in quoted(totalled, Reinstatements="Several")
