"""A submission's layers priced on one law, and the formula behind each label of TREATY_PRICE."""

import math
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from cotail.errors import CotailError, UndefinedError
from cotail.numerics import Array, floats
from cotail.pricing.counts import checked_size
from cotail.pricing.programme import Pricer, Programme, with_sum
from cotail.quote.fits import Fits, Size
from cotail.rating.blend.blended import BlendedRating
from cotail.rating.development.additive import additive_losses
from cotail.rating.exposure.profile import ExposurePricer
from cotail.submission.submission import Submission

# Each is worked out only when it is called. It has an entry for each layer, and then one for the
# programme. A figure that does not exist is not finite.
Formulas = dict[str, Callable[[], ArrayLike]]


class PricedSlip:
    """Amounts are at each layer's placed share. ``blend`` is None for a profile alone."""

    def __init__(self, submission: Submission, size: Size, fits: Fits) -> None:
        self.submission = submission
        self._layers = submission.layers
        self._shares = floats([layer.share for layer in self._layers])
        self.blend = fits.of(submission, size) if submission.optional_record else None
        if self.blend:
            self.count_size = self.blend.alone.counts.size
        elif isinstance(size, str):
            raise CotailError(
                "size can be fitted only to a listing. Give a number, or leave it out."
            )
        else:
            self.count_size = checked_size(size)

    @cached_property
    def pricer(self) -> Pricer:
        if self.blend:
            return self.blend.pricer
        assert self.submission.views.profile is not None
        return ExposurePricer(self.submission.views.profile, self.count_size)

    @cached_property
    def programme(self) -> Programme:
        programme = Programme(self.pricer, self._layers)
        for row, price in zip(self.submission.tables["layers"].row_numbers, programme.prices):
            if price.premium < math.inf:
                continue
            lacks = "mean"
            advice = "Give it a Limit or an AAL"
            if price.expected_loss < math.inf:
                lacks, advice = "standard deviation", f"{advice}, or take off its SD loading"
            raise UndefinedError(
                f"layers row {row} has no finite price: the fitted tail is so heavy that an "
                f"unlimited layer has no {lacks}. {advice}."
            )
        return programme

    def formulas(self, level: float, *, full: bool) -> Formulas:
        """Without ``full``, those of TREATY_PRICE's ``all``, which stay as they were released.
        A profile is no sample, so alone it has no intervals."""
        blend = self.blend
        found: Formulas = {"premium": partial(self._each, "premium")}
        if blend:
            found["lower"] = partial(self._bounds, "premium", level, "low")
            found["upper"] = partial(self._bounds, "premium", level, "high")
        found["expected_loss"] = partial(self._each, "expected_loss")
        if blend:
            found["expected_loss_lower"] = partial(self._bounds, "expected_loss", level, "low")
            found["expected_loss_upper"] = partial(self._bounds, "expected_loss", level, "high")
            found["burning_cost"] = partial(blend.alone.burning_costs, self._layers)
        found |= self._risk_formulas()
        if blend:
            for line in range(len(self.submission.record.lines)):
                found[f"line{line + 1}"] = partial(self._loss_of_line, blend, line)
        if full:
            found |= self._premium_formulas()
        if full and blend:
            found |= self._evidence_formulas(blend)
        return found

    def _risk_formulas(self) -> Formulas:
        return {
            "sd": lambda: self.programme.sd,
            "rate": lambda: self._each("premium") / self.submission.exposure,
            "rate_on_line": self._rates_on_line,
            "claims_in_layer": lambda: self.programme.claims_in_layer,
            "loss_1_in_200": lambda: self.programme.rare_years[:, 0],
            "tvar_1_in_200": lambda: self.programme.rare_years[:, 1],
        }

    def _premium_formulas(self) -> Formulas:
        return {
            "slip_rate": self._slip_rates,
            "reinstatement_premium": partial(self._each, "reinstatement_premium"),
            "expected_premium": partial(self._each, "expected_premium"),
            "loss_ratio": self._loss_ratios,
            "present_value": partial(self._each, "present_value"),
            "reinstatement_present_value": partial(self._each, "reinstatement_present_value"),
            "return_premium": partial(self._each, "return_premium"),
            "index_factor": self._index_factors,
        }

    def _evidence_formulas(self, blend: BlendedRating) -> Formulas:
        return {
            "predictive_1_in_200": lambda: self.programme.predictive_rare_years,
            "experience_loss": partial(blend.experience_losses, self._layers),
            "exposure_loss": partial(self._exposure_losses, blend),
            "credibility": partial(blend.credibility, self._layers),
            "loss_before_terms": partial(self._each, "loss_before_terms"),
            "additive_loss": self._additive_losses,
        }

    def _each(self, figure: str) -> Array:
        return self.programme.each(figure)

    def _bounds(self, figure: str, level: float, end: str) -> list[float]:
        return [getattr(interval, end) for interval in self.programme.intervals(figure, level)]

    def _rates_on_line(self) -> Array:
        limits = with_sum(self._shares * [layer.as_written.terms.limit for layer in self._layers])
        return self._each("premium") / np.where(limits < math.inf, limits, math.nan)

    def _slip_rates(self) -> Array:
        return with_sum(self._each("premium")[:-1] / self._shares) / self.submission.exposure

    def _loss_ratios(self) -> Array:
        premiums = self._each("expected_premium")
        return self._each("expected_loss") / np.where(premiums > 0, premiums, math.nan)

    def _index_factors(self) -> list[float]:
        return [*(layer.payout.index_factor for layer in self._layers), math.nan]

    def _loss_of_line(self, blend: BlendedRating, line: int) -> Array:
        """NaN if there is no claim to show how the lines share a loss."""
        if blend.alone.experience.has_losses:
            return self._each("by_line")[:, line]
        is_only_line = len(self.submission.record.lines) == 1
        return self._each("expected_loss") * (1 if is_only_line else math.nan)

    def _additive_losses(self) -> Array:
        """NaN without a history."""
        record = self.submission.record
        if record.years.triangle is None:
            return np.full(len(self._layers) + 1, math.nan)
        return with_sum(self._shares * additive_losses(record, self._layers))

    def _exposure_losses(self, blend: BlendedRating) -> Array:
        """The profile's alone or, without one, each layer's View. NaN where there is neither."""
        if blend.views.profile:
            return blend.exposure_losses(self._layers)
        costs = [view.cost if view else math.nan for view in self.submission.layer_views]
        return with_sum(self._shares * costs)
