"""Which of a file's columns hold the claims."""

import datetime
import itertools
import re
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from cotail import CotailError
from cotail.tables import Column, header_key, replaced, rows_holding, total_column
from cotail.toolkit import Array
from cotail_addin.files.sheet import FileSheet

_TOP_ROWS = 1000
_NOT_AN_AMOUNT = re.compile(
    r"(?i)(?!.*to date)(?:.*[\s_.-]|claim|policy|event|row|loss|accident|post|zip)?"
    r"(?:id|no|nr|num|number|ref|reference|year|month|date|code|index|#)\.?"
    r"|.*nummer|ay|uwy|uy|policy|claim|unnamed: 0"
)
_TERM = re.compile(
    r"(?i)limit|sum.?insured|insured.?value|\b(?:si|tiv|pml|fx|rate)\b|deductible|retention"
    r"|premium|exposure|share|versicherungssumme"
)
_WHOLE = re.compile(r"(?i)incurred|ultimate|total|gross|fgu")
_PART = re.compile(r"(?i)paid|outstanding|\bo/?s\b|reserve|\bnet\b|ceded|recover")
_MOST_ROWS_ABOVE = 60


class Layout:
    """The header row of a file, if it has one, and what lies under it."""

    def __init__(self, name: str, sheet: FileSheet) -> None:
        self._name, self._whole, self._rows = name, sheet.columns, sheet.rows(_TOP_ROWS)
        self.columns = [Column(cells[:_TOP_ROWS]) for cells in sheet.columns]
        numeric, words = (
            np.array([getattr(c, kind) for c in self.columns]) for kind in ("numeric", "words")
        )
        # The header is the wordiest row above the first two rows with their share of numbers.
        counts = numeric.sum(axis=0)
        full = (counts > 0) & (2 * counts > np.median(counts))
        runs = np.flatnonzero(full & np.append(full[1:], True))
        scores = (words.sum(axis=0) * (counts == 0))[: runs[0] if runs.size else 1]
        self.header = int(scores.argmax()) if scores.any() else None
        # A block of terms or a summary can come first. The claims then have a wordier header.
        wordiness, numbered = words.sum(axis=0) * (counts == 0), np.cumsum(counts > 0)
        later = wordiness[:_MOST_ROWS_ABOVE] * (2 * numbered < numbered[-1])[:_MOST_ROWS_ABOVE]
        if self.header is not None and later.max() > wordiness[self.header]:
            self.header = int(later.argmax())
        self.start = 0 if self.header is None else self.header + 1
        self._numeric = numeric

    @property
    def titles(self) -> list[str]:
        return [name or f"Column {j + 1}" for j, name in enumerate(self.names(self.header))]

    def cells(self, chosen: Sequence[int]) -> list[Sequence[Any]]:
        """Those columns. Titles are blanked rather than cut, to keep the file's row numbers."""
        columns = [self._whole[j] for j in chosen]
        if self.header is None:
            return columns
        header = [column[self.header] for column in columns]
        # A header may look like numbers, and may be repeated lower down.
        alike = rows_holding(header[0], columns[0])
        repeats = [row for row in alike if [column[row] for column in columns] == header]
        repeats += [self.start] * self._numbers_the_columns(self.start)
        changes = dict.fromkeys(repeats, "header") | dict.fromkeys(range(self.header))
        return [replaced(column, changes) for column in columns]

    def others(self, chosen: Sequence[int]) -> dict[int, list[Any]]:
        """The other columns that hold anything."""
        rest = {j: list(cells) for j, cells in enumerate(self._whole) if j not in chosen}
        return {j: cells for j, cells in rest.items() if any(cell != "" for cell in cells)}

    def numbers_above(self, chosen: Sequence[int]) -> bool:
        return bool(self._numeric[list(chosen), : self.header or 0].any())

    def _numbers_the_columns(self, row: int) -> bool:
        """1, 2, 3… or (1), (2), (3)… under the header, as on a regulator's form."""
        numbers = np.abs([column.numbers[0, row : row + 1] for column in self.columns]).ravel()
        numbers = numbers[[bool(name) for name in self.names(self.header)][: numbers.size]]
        return numbers.size > 2 and np.array_equal(numbers, np.arange(numbers.size) + 1)

    def names(self, row: int | None) -> list[str]:
        cells = [""] * len(self.columns) if row is None else self._rows[row]
        return [" ".join(str(cell).removesuffix(".0").split()) for cell in cells]

    def find(self, wanted: Sequence[str]) -> list[int] | None:
        """The named columns. The row near the top that holds them all becomes the header."""
        keys = [header_key(name) for name in wanted]
        for row in dict.fromkeys([self.header or 0, *range(min(len(self._rows), 40))]):
            present = [header_key(name) for name in self.names(row)]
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
        missing = next(name for name in wanted if header_key(name) not in map(header_key, present))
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

    def amounts(
        self, most: int | None, hidden: Collection[int]
    ) -> tuple[list[int], dict[int, str]]:
        """The columns of amounts, and why any others with numbers were passed over.

        Asks unless there is one sensible reading, of at most ``most`` columns.
        """
        names, found, passed_over, doubts = self.names(self.header), {}, {}, []
        titles = self.titles
        for j, (name, column) in enumerate(zip(names, self.columns)):
            if column.blank[self.start :].all():
                column = Column(self._whole[j])
            values = np.fmin(*column.numbers)[self.start :]
            numbers = values[~np.isnan(values)]
            if j == 0 and not name and self.header is not None:  # row names
                continue
            if 20 * numbers.size <= np.count_nonzero(~column.blank[self.start :]):
                if not _NOT_AN_AMOUNT.fullmatch(name) and _has_amounts(column.cells[self.start :]):
                    doubts.append(f"{titles[j]} has amounts that cannot be read")
            elif _NOT_AN_AMOUNT.fullmatch(name) or _count_up(numbers):
                passed_over[j] = "identifiers or dates"
            else:
                found[j] = values[: len(self._rows) - self.start]
                doubts += [f"{titles[j]} {why}" for why in _doubts(name, values, j in hidden)]
        if (total := total_column(np.array(list(found.values())))) is not None:
            passed_over[list(found)[total]] = "the total of the others"
        chosen = [j for j in found if j not in passed_over]
        if not chosen:
            raise CotailError(f"{self._name} has no column of amounts. Name them with --columns.")
        doubts += [
            f"{titles[part]} may be part of {titles[whole]}"
            for part, whole in itertools.permutations(chosen[:40], 2)
            if _is_part_of(names[part], found[part], names[whole], found[whole])
        ]
        if most is not None and (doubts or len(chosen) > most):
            raise CotailError(
                f"{self._name} has {len(chosen)} column{'s' * (len(chosen) > 1)} that could be "
                f"claims: {', '.join(titles[j] for j in chosen[:40])}."
                + "".join(f" {doubt}." for doubt in doubts[:3])
                + " Choose with --columns."
            )
        return chosen, passed_over


def _have_one_length(numbers: Array) -> bool:
    whole = numbers.size >= 20 and not (numbers % 1).any() and numbers.min() >= 1000
    return bool(whole and np.ptp(np.floor(np.log10(numbers))) == 0)


def _count_up(numbers: Array) -> bool:
    whole = numbers.size >= 5 and not (numbers % 1).any()
    return bool(whole and np.mean(np.diff(numbers) == 1) > 0.9)


def _has_amounts(cells: Sequence[object]) -> bool:
    """Such as 152k, or a few numbers among words for nil."""
    amount = re.compile(r"\W{0,2}\d[\d.,' ]*[^\W\d]{0,7}\.?\)?")
    texts = [str(cell).strip() for cell in cells if not isinstance(cell, datetime.date)]
    fitting = [t for t in texts if amount.fullmatch(t) and not re.fullmatch(r"(\d+\.){2}\d+", t)]
    return bool(fitting) and 2 * len(set(fitting)) >= len(set(texts) - {""})


def _doubts(name: str, values: Array, hidden: bool) -> list[str]:
    numbers = values[~np.isnan(values)]
    few_values = numbers.size >= 30 and np.mean(values > 0) > 0.9 and np.unique(numbers).size <= 6
    reasons = {
        "is hidden": hidden,
        "looks like a policy's term": bool(_TERM.search(name)) or few_values,
        "may hold identifiers": _have_one_length(numbers),
    }
    return [why for why, holds in reasons.items() if holds]


def _is_part_of(name: str, amounts: Array, other_name: str, other: Array) -> bool:
    """Paid beside Incurred is never the larger, and equals it once a claim is closed."""
    if np.mean(amounts > other) > 0.05:
        return False
    by_name = _PART.search(name) and _WHOLE.search(other_name)
    return bool(by_name or np.mean((amounts == other) & (other != 0)) > 0.1)
