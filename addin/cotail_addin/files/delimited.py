"""CSV and its relatives, as a grid."""

import io
import itertools
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from cotail import CotailError
from cotail.tables import Grid, LongColumn, is_number_text
from cotail_addin.files.encodings import decode
from cotail_addin.files.limits import check_extent
from cotail_addin.files.splitting import TOP_ROWS, find_separator, parse_columns

_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,14}")
_DECIMAL = re.compile(r"0|-?(?:[1-9][0-9]*|[0-9]+\.[0-9]+)")
_EVIDENT_POINT = re.compile(r"-?[0-9]+\.(?:[0-9]{1,2}|[0-9]{4,})")


def read_delimited(name: str, content: bytes, wanted: Sequence[str]) -> Grid:
    """``wanted`` are column names to expect."""
    lines = _count(content, "\n") or _count(content, "\r")
    check_extent(name, lines)
    text = decode(name, content, wanted).rstrip("\x1a")
    if re.match(r"(?is)\s*(?:<(?:!doctype|html|table|\?xml|meta|head)|mime-version)", text[:200]):
        raise CotailError(
            f"{name} is an HTML or XML page, not a table of cells. Open it in Excel and save it as "
            "xlsx or CSV."
        )
    if declared := re.match(r'(?i)"?sep=(.)"?[^\w\r\n]*(?=[\r\n])', text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = find_separator(text)
    check_extent(name, lines, text.count(separator) // max(lines, 1) + 1)
    columns: Sequence[Sequence[Any]] = _loaded(name, text, separator) or parse_columns(
        name, text, separator
    )
    if re.search(r"NA\b(?<!\wNA)", text):  # how R writes a blank
        columns = [["" if cell == "NA" else cell for cell in column] for column in columns]
    return Grid(columns, expects_point=separator == ",")


def _count(content: bytes, mark: str) -> int:
    """Several times as fast as ``content.count``."""
    blocks = np.array_split(np.frombuffer(content, np.uint8), len(content) // 2**18 + 1)
    return sum(int(np.count_nonzero(block == ord(mark))) for block in blocks)


def _loaded(name: str, text: str, separator: str) -> list[Sequence[Any]] | None:
    """A long file, if below its top each line is one full row. numpy reads that much faster."""
    stream = io.BytesIO(content := text.rstrip("\r\n").encode())
    top = b"".join(itertools.islice(stream, TOP_ROWS))
    if top.count(b'"') % 2 or not re.compile(rb"\S").search(content, len(top)):
        return None
    columns = parse_columns(name, top.decode(), separator)
    lines = _count(content, "\n") + 1 - TOP_ROWS
    for kinds in dict.fromkeys([tuple(map(_kind_of, columns)), (object,) * len(columns)]):
        fields = np.dtype([("", kind) for kind in kinds])
        options: dict[str, Any] = {"comments": None, "delimiter": separator, "quotechar": '"'}
        stream.seek(len(top))
        try:
            table = np.loadtxt(stream, fields, ndmin=1, encoding="utf-8", **options)
        except (ValueError, TypeError):
            continue
        below = [table[field] for field in fields.names or ()]
        exact = all(
            each.dtype == object or -(2**53) < each.min() <= each.max() < 2**53 for each in below
        )
        if exact and len(table) == lines:
            return list(map(_continued, columns, below))
    return None


def _kind_of(top: list[str]) -> type:
    """A number type only if it leaves no doubt about the decimal mark."""
    sample = top[len(top) // 2 :]
    if all(map(_WHOLE.fullmatch, sample)):
        return int
    evident = any(_EVIDENT_POINT.fullmatch(cell) for cell in sample)
    return (
        float
        if evident and all(_DECIMAL.fullmatch(c) or is_number_text(c) for c in sample)
        else object
    )


def _continued(top: list[Any], below: Any) -> Sequence[Any]:
    """Numbers near the top become floats too, or a repeated row would look different."""
    if below.dtype == object:
        return [*top, *below.tolist()]
    plain = _WHOLE if below.dtype.kind == "i" else _DECIMAL
    top = [float(cell) if plain.fullmatch(cell) else cell for cell in top]
    return LongColumn(top, below.astype(float, copy=False))
