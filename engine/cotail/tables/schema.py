"""What a table's columns are. The reader, the help, the manual and the workbook all follow it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, SupportsIndex

from numpy.typing import NDArray

from cotail.numerics import Array, Mask
from cotail.tables.cells import ColumnCells
from cotail.tables.headers import Header, name_key

Values = NDArray[Any]  # floats with NaN for an empty cell, or objects with None


class Kind(ABC):
    """The type of a column. ``style`` tells a workbook how to format it."""

    style = "text"
    is_numeric = False
    may_be_percent = False  # whether its header may say (%)

    @abstractmethod
    def read(self, column: ColumnCells) -> Values:
        """A value for each cell. Cells that cannot be read are reported to ``column``."""

    def cell(self, value: Any) -> Any:
        """A cell that reads as ``value``."""
        return value

    @property
    def choices(self) -> Sequence[str]:
        return ()


@dataclass(frozen=True)
class Check:
    """``fails`` marks the bad values. ``problem`` has {} in place of the value."""

    fails: Callable[[Array], Mask]
    problem: str


def _is_negative(values: Array) -> Mask:
    """Named, since a column that is in no schema is pickled with its checks."""
    return values < 0


NOT_NEGATIVE = Check(_is_negative, "{} must not be negative.")
POSITIVE = Check(lambda x: x < 1e-100, "{} must be above 0.")
ORDINARY = Check(lambda x: (x < 1e-30) | (x > 1e30), "{} must be above 0, and of ordinary size.")
A_SHARE = Check(lambda x: (x < 0) | (x > 1), "{} must be from 0 to 1. 25% is 0.25.")


@dataclass(frozen=True, eq=False)
class Field:
    """One column. An empty cell takes the ``default``, unless the column is ``required``.

    ``aliases`` are the market's other headers for it. An error cell stops, unless the column
    ``describes`` its rows and no more.
    """

    name: str
    kind: Kind
    help: str
    aliases: tuple[str, ...] = ()
    default: Any = None
    required: bool = False
    checks: tuple[Check, ...] = ()
    describes: bool = False

    @cached_property
    def keys(self) -> list[str]:
        return [name_key(each) for each in (self.name, *self.aliases)]

    def matches(self, header: Header) -> bool:
        return header.key in self.keys and (self.kind.may_be_percent or not header.unit.is_percent)

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        """Entries are looked up by the very field, so a schema's must not unpickle as a copy."""
        for schema in _DECLARED.values():
            if self in schema.fields:
                return _declared_field, (schema.name, self.name)
        return super().__reduce_ex__(protocol)


@dataclass(frozen=True, eq=False)
class Schema:
    """``row`` says what a row is. An unknown header that holds one of the ``refused`` words stops,
    even over words: it is a term of the treaty, and passing over it would give a wrong price.

    A row of totals says so in one of the ``labels``, and adds up the first given of ``summed``.
    A table ``of_claims`` is long, and never lies on its side.
    """

    name: str
    row: str
    fields: tuple[Field, ...]
    most_rows: float = math.inf
    refused: tuple[str, ...] = ()
    labels: tuple[Field, ...] = ()
    summed: tuple[Field, ...] = ()
    of_claims: bool = False

    def __post_init__(self) -> None:
        _DECLARED.setdefault(self.name, self)

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        if _DECLARED[self.name] is self:
            return _declared_schema, (self.name,)
        return super().__reduce_ex__(protocol)

    def __getitem__(self, name: str) -> Field:
        return {field.name: field for field in self.fields}[name]

    def knows(self, header: Header) -> bool:
        return any(field.matches(header) for field in self.fields)


_DECLARED: dict[str, Schema] = {}  # by name, which is how they are pickled


def _declared_schema(name: str) -> Schema:
    return _DECLARED[name]


def _declared_field(table: str, name: str) -> Field:
    return _DECLARED[table][name]
