"""The additive method on a layer's own triangle: a plain check on the development."""

from collections.abc import Sequence

import numpy as np

from cotail.numerics import Array, floats
from cotail.pricing.layer import Layer
from cotail.rating.lines import future_limits, loss_and_expenses, retained
from cotail.rating.record import Record


def additive_losses(record: Record, layers: Sequence[Layer]) -> Array:
    """Each layer's expected loss in the treaty year, at 100% and before aggregate terms.

    With C(y, a) the as-if loss to the layer of year y at age a, and E(y) that year's exposure, the
    step to age a adds m(a) = Σ [C(y, a) − C(y, a − 1)] / Σ E(y) for each unit of exposure. A year's
    ultimate is its latest C, plus E(y) m(a) for each age to come. The result is Σ ultimates / Σ E,
    times the treaty year's exposure. The years are those of the history.
    """
    years = record.years
    triangle = record.years.triangle
    assert triangle is not None
    loss, expenses, claim_years = _as_if_paths(record)
    in_year = claim_years == years.labels[:, None]
    exposures = years.exposures * (years.labels >= triangle.years.min())
    weights = triangle.step_weights(years.labels.astype(np.intp))
    exposures_seen = exposures @ weights
    exposures_to_come = exposures @ (years.ages[:, None] < np.arange(2, triangle.last_age + 1))
    found = []
    for layer in layers:
        by_age = in_year @ layer.paid_in_all(loss, expenses)  # shape (years, ages)
        steps = (weights * np.diff(by_age, axis=1)).sum(axis=0)
        rates = np.divide(steps, exposures_seen, out=np.zeros(steps.size), where=exposures_seen > 0)
        latest = by_age[np.arange(years.labels.size), years.ages - 1]
        found.append(latest.sum() + exposures_to_come @ rates)
    return floats(found) * years.treaty_exposure / float(exposures.sum())


def _as_if_paths(record: Record) -> tuple[Array, Array, Array]:
    """What the cedant would keep of the loss and of the expenses, each of shape (claims or events,
    ages), and their years. Amounts are indexed, and a claim's lines all follow its history."""
    listing = record.listing
    lines = record.lines
    years = record.years
    triangle = years.triangle
    assert triangle is not None
    incurred = np.nan_to_num(triangle.incurred)
    count = triangle.years.size
    latest = incurred[np.arange(count), triangle.ages_of(triangle.years) - 1]
    inflation = years.inflation[years.places_of(floats(triangle.years))]

    # A claim that the listing no longer has is all loss, with no limit, and an event of its own.
    splits = np.zeros((len(lines), count))
    splits[[line.is_expense for line in lines].index(False)] = 1
    limits = np.full(splits.shape, np.inf)
    events = -1 - np.arange(count)
    listed = np.flatnonzero((listing.history_rows >= 0) & (latest[listing.history_rows] > 0))
    rows = listing.history_rows[listed]
    splits[:, rows] = 0
    np.add.at(splits.T, rows, (listing.amounts[:, listed] / latest[rows]).T)
    limits[:, rows] = listing.limits[:, listed]
    if record.per_event:
        events[rows] = listing.events[listed]

    amounts = (splits * inflation)[..., None] * incurred
    kept = retained(lines, amounts, future_limits(lines, limits, inflation)[..., None])
    _, firsts, event = np.unique(events, return_index=True, return_inverse=True)
    sums = np.zeros((firsts.size, 2, triangle.last_age))
    np.add.at(sums, event, loss_and_expenses(lines, kept).swapaxes(0, 1))
    return sums[:, 0], sums[:, 1], floats(triangle.years[firsts])
