"""Claims as people keep them in a range: the same numbers, or a message that names the cause."""

import datetime
from decimal import Decimal

import numpy as np
import pytest

from cotail_addin.udfs import CLAIMS, DATA_CHECK, FAILPROB

CLEAN = [
    [1234567.5, 12.25],
    [0.0, 980.0],
    [-45.5, 1234.0],
    *([1000.0 * i + 0.75, 3.0 * i] for i in range(1, 30)),
]
TOTAL = np.sum(CLEAN, axis=0).tolist()


def written(style):
    return [[style(cell) for cell in row] for row in CLEAN]


def european(number):
    return f"{number:,.2f}".translate(str.maketrans(",.", ".,"))


def accounting(number):
    return (
        " $ -   " if number == 0 else f" $ ({-number:,.2f})" if number < 0 else f" $ {number:,.2f} "
    )


FORMS = {
    "header": [["Building", "Contents"], *CLEAN],
    "title and units": [
        ["Fire claims", None],
        ["As of", datetime.date(2020, 1, 1)],
        [None, ""],
        ["A", "B"],
        ["DKK", "DKK"],
        *CLEAN,
    ],
    "ruled header": [["A", "B"], ["-", "-"], *CLEAN],
    "blank rows": [[None, None], *CLEAN[:5], ["", " "], *CLEAN[5:]],
    "whole columns": [["A", "B"], *CLEAN, *[[None, None]] * 1_048_543],
    "spacer column": [[a, None, b] for a, b in CLEAN],
    "currency cells": written(lambda x: Decimal(str(x))),
    "spaces": written(lambda x: f" {x}\u00a0"),
    "thousands": written(lambda x: f"{x:,.2f}"),
    "decimal commas": written(european),
    "euros": written(lambda x: european(x).replace(".", "\u202f") + " €"),
    "kroner": written(lambda x: f"kr. {european(x)}"),
    "swiss": written(lambda x: f"CHF {x:,.2f}".replace(",", "’")),
    "accounting": written(accounting),
    "scientific": written(lambda x: f"{x:.9E}"),
    "a format a column": [[f"{a:,.2f}", european(b)] for a, b in CLEAN],
    "total below": [*CLEAN, TOTAL],
    "total above": [["A", "B"], TOTAL, *CLEAN],
    "rounded total": [*CLEAN, [round(x) for x in TOTAL]],
    "total of one column": [*CLEAN, [TOTAL[0], None]],
    "labelled total": [*CLEAN, [None, None], ["Total", TOTAL[1]]],
    "footnote": [*CLEAN, [None, None], ["Source: claims system", None]],
}


@pytest.mark.parametrize("form", FORMS)
def test_same_numbers_as_clean_data(form):
    assert CLAIMS(FORMS[form]) == CLEAN


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("#N/A", "holds the error #N/A"),
        (-2146826243, "holds the error #SPILL!"),
        (-2146826238, "holds the error #CALC!"),
        ("pending", 'holds the text "pending"'),
        ("12%", "holds the text"),
        ("1,23,4", "holds the text"),
        (True, "holds TRUE"),
        (datetime.datetime(2020, 1, 1), "holds a date"),
        (float("inf"), "finite"),
        ("1,234", "two ways, 1234 or 1.234"),
        (None, "zero or missing? Say which with CLEAN_CLAIMS"),
    ],
)
@pytest.mark.parametrize("row", [0, 6, 31])
def test_a_bad_cell_is_located(cell, message, row):
    rows = [list(each) for each in CLEAN]
    rows[row][1] = cell
    result = FAILPROB(rows, 100)
    assert result.startswith(f"#COTAIL! data row {row + 1}, column 2")
    assert message in result


def test_the_column_settles_a_doubtful_number():
    assert CLAIMS(["1,234", "12.5"]) == [[1234], [12.5]]
    assert CLAIMS(["1,234", "12,5"]) == [[1.234], [12.5]]
    assert CLAIMS(["1,230", "45", "2,001"]) == [[1230], [45], [2001]]
    assert "Write them all one way" in CLAIMS(["1.5", "2.5", "3,5"])


def test_a_botched_first_number_is_not_a_header():
    for cell in ("12x", "n/a", "#REF!", "5.2 mio", "TRY 9,000,000"):
        assert CLAIMS([cell, 1.0, 2.0]).startswith("#COTAIL! data row 1")


def test_a_first_claim_of_dashes_is_kept_where_dashes_mean_nil():
    assert CLAIMS([["A", "B"], ["-", "-"], [1.0, "-"]]) == [[0, 0], [1, 0]]


def test_blanks_and_minimum():
    rows = [[1, None], [2, 5], [None, 0.5]]
    assert CLAIMS(rows, "zero") == [[1, 0], [2, 5], [0, 0.5]]
    assert CLAIMS(rows, "DROP") == CLAIMS(rows, "zero", 1) == [[2, 5]]


def test_a_totals_row_is_left_out_with_a_note(fires):
    with_total = np.vstack([fires, fires.sum(axis=0)])
    assert FAILPROB(with_total, 100) == FAILPROB(fires, 100)
    assert "Totals row left out: row 1749" in FAILPROB(with_total, 100, show="notes")


def test_a_total_with_more_rows_under_it_is_refused(fires):
    rows = np.vstack([fires, fires.sum(axis=0), fires.max(axis=0)])
    assert "row 1749 is the sum of the rows above it" in FAILPROB(rows, 100)


def test_a_total_column_is_pointed_out(fires):
    rows = np.column_stack([fires, fires.sum(axis=1)])
    assert "Column 3 is the total" in FAILPROB(rows, 100, show="notes")


def test_data_check(lossalae):
    rows = [["Loss", "ALAE"], *lossalae.tolist(), [None, None], [5, None], [0, -1]]
    report = dict(DATA_CHECK(rows))
    expected = {
        "rows_read": 1504,
        "rows_used": 1501,
        "rows_skipped": 3,
        "incomplete_rows": 1,
        "zeros1": 1,
        "negatives2": 1,
    }
    assert {label: report[label] for label in expected} == expected
    assert (report["policy_limits1"], report["policy_limits2"]) == ("500,000 (7 times)", "none")


def test_zeros_at_the_end_get_a_caution_unless_nil_rows_are_common(fires, rng):
    padded = [*fires.tolist(), *[[0.0, 0.0]] * 99]
    assert "the last 99 of 1,847 rows are all 0" in FAILPROB(padded, 50, show="notes")
    assert FAILPROB(padded, 50, show="n") == 1847
    mostly_nil = fires * (rng.random((len(fires), 1)) < 0.2)
    assert "Zeros" not in FAILPROB([*mostly_nil.tolist(), *[[0.0, 0.0]] * 5], 50, show="notes")
