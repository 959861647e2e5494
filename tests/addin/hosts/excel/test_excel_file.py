"""The built add-in, read by libraries other than the one that wrote it."""

import re
import zipfile
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
from pyvbaanalysis import analyze_office_file

from cotail import CotailError
from cotail_addin.functions import FUNCTIONS
from cotail_addin.hosts.excel.addin_file import Stamp, addin_content
from tests.addin.hosts.excel.excel_stand_ins import STAMP, modules_in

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


@pytest.fixture(scope="module")
def addin(tmp_path_factory):
    path = tmp_path_factory.mktemp("addin") / "cotail.xlam"
    path.write_bytes(addin_content(STAMP))
    return path


def test_it_holds_every_function_with_its_help(addin):
    code = modules_in(addin.read_bytes())["CotailFunctions"]
    with zipfile.ZipFile(addin) as archive:
        workbook = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    groups = [each.get("name") for each in workbook.iterfind(".//{*}functionGroup")]
    declared = dict(re.findall(r"^Public Function (\S+)\((.*)\)$", code, re.M))
    assert declared.keys() == FUNCTIONS.keys()
    for name, function in FUNCTIONS.items():
        arguments = function.arguments
        assert declared[name] == ", ".join(
            "Optional " * (not a.required) + a.name for a in arguments
        )
        assert not vba_rejects(name, [each.name for each in arguments])
        described = re.search(rf'^Attribute {name}.VB_Description = "(.*)"$', code, re.M)[1]
        assert described.replace('""', '"') == function.help
        group = re.search(rf'^Attribute {name}.VB_ProcData.* = " .n(\d+)"$', code, re.M)[1]
        assert groups[int(group) - 20] == function.category
        helps = workbook.iterfind(f".//{{*}}definedName[@name='{name}']//{{*}}argumentDescription")
        assert [each.text for each in helps] == [each.help for each in arguments]


def test_a_static_analyser_finds_nothing(addin):
    assert {name: found for name, found in analyze_office_file(addin).items() if found} == {}


def test_lines_fit_vba_and_nothing_reads_a_setting(addin):
    code = "\n".join(modules_in(addin.read_bytes()).values())
    assert max(map(len, code.splitlines())) < 1024
    statements = re.sub(r"(?m)^\s*(?:'|Attribute ).*", "", code)
    outside = r"Environ|GetSetting|CurDir|Shell|CreateObject|Active(Workbook|Sheet)|\bOpen\b|\bDir"
    assert not re.search(outside, statements)


@pytest.mark.parametrize("system", ["linux", "win32"])
def test_the_stamp_comes_back_and_a_build_repeats_on_any_system(addin, monkeypatch, system):
    assert Stamp.of(addin) == STAMP
    monkeypatch.setattr(zipfile, "sys", SimpleNamespace(platform=system))
    assert addin_content(STAMP) == addin.read_bytes()


@pytest.mark.parametrize(
    ("python", "cause"),
    [
        ("python.exe", "not a full path"),
        (r"C:\$(HOME)\python.exe", "xlwings would expand"),
        ('C:\\a" & calc & "\\python.exe', "double quote"),
        ("C:\\a\nb\\python.exe", "control character"),
        ("C:\\" + "long\\" * 50 + "python.exe", "too long"),
    ],
)
def test_paths_that_cannot_work_are_refused(python, cause):
    with pytest.raises(CotailError, match=cause):
        addin_content(Stamp(python, "0.2.0", "0.37.8"))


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
