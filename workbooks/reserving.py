"""Simulated case reserves: how a claim's incurred amount wanders to its ultimate."""

import numpy as np
import pandas as pd

from cotail.numerics import Array, Indices, Mask, floats

AGES = np.arange(1, 11)


def closing_ages(sizes: Array, rng: np.random.Generator) -> Indices:
    """Large claims stay open longer. ``sizes`` are in thresholds. All close by the last age."""
    means = np.clip(3.5 + 0.7 * np.log(sizes), 0.5, 8)
    return np.asarray(np.minimum(1 + rng.poisson(means), AGES[-1]))


def noisy_reserves(ultimates: Array, closing: Indices, rng: np.random.Generator) -> Array:
    """Shape (claims, ages). Each year's reserve is a fresh guess, too low at first."""
    errors = rng.standard_normal((ultimates.size, AGES.size))
    logs = -0.5 * 0.65 ** (AGES - 1) + 0.45 * 0.85 ** (AGES - 1) * errors
    return floats(ultimates[:, None] * np.exp(logs * (closing[:, None] > AGES)))


def as_reported(
    incurred: Array, closing: Indices, threshold: float, rng: np.random.Generator
) -> Array:
    """0 until a claim has been notified and has reached the threshold. After that it is always
    shown, even if it falls back."""
    notified = np.minimum(rng.geometric(0.6, closing.size), closing)[:, None] <= AGES
    return floats(incurred * np.logical_or.accumulate(notified & (incurred >= threshold), axis=1))


def valued(reported: Array, years: Indices, today: int) -> tuple[Mask, Array, pd.DataFrame]:
    """Which claims are listed at the end of the year ``today``; their amounts then; and their
    history, with a column for each year-end."""
    ends = np.arange(years.min(), today + 1)
    ages = ends - years[:, None]
    by_year_end = np.where(ages >= 0, np.take_along_axis(reported, ages.clip(0), axis=1), 0)
    is_listed = by_year_end[:, -1] > 0
    amounts = by_year_end[is_listed]
    history = pd.DataFrame(np.where(amounts > 0, amounts, np.nan), columns=ends.astype(str))
    history.insert(0, "Year", years[is_listed])
    history.insert(0, "Claim", [f"SIM-{number:04}" for number in range(1, len(history) + 1)])
    return is_listed, amounts[:, -1], history
