"""Text into columns of text: the separator, stray quotes and rows of unequal length."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from cotail import CotailError
from cotail.tables import Rows, columns_of, is_number_text

TOP_ROWS = 2000  # these decide the table's width


def parse_columns(name: str, text: str, separator: str) -> list[list[str]]:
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


def find_separator(text: str) -> str:
    top = text[:60_000]
    for separator in "\t;|":
        rows = [row for row in _reader(top, separator) if row]
        split = [row for row in rows if len(row) > 1]
        if 2 * len(split) > len(rows) and not _is_inside_cells(separator, top):
            return separator
    # One column of decimal commas or thousands also splits at commas, but its header does not.
    lines = [line for line in top.splitlines()[:500] if line.strip()]
    amounts = [line for line in lines if is_number_text(line)]
    headings = lines[: lines.index(amounts[0])] if amounts else lines
    padded = any(re.search(r",0\d", line) for line in amounts)
    single = "," not in headings[-1] if headings else padded
    return ";" if single and len(amounts) > len(lines) / 2 else ","


def _is_inside_cells(mark: str, text: str) -> bool:
    """As the semicolons of a payment pattern are: commas make a table whose header has no mark."""
    rows = [row for row in _reader(text, ",") if any(row)]
    first = next((place for place, row in enumerate(rows) if mark in "".join(row)), 0)
    header, body = rows[max(first - 1, 0)], rows[first:]
    return first > 0 and len(header) > 1 and all(len(row) == len(header) for row in body)


def _rectangle(name: str, rows: Rows, separator: str) -> Rows:
    """A row with more entries than the header has been split in the wrong places."""
    widths = Counter(len(row) for row in rows[:TOP_ROWS] if row)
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
