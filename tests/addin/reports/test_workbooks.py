import io
import re
import zipfile

import numpy as np
import openpyxl
import pytest
from pytest import approx

from cotail_addin import udfs
from cotail_addin.files.package import Area, Package
from cotail_addin.functions import FUNCTIONS
from cotail_addin.hosts.headless.recalc import recalculate
from cotail_addin.reports.pricing import pricing_workbook
from cotail_addin.reports.quotation import Treaty
from tests.examples import edited
from workbooks import build

PRICING = (build.FOLDER / "danish_fire_pricing.xlsx").read_bytes()
NUMBER = re.compile(r"(?<=v>)-?\d+(?:\.\d+)?(?:e[-+]?\d+)?(?=</)", re.I)


def parts(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def retention_cell():
    area = Area.of(Package(PRICING).names()[None, "RETENTION"].partition("!")[2])
    return area.top, area.left


def premium(claims, retention, limit):
    return udfs.LAYER_PRICE(
        claims, retention, limit, 1748 / 11, [1, 0.5], reinstatements=2, rate=1, loading=0.2
    )


def test_the_tutorials_files_are_not_stale():
    for name, text in build.broker_files().items():
        assert (build.FOLDER / "broker_files" / name).read_text(encoding="utf-8") == text


def test_committed_workbooks_are_not_stale(slow):
    """If this fails, run: python -m workbooks.build"""
    for name, content in build.build().items():
        fresh, committed = parts(content), parts((build.FOLDER / name).read_bytes())
        assert fresh.keys() == committed.keys()
        for part, text in fresh.items():
            assert NUMBER.sub("", text) == NUMBER.sub("", committed[part]), (name, part)
            ours, theirs = (
                np.array(NUMBER.findall(each), float) for each in (text, committed[part])
            )
            assert np.allclose(ours, theirs, rtol=1e-5, atol=1e-12), (name, part)
            assert not re.search(r't="e"|#COTAIL!', text), (name, part)


def test_a_new_retention_moves_the_prices_and_nothing_else(fires):
    row, column = retention_cell()
    here = recalculate(PRICING).content  # last digits differ between processors
    result = recalculate(edited(here, "Quote", {(row, column): 40.0}))
    assert [result.values["Quote", (row + i, 8)] for i in (0, 1)] == approx(
        [premium(fires, 40, 25), premium(fires, 65, 50)]
    )
    before, after = parts(here), parts(result.content)
    assert {name for name in before if before[name] != after[name]} == {
        "xl/worksheets/sheet1.xml",
        "xl/worksheets/sheet5.xml",
    }


def pasted(claims, table_rows=None):
    """The pricing workbook with other claims. Excel would grow the Table to ``table_rows``."""
    rows = len(claims)
    cells = {(i + 1, j): float(claims[i, j]) if i < rows else None for i, j in np.ndindex(2500, 2)}
    package, part = Package(edited(PRICING, "Claims", cells)), "xl/tables/table1.xml"
    grown = package.text(part).replace("B1749", f"B{1 + (table_rows or 1748)}")
    return recalculate(package.with_parts({part: grown}))


@pytest.mark.parametrize(("rows", "table_rows"), [(300, None), (2500, 2500)])
def test_pasting_more_claims_or_fewer(rows, table_rows, rng):
    claims = 5 * rng.pareto(2, (rows, 2))
    result = pasted(claims, table_rows)
    assert result.errors == result.failures == {}
    assert result.values["Quote", (retention_cell()[0], 8)] == approx(premium(claims, 25, 25))


def test_claims_below_a_table_that_did_not_grow_give_no_price(rng):
    shown = pasted(5 * rng.pareto(2, (2500, 2))).values["Quote", (retention_cell()[0], 8)]
    assert shown.startswith("Claims lie below the table")


def test_a_failed_call_shows_its_message_in_the_quote():
    row, column = retention_cell()
    result = recalculate(edited(PRICING, "Quote", {(row, column + 1): -1.0}))
    assert result.values["Quote", (row, 8)].startswith("#COTAIL! limit")


def test_the_diagnostics_plot_the_margins_that_the_price_uses(fires):
    sheet = openpyxl.load_workbook(io.BytesIO(PRICING), data_only=True)["Workings"]
    rows = list(sheet.iter_rows(values_only=True))
    top = [row[0] for row in rows].index("Contents: model")
    levels, record, model = (list(rows[top + i][1:]) for i in (3, 4, 5))
    assert model == approx(udfs.FAILPROB(fires, [levels], [0, 1])[0])
    assert record == approx([np.mean(fires[:, 1] > level) for level in levels])


def test_the_tails_sheet_follows_its_line(fires):
    values = recalculate(edited(PRICING, "Tails", {(3, 1): 2.0, (4, 1): 150.0})).values
    shown = {
        value: values.get(("Tails", (row, column + 1)))
        for (sheet, (row, column)), value in values.items()
        if sheet == "Tails" and isinstance(value, str)
    }
    fit = dict(udfs.GPD_FIT(fires[:, 1], 150))
    assert [values["Tails", (row, 1)] for row in (9, 12)] == [fit["shape"], fit["fit_p_value"]]
    assert (shown["observed"], shown["mean_excess"]) == ("fitted", "lower")
    assert udfs.TAIL_QQ(fires[:, 1], 150)[1][1] in values.values()
    assert values["Tails", (7, 5)] == udfs.TAILDEP(fires)
    charts = "".join(text for name, text in parts(PRICING).items() if "charts/" in name)
    assert ("Mean excess" in charts, "QQ plot" in charts) == (True, True)


@pytest.mark.parametrize("names", [["Loss", "loss"], ["=1+1", "2020"], ["a]['#", "x" * 300]])
def test_any_line_names_make_a_table(names, fires):
    book = openpyxl.load_workbook(
        io.BytesIO(pricing_workbook("", names, fires[:200].T, Treaty(10, 10))), data_only=True
    )
    headers = [cell.value for cell in book["Claims"][1][:2]]
    assert [each.name for each in book["Claims"].tables["claim_table"].tableColumns] == headers
    assert [book["Quote"].cell(row, 7).value for row in (5, 6)] == headers
    assert all(name[:100] in header for name, header in zip(names, headers))


def test_the_tour_shows_every_function_and_agrees_with_evd():
    sheet = openpyxl.load_workbook(build.FOLDER / "function_tour.xlsx", data_only=True)["Tour"]
    rows = list(sheet.iter_rows(min_row=5, values_only=True))
    assert [row[0] for row in rows] == list(FUNCTIONS)
    compared = [(row[3], row[4]) for row in rows if row[4] is not None]
    assert len(compared) == 12
    # The tour's R calls are the short ones, with evd's default stopping rule.
    assert [ours for ours, _ in compared] == approx([theirs for _, theirs in compared], rel=1e-3)
