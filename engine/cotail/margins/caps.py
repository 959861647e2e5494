"""Claims that are piled at their largest value, which a fit would take for the tail's end."""

import math

import numpy as np

from cotail.errors import UndefinedError
from cotail.margins.tail import IRREGULAR_SHAPE, exceedances, gpd_estimate
from cotail.numerics import Array
from cotail.piles import Pile

_FEWEST_CAPPED = 3
_MOST_SHIFT = 3.0  # in standard errors of the shape


def check_caps(descending: Array, k: int, column: int = 1, method: str = "gpd") -> tuple[str, ...]:
    """A caution, or an error if the shape would be far heavier with those claims censored."""
    if descending[_FEWEST_CAPPED - 1] < descending[0]:
        return ()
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
    return (pile.note(column),)
