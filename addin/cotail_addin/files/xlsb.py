"""What calamine does not tell of a binary workbook, from the records of [MS-XLSB]."""

import itertools
import struct
from collections.abc import Iterator
from typing import NamedTuple

from cotail.tables import ERROR_NAMES
from cotail_addin.files.far_cells import far_cells, is_well_filled
from cotail_addin.files.package import Archive, Position
from cotail_addin.files.sheet import SheetFacts

WORKBOOK = "xl/workbook.bin"
_ROW, _COLUMNS, _EXTENT, _PROPERTIES, _SHEET, _FILTER = 0, 60, 148, 153, 156, 163
_MERGE = 176
# A short cell leaves out its column, which is the one after the last.
_CELLS, _SHORT_CELLS = {*range(1, 12), 62}, set(range(12, 19))
_FILLED = (_CELLS | _SHORT_CELLS) - {1, 12}  # those two have only a format
_ERROR_AT = {3: 8, 11: 8, 14: 4}  # where each kind of error cell has its code


class _Record(NamedTuple):
    kind: int
    body: bytes
    position: Position  # if it is a cell
    span: slice


def xlsb_facts(archive: Archive, title: str) -> SheetFacts:
    errors, hidden, filtered = {}, set[int](), False
    merges = []
    content = archive.read(_path(archive, title))
    for kind, body, position, _ in _records(content, {_COLUMNS, _FILTER, _MERGE, *_ERROR_AT}):
        if kind == _FILTER:
            filtered = True
        elif kind == _MERGE:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            merges.append(((top, left), (bottom, right)))
        elif kind == _COLUMNS:
            first, last, flags = struct.unpack_from("<II8xH", body)
            hidden.update(range(first, min(last, 2**14) + 1) if flags & 1 else ())
        else:
            errors[position] = ERROR_NAMES.get(body[_ERROR_AT[kind]], "#N/A")
    properties = _records(archive.read(WORKBOOK), {_PROPERTIES})
    return SheetFacts(
        errors=errors,
        hidden_columns=hidden,
        is_filtered=filtered,
        dates_from_1904=any(each.body[0] & 1 for each in properties),
        merges=merges,
    )


def without_far_cells(archive: Archive, title: str) -> tuple[bytes | None, set[Position]]:
    """A copy of the workbook, if the sheet has any, and their places."""
    path = _path(archive, title)
    content = archive.read(path)
    for extent in itertools.islice(_records(content, {_EXTENT}), 1):
        if is_well_filled(struct.unpack_from("<4xI4xI", extent.body), len(content)):
            return None, set()
    spans = {each.position: each.span for each in _records(content, _FILLED)}
    if not (far := far_cells(list(spans))):
        return None, far
    trimmed = bytearray(content)
    for position in sorted(far, reverse=True):
        del trimmed[spans[position]]
    return archive.with_parts({path: bytes(trimmed)}, packed=False), far


def _path(archive: Archive, title: str) -> str:
    sheets = {}
    for each in _records(archive.read(WORKBOOK), {_SHEET}):
        link, rest = _text(each.body[8:])
        sheets[_text(rest)[0]] = link
    return archive.links(WORKBOOK)[sheets[title]][1]


def _records(content: bytes, wanted: set[int]) -> Iterator[_Record]:
    end, row, column = 0, 0, -1
    while (start := end) < len(content):
        kind, place = _number(content, start)
        size, place = _number(content, place)
        end = place + size
        if kind == _ROW:
            row, column = int.from_bytes(content[place : place + 4], "little"), -1
        elif kind in _CELLS:
            column = int.from_bytes(content[place : place + 4], "little")
        elif kind in _SHORT_CELLS:
            column += 1
        if kind in wanted:
            yield _Record(kind, content[place:end], (row, column), slice(start, end))


def _number(content: bytes, place: int) -> tuple[int, int]:
    """Seven bits to a byte, lowest first. The eighth says that more follow."""
    if content[place] < 128:
        return content[place], place + 1
    rest, end = _number(content, place + 1)
    return content[place] - 128 + (rest << 7), end


def _text(body: bytes) -> tuple[str, bytes]:
    end = 4 + 2 * max(struct.unpack_from("<i", body)[0], 0)
    return body[4:end].decode("utf-16-le"), body[end:]
