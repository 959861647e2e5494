"""Cautions about the paper's fit, and about its estimate's stability."""

import math

import numpy as np

from cotail.margins.index import few_rows_notes
from cotail.margins.tail import IRREGULAR_SHAPE
from cotail.piles import pile_notes
from cotail.risk.cautions import infinite_mean_note
from cotail.risk.paper.fitted import FittedClaims
from cotail.risk.sets import FailureSet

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
                "below -0.5, where the theory behind the interval fails. Check for a policy limit."
            )
        elif tail.shape >= 1:
            notes.append(infinite_mean_note(index, tail.shape))
    return tuple(notes)


def stability_notes(claims: FittedClaims, region: FailureSet, count: int, t: float) -> list[str]:
    """Whether the estimate survives a change of k, and a change of ke."""
    notes = []
    if claims.halved is not None:
        shift = t - claims.halved.extremes(count).entry(region, count, near=t)
        if abs(shift) > math.log(_SENSITIVE):
            factor = math.exp(min(shift, 700))
            change = f"multiplies it by {factor:.2g}" if factor else "gives 0"
            notes.append(f"The estimate is sensitive to k: halving k {change}. Compare several k.")
    counts = [max(round(count * factor), 1) for factor in (0.5, 1, 2)]
    path = [
        math.log(each) - min(claims.extremes(each).entry(region, each, near=t), 1e3)
        for each in counts
        if each < claims.sample.n - 1
    ]
    if len(path) > 1 and (np.abs(np.diff(path)) > math.log(_STABLE)).all():
        notes.append(
            "No stable stretch in the path: the estimate keeps moving as more rows are used. "
            "See FAILPROB_PATH."
        )
    return notes
