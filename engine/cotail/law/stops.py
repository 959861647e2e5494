"""A tail that stops just beyond the largest claim, with no pile to show it.

The value of what is insured, or limits that vary by policy, can end a tail. The claims then crowd
toward an end point e, as under P(Z > z) = (1 − z/e)^λ, where z = log(x/u). That model gives the
evidence for a stop. It is not used to extrapolate, since a stop that was wrongly believed would
price a layer at nil. Instead a stop lets only a small share of the fitted tail pass.
"""

import numpy as np

from cotail.law.kaplan_meier import GroupedClaims
from cotail.numerics import Array, floats

_END_GAP = 0.02  # e less the largest claim's z
_END_POWER = 1.7  # λ
# The prior weight of a stop, for each claim above the threshold, where a family's is 1. A few
# claims often crowd together by chance.
_PRIOR_PER_CLAIM = 5e-4
_PASSING_SHARE = 0.05


def stop_log_evidence(groups: GroupedClaims, excesses: Array) -> Array:
    """log(prior × likelihood) at each threshold. ``excesses`` is z, shape (thresholds, groups)."""
    end, events = excesses[:, :1] + _END_GAP, groups.events * (excesses > 0)
    log_likelihoods = np.vecdot(events, np.log(_END_POWER / (end - excesses)))
    log_likelihoods += _END_POWER * np.log1p(-excesses / end) @ groups.exits
    return floats(log_likelihoods + np.log(_PRIOR_PER_CLAIM * events.sum(axis=1)))


def unstopped_hazards(hazards: Array, end: Array | float, chance: Array | float) -> Array:
    """The hazards at which a tail with no stop has the amounts that one with this ``chance`` of a
    stop has at ``hazards``. ``end`` is the former's hazard at the largest claim.

    A stop truncates the tail S at the largest claim, x₁. With c = chance · (1 − passing share), it
    is S(x) − c · S(x₁) up to there, and (1 − c) · S(x) beyond.
    """
    cut = chance * (1 - _PASSING_SHARE)
    below = hazards - np.log1p(cut * np.exp(np.minimum(hazards - end, 100)))
    return floats(np.maximum(below, hazards + np.log1p(-cut)))
