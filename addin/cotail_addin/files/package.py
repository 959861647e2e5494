"""The parts of a zipped workbook: its sheets, names and tables. Other bytes are left alone."""

import io
import posixpath
import re
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass
from xml.etree import ElementTree

from xlsxwriter.utility import xl_cell_to_rowcol

Position = tuple[int, int]  # row and column, from 0


@dataclass(frozen=True)
class Area:
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def of(cls, reference: str) -> "Area":
        corners = reference.split(":")
        return cls(*xl_cell_to_rowcol(corners[0]), *xl_cell_to_rowcol(corners[-1]))

    @property
    def shape(self) -> tuple[int, int]:
        return self.bottom - self.top + 1, self.right - self.left + 1

    def positions(self) -> list[Position]:
        rows, columns = range(self.top, self.bottom + 1), range(self.left, self.right + 1)
        return [(row, column) for row in rows for column in columns]


@dataclass(frozen=True)
class ExcelTable:
    sheet: str
    area: Area
    columns: list[str]
    header_rows: int
    totals_rows: int


class Archive:
    def __init__(self, content: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        # Some writers use backslashes or other capitals, which Excel forgives.
        self._entries = {_key(each.filename): each for each in self._archive.infolist()}

    def __contains__(self, path: str) -> bool:
        return _key(path) in self._entries

    def read(self, path: str) -> bytes:
        return self._archive.read(self._entries[_key(path)])

    def text(self, path: str) -> str:
        return self.read(path).decode("utf-8")

    def start_of(self, path: str) -> tuple[bytes, int]:
        """The first bytes of a part, without unpacking the rest, and its whole size."""
        entry = self._entries[_key(path)]
        with self._archive.open(entry) as part:
            return part.read(4096), entry.file_size

    def with_parts(self, replacements: Mapping[str, str | bytes], *, packed: bool = True) -> bytes:
        buffer, replacements = io.BytesIO(), {_key(p): text for p, text in replacements.items()}
        with zipfile.ZipFile(buffer, "w") as copy:
            for entry in self._archive.infolist():
                content = replacements.get(_key(entry.filename)) or self._archive.read(entry)
                method = zipfile.ZIP_DEFLATED if packed else zipfile.ZIP_STORED
                copy.writestr(zipfile.ZipInfo(entry.filename, entry.date_time), content, method)
        return buffer.getvalue()

    def links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to."""
        folder, name = posixpath.split(part)
        path = posixpath.join(folder, "_rels", name + ".rels")
        return {
            link.attrib["Id"]: (
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in (self._xml(path) if path in self else ())
        }

    def _xml(self, path: str) -> ElementTree.Element:
        return ElementTree.fromstring(self.read(path))


class Package(Archive):
    """An xlsx or xlsm file."""

    def __init__(self, content: bytes) -> None:
        super().__init__(content)
        self.main = next(path for kind, path in self.links("").values() if kind == "officeDocument")
        self._root, links = self._xml(self.main), self.links(self.main)
        self._styles = next((path for kind, path in links.values() if kind == "styles"), None)
        self._order, self.sheets = [], {}
        for sheet in self._root.iterfind(".//{*}sheet"):
            kind, path = links[next(v for key, v in sheet.attrib.items() if key.endswith("}id"))]
            self._order.append(sheet.attrib["name"])
            if kind == "worksheet":
                self.sheets[sheet.attrib["name"]] = path

    def names(self) -> dict[tuple[str | None, str], str]:
        """Definitions by sheet (None for the whole workbook) and upper-case name."""
        found = {}
        for name in self._root.iterfind(".//{*}definedName"):
            scope = name.get("localSheetId")
            sheet = None if scope is None else self._order[int(scope)]
            found[sheet, name.attrib["name"].upper()] = name.text or ""
        return found

    def tables(self) -> dict[str, ExcelTable]:
        found = {}
        for sheet, part in self.sheets.items():
            for root in (self._xml(p) for kind, p in self.links(part).values() if kind == "table"):
                names = [_unescaped(c.attrib["name"]) for c in root.iterfind(".//{*}tableColumn")]
                rows = int(root.get("headerRowCount", 1)), int(root.get("totalsRowCount", 0))
                table = ExcelTable(sheet, Area.of(root.attrib["ref"]), names, *rows)
                found[root.attrib["displayName"].upper()] = table
        return found

    def setting(self, element: str, name: str) -> str | None:
        """An attribute of workbookPr or calcPr, with true and false as 1 and 0."""
        found = self._root.find(f"{{*}}{element}")
        value = None if found is None else found.get(name)
        return {"true": "1", "false": "0"}.get(value or "", value)

    def number_formats(self) -> list[str]:
        """That of each cell style, if it is a custom one or a percentage; or else an empty text."""
        if self._styles is None:
            return []
        root = self._xml(self._styles)
        codes = {f.get("numFmtId"): f.get("formatCode", "") for f in root.iterfind("{*}numFmts/*")}
        codes = {"9": "0%", "10": "0.00%"} | codes
        return [codes.get(style.get("numFmtId"), "") for style in root.iterfind("{*}cellXfs/*")]


def _key(path: str) -> str:
    return path.replace("\\", "/").lower()


def _unescaped(name: str) -> str:
    return re.sub(r"_x([0-9A-Fa-f]{4})_", lambda code: chr(int(code[1], 16)), name)
