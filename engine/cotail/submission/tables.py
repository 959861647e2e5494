"""A table of a submission, whose errors name the table, the row and the column."""

from collections.abc import Collection, Sequence
from numbers import Real
from typing import Any
from unicodedata import normalize

import numpy as np

from cotail.checks import LARGEST
from cotail.errors import CotailError
from cotail.numerics import Array, Mask


def header_key(text: object) -> str:
    """Headers match in any case and spacing."""
    return " ".join(normalize("NFKC", str(text)).strip("\ufeff\u200b").casefold().split())


class Table:
    """An empty cell is None. ``row_numbers`` are those that the user sees."""

    notes: tuple[str, ...] = ()  # what its reader has to say

    def __init__(
        self,
        name: str,
        header: Sequence[str],
        columns: Sequence[Sequence[Any]],
        row_numbers: Sequence[int],
    ) -> None:
        self.name, self.header, self.columns = name, header, columns
        self.row_numbers, self._keys = row_numbers, list(map(header_key, header))
        if not row_numbers:
            raise CotailError(f"{name} has no rows under its header.")

    @classmethod
    def of(cls, name: str, frame: Any) -> "Table":
        """From anything that makes a data frame."""
        if isinstance(frame, Table):
            return frame
        import pandas as pd  # slow to import, and a sheet does without it

        try:
            frame = pd.DataFrame(frame).astype(object)
        except (TypeError, ValueError):
            raise CotailError(f"{name} must be a data frame, or a dict of columns.") from None
        columns = frame.where(frame.notna() & frame.ne(""), None).to_numpy().T.tolist()
        return cls(name, list(map(str, frame.columns)), columns, range(1, len(frame) + 1))

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __contains__(self, column: str) -> bool:
        return header_key(column) in self._keys

    def check_header(self, required: Sequence[str], optional: Sequence[str]) -> None:
        known = [*required, *optional]
        for name, key in zip(self.header, self._keys):
            if key not in map(header_key, known):
                raise CotailError(
                    f'{self.name} has an unknown header, "{name[:24]}". Use: {", ".join(known)}.'
                )
        for name in required:
            self.position(name)

    def position(self, column: str) -> int:
        found = self._keys.count(header_key(column))
        if found != 1:
            problem = "two columns named" if found else "no column"
            raise CotailError(
                f'{self.name} has {problem} "{column[:30]}". It has: {", ".join(self.header)}.'
            )
        return self._keys.index(header_key(column))

    def cells(self, column: str) -> Sequence[Any]:
        """All empty if there is no such column."""
        return self.columns[self.position(column)] if column in self else [None] * len(self)

    def place(self, row: int, column: str) -> str:
        return f"{self.name} row {self.row_numbers[row]}, column {column[:30]}"

    def error(self, row: int, column: str, problem: str) -> CotailError:
        return CotailError(f"{self.place(row, column)}: {problem}")

    def check(self, bad: Mask, column: str, problem: str, *values: Array) -> None:
        """Stop at the first ``bad`` row, with its ``values`` put into ``problem``."""
        if bad.any():
            row = int(bad.argmax())
            raise self.error(row, column, problem.format(*(f"{v[row]:,.10g}" for v in values)))

    def numbers(self, column: str, default: float | None = None) -> Array:
        """Without a ``default``, every cell must be filled."""
        found = self.parsed(column, self.cells(column), range(len(self)))
        self.check(np.abs(found) > LARGEST, column, "{} is absurdly large. Correct it.", found)
        if default is None:
            self.check(np.isnan(found), column, "the cell is empty. Enter a number, or 0 for nil.")
        return np.where(np.isnan(found), 0 if default is None else default, found)

    def parsed(self, column: str, cells: Sequence[Any], rows: Sequence[int]) -> Array:
        """``cells``, which stand in ``rows``, as numbers; NaN where they are empty."""
        found = np.full(len(cells), np.nan)
        for place, (cell, row) in enumerate(zip(cells, rows)):
            try:
                if cell is not None:
                    found[place] = float(cell if _may_be_number(cell) else "")
            except (ValueError, OverflowError):
                raise self.error(row, column, f'"{str(cell)[:30]}" is not a number.') from None
        return found

    def words(self, column: str, valid: Collection[str]) -> list[str]:
        """The first valid word is the default."""
        default = next(iter(valid))
        found = [header_key(cell or default).replace("-", " ") for cell in self.cells(column)]
        for row, word in enumerate(found):
            if word not in valid:
                problem = f'"{word[:24]}" is unknown. Use one of: {", ".join(valid)}.'
                raise self.error(row, column, problem)
        return found


def _may_be_number(cell: Any) -> bool:
    return isinstance(cell, str | Real) and not isinstance(cell, bool)
