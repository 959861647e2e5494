"""Every function through xlwings' Windows call path and its VBA generator."""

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
from tests.examples import as_grid, example_arguments, flat

DIV_ZERO, SPILL = -2146826281, -2146826243
VBA_RESERVED = """
    abs addressof and any array as attribute boolean byref byte byval call caller case cbool cbyte
    ccur cdate cdbl cdec cdecl cint circle clng clnglng clngptr close const csng cstr currency cvar
    cverr date debug decimal declare defbool defbyte defcur defdate defdbl defint deflng defobj
    defsng defstr defvar dim do doevents double each else elseif empty end endif enum eqv erase
    event exit failed false fix for friend function get global gosub goto if imp implements in input
    inputb int integer is lbound len lenb let like lock long longlong longptr loop lset me mod new
    next not nothing null on open option optional or paramarray preserve print private pset public
    put raiseevent redim rem resume return rset scale seek select set sgn shared single spc static
    step stop string sub tab then to true type typeof ubound unlock until variant wend while with
    withevents write xlpy xor
"""


def vba_rejects(function, arguments):
    names = [name.lower() for name in (function, *arguments)]
    return (
        len(set(names)) < len(names)
        or any(
            name in VBA_RESERVED.split() or not re.fullmatch(r"[a-z]\w*", name, re.A)
            for name in names
        )
        or bool(
            re.fullmatch(r"[a-z]{1,3}\d+|r\d*c\d*", names[0])
        )  # Excel would read a cell address
    )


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
    calls["error in data"] = (
        "FAILPROB",
        [("range", [*fires[:7], [1.0, DIV_ZERO], *fires]), ("literal", 50.0)],
    )
    driver = Path(__file__).with_name("windows_driver.py")
    run = subprocess.run(
        [sys.executable, driver], input=pickle.dumps(list(calls.values())), capture_output=True
    )
    assert run.returncode == 0, run.stderr.decode()
    results, code, registered = pickle.loads(run.stdout)
    return dict(zip(calls, results)), code, registered


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_form_of_a_call_gives_the_python_result(excel, named, name):
    expected = getattr(udfs, name)(*example_arguments(name, named))
    assert not str(expected).startswith("#COTAIL!")
    for form in forms(name, named):
        result = excel[0][name, form]
        assert len(as_grid(result)) == len(as_grid(expected)), form
        assert flat(result) == approx(flat(expected)), form


@pytest.mark.parametrize("name", FUNCTIONS)
def test_an_error_cell_is_never_taken_for_a_blank(excel, name):
    for index, argument in enumerate(FUNCTIONS[name].arguments):
        for code, error in ((DIV_ZERO, "#DIV/0!"), (SPILL, "#SPILL!")):
            assert re.match(rf"#COTAIL! {argument.name}\b.*{error}", excel[0][name, index, code])


def test_results_take_the_shape_of_the_range(excel):
    results = excel[0]
    low, high = results["row"]
    assert (results["one cell"], results["column"]) == (low, [[low], [high]])
    assert "row 8, column 2 holds the error #DIV/0!" in results["error in data"]


def test_generated_vba_declares_valid_names_with_their_help(excel):
    _, code, registered = excel
    declared = dict(re.findall(r"^Function (\S+)\((.*)\)$", code, re.M))
    assert declared.keys() == FUNCTIONS.keys() == registered.keys()
    for name, function in FUNCTIONS.items():
        parameters = declared[name].split(", ") if declared[name] else []
        assert parameters == [
            "Optional " * (not each.required) + each.name for each in function.arguments
        ]
        assert not vba_rejects(name, [each.name for each in function.arguments])
        # Equal to the declaration, so none was cut at 255 characters.
        assert registered[name]["Description"] == function.help
        assert (registered[name]["ArgumentDescriptions"] or []) == [
            each.help for each in function.arguments
        ]
        assert registered[name]["Category"].startswith("Cotail ")


@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        ("FIT", ["Scale"]),
        ("FIT", ["type"]),
        ("FIT", ["k", "K"]),
        ("CLAIMS", ["claims"]),
        ("TAIL.FIT", []),
        ("GEV2", []),
    ],
)
def test_names_that_vba_would_reject_are_caught(function, arguments):
    assert vba_rejects(function, arguments)
