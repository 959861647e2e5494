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


def test_committed_workbooks_are_not_stale():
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
    result = recalculate(edited(PRICING, "Quote", {(row, column): 40.0}))
    assert [result.values["Quote", (row + i, 8)] for i in (0, 1)] == approx(
        [premium(fires, 40, 25), premium(fires, 65, 50)]
    )
    before, after = parts(PRICING), parts(result.content)
    assert {name for name in before if before[name] != after[name]} == {
        "xl/worksheets/sheet1.xml",
        "xl/worksheets/sheet2.xml",
    }


@pytest.mark.parametrize("rows", [300, 2500])
def test_pasting_more_claims_or_fewer(rows, rng):
    claims = 5 * rng.pareto(2, (rows, 2))
    cells = {(i + 1, j): float(claims[i, j]) if i < rows else None for i, j in np.ndindex(2500, 2)}
    result = recalculate(edited(PRICING, "Claims", cells))
    assert result.errors == result.failures == {}
    assert result.values["Quote", (retention_cell()[0], 8)] == approx(premium(claims, 25, 25))


def test_the_tour_shows_every_function_and_agrees_with_evd():
    sheet = openpyxl.load_workbook(build.FOLDER / "function_tour.xlsx", data_only=True)["Tour"]
    rows = list(sheet.iter_rows(min_row=5, values_only=True))
    assert [row[0] for row in rows] == list(FUNCTIONS)
    compared = [(row[3], row[4]) for row in rows if row[4] is not None]
    assert len(compared) == 10
    # The tour's R calls are the short ones, with evd's default stopping rule.
    assert [ours for ours, _ in compared] == approx([theirs for _, theirs in compared], rel=1e-3)
