"""Tables that lie on either side of one of the reader's rules."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from cotail import CotailError
from cotail.submission import read_submission
from cotail.submission.account import ledgers
from cotail.submission.layers import LAYERS
from cotail.tables import Formats, Grid, file_claims, file_table
from cotail.tables.ledger import Role
from cotail.tables.sums import surprise_of
from cotail_addin.udfs import CLEAN_CLAIMS, DATA_CHECK
from tests.addin.files.test_kept_tables import (
    BANDS,
    EXPOSED,
    LISTING,
    RATED,
    YEARS,
    added,
    under,
)
from tests.addin.files.test_odd_cells import AMOUNTS, OTHERS

PAIRS = [list(pair) for pair in zip(AMOUNTS, OTHERS)]
COVERS = [["Retention", "Limit"], [2e6, 2e6], [4e6, 8e6]]


def check(rows):
    found = DATA_CHECK(rows)
    assert not isinstance(found, str), found
    return dict(found)


def from_file(rows, *wanted, merges=()):
    table = file_table("file", Grid(list(map(list, zip(*rows))), Formats(merges=merges)), wanted)
    return file_claims(table, wanted, 2, None, None)


def read(**tables):
    return read_submission(**RATED | tables)


def notes(**tables):
    origin = read(**tables).origin
    return " ".join([*origin.notes, *origin.left_behind])


def dated(cell):
    return [
        ["Date", "Incurred"],
        [cell, 2e6],
        *([f"{row[1]}-03-14", row[2]] for row in LISTING[1:]),
    ]


STOPS = {
    "years is empty": {"years": [[None]]},
    "history is empty": {"history": [[None]]},
    '"soon" is not a date': {"listing": [["Date", "Incurred"], *(["soon", x] for x in AMOUNTS)]},
    '"2916" is not a year': {"years": [*YEARS, [2916, 8e7, 1e6]]},
    "the cell is empty. Fill it in": {"years": [*YEARS, [None, 8e7, 1e6]]},
    'lines has no column "Column"': {"lines": [["Role"], ["loss"]]},
    "The nearest are: Incurred": {
        "listing": added(LISTING, A="a", B="b", C="c", D="d"),
        "lines": [["Column"], ["Incured"]],
    },
    'no column "Legal and other costs"': {"lines": under(RATED["lines"], "Legal and other costs")},
    "column Role holds the error #REF!": {"lines": [["Column", "Role"], ["Incurred", "#REF!"]]},
    '"14 March" is not a date': {"listing": dated("14 March")},
    '^layers row 2, column Retention holds the text "two"[^\n]*$': {
        "layers": [COVERS[0], ["two", 2e6]]
    },
    "^years row 13, column Year holds the error|is not a year[^\n]*$": {
        "years": [*YEARS, ["#REF!", 8e7, 1e6]]
    },
}


@pytest.mark.parametrize("message", STOPS)
def test_a_stop_names_its_cause(message):
    with pytest.raises(CotailError, match=message):
        read(**STOPS[message])


def test_a_cell_has_one_fault():
    with pytest.raises(CotailError) as stop:
        read(lines=[["Column", "Role"], ["Incurred", "#REF!"]])
    assert "is unknown" not in str(stop.value)


def test_the_listing_s_year_is_year_itself_or_else_the_kind_that_years_has():
    wanted = [row[1] for row in LISTING[1:]]
    for kind, first, second in (("UY", "AY", "UY"), ("AY", "UY", "AY"), ("UY", "UY", "Year")):
        years = [[kind, *YEARS[0][1:]], *YEARS[1:]]
        listing = [[first, second, "Incurred"], *([2016, *row[1:]] for row in LISTING[1:])]
        assert read(listing=listing, years=years).record.listing.years.tolist() == wanted


def test_two_digit_years_take_their_century_from_years():
    assert read(listing=dated("14/03/19")).record.listing.years[0] == 2019


def test_one_table_serves_as_a_listing_and_its_history():
    rows = [[*row[:2], end, row[2]] for row in LISTING[1:] for end in range(row[1], 2026)]
    table = [["Claim", "Year", "As at", "Incurred"], *rows]
    submission = read(listing=table, history=table)
    assert submission.record.listing.years.size == len(LISTING) - 1
    assert "earlier valuations" in ledgers(submission)["listing"].unused[0].reason


def test_a_status_counts_where_its_claim_stood_still_while_others_moved():
    old = [["Still", 2016, 2e6, "open"], ["Moved", 2016, 3e6, "open"]]
    history = [["Claim", "Year", *map(str, range(2016, 2026))]]
    history += [["Still", 2016, *[2e6] * 10], ["Moved", 2016, 2e6, *[3e6] * 9]]
    history += [
        [*row[:2], *(row[2] * (end >= row[1]) for end in range(2016, 2026))] for row in LISTING[1:]
    ]
    header, *claims = added(LISTING, Status="closed")
    ledger = ledgers(read(listing=[header, *old, *claims], history=history))["listing"]
    assert [ledger.role_of(row, 3) for row in (1, 2)] == [Role.VALUE, Role.UNUSED]


def test_currencies_and_scales_that_differ():
    in_euros = [[*LISTING[0][:2], "Incurred (EUR)"], *LISTING[1:]]
    assert "USD" in notes(listing=in_euros, layers=[["Layer"], ["USD 2m xs USD 2m"]])
    assert "EUR and USD" in notes(layers=added(COVERS, Currency=["EUR", "USD"]))
    listing = added([[*LISTING[0][:2], "Paid (000)"], *LISTING[1:]], OS=5)
    assert "OS states none" in notes(listing=listing, lines=[["Column"], ["Paid + OS"]])


def test_a_band_that_spans_the_others_and_nearly_sums_them_is_cautioned():
    assert "looks like a total" in notes(profile=[*BANDS, [0, 16e6, 15.6e6, 0.5, 3]])


def test_a_last_year_that_sums_the_others_is_cautioned():
    assert "looks like a total" in notes(years=[*YEARS[:-1], [2026, 8e8, 1e6]])


def test_a_total_with_a_claim_s_number_must_agree_to_many_digits():
    total = ["C999", 2025, sum(row[2] for row in LISTING[1:])]
    assert "Totals row left out" in notes(listing=[*LISTING, total])


def test_a_layer_that_looks_like_a_heading_is_a_row():
    layers = [["Layer", None, "Comment"], ["unlimited xs 5m", None, None]]
    slip = [["Layer", "Reinstatements", "Comment"], ["unlimited xs 5m", None, "pa"]]
    assert [len(read(layers=each).layers) for each in (layers, slip)] == [1, 1]


def test_a_frame_s_header_stays_its_header():
    lines = pd.DataFrame({"Column": ["Share"], "Note": ["Cap"]})
    listing = [[*LISTING[0][:2], "Share"], *LISTING[1:]]
    assert read(listing=listing, lines=lines).record.lines[0].name == "Share"


def test_a_schema_unpickles_as_itself():
    assert pickle.loads(pickle.dumps(LAYERS)) is LAYERS


def test_a_group_that_is_not_used_takes_its_columns_with_it():
    group = [None] * 5 + ["Old terms (not used)", None]
    header, *bands = added(BANDS, Deductible=1e5, Share=0.5)
    tables = read_submission(**EXPOSED | {"profile": [group, header, *bands]}).tables
    assert "Deductible" not in [field.name for field in tables["profile"].columns]


NAMES = {
    "Building Paid": [["Building", None, "Contents", None], ["Paid", "OS", "Paid", "OS"]],
    "Building (EUR)": [["Building", "Contents", "Other", None], ["EUR", "EUR", "Paid", "OS"]],
    "Building (£m)": [["Building", "Contents", "Other", None], ["£m", "£m", "Paid", "OS"]],
    "Building ('000)": [["Building", "Contents", "Profits", "Costs"], ["'000"] * 4],
    "(£000)": [["£000", "Contents", "Profits", "Costs"]],
}


@pytest.mark.parametrize("name", NAMES)
def test_the_name_of_the_first_column(name):
    rows = [[a, b, a / 3 + 1, b / 7 + 2] for a, b in PAIRS]
    assert check([*NAMES[name], *rows])["name1"].strip("()") == name.strip("()")


def test_a_name_that_is_merged_down_joins_two_rows():
    rows = [["Claim", "Amounts", "Other"], [None, "Building", "Contents"]]
    rows += [[f"C{n}", *pair] for n, pair in enumerate(PAIRS)]
    claims = from_file(rows, "Building", merges=[((0, 0), (1, 0))])
    assert claims.table.ledger.rows(Role.HEADER).tolist() == [0, 1]


def test_columns_by_their_numbers():
    claims = from_file([["Loss", "ALAE"], *PAIRS[:5], [1, 2], *PAIRS[5:]], "2", "1")
    assert (claims.names, claims.columns.shape[1]) == (["ALAE", "Loss"], len(PAIRS) + 1)


def test_a_doubtful_column_follows_its_neighbour_or_its_currency():
    assert CLEAN_CLAIMS([["1,234", "7,5"], ["2,345", "8,25"]])[0] == [1.234, 7.5]
    assert CLEAN_CLAIMS([["$1,234"], ["$2,345"]]) == [[1234], [2345]]


def test_dates_are_noticed_though_a_few_are_mistyped():
    days = [[45_000 + 7 * n] for n in range(40)]
    assert "Possible dates" in check([*days, [450_001]])["notes"]


SUM = [[1234.56], [2345.67], [3580.23]]


def test_a_few_amounts_add_up_by_chance():
    assert check([[987.65], *SUM[:2], [987.65 + 3580.23]])["rows_used"] == 4
    assert (
        check([[x, round(1.7 * x, 2)] for (x,) in (*SUM, *([a / 1e4] for a in AMOUNTS))])[
            "total_rows"
        ]
        == 0
    )


def test_a_sum_that_could_be_chance_is_asked_about():
    assert "equals the sum of the rows" in DATA_CHECK([[x] for x in (7, 12, 5, 21, 9, 14, 18, 86)])


def test_a_summary_of_whole_numbers_by_year(rng):
    years = rng.integers(11, 99, (6, 10))
    rows = [[float(x)] for x in (*years.ravel(), *years.sum(axis=1))]
    assert check(rows)["total_rows"] == 6


def test_the_surprise_of_a_sum():
    """log(parts × total / unit) if it is exact, and a fiftieth of the odds if it is not."""
    parts = np.array([[1000.25, 2000.75]])
    assert surprise_of(np.array([3001.0]), parts) == approx(math.log(2 * 3001.0 / 0.25))
    assert surprise_of(np.array([3002.0]), parts) == approx(math.log(2 * 3002.0 / 2 / 50))
    converted = parts * math.pi
    assert surprise_of(converted.sum(axis=1), converted) == approx(math.log(2e5))


def test_rows_with_no_description_are_claims_where_many_small_ones_lack_it():
    ordered = sorted(AMOUNTS)
    rows = [
        [None if n % 9 == 0 and n < 40 else f"Firm {chr(65 + n % 26)}", x]
        for n, x in enumerate(ordered)
    ]
    assert from_file([["Insured", "Loss"], *rows], "Loss").columns.size == len(AMOUNTS)


def test_a_column_of_other_amounts_does_not_describe_a_total():
    rows = [[f"Firm {chr(65 + n % 26)}", *pair] for n, pair in enumerate(PAIRS)]
    means = [None, *np.mean(PAIRS, axis=0).tolist()]
    assert from_file([["Insured", "Loss", "Other"], *rows, means], "Loss").columns.size == len(
        PAIRS
    )


def test_an_exposure_may_be_written_as_a_percentage():
    years = [["Year", "Exposure"], *([year, f"{year - 1926}%"] for year in range(2016, 2027))]
    assert read(years=years).record.years.exposures[:2] == approx([0.9, 0.91])


def test_dates_with_the_year_first_beside_one_in_full():
    listing = [["Date", "Incurred"], ["14/03/2019", 2e6]]
    listing += [[f"{row[1] - 2000}-03-05", row[2]] for row in LISTING[1:]]
    assert read(listing=listing).record.listing.years.tolist() == [
        2019,
        *(r[1] for r in LISTING[1:]),
    ]


def test_a_line_may_have_the_name_of_a_unit():
    listing = added(LISTING, PA=1000)
    lines = read(listing=listing, lines=[["Column"], ["PA"], ["Incurred"]]).record.lines
    assert [line.name for line in lines] == ["PA", "Incurred"]


def test_in_a_short_listing_a_total_needs_its_word():
    listing = [*LISTING[:4], ["Total", None, sum(row[2] for row in LISTING[1:4])]]
    assert read(listing=listing, profile=BANDS).record.listing.years.size == 3


def test_rows_that_are_all_totals_are_no_claims():
    assert "is blank" in CLEAN_CLAIMS([["Total", amount] for amount in AMOUNTS])


def test_a_header_of_thousands_alone():
    assert check([["£000", "£000"], *PAIRS])["rows_used"] == len(PAIRS)


def test_a_short_listing_keeps_a_claim_with_no_number():
    listing = [*LISTING[:4], [None, *LISTING[4][1:]]]
    assert read(listing=listing, profile=BANDS).record.listing.years.size == 4
