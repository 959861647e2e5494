"""The faults of a set of tables, gathered so that the user can mend them all at once."""

import re

from cotail.errors import CotailError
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
    their figures have one cause, and share a message. The ``turned`` tables lie on their side."""

    def __init__(self) -> None:
        self.turned: set[str] = set()
        self._cells: set[tuple[str, int, str]] = set()
        self._causes: dict[tuple[str, str], tuple[str, list[int]]] = {}

    def add(self, table: str, message: str) -> None:
        """A fault of the table as a whole. The message names the table."""
        self._causes.setdefault((table, message), (message, []))

    def add_at(self, table: str, row: int, column: str, problem: str) -> None:
        """``problem`` is a clause, unless it begins with its own space or colon."""
        if (table, row, column) in self._cells:
            return
        self._cells.add((table, row, column))
        along, across = self._directions(table)
        joint = "" if problem.startswith((" ", ":")) else ": "
        message = f"{table} {along} {row}, {across} {column[:30]}{joint}{problem}"
        cause = re.sub(r'"[^"]*"|-?\d[\d.,]*', "", problem)
        self._causes.setdefault((table, cause), (message, []))[1].append(row)

    def in_table(self, table: str) -> bool:
        return any(name == table for name, _ in self._causes)

    def raise_any(self) -> None:
        lines = []
        for (table, _), (message, rows) in self._causes.items():
            where = (
                f"{self._directions(table)[0]} {listed(sorted(set(rows[1:])), 4)}"
                if rows[1:]
                else ""
            )
            lines.append(
                f"{message} Likewise in {counted(len(rows) - 1, 'more cell')}: {where}."
                if where
                else message
            )
        if len(lines) == 1:
            raise TableError(lines[0], lines[0])
        if lines:
            heading = f"{len(lines):,} faults"
            raise TableError(
                "\n  - ".join([f"{heading}:", *lines]), f"{heading}. The first: {lines[0]}"
            )

    def _directions(self, table: str) -> tuple[str, str]:
        return ("column", "row") if table in self.turned else ("row", "column")
