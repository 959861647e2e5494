"""The kinds of amount that a claim has, and what the cedant keeps of each."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cotail.numerics import Array, floats


@dataclass(frozen=True)
class Line:
    """A kind of amount that a claim has, such as the building's loss or the expenses."""

    name: str
    is_expense: bool
    future_limits: str
    cap: float
    share: float


def future_limits(lines: Sequence[Line], limits: Array, inflation: Array) -> Array:
    """The listed ``limits``, shape (lines, claims), as they would be in the treaty year."""
    by_rule = {"same": limits, "indexed": limits * inflation, "none": np.full(limits.shape, np.inf)}
    return floats([by_rule[line.future_limits][place] for place, line in enumerate(lines)])


def kept(lines: Sequence[Line], gross: Array) -> Array:
    """Each line after its cap, and then its share. The arrays have a first axis of lines."""
    return floats([line.share * np.minimum(each, line.cap) for line, each in zip(lines, gross)])


def retained(lines: Sequence[Line], amounts: Array, limits: Array) -> Array:
    """The same from amounts before their policy limits. An unknown limit, NaN, caps nothing."""
    return kept(lines, np.fmin(amounts, limits))


def loss_and_expenses(lines: Sequence[Line], amounts: Array) -> Array:
    """The sums over the first axis, of the lines that are losses and of those that are expenses."""
    is_expense = np.array([line.is_expense for line in lines])
    return floats([amounts[~is_expense].sum(axis=0), amounts[is_expense].sum(axis=0)])
