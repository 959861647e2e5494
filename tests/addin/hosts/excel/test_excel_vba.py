"""The add-in's wrappers, start-up and repairs, executed against stand-ins for Excel."""

import math
import re
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from pyopenvba.interpreter import MISSING, VBAArray, VBACurrency, VBADate

from cotail_addin.functions import FUNCTIONS
from cotail_addin.hosts.excel.addin_file import addin_content
from tests.addin.hosts.excel.excel_stand_ins import (
    HERE,
    STAMP,
    USUAL_SETTINGS,
    Application,
    Book,
    Cell,
    Excel,
    Machine,
    Sheet,
    Thing,
    array,
    modules_in,
)
from workbooks.build import FOLDER

COMMAND = r'"C:\Cotail\Scripts\python.exe" -I -m cotail_addin.hosts.excel.server $(CLSID)'
THEIRS = r"C:\Users\O'Neil\XLSTART\Cotail.XLAM"
PREFIX = r"'C:\Users\O''Neil\XLSTART\Cotail.XLAM'!"
OUR_NAMES = {"tail_k": "=Sheet1!$A$1"}
RELEASED = Path(__file__).parents[3] / "released"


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
    assert rest == [MISSING, "k", MISSING, MISSING, MISSING, MISSING]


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


def test_a_cell_is_calculated_whatever_dialog_is_open():
    """Goal Seek, Replace and the function wizard cannot be told apart, so none is looked for."""
    excel = Excel(activewindow=Thing(Caption="Goal Seek"))
    assert excel.run("FAILPROB", 1.0, 2.0) == 42
    code = "".join(modules_in(addin_content(STAMP)).values())
    assert not re.search("Press OK|user32|CommandBars", code)


def test_dates_are_sent_as_dates_and_currency_is_not_rounded():
    def block(*items):
        return VBAArray([(1, 2), (1, 2)], items=list(items))

    day, amount = VBADate(43831.0), 1.23456789
    typed = block("Date", day, "Loss", VBACurrency("1.2346"))
    given = Thing(Value2=block("Date", 43831.0, "Loss", amount), Value=typed, Areas=Thing(Count=1))
    excel = Excel()
    excel.run("DATA_CHECK", given)
    (sent,) = excel.machine.calls[0][2]
    assert [type(each) for each in sent.items] == [str, VBADate, str, float]
    assert sent.items == ["Date", day, "Loss", amount]


@pytest.mark.parametrize(
    ("from_1904", "module"),
    [(False, "cotail_addin.udfs"), (True, "cotail_addin.hosts.excel.udfs_1904")],
)
def test_the_callers_date_system_chooses_the_python_module(from_1904, module):
    excel = Excel(application=Application(from_1904=from_1904))
    excel.run("COTAIL_VERSION")
    assert excel.machine.calls[0][0] == module


def test_another_pcs_link_is_changed_and_no_other():
    call = Cell(f"={PREFIX}FAILPROB(A1:B9,5)")
    book = Book(Sheet(call), links=[r"C:\rates.xlsx", THEIRS, r"C:\notcotail.xlam"])
    assert Excel().open(book) == 0
    assert book.links == [r"C:\rates.xlsx", HERE, r"C:\notcotail.xlam"]
    assert (call.formula, call.entered, book.saved) == ("=FAILPROB(A1:B9,5)", [], True)


@pytest.mark.parametrize("protected", [True, False])
def test_without_change_link_calls_are_mended_one_by_one(protected):
    formula = f'={PREFIX}FAILPROB(A1:B9,5)&"{PREFIX}"'
    free, other = Cell(formula), Cell(formula)
    book = Book(
        Sheet(free), Sheet(other, protected=protected), links=[THEIRS], refuses=not protected
    )
    assert Excel().open(book) == 2 - protected
    assert (free.formula, book.links) == (f'=FAILPROB(A1:B9,5)&"{PREFIX}"', [THEIRS])
    assert other.formula == (formula if protected else free.formula)


def test_each_kind_of_call_is_entered_again_once():
    first = Cell("=FAILPROB_PATH(x,1)", block=True)
    ours = [Cell("=_xludf.failprob(x,1)"), Cell("=1+TAILDEP(x)", formula2=False), first]
    ours.append(Cell("=ORG.COTAIL.ADDIN.TAILDEP(t[[#All]])"))
    others = [
        Cell("=FAILPROB_PATH(x,1)", block=first),
        Cell("=FAILPROB(" + "1+" * 200 + "1,1)", block=True),
    ]
    book = Book(Sheet(*ours, *others), Sheet(), names=OUR_NAMES)
    Excel(application=Application([book])).run("Workbook_Open", module="Events")
    assert [cell.entered for cell in ours[:3]] == [["Formula2"], ["Formula"], ["FormulaArray"]]
    assert (ours[0].formula, ours[3].formula) == ("=failprob(x,1)", "=TAILDEP(t[[#All]])")
    assert not any(cell.entered for cell in others)


def among_our_formulas(formula):
    """Whether it is entered again, in a workbook of ours whose every cell shows #NAME?."""
    cell, ours = Cell(formula, "#NAME?"), Cell("=TAILDEP(x)", "#NAME?")
    names = {"near": "=Sheet1!$A$1", "far": "=[other.xlsx]Sheet1!$A$1", "via": "=2*far"}
    sheets = (Sheet(name=name) for name in ("Large Claims(GBP)", "O'Neil [", "S"))
    own = Sheet(cell, ours, names={"local": r"='C:\rates.xlsx'!rate"})
    Excel().open(Book(own, *sheets, names=OUR_NAMES | names | {"loop": "=loop"}))
    assert ours.entered
    return bool(cell.entered)


@pytest.mark.parametrize(
    "formula",
    [
        "='Large Claims(GBP)'!B2",
        "=SUM(Bdx[Paid claims(USD)])",
        "=SUM(Bdx[[#This Row],[Paid CLAIMS(USD)]])",
        "=Claims(2021)",
        "=MY_CLAIMS(1)",
        "=SUM(A:A)",
        '="FAILPROB(1)"',
        "=other.xlam!PICKANDS(1)",
        "=IF(0,CLAIMS(1),'[other.xlsx]S'!A1)",
        "=FAILPROB([other.xlsx]S!A1:B9,5)",
        r"=FAILPROB('\\server\share\[other.xlsx]S'!A1:B9,5)",
        "=FAILPROB(other.xlsx!Table1[#All],5)",
        "=FAILPROB(x,app|S!item)",
        '=FAILPROB(x,WEBSERVICE("address"))',
        "=FAILPROB(indirect(A1),5)",
        "=FAILPROB(x,far)",
        "=FAILPROB(x,via)",
        "=FAILPROB(x,local)",
        "=FAILPROB(x,loop)",
    ],
)
def test_formulas_that_are_not_ours_or_reach_outside_are_left_alone(formula):
    assert not among_our_formulas(formula)


@pytest.mark.parametrize(
    "formula",
    [
        "=FAILPROB('Large Claims(GBP)'!A1:B9,S!$C$1)",
        "=FAILPROB('O''Neil ['!A1:B9,near)",
        '=FAILPROB(Bdx[[#All],[Paid (USD)]],5,,"it\'s [not] a ""link""!")',
        "=INDEX(CLAIMS(x),1,1)",
        "=-failprob(x,\n5)",
    ],
)
def test_our_formulas_are_known_among_quotes_and_brackets(formula):
    assert among_our_formulas(formula)


def test_a_workbook_that_does_not_use_cotail_is_not_read_and_nothing_is_switched_off():
    sheet = Sheet(Cell("=CLAIMS(2021)"), Cell("=VLOOKUP(1,A:B,2,0)", "#N/A"))
    excel = Excel()
    assert excel.open(Book(sheet, links=[r"C:\rates.xlsx"], names={"retention": "=1"})) == 0
    assert sheet.searches == 0
    assert {name for name, _ in excel.application.history} == {"EnableCancelKey"}


def test_a_workbooks_own_claims_stays_when_its_macros_are_off():
    assert Excel().open(Book(Sheet(Cell("=CLAIMS(2021)", "#NAME?")))) == 0


def test_one_unresolved_call_has_those_that_hide_their_error_entered_too():
    hidden = Cell("=IFERROR(FAILPROB(x,1),0)")
    assert Excel().open(Book(Sheet(Cell("=FAILPROB(x,2)", "#NAME?")), Sheet(hidden))) == 2
    assert hidden.entered == ["Formula2"]


def test_a_workbook_saved_on_this_pc_is_not_read():
    sheet = Sheet(Cell("=FAILPROB(x,1)"))
    assert Excel().open(Book(sheet, links=[HERE.upper()], names=OUR_NAMES)) == 0
    assert sheet.searches == 0


@pytest.mark.parametrize("is_listed", [True, False])
def test_the_repair_waits_for_protected_view_to_end_and_is_done_once(is_listed):
    cell, excel = Cell("=FAILPROB(x,1)"), Excel()
    book = Book(Sheet(cell), names=OUR_NAMES, calls_left=math.inf if is_listed else 0)
    excel.application.protected_views = int(is_listed)
    excel.run("Host_WorkbookOpen", book, module="Events")
    excel.run("Host_WorkbookActivate", Book(Sheet()), module="Events")
    assert (cell.entered, excel.run("EnteredOnOpening", book.Name())) == ([], -1)
    book.calls_left = math.inf
    for _ in range(2):
        excel.run("Host_WorkbookActivate", book, module="Events")
    assert cell.entered == ["Formula2"]


@pytest.mark.parametrize("own", [{}, {"Calculation": -4135, "DisplayAlerts": False}])
def test_esc_events_and_calculation_are_off_during_the_repair_and_restored(own):
    excel, seen = Excel(application=Application(**own)), {}
    cell = Cell("=FAILPROB(x,1)", on_entry=lambda: seen.update(excel.application.settings))
    excel.open(Book(Sheet(cell), names=OUR_NAMES))
    assert seen == {
        "EnableCancelKey": 0,
        "EnableEvents": False,
        "DisplayAlerts": False,
        "Calculation": -4135,
    }
    assert excel.application.settings == USUAL_SETTINGS | own


def test_wherever_excel_refuses_there_is_no_dialog_and_the_settings_come_back():
    """An error that nothing handles would be a VBA dialog, and is an exception here."""
    excel, outcomes = Excel(), set()
    for calls in range(40):
        cell = Cell(f"={PREFIX}FAILPROB(x,1)")
        outcomes.add(excel.open(Book(Sheet(cell), links=[THEIRS], refuses=True, calls_left=calls)))
        assert excel.application.settings == USUAL_SETTINGS
    assert {-1, 1} <= outcomes


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*.xlsx")), ids=lambda path: path.stem)
def test_released_workbooks_are_known_by_their_names(path):
    names = dict.fromkeys(openpyxl.load_workbook(path).defined_names, "=1")
    assert Excel().open(Book(Sheet(Cell("=FAILPROB(x,1)")), names=names)) == 1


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
    # Each call sends the claims to Python. The papers' workbook is five examples of a dozen calls.
    assert 0 < len(calls) <= {"function_tour": 1000, "five_papers": 60}.get(path.stem, 25)
    names = {name: f"={each.attr_text}" for name, each in book.defined_names.items()}
    sheets = Sheet(*calls[:40]), *(Sheet(name=name) for name in book.sheetnames)
    assert Excel().open(Book(*sheets, names=names)) == len(calls[:40])
    tables = [name for sheet in book for name in sheet.tables]
    assert not {name.upper() for name in (*book.defined_names, *tables)} & FUNCTIONS.keys()
    assert not any("(" in name.attr_text for name in book.defined_names.values())
    assert not any(re.search(r"OFFSET|INDIRECT|\):|:INDEX", c.formula) for c in formulas)
