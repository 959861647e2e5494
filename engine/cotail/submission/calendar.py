"""When each year of a submission begins, and so which year a date falls in."""

import bisect
import datetime
from collections.abc import Sequence
from dataclasses import dataclass

from cotail.tables.dates import NO_YEAR


@dataclass(frozen=True)
class Calendar:
    """``starts`` has the first day of each year from ``first_year``, and of the one after the last.

    ``misplaced`` are the places of any given dates that cannot begin their year.
    """

    first_year: int
    starts: tuple[datetime.date, ...]
    is_given: bool
    misplaced: tuple[int, ...] = ()

    @classmethod
    def of(cls, labels: Sequence[int], starts: Sequence[datetime.date | None]) -> "Calendar":
        """A year without a start follows the last one before it that has one, or else the first."""
        given = {label: start for label, start in zip(labels, starts) if start is not None}
        one_date = len(set(given.values())) == 1
        # A year may be named after the calendar year in which it ends.
        leads = {label: start.year - label for label, start in given.items()}
        if one_date or all(start.year == NO_YEAR for start in given.values()):
            leads = dict.fromkeys(given, -1 if list(leads.values()) == [-1] else 0)
        misplaced = [labels.index(label) for label, lead in leads.items() if lead not in (0, -1)]
        dates = []
        for year in range(labels[0], labels[-1] + 2):
            if not given or misplaced:
                dates.append(datetime.date(year, 1, 1))
                continue
            model = max((label for label in given if label <= year), default=min(given))
            dates.append(_in_year(given[model], year + leads[model]))
            if len(dates) > 1 and dates[-1] <= dates[-2] and model == year:
                misplaced.append(labels.index(year))
        return cls(labels[0], tuple(dates), bool(given), tuple(misplaced))

    def year_of(self, date: datetime.date) -> int:
        """A date outside the years gives the year just before or just after them."""
        return self.first_year + bisect.bisect_right(self.starts, date) - 1

    def start_of(self, year: int) -> datetime.date:
        return self.starts[year - self.first_year]

    def end_of(self, year: int) -> datetime.date:
        return self.start_of(year + 1) - datetime.timedelta(1)


def _in_year(date: datetime.date, year: int) -> datetime.date:
    """29 February becomes 1 March where there is none."""
    return datetime.date(year, date.month, 1) + datetime.timedelta(date.day - 1)
