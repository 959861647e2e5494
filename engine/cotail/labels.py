"""The names of the data's columns, and arguments that are matched to them by label."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from numbers import Integral
from typing import Any

from numpy.typing import ArrayLike

from cotail.errors import CotailError
from cotail.wording import listed

Names = tuple[Hashable, ...]
PerColumn = ArrayLike | Mapping[Any, float]  # in the columns' order, or labelled with their names


@dataclass(frozen=True)
class Unnamed:
    """Stands for the name of a column that has none. ``number`` counts from 1."""

    number: int

    def __str__(self) -> str:
        return f"column {self.number}"


@lru_cache
def unnamed(width: int) -> Names:
    return tuple(Unnamed(number) for number in range(1, width + 1))


def column_names(data: Any, width: int) -> Names:
    """Those of a pandas or polars frame or series."""
    if hasattr(data, "columns"):
        return tuple(data.columns)
    name = getattr(data, "name", None)
    return unnamed(width) if name is None or name == "" else (name,)


@lru_cache
def in_words(names: Names) -> str:
    """The names with the numbers by which cautions and parameters refer to them.

    >>> in_words(("Loss", "ALAE")), in_words(("ALAE",)), in_words(unnamed(2))
    ('Loss (1) and ALAE (2)', 'ALAE', 'column 1 and column 2')
    """
    if len(names) == 1 or isinstance(names[0], Unnamed):
        return listed([str(name) for name in names])
    return listed([f"{name} ({number})" for number, name in enumerate(names, 1)])


def as_headers(names: Names) -> list[Hashable]:
    """For a data frame."""
    return [str(name) if isinstance(name, Unnamed) else name for name in names]


@dataclass(frozen=True)
class Labels:
    """The keys of a dict, or with ``is_index`` the index of a Series. A list has none."""

    keys: Names = ()
    is_index: bool = False

    def places(self, argument: str, names: Names) -> list[int] | None:
        """For each of ``names``, the place of its value. None if the values go by position."""
        if not self.keys or self.keys == names:
            return None
        if len(self.keys) == len(names) == len(set(names)) and set(self.keys) == set(names):
            return [self.keys.index(name) for name in names]
        if self.is_index and self._cannot_be_names(names):
            return None
        if isinstance(names[0], Unnamed):
            raise CotailError(
                f"{argument} has labels, but the data's columns have no names to match them to. "
                f"Give the data as a data frame, or {argument} as a list."
            )
        raise CotailError(
            f"{argument} is labelled {_quoted(self.keys)}, but needs one value for each of "
            f"{_quoted(names)}. Use those labels, or give a list in that order."
        )

    def _cannot_be_names(self, names: Names) -> bool:
        """A Series always has an index. It says nothing if it only numbers the rows, or if the
        columns are only numbered."""
        if isinstance(names[0], Unnamed) or self.keys == tuple(range(len(self.keys))):
            return True
        return _are_numbers(self.keys) != _are_numbers(names)


def split_labels(values: Any) -> tuple[Labels, Any]:
    """The labels and the bare values of a dict, a Series, or a frame of one row or column."""
    if isinstance(values, Mapping):
        return Labels(tuple(values)), list(values.values())
    if not hasattr(values, "iloc"):
        return Labels(), values
    is_one_row = values.ndim == 2 and len(values) == 1
    keys = values.columns if is_one_row else values.index
    return Labels(tuple(keys), is_index=True), values.to_numpy().ravel()


def in_order_of(names: Names, argument: str, values: Any) -> Any:
    """The bare ``values``, put in the order of ``names`` if they are labelled."""
    labels, bare = split_labels(values)
    places = labels.places(argument, names)
    return bare if places is None else [bare[place] for place in places]


def in_row_order(data: Any, values: Any) -> Any:
    """A Series of ``values`` by the row labels of ``data``, if it has one for each. Anything else
    goes by position."""
    if not (hasattr(data, "iloc") and hasattr(values, "iloc")) or values.index.equals(data.index):
        return values
    if values.index.is_unique and data.index.isin(values.index).all():
        return values.loc[data.index]
    return values


def _are_numbers(labels: Names) -> bool:
    return all(isinstance(label, Integral) for label in labels)


def _quoted(labels: Sequence[Hashable]) -> str:
    return listed([f'"{str(label)[:30]}"' for label in labels], most=20)
