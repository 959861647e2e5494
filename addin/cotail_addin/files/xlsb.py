"""What calamine does not tell of a binary workbook, from the records of [MS-XLSB]."""

import struct
from collections.abc import Iterator

from cotail.reading.values import ERROR_NAMES
from cotail_addin.files.package import Archive
from cotail_addin.files.sheet import SheetFacts

WORKBOOK = "xl/workbook.bin"
_ROW, _COLUMNS, _PROPERTIES, _SHEET, _FILTER = 0, 60, 153, 156, 163
# A short cell leaves out its column, which is the one after the last.
_CELLS, _SHORT_CELLS = {*range(1, 12), 62}, set(range(12, 19))
_ERROR_AT = {3: 8, 11: 8, 14: 4}  # where each kind of error cell has its code


def xlsb_facts(archive: Archive, title: str) -> SheetFacts:
    sheets = {}
    for _, body in _records(archive.read(WORKBOOK), {_SHEET}):
        link, rest = _text(body[8:])
        sheets[_text(rest)[0]] = link
    content = archive.read(archive.links(WORKBOOK)[sheets[title]][1])
    errors, hidden, filtered, row, column = {}, set[int](), False, 0, -1
    for kind, body in _records(content, {_ROW, _COLUMNS, _FILTER, *_CELLS, *_SHORT_CELLS}):
        if kind == _ROW:
            row, column = int.from_bytes(body[:4], "little"), -1
        elif kind == _FILTER:
            filtered = True
        elif kind == _COLUMNS:
            first, last, flags = struct.unpack_from("<II8xH", body)
            hidden.update(range(first, min(last, 2**14) + 1) if flags & 1 else ())
        else:
            column = column + 1 if kind in _SHORT_CELLS else int.from_bytes(body[:4], "little")
            if kind in _ERROR_AT:
                errors[row, column] = ERROR_NAMES.get(body[_ERROR_AT[kind]], "#N/A")
    properties = _records(archive.read(WORKBOOK), {_PROPERTIES})
    return SheetFacts(errors, hidden, filtered, any(body[0] & 1 for _, body in properties))


def _records(content: bytes, wanted: set[int]) -> Iterator[tuple[int, bytes]]:
    place = 0
    while place < len(content):
        kind, place = _number(content, place)
        size, place = _number(content, place)
        if kind in wanted:
            yield kind, content[place : place + size]
        place += size


def _number(content: bytes, place: int) -> tuple[int, int]:
    """Seven bits to a byte, lowest first. The eighth says that more follow."""
    if content[place] < 128:
        return content[place], place + 1
    rest, end = _number(content, place + 1)
    return content[place] - 128 + (rest << 7), end


def _text(body: bytes) -> tuple[str, bytes]:
    end = 4 + 2 * max(struct.unpack_from("<i", body)[0], 0)
    return body[4:end].decode("utf-16-le"), body[end:]
