"""What every entrance gives the reader: a rectangle of cells, and their formats."""

import itertools
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from cotail.tables.columns import is_number
from cotail.tables.date_columns import caller_dates
from cotail.tables.long_column import replaced
from cotail.tables.values import Percent, Rows, is_blank

Position = tuple[int, int]  # a row and a column, from 0


@dataclass(frozen=True, kw_only=True)
class Formats:
    """What a file shows beyond its cells' values. A merge is its first cell and its last."""

    merges: Sequence[tuple[Position, Position]] = ()
    hidden_columns: Collection[int] = ()
    dates_from_1904: bool = False

    def notes(self) -> list[str]:
        """Cautions on the file as a whole."""
        return []

    def summary_rows(self, columns: Sequence[int]) -> list[int]:
        """Where one of ``columns`` holds a SUM or the like over several rows of itself."""
        return []

    def currencies(self, column: int) -> Mapping[str, Sequence[int]]:
        """The rows whose number format shows each currency, if the workbook has several."""
        return {}

    def scaled_cells(self) -> Mapping[Position, float]:
        """Those that are formatted to show thousands or millions, with that scale."""
        return {}

    def percentages(self) -> Collection[Position]:
        """The cells that are formatted so."""
        return ()


@dataclass(frozen=True, eq=False)
class Grid:
    """``decimal`` is the user's word on the decimal mark. ``expects_point`` is for text in which
    1.234 would have a decimal point. ``is_frame`` says that the top row is a frame's header."""

    columns: Sequence[Sequence[Any]]
    formats: Formats = field(default_factory=Formats)
    decimal: int | None = None
    expects_point: bool = False
    is_frame: bool = False

    @classmethod
    def of_range(cls, rows: Rows) -> "Grid":
        formats = Formats(dates_from_1904=caller_dates().from_1904)
        return cls(columns_of(_without_trailing_blanks(rows)), formats)

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    @property
    def has_numbers(self) -> bool:
        """Near its top."""
        return any(is_number(cell) for column in self.columns for cell in column[:500])

    def rows(self) -> Rows:
        return list(zip(*self.columns))

    def as_shown(
        self, is_group: Callable[[Any], bool], *, with_percentages: bool
    ) -> list[Sequence[Any]]:
        """The columns, with a merged cell's value in every cell under it. Text that is merged
        along an otherwise empty row is a title and stays one cell, unless it ``is_group``."""
        changes: list[dict[int, Any]] = [{} for _ in self.columns]
        for row, column in self.formats.percentages() if with_percentages else ():
            if row < len(self) and type(cell := self.columns[column][row]) in (float, int):
                changes[column][row] = Percent(cell)
        for (top, left), (bottom, right) in self.formats.merges:
            if top >= len(self) or left >= len(self.columns):
                continue
            cell = changes[left].get(top, self.columns[left][top])
            is_alone = sum(not is_blank(cells[top]) for cells in self.columns) == 1
            if top < bottom or not is_alone or is_group(cell):
                for of_column in changes[left : right + 1]:
                    of_column.update(dict.fromkeys(range(top, min(bottom + 1, len(self))), cell))
        return list(map(replaced, self.columns, changes))


def columns_of(rows: Rows) -> list[list[Any]]:
    """Several times as fast as zip on a million rows."""
    cells = list(itertools.chain.from_iterable(rows))
    width = len(rows[0]) if rows else 0
    return [cells[j::width] for j in range(width)]


def _without_trailing_blanks(rows: Rows) -> Rows:
    """A whole-column reference is a million rows, nearly all of them the same empty one."""
    end = len(rows)
    if end and isinstance(rows[-1], list | tuple) and all(map(is_blank, rows[-1])):
        for run in (1000, 20):
            while end > run and rows[end - run : end].count(rows[-1]) == run:
                end -= run
    while end and all(map(is_blank, rows[end - 1])):
        end -= 1
    return rows[:end]
