"""What any kind of file holds: a rectangle of cells, and what it shows beyond their values."""

import itertools
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from cotail.tables import Rows, as_number, is_number_text
from cotail_addin.files.far_cells import far_cell_notes

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_spreadsheet(content: bytes) -> bool:
    return content.startswith((ZIP, OLE))


@dataclass(frozen=True)
class SheetFacts:
    """calamine reads an error cell as an empty one, which could pass for a nil claim."""

    errors: Mapping[tuple[int, int], str] = field(default_factory=dict)
    hidden_columns: Collection[int] = ()
    is_filtered: bool = False
    dates_from_1904: bool = False  # what its serial numbers count from
    far_cells: Collection[tuple[int, int]] = ()  # which were not read

    def summary_rows(self, columns: Sequence[int]) -> list[int]:
        """Where one of ``columns`` holds a SUM or the like over several rows of itself."""
        return []

    def currencies(self, column: int) -> Mapping[str, Sequence[int]]:
        """The rows whose number format shows each currency, if the workbook has several."""
        return {}

    @property
    def notes(self) -> list[str]:
        notes = far_cell_notes(self.far_cells)
        if self.is_filtered:
            notes.insert(0, "A filter is on: the rows that it hides were read too.")
        return notes


@dataclass(frozen=True, eq=False)
class FileSheet:
    columns: Sequence[Sequence[Any]]
    facts: SheetFacts = field(default_factory=SheetFacts)
    separator: str | None = None  # of a text file

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def rows(self, most: int | None = None) -> Rows:
        return list(zip(*(cells if most is None else cells[:most] for cells in self.columns)))

    @property
    def has_numbers(self) -> bool:
        return any(
            is_number_text(cell) if isinstance(cell, str) else as_number(cell) is not None
            for column in self.columns
            for cell in column[:500]
        )


def columns_of(rows: Rows) -> list[list[Any]]:
    """Several times as fast as zip on a million rows."""
    cells, width = list(itertools.chain.from_iterable(rows)), len(rows[0]) if rows else 0
    return [cells[j::width] for j in range(width)]
