"""Corrections for lines whose extremes drift apart in the limit, which the paper rules out.

All rest on the η of Ledford and Tawn, and none acts unless η is clearly below 1.
"""

import contextlib
import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

from cotail.dependence.eta import TailEta
from cotail.errors import CotailError
from cotail.margins.choice import choose_k
from cotail.numerics import Array
from cotail.risk.fitted import FittedClaims
from cotail.risk.sets import WeightedSum
from cotail.sample import Sample

_CLEARLY_BELOW_ONE = 0.01  # a strict test, since acting on it lowers the price
_LIGHT = 0.35  # the tail index below which no one line dominates a large total
_SHRINKAGE = 1.5  # the gap from 1, in standard errors, that would be shrunk to nothing


@dataclass(frozen=True)
class JointScaling:
    """For a set that needs every line to be large, moving outward by t costs a factor e^(−t/η)
    instead of e^(−t), but only for as long as the lowest level is still above the ordinary."""

    found: TailEta | None = None
    lowest: float = 0  # log-periods of the set's lowest and highest levels
    highest: float = 0

    @property
    def eta(self) -> float:
        return _acting_eta(self.found) if self.lowest > 0 else 1.0

    def log_decay(self, t: float) -> float:
        return t + (1 / self.eta - 1) * self._stretch(t, self.eta)

    def log_error(self, t: float) -> float:
        """The standard error that η adds to log p."""
        if self.found is None or self.eta == 1:
            return 0.0
        return self._stretch(t, self.eta) * self.found.standard_error / self.found.estimate**2

    def doubt(self, t: float) -> float:
        """How much lower log p would be if an η that failed the test were right all the same."""
        if self.eta < 1:
            return 0.0
        eta = 0.5 if self.found is None else self.found.estimate
        return (1 / eta - 1) * self._stretch(t, eta)

    def _stretch(self, t: float, eta: float) -> float:
        if self.lowest <= 0:
            return 0.0
        # Between related lines, a far higher level on one goes part of the way to meet the other.
        return float(
            min(max(t, 0), self.lowest) * (self.lowest / self.highest) ** max(2 * eta - 1, 0)
        )


def joint_scaling(claims: FittedClaims, corner: Array | None) -> JointScaling:
    """``corner`` holds the levels that every failing claim passes."""
    if corner is None or claims.sample.width == 1:
        return JointScaling()
    periods = []
    for column, tail, level in zip(claims.sample.ascending, claims.tails, corner):
        above, movable = (column.size - column.searchsorted(x, "right") for x in (level, column[0]))
        period = (
            tail.log_period(level)
            if level > tail.threshold
            else math.log(column.size / max(above, 1))
        )
        periods.append(min(float(period) - math.log(column.size / movable), 1e3))
    if min(periods) <= 0:
        return JointScaling()
    return JointScaling(claims.eta, min(periods), max(periods))


def paced(claims: FittedClaims) -> FittedClaims:
    return claims if claims.follows_paper else replace(claims, body_paces=_body_paces(claims))


def fit_for_total(claims: FittedClaims, total: WeightedSum) -> tuple[FittedClaims, Array]:
    """The fit and the weights from which to build the total's curve.

    With light tails, a large total of unrelated lines is made of several moderate amounts. The
    margins' tails cannot tell how often that happens, so the total is fitted as one line.
    """
    claims = paced(claims)
    if claims.is_paced and max(tail.shape for tail in claims.tails) < _LIGHT:
        with contextlib.suppress(CotailError):  # ties in the totals
            line = Sample(total.total(claims.sample.columns))
            k = min(int(claims.sizes.max()), choose_k(line.descending[0], claims.method))
            alone = FittedClaims.fit(line, [k], claims.method)
            note = (
                "Weak tail dependence and light tails: the weighted total is fitted directly, "
                f"with gamma {alone.tails[0].shape:.2f} from its largest {k:,} values."
            )
            return replace(alone, notes=(note, *claims.notes)), np.ones(1)
    return claims, total.weights


def _body_paces(claims: FittedClaims) -> Array:
    """For each line, the pace of its ordinary amounts: 2η − 1, averaged over the other lines.

    Beside an extreme amount on an unrelated line they stay ordinary, and moving them in full
    would overstate a sum.
    """
    width = claims.sample.width
    paces = np.zeros(width)
    for pair in itertools.combinations(range(width), 2):
        paces[list(pair)] += max(2 * _acting_eta(claims.select(pair).eta) - 1, 0.01)
    return paces / (width - 1) if width > 1 else np.ones(1)


def _acting_eta(found: TailEta | None) -> float:
    """An estimate that only just passes the test was probably helped by noise, so it is shrunk."""
    if found is None or found.p_value >= _CLEARLY_BELOW_ONE:
        return 1.0
    gap = 1 - found.estimate
    return 1 - gap + _SHRINKAGE**2 / (found.k * gap)
