"""A table's values by field: read, checked one cell at a time, and with the defaults filled in."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cotail.numerics import Array, Indices, Mask
from cotail.tables.cells import ColumnCells, Context
from cotail.tables.faults import Faults
from cotail.tables.schema import Field, Schema, Values
from cotail.tables.table import Table
from cotail.tables.values import describe, error_name
from cotail.wording import plain_number


class EntryColumn(NamedTuple):
    """``given`` marks the cells that were filled. ``cells`` are as they were written."""

    values: Values
    given: Mask
    cells: Sequence[Any]


@dataclass(frozen=True, eq=False)
class Entries:
    """A cell that could not be read is NaN or None, and has its fault in ``faults``. The fields
    were read from these ``places`` in the ``table``."""

    schema: Schema
    row_numbers: Sequence[int]
    columns: Mapping[Field, EntryColumn]
    faults: Faults
    table: Table
    places: Mapping[Field, int]

    def __len__(self) -> int:
        return len(self.row_numbers)

    def __contains__(self, field: Field) -> bool:
        """Whether any of its cells is filled."""
        return bool(self.given(field).any())

    def __getitem__(self, field: Field) -> Values:
        if field in self.columns:
            return self.columns[field].values
        return _filled_with(field, len(self), field.default)

    def given(self, field: Field) -> Mask:
        return self.columns[field].given if field in self.columns else np.zeros(len(self), bool)

    def header(self, field: Field) -> str:
        """As the user wrote it."""
        return self.table.titles[self.places[field]] if field in self.places else field.name

    def cells(self, field: Field) -> Sequence[Any]:
        return self.columns[field].cells if field in self.columns else [None] * len(self)

    def canonical_cells(self, field: Field) -> list[Any]:
        """Plain cells that read as the same values. What was empty stays empty."""
        pairs = zip(self[field].tolist(), self.given(field))
        return [field.kind.cell(value) if given else None for value, given in pairs]

    @cached_property
    def key(self) -> tuple[object, ...]:
        """Equal for tables with equal values."""
        return tuple(
            (field.name, column.values.tobytes() if field.kind.is_numeric else tuple(column.values))
            for field, column in self.columns.items()
        )

    def fault(self, row: int, field: Field, problem: str) -> None:
        self.faults.add_at(self.table, self.row_numbers[row], self.header(field), problem)

    def check(self, bad: Mask, field: Field, problem: str, *figures: Array) -> None:
        """A fault in each ``bad`` row, with its ``figures`` in place of the {} in ``problem``."""
        for row in np.flatnonzero(bad).tolist():
            shown = (plain_number(each[row], 10) for each in figures)
            self.fault(row, field, problem.format(*shown))

    def with_values(
        self, field: Field, values: ArrayLike | Sequence[Any], given: Mask | None = None
    ) -> "Entries":
        """As if the user had entered these in that column: in the ``given`` rows, or in all."""
        filled = _filled_with(field, len(self), None)
        filled[:] = values
        given = np.ones(len(self), bool) if given is None else given
        column = EntryColumn(filled, given, list(filled))
        return replace(self, columns={**self.columns, field: column})

    def without(self, field: Field) -> "Entries":
        columns = {each: column for each, column in self.columns.items() if each is not field}
        return replace(self, columns=columns)

    def only_rows(self, rows: Indices) -> "Entries":
        columns = {
            field: EntryColumn(values[rows], given[rows], [cells[row] for row in rows])
            for field, (values, given, cells) in self.columns.items()
        }
        return replace(self, row_numbers=[self.row_numbers[row] for row in rows], columns=columns)


def read_entries(
    schema: Schema, table: Table, places: Mapping[Field, int], context: Context, faults: Faults
) -> Entries:
    """``places`` gives the table's column for each field that has one."""
    columns: dict[Field, EntryColumn] = {}
    entries = Entries(schema, table.row_numbers.tolist(), columns, faults, table, places)

    def report(field: Field, row: int, problem: str) -> None:
        entries.fault(row, field, problem)

    for field, place in places.items():
        cells = table.columns[place]
        if not (field.describes or field.kind.is_numeric):  # a number's reader reports its own
            for row in (row for row, cell in enumerate(cells) if error_name(cell)):
                report(field, row, f" {describe(cells[row])}. Correct it.")
        column = ColumnCells(table, table.headers[place], cells, partial(report, field), context)
        values = field.kind.read(column)
        given = np.array([cell is not None for cell in cells], bool)
        values[~given] = _filled_with(field, 1, field.default)
        columns[field] = EntryColumn(values, given, cells)
    for field, (values, given, _) in columns.items():
        entries.check(~given & field.required, field, "the cell is empty. Fill it in.")
        for check in field.checks:
            entries.check(given & check.fails(values), field, check.problem, values)
    return entries


def _filled_with(field: Field, size: int, value: Any) -> Values:
    """Unlike ``np.full``, it keeps a tuple whole. Among numbers, None becomes NaN."""
    values = np.empty(size, object)
    values.fill(value)
    return values.astype(float) if field.kind.is_numeric else values
