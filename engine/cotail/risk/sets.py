"""Failure sets. Each is increasing: a claim that fails still fails when any amount grows."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import between
from cotail.errors import CotailError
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


class WeightedSum(FailureSet):
    """Σ weightⱼ · Xⱼ > ``above``: the claim reaches an excess-of-loss treaty."""

    def __init__(self, weights: ArrayLike, *, above: float) -> None:
        self.weights = between("weights", weights, 0).ravel()
        self.above = float(between("retention", above))
        if not (self.weights > 1e-100).any():
            raise CotailError("weights are all zero. Give at least one line a positive weight.")

    def total(self, columns: Array) -> Array:
        total = self.weights[0] * columns[0]
        for weight, column in zip(self.weights[1:], columns[1:]):
            total += weight * column
        return floats(total)

    def contains(self, columns: Array) -> Mask:
        return self.total(columns) > self.above

    def reach(self, width: int) -> Array:
        _check_length("weights", self.weights, width)
        used = self.weights > 1e-100
        return np.where(used, self.above / np.where(used, self.weights, 1), np.inf)


class _Levels(FailureSet):
    def __init__(self, levels: ArrayLike) -> None:
        self.levels = between("levels", levels).ravel()

    def reach(self, width: int) -> Array:
        _check_length("levels", self.levels, width)
        return self.levels

    def _passed(self, columns: Array) -> Mask:
        return np.array([column > level for column, level in zip(columns, self.levels)])


class AllExceed(_Levels):
    """Every line passes its level."""

    def __init__(self, levels: ArrayLike) -> None:
        super().__init__(levels)
        self.corner = self.levels

    def contains(self, columns: Array) -> Mask:
        return np.asarray(self._passed(columns).all(axis=0))


class AnyExceeds(_Levels):
    """At least one line passes its level."""

    def contains(self, columns: Array) -> Mask:
        return np.asarray(self._passed(columns).any(axis=0))


class AboveCurve(FailureSet):
    """Above a falling polyline that continues flat to the right. Nothing fails left of it."""

    def __init__(self, boundary: ArrayLike) -> None:
        points = np.atleast_2d(between("boundary", boundary))
        if points.ndim != 2 or points.shape[1] != 2:
            raise CotailError("boundary must have two columns, x and y, and a row per point.")
        self.x, self.y = points[np.lexsort((-points[:, 1], points[:, 0]))].T
        self.corner = np.array([self.x[0], self.y[-1]])
        if (rises := np.flatnonzero(np.diff(self.y) > 0)).size:
            raise CotailError(
                f"boundary must be decreasing, but y rises after x = {self.x[rises[0]]:g}. "
                "Correct that point."
            )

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


def _check_length(name: str, values: Array, width: int) -> None:
    if values.size != width:
        raise CotailError(
            f"{name} must have one value for each of the {width} columns of data, "
            f"not {values.size}."
        )
