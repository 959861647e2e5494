"""A table's headers and cells, before anything is made of them."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import LARGEST
from cotail.errors import CotailError
from cotail.memo import remembered
from cotail.numerics import Array, Indices
from cotail.tables.columns import COMMA, POINT, Column
from cotail.tables.grid import Grid
from cotail.tables.headers import Header, nearest, parse_header
from cotail.tables.ledger import Ledger, Role, Unused
from cotail.tables.long_column import taken, top_and_below
from cotail.tables.text_numbers import is_number_text
from cotail.tables.units import Unit, units_in
from cotail.tables.values import is_blank

# Nobody writes five hundred as 500,000 or 500.000, so these show the decimal mark at a pinch.
_ROUND_THOUSANDS = {POINT: re.compile(r"\D*\d{3},000\D*"), COMMA: re.compile(r"\D*\d{3}\.000\D*")}


@dataclass(frozen=True, eq=False)
class Table:
    """``positions`` and ``rows`` say where it lies in ``all_columns``, which ``all_headers`` head.
    A *place* counts its own columns or rows from 0.

    ``groups`` are as in ``HeaderRows``. Only the ``numeric_places``, if given, show the decimal
    mark.
    """

    name: str
    grid: Grid = field(repr=False)
    all_columns: Sequence[Sequence[Any]] = field(repr=False)
    all_headers: Sequence[Header]
    positions: Sequence[int]
    rows: Indices
    ledger: Ledger
    groups: Mapping[str, Sequence[str]] = field(default_factory=dict)
    numeric_places: Sequence[int] | None = None

    def __len__(self) -> int:
        return self.rows.size

    @cached_property
    def headers(self) -> list[Header]:
        return [self.all_headers[position] for position in self.positions]

    @property
    def titles(self) -> list[str]:
        return [header.text for header in self.headers]

    @property
    def names(self) -> list[str]:
        """The titles, with a number for a column that has none."""
        return [title or f"Column {j + 1}" for title, j in zip(self.titles, self.positions)]

    @property
    def says_no_totals(self) -> bool:
        texts = [*self.titles, *(text for _, text in self.ledger.texts.values())]
        return any(re.search(r"(?i)\bno totals\b", text) for text in texts)

    @property
    def first_row_number(self) -> int:
        """A frame's rows count from 1 under its header."""
        return 0 if self.grid.is_frame else 1

    @property
    def row_numbers(self) -> Indices:
        return self.rows + self.first_row_number

    @cached_property
    def cells(self) -> list[Sequence[Any]]:
        """By column, as they came."""
        return [taken(self.all_columns[position], self.rows) for position in self.positions]

    @cached_property
    def columns(self) -> list[Sequence[Any]]:
        """The same with None for an empty cell, which is slow on a million rows."""
        return [[None if is_blank(cell) else cell for cell in cells] for cells in self.cells]

    @remembered(64)
    def parsed(self, place: int) -> Column:
        """Of a long column, only the cells above its plain numbers."""
        return Column(top_and_below(self.cells[place])[0])

    def only(self, places: Indices) -> "Table":
        """Those rows."""
        return self if places.size == len(self) else replace(self, rows=self.rows[places])

    def without(self, places: ArrayLike, role: Role, reason: str | None = None) -> "Table":
        """Those rows go into the ledger. A ``reason`` is for ones that are unused."""
        places = np.asarray(places, np.intp)
        self.ledger.enter(role, self.rows[places])
        if reason and places.size:
            self.ledger.unused.append(Unused(reason, self.rows[places]))
        return self.only(np.delete(np.arange(len(self)), places))

    def pass_over_all_but(self, places: Iterable[int], reason: str) -> None:
        for place in sorted(set(range(len(self.positions))) - set(places)):
            if not all(map(is_blank, self.cells[place])):
                self.ledger.unused.append(Unused(reason, column=self.positions[place]))

    @property
    def passed_over(self) -> list[tuple[str, str]]:
        """The columns' headers, in order, with the reasons."""
        whole = (each for each in self.ledger.unused if each.rows is None)
        reasons = sorted((each.column or 0, each.reason) for each in whole)
        return [(self.all_headers[j].text or f"Column {j + 1}", why) for j, why in reasons]

    def lacks(self, wanted: str) -> str:
        """The message for a column that is not there."""
        if members := self.groups.get(parse_header(wanted).key):
            problem = f'{self.name} has a group "{wanted[:30]}", which is no column.'
            return f"{problem} {nearest(wanted, members)}"
        return f'{self.name} has no column "{wanted[:60]}". {nearest(wanted, self.titles)}'

    def numbers(self, column: Column, report: Callable[[int, str], None], advice: str) -> Array:
        """NaN where a cell is empty or cannot be read. ``report`` gets each of the latter."""
        decimal = column.evident_format() if self.grid.decimal is None else self.grid.decimal
        if decimal is None and column.is_in_doubt:
            decimal = self._likely_decimal(column.cells)
        found: Array = column.numbers[decimal or POINT].copy()
        problems = dict(column.problems(decimal, advice))
        for place in np.flatnonzero(np.abs(found) > LARGEST).tolist():
            problems.setdefault(place, ": the number is absurdly large. Correct it.")
        for place, problem in problems.items():
            report(place, problem)
            found[place] = np.nan
        return found

    def unit(self, place: int) -> Unit:
        """With the currency that its cells show. Stops if they show several."""
        header = self.headers[place]
        firsts = {currency: min(rows) for currency, rows in self.parsed(place).currencies.items()}
        by_format = self.grid.formats.currencies(self.positions[place])
        for currency, rows in by_format.items() if not self.ledger.is_turned else ():
            if (shown := np.isin(self.rows, rows)).any():
                firsts[currency] = min(int(shown.argmax()), firsts.get(currency, len(self)))
        ordered = sorted(firsts, key=firsts.__getitem__)
        if len(ordered) > 1:
            row = firsts[ordered[1]]
            where = f"{self.name} row {self.row_numbers[row]}, column {header.text[:30]}"
            raise CotailError(
                f"{where} is in {ordered[1]}, and the column mixes {len(ordered)} currencies: "
                f"{', '.join(ordered[:6])}. Convert them to one."
            )
        return Unit(header.unit.scale, next(iter(ordered), header.unit.currency))

    def stated_units(self, place: int) -> list[tuple[str, Unit]]:
        """By row, every unit in its titles and sections, and any scale in a footnote. They start
        with the one that the column at ``place`` was read in, unless it has a scale of its own."""
        header = self.headers[place]
        of_titles = self.ledger.title_unit
        is_exception = parse_header(header.text).unit.is_scaled and of_titles.scale
        found = [("row 1", of_titles if is_exception else header.unit)]
        for row, (role, text) in self.ledger.texts.items():
            is_section = role is not Role.FOOTNOTE and row > self.rows.min(initial=row)
            for unit in units_in(text):
                if unit.is_scaled or (is_section and unit.scale):
                    found.append((f"row {row + 1}", unit))
        return found

    def _likely_decimal(self, doubtful: Sequence[Any]) -> int | None:
        """That of cells which could be read both ways: by the other columns, or else by habit."""
        places = self.numeric_places or range(len(self.positions))
        if evident := {self.parsed(place).evident_format() for place in places} - {None}:
            return evident.pop() if len(evident) == 1 else None
        columns = doubtful, *(self.parsed(place).cells for place in places)
        texts = [cell for cells in columns for cell in cells if type(cell) is str]
        if self.grid.expects_point and not any("," in t and is_number_text(t) for t in texts):
            return POINT
        marks = [mark for mark, like in _ROUND_THOUSANDS.items() if any(map(like.fullmatch, texts))]
        return marks[0] if len(marks) == 1 else None
