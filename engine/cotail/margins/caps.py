"""Claims piled at one amount, which a fit would take for the tail's end."""

import math

import numpy as np

from cotail.errors import UndefinedError
from cotail.margins.tail import IRREGULAR_SHAPE, exceedances, gpd_estimate
from cotail.numerics import Array
from cotail.piles import Pile, distinct, find_piles
from cotail.sample import FEWEST_ROWS

_FEWEST_CAPPED = 3
_MOST_SHIFT = 3.0  # in standard errors of the shape


def check_caps(descending: Array, k: int, column: int = 1, method: str = "gpd") -> tuple[str, ...]:
    """A caution about a pile among the k largest, or an error if it decides the fit."""
    # Hill's estimator counts the claims that equal the threshold. The others leave them out.
    used = descending[:k][(descending[:k] > descending[k]) | (method == "hill")]
    if not (used[_FEWEST_CAPPED - 1 :] == used[: 1 - _FEWEST_CAPPED]).any():
        return ()
    values, counts = distinct(used)
    if counts[0] >= _FEWEST_CAPPED:
        return (_top_pile(descending, k, column, method).note(column),)
    if 2 * counts.max() > max(used.size, FEWEST_ROWS):
        raise UndefinedError(
            f"Ties swamp the tail of column {column}: {counts.max():,.0f} of its {used.size:,} "
            f"largest claims equal {values[counts.argmax()]:,.10g}. Choose another k, or use "
            "claims that are not capped or rounded."
        )
    piles = [pile for pile in find_piles(descending[::-1]) if pile.value >= used[-1]]
    return tuple(pile.note(column) for pile in piles[:1])


def _top_pile(descending: Array, k: int, column: int, method: str) -> Pile:
    """Raises if the shape would be far heavier with those claims censored."""
    pile = Pile(float(descending[0]), int(np.count_nonzero(descending == descending[0])))
    if method == "hill":
        shift = pile.count / math.sqrt(k)
    else:
        excesses = exceedances(descending[:k], descending[k])
        exact = gpd_estimate(excesses)[1]
        censored = gpd_estimate(excesses[pile.count :], excesses[: pile.count])[1]
        shift = (censored - exact) * math.sqrt(k) / (1 + max(censored, IRREGULAR_SHAPE))
    if shift > _MOST_SHIFT:
        raise UndefinedError(
            f"Capped claims make this fit meaningless: the {pile.count:,} largest in column "
            f"{column} all equal {pile.value:,.10g}. Use GPD_FIT with limits for the tail, and a "
            "method based on ranks, such as TAILFIT_MOM, for dependence."
        )
    return pile
