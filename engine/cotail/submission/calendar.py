"""The first day of each year, from the dates that ``years`` gives for some of them."""

import datetime
from collections.abc import Mapping, Sequence

from cotail.rating.calendar import Calendar
from cotail.tables.dates import NO_YEAR


def calendar_of(
    labels: Sequence[int], starts: Sequence[datetime.date | None]
) -> tuple[Calendar | None, list[int]]:
    """The calendar, or else None and the places of the dates that cannot begin their year.

    A year without a start follows the last one before it that has one, or else the first.
    """
    given = {label: start for label, start in zip(labels, starts) if start is not None}
    years = range(labels[0], labels[-1] + 2)
    if not given:
        new_years_days = tuple(datetime.date(year, 1, 1) for year in years)
        return Calendar(labels[0], new_years_days, is_given=False), []
    offsets = _start_year_offsets(given)
    misplaced = [labels.index(label) for label, offset in offsets.items() if offset not in (0, -1)]
    if misplaced:
        return None, misplaced
    dates: list[datetime.date] = []
    for year in years:
        model = max((label for label in given if label <= year), default=min(given))
        start = _in_year(given[model], year + offsets[model])
        if dates and start <= dates[-1] and model == year:
            misplaced.append(labels.index(year))
        dates.append(start)
    return None if misplaced else Calendar(labels[0], tuple(dates), is_given=True), misplaced


def _start_year_offsets(starts: Mapping[int, datetime.date]) -> dict[int, int]:
    """By label, the calendar year of its start less the label: −1 if it is named by its end."""
    offsets = {label: start.year - label for label, start in starts.items()}
    is_one_date = len(set(starts.values())) == 1
    if is_one_date or all(start.year == NO_YEAR for start in starts.values()):
        is_named_by_end_year = list(offsets.values()) == [-1]
        return dict.fromkeys(starts, -1 if is_named_by_end_year else 0)
    return offsets


def _in_year(date: datetime.date, year: int) -> datetime.date:
    """29 February becomes 1 March where there is none."""
    return datetime.date(year, date.month, 1) + datetime.timedelta(date.day - 1)
