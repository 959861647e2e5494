"""One column of cells as numbers. The number format is decided for the column as a whole."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from cotail.numerics import Array, Mask, floats
from cotail.tables.shapes import Shape, shapes_in
from cotail.tables.text_numbers import (
    IN_THOUSANDS,
    currency_in,
    is_number_text,
    plain_forms,
    readings,
)
from cotail.tables.values import LAST_ERROR_CODE, as_number, describe, error_name, is_blank

POINT, COMMA = 0, 1
MARKS = ("point", "comma")
# Marks for a missing amount, and botched numbers: never a heading.
_NOT_A_HEADING = re.compile(
    r"(?i)n/?a|n\.a\.|nan|null|none|true|false|[-+]?inf|\?+|[^\w=@]*\d[\d\W]*[a-z]{0,4}[\d\W]*"
    r"|[a-z]{3} ?\d+[.,][\d.,]+|t\.?b\.?[acd]\.?|nil|pending|unknown|not (?:known|available)"
)


@lru_cache(maxsize=4096)
def is_heading(text: str) -> bool:
    if IN_THOUSANDS.fullmatch(text):
        return True
    odd = error_name(text) or _NOT_A_HEADING.fullmatch(text.strip()[:100])
    return not (odd or is_number_text(text))


def is_number(cell: Any) -> bool:
    return is_number_text(cell) if isinstance(cell, str) else as_number(cell) is not None


class UnreadNumberError(ValueError):
    """Its text follows the cell's name in a message."""

    def __init__(self, place: int, problem: str) -> None:
        super().__init__(problem)
        self.place = place


def numbers_in(parts: Sequence[Any], *, expects_point: bool = True) -> list[float]:
    """Those of one phrase or argument. Stops if one is no number, or could be read two ways."""
    column = Column(parts)
    decimal = column.evident_format()
    if decimal is None and expects_point and not any("," in str(part) for part in parts):
        decimal = POINT
    for place, problem in column.problems(decimal, "Enter a number."):
        raise UnreadNumberError(place, problem)
    return list(column.numbers[decimal or POINT].tolist())


class Column:
    """``numbers`` has a row for each reading, and NaN wherever a cell is not a number."""

    def __init__(self, cells: Sequence[Any]) -> None:
        self.cells = cells
        self.numbers = np.full((2, len(cells)), np.nan)
        self.blank = np.zeros(len(cells), bool)
        self.currencies: dict[str, list[int]] = {}
        unread = np.ones(len(cells), bool)
        for shape in shapes_in(cells):
            self._read_text(shape)
            unread[shape.rows] = False
        if unread.any():
            plain = np.fromiter([c if type(c) is float else np.nan for c in cells], float)
            odd = ~np.isfinite(plain) | (plain <= LAST_ERROR_CODE)
            for row in np.flatnonzero(odd & unread).tolist():
                plain[row] = as_number(cells[row])  # None becomes NaN
                self.blank[row] = is_blank(cells[row])
            np.copyto(self.numbers, plain, where=unread)
        self.numeric: Mask = ~np.isnan(self.numbers).all(axis=0)

    @property
    def smaller_readings(self) -> Array:
        return floats(np.fmin(*self.numbers))

    def _read_text(self, shape: Shape) -> None:
        text, rows = shape.example, shape.rows
        forms = plain_forms(text)
        if not any(forms):
            self.blank[rows] = is_blank(text)
            return
        for plain in filter(None, dict.fromkeys(forms)):
            if (numbers := shape.numbers_like(plain)) is None:
                texts = [self.cells[row] for row in rows.tolist()]
                known = {each: readings(each)[forms.index(plain)] for each in set(texts)}
                numbers = np.array([known[each] for each in texts])
            numbers[np.isinf(numbers)] = np.nan
            for reading, form in zip(self.numbers, forms):
                if form == plain:
                    reading[rows] = numbers
        if shown := currency_in(text):
            self.currencies.setdefault(shown, []).extend(rows.tolist())

    @property
    def is_in_doubt(self) -> bool:
        return bool((self.numeric & (self.numbers[POINT] != self.numbers[COMMA])).any())

    def evident_format(self) -> int | None:
        """POINT or COMMA, if the column's own text shows which is the decimal mark."""
        if not self.is_in_doubt:
            return None
        point_only, comma_only = (np.isnan(self.numbers[::-1]) & self.numeric).sum(axis=1)
        if point_only or comma_only:
            return POINT if point_only >= comma_only else COMMA
        # A writer who leaves ",000" off whole numbers would not keep the 0 in "1,230".
        point, comma = self.numbers
        doubtful = self.numeric & (point != comma)
        larger = np.maximum(np.abs(point), np.abs(comma))[doubtful]
        whole = np.flatnonzero((point == comma) & (point != 0))
        has_whole_text = any(isinstance(self.cells[row], str) for row in whole.tolist())
        by_comma = np.abs(point[doubtful]) > np.abs(comma[doubtful])
        if has_whole_text and (larger % 10 == 0).any() and by_comma.all() == by_comma.any():
            return POINT if by_comma.all() else COMMA
        return None

    def problems(self, decimal: int | None, advice: str) -> Iterator[tuple[int, str]]:
        """The rows that cannot be read with that decimal mark, each with the words that
        follow its place in a message. ``advice`` is for cells that are not numbers at all."""
        for row in np.flatnonzero(~self.numeric & ~self.blank).tolist():
            yield row, f" {describe(self.cells[row])}. {advice}"
        point, comma = self.numbers
        odd = point != comma if decimal is None else np.isnan(self.numbers[decimal])
        for row in np.flatnonzero(self.numeric & odd).tolist():
            text = self.cells[row].strip()[:20]
            if decimal is None:
                problem = (
                    f'"{text}" is ambiguous: it could be read two ways, {point[row]:.12g} or '
                    f"{comma[row]:.12g}. Store the column as numbers, or for a file give "
                    "--decimal point or --decimal comma."
                )
            else:
                problem = (
                    f'"{text}" does not fit the column, whose decimal mark is a {MARKS[decimal]}. '
                    "Write them all one way."
                )
            yield row, f": {problem}"
