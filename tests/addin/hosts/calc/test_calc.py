"""The extension in a real, headless LibreOffice Calc, installed as an ordinary user would."""

import datetime
import io
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest import mock

import openpyxl
import pytest
import xlsxwriter
from openpyxl.utils.datetime import to_excel
from pytest import approx

from cotail_addin import udfs
from cotail_addin.functions import FUNCTIONS
from cotail_addin.hosts.calc.client import Client
from cotail_addin.hosts.calc.repair import Repair
from cotail_addin.hosts.headless.recalc import recalculate
from tests.addin.cells.test_dates import check_dated_results, dated_workbook
from tests.addin.reports.test_workbooks import premium
from tests.examples import as_grid, close_to, edited, example_arguments, flat
from tests.submissions import clean, figures
from workbooks.build import FOLDER

OFFICE_PYTHON = "/usr/bin/python3"
COTAIL = (sys.executable, "-m", "cotail_addin.cli")
PRICING = FOLDER / "danish_fire_pricing.xlsx"
RELEASED = sorted(Path(__file__).parents[3].glob("released/*.xlsx"))


def calc_syntax(formula):
    return "=" + re.sub(r"\{.*?\}", lambda m: m[0].replace(";", "|"), formula).replace(
        ", ", ";"
    ).replace(",", ";")


@pytest.fixture(scope="module")
def as_user(missing_host):
    """Runs a command with a new home folder that has the extension, and not as root."""
    if sys.platform != "linux" or not (shutil.which("soffice") and shutil.which("pgrep")):
        missing_host("LibreOffice Calc is not installed.")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        who = {"user": 65534, "group": 65534, "extra_groups": []} if os.geteuid() == 0 else {}
        if who:
            os.chown(home, 65534, 65534)
        environment = {"HOME": home, "PATH": os.defpath, "LANG": "C.UTF-8"}

        def run(*command, feed=None):
            done = subprocess.run(
                command,
                input=feed,
                capture_output=True,
                text=True,
                cwd=home,
                env=environment,
                timeout=300,
                **who,
            )
            assert done.returncode == 0, done.stderr
            return done.stdout

        try:
            run(OFFICE_PYTHON, "-c", "import uno")
            run(sys.executable, "-I", "-c", "import cotail_addin")
        except (AssertionError, OSError):
            missing_host("Calc needs python3-uno, and a Python that an ordinary user may run.")
        run.home = Path(home)
        run(*COTAIL, "install", "calc")
        yield run


def drive(as_user, **job):
    driver = Path(__file__).with_name("calc_driver.py").read_text()
    return json.loads(as_user(OFFICE_PYTHON, "-c", driver, feed=json.dumps(job)))


def opened_in_calc(as_user, content, **job):
    with tempfile.NamedTemporaryFile(dir=as_user.home, suffix=".xlsx") as file:
        (path := Path(file.name)).write_bytes(content)
        path.chmod(0o666)
        results = drive(as_user, book=file.name, **job)
    assert not any(results["traces"])
    return results | {"saved": Path(f"{path}.saved.xlsx")}


def saved_values(content):
    book = openpyxl.load_workbook(io.BytesIO(content), data_only=True, read_only=True)
    return {sheet.title: list(sheet.values) for sheet in book}


def differences(found, expected):
    """Of two workbooks' values, by sheet. Calc gives an error cell as None."""

    def cells(book, blank):
        return {
            (name, i, j): to_excel(value) if isinstance(value, datetime.date) else value
            for name, rows in book.items()
            for i, row in enumerate(rows)
            for j, value in enumerate(row)
            if value not in blank
        }

    found, expected = cells(found, [""]), cells(expected, ["", None])
    pairs = {key: (found.get(key, ""), expected.get(key, "")) for key in found | expected}
    return {
        key: (a, b) for key, (a, b) in pairs.items() if a != b and [a] != close_to([b], rel=1e-5)
    }


def test_every_function_in_calc(as_user, named):
    expected = {
        name: as_grid(getattr(udfs, name)(*example_arguments(name, named))) for name in FUNCTIONS
    }
    job = {
        "ranges": {name: rows.tolist() for name, rows in named.items()},
        "formulas": {
            n: (calc_syntax(FUNCTIONS[n].example), len(rows), len(rows[0]))
            for n, rows in expected.items()
        },
    }
    results = drive(as_user, **job)
    for name, rows in expected.items():
        assert flat(results[name]) == approx(flat(rows)), name
    followed = [results[step] for step in ("first", "changed", "recovered")]
    assert followed == approx(udfs.FAILPROB(named["fires"], [50, 80, 120], show="upper")[0])


def test_uninstalling(as_user):
    assert "Removed" in as_user(*COTAIL, "uninstall", "calc")
    assert "not installed" in as_user(*COTAIL, "uninstall", "calc")
    as_user(*COTAIL, "install", "calc")


def input_to_change(content):
    """The first retention, raised by a fifth. Failing that, k or the first claim."""
    book = openpyxl.load_workbook(io.BytesIO(content))
    if "Layers" in book:
        cell = book["Layers"].cell(2, 1 + next(book["Layers"].values).index("Retention"))
        value = 1.2 * cell.value
    else:
        name = next(each for each in ("retention", "tail_k", "fires") if each in book.defined_names)
        ((sheet, place),) = book.defined_names[name].destinations
        cell = book[sheet][place][1][0] if name == "fires" else book[sheet][place]
        value = 120.0 if name == "fires" else float(round(1.2 * cell.value))
    return cell.parent.title, (cell.row - 1, cell.column - 1), value


def check_is_live(as_user, content):
    """Returns the values after the change."""
    sheet, position, value = change = input_to_change(content)
    results, saved = opened_in_calc(as_user, content, change=change), saved_values(content)
    assert differences(results["opened"], saved) == {}
    assert differences(results["recalculated"], saved) == {}
    repriced = saved_values(recalculate(edited(content, sheet, {position: value})).content)
    assert differences(results["changed"], repriced) == {}
    assert len(differences(results["changed"], saved)) > 1
    again = recalculate(edited(results["saved"].read_bytes(), sheet, {position: value}))
    assert (again.failures, again.unchecked) == ({}, set())
    assert differences(results["changed"], saved_values(again.content)) == {}
    return results["changed"]


@pytest.mark.parametrize(
    "path", sorted({*FOLDER.glob("*.xlsx"), *RELEASED} - {PRICING}), ids=lambda path: path.stem
)
def test_a_workbook_is_live_in_calc(slow, as_user, path):
    check_is_live(as_user, path.read_bytes())


def test_the_pricing_workbook_gives_the_engines_premium_for_a_new_retention(as_user, fires):
    content = PRICING.read_bytes()
    row = input_to_change(content)[1][0]
    assert check_is_live(as_user, content)["Quote"][row][8] == approx(premium(fires, 30, 25))


def test_a_written_quote_gives_the_engines_premium_for_a_new_retention(as_user, run, tmp_path):
    for name, table in (tables := clean()).items():
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    files = [f"--{name}={name}.csv" for name in ("lines", "years", "layers")]
    assert run("quote", "listing.csv", *files, "--out", "quote.xlsx")[0] == 0
    page = check_is_live(as_user, (tmp_path / "quote.xlsx").read_bytes())["Quote"]
    wanted = figures(tables, layers={"Retention": [6e6], "Limit": [5e6]})
    assert [next(row[1] for row in page if row[0] == "Premium")] == approx(wanted)


@pytest.mark.parametrize("from_1904", [False, True])
def test_calc_knows_a_workbooks_formats_and_date_system(as_user, from_1904):
    results = opened_in_calc(as_user, dated_workbook(from_1904))
    check_dated_results(*(row[0] for row in results["opened"]["Results"][:3]))
    assert not results["modified"]


CALL = 'MODEL_PICKANDS("log",0.5,0.5)'
LEFT_ALONE = [
    "='Large claims(GBP)'!B2",
    "=SUM(Bdx[Paid claims(USD)])",
    "=ROWS(Bdx[#All])",
    '="failprob(1)"',
    '=IF(C1="none",1,2)',
    f"=IF(1,{CALL},'[other.xlsx]S'!A1)",
    f"=IF(1,{CALL},via)",
    f"='other.xlam'!{CALL}",
]


def workbook_of(*formulas):
    """Each formula has a saved value of 42, which it loses if it is entered again."""
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        book.set_calc_mode("auto", 191029)  # or Calc would not trust the saved values
        book.calc_on_load = False
        sheet, other = book.add_worksheet("S"), book.add_worksheet("Large claims(GBP)")
        other.add_table("A1:A3", {"name": "Bdx", "columns": [{"header": "Paid claims(USD)"}]})
        book.define_name("far", "='[other.xlsx]S'!$A$1")
        book.define_name("via", "=2*far")
        for row, formula in enumerate(formulas):
            sheet.write_formula(row, 0, formula, None, 42)
    return content.getvalue()


def test_the_repair_enters_only_our_formulas_even_in_a_read_only_file(as_user):
    content = workbook_of(f"={CALL}", *LEFT_ALONE)
    results = opened_in_calc(as_user, content, read_only=True)
    assert [row[0] for row in results["opened"]["S"]] == [approx(0.5**0.5), *[42] * len(LEFT_ALONE)]


@pytest.mark.parametrize("call", ["DDE", "WEBSERVICE", "INDIRECT", "HYPERLINK"])
def test_functions_that_reach_outside_are_known(call):
    """Calc recalculates these by itself on loading, so their values show nothing."""
    repair = Repair(mock.MagicMock(), FUNCTIONS, "prefix")
    assert repair._reaches_outside(f"=failprob(A1:B9;{call}(C1))")
    assert not repair._reaches_outside(f'=failprob(A1:B9;5;;"{call}(")')


def test_a_workbooks_own_claims_is_left_alone(as_user):
    assert opened_in_calc(as_user, workbook_of("=Claims(2021)"))["opened"]["S"] == [[42]]


def test_a_python_that_has_gone_gives_a_message(tmp_path):
    ((message,),) = Client(str(tmp_path / "python")).call("COTAIL_VERSION", ())
    assert message.startswith("#COTAIL! Cannot run")


def stand_in_python(folder, code):
    if sys.platform == "win32":
        pytest.skip("A script cannot stand in for python.exe.")
    path = folder / "python"
    path.write_text(f"#!{sys.executable}\n{code}\n")
    path.chmod(0o755)
    return str(path)


def test_the_workers_start_up_error_is_shown(tmp_path):
    ((message,),) = Client(stand_in_python(tmp_path, "import absent")).call("COTAIL_VERSION", ())
    assert "(ModuleNotFoundError: No module named 'absent')" in message


def test_a_worker_that_hangs_is_stopped_and_replaced(tmp_path):
    code = """import sys, time
for line in sys.stdin:
    time.sleep(1000 * ("FAILPROB" in line))
    print("[[1]]", flush=True)"""
    client = Client(stand_in_python(tmp_path, code), time_limit=3)
    assert "FAILPROB was stopped after 3 seconds" in client.call("FAILPROB", ())[0][0]
    assert client.call("COTAIL_VERSION", ()) == ((1,),)
    client.close()
