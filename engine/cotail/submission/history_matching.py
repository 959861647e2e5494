"""A history applied to the listing: each year's factor, and when each claim was first listed."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cotail.numerics import Array, Indices, floats
from cotail.rating.development.triangle import Triangle
from cotail.rating.lines import Line, loss_and_expenses
from cotail.rating.listing import Listing, passes
from cotail.rating.years import Years
from cotail.sample import FEWEST_ROWS
from cotail.submission import years as years_table
from cotail.submission.history import History
from cotail.submission.listing import CLAIM
from cotail.tables.dates import date_in_words
from cotail.tables.entries import Entries
from cotail.wording import counted, listed, plain_number

_ROUNDING = 0.01  # the share by which a history's last amount may differ from the listing's
_STILL_MOVING = 0.02  # at the last age, in amounts or in numbers
_PART_YEAR = datetime.timedelta(45)


@dataclass(frozen=True, eq=False)
class Developed:
    """The listing and the years, with what the history says of them, and cautions about it."""

    listing: Listing
    years: Years
    notes: tuple[str, ...] = ()


def apply_history(
    history: History,
    listing: Listing,
    lines: Sequence[Line],
    years: Years,
    tables: Mapping[str, Entries],
) -> Developed:
    """Meaningless if it adds faults, which it does where the two tables disagree."""
    claims = _matches(history, listing, lines, tables["listing"])
    latest = _checked_amounts(history, claims, listing, lines, years, tables)
    found = claims >= 0
    is_open = np.zeros(len(history.names), bool)
    is_open[claims[found & listing.is_open]] = True
    # Where the listing has no closed claim, one that it lacks may be open too.
    triangle = history.with_latest(latest).triangle(None if listing.is_open.all() else is_open)
    is_in_triangle = history.is_listed[:, -1]
    rows = np.where(found & is_in_triangle[claims], is_in_triangle.cumsum()[claims] - 1, -1)
    notes = [
        *_replaced_notes(tables["years"]),
        *_triangle_notes(history, triangle),
        *_dropped_notes(history, latest),
    ]
    return Developed(
        replace(listing, history_rows=rows),
        years.with_triangle(triangle),
        tuple(notes),
    )


def _matches(
    history: History, listing: Listing, lines: Sequence[Line], entries: Entries
) -> Indices:
    """For each row of the listing, its claim in the history, or −1. They are matched by year and
    number or, if the listing has no numbers, by their order of size within a year."""
    if CLAIM in entries:
        keys = zip(history.years.tolist(), map(str.casefold, history.names))
        places = {key: place for place, key in enumerate(keys)}
        names = [(name or "").casefold() for name in entries[CLAIM]]
        return np.array(
            [places.get(key, -1) for key in zip(listing.years.tolist(), names)], np.intp
        )
    claims = np.full(listing.years.size, -1)
    losses = loss_and_expenses(lines, listing.amounts)[0]
    for year in np.unique(history.years):
        rows = np.flatnonzero(listing.years == year)
        paths = np.flatnonzero(history.years == year)
        rows = rows[np.argsort(-losses[rows], kind="stable")]
        paths = paths[np.argsort(-history.latest[paths], kind="stable")]
        claims[rows[: paths.size]] = paths[: rows.size]
    return claims


def _checked_amounts(
    history: History,
    claims: Indices,
    listing: Listing,
    lines: Sequence[Line],
    years: Years,
    tables: Mapping[str, Entries],
) -> Array:
    """Each claim's amount today. One that has left both tables has fallen away, and counts as nil.

    The history may hold the loss, the loss with its expenses, or any one line.
    """
    count, found = len(history.names), claims >= 0
    loss, expenses = loss_and_expenses(lines, listing.amounts)
    candidates = floats(
        [
            np.bincount(claims[found], amounts[found], count)
            for amounts in (loss, loss + expenses, *listing.amounts)
        ]
    )
    is_in_listing = np.bincount(claims[found], minlength=count) > 0
    agrees = is_in_listing & np.isclose(candidates, history.latest, _ROUNDING, 0).any(axis=0)
    is_large = is_in_listing & passes(candidates[0], history.thresholds) & (candidates[0] > 0)
    is_current = history.last_ages == history.ages
    is_large |= is_current & passes(history.latest, history.thresholds)
    for claim in np.flatnonzero(is_large & ~agrees).tolist():
        name, amount = history.names[claim][:24], plain_number(history.latest[claim], 10)
        problem = f"claim {name} of {history.years[claim]:.0f} stands at {amount}, "
        if is_in_listing[claim]:
            theirs = plain_number(candidates[0, claim], 10)
            problem += f"and the listing has {theirs}. Both must end at the same valuation."
        else:
            problem += "and is not in the listing under that year. Correct one of them."
        tables["history"].fault(*history.last_cells[claim], problem)

    # A history may leave out the oldest years, but no claim of a year that it has reached.
    thresholds = years.thresholds[years.places_of(listing.years)]
    is_wanted = np.isin(listing.years, years.labels) & (listing.years >= history.years.min())
    tables["listing"].check(
        is_wanted & ~found & (loss > 0) & passes(loss, thresholds),
        CLAIM,
        "this claim is not in history under its year. Add it there, or correct its number.",
    )
    return np.where(agrees | is_current, history.latest, 0)


def _replaced_notes(entries: Entries) -> Iterator[str]:
    fields = [
        *(years_table.DEVELOPMENT, years_table.DEVELOPED),
        *(years_table.DEVELOPMENT_SD, years_table.REPORTED),
    ]
    if given := [entries.header(field)[:24] for field in fields if field in entries]:
        yield (
            f"The history replaces {listed(given)} in years, or the same development would count "
            "twice. To use your own figures, leave out history."
        )


def _triangle_notes(history: History, triangle: Triangle) -> Iterator[str]:
    counts, last = triangle.link_counts, history.incurred.shape[1]
    if triangle.year_ends.size == 1:
        yield "The history shows no development: it has one valuation. Add the earlier ones."
        return
    year_ends = triangle.year_ends
    if (missing := np.setdiff1d(np.arange(year_ends[0], year_ends[-1]), year_ends)).size:
        yield (
            f"The history lacks the year-end of {listed(missing, 4)}: that development is taken "
            "from the other years where they show it, and is otherwise spread evenly."
        )
    if (counts < FEWEST_ROWS).any():
        thin = np.flatnonzero(counts < FEWEST_ROWS) + 1
        yield (
            f"Thin triangle: the development from {'age' if thin.size == 1 else 'ages'} "
            f"{listed(thin, 4)} rests on as few as {counted(int(counts.min()), 'claim')}, so its "
            "interval is too narrow. Compare the factors with a market pattern."
        )
    growth = triangle.pattern.factors[-2] - 1, 1 / triangle.reported[-2] - 1
    if max(growth) > _STILL_MOVING:
        yield (
            f"Still developing at the last age: from age {last - 1} to {last}, open claims grew by "
            f"{growth[0]:.0%} and their number by {growth[1]:.0%}. Nothing is added for later "
            "ages, so the price may be too low."
        )
    yield from _part_year_notes(history.valuation_dates)
    firsts = np.take_along_axis(
        history.incurred, np.isfinite(history.incurred).argmax(1)[:, None], 1
    )
    smallest_peak = np.nanmax(history.incurred, axis=1).min()
    if not history.thresholds.any() and np.mean(firsts < 0.9 * smallest_peak) > 0.1:
        yield (
            f"Check Threshold: every claim in history reaches {plain_number(smallest_peak)}, but "
            "many begin below that. If only those that grew are shown, the factors are too high. "
            "Give Threshold in years."
        )


def _part_year_notes(dates: Sequence[datetime.date]) -> Iterator[str]:
    if len(dates) < 2:
        return
    days = (dates[-1] - dates[0]).days % 365.25
    if min(days, 365.25 - days) > _PART_YEAR.days:
        yield (
            f"Uneven valuations: the first is at {date_in_words(dates[0])} and the latest at "
            f"{date_in_words(dates[-1])}. Each was taken as a year-end, which leaves out a part "
            "year's development. Use valuations that are whole years apart."
        )


def _dropped_notes(history: History, latest: Array) -> Iterator[str]:
    if dropped := np.count_nonzero((latest == 0) & history.is_listed[:, -1]):
        yield (
            f"Claims that drop out of history: {dropped:,} have no amount at the latest valuation, "
            "and none in the listing that reaches the threshold. They were taken to fall to nil. "
            "If they were settled, add them to the listing."
        )
