"""Checked claims, with the order statistics and ranks that every estimator starts from."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import LARGEST, check_unmasked, whole
from cotail.errors import CotailError
from cotail.labels import (
    Names,
    PerColumn,
    column_names,
    in_order_of,
)
from cotail.numerics import Array, Indices, Mask, floats, sorting_order

FEWEST_ROWS, MOST_COLUMNS = 10, 20


class Sample:
    """A private, read-only copy of the claims. Two samples with the same numbers are equal.

    A row's *depth* in a column is its rank from the top, n + 1 − R; ties share the average.
    """

    def __init__(self, data: ArrayLike, names: Names | None = None) -> None:
        self.columns, self.constant = _checked_columns(data)
        self.columns.flags.writeable = False
        self.width, self.n = self.columns.shape
        self.names = names or column_names(data, self.width)

    def __hash__(self) -> int:
        return hash((self.n, self.columns[:, :: 1 + self.n // 64].tobytes()))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sample) and np.array_equal(self.columns, other.columns)

    @cached_property
    def ascending(self) -> Array:
        return np.sort(self.columns, axis=1)

    @property
    def descending(self) -> Array:
        return self.ascending[:, ::-1]

    @cached_property
    def ranks(self) -> Array:
        """Shape (lines, claims), from 1. Ties share their average."""
        ranks, ascending = np.empty((2, self.width, self.n))
        for column, own, ordered in zip(self.columns, ranks, ascending):
            order = sorting_order(column)
            ordered[:] = column.take(order)
            own[order] = _average_ranks(ordered)
        vars(self).setdefault("ascending", ascending)  # which saves sorting again
        return ranks

    def select(self, columns: Sequence[int]) -> "Sample":
        if list(columns) == list(range(self.width)):
            return self
        return Sample(self.columns[list(columns)].T, tuple(self.names[j] for j in columns))

    def tail_rows(self, depth: float) -> Indices:
        """The rows among the ``depth`` largest of any column, ties included."""
        return np.flatnonzero(self._among_largest(depth).any(axis=0))

    def joint_depth(self, count: int) -> int:
        """A depth within which at least ``count`` rows lie in every column at once."""
        depth = count
        while depth < self.n and self._among_largest(depth).all(axis=0).sum() < count:
            depth = math.ceil(1.6 * depth)
        return depth

    def joint_tail_rows(self, count: int) -> Indices:
        return np.flatnonzero(self._among_largest(2 * self.joint_depth(count)).all(axis=0))

    def _among_largest(self, depth: float) -> Mask:
        return self.columns >= self.descending[:, min(int(depth), self.n - 1), None]

    def depths(self, rows: Indices) -> Array:
        """The depths of a few rows, found without ranking the rest."""
        if 8 * rows.size > self.n:
            return floats(self.n + 1 - self.ranks[:, rows])
        depths = np.empty((self.width, rows.size))
        for depth, ordered, values in zip(depths, self.ascending, self.columns[:, rows]):
            order = values.argsort()  # searching in order stays in the processor's cache
            ends = (ordered.searchsorted(values[order], side) for side in ("left", "right"))
            depth[order] = self.n + (1 - sum(ends)) / 2
        return depths

    def tail_depths(self, depth: float) -> Array:
        return self.depths(self.tail_rows(depth))

    def tail_size(self, k: float) -> int:
        """``k`` checked for use with ranks: in range, and not lost inside one run of ties."""
        size = whole("k", k, 1, self.n - 1)
        for index, ordered in enumerate(self.ascending):
            top = ordered[-size:]
            runs = ordered.searchsorted(top, "right") - ordered.searchsorted(top, "left")
            if runs.max() > max(size, FEWEST_ROWS):
                raise CotailError(
                    f"Ties swamp the tail of column {index + 1}: {runs.max():,} rows equal "
                    f"{top[runs.argmax()]:,.10g}, and k is {size}. Choose another k, or use "
                    "claims that are not capped or rounded."
                )
        return size

    @property
    def clear_of_floor(self) -> int:
        """The fewest claims that any column has above its smallest value, which is often nil."""
        return int(self.n - max(each.searchsorted(each[0], "right") for each in self.ascending))


Data = Sample | ArrayLike


def as_sample(data: Data, width: int | None = None, *, some_constant: bool = False) -> Sample:
    """The claims, checked to have ``width`` columns that all vary. With ``some_constant``, one
    that varies is enough."""
    sample = data if isinstance(data, Sample) else Sample(data)
    if sample.constant.all() or (sample.constant.any() and not some_constant):
        index = int(sample.constant.argmax())
        raise CotailError(
            f"data column {index + 1} is constant: every value is {sample.columns[index, 0]:g}. "
            "Leave it out."
        )
    if width not in (None, sample.width):
        wanted = "one column" if width == 1 else "two columns"
        raise CotailError(f"data must have {wanted}, not {sample.width}. Select {wanted}.")
    return sample


def per_column(sample: Sample, k: PerColumn) -> tuple[int, ...]:
    """One checked k for each column, from one number or from as many as there are columns."""
    check_unmasked("k", k)
    sizes = np.ravel(in_order_of(sample.names, "k", k))
    if sizes.size not in (1, sample.width):
        raise CotailError(
            f"k must be one number, or one for each of the {sample.width} columns, "
            f"not {sizes.size} numbers."
        )
    return tuple(whole("k", size, 1, sample.n - 1) for size in np.resize(sizes, sample.width))


def _checked_columns(data: Any) -> tuple[Array, Mask]:
    """The columns, and which of them are constant."""
    try:
        raw = np.asarray(data)
        rows = raw.astype(float, copy=False) if raw.dtype.kind in "fiuO" else None
    except (TypeError, ValueError):
        rows = None
    if rows is None or rows.ndim not in (1, 2) or not rows.size:
        raise CotailError("data must be a table of numbers, a row per claim. Select the amounts.")
    if len(rows) < FEWEST_ROWS:
        raise CotailError(
            f"data has too few rows: {len(rows)}. Give at least {FEWEST_ROWS}, a row per claim."
        )
    _check_no_masked_claim(data)
    columns = np.array(rows.T, order="C", ndmin=2)
    lows, highs = columns.min(axis=1), columns.max(axis=1)
    for index, (column, low, high) in enumerate(zip(columns, lows, highs)):
        if not -LARGEST <= low <= high <= LARGEST:
            row = np.argmin(np.abs(column) <= LARGEST) + 1
            raise CotailError(
                f"data row {row}, column {index + 1} is missing or absurdly large. Correct it."
            )
    return columns, highs - lows < 1 / LARGEST


def _check_no_masked_claim(data: Any) -> None:
    """A masked amount is missing, whatever number lies under the mask."""
    first = data[0] if isinstance(data, list | tuple) else data
    if isinstance(first, np.ma.MaskedArray) and np.ma.is_masked(masked := np.ma.array(data)):
        row, column = np.argwhere(masked.mask.reshape(len(masked), -1))[0] + 1
        raise CotailError(
            f"data row {row}, column {column} is masked. Drop such rows, as "
            "numpy.ma.compress_rows does, or fill in the amounts."
        )


def _average_ranks(ascending: Array) -> Array:
    # scipy's rankdata would sort them again, several times more slowly.
    changes = ascending[1:] != ascending[:-1]
    if changes.all():
        return np.arange(1.0, ascending.size + 1)
    edges = np.concatenate([[0], changes.nonzero()[0] + 1, [ascending.size]])
    return floats(np.repeat((edges[1:] + edges[:-1] + 1) / 2, edges[1:] - edges[:-1]))
