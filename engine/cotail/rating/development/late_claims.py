"""Claims that the younger years have still to list, as in Schnieper's model.

``first_ages`` have shape (2, claims): the least and the greatest age at which each claim can have
been first listed. They are equal unless the history lacks a year-end.
"""

import numpy as np

from cotail.numerics import Array, Indices, floats
from cotail.rating.years import Years


def late_claims(years: Years, year: Indices, first_ages: Array, exposures: Array) -> Array:
    """For each claim, how many like it are still to come.

    One that was seen to arrive at age k stands for (exposure of the years younger than k) /
    (exposure of the years in which the history shows the arrivals at age k). One that was already
    there at its year's first valuation stands for none.

    ``year`` is each claim's place in ``years``. ``exposures`` has shape (years, claims), and is 0
    where a year would not list such a claim.
    """
    triangle = years.triangle
    assert triangle is not None
    ages = np.arange(2, triangle.last_age + 1)[:, None]
    shown = triangle.step_weights(years.labels.astype(np.intp)).T  # shape (ages, years)
    earliest, latest = first_ages
    arrivals = ((earliest <= ages) & (ages <= latest)) / (latest - earliest + 1) * shown[:, year]
    to_come = arrivals * ((years.ages < ages) @ exposures)
    stands_for = np.divide(
        to_come, shown @ exposures, out=np.zeros(to_come.shape), where=to_come > 0
    )
    return floats(stands_for.sum(axis=0))


def chances_of_arrival(years: Years, first_ages: Array) -> Array:
    """Shape (years, claims): the chance that each year has by now listed a claim like each."""
    assert years.triangle is not None
    # The share that is listed by each age from 0. The small addition makes no age impossible.
    by_age = np.append(
        0, years.triangle.reported + 1e-9 * np.arange(1, years.triangle.last_age + 1)
    )
    earliest, latest = first_ages.astype(np.intp)
    before = by_age[earliest - 1]
    chances = (by_age[years.ages, None] - before) / np.maximum(by_age[latest] - before, 1e-300)
    return floats(chances.clip(0, 1))
