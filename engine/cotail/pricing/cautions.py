"""Cautions about a layer's terms."""

import numpy as np
from numpy.typing import ArrayLike

from cotail.pricing.terms import AnnualTerms
from cotail.pricing.year import LayerYear
from cotail.risk.cautions import FAR
from cotail.wording import once_in, plain_number

_LIKE_A_PERCENTAGE = 5  # as a rate or a loading, this would be 500%


def percentage_notes(**shares: ArrayLike) -> tuple[str, ...]:
    return tuple(
        f"Check the {name}: {most:g} means {most:,.0%}."
        for name, values in shares.items()
        if (most := np.max(values)) >= _LIKE_A_PERCENTAGE
    )


def aad_notes(terms: AnnualTerms, year: LayerYear, exposure_years: float) -> tuple[str, ...]:
    """If claims reach the layer, but their total is most unlikely to pass its AAD.
    ``exposure_years`` is the length of the record, in treaty years."""
    rare = min(1 / (FAR * exposure_years), 0.01)
    if not terms.aad or not year.chance_of_recovery < rare <= year.claims_in_layer:
        return ()
    return (
        f"Check the AAD: a year's losses to the layer pass {plain_number(terms.aad, 10)} "
        f"{once_in(year.chance_of_recovery)}, so the price is next to nothing. Is the AAD in the "
        "claims' unit?",
    )
