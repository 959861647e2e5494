"""Failure sets. Each is increasing: a claim that fails still fails when any amount grows."""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import LARGEST, between, whole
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
    """The claims that count as a failure, such as those that reach a treaty.

    Each set is increasing: a claim that fails still fails when any of its amounts grows. Use
    `WeightedSum`, `AllExceed`, `AnyExceeds`, `AtLeastExceed`, `AboveCurve` or `IncreasingSet`.

    Attributes
    ----------
    corner : ndarray or None
        Levels that every failing claim passes, if there are such.

    Examples
    --------
    >>> import cotail
    >>> import numpy as np
    >>> building, contents = [10, 60], [30, 30]
    >>> cotail.AllExceed([50, 20]).contains(np.array([building, contents]))
    array([False,  True])
    """

    corner: Array | None = None  # levels that every failing claim passes, if there are such

    @abstractmethod
    def contains(self, columns: Array) -> Mask:
        """Which claims fail.

        Parameters
        ----------
        columns : ndarray, shape (lines, ...)
            The amounts, with the lines in the set's own order along the first axis.
        """

    def reach(self, width: int) -> Array:
        """For each line, the amount at which it matters to the set. Infinite if there is none.

        Parameters
        ----------
        width : int
            The number of lines. It is an error if the set is for another number.
        """
        return np.full(width, np.inf)

    def for_columns(self, names: Names) -> Self:
        """The same set, with any labelled values put in the order of the data's columns.

        Parameters
        ----------
        names : tuple
            The columns' names.
        """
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
    """The claims with Σ weightⱼ · Xⱼ > above: those that reach an excess-of-loss layer.

    Parameters
    ----------
    weights : array_like, dict or Series
        The share of each line that counts, from 0 upward: in the columns' order, or labelled with
        their names.
    above : float
        The retention.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> reach = cotail.WeightedSum({"Loss": 1, "ALAE": 0.5}, above=1e6)
    >>> round(cotail.fit_joint_tail(claims, k=100).probability(reach).estimate, 4)
    0.0018
    """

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
        """The same sum above another retention.

        Parameters
        ----------
        above : float
            That retention.
        """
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
        """Each claim's weighted sum.

        Parameters
        ----------
        columns : ndarray, shape (lines, ...)
            The amounts, with the lines in the order of the weights along the first axis.
        """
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
    """The claims on which every line exceeds its level.

    Parameters
    ----------
    levels : array_like, dict or Series
        One amount for each line: in the columns' order, or labelled with their names.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> both = cotail.AllExceed(claims.quantile(0.99))
    >>> cotail.fit_joint_tail(claims, k=100).probability(both).reached
    5
    """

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
    """The claims on which at least one line exceeds its level.

    Parameters
    ----------
    levels : array_like, dict or Series
        One amount for each line: in the columns' order, or labelled with their names.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> either = cotail.AnyExceeds({"Loss": 2e6, "ALAE": 5e5})
    >>> round(cotail.fit_joint_tail(claims, k=100).probability(either).estimate, 4)
    0.0007
    """

    def in_words(self) -> str:
        return " or ".join(self._conditions())

    def contains(self, columns: Array) -> Mask:
        return np.asarray(self._passed(columns).any(axis=0))


class AtLeastExceed(_Levels):
    """The claims on which at least `count` lines exceed their levels.

    Parameters
    ----------
    levels : array_like, dict or Series
        One amount for each line: in the columns' order, or labelled with their names.
    count : int
        From 1, which is `AnyExceeds`, to the number of lines, which is `AllExceed`.

    Examples
    --------
    >>> import cotail
    >>> fires = cotail.load_sample("danish")[["Building", "Contents", "Profits"]]
    >>> cotail.fit_joint_tail(fires).probability(cotail.AtLeastExceed([5, 5, 5], 2)).reached
    38
    """

    def __init__(self, levels: PerColumn, count: float) -> None:
        super().__init__(levels)
        self.count = whole("the number of lines to exceed", count, 1, self.levels.size)

    def __repr__(self) -> str:
        return f"AtLeastExceed({self._as_given()}, {self.count})"

    def for_columns(self, names: Names) -> Self:
        matched = super().for_columns(names)
        if self.count == self.levels.size:
            matched.corner = matched.levels
        elif self.count > 1:  # it needs several lines, but none in particular
            matched.corner = np.full(self.levels.size, -LARGEST)
        return matched

    def in_words(self) -> str:
        return f"at least {self.count} of {', '.join(self._conditions())}"

    def contains(self, columns: Array) -> Mask:
        return np.asarray(self._passed(columns).sum(axis=0) >= self.count)


class AboveCurve(FailureSet):
    """The claims on two lines that lie above a falling boundary.

    The boundary is straight between its points, and continues flat to the right of the last. No
    claim fails to the left of the first.

    Parameters
    ----------
    boundary : array_like or DataFrame, shape (points, 2)
        Amounts (x, y) of the first and the second line. Columns that have the lines' names are
        matched by them.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> region = cotail.AboveCurve([[0, 5e5], [1e6, 1e5], [2e6, 0]])
    >>> round(cotail.fit_joint_tail(claims, k=100).probability(region).estimate, 4)
    0.0029
    """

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
    """A failure set by a rule of your own.

    Parameters
    ----------
    fails : callable
        ``fails(x1, x2, …)`` takes one array for each line, in the columns' order, and gives an
        array of booleans. A claim that fails must still fail when any amount grows.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> region = cotail.IncreasingSet(lambda loss, expenses: loss * expenses > 1e11)
    >>> round(cotail.fit_joint_tail(claims, k=100).probability(region).estimate, 4)
    0.004
    """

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
