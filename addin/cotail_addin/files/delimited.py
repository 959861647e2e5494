"""CSV and its relatives, in the encodings and with the separators that people save them in."""

import codecs
import contextlib
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from cotail import CotailError
from cotail_addin.cells.text_numbers import is_number_text
from cotail_addin.cells.values import Rows
from cotail_addin.files.limits import check_extent
from cotail_addin.files.sheet import Sheet, columns_of

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = (
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1257",
    "cp932",
    "gbk",
    "latin-1",
)
_TOP_ROWS = 2000  # these decide the table's width
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,14}")
_DECIMAL = re.compile(r"0|-?(?:[1-9][0-9]*|[0-9]+\.[0-9]+)")
_EVIDENT_POINT = re.compile(r"-?[0-9]+\.(?:[0-9]{1,2}|[0-9]{4,})")


def read_delimited(name: str, content: bytes, wanted: Sequence[str]) -> Sheet:
    """``wanted`` are column names to expect."""
    lines = content.count(b"\n") or content.count(b"\r")
    check_extent(name, lines)
    text = _decode(name, content, wanted).rstrip("\x1a")
    if re.match(r"(?is)\s*(?:<(?:!doctype|html|table|\?xml|meta|head)|mime-version)", text[:200]):
        raise CotailError(
            f"{name} is an HTML or XML page, not a table of cells. Open it in Excel and save it as "
            "xlsx or CSV."
        )
    if declared := re.match(r'(?i)"?sep=(.)"?[^\w\r\n]*(?=[\r\n])', text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text)
    check_extent(name, lines, text.count(separator) // max(lines, 1) + 1)
    columns = _loaded(name, text, separator) or _parsed(name, text, separator)
    if re.search(r"NA\b(?<!\wNA)", text):  # how R writes a blank
        columns = [["" if cell == "NA" else cell for cell in column] for column in columns]
    return Sheet(columns, separator=separator)


def _loaded(name: str, text: str, separator: str) -> list[list[Any]] | None:
    """A long file, if below its top each line is one full row. numpy reads that much faster."""
    *top, rest = text.split("\n", _TOP_ROWS)
    if len(top) < _TOP_ROWS or sum(line.count('"') for line in top) % 2 or not rest.strip():
        return None
    columns, content = (
        _parsed(name, "\n".join(top) + "\n", separator),
        rest.encode().rstrip(b"\r\n"),
    )
    for kinds in dict.fromkeys([tuple(map(_kind_of, columns)), (object,) * len(columns)]):
        fields = np.dtype([("", kind) for kind in kinds])
        options: dict[str, Any] = {"comments": None, "delimiter": separator, "quotechar": '"'}
        try:
            table = np.loadtxt(io.BytesIO(content), fields, ndmin=1, encoding="utf-8", **options)
        except (ValueError, TypeError):
            continue
        below = [table[field] for field in fields.names or ()]
        exact = all(own.dtype == object or (np.abs(own) < 2**53).all() for own in below)
        if exact and len(table) == content.count(b"\n") + 1:
            return list(map(_continued, columns, below))
    return None


def _kind_of(top: list[str]) -> type:
    """A number type only if it leaves no doubt about the decimal mark."""
    sample = top[len(top) // 2 :]
    if all(map(_WHOLE.fullmatch, sample)):
        return int
    evident = any(_EVIDENT_POINT.fullmatch(cell) for cell in sample)
    return float if evident and all(map(is_number_text, sample)) else object


def _continued(top: list[Any], below: Any) -> list[Any]:
    """Numbers near the top become floats too, or a repeated row would look different."""
    if below.dtype != object:
        plain = _WHOLE if below.dtype.kind == "i" else _DECIMAL
        top = [float(cell) if plain.fullmatch(cell) else cell for cell in top]
        below = below.astype(float, copy=False)
    top += below.tolist()
    return top


def _parsed(name: str, text: str, separator: str) -> list[list[str]]:
    rows = _rows(name, text, separator)
    if len(rows) < (text.count("\n") or text.count("\r")) and _swallowed_row(rows, separator):
        mark = re.escape(separator)
        dittos = re.sub(rf'(?m)(^|(?<={mark}))"(?={mark}|\r?$)', '""""', text)
        rows = _rows(name, dittos, separator)
        if number := _swallowed_row(rows, separator):
            raise CotailError(f"{name} row {number} has a quote that swallows the next. Remove it.")
    return columns_of(_rectangle(name, rows, separator))


def _rows(name: str, text: str, separator: str) -> Rows:
    try:
        return list(_reader(text, separator, strict=True))
    except csv.Error:
        return _lenient_rows(name, text, separator)


def _swallowed_row(rows: Rows, separator: str) -> int | None:
    """The row with an entry that runs over a line's end and holds a whole row's separators."""
    for number, row in enumerate(rows, 1):
        for place, cell in enumerate(row):
            first, end, rest = cell.partition("\n")
            sides = first.count(separator), rest.rpartition("\n")[2].count(separator)
            if end and len(row) > 1 and sides == (len(row) - 1 - place, place):
                return number
    return None


def _decode(name: str, content: bytes, wanted: Sequence[str]) -> str:
    encodings = [encoding for mark, encoding in _MARKS if content.startswith(mark)][:1]
    if not encodings and 4 * content[:400].count(0) > len(content[:400]):
        little = content[1:400:2].count(0) > content[:400:2].count(0)
        encodings = ["utf-16-le" if little else "utf-16-be"]
    # A code page is not marked in the file. Digits are the same in all of them, so only names
    # depend on it: take the first page in which the names asked for appear.
    readable: list[str] = []
    for encoding in encodings or ("utf-8-sig", *_CODE_PAGES):
        with contextlib.suppress(UnicodeDecodeError):
            text = content.decode(encoding)
            top = text[:20_000].casefold()
            if "\0" in text:
                break
            if encoding == "utf-8-sig" or all(each.strip().casefold() in top for each in wanted):
                return text
            readable = readable or [text]
    if not readable:
        raise CotailError(
            f"{name} is not a text file or a spreadsheet: it holds NUL or other binary bytes. "
            f"Save it again as CSV or xlsx."
        )
    return str(readable[0])


def _reader(text: str, separator: str, *, strict: bool = False) -> Iterator[list[str]]:
    # Decoding a little at a time takes less memory than StringIO, and lets a progress bar move.
    lines = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _lenient_rows(name: str, text: str, separator: str) -> Rows:
    """Spaces after a closing quote are harmless. A quote left open would swallow claims."""
    try:
        rows = list(_reader(text, separator))
    except csv.Error:
        rows = None
    if rows is None or text.count('"') % 2:
        lines = (i for i, line in enumerate(text.splitlines(), 1) if line.count('"') % 2)
        raise CotailError(
            f"{name} row {next(lines, 1)} has a quote that is never closed. Remove it."
        )
    return rows


def _separator(text: str) -> str:
    top = text[:60_000]
    for separator in "\t;|,":
        rows = [row for row in _reader(top, separator) if row]
        split = [row for row in rows if len(row) > 1]
        if separator != "," and 2 * len(split) > len(rows):
            return separator
    # One column of decimal commas or thousands also splits at commas, but its header does not.
    lines = [line for line in top.splitlines()[:500] if line.strip()]
    amounts = [line for line in lines if is_number_text(line)]
    headings = lines[: lines.index(amounts[0])] if amounts else lines
    padded = any(re.search(r",0\d", line) for line in amounts)
    single = "," not in headings[-1] if headings else padded
    return ";" if single and len(amounts) > len(lines) / 2 else ","


def _rectangle(name: str, rows: Rows, separator: str) -> Rows:
    """A row with more entries than the header has been split in the wrong places."""
    widths = Counter(len(row) for row in rows[:_TOP_ROWS] if row)
    if not widths:
        raise CotailError(f"{name} is empty.")
    usual = widths.most_common(1)[0][0]
    numbered = (i for i, row in enumerate(rows) if any(map(is_number_text, row)) and len(row) > 1)
    # Shorter rows before the first full one may be a block of terms.
    first = next((i for i in numbered if len(rows[i]) >= usual), 0)
    wordy = [
        row for row in reversed(rows[:first]) if any(row) and not any(map(is_number_text, row))
    ]
    header: list[str] = max(wordy, key=len, default=[])
    if separator != "," and len(header) == usual - 1 > 0 and rows[first][-1].strip():
        header.insert(0, "")  # R's write.table gives its row names no heading
    top = next((i for i, row in enumerate(rows[:first]) if row is header), -1) + 1
    width = len(header) if len(header) > 1 else usual
    for place in np.flatnonzero(np.fromiter(map(len, rows), int, len(rows)) != width).tolist():
        row = rows[place]
        if place >= top and any(cell.strip() for cell in row[width:]):
            raise CotailError(
                f"{name} row {place + 1} has {len(row)} entries where {width} are expected. Put "
                "quotes around numbers that contain the separator."
            )
        row[:] = row[:width] + [""] * (width - len(row))
    return rows
