"""Cautions about a fit or an estimate, in an actuary's words. Each opens with its headline."""

import math
from collections.abc import Callable

import numpy as np

from cotail.margins.index import few_rows_notes
from cotail.margins.tail import IRREGULAR_SHAPE
from cotail.piles import pile_notes
from cotail.results import clopper_pearson
from cotail.risk.fitted import FittedClaims
from cotail.risk.sets import FailureSet

_FAR = 10  # times the length of the record
_SENSITIVE = 2.0
_STABLE = 1.25


def fit_notes(claims: FittedClaims) -> tuple[str, ...]:
    notes = [
        *few_rows_notes(int(min(claims.sizes.min(), claims.sample.n))),
        *pile_notes(claims.sample),
    ]
    for index, tail in enumerate(claims.tails, 1):
        if tail.shape <= IRREGULAR_SHAPE:
            notes.append(
                f"Column {index} looks bounded or capped: its gamma is {tail.shape:.2f}, at or "
                "below -0.5, where the theory behind the interval fails."
            )
        elif tail.shape >= 1:
            notes.append(
                f"Column {index} has no finite mean: its gamma is {tail.shape:.2f}, so only a "
                "limited layer has a price."
            )
    return tuple(notes)


def estimate_notes(n: int, estimate: float, reached: int) -> tuple[str, ...]:
    if estimate == 0:
        return (
            "Beyond the fitted tail: it ends before this level, so the estimate is 0. That is "
            "extrapolation, not proof that the loss cannot happen.",
        )
    if _FAR * n * estimate < 1:
        return (
            f"Far extrapolation: about 1 claim in {1 / estimate:.2g}, from a record of {n:,}. "
            "The figure rests on the fitted tail shape.",
        )
    seen = clopper_pearson(reached, n, 0.99)
    if not seen.low <= estimate <= seen.high:
        return (
            f"The fit disagrees with the record: it expects {n * estimate:.3g} such claims and "
            f"there are {reached}. Look at the largest claims, and at k.",
        )
    return ()


def stability_notes(
    claims: FittedClaims, region: FailureSet, count: int, t: float, decay: Callable[[float], float]
) -> list[str]:
    """Whether the estimate survives a change of k, and a change of ke.

    ``decay`` is the fall in log p on moving outward by t.
    """
    notes = []
    if claims.halved is not None:
        shift = decay(t) - decay(claims.halved.cloud(count).entry(region, count, near=t))
        if abs(shift) > math.log(_SENSITIVE):
            factor = math.exp(min(shift, 700))
            change = f"multiplies it by {factor:.2g}" if factor else "gives 0"
            notes.append(f"The estimate is sensitive to k: halving k {change}.")
    counts = [max(round(count * factor), 1) for factor in (0.5, 1, 2)]
    path = [
        math.log(each) - decay(min(claims.cloud(each).entry(region, each, near=t), 1e3))
        for each in counts
        if each < claims.sample.n - 1
    ]
    if len(path) > 1 and (np.abs(np.diff(path)) > math.log(_STABLE)).all():
        notes.append(
            "No stable stretch in the path: the estimate keeps moving as more rows are used. "
            "See FAILPROB_PATH."
        )
    return notes
