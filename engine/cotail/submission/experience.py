"""The cedant's past, restated as if it fell in the treaty year: ``listing`` and ``years``."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cotail.checks import LARGEST
from cotail.errors import CotailError
from cotail.numerics import Array, Indices, Mask, floats
from cotail.sample import FEWEST_ROWS
from cotail.submission.dates import dates, whole_years
from cotail.submission.tables import Table
from cotail.submission.wording import Line, loss_and_expenses, retained

YEAR_HEADER = ("Year", "Exposure", "Index", "Development", "Threshold", "Reported")
_FAR_ABOVE_LIMIT = 1.25  # interest and costs may take a payment a little past its limit
_ROUNDING = 1e-6  # a claim's parts may sum to a hair under its threshold


@dataclass(frozen=True, eq=False)
class Years:
    """The past years in order. ``inflation`` takes money of each to the treaty year."""

    treaty_year: int
    treaty_exposure: float
    labels: Array
    exposures: Array
    inflation: Array
    development: Array
    thresholds: Array
    reported: Array

    @property
    def factors(self) -> Array:
        return self.inflation * self.development

    @property
    def worth(self) -> Array:
        """Each year's record, in treaty years."""
        return self.exposures * self.reported / self.treaty_exposure


@dataclass(frozen=True, eq=False)
class Experience:
    """``recorded`` and ``limits`` are [line, claim]; ``year`` is a place in ``years``."""

    lines: tuple[Line, ...]
    years: Years
    year: Indices
    recorded: Array
    limits: Array

    @cached_property
    def indexed(self) -> Array:
        return self.recorded * self.years.factors[self.year]

    @property
    def censored(self) -> Mask:
        return self.recorded >= self.limits

    @cached_property
    def future_limits(self) -> Array:
        factors = {"same": 1, "indexed": self.years.inflation[self.year], "none": math.inf}
        return floats(
            [own * factors[line.future_limits] for line, own in zip(self.lines, self.limits)]
        )

    @cached_property
    def as_if(self) -> Array:
        """The loss and the expenses that the cedant would keep of each claim."""
        return loss_and_expenses(self.lines, retained(self.lines, self.indexed, self.future_limits))

    @cached_property
    def rates(self) -> Array:
        """The claims of the treaty year that each one stands for. A claim counts only against
        the years whose threshold it passes, so all are used and none biases the fit."""
        return floats(1 / (self.years.worth @ self._listed_in))

    @property
    def counts(self) -> Array:
        return floats(np.bincount(self.year, minlength=self.years.labels.size))

    @property
    def expected_counts(self) -> Array:
        return floats(self.years.worth * (self._listed_in @ self.rates))

    @cached_property
    def _listed_in(self) -> Mask:
        """[year, claim]: whether a claim of that size would have been listed."""
        years, losses = self.years, loss_and_expenses(self.lines, self.indexed)[0]
        return _passes(losses, (years.thresholds * years.factors)[:, None], 2 * _ROUNDING)


def read_experience(listing: Table, lines: Sequence[Line], table: Table) -> Experience:
    if len(listing) < FEWEST_ROWS:
        raise CotailError(
            f"listing has too few claims: {len(listing)}. Give at least {FEWEST_ROWS}."
        )
    years = read_years(table)
    year = _claim_years(listing, years)
    recorded = floats([listing.numbers(line.column) for line in lines])
    limits = floats([_limits(listing, line, own) for line, own in zip(lines, recorded)])
    losses, thresholds = loss_and_expenses(lines, recorded)[0], years.thresholds[year]
    listing.check(
        ~_passes(losses, thresholds, _ROUNDING),
        next(line.column for line in lines if line.role == "loss"),
        "the loss of {} is below its year's threshold of {}. Delete the claim, or lower Threshold.",
        losses,
        thresholds,
    )
    # In an order of their own, so that the listing's cannot matter.
    order = np.lexsort([*limits, *recorded, year])
    found = Experience(tuple(lines), years, year[order], recorded[:, order], limits[:, order])
    if np.abs(found.indexed).max() > LARGEST:
        raise CotailError("years makes the claims absurdly large. Check Index and Development.")
    return found


def read_years(table: Table) -> Years:
    table.check_header(YEAR_HEADER[:2], YEAR_HEADER[2:])
    labels = whole_years(table, "Year")
    if len(table) < 2:
        raise CotailError("years needs a row for each past year, and then one for the treaty year.")
    order = labels.argsort(kind="stable")
    for before, row in zip(order, order[1:]):
        if labels[row] == labels[before]:
            raise table.error(row, "Year", f"{labels[row]:.0f} is repeated. Delete one.")
        # The year in which the treaty is priced often has no record yet.
        if labels[row] > labels[before] + 1 and row != order[-1]:
            problem = f"{labels[before] + 1:.0f} is missing. List it even if it had no claims."
            raise table.error(row, "Year", problem)
    # A default of 1 among index values near 100 would be a silent disaster.
    no_index = all(cell is None for cell in table.cells("Index"))
    defaults = {"Exposure": None, "Index": 1 if no_index else None, "Development": 1, "Reported": 1}
    exposure, index, development, reported = (table.numbers(*each) for each in defaults.items())
    past, last = order[:-1], order[-1]
    development[last] = reported[last] = 1
    for column, values in zip(defaults, (exposure, index, development, reported)):
        odd = (values < 1e-30) | (values > 1e30)
        table.check(odd, column, "{} must be above 0, and of ordinary size.", values)
    table.check(reported > 1, "Reported", "{} must be at most 1. 80% is 0.8.", reported)
    thresholds = table.numbers("Threshold", 0)
    table.check(thresholds < 0, "Threshold", "{} must not be negative.", thresholds)
    columns = labels, exposure, index[last] / index, development, thresholds, reported
    return Years(int(labels[last]), float(exposure[last]), *(each[past] for each in columns))


def _claim_years(listing: Table, years: Years) -> Indices:
    if "Year" in listing:
        column, found = "Year", whole_years(listing, "Year")
    elif "Date" in listing:
        column, found = "Date", floats([date.year for date in dates(listing, "Date")])
    else:
        raise CotailError(
            f"listing needs a column Year or Date. It has: {', '.join(listing.header)}."
        )
    if (outside := ~np.isin(found, years.labels)).any():
        row, first, last = int(outside.argmax()), years.labels[0], years.labels[-1]
        raise listing.error(
            row,
            column,
            f"{found[row]:.0f} is not a past year in years, which has {first:.0f} to {last:.0f} "
            f"and the treaty year {years.treaty_year}. Add that year, or delete the claim.",
        )
    return years.labels.searchsorted(found)


def _limits(listing: Table, line: Line, amounts: Array) -> Array:
    if line.limit_column is None:
        return np.full(amounts.size, math.inf)
    limits = listing.numbers(line.limit_column, math.inf)
    problem = "{} must be above 0. Leave it empty for no limit."
    listing.check(limits <= 0, line.limit_column, problem, limits)
    problem = "{} is far above its policy limit of {}. Correct one of them."
    listing.check(amounts > _FAR_ABOVE_LIMIT * limits, line.column, problem, amounts, limits)
    return limits


def _passes(losses: Array, thresholds: Array, slack: float) -> Mask:
    return np.asarray((losses >= thresholds * (1 - slack)) | (thresholds == 0))
