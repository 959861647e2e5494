"""Entries that can be priced, but are more likely to be in the wrong unit."""

from collections.abc import Iterator, Sequence

import numpy as np

from cotail.pricing.terms import percentage_notes
from cotail.submission.experience import Experience
from cotail.submission.wording import Layer

_JUMP = 10  # no book changes by this factor in a year, and no claim develops by it on average
_FALL = 0.9


def slip_notes(experience: Experience, layers: Sequence[Layer]) -> Iterator[str]:
    yield from percentage_notes(
        rate=[rate for layer in layers for rate in layer.terms.rates],
        loading=[each for layer in layers for each in (layer.loading, layer.sd_loading)],
    )
    for line in experience.lines:
        if line.share == 0:
            yield f"Check Share: it is 0 for {line.column[:30]}, which is therefore left out."
    years = experience.years
    labels = np.append(years.labels, years.treaty_year)
    changes = {
        "Exposure": np.diff(np.log(np.append(years.exposures, years.treaty_exposure))),
        "Index": -np.diff(np.log(np.append(years.inflation, 1))),
    }
    for column, steps in changes.items():
        if abs(steps[at := np.abs(steps).argmax()]) > np.log(_JUMP):
            factor = np.exp(steps[at])
            yield f"Check {column}: that of {labels[at + 1]:.0f} is {factor:,.3g} times the last."
    if (changes["Index"] <= 0).all() and years.inflation[0] < _FALL:
        yield "Check Index: it falls, and so shrinks old claims. Give levels, not factors to date."
    if (most := years.development.max()) > _JUMP:
        yield f"Check Development: {most:,.4g} is a factor on amounts. 120% is 1.2."
