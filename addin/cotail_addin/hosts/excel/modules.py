"""The add-in's VBA: four modules written by hand, and two from the declared functions."""

import itertools
import ntpath
from importlib import resources

from cotail import CotailError
from cotail_addin.functions import FUNCTIONS, WorksheetFunction

SERVER_MODULE = "cotail_addin.hosts.excel.server"
CATEGORIES = list(dict.fromkeys(function.category for function in FUNCTIONS.values()))
BUILT_IN_CATEGORIES = 19
_LONGEST_PATH = 259  # LoadLibraryA's limit, which the DLL's path must meet
_LONGEST_DLL_NAME = 30


def vba_modules(python: str, xlwings_version: str) -> dict[str, str]:
    """Each module's code by its name. ThisWorkbook's goes under the header that Excel gave it."""
    modules = {
        file.name.partition(".")[0]: file.read_text("ascii").replace("{{xlwings}}", xlwings_version)
        for file in resources.files(__package__).joinpath("vba").iterdir()
    }
    wrappers = "\n".join(map(_wrapper, FUNCTIONS.values()))
    return dict(sorted(modules.items())) | {
        "CotailSettings": _settings(python),
        "CotailFunctions": f'Attribute VB_Name = "CotailFunctions"\nOption Explicit\n\n{wrappers}',
    }


def dll_folders(python: str) -> list[str]:
    """pip puts xlwings' DLL beside python.exe, or above Scripts in a virtual environment."""
    folder = ntpath.dirname(python)
    return [folder, ntpath.dirname(folder)]


def _check_path(python: str) -> None:
    faults = {
        "is not a full path": not ntpath.isabs(python),
        "holds a double quote, which would end it": '"' in python,
        "holds $(, which xlwings would expand": "$(" in python,
        "holds a control character": any(letter < " " for letter in python),
        "is too long for Windows to load a DLL from": (
            len(ntpath.dirname(python)) + _LONGEST_DLL_NAME > _LONGEST_PATH
        ),
    }
    for fault, found in faults.items():
        if found:
            raise CotailError(
                f"Excel cannot start {python!r}: the path {fault}. Use a Python in a plain "
                r"folder, such as C:\Cotail\Scripts\python.exe."
            )


def _settings(python: str) -> str:
    _check_path(python)
    beside, above = (folder.rstrip("\\/") + "\\" for folder in dll_folders(python))
    constants = {
        "ServerCommand": f'"{python}" -I -m {SERVER_MODULE} $(CLSID)',
        "PythonFolder": beside,
        "FolderAbovePython": above,
        "FunctionNames": " ".join(FUNCTIONS),
    }
    lines = ['Attribute VB_Name = "CotailSettings"', "Option Explicit", "Option Private Module"]
    for name, text in constants.items():
        lines += ["", f"Public Function {name}() As String"]
        lines += [f"    {name} = {name} & {piece}" for piece in _pieces(text)]
        lines += ["End Function"]
    return "\n".join(lines) + "\n"


def _pieces(text: str, longest: int = 400) -> list[str]:
    """VBA expressions that join to ``text``, whatever code page the module is read in."""
    pieces = []
    for is_ascii, letters in itertools.groupby(text, str.isascii):
        run = "".join(letters)
        if is_ascii:
            pieces += [_quoted(run[i : i + longest]) for i in range(0, len(run), longest)]
        else:
            pieces += [f"ChrW({unit})" for unit in memoryview(run.encode("utf-16")).cast("H")[1:]]
    return pieces


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _wrapper(function: WorksheetFunction) -> str:
    name, arguments = function.name, function.arguments
    declared = ", ".join("Optional " * (not each.required) + each.name for each in arguments)
    passed = ", ".join(each.name for each in arguments)
    category = BUILT_IN_CATEGORIES + 1 + CATEGORIES.index(function.category)
    return (
        f"Public Function {name}({declared})\n"
        f"Attribute {name}.VB_Description = {_quoted(function.help)}\n"
        f'Attribute {name}.VB_ProcData.VB_Invoke_Func = " \\n{category}"\n'
        f'    {name} = CotailAnswer("{name}", Array({passed}))\n'
        "End Function\n"
    )
