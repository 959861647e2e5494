"""A column whose lower cells are all numbers. Left as an array, a million of them cost nothing."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from cotail.numerics import Array, Indices


class LongColumn(Sequence[Any]):
    def __init__(self, top: Sequence[Any], below: Array) -> None:
        self.top, self.below = top, below

    def __len__(self) -> int:
        return len(self.top) + self.below.size

    def __getitem__(self, place: Any) -> Any:
        rows = range(len(self))[place]
        if isinstance(rows, range):
            return [self[row] for row in rows]
        return self.top[rows] if rows < len(self.top) else self.below.item(rows - len(self.top))

    def __iter__(self) -> Iterator[Any]:
        return iter([*self.top, *self.below.tolist()])


def top_and_below(cells: Sequence[Any]) -> tuple[Sequence[Any], Array]:
    """Any other column is all top."""
    return (cells.top, cells.below) if isinstance(cells, LongColumn) else (cells, np.empty(0))


def rows_holding(cell: Any, cells: Sequence[Any]) -> Iterator[int]:
    top, below = top_and_below(cells)
    row = -1
    with contextlib.suppress(ValueError):
        while True:
            yield (row := top.index(cell, row + 1))
    if isinstance(cell, float):
        yield from (len(top) + np.flatnonzero(below == cell)).tolist()


def taken(cells: Sequence[Any], rows: Indices) -> Sequence[Any]:
    """Those in the ascending ``rows``. An unbroken run of them is sliced, which is quick."""
    top, below = top_and_below(cells)
    if rows.size and rows[-1] - rows[0] == rows.size - 1:
        start, end = np.maximum([rows[0] - len(top), rows[-1] + 1 - len(top)], 0)
        kept, numbers = top[rows[0] : rows[-1] + 1], below[start:end]
    else:
        in_top = rows < len(top)
        kept, numbers = [top[row] for row in rows[in_top].tolist()], below[rows[~in_top] - len(top)]
    return LongColumn(kept, numbers) if numbers.size else kept


def replaced(cells: Sequence[Any], changes: Mapping[int, Any]) -> Sequence[Any]:
    return [changes.get(row, cell) for row, cell in enumerate(cells)] if changes else cells
