"""What a spreadsheet file holds beyond its cells."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from cotail.tables import Formats
from cotail_addin.files.far_cells import far_cell_notes
from cotail_addin.files.package import Position


@dataclass(frozen=True, kw_only=True)
class SheetFacts(Formats):
    """calamine reads an error cell as an empty one, which could pass for a nil claim."""

    errors: Mapping[Position, str] = field(default_factory=dict)
    is_filtered: bool = False
    has_hidden_rows: bool = False
    far_cells: Collection[Position] = ()  # which were not read
    unread_sheets: Sequence[str] = ()  # of its workbook

    def notes(self) -> list[str]:
        notes = far_cell_notes(self.far_cells)
        if self.is_filtered:
            notes.insert(0, "A filter is on: the rows that it hides were read too.")
        elif self.has_hidden_rows:
            notes.insert(0, "Rows are hidden: they were read too. Delete any that should not be.")
        if self.unread_sheets:
            notes.append(
                f"Sheets left out: {', '.join(self.unread_sheets)[:120]} also holds numbers. To "
                "price on one, name it history, profile, curves or market."
            )
        return notes
