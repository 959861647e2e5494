"""Simulated years, in which one claim may hit several layers."""

from collections.abc import Sequence

import numpy as np

from cotail.errors import CotailError
from cotail.law.kaplan_meier import TIE_TOLERANCE
from cotail.numerics import Array, Indices, floats
from cotail.pricing.layer import Layer
from cotail.pricing.loss_model import ClaimScenarios

_CLAIMS_AT_ONCE = 1_000_000
_MOST_CLAIMS = 200_000_000
_FEWEST_YEARS, _MOST_YEARS = 2_000, 200_000
Paid = tuple[Array, Array | None]  # on each scenario: the loss to a layer, and pro-rata expenses


def random_years(
    claims: ClaimScenarios, layers: Sequence[Layer], years: int, rng: np.random.Generator
) -> Array:
    """Shape (years, 1 + layers): the gross loss, and then each layer's recovery."""
    if claims.counts.mean * years > _MOST_CLAIMS:
        most = _MOST_CLAIMS / claims.counts.mean
        raise CotailError(f"n must be at most {most:,.0f} at this many claims a year.")
    counts = claims.counts.draw(years, rng)
    edges = claims.weights.cumsum()[:-1]
    payments = [claims.paid_by(layer) for layer in layers]
    blocks = []
    for in_block in np.array_split(counts, min(1 + counts.sum() // _CLAIMS_AT_ONCE, years)):
        picked = edges.searchsorted(rng.random(in_block.sum()))
        gross = _yearly_sums(claims.loss + claims.expenses, picked, in_block)
        recoveries = [_recoveries(*each, picked, in_block) for each in zip(layers, payments)]
        blocks.append(np.column_stack([gross, *recoveries]))
    return np.vstack(blocks)


class StratifiedYears:
    """Years with the claims whose ``sizes`` pass ``floor``. Counts and claims are spread evenly
    over their laws and only matched at random, so the noise is small.

    ``chances`` are the years' probabilities. The first year stands for all that have no such claim.
    ``part`` of ``parts`` takes that share of the usual number of years, on strata of its own.
    """

    def __init__(
        self, claims: ClaimScenarios, sizes: Array, floor: float, part: int = 0, parts: int = 1
    ) -> None:
        self._claims = claims
        # The floor may be a pile's size, and rounding must not split the pile.
        large = np.flatnonzero((sizes > floor * (1 + TIE_TOLERANCE)) & (claims.weights > 0))
        if not large.size:
            self._picked = large
            self._counts = np.zeros(1, np.intp)
            self.chances = np.ones(1)
            return
        large = large[sizes[large].argsort(kind="stable")]
        edges = claims.weights[large].cumsum()
        counts = claims.counts.thinned(edges[-1])
        more_than = counts.beyond()
        any_claim = more_than[0]
        affordable = _CLAIMS_AT_ONCE * any_claim / counts.mean
        years = int(np.clip(affordable, _FEWEST_YEARS, _MOST_YEARS)) // parts
        rng = np.random.default_rng(part)

        def tallies(cumulative: Array, points: int) -> Indices:
            """How many of so many evenly spaced points fall in each step of a distribution."""
            offset = 0.5 if parts == 1 else rng.random()
            below = np.floor(points * cumulative / cumulative[-1] + offset).astype(np.intp)
            return np.asarray(np.diff(below.clip(max=points), prepend=0))

        by_count = tallies(any_claim - more_than, years)
        self._counts = np.append(0, np.repeat(np.arange(by_count.size), by_count))
        self._picked = np.repeat(large, tallies(edges, int(self._counts.sum())))
        rng.shuffle(self._picked)
        self.chances = np.append(1 - any_claim, np.full(years, any_claim / years))

    def recoveries(self, layer: Layer) -> Array:
        return _recoveries(layer, self._claims.paid_by(layer), self._picked, self._counts)


def _recoveries(layer: Layer, paid: Paid, picked: Indices, counts: Indices) -> Array:
    losses, expenses = paid
    return layer.recovery(
        _yearly_sums(losses, picked, counts),
        None if expenses is None else _yearly_sums(expenses, picked, counts),
    )


def _yearly_sums(values: Array, picked: Indices, counts: Indices) -> Array:
    """For each year, over its ``counts`` of the ``picked`` scenarios."""
    sums = np.add.reduceat(np.append(values.take(picked), 0), counts.cumsum() - counts)
    return floats(np.where(counts > 0, sums, 0))
