"""When each year of a submission begins, and so which year a date falls in."""

import bisect
import datetime
from dataclasses import dataclass


@dataclass(frozen=True)
class Calendar:
    """``starts`` has the first day of each year from ``first_year``, and of the one after the last.
    Unless it ``is_given``, every year begins on 1 January."""

    first_year: int
    starts: tuple[datetime.date, ...]
    is_given: bool

    def year_of(self, date: datetime.date) -> int:
        """A date outside the years gives the year just before or just after them."""
        return self.first_year + bisect.bisect_right(self.starts, date) - 1

    def start_of(self, year: int) -> datetime.date:
        return self.starts[year - self.first_year]

    def end_of(self, year: int) -> datetime.date:
        return self.start_of(year + 1) - datetime.timedelta(1)
