"""Lines whose extremes drift apart in the limit, which the paper rules out.

The η of Ledford and Tawn finds them. Sums of heavy-tailed lines are corrected here. Joint levels
and sums of light-tailed lines cannot be, and are left to the fitted law.
"""

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

from cotail.dependence.eta import TailEta
from cotail.numerics import Array
from cotail.risk.paper.fitted import FittedClaims
from cotail.risk.sets import FailureSet

_CLEARLY_BELOW_ONE = 0.01  # a strict test, since acting on it lowers the price
_LIGHT = 0.35  # the tail index below which no one line dominates a large total
_SHRINKAGE = 1.5  # the gap from 1, in standard errors, that would be shrunk to nothing
_CORNER = 3.0  # the extra log-period at which one line alone is no way into a set
_PERIODS = np.arange(0, 60, 0.25)


@dataclass(frozen=True)
class JointLevels:
    """The log-periods of the lowest and highest levels of a set that needs every line."""

    found: TailEta | None = None
    lowest: float = 0
    highest: float = 0

    def allowance(self, t: float) -> float:
        """How much lower log p would be if an η that failed the test were right all the same."""
        if self.lowest <= 0:
            return 0.0
        eta = 0.5 if self.found is None else self.found.estimate
        # Between related lines, a far higher level on one goes part of the way to meet the other.
        balance = (self.lowest / self.highest) ** max(2 * eta - 1, 0)
        return float((1 / eta - 1) * min(max(t, 0), self.lowest) * balance)


def joint_levels(claims: FittedClaims, corner: Array | None) -> JointLevels:
    """``corner`` holds the levels that every failing claim passes."""
    if corner is None or claims.sample.width == 1:
        return JointLevels()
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
        return JointLevels()
    return JointLevels(claims.eta, min(periods), max(periods))


def is_weak_corner(claims: FittedClaims, region: FailureSet) -> bool:
    """Whether the set is reached mainly by several lines at once, and those lines drift apart."""
    if region.corner is None:
        return False
    floor = claims.sample.ascending[:, :1]
    diagonal = np.array([np.append(scale.amounts(_PERIODS), 1e101) for scale in claims.scales])
    entry = int(region.contains(diagonal).argmax())
    later = min(entry + round(_CORNER / _PERIODS[1]), _PERIODS.size)
    own = np.eye(len(floor), dtype=bool)
    if region.contains(np.where(own, diagonal[:, later, None], floor)).any():
        return False
    needed = np.flatnonzero(~region.contains(np.where(own, floor, diagonal[:, entry, None])))
    lines = claims.select(needed.tolist()) if needed.size > 1 else claims  # any few may do
    return _shrunk_eta(lines.eta) < 1


def is_light_sum(claims: FittedClaims) -> bool:
    """A large total of light, unrelated lines is made of several moderate amounts, and the
    margins' tails cannot tell how often that happens."""
    return claims.is_weakly_dependent and max(tail.shape for tail in claims.tails) < _LIGHT


def corrected_for_eta(claims: FittedClaims) -> FittedClaims:
    return claims if claims.is_parametric else replace(claims, body_powers=_body_powers(claims))


def _body_powers(claims: FittedClaims) -> Array:
    """For each line, the power of c that moves its ordinary amounts: 2η − 1, averaged over pairs.

    Beside an extreme amount on an unrelated line they stay ordinary, and moving them in full
    would overstate a sum.
    """
    width = claims.sample.width
    powers = np.zeros(width)
    for pair in itertools.combinations(range(width), 2):
        powers[list(pair)] += max(2 * _shrunk_eta(claims.select(pair).eta) - 1, 0.01)
    return powers / (width - 1) if width > 1 else np.ones(1)


def _shrunk_eta(found: TailEta | None) -> float:
    """An estimate that only just passes the test was probably helped by noise, so it is shrunk."""
    if found is None or found.p_value >= _CLEARLY_BELOW_ONE:
        return 1.0
    gap = 1 - found.estimate
    return 1 - gap + _SHRINKAGE**2 / (found.k * gap)
