"""Failure sets. Each is increasing: a claim that fails still fails when any amount grows."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import LARGEST, between
from cotail.errors import CotailError
from cotail.labels import (
    Labels,
    Names,
    PerColumn,
    as_headers,
    split_labels,
    unnamed,
)
from cotail.numerics import Array, Mask, floats


class FailureSet(ABC):
    corner: Array | None = None  # levels that every failing claim passes, if there are such

    @abstractmethod
    def contains(self, columns: Array) -> Mask:
        """Which claims fail. The lines of business lie along the first axis."""

    def reach(self, width: int) -> Array:
        """For each line, the amount that puts it in play; infinite if there is no such amount.

        Raises if the set does not suit data with ``width`` columns.
        """
        return np.full(width, np.inf)

    def for_columns(self, names: Names) -> Self:
        return self

    def in_words(self) -> str:
        """The condition, such as ``Building > 50 and Contents > 20``."""
        return "the claim is in the failure set"


class _ByColumn(FailureSet):
    """A set with one value for each line, given in the columns' order or labelled."""

    _argument: ClassVar[str]  # the name of the values, as an argument and as an attribute

    def __init__(self, values: PerColumn, least: float = -LARGEST) -> None:
        self._labels, bare = split_labels(values)
        setattr(self, self._argument, between(self._argument, bare, least).flatten())
        self._names = self._labels.keys or unnamed(self._values.size)

    @property
    def _values(self) -> Array:
        return floats(getattr(self, self._argument))

    def for_columns(self, names: Names) -> Self:
        places = self._labels.places(self._argument, names)
        self._check_width(len(names))
        matched = copy.copy(self)
        setattr(matched, self._argument, self._values if places is None else self._values[places])
        matched._labels, matched._names = Labels(names, is_index=True), names
        return matched

    def _check_width(self, width: int) -> None:
        if self._values.size != width:
            raise CotailError(
                f"{self._argument} must have one value for each of the {width} columns of data, "
                f"not {self._values.size}."
            )

    def _as_given(self) -> object:
        values = self._values.tolist()
        return dict(zip(as_headers(self._names), values)) if self._labels.keys else values


class WeightedSum(_ByColumn):
    """Σ weightⱼ · Xⱼ > ``above``: the claim reaches an excess-of-loss treaty."""

    _argument = "weights"
    weights: Array

    def __init__(self, weights: PerColumn, *, above: float) -> None:
        super().__init__(weights, least=0)
        self.above = float(between("retention", above))
        if not (self.weights > 1e-100).any():
            raise CotailError("weights are all zero. Give at least one line a positive weight.")

    def __repr__(self) -> str:
        return f"WeightedSum({self._as_given()}, above={self.above})"

    def at(self, above: float) -> Self:
        moved = copy.copy(self)
        moved.above = float(between("retention", above))
        return moved

    def sum_in_words(self) -> str:
        """The sum, such as ``Building + 0.5 * Contents``."""
        return " + ".join(
            str(name) if weight == 1 else f"{weight:g} * {name}"
            for name, weight in zip(self._names, self.weights)
            if weight
        )

    def in_words(self) -> str:
        return f"{self.sum_in_words()} > {self.above:,.10g}"

    def total(self, columns: Array) -> Array:
        total = self.weights[0] * columns[0]
        for weight, column in zip(self.weights[1:], columns[1:]):
            total += weight * column
        return floats(total)

    def contains(self, columns: Array) -> Mask:
        return self.total(columns) > self.above

    def reach(self, width: int) -> Array:
        self._check_width(width)
        used = self.weights > 1e-100
        return np.where(used, self.above / np.where(used, self.weights, 1), np.inf)


class _Levels(_ByColumn):
    _argument = "levels"
    levels: Array

    def __init__(self, levels: PerColumn) -> None:
        super().__init__(levels)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._as_given()})"

    def reach(self, width: int) -> Array:
        self._check_width(width)
        return self.levels

    def _passed(self, columns: Array) -> Mask:
        return np.array([column > level for column, level in zip(columns, self.levels)])

    def _conditions(self) -> list[str]:
        return [f"{name} > {level:,.10g}" for name, level in zip(self._names, self.levels)]


class AllExceed(_Levels):
    """Every line passes its level."""

    def __init__(self, levels: PerColumn) -> None:
        super().__init__(levels)
        self.corner = self.levels

    def for_columns(self, names: Names) -> Self:
        matched = super().for_columns(names)
        matched.corner = matched.levels
        return matched

    def in_words(self) -> str:
        return " and ".join(self._conditions())

    def contains(self, columns: Array) -> Mask:
        return np.asarray(self._passed(columns).all(axis=0))


class AnyExceeds(_Levels):
    """At least one line passes its level."""

    def in_words(self) -> str:
        return " or ".join(self._conditions())

    def contains(self, columns: Array) -> Mask:
        return np.asarray(self._passed(columns).any(axis=0))


class AboveCurve(FailureSet):
    """Above a falling polyline that continues flat to the right. Nothing fails left of it."""

    def __init__(self, boundary: ArrayLike) -> None:
        points = np.atleast_2d(between("boundary", boundary))
        if points.ndim != 2 or points.shape[1] != 2:
            raise CotailError("boundary must have two columns, x and y, and a row per point.")
        self._headers = tuple(getattr(boundary, "columns", ()))
        self.x, self.y = points[np.lexsort((-points[:, 1], points[:, 0]))].T
        self.corner = np.array([self.x[0], self.y[-1]])
        if (rises := np.flatnonzero(np.diff(self.y) > 0)).size:
            raise CotailError(
                f"boundary must be decreasing, but y rises after x = {self.x[rises[0]]:g}. "
                "Correct that point."
            )

    def __repr__(self) -> str:
        return f"AboveCurve({np.column_stack([self.x, self.y]).tolist()})"

    def for_columns(self, names: Names) -> Self:
        self.reach(len(names))
        # Headers such as x and y are no names of lines, and go by position.
        if set(self._headers).isdisjoint(names):
            return self
        if Labels(self._headers).places("boundary", names) is None:
            return self
        return type(self)(np.column_stack([self.y, self.x]))

    def in_words(self) -> str:
        return "the claim lies above the boundary"

    def contains(self, columns: Array) -> Mask:
        x, y = columns
        return np.asarray((x >= self.x[0]) & (y > np.interp(x, self.x, self.y)))

    def reach(self, width: int) -> Array:
        if width != 2:
            raise CotailError(f"A boundary curve needs data with two columns, not {width}.")
        return np.array([self.x[self.y == self.y[-1]][0], self.y[0]])


class IncreasingSet(FailureSet):
    """Your own set: ``fails(x1, x2, …)`` takes one array per line and returns booleans."""

    def __init__(self, fails: Callable[..., ArrayLike]) -> None:
        self._fails = fails

    def __repr__(self) -> str:
        return f"IncreasingSet({getattr(self._fails, '__name__', 'fails')})"

    def contains(self, columns: Array) -> Mask:
        inside = np.asarray(self._fails(*columns), dtype=bool)
        for index in range(len(columns)):
            larger = columns.copy()
            larger[index] += np.abs(larger[index])
            if (inside & ~np.asarray(self._fails(*larger), dtype=bool)).any():
                raise CotailError(
                    f"The failure set is not increasing: raising column {index + 1} takes a claim "
                    "out of it."
                )
        return inside
