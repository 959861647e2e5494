"""One column's cells on their way to values, with what is needed to read them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from cotail.checks import LARGEST
from cotail.numerics import Array
from cotail.reading.columns import POINT, Column
from cotail.tables.headers import Header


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
    """An empty cell is None. ``report`` takes a row, from 0, and its problem.

    ``decimal`` is the user's word on the decimal mark. ``likely_decimal`` is asked only if the
    column's own numbers leave it in doubt.
    """

    header: Header
    cells: Sequence[Any]
    report: Callable[[int, str], None]
    context: Context
    decimal: int | None
    likely_decimal: Callable[[Sequence[Any]], int | None]
    dates_from_1904: bool = False

    def numbers(
        self, parts: Sequence[Any], rows: Sequence[int], advice: str = "Enter a number."
    ) -> Array:
        """``parts`` of the cells in ``rows`` as numbers; NaN where empty or unreadable."""
        read, every = Column(parts), np.ones(len(parts), bool)
        decimal = read.evident_format(every) if self.decimal is None else self.decimal
        if decimal is None and (read.numeric & (read.numbers[0] != read.numbers[1])).any():
            decimal = self.likely_decimal(parts)
        found: Array = read.numbers[decimal or POINT].copy()
        for place, problem in read.problems(every, decimal, advice):
            self.report(rows[place], problem)
            found[place] = np.nan
        for place in np.flatnonzero(np.abs(found) > LARGEST).tolist():
            self.report(rows[place], "the number is absurdly large. Correct it.")
            found[place] = np.nan
        return found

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


def as_text(cell: Any) -> str:
    """A name such as 2020 may have been typed as a number."""
    if isinstance(cell, float) and cell.is_integer():
        return f"{cell:.0f}"
    return " ".join(str(cell).split())
