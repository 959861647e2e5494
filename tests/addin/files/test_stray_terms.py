"""Terms and units that stand where the reader does not look. Each is read, or gets its caution."""

import json

import openpyxl
import pytest
from pytest import approx
from typer.testing import CliRunner

import cotail
from cotail_addin.cli import app
from tests.addin.files.test_kept_tables import (
    BANDS,
    BY_YEAR_END,
    EXPOSED,
    LISTING,
    RATED,
    SLIP,
    YEARS,
    added,
    divided,
    named_bands,
    rates,
    titled,
    under,
)

COVERS = [["Retention", "Limit", "Share"], [2e6, 2e6, 0.5], [4e6, 8e6, 0.5]]
DEVELOPED = {"years": added(YEARS, Development=[1] * 8 + [1.1, 1.3, None])}
STATUSES = ["open", "closed", "settled"] * len(LISTING)
DEDUCTIBLES = added(BANDS, Deductible=1e5)


def with_header(rows, place, text):
    return [[*rows[0][:place], text, *rows[0][place + 1 :]], *rows[1:]]


CAUTIONED = {
    "Text above years": {"years": titled("Claims inflation: 4%", YEARS)},
    "Text under years": {"years": under(YEARS, "We assume a trend of 4.5% a year.")},
    "Text above lines": {"lines": [["Share", "80%"], ["Column", "Role"], ["Incurred", "loss"]]},
    "Text above profile": {"profile": titled("Deductible 100,000", BANDS)},
    '"RI" was passed over, but looks like Reinstatements': {"layers": added(COVERS, RI="Nil")},
    '"Reinstatement basis" was passed over': {"layers": added(COVERS, Reinstatement_basis="two")},
    "looks like Expenses": {"layers": added(SLIP, Legal_costs="excluded")},
    "looks like Use": {"years": added(YEARS, Exclude=["yes", *[None] * 10])},
    "looks like Open": DEVELOPED | {"listing": added(LISTING, Current_state=STATUSES)},
    "it is empty in row 2, which means yes": {"years": added(YEARS, Use=[None, *["Y"] * 10])},
    "unit of Threshold in years": {"years": with_header(divided(YEARS, 1e3, 1, 2), 1, "GNPI £000")},
    "unit of Deductible in profile": {
        "profile": with_header(divided(DEDUCTIBLES, 1e6, 2, 5), 2, "Premium (m)")
    },
    "unit of Alpha above in lines": {
        "lines": [["Column", "Alpha", "Alpha above", "Alpha SD"], ["Incurred", 1.5, 2, 0.2]]
    },
    "unit of Profits in listing": {
        "listing": added(added(LISTING, Profits=15), **{"Contents_(000)": 20}),
        "lines": [["Column"], ["Incurred + Contents + Profits"]],
    },
    "read as 500 to 3,000,000": {"profile": named_bands("0-500k", "500-3m", "3-16m")},
}
UNREMARKABLE = {
    "a title with a year": {"years": titled("Inflation and premium, 2016 to 2026", YEARS)},
    "a title at 100%": {"profile": titled("Our share of each risk is at 100%", BANDS)},
    "a column of remarks": {"layers": added(SLIP, Comment="as expiring")},
    "a status that moves nothing": {"listing": added(LISTING, Current_state=STATUSES)},
    "a threshold in units": {"years": with_header(divided(YEARS, 1e3, 1), 1, "GNPI £000")},
    "a small deductible": {
        "profile": with_header(divided(added(BANDS, Deductible=1e3), 1e6, 2), 2, "Premium (m)")
    },
    "a second column of yes": {"years": added(YEARS, Use="yes", Audited="yes")},
    "a treaty year with no entry": {"years": added(YEARS, Rate_change=[0.0] * 10 + [None])},
    "a first band from 1": {"profile": [BANDS[0], [1, *BANDS[1][1:]], *BANDS[2:]]},
}


def reading_cautions(tables):
    cautions = cotail.quote_submission(**RATED | tables).cautions
    return [text for text in cautions if text.startswith(("Check", "Text")) and "sizes" not in text]


@pytest.mark.parametrize("words", CAUTIONED)
def test_one_caution_names_the_cause(words):
    assert sum(words in text for text in reading_cautions(CAUTIONED[words])) == 1


@pytest.mark.parametrize("case", UNREMARKABLE)
def test_an_ordinary_table_gets_none(case):
    assert [text for text in reading_cautions(UNREMARKABLE[case]) if "premium:" not in text] == []


@pytest.mark.parametrize(
    "header",
    [
        [[None, "EUR m", None, None], ["Layer", "Retention", "Limit", "Share"]],
        [["Layer", "EUR m", None, "Share"], [None, "Retention", "Limit", None]],
        [["Layer", "Retention", "Limit", "Share"], ["No.", "EUR m", "EUR m", None]],
    ],
)
def test_a_unit_over_or_under_several_names(header):
    layers = [*header, [1, 2, 2, 0.5], [2, 4, 8, 0.5]]
    assert rates(RATED | {"layers": layers})[0] == approx(rates(RATED | {"layers": COVERS})[0])


def test_a_block_of_paid_years_beside_one_of_outstanding_years():
    header, *claims = BY_YEAR_END["history"]
    gap = [None] * (len(header) - 3)
    history = [[None, None, "Paid", *gap, "Outstanding", *gap], header + header[2:]]
    history += [row[:2] + [x and x * s for s in (0.25, 0.75) for x in row[2:]] for row in claims]
    found = rates(RATED | BY_YEAR_END | {"history": history})[0]
    assert found == approx(rates(RATED | BY_YEAR_END)[0])


def test_a_sheet_of_numbers_that_is_no_table_is_named(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["A cover, with words alone"])
    for title, rows in (RATED | {"Risk profile": EXPOSED["profile"]}).items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path := tmp_path / "pack.xlsx")
    notes = json.loads(CliRunner().invoke(app, ["quote", str(path), "--json"]).stdout)["notes"]
    assert sum(note.startswith("Sheets left out: Risk profile also") for note in notes) == 1
