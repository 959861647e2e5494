"""The faults of a set of tables, gathered so that the user can mend them all at once."""

import re

from cotail.errors import CotailError
from cotail.tables.table import Table
from cotail.wording import counted, listed


class TableError(CotailError):
    """Its text lists every fault. ``brief`` has the first and their number, for one cell."""

    def __str__(self) -> str:
        return str(self.args[0])

    @property
    def brief(self) -> str:
        return str(self.args[1])


class Faults:
    """A cell has at most one fault: the first that was found. Cells whose faults differ only in
    their figures have one cause, and share a message."""

    def __init__(self) -> None:
        self._cells: set[tuple[str, int, str]] = set()
        # By table and cause: the first message, the table's word for a row, and the rows.
        self._causes: dict[tuple[str, str], tuple[str, str, list[int]]] = {}

    def add(self, table: str, message: str) -> None:
        """A fault of the table as a whole. The message names the table."""
        self._causes.setdefault((table, message), (message, "", []))

    def add_at(self, table: Table, row: int, column: str, problem: str) -> None:
        """``problem`` is a clause, unless it begins with its own space or colon."""
        if (table.name, row, column) in self._cells:
            return
        self._cells.add((table.name, row, column))
        along, across = table.ledger.directions
        joint = "" if problem.startswith((" ", ":")) else ": "
        message = f"{table.name} {along} {row}, {across} {column[:30]}{joint}{problem}"
        cause = re.sub(r'"[^"]*"|-?\d[\d.,]*', "", problem)
        self._causes.setdefault((table.name, cause), (message, along, []))[2].append(row)

    def in_table(self, table: str) -> bool:
        return any(name == table for name, _ in self._causes)

    def raise_any(self) -> None:
        lines = []
        for message, along, rows in self._causes.values():
            lines.append(message)
            if others := rows[1:]:
                where = f"{along} {listed(sorted(set(others)), 4)}"
                lines[-1] += f" Likewise in {counted(len(others), 'more cell')}: {where}."
        if len(lines) == 1:
            raise TableError(lines[0], lines[0])
        if lines:
            heading = f"{len(lines):,} faults"
            in_full = "\n  - ".join([f"{heading}:", *lines])
            raise TableError(in_full, f"{heading}. The first: {lines[0]}")
