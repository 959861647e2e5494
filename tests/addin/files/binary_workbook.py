"""The least of [MS-XLSB] that makes a workbook of one sheet. No library of ours writes it."""

import itertools
import struct
import zipfile

_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"


def _record(kind, body=b""):
    def number(value):
        return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + number(value >> 7)

    return number(kind) + number(len(body)) + body


def _text(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _cell(column, value):
    place = struct.pack("<II", column, 0)
    if value == "#DIV/0!":
        return _record(3, place + bytes([7]))
    if value == "#N/A":  # in the short form, which SheetJS writes
        return _record(14, struct.pack("<II", 0, 42))
    if isinstance(value, str):
        return _record(6, place + _text(value)) if value else b""
    return _record(5, place + struct.pack("<d", value))


def _link(kind, target):
    link = f'<Relationship Id="rId1" Type="{_OFFICE}/{kind}" Target="{target}"/>'
    return f'<Relationships xmlns="{_PACKAGE}/relationships">{link}</Relationships>'


def write_xlsb(path, rows, title="Claims", hidden_columns=()):
    cells = {(i, j): value for i, row in enumerate(rows) for j, value in enumerate(row)}
    return write_sparse_xlsb(path, cells, title, hidden_columns)


def write_sparse_xlsb(path, cells, title="Claims", hidden_columns=()):
    bottom, right = map(max, zip(*cells))
    sheet = [_record(129), _record(148, struct.pack("<4I", 0, bottom, 0, right))]
    hidden = (_record(60, struct.pack("<4IH", j, j, 2304, 0, 1)) for j in hidden_columns)
    sheet += [_record(390), *hidden, _record(391), _record(145)]
    for number, row in itertools.groupby(sorted(cells), lambda position: position[0]):
        sheet.append(_record(0, struct.pack("<IIH3xI", number, 0, 300, 0)))
        sheet += [_cell(column, cells[number, column]) for _, column in row]
    listed = _record(156, struct.pack("<II", 0, 1) + _text("rId1") + _text(title))
    kind = "application/vnd.ms-excel.sheet.binary.macroEnabled.main"
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{_PACKAGE}/content-types"><Default Extension="bin" '
        f'ContentType="{kind}"/></Types>',
        "_rels/.rels": _link("officeDocument", "xl/workbook.bin"),
        "xl/_rels/workbook.bin.rels": _link("worksheet", "worksheets/sheet1.bin"),
        "xl/workbook.bin": b"".join(
            [*map(_record, (131, 143)), listed, *map(_record, (144, 157, 132))]
        ),
        "xl/worksheets/sheet1.bin": b"".join([*sheet, _record(146), _record(130)]),
    }
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path
