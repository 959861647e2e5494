"""Runs calls through xlwings' own Windows code, with stand-ins for COM. Excel is not involved.

Reads pickled (function, arguments) pairs from standard input, each perhaps followed by a module,
and writes the results. An argument is ("range", value), ("literal", value) or ("missing",). It
replaces system modules, so it runs in a process of its own. On Windows it uses the real pywin32.
"""

import atexit
import ctypes
import datetime
import pickle
import sys
from importlib import import_module
from unittest import mock

import xlwings as xw

MISSING = -2147352572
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


def as_com(kind, value=MISSING):
    """As our VBA sends it: a range's Value2, or an array, which is flat if it has one row."""
    if not isinstance(value, list):
        return value
    rows = tuple(map(tuple, value))
    if kind == "range":
        return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows
    return rows[0] if len(rows) == 1 else rows


def main():
    calls = pickle.load(sys.stdin.buffer)
    if sys.platform != "win32":
        load_windows_backend()
    server = import_module("xlwings.com_server").XLPython()
    results = [
        server.CallUDF(*module or ["cotail_addin.udfs"], name, [as_com(*a) for a in arguments])
        for name, arguments, *module in calls
    ]
    pickle.dump(results, sys.stdout.buffer)


if __name__ == "__main__":
    main()
