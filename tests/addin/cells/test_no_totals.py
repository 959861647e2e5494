"""A claim that happens to equal the sum of others, and the header that says it is a claim."""

import json

import openpyxl
import pandas as pd
import pytest
from pytest import approx

from cotail import CotailError
from cotail_addin import udfs
from tests.submissions import clean, pareto_claims, quote

AMOUNTS = pareto_claims()["Incurred"].to_numpy().copy()
AMOUNTS[10] = AMOUNTS[:10].sum()
ROWS = [[amount] for amount in AMOUNTS.tolist()]


def test_the_stop_says_how_to_go_on():
    assert udfs.FAILPROB(ROWS, 5e6).endswith('write "(no totals)" in a header.')


@pytest.mark.parametrize("top", [[["Loss (no totals)"]], [["No totals"], ["Loss"]]])
def test_every_row_is_then_a_claim_even_after_cleaning(top):
    for cells in ([*top, *ROWS], udfs.CLEAN_CLAIMS([*top, *ROWS])):
        assert udfs.FAILPROB(cells, 5e6, show="empirical") == approx((AMOUNTS > 5e6).mean())
        assert udfs.FAILPROB(cells, 5e6, show="n") == 200


def test_a_files_header_carries_on_to_eval_and_the_workbook(run, tmp_path):
    pd.DataFrame({"Loss": AMOUNTS, "Remark (no totals)": "x"}).to_csv(
        tmp_path / "claims.csv", index=False
    )
    assert run("eval", "claims.csv", 'FAILPROB(data,5000000,,"n")') == (0, "200.0\n")
    printed = run("price", "claims.csv", "--retention", 5e6, "--json", "--out", "priced.xlsx")[1]
    assert json.loads(printed)["failure_probability"]["n"] == 200
    book = openpyxl.load_workbook(tmp_path / "priced.xlsx", data_only=True)
    ((sheet, cell),) = book.defined_names["claims_used"].destinations
    assert book[sheet][cell].value == 200


def test_a_listing_takes_the_same_words():
    listing = pareto_claims().drop(columns="Claim").assign(Incurred=AMOUNTS)
    with pytest.raises(CotailError, match="no totals"):
        quote(clean(listing=listing))
    said = clean(listing=listing.rename(columns={"Incurred": "Incurred (no totals)"}))
    assert len(quote(said)._quote.record.experience) == 200


def test_a_numbered_claim_that_is_near_a_sum_by_chance_is_a_claim():
    listing = pareto_claims().head(14).assign(Year=[*range(2016, 2026), *range(2016, 2020)])
    listing.loc[11, "Incurred"] = (1.00002 * listing["Incurred"][:11].sum()).round()
    assert len(quote(clean(listing=listing))._quote.record.experience) == 14
    with pytest.raises(CotailError, match="row 12 is the sum"):
        quote(clean(listing=listing.drop(columns="Claim")))
