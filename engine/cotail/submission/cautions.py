"""Cautions about a quote. Each opens with its headline, and is short enough to share a cell."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy import special

from cotail.margins.index import FEW_TAIL_ROWS
from cotail.piles import find_piles
from cotail.results import disagrees
from cotail.risk.cautions import FAR, infinite_mean_note
from cotail.submission.experience import Experience
from cotail.submission.future import FutureClaims
from cotail.submission.wording import Layer

_SIGNIFICANT = 0.01


def layer_notes(experience: Experience, layer: Layer, claims_a_year: float) -> Iterator[str]:
    years = experience.years
    lowest = float((years.thresholds * years.factors).min())
    share = max(line.share for line in experience.lines if line.role == "loss")
    if layer.retention < share * lowest:
        yield (
            f"Below the threshold: claims under {lowest:,.4g} in today's money are not listed, so "
            "the price is too low."
        )
    record = float(years.worth.sum())
    hits = layer.pays(*experience.as_if)[0] > 0
    # Claims that only some years list say less, so both counts are scaled down to those seen.
    scale = hits.sum() / experience.rates[hits].sum() if hits.any() else record
    if claims_a_year == 0:
        yield "Out of reach: policy limits or caps stop every claim below this layer."
    elif FAR * record * claims_a_year < 1:
        yield f"Far extrapolation: the layer is reached once in {1 / claims_a_year:.2g} years."
    elif disagrees(hits.size, claims_a_year * scale / hits.size, int(hits.sum())):
        yield (
            f"The fit disagrees with the record: it expects {claims_a_year * scale:.3g} claims in "
            f"the layer, and there are {hits.sum()}."
        )


def overlap_notes(layers: Sequence[Layer]) -> Iterator[str]:
    pairs = [
        f"{i} and {j}"
        for i, first in enumerate(layers, 1)
        for j, second in enumerate(layers[i:], i + 1)
        if min(each.retention + each.terms.limit for each in (first, second))
        > (1 + 1e-9) * max(first.retention, second.retention)
    ]
    if pairs:
        yield f"Overlapping layers: {', '.join(pairs[:5])} each pay in full on the same loss."


def listing_notes(
    experience: Experience, future: FutureClaims, layers: Sequence[Layer]
) -> Iterator[str]:
    if experience.year.size < FEW_TAIL_ROWS:
        yield f"Few claims: with {experience.year.size}, the tail leans on what is usual."
    pro_rata = any(layer.expenses == "pro rata" for layer in layers)
    columns = zip(experience.lines, experience.recorded, experience.censored, future.law.tails)
    for line, recorded, censored, tail in columns:
        for pile in find_piles(np.sort(recorded[~censored]))[:1]:
            yield (
                f"Possible policy limit in {line.column[:30]}: {pile.count} large claims equal "
                f"{pile.value:,.10g}. Give a Limit column."
            )
        if pro_rata and line.role == "expense" and tail.shape >= 1:
            yield infinite_mean_note(line.column[:30], tail.shape)


def count_notes(experience: Experience, size: float, fitted: bool) -> Iterator[str]:
    seen, expected = (
        each[experience.expected_counts > 0]
        for each in (experience.counts, experience.expected_counts)
    )
    spread = ((seen - expected) ** 2 / expected).sum()
    if fitted and size == math.inf:
        yield "Counts fitted: they vary no more than Poisson."
    elif fitted:
        yield f"Counts fitted: negative binomial with size {size:.3g}."
    elif size == math.inf and special.chdtrc(max(seen.size - 1, 1), spread) < _SIGNIFICANT:
        yield "Counts vary more than Poisson: check Index, Exposure and Reported, or use size fit."
