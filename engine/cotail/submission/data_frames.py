"""A submission's quote for Python users: data frames in, and data frames out."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from cotail.errors import CotailError
from cotail.parallel import Seed
from cotail.submission.exposure_quote import ExposureQuote
from cotail.submission.quote import Quote
from cotail.submission.reader import read_submission
from cotail.submission.slip_figures import PricedSlip

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class SubmissionQuote:
    """``size`` is that of the claim counts, and infinite if they are Poisson."""

    size: float
    _quote: PricedSlip

    def prices(self, level: float = 0.95, *, full: bool = False) -> "pd.DataFrame":
        """A row for each layer and then ``Programme``, with the labels of TREATY_PRICE's ``all``,
        or of its ``full``. A figure that does not exist is NaN."""
        quote = self._quote
        figures = {label: figure() for label, figure in quote.figures(level, full=full).items()}
        finite = {label: np.where(np.isfinite(own), own, np.nan) for label, own in figures.items()}
        notes = [" ".join(own) or "none" for own in quote.notes]
        return _frame({"layer": quote.titles, **finite, "notes": notes}).set_index("layer")

    def years(self) -> "pd.DataFrame":
        """Each past year's as-if recovery: indexed, before aggregate terms, and not scaled."""
        return _frame(self._with_listing.as_if_years())

    def simulate(self, n: float = 10_000, *, rng: Seed = 0) -> "pd.DataFrame":
        """``gross`` is what the cedant keeps of claims large enough to be listed, before layers."""
        return _frame(self._quote.simulated_years(n, rng))

    def curve(self, amounts: ArrayLike | None = None, level: float = 0.95) -> "pd.DataFrame":
        """The claims a year whose loss passes each amount, by the fit and by the record."""
        return _frame(self._with_listing.curve(amounts, level))

    def development(self) -> "pd.DataFrame":
        """By past year: the factor on its open claims, its log's sd, and the share reported."""
        return _frame(self._with_listing.development())

    def clauses(self) -> "pd.DataFrame":
        """What each index clause, discount, corridor and premium rule adds to its layer."""
        return _frame(self._quote.clause_values)

    @property
    def assumptions(self) -> dict[str, str]:
        """How the inputs were understood, by topic."""
        return dict(self._quote.assumptions)

    @property
    def cautions(self) -> list[str]:
        """The notes of ``prices``, one by one."""
        return self._quote.cautions

    @property
    def _with_listing(self) -> Quote:
        if not isinstance(self._quote, Quote):
            raise CotailError(
                "This quote is from a profile alone, and has no record. Give a listing."
            )
        return self._quote


def quote_submission(
    listing: Any,
    lines: Any,
    years: Any,
    layers: Any,
    *,
    size: float | str | None = None,
    profile: Any = None,
    curves: Any = None,
    market: Any = None,
    history: Any = None,
) -> SubmissionQuote:
    """Price a programme from data frames, laid out as TREATY_PRICE's tables.

    ``size`` is that of negative binomial claim counts, or ``"fit"``. Omitted, they are Poisson.
    A ``profile`` is blended with the listing, or priced alone if the listing is None.
    If the tables have faults, one error lists them all.
    """
    layers = [] if layers is None else layers
    if listing is None and profile is not None:
        if market is not None or history is not None:
            raise CotailError("market and history go with a listing, and none is given.")
        exposure = ExposureQuote(profile, layers, curves, size)
        return SubmissionQuote(exposure.count_size, exposure)
    quote = Quote(
        read_submission(
            listing,
            lines,
            years,
            layers,
            profile=profile,
            curves=curves,
            market=market,
            history=history,
        ),
        size,
    )
    return SubmissionQuote(quote.rating.counts.size, quote)


def _frame(columns: Mapping[str, Any]) -> "pd.DataFrame":
    import pandas as pd  # slow to import, and a sheet does without it

    return pd.DataFrame(columns).astype(
        {name: int for name in ("year", "claims") if name in columns}
    )
