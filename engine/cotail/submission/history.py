"""A history's valuations as a triangle, and what it says of each claim in the listing."""

import datetime
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from cotail.numerics import Array, Indices, Mask, floats
from cotail.rating.development.triangle import Triangle
from cotail.rating.listing import passes
from cotail.rating.years import Years
from cotail.submission.history_reader import AS_AT, CLAIM, INCURRED, OLDEST_AGE, PARTS, YearEnd
from cotail.submission.listing import claim_years
from cotail.tables.entries import Entries
from cotail.tables.schema import Field
from cotail.wording import plain_number

_MOST_YEARS = 40  # as an age. A larger one is in months


@dataclass(frozen=True, eq=False)
class History:
    """The claims of the years in use, in an order of their own.

    ``incurred`` has shape (claims, ages). It is NaN before a claim's first amount and after its
    last. ``names``, ``years`` and ``thresholds`` have an entry for each claim, and so has
    ``last_cells``: the row and the field of its last amount. ``year_ends`` are those at which any
    claim has an amount.
    """

    names: Sequence[str]
    years: Array
    thresholds: Array
    incurred: Array
    last_cells: Sequence[tuple[int, Field]]
    year_ends: Indices
    valuation_dates: Sequence[datetime.date]

    @cached_property
    def ages(self) -> Indices:
        return np.asarray(self.year_ends[-1] - self.years + 1, np.intp)

    @cached_property
    def last_ages(self) -> Indices:
        """At which each claim has its last amount."""
        return np.asarray(
            self.incurred.shape[1] - np.isfinite(self.incurred)[:, ::-1].argmax(axis=1)
        )

    @cached_property
    def latest(self) -> Array:
        return floats(self.incurred[np.arange(len(self.names)), self.last_ages - 1])

    @cached_property
    def is_listed(self) -> Mask:
        """Shape (claims, ages): from the age at which a claim first reaches its year's threshold.

        Its amounts before that are left out. They are known only because it grew, and that growth
        is counted when it arrives as a late claim.
        """
        is_valued = np.isin(self.years[:, None] + np.arange(self.incurred.shape[1]), self.year_ends)
        reaching = np.isfinite(self.incurred) & passes(self.incurred, self.thresholds[:, None])
        return np.asarray(np.logical_or.accumulate(reaching & is_valued, axis=1))

    def triangle(self, is_open: Mask | None = None) -> Triangle:
        """Of the claims that have been listed. Without a status, all count as open."""
        kept = self.is_listed[:, -1]
        incurred = np.where(self.is_listed, self.incurred, math.nan)[kept]
        is_open = np.ones(kept.size, bool) if is_open is None else is_open
        return Triangle(incurred, self.years[kept].astype(np.intp), is_open[kept], self.year_ends)

    def with_latest(self, amounts: Array) -> "History":
        """With these amounts from each claim's last one up to today."""
        ages = np.arange(1, self.incurred.shape[1] + 1)
        unseen = (ages > self.last_ages[:, None]) & (ages <= self.ages[:, None])
        return replace(self, incurred=np.where(unseen, amounts[:, None], self.incurred))


@dataclass(frozen=True)
class _Valuation:
    """One filled cell. ``as_at`` is a date, a year or an age."""

    row: int
    field: Field
    as_at: Any
    amount: float


def history_of(entries: Entries, years: Years) -> History | None:
    """None if the table has faults."""
    row_years = claim_years(entries, years)
    if entries.faults.in_table("history"):
        return None
    valuations = list(_valuations(entries))
    ages = _ages(entries, valuations, row_years, years)
    names, in_use = entries[CLAIM], np.isin(row_years, years.labels)
    by_claim: dict[tuple[float, str], dict[int, _Valuation]] = {}
    for valuation, age in zip(valuations, ages):
        row = valuation.row
        if not 1 <= age <= years.treaty_year - row_years[row] + 1:
            side = f"before its year, {row_years[row]:.0f}" if age < 1 else "after the treaty year"
            field = valuation.field if isinstance(valuation.field, YearEnd) else AS_AT
            entries.fault(row, field, f"the claim is valued {side}. Correct the year or the date.")
        elif in_use[row]:
            path = by_claim.setdefault((row_years[row], names[row].casefold()), {})
            path[age] = _later(path.get(age), valuation, entries)
    if not entries.faults.in_table("history"):
        history = _in_own_order(by_claim, entries, years) if by_claim else None
        if history and history.is_listed.any():
            return history
        problem = "history has no claim that reaches its threshold in the years in use."
        entries.faults.add("history", f"{problem} Is it in the listing's unit?")
    return None


def _valuations(entries: Entries) -> Iterator[_Valuation]:
    """Paid and outstanding amounts are added up, and go by the first of their columns."""
    columns: dict[Any, list[Field]] = {}
    for field in entries.columns:
        if isinstance(field, YearEnd):
            columns.setdefault(field.as_at if field.is_part else field, []).append(field)
        elif field in (INCURRED, *PARTS):
            columns.setdefault(AS_AT, []).append(field)
    for first, *others in columns.values():
        dates = [first.as_at] * len(entries) if isinstance(first, YearEnd) else entries[AS_AT]
        amounts = np.nansum([entries[field] for field in (first, *others)], axis=0)
        for row in np.flatnonzero(amounts > 0).tolist():
            yield _Valuation(row, first, dates[row], amounts.item(row))


def _ages(
    entries: Entries, valuations: Sequence[_Valuation], row_years: Array, years: Years
) -> list[int]:
    """A claim has age 1 at a valuation in its own year, or on the first day of the next."""
    distinct = {valuation.as_at for valuation in valuations}
    if all(isinstance(each, float) and each <= OLDEST_AGE for each in distinct):
        # Ages count from 0 if the table has that age, even with no amount under it.
        headed = [field.as_at for field in entries.columns if isinstance(field, YearEnd)]
        distinct |= {0.0} & {*headed, *entries[AS_AT]}
        youngest, oldest = min(distinct, default=1), max(distinct, default=1)
        in_months = oldest > _MOST_YEARS or (oldest >= 6 and _are_a_year_apart(distinct - {0}))
        unit, offset = (12, 0) if in_months else (1, youngest == 0)
        return [math.ceil(valuation.as_at / unit) + offset for valuation in valuations]
    labels = {
        each: each
        if isinstance(each, float)
        else years.calendar.year_of(each - datetime.timedelta(1))
        for each in distinct
    }
    return [int(labels[each.as_at] - row_years[each.row]) + 1 for each in valuations]


def _are_a_year_apart(months: set[float]) -> bool:
    return min(months) >= 6 and len({age % 12 for age in months}) == 1


def _later(first: _Valuation | None, second: _Valuation, entries: Entries) -> _Valuation:
    """Of two valuations of a claim in one year."""
    if first is None:
        return second
    if first.as_at == second.as_at and first.amount != second.amount:
        other = f"{plain_number(first.amount, 10)} in row {entries.row_numbers[first.row]}"
        problem = f"the claim also has {other} at that valuation. Give one incurred amount."
        entries.fault(second.row, second.field, problem)
    return second if second.as_at > first.as_at else first


def _in_own_order(
    by_claim: dict[tuple[float, str], dict[int, _Valuation]], entries: Entries, years: Years
) -> History:
    row_years = floats([year for year, _ in by_claim])
    paths = list(by_claim.values())
    valued = {int(year) + age - 1 for (year, _), path in by_claim.items() for age in path}
    year_ends = np.array(sorted(valued))
    incurred = np.full((len(paths), year_ends[-1] - int(row_years.min()) + 1), math.nan)
    for amounts, year, path in zip(incurred, row_years, paths):
        _fill_in(amounts, path, valued_ages=(year_ends - int(year) + 1).tolist())
    order = np.lexsort([*np.nan_to_num(incurred).T, row_years])
    lasts = [paths[claim][max(paths[claim])] for claim in order]
    dates = {each.as_at for path in paths for each in path.values()}
    return History(
        names=[entries[CLAIM][last.row] for last in lasts],
        years=row_years[order],
        thresholds=years.thresholds[years.places_of(row_years[order])],
        incurred=incurred[order],
        last_cells=[(last.row, last.field) for last in lasts],
        year_ends=year_ends,
        valuation_dates=sorted(each for each in dates if isinstance(each, datetime.date)),
    )


def _fill_in(amounts: Array, path: dict[int, _Valuation], valued_ages: Sequence[int]) -> None:
    """From a claim's first age to its last. An empty valuation repeats the one before, and a
    year-end that the whole history lacks is interpolated."""
    first, last = min(path), max(path)
    ages = [age for age in valued_ages if first <= age <= last]
    known: list[float] = []
    for age in ages:
        known.append(path[age].amount if age in path else known[-1])
    amounts[first - 1 : last] = np.interp(range(first, last + 1), ages, known)
