"""One quote: its figures, the steps to its premiums, its assumptions and its cautions.

``__all__`` declares what the add-in may import. It is not part of the public interface.
"""

from cotail.pricing.layer import Layer
from cotail.pricing.programme import with_sum
from cotail.quote.caution import Topic
from cotail.quote.exceedance import POINTS
from cotail.quote.fits import Fits
from cotail.quote.quote import Quote
from cotail.quote.record_tables import as_if_years
from cotail.rating.record import Record

__all__ = [
    "POINTS",
    "Fits",
    "Layer",
    "Quote",
    "Record",
    "Topic",
    "as_if_years",
    "with_sum",
]
