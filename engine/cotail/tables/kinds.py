"""The ordinary kinds of column: amounts, ratios, words and text."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cotail.numerics import Array, floats
from cotail.tables.cells import ColumnCells
from cotail.tables.headers import name_key
from cotail.tables.schema import Kind, Values
from cotail.tables.units import without_percent, without_suffix
from cotail.tables.values import Percent, as_text, error_name
from cotail.wording import plain_number

NIL = {"nil": 0.0}
UNLIMITED = dict.fromkeys(("unlimited", "unltd", "unl", "nolimit", "inf", "infinity"), math.inf)
# For a cap that is optional. It cannot be 0, so these words all mean that there is none.
NO_CAP = UNLIMITED | dict.fromkeys(("none", "nil", "na", "notapplicable"), math.inf)


def word_of(cell: Any) -> str | None:
    """The cell's letters, if it is a word. An infinite number counts as "inf"."""
    if isinstance(cell, str):
        return None if error_name(cell) or cell.lstrip().startswith("-") else name_key(cell)
    return "inf" if isinstance(cell, float) and cell == math.inf else None


@dataclass(frozen=True)
class Amount(Kind):
    """Money, converted to the listing's unit if a suffix or the header states another.

    ``words`` gives the value of each word that may stand for an amount.
    """

    words: Mapping[str, float] = field(default_factory=lambda: NIL)
    advice: str = "Enter a number."
    allows_percent: bool = False
    style = "money"
    is_numeric = True

    def read(self, column: ColumnCells) -> Values:
        return self.read_parts(column, column.cells, range(len(column.cells)))

    def read_parts(self, column: ColumnCells, parts: Sequence[Any], rows: Sequence[int]) -> Array:
        unit = column.context.money_unit
        scales = np.full(len(parts), column.header.unit.scale or unit, float)
        bare, worded = list(parts), {}
        for place, cell in enumerate(parts):
            if isinstance(cell, Percent) and 0 < cell < 10 and not self.allows_percent:
                column.report(rows[place], f"it shows as {cell:.0%}, and must be an amount.")
            elif cell == math.inf or (isinstance(cell, str) and not cell[-1:].isdecimal()):
                if (word := word_of(cell) or "") in self.words:
                    bare[place], worded[place] = None, self.words[word]
                elif (split := without_suffix(cell))[1]:
                    bare[place], scales[place] = split
                elif self.allows_percent and without_percent(cell)[1]:
                    bare[place], scales[place] = without_percent(cell)[0], unit / 100
        found = column.numbers(bare, rows, self.advice)
        for place in np.flatnonzero(scales != unit).tolist():
            # 1.1 × 1,000,000 is not quite 1,100,000 in binary.
            found[place] = float(f"{found[place] * scales[place] / unit:.15g}")
        found[list(worded)] = list(worded.values())
        return found

    def cell(self, value: float) -> float | str:
        return "unlimited" if value == math.inf else "unknown" if math.isnan(value) else value


@dataclass(frozen=True)
class Ratio(Kind):
    """A number or a percentage.

    In a range, under a header that says (%), 0.1 may be 0.1% or a cell that shows as 10%. The
    reading is taken that puts the column's largest entry in the ``usual`` range, if only one does.
    """

    usual: tuple[float, float] | None = None
    style: str = "percent"
    words: Mapping[str, float] = field(default_factory=lambda: NIL)
    advice: str = "Enter a number, or a percentage."
    is_numeric = True

    @property
    def may_be_percent(self) -> bool:  # type: ignore[override]
        return self.usual is not None

    def read(self, column: ColumnCells) -> Values:
        return self.read_parts(column, column.cells, range(len(column.cells)))

    def read_parts(self, column: ColumnCells, parts: Sequence[Any], rows: Sequence[int]) -> Array:
        parts = [self.words.get(word_of(cell) or "", cell) for cell in parts]
        split = [without_percent(cell) for cell in parts]
        found = column.numbers([number for number, _ in split], rows, self.advice)
        is_percent = np.array([marked for _, marked in split], bool)
        is_shown = np.array([isinstance(cell, Percent) for cell in parts], bool)
        bare = np.where(is_percent | is_shown, 0, np.abs(np.nan_to_num(found)))
        if self.usual and column.header.unit.is_percent and bare.any():
            low, high = self.usual
            largest = float(bare.max())
            if low <= largest / 100 and largest <= high:
                number = plain_number(largest, 10)
                column.report(
                    rows[int(bare.argmax())],
                    f"{number} could be {number}% or {plain_number(100 * largest, 10)}%. Take the "
                    "% out of the header, and write it in the cells.",
                )
            is_percent |= (largest > high) & ~is_shown
        return floats(found / np.where(is_percent, 100, 1))


@dataclass(frozen=True)
class Word(Kind):
    """``spellings`` gives each value, and the other ways to write it."""

    spellings: Mapping[str, tuple[str, ...]]

    @property
    def choices(self) -> Sequence[str]:
        return list(self.spellings)

    def read(self, column: ColumnCells) -> Values:
        meanings = {
            name_key(spelling): word
            for word, others in self.spellings.items()
            for spelling in (word, *others)
        }

        def meaning(cell: Any) -> str:
            if (key := name_key(as_text(cell))) not in meanings:
                raise ValueError(f"is unknown. Use one of: {', '.join(self.spellings)}.")
            return meanings[key]

        return column.each(meaning)


class Text(Kind):
    def read(self, column: ColumnCells) -> Values:
        return column.each(as_text)
