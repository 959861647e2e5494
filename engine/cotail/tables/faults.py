"""The faults of a set of tables, gathered so that the user can mend them all at once."""

from collections import Counter
from dataclasses import dataclass

from cotail.errors import CotailError

_SHOWN_PER_COLUMN = 5


class TableError(CotailError):
    """Its text lists every fault. ``brief`` has the first and their number, for one cell."""

    def __str__(self) -> str:
        return str(self.args[0])

    @property
    def brief(self) -> str:
        return str(self.args[1])


@dataclass(frozen=True)
class _Fault:
    table: str
    column: str | None
    message: str


class Faults:
    """A cell has at most one fault: the first that was found."""

    def __init__(self) -> None:
        self._found: dict[object, _Fault] = {}

    def add(self, table: str, message: str) -> None:
        """A fault of the table as a whole. The message names the table."""
        self._found.setdefault(message, _Fault(table, None, message))

    def add_at(self, table: str, row: int, column: str, problem: str) -> None:
        """``problem`` is a clause, unless it begins with its own space or colon."""
        joint = "" if problem.startswith((" ", ":")) else ": "
        message = f"{table} row {row}, column {column[:30]}{joint}{problem}"
        self._found.setdefault((table, row, column), _Fault(table, column, message))

    def in_table(self, table: str) -> bool:
        return any(fault.table == table for fault in self._found.values())

    def raise_any(self) -> None:
        faults = list(self._found.values())
        if not faults:
            return
        first = faults[0].message
        if len(faults) == 1:
            raise TableError(first, first)
        seen, lines = Counter[tuple[str, str | None]](), []
        for fault in faults:
            seen[fault.table, fault.column] += 1
            if fault.column is None or seen[fault.table, fault.column] <= _SHOWN_PER_COLUMN:
                lines.append(fault.message)
        lines += [
            f"{table}, column {column} has {count - _SHOWN_PER_COLUMN:,} more."
            for (table, column), count in seen.items()
            if column is not None and count > _SHOWN_PER_COLUMN
        ]
        heading = f"{len(faults):,} faults"
        raise TableError("\n  - ".join([f"{heading}:", *lines]), f"{heading}. The first: {first}")
