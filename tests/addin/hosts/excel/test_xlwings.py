"""Every function through xlwings' Windows call path."""

import datetime
import pickle
import re
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pytest
from pytest import approx

from cotail_addin import udfs
from cotail_addin.functions import FUNCTIONS
from tests.addin.cells.test_dates import dated_tables
from tests.examples import as_grid, example_arguments, flat

DIV_ZERO, SPILL = -2146826281, -2146826243


def each_cell(value, change):
    return (
        [[change(cell) for cell in row] for row in value]
        if isinstance(value, list)
        else change(value)
    )


def currency(cell):
    return Decimal(repr(cell)) if isinstance(cell, int | float) else cell


def transposed(value):
    return [list(column) for column in zip(*value)]


def forms(name, named):
    """Ways of making the declared example's call in a sheet; each must give the same result."""
    given = example_arguments(name, named)
    gap = len(FUNCTIONS[name].arguments) - len(given)

    def call(kind, omitted, change=lambda value: value):
        return [omitted if v is None else (kind, change(v)) for v in given] + [omitted] * gap

    def turned(value):
        is_list = isinstance(value, list) and len(value) == 1
        return transposed(value) if is_list else value

    return {
        "literals, omitted": call("literal", ("missing",)),
        "ranges, blank cells": call("range", ("range", None)),
        "currency, empty text": call("range", ("literal", ""), lambda v: each_cell(v, currency)),
        "columns for rows": call("range", ("missing",), turned),
    }


@pytest.fixture(scope="module")
def excel(named):
    calls = {}
    for name in FUNCTIONS:
        for form, arguments in forms(name, named).items():
            calls[name, form] = name, arguments
        for index in range(len(arguments)):
            for code in (DIV_ZERO, SPILL):
                calls[name, index, code] = (
                    name,
                    [*arguments[:index], ("range", code), *arguments[index + 1 :]],
                )
    fires = named["fires"].tolist()
    for label, value in {
        "one cell": 50.0,
        "row": [[50.0, 99.0]],
        "column": [[50.0], [99.0]],
    }.items():
        calls[label] = "FAILPROB", [("range", fires), ("range", value)]
    calls["literal row"] = "FAILPROB", [("range", fires), ("literal", [[50.0, 99.0]])]
    calls["several areas"] = "FAILPROB", [("literal", "#REF! Select one block"), ("literal", 50.0)]
    calls["error in data"] = (
        "FAILPROB",
        [("range", [*fires[:7], [1.0, DIV_ZERO], *fires]), ("literal", 50.0)],
    )
    noon = datetime.datetime(2020, 3, 15, 12, tzinfo=datetime.UTC)  # as pywin32 gives a date
    calls["dates"] = "FAILPROB", [("range", [[noon, row[0]] for row in fires]), ("literal", 50.0)]
    tables = [("range", rows) for rows in dated_tables(from_1904=True).values()]
    calls["1904"] = "TREATY_YEARS", tables, "cotail_addin.hosts.excel.udfs_1904"
    driver = Path(__file__).with_name("windows_driver.py")
    run = subprocess.run(
        [sys.executable, driver], input=pickle.dumps(list(calls.values())), capture_output=True
    )
    assert run.returncode == 0, run.stderr.decode()
    return dict(zip(calls, pickle.loads(run.stdout)))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_form_of_a_call_gives_the_python_result(excel, named, name):
    expected = getattr(udfs, name)(*example_arguments(name, named))
    assert not str(expected).startswith("#COTAIL!")
    for form in forms(name, named):
        result = excel[name, form]
        assert len(as_grid(result)) == len(as_grid(expected)), form
        assert flat(result) == approx(flat(expected)), form


@pytest.mark.parametrize("name", FUNCTIONS)
def test_an_error_cell_is_never_taken_for_a_blank(excel, name):
    for index, argument in enumerate(FUNCTIONS[name].arguments):
        for code, error in ((DIV_ZERO, "#DIV/0!"), (SPILL, "#SPILL!")):
            assert re.match(rf"#COTAIL! {argument.name}\b.*{error}", excel[name, index, code])


def test_dates_stop_a_price_and_1904_gives_each_year_its_claims(excel):
    assert "row 1, column 1 holds a date" in excel["dates"]
    assert [row[:2] for row in excel["1904"][1:]] == [[year, 20] for year in range(2016, 2026)]


def test_results_take_the_shape_of_the_range(excel):
    low, high = excel["row"]
    assert (excel["one cell"], excel["column"]) == (low, [[low], [high]])
    assert excel["literal row"] == excel["row"]
    assert "holds the error #REF! Select one block" in excel["several areas"]
    assert "row 8, column 2 holds the error #DIV/0!" in excel["error in data"]
