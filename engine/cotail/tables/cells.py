"""One column's cells on their way to values, with what is needed to read them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from cotail.numerics import Array
from cotail.tables.columns import Column
from cotail.tables.headers import Header
from cotail.tables.table import Table
from cotail.tables.values import as_text


@dataclass(frozen=True)
class Context:
    """What the other tables settle.

    ``money_unit`` is that of the listing, such as 1,000 for £000. ``years`` are the first year and
    the treaty year, which give a two-digit year its century.
    """

    money_unit: float = 1
    years: tuple[int, int] | None = None


@dataclass(frozen=True, eq=False)
class ColumnCells:
    """An empty cell is None. ``report`` takes a row, from 0, and its problem."""

    table: Table
    header: Header
    cells: Sequence[Any]
    report: Callable[[int, str], None]
    context: Context

    def numbers(
        self, parts: Sequence[Any], rows: Sequence[int], advice: str = "Enter a number."
    ) -> Array:
        """``parts`` of the cells in ``rows`` as numbers; NaN where empty or unreadable."""
        return self.table.numbers(Column(parts), lambda j, text: self.report(rows[j], text), advice)

    def each(self, read: Callable[[Any], Any]) -> np.ndarray:
        """``read`` of each filled cell. It raises ValueError with the words that follow the
        cell."""
        found = np.full(len(self.cells), None, object)
        once = lru_cache(maxsize=256, typed=True)(read)  # years and words repeat down a column
        for row, cell in enumerate(self.cells):
            try:
                if cell is not None:
                    found[row] = (once if isinstance(cell, str | float | int) else read)(cell)
            except ValueError as error:
                self.report(row, f'"{as_text(cell)[:30]}" {error}')
        return found
