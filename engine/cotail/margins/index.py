"""The extreme value index γ of one column."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from cotail.checks import one_of, whole
from cotail.errors import UndefinedError
from cotail.labels import (
    in_words,
)
from cotail.margins.caps import check_caps
from cotail.margins.choice import cautious_k, choose_k
from cotail.margins.tail import (
    ESTIMATORS,
    IRREGULAR_SHAPE,
    ParetoTail,
    asymptotic_covariance,
    gpd_tail,
)
from cotail.numerics import Array
from cotail.results import LogScaleEstimate, TailEstimate
from cotail.sample import Data, as_sample

FEW_TAIL_ROWS = 50
NO_ERROR_NOTE = (
    "No standard error: the shape is at or below -0.5, where the estimate is not approximately "
    "normal. The claims look bounded or capped: check for a policy limit."
)
# The k that balances bias against noise still leaves bias. Divided by this, it leaves little.
_UNDERSMOOTHING = 3


@dataclass(frozen=True, kw_only=True, repr=False)
class TailIndex(TailEstimate):
    """The extreme value index γ of one line, as `tail_index` gives.

    Attributes
    ----------
    threshold : float
        X₍ₙ₋ₖ₎, the largest claim below the k that were used.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> found = cotail.tail_index(claims["ALAE"], k=100)
    >>> found.threshold, round(1 / found.estimate, 2)  # and the Pareto alpha above it
    (36703.0, 1.62)
    """

    threshold: float


def tail_size(descending: Array, k: float | None, method: str) -> int:
    return choose_k(descending, method) if k is None else whole("k", k, 1, descending.size - 1)


def fit_tail(descending: Array, k: float | None, method: str) -> ParetoTail:
    return ESTIMATORS[method](descending, tail_size(descending, k, method))


def few_rows_notes(rows: int) -> tuple[str, ...]:
    if rows >= FEW_TAIL_ROWS:
        return ()
    return (
        f"Few rows in the tail: the fit rests on {rows} claims, so it is rough. "
        "Raise k if you can.",
    )


def tail_index(data: Data, *, k: float | None = None, method: str = "hill") -> TailIndex:
    """Estimate the extreme value index γ, which says how heavy a tail is.

    A Pareto alpha is 1/γ. Claims have no variance from γ = ½, and no mean from γ = 1.

    Parameters
    ----------
    data : array_like or Series, shape (claims,)
        The amounts of one line of business.
    k : int, optional
        How many of the largest claims to use. By default it is chosen from the data, and the
        interval then allows for bias.
    method : {"hill", "moment", "gpd"}, default "hill"
        Hill's estimator is the most precise, but only for Pareto-like tails. The moment estimator
        and the GPD's maximum likelihood allow γ of either sign.

    Returns
    -------
    TailIndex

    Notes
    -----
    With X₍₁₎ ≤ … ≤ X₍ₙ₎ the sorted claims, Hill's estimator is the mean of log(X₍ₙ₋ᵢ₊₁₎ / X₍ₙ₋ₖ₎)
    over i = 1, …, k. Its standard error is γ/√k.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> cotail.tail_index(claims["ALAE"], k=100)
    Tail index gamma of ALAE: hill
      estimate      0.6156
      95% interval  0.495 to 0.7363
      se            0.06156
      k             100
      threshold     36,703
    """
    sample = as_sample(data, 1)
    descending = sample.descending[0]
    method = one_of("method", method, ("hill", "moment", "gpd"))
    size = tail_size(descending, k, method)
    tail = fit_tail(descending, size, method)
    rows = round(tail.rate * descending.size)
    notes = few_rows_notes(rows) + check_caps(descending, size, method=method)
    se: float | None
    if method == "hill":
        se = tail.shape / math.sqrt(rows)
    elif tail.shape > IRREGULAR_SHAPE:
        se = math.sqrt(asymptotic_covariance(method, tail.shape)[0, 0] / rows)
    else:
        se, notes = None, (*notes, NO_ERROR_NOTE)
    found = TailIndex(
        tail.shape,
        se,
        (0 if method == "hill" else -math.inf, math.inf),
        k=size,
        threshold=tail.threshold,
        notes=notes,
        title=f"Tail index gamma of {in_words(sample.names)}: {method}",
    )
    return found if k is not None else _with_second_opinion(found, descending)


def _with_second_opinion(found: TailIndex, descending: Array) -> TailIndex:
    """The GPD's shape at a small k. Unlike Hill's, a shift of the claims cannot bias it."""
    try:
        size = max(cautious_k(descending), choose_k(descending, "gpd") // _UNDERSMOOTHING)
        tail = gpd_tail(descending, size)
    except UndefinedError:
        return found
    shape = max(tail.shape, IRREGULAR_SHAPE)
    se = (1 + shape) / math.sqrt(tail.rate * descending.size)
    advice = "Rely on the interval."
    if tail.shape < found.bounds[0]:
        advice = 'Hill\'s estimator needs a heavy tail, so use method "gpd".'
    found = replace(found, less_biased=LogScaleEstimate(shape, se, (-1, math.inf)))
    return found.with_bias_note(f"a GPD, from GPD_FIT with k = {size},", tail.shape, advice)
