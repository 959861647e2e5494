"""What became of each cell of a table. One that is not empty has exactly one role."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike

from cotail.numerics import Indices
from cotail.tables.units import Unit, unit_in


class Role(IntEnum):
    VALUE = 0
    TITLE = 1  # above the header, or over a section
    HEADER = 2
    UNIT = 3
    FOOTNOTE = 4
    TOTAL = 5
    EMPTY = 6  # a row with no amounts
    INCOMPLETE = 7
    SMALL = 8
    UNUSED = 9


@dataclass(frozen=True, eq=False)
class Unused:
    """Cells that move no figure. None stands for every row, or for every column."""

    reason: str
    rows: Indices | None = None
    column: int | None = None


class Ledger:
    """A row holds values until it is given another role. Rows and columns count from 0. Of a table
    that ``is_turned``, they are the sheet's columns and rows.

    ``texts`` are the titles and footnotes, by the sheet's row.
    """

    def __init__(self, rows: int, *, is_turned: bool = False) -> None:
        self.is_turned = is_turned
        self.directions = ("column", "row") if is_turned else ("row", "column")
        self.row_roles = np.zeros(rows, np.int8)
        self.texts: dict[int, tuple[Role, str]] = {}
        self.unused: list[Unused] = []

    @property
    def title_unit(self) -> Unit:
        return unit_in(" ".join(text for role, text in self.texts.values() if role is Role.TITLE))

    def enter(self, role: Role, rows: ArrayLike) -> None:
        self.row_roles[np.asarray(rows, np.intp)] = role

    def rows(self, *roles: Role) -> Indices:
        return np.flatnonzero(np.any([self.row_roles == role for role in roles], axis=0))

    def role_of(self, row: int, column: int) -> Role:
        """Of a cell at that place in the sheet."""
        if row in self.texts:
            return self.texts[row][0]
        if self.is_turned:
            row, column = column, row
        is_unused = any(
            each.column in (None, column) and (each.rows is None or row in each.rows)
            for each in self.unused
        )
        return Role(self.row_roles[row]) or (Role.UNUSED if is_unused else Role.VALUE)


def row_runs(rows: Indices, most: int = 8) -> str:
    """Such as "1 to 3, 7", counting from 1."""
    runs = np.split(rows + 1, np.flatnonzero(np.diff(rows) > 1)[:most] + 1) if rows.size else []
    texts = [f"{run[0]}" if run.size == 1 else f"{run[0]} to {run[-1]}" for run in runs[:most]]
    return ", ".join(texts) + (", …" if len(runs) > most else "")
