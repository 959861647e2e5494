import gc
import json
import subprocess
import sys

import openpyxl
import pytest
from pytest import approx

import cotail
from cotail_addin import udfs
from cotail_addin.validation import bridge

DANISH = ["danish", "--columns", "Building,Contents", "--minimum", "1"]
TREATY = ["--weights", "1,0.5", "--retention", "100"]


def test_price_holds_the_papers_estimate(run, fires):
    code, printed = run("price", *DANISH, *TREATY, "--limit", 100, "--frequency", 159, "--json")
    quotation = json.loads(printed)
    assert code == 0
    assert (
        quotation["failure_probability"]["lower"]
        < 8.8e-4
        < quotation["failure_probability"]["upper"]
    )
    assert quotation["layer_price"]["premium"] == approx(
        udfs.LAYER_PRICE(fires, 100, 100, 159, [1, 0.5])
    )


def test_price_speaks_in_words(run):
    _, printed = run("price", "lossalae", "--retention", 1e6, "--limit", 1e6, "--frequency", 100)
    for phrase in (
        "Loss + ALAE above 1,000,000",
        "95% interval",
        "Burning cost",
        "Premium",
        "policy limit",
    ):
        assert phrase in printed


def test_price_writes_a_workbook_whose_names_stay_text(run, fires, tmp_path):
    (tmp_path / "mine.csv").write_text(
        "=1+1,@cmd\n" + "".join(f"{a},{b}\n" for a, b in fires[:400])
    )
    assert run("price", "mine.csv", "--retention", 30, "--out", "quote.xlsx")[0] == 0
    header = openpyxl.load_workbook(tmp_path / "quote.xlsx")["Claims"]["A1"]
    assert (header.value, header.data_type) == ("=1+1", "s")
    values = [
        cell
        for row in openpyxl.load_workbook(tmp_path / "quote.xlsx", data_only=True)["Quote"].values
        for cell in row
    ]
    assert approx(udfs.FAILPROB(fires[:400], 30)) in values
    code, printed = run("recalc", "quote.xlsx")
    assert (code, printed.count("\n")) == (0, 1)
    assert "overwrite the input" in run("recalc", "quote.xlsx", "--out", "quote.xlsx")[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nothing.csv"], "no file"),
        (["danish", "--columns", "Roof"], "It has: Date, Building"),
        ([*DANISH, "--weights", "1"], "weights must have one value"),
        ([*DANISH, "--loading", "0.1"], "need --limit and --frequency"),
        ([*DANISH, "--limit", "nan"], "finite"),
    ],
)
def test_bad_input_gives_one_message_and_writes_nothing(run, tmp_path, arguments, message):
    code, printed = run("price", *arguments, "--retention", 9, "--out", "book.xlsx")
    assert message in code
    assert (printed, list(tmp_path.iterdir())) == ("", [])


def test_eval_prints_csv(run):
    code, printed = run("eval", *DANISH, 'FAILPROB(data,100,{1,0.5},"all",{450,300},2E5,"hill")')
    assert code == 0
    assert "count,186.0\n" in printed


def test_a_command_leaves_garbage_collection_as_it_was(run):
    run("--version")
    assert gc.get_threshold()[0] < 10**6


def test_help_is_light():
    code = "import sys, cotail_addin.cli as c; c.app(['--help'], standalone_mode=False)"
    code += "; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert "typer" in loaded
    assert not {"scipy", "xlwings", "numpy"} & set(loaded)


def test_doctor(run):
    code, printed = run("doctor")
    assert code == 0
    assert "Every function of the tour calculates" in printed


def test_validate_writes_a_report_whose_calls_can_be_pasted(run, live_r, lossalae, tmp_path):
    assert (
        run("validate", "lossalae", "--models", "log,alog", "--k", 100, "--out", "report.xlsx")[0]
        == 0
    )
    rows = list(openpyxl.load_workbook(tmp_path / "report.xlsx")["Validation"].values)
    assert live_r.versions in rows[1][0]
    assert {row[5] for row in rows[6:]} == {"agree", "evd stopped at a worse likelihood"}
    for _, _, theirs, _, _, _, call, _ in rows[6::9]:
        assert live_r(call, lossalae) == approx([theirs])


@pytest.mark.parametrize("planted", ["pickands", "deviance too high", "deviance too low"])
def test_validate_fails_on_a_planted_wrong_value(run, live_r, monkeypatch, planted):
    real_pickands, real_fit = cotail.pickands, cotail.fit_threshold

    def wrong_fit(*arguments, **options):
        fit = real_fit(*arguments, **options)
        object.__setattr__(fit, "deviance", fit.deviance + (0.1 if "high" in planted else -0.1))
        return fit

    if planted == "pickands":
        monkeypatch.setattr(cotail, "pickands", lambda s, **o: real_pickands(s.columns.T[1:], **o))
    else:
        monkeypatch.setattr(cotail, "fit_threshold", wrong_fit)
    code, printed = run("validate", "lossalae", "--models", "log")
    assert code == 1
    assert "DISAGREE" in printed


def test_validate_without_r_says_how_to_get_it(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "rpy2", None)
    assert bridge.HOW_TO_GET_R in run("validate", "lossalae")[0]
