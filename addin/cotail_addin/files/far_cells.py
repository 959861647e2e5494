"""Stray cells far from the rest. A sheet is read as one rectangle, which they would make vast."""

from collections.abc import Collection, Sequence

import numpy as np
from xlsxwriter.utility import xl_rowcol_to_cell

from cotail.toolkit import Indices
from cotail_addin.files.package import Position

GAP_ROWS, GAP_COLUMNS = 1000, 10  # empty ones, between the rest and a far cell
_MOST_FAR = 100
_CHEAP_CELLS = 200_000
_MOST_CELLS = 100_000_000  # calamine refuses more
_BYTES_A_CELL = 48  # in calamine's rectangle and in our lists


class TooLargeError(Exception):
    """Says how far a sheet reaches."""


def far_cells(filled: Sequence[Position]) -> set[Position]:
    """Those to leave out: none, unless that saves most of a large rectangle."""
    if not filled:
        return set()
    rows, columns = np.array(filled).T
    near = (rows <= _end_of_the_rest(rows, GAP_ROWS)) & (
        columns <= _end_of_the_rest(columns, GAP_COLUMNS)
    )
    whole = _area(rows, columns)
    if whole <= _CHEAP_CELLS or not near.any() or whole < 4 * _area(rows[near], columns[near]):
        near[:] = True
    _check_room(rows[near], columns[near])
    return set(zip(rows[~near].tolist(), columns[~near].tolist()))


def is_well_filled(last_cell: Position, size: int) -> bool:
    """Whether a sheet of ``size`` bytes, which says that it ends there, needs no search for far
    cells. A small sheet is searched whatever it says."""
    return size > 2**20 and 1 < (last_cell[0] + 1) * (last_cell[1] + 1) < size // 5


def far_cell_notes(far: Collection[Position]) -> list[str]:
    if not far:
        return []
    names = [xl_rowcol_to_cell(*each) for each in sorted(far)]
    listed = ", ".join(names[:3]) + (f" and {len(names) - 3} more" if names[3:] else "")
    return [f"Far cells left out: {listed}, a long way from the rest. Move up any that is a claim."]


def _end_of_the_rest(places: Indices, gap: int) -> int:
    """The row or column before the first wide gap that few cells lie beyond."""
    last = np.sort(places)[-_MOST_FAR - 1 :]
    gaps = np.flatnonzero(np.diff(last) > gap)
    return int(last[gaps[0] if gaps.size else -1])


def _area(rows: Indices, columns: Indices) -> int:
    return (int(rows.max()) + 1) * (int(columns.max()) + 1)


def _check_room(rows: Indices, columns: Indices) -> None:
    """calamine ends the whole process if it is refused memory, so we ask for as much first."""
    area = _area(rows, columns)
    if area > _MOST_CELLS or not _can_have(area * _BYTES_A_CELL):
        raise TooLargeError(f"its cells reach {xl_rowcol_to_cell(rows.max(), columns.max())}")


def _can_have(size: int) -> bool:
    try:
        np.empty(size, np.uint8)
    except MemoryError:
        return False
    return True
