"""The reader's rarer turns: each has an input that needs it."""

import datetime
import json
import pickle

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import cotail
from cotail import CotailError
from cotail_addin.udfs import CLEAN_CLAIMS, TREATY_PRICE
from tests.addin.files.test_kept_tables import (
    BANDS,
    EXPOSED,
    LISTING,
    RATED,
    SLIP,
    YEARS,
    added,
    workbook,
)

AMOUNTS = [round(row[2]) + 0.5 for row in LISTING[1:]]
OTHERS = [amount * 0.7 + 0.25 for amount in reversed(AMOUNTS)]


def premiums(tables):
    return cotail.quote_submission(**tables).prices()["premium"].drop("Programme").tolist()


def dated(write):
    days = [datetime.date(row[1], 3, 14 + i % 14) for i, row in enumerate(LISTING[1:])]
    rows = [[row[0], write(day), row[2]] for row, day in zip(LISTING[1:], days)]
    return [["Claim", "Date", "Incurred"], *rows]


def with_last_date(cell):
    *rows, (claim, _, loss) = dated(datetime.date.isoformat)
    return [*rows, [claim, cell, loss]]


LAYERS = [[f"1m xs {n}m"] for n in range(1, 52)]
STOPPED = {
    "layers has 51 rows, and the limit is 50": {"layers": [["Layer"], *LAYERS]},
    "profile has 501 rows, and the limit is 500": {
        "profile": [BANDS[0], *([n * 1e5, n * 1e5 + 1e5, 1e4, 0.5, 3] for n in range(501))]
    },
    'years has no column.*"?Exposure': {"years": [[row[0], row[2]] for row in YEARS]},
    "could be a year or a serial number": {"listing": with_last_date(2020)},
    "row 61, column Date": {"listing": with_last_date("March 2020")},
    "must be a rectangle": {"years": [*YEARS, [2027]]},
}


@pytest.mark.parametrize("words", STOPPED)
def test_a_stop_names_its_cause(words):
    with pytest.raises(CotailError, match=words):
        cotail.quote_submission(**RATED | STOPPED[words])


def grouped_frame():
    columns = [("Year", "Unnamed: 0_level_1"), ("GNPI", "m"), ("Threshold", "m")]
    rows = [[row[0], 80, 1] for row in YEARS[1:]]
    return pd.DataFrame(rows, columns=pd.MultiIndex.from_tuples(columns))


# The kept table's changes; the twin's.
SAME = {
    "dates packed in a number": ({"listing": dated(lambda day: int(f"{day:%Y%m%d}"))}, {}),
    "a frame with two rows of header": ({"years": grouped_frame()}, {}),
    "one row as a dict": ({"layers": dict(zip(*SLIP[:2]))}, {"layers": SLIP[:2]}),
    "an array of cells": ({"years": np.array(YEARS, dtype=object)}, {}),
    "a group that is not used": (
        {
            "listing": [
                ["Claim", "Year", "Gross", None, "Net (not used)", None],
                [None, None, "Paid", "Incurred", "Paid", "Incurred"],
                *([*row[:2], 1.0, row[2], 2.0, row[2] / 3] for row in LISTING[1:]),
            ],
            "lines": [["Column"], ["Gross Incurred"]],
        },
        {},
    ),
    "a decimal comma that another column shows": (
        {"layers": [["Limit", "Retention"], ["2000000,5", "2000,000"]]},
        {"layers": [["Limit", "Retention"], [2_000_000.5, 2000]]},
    ),
    "a comma after a dollar sign": (
        {"layers": [["Limit", "Retention"], ["$900,000", 2e6]]},
        {"layers": [["Limit", "Retention"], [9e5, 2e6]]},
    ),
    "a point and three places in a rate": (
        {"layers": [SLIP[0], ["2m xs 2m", "1 @ 12.125%"]]},
        {"layers": [SLIP[0], ["2m xs 2m", "1 @ 12.1250%"]]},
    ),
}


@pytest.mark.parametrize("kind", SAME)
def test_it_is_priced_as_its_twin(kind):
    kept, twin = SAME[kind]
    assert premiums(RATED | kept) == approx(premiums(RATED | twin))


def test_a_merge_beyond_the_table_changes_nothing(run, tmp_path):
    book = workbook(EXPOSED)
    book["layers"].merge_cells("F20:G22")
    book.save(tmp_path / "all.xlsx")
    layers = json.loads(run("quote", "all.xlsx", "--json")[1])["layers"]
    assert [layer["premium"] for layer in layers] == approx(premiums(EXPOSED))


def test_a_group_that_is_not_used_cannot_be_named():
    kept, _ = SAME["a group that is not used"]
    tables = RATED | kept | {"lines": [["Column"], ["Net Incurred"]]}
    assert "It has: Claim, Year, Gross Paid, Gross Incurred." in TREATY_PRICE(**tables)


def test_a_pickled_quote_keeps_its_account():
    quote = cotail.quote_submission(**RATED | {"listing": added(LISTING, Remark="none")})
    assert pickle.loads(pickle.dumps(quote)).reading == quote.reading != []


def test_an_empty_column_is_not_in_the_account():
    quote = cotail.quote_submission(**RATED | {"listing": added(LISTING, Remark=None)})
    assert not any("Remark" in text for _, text in quote.reading)


def test_a_total_sorted_among_the_claims_is_left_out():
    rows = [[first, second] for first, second in zip(AMOUNTS, OTHERS)]
    assert CLEAN_CLAIMS([*rows[:30], [sum(AMOUNTS), sum(OTHERS)], *rows[30:]]) == rows


LAYER = ["--retention", 2e6, "--limit", 2e6, "--frequency", 6]
FIRE = {"Fire": AMOUNTS}
# A file's columns; the options; what `cotail price` says.
PRICED = [
    (FIRE, ["--columns", "Fire,Fire"], "named twice in --columns"),
    (FIRE | {"Other": OTHERS}, ["--columns", "2"], "Other"),
    (FIRE | {"Fire ": OTHERS}, ["--columns", "Fire"], 'two columns named "Fire"'),
    ({"Claim no": AMOUNTS}, [], "has no column of amounts"),
    ({"Paid": OTHERS, "Incurred": AMOUNTS}, [], "Paid + Incurred"),
    ({"": OTHERS} | FIRE, [], "Column 1 (taken for row names)"),
]


@pytest.mark.parametrize(("columns", "options", "words"), PRICED)
def test_which_columns_a_price_takes(run, tmp_path, columns, options, words):
    pd.DataFrame(columns).to_csv(tmp_path / "claims.csv", index=False)
    status, printed = run("price", "claims.csv", *LAYER, *options)
    assert words in f"{status} {printed}"
