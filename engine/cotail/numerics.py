"""Small vectorised tools that several estimators share."""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]


def floats(values: ArrayLike) -> Array:
    return np.asarray(values, dtype=float)


def sorting_order(values: Array) -> Indices:
    """A stable argsort of finite values, shape (n,), in about linear time.

    numpy sorts 16-bit integers by radix. Two such passes, over the leading 32 bits of each value's
    distance from the smallest, leave so little out of order that the last sort has next to no work.
    """
    digits = (values - values.min()).view(np.uint16)  # four to a value, the most significant last
    order = digits[2::4].argsort(kind="stable")
    order = order.take(digits[3::4][order].argsort(kind="stable"))
    return np.asarray(order.take(values.take(order).argsort(kind="stable")))


def bisect(is_past: Callable[[Array], Mask], low: Array, high: Array, steps: int = 60) -> Array:
    """Where each element of ``is_past`` turns true. Unlike a root finder, it allows jumps."""
    for _ in range(steps):
        middle = (low + high) / 2
        past = is_past(middle)
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    return (low + high) / 2


@cache
def _legendre(order: int) -> tuple[Array, Array]:
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


def gauss_rule(low: ArrayLike, high: ArrayLike, order: int) -> tuple[Array, Array]:
    """Gauss–Legendre nodes and weights for each interval, along a new last axis."""
    nodes, weights = _legendre(order)
    start, end = floats(low)[..., None], floats(high)[..., None]
    return start + (end - start) * nodes, (end - start) * weights


def graded_edges(panels: int) -> Array:
    """Panel edges on [0, 1], finer near 0, ½ and 1, where dependence functions bend most."""
    half = np.sin(np.linspace(0, np.pi / 2, panels // 2 + 1)) ** 2 / 2
    return np.concatenate([half, 1 - half[-2::-1]])


def prefix_sums(values: Array) -> Array:
    """Sums of the first 0, 1, … n values along the last axis."""
    sums = np.zeros((*values.shape[:-1], values.shape[-1] + 1))
    np.cumsum(values, axis=-1, out=sums[..., 1:])
    return sums


def jacobian(function: Callable[[Array], Array], point: Array, low: Array, high: Array) -> Array:
    """Central differences that stay inside a box; the last axis is the argument's."""
    columns = []
    for step in 1e-5 * np.eye(point.size):
        up, down = np.minimum(point + step, high), np.maximum(point - step, low)
        columns.append((function(up) - function(down)) / (up - down).sum())
    return np.stack(columns, axis=-1)


def stable_order(values: Array) -> Indices:
    """``argsort(kind="stable")``, several times as fast where few values are tied."""
    order = values.argsort()
    ordered = values[order]
    equals_next = np.append(ordered[1:] == ordered[:-1], False)
    tied = np.flatnonzero(equals_next | np.roll(equals_next, 1))
    order[tied] = order[tied][np.lexsort((order[tied], ordered[tied]))]
    return order
