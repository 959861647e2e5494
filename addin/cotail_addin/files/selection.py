"""Which of a file's columns hold the claims."""

import re
from collections.abc import Sequence
from unicodedata import normalize

import numpy as np

from cotail import CotailError
from cotail.numerics import Array
from cotail_addin.cells.columns import Column
from cotail_addin.cells.totals import total_column
from cotail_addin.cells.values import Rows

_TOP_ROWS = 1000
_NOT_AN_AMOUNT = re.compile(
    r"(?i)(?!.*to date)(?:.*[\s_.-]|claim|policy|event|row|loss|accident|post|zip)?"
    r"(?:id|no|nr|num|number|ref|reference|year|month|date|code|index|#)\.?"
    r"|.*nummer|ay|uwy|uy|unnamed: 0"
)


class Layout:
    """The header row of a file, if it has one, and what lies under it."""

    def __init__(self, name: str, rows: Rows) -> None:
        self._name, self._all_rows, self._rows = name, rows, rows[:_TOP_ROWS]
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
            self._check_not_merged(found)
            return found
        if all(name.strip().isdecimal() and 0 < int(name) <= len(self.columns) for name in wanted):
            return [int(name) - 1 for name in wanted]
        present = [name for name in self.names(self.header) if name]
        missing = next(name for name in wanted if _key(name) not in map(_key, present))
        listed = ", ".join(present[:40]) or f"unnamed; give numbers from 1 to {len(self.columns)}"
        raise CotailError(
            f'{self._name} has no column "{missing.strip()}". Its columns are: {listed}.'
        )

    def _check_not_merged(self, chosen: list[int]) -> None:
        names = self.names(self.header)
        for j in chosen:
            pair = self.columns[j : j + 2]
            has_subheadings = self.start < len(self._rows) and all(
                c.words[self.start] for c in pair
            )
            if len(pair) == 2 and has_subheadings and not names[j + 1]:
                raise CotailError(
                    f'In {self._name} the heading "{names[j]}" spans several columns. Give '
                    "--columns their numbers, counting from 1."
                )

    def amounts(self) -> tuple[list[int], list[str]]:
        """The columns of amounts, and the names of the numeric columns that were passed over."""
        names, found, passed_over = self.names(self.header), {}, []
        for j, (name, column) in enumerate(zip(names, self.columns)):
            if column.blank[self.start :].all():
                column = Column([row[j] for row in self._all_rows])
            values = np.fmin(*column.numbers)[self.start :]
            numbers = values[~np.isnan(values)]
            if 20 * numbers.size <= np.count_nonzero(~column.blank[self.start :]):
                continue
            if j == 0 and not name and self.header is not None:  # row names
                continue
            if _NOT_AN_AMOUNT.fullmatch(name) or _are_identifiers(numbers):
                passed_over.append(j)
            else:
                found[j] = values[: len(self._rows) - self.start]
        if (total := total_column(np.array(list(found.values())))) is not None:
            passed_over.append(list(found)[total])
        chosen = [j for j in found if j not in passed_over]
        return chosen, [names[j] or f"column {j + 1}" for j in passed_over]


def _are_identifiers(numbers: Array) -> bool:
    """Whole numbers that count up, or that all have the same many digits, as losses never do."""
    if numbers.size < 5 or (numbers % 1).any():
        return False
    same_length = numbers.min() >= 1000 and np.ptp(np.floor(np.log10(numbers))) == 0
    return bool(np.mean(np.diff(numbers) == 1) > 0.9 or (same_length and numbers.size >= 20))


def _key(name: str) -> str:
    return " ".join(normalize("NFKC", name).strip("\ufeff\u200b").casefold().split())
