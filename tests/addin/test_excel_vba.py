"""The add-in's wrappers, start-up and repairs, executed against stand-ins for Excel."""

import re
from dataclasses import replace

import openpyxl
import pytest
from pyopenvba.interpreter import MISSING

from cotail_addin.functions import FUNCTIONS
from tests.addin.excel_stand_ins import (
    HERE,
    STAMP,
    Application,
    Book,
    Cell,
    Excel,
    Machine,
    Sheet,
    Thing,
    array,
)
from workbooks.build import FOLDER

COMMAND = r'"C:\Cotail\Scripts\python.exe" -I -m cotail_addin.hosts.excel.server $(CLSID)'
THEIRS = r"C:\Users\O'Neil\XLSTART\Cotail.XLAM"
PREFIX = r"'C:\Users\O''Neil\XLSTART\Cotail.XLAM'!"


def cells(value2, areas=1):
    return Thing(Value2=value2, Value="rounded", Areas=Thing(Count=areas))


def test_every_wrapper_passes_its_name_and_each_ranges_value2_in_order():
    excel = Excel()
    for name, function in FUNCTIONS.items():
        sent = [place + 0.123456 for place in range(len(function.arguments))]
        assert excel.run(name, *map(cells, sent)) == 42
        assert excel.machine.calls[-1] == ("cotail_addin.udfs", name, sent)
    assert set(excel.machine.commands) == {COMMAND}


def test_literals_omissions_and_several_areas():
    excel, weights = Excel(), array([1.0, 0.5])
    excel.run("FAILPROB", cells(1.0, areas=2), 100.0, weights, None, "k")
    data, retention, sent, *rest = excel.machine.calls[0][2]
    assert (data[:5], retention, sent.items) == ("#REF!", 100, [1, 0.5])
    assert rest == [MISSING, "k", MISSING, MISSING, MISSING]


def test_a_workbooks_settings_change_nothing_in_the_command(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", "planted")
    settings = Thing(Name="myaddin.conf", Range=Thing(Value="calc.exe"), Cells="calc.exe")
    planted = Thing(Path=r"C:\Mail\$(x)", Sheets=settings, Worksheets=settings)
    excel = Excel(activeworkbook=planted, activesheet=settings)
    excel.run("COTAIL_VERSION")
    assert excel.machine.commands == [COMMAND]


@pytest.mark.parametrize("folder", [r"C:\Program Files\O'Neil & Søn (x86) 100%", r"D:\保険\Аня"])
def test_odd_paths_reach_the_dll_whole(folder):
    excel = Excel(replace(STAMP, python=folder + r"\python.exe"), Machine(folder + "\\"))
    assert excel.run("COTAIL_VERSION") == 42
    assert excel.machine.commands == [COMMAND.replace(r"C:\Cotail\Scripts", folder)]


@pytest.mark.parametrize(
    ("machine", "cause", "starts"),
    [
        ({"dll_folder": "C:\\Mail\\"}, r"Cannot load C:\Cotail\Scripts\xlwings64-0.37.8.dll", 0),
        ({"refusal": "Access is\r\ndenied." + "x" * 300}, "Access is denied.", 1),
    ],
)
def test_a_failure_to_start_is_one_message_and_is_not_waited_for_twice(machine, cause, starts):
    excel = Excel(machine=Machine(**machine))
    (message,) = {excel.run("COTAIL_VERSION"), excel.run("FAILPROB", 1.0, 2.0)}
    assert message.startswith("#COTAIL! Python did not start. Run cotail doctor")
    assert (cause in message, len(message) <= 255) == (True, True)
    assert len(excel.machine.commands) == starts


def test_a_failed_call_shows_no_traceback_and_the_next_one_works():
    excel = Excel()
    excel.machine.crash = "Unexpected Python Error: Traceback (most recent call last): ..."
    assert re.fullmatch(
        r"#COTAIL! The call to Python failed.*doctor\.", excel.run("COTAIL_VERSION")
    )
    excel.machine.crash = ""
    assert excel.run("COTAIL_VERSION") == 42


@pytest.mark.parametrize(("window", "calls"), [("bosa_sdm_XL9", 0), ("XLMAIN", 1)])
def test_nothing_is_calculated_inside_the_function_wizard(window, calls):
    excel = Excel(machine=Machine(window_class=window), application=Application(toolbar=False))
    assert excel.run("FAILPROB", 1.0, 2.0) == (42 if calls else "Press OK to calculate.")
    assert len(excel.machine.commands) == calls


def test_another_pcs_link_is_changed_and_no_other():
    call = Cell(f"={PREFIX}FAILPROB(A1:B9,5)")
    book = Book(Sheet(call), links=[r"C:\rates.xlsx", THEIRS, r"C:\notcotail.xlam"])
    excel = Excel()
    excel.run("Host_WorkbookOpen", book, module="Events")
    assert book.links == [r"C:\rates.xlsx", HERE, r"C:\notcotail.xlam"]
    assert (call.formula, call.entered) == ("=FAILPROB(A1:B9,5)", [])
    assert (book.saved, excel.application.events) == (True, True)


@pytest.mark.parametrize("protected", [True, False])
def test_without_change_link_calls_are_mended_one_by_one(protected):
    formula = f'={PREFIX}FAILPROB(A1:B9,5)&"{PREFIX}"'
    free, other = Cell(formula), Cell(formula)
    book = Book(
        Sheet(free), Sheet(other, protected=protected), links=[THEIRS], refuses=not protected
    )
    assert Excel().run("RepairCalls", book) == 2 - protected
    assert (free.formula, book.links) == (f'=FAILPROB(A1:B9,5)&"{PREFIX}"', [THEIRS])
    assert other.formula == (formula if protected else free.formula)


def test_only_our_calls_are_entered_again():
    first = Cell("=FAILPROB_PATH(x,1)", block=True)
    ours = [Cell("=_xludf.failprob(x,1)"), Cell("=1+TAILDEP(x)", formula2=False), first]
    others = [
        Cell("=FAILPROB_PATH(x,1)", block=first),
        Cell("=FAILPROB(" + "1+" * 200 + "1,1)", block=True),
        *map(Cell, ("=SUM(A:A)", "=MY_CLAIMS(1)", '="FAILPROB(1)"', "=other.xlam!PICKANDS(1)")),
    ]
    book = Book(Sheet(*ours, *others), Sheet())
    Excel(application=Application([book])).run("Workbook_Open", module="Events")
    assert [cell.entered for cell in ours] == [["Formula2"], ["Formula"], ["FormulaArray"]]
    assert ours[0].formula == "=failprob(x,1)"
    assert not any(cell.entered for cell in others)


def test_a_workbook_saved_on_this_pc_is_left_alone_but_for_errors():
    sound, broken = Cell("=FAILPROB(x,1)"), Cell("=FAILPROB(x,2)", error=True)
    assert Excel().run("RepairCalls", Book(Sheet(sound, broken), links=[HERE.upper()])) == 1
    assert (sound.entered, broken.entered) == ([], ["Formula2"])


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.xlsx")), ids=lambda path: path.stem)
def test_our_workbooks_suit_excel(path):
    book = openpyxl.load_workbook(path)
    formulas = [
        Cell(getattr(cell.value, "text", cell.value), block=hasattr(cell.value, "text") or None)
        for sheet in book
        for row in sheet.iter_rows()
        for cell in row
        if cell.data_type == "f"
    ]
    calls = [c for c in formulas if re.search(rf"\b({'|'.join(FUNCTIONS)})\(", c.formula)]
    assert 0 < len(calls) <= (25 if path.stem != "function_tour" else 1000)
    assert Excel().run("RepairCalls", Book(Sheet(*calls[:40]))) == len(calls[:40])
    tables = [name for sheet in book for name in sheet.tables]
    assert not {name.upper() for name in (*book.defined_names, *tables)} & FUNCTIONS.keys()
    assert not any("(" in name.attr_text for name in book.defined_names.values())
    assert not any(re.search(r"OFFSET|INDIRECT|\):|:INDEX", c.formula) for c in formulas)
