"""Which of a listing's claims are used."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cotail.numerics import Array, Indices, Mask, floats
from cotail.rating.lines import Line, loss_and_expenses
from cotail.rating.listing import Listing, passes
from cotail.rating.years import Years
from cotail.wording import counted, listed


@dataclass(frozen=True, eq=False)
class Selection:
    """Which rows of a listing are left out, and why."""

    outside_years: Mask
    below_threshold: Mask

    @classmethod
    def of(
        cls, listing: Listing, lines: Sequence[Line], years: Years, per_event: bool
    ) -> "Selection":
        outside = ~np.isin(listing.years, years.labels)
        year = years.places_of(listing.years)
        recorded = loss_and_expenses(lines, listing.amounts)[0]
        thresholds = years.thresholds[year]

        def summed(values: Array) -> Array:
            return (
                floats(np.bincount(listing.events, values))[listing.events] if per_event else values
            )

        is_large = passes(summed(recorded), thresholds)
        if years.triangle:
            # A claim that was once large may grow again. One that never was is among the late ones.
            is_large |= summed(floats(listing.history_rows >= 0)) > 0
            developed = recorded * np.where(listing.is_open, years.development[year], 1)
            is_large &= passes(summed(developed), thresholds)
        return cls(outside, ~outside & ~is_large)

    @property
    def used(self) -> Indices:
        return np.flatnonzero(~self.outside_years & ~self.below_threshold)

    def notes(self, listing: Listing, years: Years) -> list[str]:
        rows = np.asarray(listing.row_numbers)
        notes = []
        if (outside := self.outside_years).any():
            advice = (
                f" If {years.treaty_year} is past, add a row to years for the year to be priced."
                if (listing.years == years.treaty_year).any()
                else ""
            )
            notes.append(
                f"Claims left out: {counted(outside.sum(), 'claim')} outside the years in use (row "
                f"{listed(rows[outside])}).{advice}"
            )
        if (below := self.below_threshold).any():
            when = " once developed" if years.triangle else ""
            notes.append(
                f"Claims left out: {counted(below.sum(), 'claim')} below the year's threshold"
                f"{when} (row {listed(rows[below])})."
            )
        return notes
