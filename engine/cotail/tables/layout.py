"""Finds the table in a grid: its titles, its header, its rows and its footnotes."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from cotail.errors import CotailError
from cotail.numerics import Indices
from cotail.tables.dates import is_year
from cotail.tables.frames import frame_grid, is_frame
from cotail.tables.grid import Grid
from cotail.tables.header_rows import Expected, HeaderRows, Row, words_in
from cotail.tables.headers import Header, parse_header
from cotail.tables.ledger import Ledger, Role, Unused
from cotail.tables.long_column import rows_holding, top_and_below
from cotail.tables.schema import Schema
from cotail.tables.table import Table
from cotail.tables.units import Unit, is_figure, units_in
from cotail.tables.values import as_rows, as_text, describe, error_name, is_blank

Columns = Sequence[Sequence[Any]]
_TOP_ROWS = 80  # of those that are filled. The header is looked for in these
_PROSE = re.compile(r"(?i)\W*[*†]|\W*(?:notes?|nb|source|remarks?)\b|(?:.*?[^\W\d]{2}\S*\s){2}")


def as_grid(schema: Schema, source: Any) -> Grid:
    """From a data frame, a range or a file's ``Grid``."""
    if isinstance(source, Grid):
        return source
    if is_frame(source):
        return frame_grid(schema, source)
    return Grid.of_range(as_rows(source, flat_is_column=True))


def find_table(name: str, grid: Grid, expected: Expected) -> Table:
    of_claims = expected.schema.of_claims
    columns: Columns = grid.as_shown(expected.is_group, with_percentages=not of_claims)
    filled = _filled_rows(columns)
    if not filled.size:
        raise CotailError(f"{name} is empty. Select the table with its header.")
    ledger = Ledger(len(grid))
    if not of_claims and (labels := _label_column(columns, filled, expected)) is not None:
        ledger = Ledger(len(columns), is_turned=True)
        columns = _turned(columns, labels, expected, ledger)
        filled = _filled_rows(columns)
    top = [row_of(columns, row) for row in filled[:_TOP_ROWS]]
    found = HeaderRows(top, expected, is_frame=grid.is_frame and not ledger.is_turned)
    for place in found.places or ([0] if expected.schema.fields else []):
        for cell in filter(error_name, top[place]):
            raise CotailError(f"{name} {describe(cell)} where its header should be.")

    ledger.row_roles[:] = Role.EMPTY
    ledger.enter(Role.VALUE, filled)
    start = found.places[-1] + 1 if found.places else _leading_words(top)
    ledger.enter(Role.TITLE, filled[:start])
    ledger.enter(Role.HEADER, filled[found.places])
    ledger.enter(Role.UNIT, filled[found.unit_rows])
    for place, heading in enumerate(top[:start]):
        if place in found.places or words_in(heading):
            role = ledger.row_roles[filled[place]]
            ledger.enter(role, _repeats(heading, columns, filled[start:]))
    rows = ledger.rows(Role.VALUE)
    rows, footnotes = np.split(rows, [_start_of_footnotes(columns, rows, expected)])
    ledger.enter(Role.FOOTNOTE, footnotes)
    if not ledger.is_turned:
        for row in ledger.rows(Role.TITLE, Role.FOOTNOTE).tolist():
            ledger.texts[row] = Role(ledger.row_roles[row]), text_of(row_of(columns, row))

    headers, groups = found.headers(has_merges=bool(grid.formats.merges))
    headers = _with_units(headers, grid, ledger, rows)
    positions = []
    for place, (header, cells) in enumerate(zip(headers, columns)):
        if header.is_passed_over:
            ledger.unused.append(Unused("it says so", column=place))
        elif header.text or not all(is_blank(cells[row]) for row in rows):
            positions.append(place)
    return Table(name, grid, columns, headers, positions, rows, ledger, groups)


def text_of(cells: Row) -> str:
    """Of a title. A label's unit is left out if it belongs to the figure beside it."""
    texts = [as_text(cell) for cell in cells if not is_blank(cell)]
    for place, (label, beside) in enumerate(pairwise(texts)):
        is_full_year = is_year(beside) and len(beside) > 3
        if is_figure(beside) and not is_full_year:
            texts[place] = parse_header(label).name or label
    return " ".join(dict.fromkeys(texts))


def is_words(cells: Row) -> bool:
    """It has no number, amount, date or claim number, and so is no row of a table."""
    filled = [cell for cell in cells if cell is not None]
    if filled != words_in(cells) or any(re.fullmatch(r"\S*\d\S*", cell) for cell in filled):
        return False
    return len(filled) == 1 or not any(map(is_figure, filled))


def row_of(columns: Columns, row: int) -> list[Any]:
    return [None if is_blank(cells[row]) else cells[row] for cells in columns]


def _filled_rows(columns: Columns) -> Indices:
    """A long column of numbers settles most rows, so it is looked at first."""
    tops = sorted((top_and_below(cells)[0] for cells in columns), key=len)
    empty: Sequence[int] = range(len(tops[0]) if tops else 0)
    for cells in tops:
        no_numbers = (r for r in empty if type(cell := cells[r]) is not float or cell != cell)
        empty = [row for row in no_numbers if is_blank(cells[row])]
    return np.delete(np.arange(len(columns[0]) if columns else 0), empty)


def _leading_words(rows: Sequence[Row]) -> int:
    """How many rows of titles a table with no header has."""
    has_more = (len(row) - row.count(None) > len(words_in(row)) for row in rows)
    return next((place for place, more in enumerate(has_more) if more), 0)


def _repeats(cells: Row, columns: Columns, later: Indices) -> list[int]:
    """Where a heading comes again in the ``later`` rows, as above each year. With two of its names
    it may differ elsewhere, but not over numbers: those columns may have moved, or changed unit."""
    if not later.size:
        return []
    filled = [j for j, cell in enumerate(cells) if cell is not None]
    over_numbers = [j for j in filled if any(is_figure(columns[j][row]) for row in later[:5])]
    found = []
    for place in {filled[0], filled[-1]}:
        for row in rows_holding(cells[place], columns[place]):
            other = row_of(columns, row)
            same = [j for j in filled if other[j] == cells[j]]
            is_alike = len(same) > 1 and set(over_numbers) <= set(same) and is_words(other)
            if row >= later[0] and (other == cells or is_alike):
                found.append(row)
    return found


def _start_of_footnotes(columns: Columns, rows: Indices, expected: Expected) -> int:
    """The last rows of words: from a sentence on or, under claims, from an empty row on."""
    start = rows.size
    for place in range(rows.size - 1, 0, -1):
        cells = row_of(columns, rows[place])
        texts = list(dict.fromkeys(words_in(cells)))
        if not is_words(cells) or expected.is_entry(texts[0]):
            break
        is_apart = expected.schema.of_claims and rows[place] > rows[place - 1] + 1
        if is_apart or (len(texts) <= 2 and any(map(_PROSE.match, texts))):
            start = place
    return start


def _with_units(headers: list[Header], grid: Grid, ledger: Ledger, rows: Indices) -> list[Header]:
    """A title's unit holds for each column that states none. A scale that the column's format
    already shows is only how its amounts look."""
    stated = ledger.title_unit
    scaled_cells = cache(grid.formats.scaled_cells)  # which searches the whole sheet
    found = []
    for place, header in enumerate(headers):
        scale, currency, is_percent = header.unit
        unit = Unit(scale or stated.scale, currency or stated.currency, is_percent)
        if unit.is_scaled and rows.size:
            first_cell = (place, rows[0]) if ledger.is_turned else (rows[0], place)
            if scaled_cells().get(first_cell) == unit.scale:
                unit = unit._replace(scale=1)
        found.append(replace(header, unit=unit))
    return found


def _label_column(columns: Columns, filled: Indices, expected: Expected) -> int | None:
    """If the table lies on its side, the column that holds its names."""
    rows = [row_of(columns, row) for row in filled[:_TOP_ROWS]]
    across = [expected.merit(row)[1] for row in rows]
    down = [expected.merit(cells)[1] for cells in zip(*rows)]
    place = down.index(max(down))
    if max(across) != 1:
        return None
    labels = [row[place] for row in rows[across.index(1) :]]
    beside = rows[across.index(1)][place + 1 :]
    has_figures_beside = any(map(is_figure, beside)) and not any(map(is_figure, labels))
    has_values = any(cell is not None for cell in beside)
    return place if has_figures_beside or (down[place] > 1 and has_values) else None


def _turned(columns: Columns, label_column: int, expected: Expected, ledger: Ledger) -> Columns:
    """Each row becomes a column. Titles and footnotes go to the ``ledger``."""
    rows = [row_of(columns, row) for row in range(len(columns[0]))]
    is_known = [expected.merit([row[label_column]])[1] > 0 for row in rows]
    beside = [row[label_column + 1 :] for row in rows]
    widths = [len(cells) - cells.count(None) for cells in beside]
    first = is_known.index(True)
    # A row above belongs to the table if it is as wide, and is no title that states a unit.
    while first and widths[first - 1] >= widths[first] and not units_in(text_of(beside[first - 1])):
        first -= 1
    for place, row in enumerate(rows):
        is_footnote = not (widths[place] or is_known[place])
        if (text := text_of(row)) and (place < first or is_footnote):
            ledger.texts[place] = Role.TITLE if place < first else Role.FOOTNOTE, text
            row[:] = [None] * len(row)
    labels = [parse_header(as_text(row[label_column])) for row in rows]
    for field in expected.schema.labels[:1]:  # whose name is often left out of the corner
        if rows[first][label_column] is None and not any(map(field.matches, labels)):
            rows[first][label_column] = field.name
    return rows
