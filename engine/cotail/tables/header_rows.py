"""Which rows at the top of a table are its header, and what they call each column."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any

import numpy as np

from cotail.tables.columns import Column, is_heading, is_number
from cotail.tables.headers import Header, parse_header
from cotail.tables.schema import Schema
from cotail.tables.units import Unit, is_figure, is_unit, unit_of
from cotail.tables.values import as_text

Row = Sequence[Any]  # an empty cell is None
_UNIT_LABEL = re.compile(r"(?i)\W*(?:units?|currency|ccy)\W*")
_COUNT = re.compile(r"(?i)\W*(?:no\.|nr\.?|number|count|years)\W*")  # a unit, beside others
_MOST_ROWS_OF_NAMES = 3
_DASHES = "-–—"
_AROUND_UNITS = f" ()[]{_DASHES}"


@dataclass(frozen=True)
class Expected:
    """What is known of a table before it is read. ``names`` are headers that the user has named.
    ``is_entry`` tells the text that begins a row of the table, however like a heading it looks."""

    schema: Schema
    names: Sequence[str] = ()
    is_entry: Callable[[str], object] = lambda text: False

    def knows(self, text: str) -> bool:
        return self._is_named(text) or self.schema.knows(parse_header(text[:255]))

    def is_group(self, cell: Any) -> bool:
        """Unlike a title, it is a unit or a known name."""
        return isinstance(cell, str) and (is_unit(cell) or self.knows(cell))

    def merit(self, cells: Row) -> tuple[int, int]:
        """As a header: how many of the user's names it has, and how many known ones in all."""
        texts = {as_text(c) for c in cells if isinstance(c, str) or (self.names and c is not None)}
        return sum(map(self._is_named, texts)), sum(map(self.knows, texts))

    def _is_named(self, text: str) -> bool:
        return any(parse_header(text[:255]).key == parse_header(name).key for name in self.names)


class HeaderRows:
    """Of the first filled ``rows`` of a table.

    Attributes
    ----------
    main : the row that is most like a header, or None if the table has no header.
    places : all of the header's rows. Those of ``unit_rows`` hold only units, or column numbers.
    """

    def __init__(self, rows: Sequence[Row], expected: Expected, *, is_frame: bool) -> None:
        self._rows = rows
        self._expected = expected
        self._is_frame = is_frame
        self._is_number = np.array([list(map(is_number, row)) for row in rows])
        self.places: list[int] = []
        self.unit_rows: list[int] = []
        self.main = self._by_names() if expected.names or expected.schema.fields else None
        self._has_names = self.main is not None
        if self.main is None:
            self.main = self._by_words()
        if self.main is None:
            return
        self.places.append(self.main)
        while (row := self.places[-1] + 1) < len(rows) and self._continues(row):
            self.places.append(row)
        while (row := self.places[0] - 1) >= 0 and self._stands_over(row):
            self.places.insert(0, row)

    def headers(self, *, has_merges: bool) -> tuple[list[Header], dict[str, list[str]]]:
        """A header for each column; and for the key of each group's name, its columns' names.

        A column goes by the first that is known of its rows joined, and each row that is its alone.
        """
        parts, units = self._parts(self.places, has_merges=has_merges)
        counts = Counter(key for texts in parts for key in {parse_header(t).key for t in texts})
        headers = []
        groups: dict[str, list[str]] = {}
        for place, (texts, unit) in enumerate(zip(parts, units)):
            names = [parse_header(text).name for text in texts]
            alone = [text for text in reversed(texts) if counts[parse_header(text).key] == 1]
            known = filter(self._expected.knows, [" ".join(texts), " ".join(names), *alone])
            in_main = [t for t in alone if t == as_text(self._rows[self.main or 0][place])]
            text = next(chain(known, in_main, alone), " ".join(texts))
            others = [each for each in texts if each not in text]
            unit = unit or " ".join(filter(None, map(_unit_text, others)))
            if any(parse_header(each).is_passed_over for each in others):
                unit = "not used"
            headers.append(parse_header(f"{text} ({unit})".strip() if unit else text))
            for group in texts[:-1]:
                groups.setdefault(parse_header(group).key, []).append(text)
        return headers, groups

    def _parts(self, places: list[int], *, has_merges: bool) -> tuple[list[list[str]], list[str]]:
        """Each column's texts from the top down, and its unit. Where merges cannot be seen, a
        group's name runs on to the right over empty cells."""
        parts: list[list[str]] = [[] for _ in self._rows[0]]
        units = [""] * len(parts)
        for place in reversed(places):
            group = None
            for column, cell in enumerate(self._rows[place]):
                below = parts[column]
                if place in self.unit_rows:
                    is_stated = isinstance(cell, str) and is_unit(cell.strip(_AROUND_UNITS))
                    units[column] = cell.strip(_AROUND_UNITS) if is_stated else units[column]
                    continue
                text = (group if below else None) if cell is None else as_text(cell)
                group = text if below and not has_merges else None
                if text and text not in below[:1]:
                    below.insert(0, text)
        for column, texts in enumerate(parts):
            if len(texts) > 1 and is_unit(texts[-1]) and not self._expected.knows(texts[-1]):
                units[column] = texts.pop()
        return parts, units

    def _by_names(self) -> int | None:
        merits = list(map(self._expected.merit, self._rows))
        if self._is_frame and any(merits[0]):
            return 0
        best = [place for place, merit in enumerate(merits) if merit == max(merits) != (0, 0)]
        return max(best, key=lambda place: len(set(words_in(self._rows[place]))), default=None)

    def _by_words(self) -> int | None:
        """The wordiest row above the first numbers. A block of terms or a summary may come first,
        and the claims then have a wordier header."""
        counts = self._is_number.sum(axis=1)
        in_use = np.array([[cell is not None for cell in row] for row in self._rows]).any(axis=0)
        # The numbers begin at a row that has nothing else, or at a usual one that more follow.
        is_usual = counts >= (np.median(counts[counts > 0]) if counts.any() else 1)
        begins = (counts == in_use.sum()) | (is_usual & np.append(counts[1:] > 0, True))
        start = np.append(begins, True).argmax()
        worded = [j for j in np.flatnonzero(counts == 0).tolist() if words_in(self._rows[j])]
        above = [place for place in reversed(worded) if place < start]
        if not above:
            return None
        numbered = np.cumsum(counts > 0)
        in_first_half = [place for place in worded if 2 * numbered[place] < numbered[-1]]
        best = max((self._rows[place] for place in above + in_first_half), key=_wordiness)
        # One word in the corner, over several columns that all hold numbers, is a title.
        is_in_corner = len(words_in(best)) == 1 and best[int(in_use.argmax())]
        return None if is_in_corner and 1 < in_use.sum() == counts.max() else self._rows.index(best)

    def _continues(self, place: int) -> bool:
        cells = self._rows[place]
        above = self._rows[[row for row in self.places if row not in self.unit_rows][-1]]
        first = next(j for j, cell in enumerate(above) if cell is not None)
        if cells[first] not in (None, above[first]) and self._expected.is_entry(str(cells[first])):
            return False
        if self._holds_units(place) or _numbers_the_columns(cells, above):
            self.unit_rows.append(place)
            return True
        if _stands_under_groups(cells, above, self._expected):
            return True
        filled = [cell for cell in cells if cell is not None]
        if filled != words_in(cells) or not all(_is_plain(c) or is_unit(c) for c in filled):
            return False
        over_numbers = self._is_number[place + 1 :, [cell is not None for cell in cells]]
        is_lenient = self._expected.schema.of_claims and not self._is_frame
        return bool(over_numbers.any()) and (is_lenient or self._joins_known([*self.places, place]))

    def _stands_over(self, place: int) -> bool:
        """A row above is a title, unless the header's names need it."""
        cells = self._rows[place]
        if len(words_in(cells)) > 1 and self._holds_units(place):
            self.unit_rows.append(place)
            return True
        below = self._rows[self.places[0]]
        is_merged_down = any(cell is not None and cell == name for cell, name in zip(cells, below))
        is_merged_along = any(self._expected.is_group(a) and a == b for a, b in pairwise(cells))
        has_several_words = len(words_in(cells)) > 1
        is_not_used = any(parse_header(text).is_passed_over for text in words_in(cells[1:]))
        if (is_merged_down and has_several_words) or is_merged_along or is_not_used:
            return True
        with_it = [place, *self.places]
        may_be_groups = cells[0] is None or has_several_words
        has_room = len(self.places) - len(self.unit_rows) < _MOST_ROWS_OF_NAMES
        names_more = self._unnamed(with_it) < self._unnamed(self.places)
        return self._joins_known(with_it) or (may_be_groups and has_room and names_more)

    def _joins_known(self, places: list[int]) -> bool:
        """Whether these rows give a known name that the header so far does not."""
        more, fewer = (self._parts(each, has_merges=False)[0] for each in (places, self.places))
        joined = (" ".join(texts) for texts, old in zip(more, fewer) if texts != old)
        return any(map(self._expected.knows, joined))

    def _unnamed(self, places: list[int]) -> int:
        """How many columns these rows leave with no name of their own."""
        parts = self._parts(places, has_merges=False)[0]
        return len(parts) - len(set(map(tuple, filter(None, parts))))

    def _holds_units(self, place: int) -> bool:
        """Such as "EUR" under each column of amounts, or a dash for no unit."""
        cells = [cell for cell in self._rows[place] if cell is not None]
        if not all(isinstance(cell, str) for cell in cells):
            return False
        cells = [cell for cell in cells if not _UNIT_LABEL.fullmatch(cell)] or cells
        cells = [cell for cell in cells if not _COUNT.fullmatch(cell)] or cells
        if units := list(filter(None, (cell.strip(_AROUND_UNITS) for cell in cells))):
            could_be_values = all(is_figure(unit) or re.fullmatch(r"\w", unit) for unit in units)
            return all(map(is_unit, units)) and not could_be_values
        later = (str(cell).strip() for row in self._rows[place + 1 :] for cell in row)
        return self._has_names or not any(text and not text.strip(_DASHES) for text in later)


def words_in(cells: Row) -> list[str]:
    return [cell for cell in cells if isinstance(cell, str) and is_heading(cell)]


def _unit_text(group: str) -> str:
    """Of a group's name, which may be nothing but a unit. A lone letter is a name."""
    if len(group) > 2 and is_unit(group) and unit_of(group).scale:
        return group
    header = parse_header(group)
    return header.unit_text if header.unit != Unit() else ""


def _wordiness(cells: Row) -> tuple[int, int]:
    words = words_in(cells)
    return sum(not is_unit(word) for word in words), sum(map(_is_plain, words))


def _is_plain(text: str) -> bool:
    """Unlike a claim's number."""
    return not any(map(str.isdecimal, text))


def _numbers_the_columns(cells: Row, header: Row) -> bool:
    """1, 2, 3… or (1), (2), (3)…, as on a regulator's form."""
    named = [cell for cell, name in zip(cells, header) if name is not None]
    numbers = [str(cell).strip("()-").removesuffix(".0") for cell in named]
    return len(named) > 2 and numbers == [str(j + 1) for j in range(len(named))]


def _stands_under_groups(cells: Row, above: Row, expected: Expected) -> bool:
    """It names the columns of each group, and adds at most a unit to every other name."""
    goes_on = [
        j > 0 and cell is not None and above[j] in (None, above[j - 1]) and cells[j - 1] is not None
        for j, cell in enumerate(cells)
    ]
    in_group = np.logical_or(goes_on, [*goes_on[1:], False])
    grouped = [cell for cell, inside in zip(cells, in_group) if inside]
    others = [(c, name) for c, name, inside in zip(cells, above, in_group) if name and not inside]
    if not grouped or not all(c in (None, name) or is_unit(str(c)) for c, name in others):
        return False
    if not any(map(is_figure, grouped)):
        return bool(others)
    # Year-ends, or ages in years or months. They may follow known names that have no group.
    unknown = [cell for cell in grouped if not expected.is_group(cell)]
    steps = np.diff(Column(cells).smaller_readings)[goes_on[1:]]
    is_series = all(map(is_number, unknown)) and set(steps[~np.isnan(steps)]) in ({1}, {12})
    return is_series and (bool(others) or unknown != grouped)
