"""A quote from a risk profile alone."""

from functools import cached_property, partial
from typing import Any

from cotail.errors import CotailError
from cotail.exposure.profile import ExposurePricer, Profile
from cotail.pricing.cautions import aad_notes, percentage_notes
from cotail.pricing.counts import checked_size
from cotail.pricing.layer_price import LayerPrice
from cotail.submission.assumptions import (
    counts_in_words,
    cover_in_words,
    premium_in_words,
    profile_in_words,
)
from cotail.submission.cautions import overlap_notes, quoted_notes
from cotail.submission.layers import LAYERS, PER, VIEW, is_per_event, layers_of
from cotail.submission.reader import read_profile, read_table
from cotail.submission.slip_figures import Figures, PricedSlip
from cotail.tables.cells import Context
from cotail.tables.faults import Faults
from cotail.wording import plain_number

_USUAL_RECORD = 10  # years, beside which an AAD is seldom passed


class ExposureQuote(PricedSlip):
    """The tables are as in ``read_submission``. A profile is a view, so there are no intervals."""

    def __init__(
        self, profile: Any, layers: Any, curves: Any = None, size: float | str | None = None
    ) -> None:
        if isinstance(size, str):
            raise CotailError(
                "size can be fitted only to a listing. Give a number, or leave it out."
            )
        faults, self.count_size = Faults(), checked_size(size)
        self._left_behind: list[str] = []
        tables, found = read_profile(profile, curves, Context(), faults, self._left_behind)
        slip = read_table(LAYERS, layers, Context(), faults, self._left_behind)
        terms = layers_of(slip, found.premium if found else 1) if slip else ()
        if slip and is_per_event(slip):
            slip.fault(0, PER, "a risk profile prices single risks, not events.")
        if slip:
            slip.check(
                slip.given(VIEW), VIEW, "a View is blended with a listing, and none is given."
            )
        faults.raise_any()
        assert found is not None
        assert slip is not None
        self.profile: Profile = found
        self.size, self.tables = size, tables | {"layers": slip}
        pricer = partial(ExposurePricer, found, self.count_size)
        super().__init__(terms, slip.row_numbers, found.premium, pricer)

    @property
    def has_expenses(self) -> bool:
        return any(band.expenses for band in self.profile.bands)

    def figures(self, level: float = 0.95, *, full: bool = True) -> Figures:
        """EXPOSURE_PRICE's labels."""
        figures: Figures = {
            label: partial(self.each, label) for label in ("premium", "expected_loss")
        }
        return figures | self.risk_figures() | (self.premium_figures() if full else {})

    @cached_property
    def assumptions(self) -> dict[str, str]:
        cover = cover_in_words(self.layers, self.has_expenses)
        return {
            "Profile": profile_in_words(self.profile),
            "Cover": f"The layers apply to each claim.{cover}",
            "Premium": premium_in_words(self.layers),
            "Counts": f"The number of claims is {counts_in_words(self.count_size)}.",
        }

    @cached_property
    def notes(self) -> list[list[str]]:
        rules = [layer.premium_rule for layer in self.layers]
        slips = percentage_notes(
            rate=[rate for layer in self.layers for rate in layer.terms.rates],
            loading=[each for rule in rules for each in (rule.loading, rule.sd_loading)],
        )
        general = [*self._left_behind, *slips, *overlap_notes(self.layers)]
        return [*map(self._layer_notes, self.programme.prices), general]

    def _layer_notes(self, price: LayerPrice) -> list[str]:
        notes = [*aad_notes(price.layer.terms, price.year, _USUAL_RECORD), *quoted_notes(price)]
        if not price.expected_loss and not notes:
            largest = plain_number(self.profile.largest_claim)
            notes.append(
                f"Out of reach: no risk in the profile can lose more than {largest}, so the layer "
                "costs nothing. Check the units of both."
            )
        elif price.layer.retention < self.profile.smallest_claim:
            notes.append(
                f"Low retention: claims under {plain_number(self.profile.smallest_claim)} are "
                "gathered into fewer of that size. The layer's cost is right, but its spread is "
                "too high."
            )
        return notes
