"""Whether the claims fall in the years as their exposure says they should.

Given its size, a claim falls in each year that would list it with a chance in proportion to that
year's exposure. The tests rest on those chances alone, so they need no fit of the tail.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from cotail.numerics import Array, floats
from cotail.rating.experience import Experience

SIGNIFICANT = 0.01


@dataclass(frozen=True)
class Trend:
    """The yearly growth of the counts beyond the exposure, and the score test that it is 0."""

    growth: float
    p_value: float


def log_likelihood(experience: Experience) -> float:
    """Of the years in which the claims fell."""
    chances = experience.year_chances[experience.year, np.arange(len(experience))]
    return float(np.log(chances).sum())


def count_trend(experience: Experience) -> Trend:
    years = experience.years
    times = years.labels - years.labels.mean()
    means, squares = (times**power @ experience.year_chances for power in (1, 2))
    score = (times[experience.year] - means).sum()
    information = (squares - means**2).sum()
    if information < 1e-9:
        return Trend(0, 1)
    return Trend(math.expm1(score / information), float(special.chdtrc(1, score**2 / information)))


def dispersion_p_value(experience: Experience) -> float:
    """Of Pearson's test that the yearly counts are Poisson."""
    expected = experience.expected_counts
    seen, expected = experience.counts[expected > 0], expected[expected > 0]
    return float(special.chdtrc(max(seen.size - 1, 1), ((seen - expected) ** 2 / expected).sum()))


def shortfall_p_values(experience: Experience) -> Array:
    """For each year, the Poisson chance of so few claims."""
    return floats(special.pdtr(experience.counts, experience.expected_counts))
