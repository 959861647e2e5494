"""The cedant's past years: their exposure, and what brings each up to date."""

from dataclasses import dataclass, replace

import numpy as np

from cotail.numerics import Array, Indices
from cotail.rating.calendar import Calendar
from cotail.rating.development.triangle import Triangle


@dataclass(frozen=True, eq=False)
class Years:
    """The past years that are used, in order. Each array has an entry for each of them.

    ``exposures`` are on the treaty year's level, and ``inflation`` takes money to the treaty year.
    A ``triangle`` is the history of the years' claims.
    """

    treaty_year: int
    treaty_exposure: float
    calendar: Calendar
    labels: Array
    exposures: Array
    inflation: Array
    development: Array
    development_sds: Array
    thresholds: Array
    reported: Array
    triangle: Triangle | None = None

    def places_of(self, claim_years: Array) -> Indices:
        """Each claim's place in ``labels``. That of a year not in use is a neighbour's."""
        return np.asarray(self.labels.searchsorted(claim_years).clip(max=self.labels.size - 1))

    def with_triangle(self, triangle: Triangle) -> "Years":
        """Its pattern takes the place of the table's own."""
        ages = triangle.ages_of(self.labels)
        return replace(
            self,
            development=triangle.pattern.factors[ages - 1],
            development_sds=triangle.pattern.sds[ages - 1],
            reported=triangle.reported[ages - 1],
            triangle=triangle,
        )

    @property
    def ages(self) -> Indices:
        """Those that the years have reached in the triangle."""
        assert self.triangle is not None
        return self.triangle.ages_of(self.labels)

    @property
    def factors(self) -> Array:
        """What takes an open claim's recorded amount to its as-if amount."""
        return self.inflation * self.development

    @property
    def as_if_thresholds(self) -> Array:
        """The as-if loss above which each year's record is complete. A factor given by hand moves
        the threshold too. With a history it does not, since late claims fill the gap."""
        return self.thresholds * (self.inflation if self.triangle else self.factors)

    @property
    def exposure_years(self) -> Array:
        """The number of treaty years that each year's record is worth."""
        return self.exposures * self.reported / self.treaty_exposure
