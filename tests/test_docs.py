"""The manual's examples run, and give what it says they give."""

import doctest
import io
import pkgutil
import re
import shlex
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
import xlsxwriter

import cotail
from cotail_addin.hosts.headless.recalc import recalculate
from cotail_addin.reports.reference import reference

ROOT = Path(__file__).parents[1]
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in (ROOT / "README.md", *ROOT.glob("docs/**/*.md"))
}


def pages_with(text):
    return sorted(name for name, page in PAGES.items() if text in page)


def formula_results(formulas, fires, lossalae):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Sheet")
        for column, values in enumerate((*fires.T.tolist(), formulas)):
            sheet.write_column(1, column, values)
        for column, values in enumerate(lossalae.T.tolist(), 4):
            sheet.write_column(0, column, values)
        book.define_name("data", f"=Sheet!$E$1:$F${len(lossalae)}")
    values = recalculate(buffer.getvalue()).values
    return [values["Sheet", (row + 1, 2)] for row in range(len(formulas))]


def printed_by(command):
    arguments = [sys.executable, "-m", "cotail_addin.cli", *shlex.split(command)[1:]]
    return subprocess.check_output(arguments, text=True, cwd=ROOT / "workbooks" / "broker_files")


def test_the_function_reference_is_not_stale():
    assert PAGES["docs/functions.md"] == reference()


@pytest.mark.parametrize("name", pages_with("```excel"))
def test_formulas(name, fires, lossalae):
    formulas, shown = zip(*re.findall(r"^(=.*\)) +→ (\S+)$", PAGES[name], re.M))
    found = formula_results(formulas, fires, lossalae)
    assert [x if isinstance(x, str) else f"{x:.3g}" for x in found] == list(shown)


@pytest.mark.parametrize("name", [*pages_with("```console"), "README.md"])
def test_commands(name):
    examples = re.findall(
        r"(?:```console\n\$ |&& )(cotail .*?)\n(?:```\n\n```text\n)?(.*?)```", PAGES[name], re.S
    )
    assert examples
    for command, shown in examples:
        pattern = ".*".join(map(re.escape, shown.split("…\n")))
        assert re.fullmatch(pattern, printed := printed_by(command), re.S), printed


@pytest.mark.parametrize("name", pages_with("```pycon"))
def test_python_examples(name):
    examples = doctest.DocTestParser().get_doctest(PAGES[name], {}, name, name, 0)
    assert doctest.DocTestRunner().run(examples).failed == 0


def test_docstring_examples():
    modules = (
        import_module(each.name) for each in pkgutil.walk_packages(cotail.__path__, "cotail.")
    )
    outcomes = [doctest.testmod(module) for module in modules]
    assert sum(each.attempted for each in outcomes) > sum(each.failed for each in outcomes) == 0


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page, re.M)
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def test_links_lead_somewhere():
    for name, page in PAGES.items():
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page):
            path = (ROOT / name).parent / target if target else ROOT / name
            assert path.exists(), (name, target)
            assert not anchor or anchor in anchors(path.read_text(encoding="utf-8")), (name, anchor)
