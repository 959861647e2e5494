"""Runs calls through xlwings' own Windows code, with stand-ins for COM. Excel is not involved.

Reads pickled (function, arguments) pairs from standard input, and writes the results, the
generated VBA and the registered help. An argument is ("range", value), ("literal", value) or
("missing",). It replaces system modules, so it runs in a process of its own.
"""

import atexit
import ctypes
import datetime
import pickle
import sys
from importlib import import_module
from pathlib import Path
from unittest import mock

import xlwings as xw

MISSING = -2147352572
RANGE_INTERFACE = "{00020846-0000-0000-C000-000000000046}"
COM_MODULES = (
    "pywintypes pythoncom win32api win32con win32event win32gui win32process win32timezone "
    "win32com "
    "win32com.client win32com.server win32com.server.dispatcher win32com.server.policy "
    "win32com.server.util"
)


def load_windows_backend():
    for name in COM_MODULES.split():
        sys.modules[name] = mock.MagicMock(name=name, __file__=name)
        parent, _, child = name.rpartition(".")
        if parent:
            setattr(sys.modules[parent], child, sys.modules[name])
    types = sys.modules["pywintypes"]
    types.TimeType, types.IID, types.com_error = datetime.datetime, str, OSError
    sys.modules["win32com.server.util"].unwrap.side_effect = ValueError
    for name in ("CDispatch", "DispatchBaseClass"):
        setattr(sys.modules["win32com.client"], name, type(name, (), {}))
    libraries = dict.fromkeys(("oledll", "windll", "PyDLL"), mock.MagicMock())
    with (
        mock.patch.multiple(ctypes, create=True, **libraries),
        mock.patch.object(atexit, "register"),
    ):
        backend = import_module("xlwings._xlwindows")
    xw.engines.add(xw.Engine(impl=backend.engine))
    xw.engines.active = xw.engines["excel"]
    udfs = import_module("xlwings.udfs")
    xw.func, xw.arg, xw.ret = udfs.xlfunc, udfs.xlarg, udfs.xlret
    return udfs, import_module("xlwings.com_server").XLPython()


def as_com(kind, value=MISSING):
    if isinstance(value, list):
        value = tuple(map(tuple, value))
    if kind != "range":
        return value[0] if isinstance(value, tuple) and len(value) == 1 else value
    shape = (len(value), len(value[0])) if isinstance(value, tuple) else (1, 1)
    cells = mock.MagicMock(
        Value=value[0][0] if isinstance(value, tuple) and shape == (1, 1) else value,
        Row=1,
        Column=1,
    )
    cells.Rows.Count, cells.Columns.Count = shape
    cells._oleobj_.GetTypeInfo().GetTypeAttr().iid = RANGE_INTERFACE
    return cells


def main():
    calls, (udfs, server) = pickle.load(sys.stdin.buffer), load_windows_backend()
    caller = as_com("range", 0.0)
    results = [
        server.CallUDF(
            "cotail_addin.udfs", name, [as_com(*each) for each in arguments], None, caller
        )
        for name, arguments in calls
    ]
    book, code = mock.MagicMock(Name="cotail.xlam"), []
    book.Application.Version = "16.0"
    book.VBProject.VBComponents.Import = lambda path: code.append(Path(path).read_text())
    with mock.patch("builtins.print"):
        udfs.import_udfs("cotail_addin.udfs", book)
    registered = {
        c.args[0].split("!")[1]: c.kwargs for c in book.Application.MacroOptions.call_args_list
    }
    pickle.dump((results, code[0], registered), sys.stdout.buffer)


if __name__ == "__main__":
    main()
