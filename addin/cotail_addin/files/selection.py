"""Which of a file's columns hold the claims."""

import re
from collections.abc import Sequence
from unicodedata import normalize

import numpy as np

from cotail import CotailError
from cotail_addin.cells.columns import Column
from cotail_addin.cells.values import Rows

_TOP_ROWS = 1000
_NOT_AN_AMOUNT = re.compile(
    r"(?i)(?:.*[\s_.-]|claim|policy|row)?"
    r"(?:id|no|nr|num|number|ref|reference|year|month|date|code|index|#)\.?|unnamed: 0"
)


class Layout:
    """The header row of a file, if it has one, and what lies under it."""

    def __init__(self, name: str, rows: Rows) -> None:
        self._name, self._rows = name, rows[:_TOP_ROWS]
        self.columns = [Column([row[j] for row in self._rows]) for j in range(len(rows[0]))]
        numeric, words = (
            np.array([getattr(c, kind) for c in self.columns]) for kind in ("numeric", "words")
        )
        # The header is the wordiest row above the first two rows with their share of numbers.
        counts = numeric.sum(axis=0)
        full = (counts > 0) & (2 * counts > np.median(counts))
        runs = np.flatnonzero(full & np.append(full[1:], True))
        scores = (words.sum(axis=0) * (counts == 0))[: runs[0] if runs.size else 1]
        self.header = int(scores.argmax()) if scores.any() else None
        self.start = 0 if self.header is None else self.header + 1

    def names(self, row: int | None) -> list[str]:
        cells = [""] * len(self.columns) if row is None else self._rows[row]
        return [" ".join(str(cell).removesuffix(".0").split()) for cell in cells]

    def find(self, wanted: Sequence[str]) -> list[int] | None:
        """The named columns. The row near the top that holds them all becomes the header."""
        keys = [_key(name) for name in wanted]
        for row in dict.fromkeys([self.header or 0, *range(min(len(self._rows), 40))]):
            present = [_key(name) for name in self.names(row)]
            if set(keys) <= set(present):
                if twice := [name for name, key in zip(wanted, keys) if present.count(key) > 1]:
                    raise CotailError(
                        f'{self._name} has two columns named "{twice[0]}". Rename one.'
                    )
                self.header, self.start = row, row + 1
                return [present.index(key) for key in keys]
        return None

    def named(self, wanted: Sequence[str]) -> list[int]:
        """Columns by name, or else by their numbers from 1."""
        if (found := self.find(wanted)) is not None:
            return found
        if all(name.strip().isdecimal() and 0 < int(name) <= len(self.columns) for name in wanted):
            return [int(name) - 1 for name in wanted]
        present = [name for name in self.names(self.header) if name]
        missing = next(name for name in wanted if _key(name) not in map(_key, present))
        listed = ", ".join(present[:40]) or f"unnamed; give numbers from 1 to {len(self.columns)}"
        raise CotailError(
            f'{self._name} has no column "{missing.strip()}". Its columns are: {listed}.'
        )

    def amounts(self) -> list[int]:
        """The numeric columns, less row names, identifiers and a total of the others."""
        found = {}
        for j, (name, column) in enumerate(zip(self.names(self.header), self.columns)):
            values = np.fmin(*column.numbers)[self.start :]
            filled = np.count_nonzero(~column.blank[self.start :])
            numbers = values[~np.isnan(values)]
            counts_up = numbers.size > 4 and np.mean(np.diff(numbers) == 1) > 0.9
            row_names = j == 0 and not name and self.header is not None
            if 2 * numbers.size > filled and not (
                counts_up or row_names or _NOT_AN_AMOUNT.fullmatch(name)
            ):
                found[j] = np.nan_to_num(values)
        total = sum(found.values())
        return [
            j
            for j, values in found.items()
            if len(found) < 3 or np.mean(np.isclose(2 * values, total, rtol=0.01)) < 0.95
        ]


def _key(name: str) -> str:
    return " ".join(normalize("NFKC", name).strip("\ufeff\u200b").casefold().split())
