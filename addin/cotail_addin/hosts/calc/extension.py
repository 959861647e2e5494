"""The .oxt file, generated from the function declarations."""

import io
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import cotail
from cotail_addin.functions import FUNCTIONS, WorksheetFunction

# Saved documents name their functions through this, so it must never change.
IDENTIFIER = "org.cotail.Addin"

_COMPONENT = """
import unohelper
from org.cotail import XCotail

CLIENT = Client({python!a})


class Addin(unohelper.Base, XCotail):
    def __init__(self, context):
        pass


for name in {names!a}:
    setattr(Addin, name, lambda self, *arguments, name=name: CLIENT.call(name, arguments))

g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(Addin, {identifier!a}, ("com.sun.star.sheet.AddIn",))
"""
_MEDIA_TYPES = {
    "cotail.idl": "uno-typelibrary;type=RDB",
    "cotail_component.py": "uno-component;type=Python",
    "CalcAddIns.xcu": "configuration-data",
}


def build_extension(python: str) -> bytes:
    """An extension whose worker runs on the interpreter ``python``."""
    client = Path(__file__).with_name("client.py").read_text(encoding="utf-8")
    component = _COMPONENT.format(python=python, names=list(FUNCTIONS), identifier=IDENTIFIER)
    entries = "".join(
        f'<m:file-entry m:full-path="{path}" m:media-type="application/vnd.sun.star.{kind}"/>'
        for path, kind in _MEDIA_TYPES.items()
    ).replace("m:", "manifest:")
    parts = {
        "cotail.idl": _interface(),
        "cotail_component.py": client + component,
        "CalcAddIns.xcu": _configuration(),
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
    methods = "".join(
        f"  sequence< sequence< any > > {name}("
        + ", ".join(f"[in] any {argument.name}" for argument in function.arguments)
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


def _configuration() -> str:
    functions = "".join(map(_described, FUNCTIONS.values()))
    addin = _node(IDENTIFIER, f'<node oor:name="AddInFunctions">{functions}</node>')
    return (
        '<?xml version="1.0" encoding="UTF-8"?>'
        '<oor:component-data xmlns:oor="http://openoffice.org/2001/registry" '
        'oor:name="CalcAddIns" oor:package="org.openoffice.Office">'
        f'<node oor:name="AddInInfo">{addin}</node></oor:component-data>'
    )
