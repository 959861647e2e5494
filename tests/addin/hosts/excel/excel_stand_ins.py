"""The built add-in's VBA in pyOpenVBA's interpreter, with stand-ins for Excel and for the DLLs.

They show our logic. What they assume of Excel is from its documentation.
"""

import math
import re
import warnings
from functools import cache

from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import (
    EMPTY,
    MISSING,
    HostBridge,
    Interpreter,
    VBAArray,
    VBAErrorValue,
    VBAObject,
    member,
    setter,
)

from cotail_addin.hosts.excel.addin_file import Stamp, addin_content

with warnings.catch_warnings(action="ignore"):  # it uses deprecated parts of pyparsing
    from oletools.olevba import VBA_Parser

STAMP = Stamp(r"C:\Cotail\Scripts\python.exe", "0.2.0", "0.37.8")
HERE = r"C:\Users\Me\AppData\Roaming\Microsoft\Excel\XLSTART\cotail.xlam"
USUAL_SETTINGS = {
    "EnableEvents": True,
    "DisplayAlerts": True,
    "Calculation": -4105,  # automatic
    "EnableCancelKey": 1,  # Esc interrupts
}
# The interpreter has no Declare, so these take the place of the declared functions.
_DLLS = """
Function LoadLibraryA(ByVal fileName As String) As Long
    LoadLibraryA = Machine.Load(fileName)
End Function
Function XLPyDLLActivateAuto(ByRef result As Variant, ByVal line As String, ByVal mode) As Long
    result = Machine.Start(line)
    If Len(result) > 0 Then XLPyDLLActivateAuto = -1 Else Set result = Machine
End Function
"""


def modules_in(content):
    parser = VBA_Parser("cotail.xlam", data=content)
    found = {name.partition(".")[0]: code for _, _, name, code in parser.extract_macros()}
    parser.close()
    return {name: code.replace("\r\n", "\n") for name, code in found.items()}


@cache
def _modules(stamp):
    return modules_in(addin_content(stamp))


def array(items, lower=1):
    return VBAArray([(lower, lower + len(items) - 1)], items=list(items))


class Thing(VBAObject):
    """An object with fixed properties. Calling one, as in Controls(1), gives it too."""

    def __new__(cls, **properties):
        members = {name: member(lambda _, *a, v=v: v, name=name) for name, v in properties.items()}
        return VBAObject.__new__(type("Thing", (cls,), members))

    def __init__(self, **_):
        pass


class Named(VBAObject):
    """A collection whose items are found by name, in any case."""

    def __init__(self, items):
        self.items = {name.lower(): item for name, item in items.items()}

    @member
    def Item(self, name):
        if name.lower() not in self.items:
            raise VBARuntimeError(9, "Subscript out of range")
        return self.items[name.lower()]

    def vba_iterate(self):
        return iter(self.items.values())


def defined(names):
    return Named({name: Thing(RefersTo=text) for name, text in dict(names).items()})


def setting(name):
    """A property that can be set. Its getter and setter keep it in ``settings``."""

    def let(self, value):
        self.history.append((name, value))
        self.settings[name] = value

    return member(lambda self: self.settings[name], name=name), setter(name)(let)


class Machine(VBAObject):
    """Windows, xlwings' DLL and the COM server. It records what it is asked."""

    def __init__(self, dll_folder="C:\\Cotail\\", refusal=""):
        self.dll_folder, self.refusal = dll_folder, refusal
        self.commands, self.calls, self.crash = [], [], ""

    @member
    def Load(self, path):
        return int(path == f"{self.dll_folder}xlwings64-0.37.8.dll")

    @member
    def Start(self, command):
        self.commands.append(command)
        return self.refusal

    @member
    def CallUDF(self, module, name, arguments):
        if self.crash:
            raise VBARuntimeError(440, self.crash)
        self.calls.append((module, name, arguments.items))
        return 42.0


class Cell(VBAObject):
    """``block`` is the first cell of its array formula, or True for that cell itself. ``error``
    is the one that it shows."""

    def __init__(self, formula, error=None, block=None, formula2=True, on_entry=lambda: None):
        self.formula, self.error, self.formula2, self.on_entry = formula, error, formula2, on_entry
        self.block, self.entered = self if block is True else block, []

    def _enter(self, how, text):
        if how == "Formula2" and not self.formula2:
            raise VBARuntimeError(438, "no such property")
        if how == "FormulaArray" and len(text) > 255:
            raise VBARuntimeError(1004, "too long")
        self.on_entry()
        self.formula = text
        self.entered.append(how)

    Address = member(lambda self: str(id(self)), name="Address")
    HasArray = member(lambda self: self.block is not None, name="HasArray")
    CurrentArray = member(lambda self: self.block, name="CurrentArray")
    Cells = member(lambda self, row, column: self, name="Cells")
    Formula = member(lambda self: self.formula, name="Formula")
    FormulaArray = member(lambda self: self.formula, name="FormulaArray")
    let = setter("Formula")(lambda self, text: self._enter("Formula", text))
    let2 = setter("Formula2")(lambda self, text: self._enter("Formula2", text))
    let_array = setter("FormulaArray")(lambda self, text: self._enter("FormulaArray", text))

    @member
    def Formula2(self):
        if not self.formula2:
            raise VBARuntimeError(438, "no such property")
        return self.formula


class Column(VBAObject):
    def __init__(self, cells):
        self.cells = cells

    Areas = member(lambda self: Named({"": self}), name="Areas")
    Rows = member(lambda self: Thing(Count=len(self.cells)), name="Rows")
    Columns = member(lambda self: Thing(Count=1), name="Columns")
    Cells = member(lambda self, row, column: self.cells[row - 1], name="Cells")

    @member
    def Formula(self):
        texts = [cell.formula for cell in self.cells]
        return VBAArray([(1, len(texts)), (1, 1)], items=texts) if texts[1:] else texts[0]


class Sheet(VBAObject):
    """``searches`` counts the times that its formulas were asked for."""

    def __init__(self, *cells, protected=False, name=None, names=()):
        self.cells, self.protected, self.name, self.names = cells, protected, name, defined(names)
        self.book, self.searches = None, 0

    ProtectContents = member(lambda self: self.protected, name="ProtectContents")
    Cells = member(lambda self: self, name="Cells")
    Names = member(lambda self: self.names, name="Names")
    Parent = member(lambda self: self.book, name="Parent")
    UsedRange = member(lambda self: Thing(Address="$A$1:$A$9"), name="UsedRange")

    @member
    def Evaluate(self, formula):
        assert formula == "COUNTIF($A$1:$A$9,#NAME?)"
        return float(sum(cell.error == "#NAME?" for cell in self.cells))

    @member
    def SpecialCells(self, kind, results):
        assert kind == -4123
        self.searches += 1
        found = [cell for cell in self.cells if results & (16 if cell.error else 1)]
        if not found:
            raise VBARuntimeError(1004, "No cells were found.")
        return Column(found)


class Book(VBAObject):
    """Once ``calls_left`` is 0 it refuses all, as it does while it leaves Protected View."""

    def __init__(self, *sheets, links=(), names=(), refuses=False, calls_left=math.inf):
        self.sheets, self.links, self.refuses, self.saved = sheets, list(links), refuses, True
        self.names, self.calls_left = defined(names), calls_left
        for sheet in sheets:
            sheet.book = self

    def _answer(self, value):
        if self.calls_left <= 0:
            raise VBARuntimeError(1004, "Application-defined or object-defined error")
        self.calls_left -= 1
        return value

    Name = member(lambda self: f"Book{id(self)}.xlsx", name="Name")
    IsAddin = member(lambda self: self._answer(False), name="IsAddin")
    Names = member(lambda self: self._answer(self.names), name="Names")
    Saved = member(lambda self: self._answer(self.saved), name="Saved")
    let_saved = setter("Saved")(lambda self, saved: setattr(self, "saved", self._answer(saved)))

    @member
    def Worksheets(self):
        return self._answer(Named({s.name or f"Sheet{i}": s for i, s in enumerate(self.sheets, 1)}))

    @member
    def LinkSources(self, kind):
        return self._answer(array(self.links) if self.links else EMPTY)

    @member
    def ChangeLink(self, old, new, kind):
        if self._answer(self.refuses):
            raise VBARuntimeError(1004, "refused")
        self.links[self.links.index(old)], self.saved = new, False
        for cell in (cell for sheet in self.sheets for cell in sheet.cells):
            cell.formula = cell.formula.replace("'{}'!".format(old.replace("'", "''")), "")


class Application(VBAObject):
    """``history`` has each change of a setting. Without ``from_1904``, a macro is calling."""

    def __init__(self, books=(), from_1904=None, **settings):
        self.books, self.from_1904, self.protected_views, self.history = books, from_1904, 0, []
        self.settings = USUAL_SETTINGS | settings

    Workbooks = member(lambda self: array(self.books), name="Workbooks")
    events, let_events = setting("EnableEvents")
    alerts, let_alerts = setting("DisplayAlerts")
    calculation, let_calculation = setting("Calculation")
    cancel_key, let_cancel_key = setting("EnableCancelKey")

    @member
    def ProtectedViewWindows(self):
        return Thing(Count=self.protected_views)

    @member
    def Caller(self):
        if self.from_1904 is None:
            return VBAErrorValue(2023)
        cell = Thing(Parent=Thing(Parent=Thing(Date1904=self.from_1904)))
        cell.vba_type_name = "Range"
        return cell


class Excel(HostBridge):
    def __init__(self, stamp=STAMP, machine=None, application=None, **others):
        self.machine, self.application = machine or Machine(), application or Application()
        self._globals = {"machine": self.machine, "application": self.application}
        self._globals |= {"thisworkbook": Thing(FullName=HERE), **others}
        self._vba = Interpreter(self)
        for name, code in _modules(stamp).items():
            code = re.sub(r"(?m)^(Private Declare|Attribute) .*\n", "", code)
            code = re.sub(r"WithEvents | As (Application|Workbook)\b", "", code)
            self._vba.add_module(code, name=name.replace("ThisWorkbook", "Events"))
        self._vba.add_module(_DLLS, name="Dlls")

    def global_object(self, name):
        return self._globals.get(name.lower(), super().global_object(name))

    def run(self, procedure, *arguments, module=""):
        given = [MISSING if each is None else each for each in arguments]
        return self._vba.run(procedure, given, module=module)

    def open(self, book):
        """The events of opening a workbook. Gives the number of formulas entered again."""
        for event in ("Open", "Activate"):
            self.run(f"Host_Workbook{event}", book, module="Events")
        return self.run("EnteredOnOpening", book.Name())
