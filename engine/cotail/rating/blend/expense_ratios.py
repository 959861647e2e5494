"""Expenses follow the loss: a view that moves a claim's loss keeps its ratio of expenses."""

from collections.abc import Collection, Sequence

import numpy as np

from cotail.numerics import Array
from cotail.rating.lines import Line, loss_and_expenses


def expense_factors(
    lines: Sequence[Line], viewed: Collection[int], before: Array, after: Array
) -> Array:
    """The factors on the amounts ``after`` a view that give expenses their ratio from ``before``.

    All three have a first axis of lines. A line that is ``viewed`` itself stays as it is.
    """
    old, new = (loss_and_expenses(lines, amounts)[0] for amounts in (before, after))
    factors = np.ones(after.shape)
    follows = [line.is_expense and place not in viewed for place, line in enumerate(lines)]
    factors[follows] = np.divide(new, old, out=np.ones(old.shape), where=(old > 0) & (new > 0))
    return factors
