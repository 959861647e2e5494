"""cotail.xlam, written without Excel. Excel compiles its VBA from source when it opens it."""

import io
import json
import tempfile
import zipfile
from dataclasses import asdict, dataclass
from pathlib import Path
from xml.etree import ElementTree
from xml.sax.saxutils import escape, quoteattr

import pyopenvba

from cotail_addin.functions import FUNCTIONS
from cotail_addin.hosts.excel.modules import BUILT_IN_CATEGORIES, CATEGORIES, vba_modules

ADDIN_NAME = "cotail.xlam"
_PROPERTIES, _WORKBOOK = "docProps/core.xml", "xl/workbook.xml"
_CORE = "http://schemas.openxmlformats.org/package/2006/metadata/core-properties"
_DUBLIN = "http://purl.org/dc/elements/1.1/"
_EXCEL_2010 = "http://schemas.microsoft.com/office/spreadsheetml/2009/9/main"
_WINDOWS = 0
_ARGUMENT_HELP = "{8193D73E-4604-4355-AFF4-8A2333D13BE4}"


@dataclass(frozen=True)
class Stamp:
    """What an add-in was written for. It is kept in the file's properties."""

    python: str
    cotail: str
    xlwings: str

    @classmethod
    def of(cls, addin: Path) -> "Stamp | None":
        """None for a file without one, such as 0.1.0's."""
        try:
            with zipfile.ZipFile(addin) as archive:
                properties = ElementTree.fromstring(archive.read(_PROPERTIES))
            return cls(**json.loads(properties.findtext(f"{{{_DUBLIN}}}identifier", "")))
        except (zipfile.BadZipFile, ElementTree.ParseError, KeyError, ValueError, TypeError):
            return None


def addin_content(stamp: Stamp) -> bytes:
    modules = vba_modules(stamp.python, stamp.xlwings)
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder) / ADDIN_NAME
        with pyopenvba.ExcelFile.create_new(draft) as book:
            project = book.vba_project()
            for name, code in modules.items():
                if name in book.module_names():
                    book.set_module(name, book.get_module(name) + code.replace("\n", "\r\n"))
                else:
                    project.add_module(name, code.replace("\n", "\r\n"))
            project.delete_module("Module1")
            book.save()
        with zipfile.ZipFile(draft) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
    parts[_WORKBOOK] = _with_help(parts[_WORKBOOK].decode()).encode()
    parts[_PROPERTIES] = _properties(stamp).encode()
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in parts.items():
            # With a fixed date and system, and no compressor, IT can compare builds by hash.
            entry = zipfile.ZipInfo(name)
            entry.create_system = _WINDOWS
            archive.writestr(entry, content)
    return buffer.getvalue()


def _with_help(workbook: str) -> str:
    """Categories and argument help, where Excel's MacroOptions would have saved them."""
    groups = "".join(f"<functionGroup name={quoteattr(name)}/>" for name in CATEGORIES)
    groups = f'<functionGroups builtInGroupCount="{BUILT_IN_CATEGORIES}">{groups}</functionGroups>'
    names = "".join(
        f'<x14:definedName name="{name}">'
        f'<x14:argumentDescriptions count="{len(function.arguments)}">'
        + "".join(
            f'<x14:argumentDescription index="{i}">{escape(each.help)}</x14:argumentDescription>'
            for i, each in enumerate(function.arguments)
        )
        + "</x14:argumentDescriptions></x14:definedName>"
        for name, function in FUNCTIONS.items()
        if function.arguments
    )
    extension = (
        f'<ext uri="{_ARGUMENT_HELP}" xmlns:x14="{_EXCEL_2010}">'
        f"<x14:definedNames>{names}</x14:definedNames></ext>"
    )
    workbook = workbook.replace("</sheets>", "</sheets>" + groups)
    return workbook.replace("<extLst>", "<extLst>" + extension)


def _properties(stamp: Stamp) -> str:
    return (
        '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\r\n'
        f'<cp:coreProperties xmlns:cp="{_CORE}" xmlns:dc="{_DUBLIN}">'
        "<dc:title>Cotail</dc:title><dc:description>Joint extreme losses</dc:description>"
        f"<dc:identifier>{escape(json.dumps(asdict(stamp)))}</dc:identifier></cp:coreProperties>"
    )
