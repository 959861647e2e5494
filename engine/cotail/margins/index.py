"""The extreme value index γ of one column."""

import math
from dataclasses import dataclass

from cotail.checks import one_of, whole
from cotail.margins.choice import choose_k
from cotail.margins.tail import ESTIMATORS, IRREGULAR_SHAPE, ParetoTail, asymptotic_covariance
from cotail.numerics import Array
from cotail.results import Estimate
from cotail.sample import Data, as_sample

FEW_TAIL_ROWS = 50
NO_ERROR_NOTE = (
    "No standard error: the shape is at or below -0.5, where the estimate is not approximately "
    "normal. The data look bounded or capped."
)


@dataclass(frozen=True, kw_only=True)
class TailIndex(Estimate):
    k: int
    threshold: float
    notes: tuple[str, ...]


def tail_size(descending: Array, k: float | None, method: str) -> int:
    return choose_k(descending, method) if k is None else whole("k", k, 1, descending.size - 1)


def fit_tail(descending: Array, k: float | None, method: str) -> ParetoTail:
    return ESTIMATORS[method](descending, tail_size(descending, k, method))


def few_rows_notes(rows: int) -> tuple[str, ...]:
    if rows >= FEW_TAIL_ROWS:
        return ()
    return (f"Few rows in the tail: the fit rests on {rows} claims, so the interval is rough.",)


def tail_index(data: Data, *, k: float | None = None, method: str = "hill") -> TailIndex:
    """Estimate γ by ``hill`` (Pareto-like tails only), ``moment`` or ``gpd``.

    >>> import cotail
    >>> round(tail_index(cotail.load_sample("lossalae")["ALAE"], k=100).estimate, 4)
    0.6156
    """
    descending = as_sample(data, 1).descending[0]
    method = one_of("method", method, ("hill", "moment", "gpd"))
    size = tail_size(descending, k, method)
    tail = fit_tail(descending, size, method)
    rows = round(tail.rate * descending.size)
    notes = few_rows_notes(rows)
    se: float | None
    if method == "hill":
        se = tail.shape / math.sqrt(rows)
    elif tail.shape > IRREGULAR_SHAPE:
        se = math.sqrt(asymptotic_covariance(method, tail.shape)[0, 0] / rows)
    else:
        se, notes = None, (*notes, NO_ERROR_NOTE)
    bounds = (0 if method == "hill" else -math.inf, math.inf)
    return TailIndex(tail.shape, se, bounds, k=size, threshold=tail.threshold, notes=notes)
