"""A submission's quote: its figures, how its inputs were understood, and its cautions."""

import math
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import between, proportion
from cotail.memo import remembered
from cotail.numerics import Array, floats
from cotail.pricing.programme import with_sum
from cotail.submission.assumptions import assumptions
from cotail.submission.blended import BlendedRating
from cotail.submission.cautions import layer_cautions, programme_cautions
from cotail.submission.curve import exceedance_curve
from cotail.submission.experience import Experience, Selection
from cotail.submission.other_readings import reading_cautions
from cotail.submission.rating import ExperienceRating
from cotail.submission.reader import Submission
from cotail.submission.slip_figures import Figures, PricedSlip
from cotail.submission.views import Views

Size = float | str | None


class Fits:
    """Remembers the last few ratings and their blends, so that quotes can share them."""

    def of(self, submission: Submission, size: Size) -> BlendedRating:
        return self._blended(self._rating(submission.experience, size), submission.views)

    def forget(self) -> None:
        vars(self).clear()

    @remembered(16)
    def _rating(self, experience: Experience, size: Size) -> ExperienceRating:
        return ExperienceRating(experience, size)

    @remembered(16)
    def _blended(self, rating: ExperienceRating, views: Views) -> BlendedRating:
        return BlendedRating(rating, views)


class Quote(PricedSlip):
    """With any view, every figure is the blend's. ``rating`` is the listing's alone."""

    def __init__(self, submission: Submission, size: Size = None, fits: Fits | None = None) -> None:
        self.submission, self.size, self._fits = submission, size, fits or Fits()
        self.blend = self._fits.of(submission, size)
        self.rating = self.blend.own
        rows = submission.tables["layers"].row_numbers if submission.layers else ()
        exposure = submission.years.treaty_exposure
        super().__init__(submission.layers, rows, exposure, partial(getattr, self.blend, "pricer"))

    @property
    def has_expenses(self) -> bool:
        profile = self.submission.views.profile
        in_profile = profile is not None and any(band.expenses for band in profile.bands)
        return in_profile or any(line.is_expense for line in self.submission.lines)

    def figures(self, level: float, *, full: bool = True) -> Figures:
        """TREATY_PRICE's labels, each with an entry for each layer and then for the programme.
        Without ``full``, those of its ``all``, which stay as they were released."""
        proportion("level", level)

        def bounds(figure: str, end: str) -> list[float]:
            return [getattr(own, end) for own in self.programme.intervals(figure, level)]

        released: Figures = {
            "premium": partial(self.each, "premium"),
            "lower": partial(bounds, "premium", "low"),
            "upper": partial(bounds, "premium", "high"),
            "expected_loss": partial(self.each, "expected_loss"),
            "expected_loss_lower": partial(bounds, "expected_loss", "low"),
            "expected_loss_upper": partial(bounds, "expected_loss", "high"),
            "burning_cost": partial(self.rating.burning_costs, self.layers),
            **self.risk_figures(),
        }
        for line in range(len(self.submission.lines)):
            released[f"line{line + 1}"] = partial(self._loss_of_line, line)
        later = self.premium_figures()
        later["predictive_1_in_200"] = lambda: self.programme.predictive_rare_years
        later["experience_loss"] = partial(self.blend.experience_losses, self.layers)
        later["exposure_loss"] = partial(self.blend.exposure_losses, self.layers)
        later["credibility"] = partial(self.blend.credibility, self.layers)
        return released | later if full else released

    def as_if_years(self) -> dict[str, Array]:
        """TREATY_YEARS' columns."""
        experience, years = self.submission.experience, self.submission.years
        columns = {"year": years.labels, "claims": experience.counts, "exposure": years.exposures}
        loss, expenses = experience.loss_and_expenses
        for number, layer in enumerate(self.submission.layers, 1):
            parts = layer.pays(loss, expenses, layer.terms.limit)
            paid = sum(part for part in parts if part is not None)
            by_year = np.bincount(experience.year, paid, years.labels.size)
            columns[f"layer{number}"] = floats(layer.share * by_year)
        return columns

    def development(self) -> dict[str, Array]:
        """By past year: the factor on its open claims, its log's sd, and the share reported."""
        years = self.submission.years
        return {
            "year": years.labels,
            "factor": years.development,
            "sd": years.development_sds,
            "reported": years.reported,
        }

    def curve(self, amounts: ArrayLike | None, level: float) -> dict[str, Array]:
        """TREATY_CURVE's columns."""
        checked = None if amounts is None else between("amounts", amounts, 0).ravel()
        return exceedance_curve(self.blend.pricer.model, self.rating.experience, checked, level)

    @cached_property
    def assumptions(self) -> dict[str, str]:
        return assumptions(self.submission, self.blend)

    @cached_property
    def notes(self) -> list[list[str]]:
        submission, programme = self.submission, self.programme
        intervals = programme.intervals("expected_loss", 0.95)
        of_layers = [
            layer_cautions(submission, price, interval.high)
            for price, interval in zip(programme.prices, intervals)
        ]
        listing, years = submission.listing, submission.years
        selection = Selection.of(listing, submission.lines, years, submission.per_event)
        general = [
            *reading_cautions(submission, self._premiums_of),
            *submission.origin.left_behind,
            *submission.origin.notes,
            *submission.history_notes,
            *selection.notes(listing, years),
            *self.blend.notes,
            *programme_cautions(submission, self.rating),
        ]
        return [*of_layers, general]

    def _loss_of_line(self, line: int) -> Array:
        """NaN if there are too few claims to show how the lines share a loss."""
        if self.rating.has_fit:
            return self.each("by_line")[:, line]
        return self.each("expected_loss") * (1 if len(self.submission.lines) == 1 else math.nan)

    def _premiums_of(self, submission: Submission) -> Array:
        prices = map(self._fits.of(submission, self.size).pricer.price, submission.layers)
        return with_sum([price.premium / price.layer.share for price in prices])
