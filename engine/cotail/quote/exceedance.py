"""How often a year the cedant's loss on one claim passes each amount: the fit beside the record."""

import math

import numpy as np

from cotail.numerics import Array, floats
from cotail.pricing.loss_model import LossModel, level_passed
from cotail.rating.experience import Experience
from cotail.risk.draws import interval_of
from cotail.wording import plain_number

POINTS = 25
_RAREST = 0.002  # claims a year, at the last of the default amounts


def exceedance_curve(
    model: LossModel, experience: Experience, amounts: Array | None, level: float
) -> dict[str, Array]:
    """TREATY_CURVE's columns. ``record`` is NaN where old policy limits hide every claim."""
    amounts = _default_amounts(model, experience) if amounts is None else amounts
    ascending, places = np.unique(amounts, return_inverse=True)
    estimates = model.estimate.claims_above(ascending)
    intervals = [
        interval_of(draws, level).including(estimate)
        for draws, estimate in zip(model.draws.claims_above(ascending).T, estimates)
    ]
    counts, years = experience.record_above(experience.loss_and_expenses[0], ascending)
    columns = {
        "amount": ascending,
        "claims_a_year": estimates,
        "lower": floats([max(each.low, 0) for each in intervals]),
        "upper": floats([each.high for each in intervals]),
        "record": np.divide(counts, years, out=np.full(counts.size, math.nan), where=years > 0),
    }
    return {name: column[places] for name, column in columns.items()}


def _default_amounts(model: LossModel, experience: Experience) -> Array:
    """Evenly spaced in logs, from the smaller claims to one that is passed once in 500 years."""
    claims = model.estimate
    losses = experience.loss_and_expenses[0]
    usual = level_passed(claims.loss, claims.weights, 10 / claims.counts.mean)
    positive = losses[losses > 0] if (losses > 0).any() else floats([usual if usual > 0 else 1])
    lowest = max(positive.min(), np.median(positive) / 4)
    rare = level_passed(claims.loss, claims.weights, _RAREST / claims.counts.mean)
    # Just short of it, since it may be a limit that no claim passes.
    highest = max(0.99 * rare, 1.5 * lowest)
    return floats([_rounded(each) for each in np.geomspace(lowest, highest, POINTS)])


def _rounded(amount: float) -> float:
    return float(plain_number(amount).replace(",", ""))
