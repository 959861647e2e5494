"""The .oxt file, generated from the function declarations."""

import io
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import cotail
from cotail_addin.functions import FUNCTIONS, WorksheetFunction

# Saved documents name their functions through this, so it must never change.
IDENTIFIER = "org.cotail.Addin"
_REPAIR = "org.cotail.Repair"

_COMPONENT = """
import unohelper
from org.cotail import XCotail

CLIENT = Client({python!a})


class Addin(unohelper.Base, XCotail):
    def __init__(self, context):
        pass


for name in {names!a}:
    setattr(Addin, name, lambda self, book, *given, name=name: CLIENT.call(name, given, book))

g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(Addin, {identifier!a}, ("com.sun.star.sheet.AddIn",))
"""
_JOB = """
import unohelper
from com.sun.star.task import XJob


class Job(unohelper.Base, XJob):
    def __init__(self, context):
        pass

    def execute(self, arguments):
        environment = next(each.Value for each in arguments if each.Name == "Environment")
        book = next((each.Value for each in environment if each.Name == "Model"), None)
        if book is not None and book.supportsService("com.sun.star.sheet.SpreadsheetDocument"):
            Repair(book, {names!a}, {identifier!a} + ".").run()


g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(Job, {job!a}, ("com.sun.star.task.Job",))
"""
_MEDIA_TYPES = {
    "cotail.idl": "uno-typelibrary;type=RDB",
    "cotail_component.py": "uno-component;type=Python",
    "cotail_repair.py": "uno-component;type=Python",
    "CalcAddIns.xcu": "configuration-data",
    "Jobs.xcu": "configuration-data",
}


def build_extension(python: str) -> bytes:
    """An extension whose worker runs on the interpreter ``python``."""
    client, repair = (
        Path(__file__).with_name(name).read_text(encoding="utf-8")
        for name in ("client.py", "repair.py")
    )
    facts = {"python": python, "names": list(FUNCTIONS), "identifier": IDENTIFIER, "job": _REPAIR}
    entries = "".join(
        f'<m:file-entry m:full-path="{path}" m:media-type="application/vnd.sun.star.{kind}"/>'
        for path, kind in _MEDIA_TYPES.items()
    ).replace("m:", "manifest:")
    parts = {
        "cotail.idl": _interface(),
        "cotail_component.py": client + _COMPONENT.format(**facts),
        "cotail_repair.py": repair + _JOB.format(**facts),
        "CalcAddIns.xcu": _functions(),
        "Jobs.xcu": _job_on_loading(),
        "META-INF/manifest.xml": '<manifest:manifest xmlns:manifest="http://openoffice.org/2001/manifest">'
        f"{entries}</manifest:manifest>",
        "description.xml": '<description xmlns="http://openoffice.org/extensions/description/2006">'
        f'<identifier value="{IDENTIFIER}"/><version value="{cotail.__version__}"/>'
        '<display-name><name lang="en">Cotail</name></display-name></description>',
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, text in parts.items():
            archive.writestr(path, text)
    return buffer.getvalue()


def _interface() -> str:
    """Calc hides a first argument of this type from the user, and passes the workbook in it."""
    methods = "".join(
        f"  sequence< sequence< any > > {name}([in] com::sun::star::beans::XPropertySet book"
        + "".join(f", [in] any {argument.name}" for argument in function.arguments)
        + ");\n"
        for name, function in FUNCTIONS.items()
    )
    return f"module org {{ module cotail {{ interface XCotail {{\n{methods}}}; }}; }};\n"


def _node(name: str, content: str) -> str:
    return f'<node oor:name="{name}" oor:op="replace">{content}</node>'


def _texts(**properties: str) -> str:
    return "".join(
        f'<prop oor:name="{name}"><value xml:lang="en-US">{escape(text)}</value></prop>'
        for name, text in properties.items()
    )


def _described(function: WorksheetFunction) -> str:
    name = function.name
    parameters = "".join(
        _node(each.name, _texts(DisplayName=each.name, Description=each.help))
        for each in function.arguments
    )
    return _node(
        name,
        _texts(DisplayName=name, Description=function.help, CompatibilityName=name)
        + '<prop oor:name="Category"><value>Add-In</value></prop>'
        + f'<node oor:name="Parameters">{parameters}</node>',
    )


def _functions() -> str:
    functions = "".join(map(_described, FUNCTIONS.values()))
    addin = _node(IDENTIFIER, f'<node oor:name="AddInFunctions">{functions}</node>')
    return _configuration("CalcAddIns", f'<node oor:name="AddInInfo">{addin}</node>')


def _job_on_loading() -> str:
    job = _node(_REPAIR, f'<prop oor:name="Service"><value>{_REPAIR}</value></prop>')
    return _configuration(
        "Jobs",
        f'<node oor:name="Jobs">{job}</node>'
        '<node oor:name="Events"><node oor:name="OnLoadFinished" oor:op="fuse">'
        f'<node oor:name="JobList">{_node(_REPAIR, "")}</node></node></node>',
    )


def _configuration(name: str, content: str) -> str:
    return (
        '<?xml version="1.0" encoding="UTF-8"?>'
        '<oor:component-data xmlns:oor="http://openoffice.org/2001/registry" '
        f'oor:name="{name}" oor:package="org.openoffice.Office">{content}</oor:component-data>'
    )
