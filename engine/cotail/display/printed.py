"""Base classes of the results that print as a short table.

A dataclass that derives from one needs ``repr=False``, or its own repr would take over.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import TYPE_CHECKING, Any, TypeVar

from cotail.display.summary import Summary
from cotail.errors import CotailError, UndefinedError

if TYPE_CHECKING:
    from pandas import DataFrame as DataFrame
else:
    DataFrame = Any  # pandas is slow to import, and a sheet does without it

T = TypeVar("T")


class Printed(ABC):
    """Prints its title, figures, table and notes."""

    @abstractmethod
    def _title(self) -> str: ...

    def _figures(self) -> Mapping[str, object]:
        return {}

    def _table(self) -> DataFrame | None:
        return None

    def _cautions(self) -> Sequence[str]:
        return getattr(self, "notes", ())

    def __repr__(self) -> str:
        return self._summary().as_text()

    def _repr_html_(self) -> str:
        return self._summary().as_html()

    def _summary(self) -> Summary:
        try:
            return Summary(self._title(), self._figures(), self._table(), self._cautions())
        except CotailError as error:  # figures are worked out late, and printing must not raise
            return Summary(self._title(), cautions=[str(error)])


class Tabular(Printed):
    """Its table can be had as a data frame."""

    @abstractmethod
    def to_frame(self) -> DataFrame:
        """The table that is printed, in full and unrounded, as a pandas data frame."""

    def _table(self) -> DataFrame:
        return self.to_frame()


@dataclass(frozen=True, eq=False, repr=False)
class Titled(Printed):
    """A dataclass that prints its title, and each public field that holds numbers.

    Attributes
    ----------
    title : str
        The heading under which it prints.
    """

    title: str = field(default="", kw_only=True, compare=False)

    def _title(self) -> str:
        return self.title or type(self).__name__

    def _figures(self) -> Mapping[str, object]:
        values = {own.name: getattr(self, own.name) for own in fields(self) if own.repr}
        return {
            name: value
            for name, value in values.items()
            if not name.startswith("_") and _holds_numbers(value)
        }


def frame(
    index_name: str, index: Any, columns: Any, headers: Sequence[Hashable] | None = None
) -> DataFrame:
    """``columns`` is a mapping by header, or an array of shape (rows, headers)."""
    import pandas as pd

    return pd.DataFrame(columns, pd.Index(index, name=index_name), headers, copy=True)


def if_defined(figure: Callable[[], T]) -> T | None:
    """None where the claims do not give the figure."""
    try:
        return figure()
    except UndefinedError:
        return None


def _holds_numbers(value: object) -> bool:
    parts = value if isinstance(value, tuple) and value else (value,)
    return all(isinstance(part, Real) for part in parts)
