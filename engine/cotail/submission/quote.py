"""A submission's quote: its figures, how its inputs were understood, and its cautions."""

import math
from collections.abc import Callable
from functools import cached_property, lru_cache, partial

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import between, proportion, whole
from cotail.errors import UndefinedError
from cotail.numerics import Array, floats
from cotail.parallel import Seed
from cotail.pricing.programme import Programme, with_sum
from cotail.pricing.simulation import random_years
from cotail.submission.assumptions import assumptions
from cotail.submission.cautions import layer_cautions, programme_cautions
from cotail.submission.curve import exceedance_curve
from cotail.submission.experience import Experience, Selection
from cotail.submission.other_readings import reading_cautions
from cotail.submission.rating import ExperienceRating
from cotail.submission.reader import Submission

Size = float | str | None
Rate = Callable[[Experience, Size], ExperienceRating]
# Each is worked out only when it is called. A figure that does not exist is not finite.
Figures = dict[str, Callable[[], ArrayLike]]


class Quote:
    """Amounts are for the treaty year, at each layer's placed share.

    ``rate`` makes the fit, and may remember it from another quote.
    """

    def __init__(self, submission: Submission, size: Size = None, rate: Rate | None = None) -> None:
        self.submission, self.size = submission, size
        self._rate = rate or lru_cache(ExperienceRating)
        self.rating = self._rate(submission.experience, size)

    @property
    def titles(self) -> list[str]:
        return [*(layer.title for layer in self.submission.layers), "Programme"]

    @cached_property
    def programme(self) -> Programme:
        programme = Programme(self.rating.fitted, self.submission.layers)
        for row, price in zip(self.submission.tables["layers"].row_numbers, programme.prices):
            if price.premium == math.inf:
                lacks, advice = "mean", "Give it a Limit or an AAL"
                if price.expected_loss < math.inf:
                    lacks, advice = "standard deviation", f"{advice}, or take off its SD loading"
                raise UndefinedError(
                    f"layers row {row} has no finite price: the fitted tail is so heavy that an "
                    f"unlimited layer has no {lacks}. {advice}."
                )
        return programme

    def figures(self, level: float, *, full: bool = True) -> Figures:
        """TREATY_PRICE's labels, each with an entry for each layer and then for the programme.
        Without ``full``, those of its ``all``, which stay as they were released."""
        layers, exposure = self.submission.layers, self.submission.years.treaty_exposure
        shares = floats([layer.share for layer in layers])
        limits = with_sum(shares * [layer.terms.limit for layer in layers])
        proportion("level", level)

        def each(figure: str) -> Array:
            return self.programme.each(figure)

        def bounds(figure: str, end: str) -> list[float]:
            return [getattr(own, end) for own in self.programme.intervals(figure, level)]

        def loss_ratios() -> Array:
            premiums = each("expected_premium")
            return each("expected_loss") / np.where(premiums > 0, premiums, math.nan)

        released: Figures = {
            "premium": partial(each, "premium"),
            "lower": partial(bounds, "premium", "low"),
            "upper": partial(bounds, "premium", "high"),
            "expected_loss": partial(each, "expected_loss"),
            "expected_loss_lower": partial(bounds, "expected_loss", "low"),
            "expected_loss_upper": partial(bounds, "expected_loss", "high"),
            "burning_cost": lambda: Programme(self.rating.record, layers).each("expected_loss"),
            "sd": lambda: self.programme.sd,
            "rate": lambda: each("premium") / exposure,
            "rate_on_line": lambda: each("premium") / np.where(limits < math.inf, limits, math.nan),
            "claims_in_layer": lambda: self.programme.claims_in_layer,
            "loss_1_in_200": lambda: self.programme.rare_years[:, 0],
            "tvar_1_in_200": lambda: self.programme.rare_years[:, 1],
        }
        for line in range(len(self.submission.lines)):
            released[f"line{line + 1}"] = partial(lambda line: each("by_line")[:, line], line)
        later: Figures = {
            "slip_rate": lambda: with_sum(each("premium")[:-1] / shares) / exposure,
            "reinstatement_premium": partial(each, "reinstatement_premium"),
            "expected_premium": partial(each, "expected_premium"),
            "loss_ratio": loss_ratios,
            "predictive_1_in_200": lambda: self.programme.predictive_rare_years,
        }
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

    def simulated_years(self, n: float, rng: Seed) -> dict[str, Array]:
        """TREATY_SIM's columns."""
        count, claims = whole("n", n, 1, 10_000_000), self.rating.fitted.model.estimate
        years = random_years(claims, self.submission.layers, count, np.random.default_rng(rng))
        gross, *layers = years.T
        return {
            "year": np.arange(1.0, count + 1),
            "gross": gross,
            **{f"layer{number}": paid for number, paid in enumerate(layers, 1)},
            "net": gross - sum(layers),
        }

    def curve(self, amounts: ArrayLike | None, level: float) -> dict[str, Array]:
        """TREATY_CURVE's columns."""
        checked = None if amounts is None else between("amounts", amounts, 0).ravel()
        return exceedance_curve(self.rating, checked, level)

    @cached_property
    def assumptions(self) -> dict[str, str]:
        return assumptions(self.submission, self.rating)

    @cached_property
    def notes(self) -> list[list[str]]:
        """The cautions of each layer, and then those that concern them all."""
        submission, programme = self.submission, self.programme
        intervals = programme.intervals("expected_loss", 0.95)
        of_layers = [
            layer_cautions(submission.experience, price, interval.high)
            for price, interval in zip(programme.prices, intervals)
        ]
        listing, years = submission.listing, submission.years
        selection = Selection.of(listing, submission.lines, years, submission.per_event)
        general = [
            *reading_cautions(submission, self._premiums_of),
            *submission.origin.left_behind,
            *submission.origin.notes,
            *selection.notes(listing, years),
            *programme_cautions(submission, self.rating),
        ]
        return [*of_layers, general]

    @property
    def cautions(self) -> list[str]:
        """The same in one list, with each layer's under its number."""
        *of_layers, general = self.notes
        numbered = [f"Layer {j}. {note}" for j, own in enumerate(of_layers, 1) for note in own]
        return general + numbered

    def _premiums_of(self, submission: Submission) -> Array:
        rating = self._rate(submission.experience, self.size)
        prices = map(rating.fitted.price, submission.layers)
        return with_sum([price.premium / price.layer.share for price in prices])
