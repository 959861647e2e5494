"""Simulated years, in which one claim may hit several layers."""

from collections.abc import Sequence

import numpy as np

from cotail.errors import CotailError
from cotail.law.sequences import even_points
from cotail.numerics import Array, Indices, floats
from cotail.submission.future import Claims
from cotail.submission.wording import Layer

_CLAIMS_AT_ONCE = 1_000_000
_MOST_CLAIMS = 200_000_000
_FEWEST_YEARS, _MOST_YEARS = 2_000, 200_000


def random_years(
    claims: Claims, layers: Sequence[Layer], years: int, rng: np.random.Generator
) -> Array:
    """[year, gross and then each layer]."""
    if claims.counts.mean * years > _MOST_CLAIMS:
        most = _MOST_CLAIMS / claims.counts.mean
        raise CotailError(f"n must be at most {most:,.0f} at this many claims a year.")
    counts, edges = claims.counts.draw(years, rng), claims.weights.cumsum()[:-1]
    payments = [claims.paid_by(layer) for layer in layers]
    blocks = []
    for own in np.array_split(counts, min(1 + counts.sum() // _CLAIMS_AT_ONCE, years)):
        picked = edges.searchsorted(rng.random(own.sum()))
        gross = _totals(claims.loss + claims.expenses, picked, own)
        blocks.append(np.column_stack([gross, *_recoveries(layers, payments, picked, own)]))
    return np.vstack(blocks)


def stratified_years(claims: Claims, layers: Sequence[Layer]) -> tuple[Array, Array]:
    """Recoveries [layer, year] and the years' chances. The first stands for all in which no layer
    is hit. Counts and claims are spread evenly and only matched at random, so noise is small."""
    payments = [claims.paid_by(layer) for layer in layers]
    sizes = sum(eroding if on_top is None else eroding + on_top for eroding, on_top in payments)
    hits = np.flatnonzero(
        np.any([eroding > 0 for eroding, _ in payments], axis=0) & (claims.weights > 0)
    )
    if not hits.size:
        return np.zeros((len(layers), 1)), np.ones(1)
    hits = hits[floats(sizes)[hits].argsort(kind="stable")]
    edges = claims.weights[hits].cumsum()
    hitting = claims.counts.thinned(edges[-1])
    beyond = hitting.beyond()
    years = int(np.clip(_CLAIMS_AT_ONCE * beyond[0] / hitting.mean, _FEWEST_YEARS, _MOST_YEARS))
    counts = np.append(0, (-beyond).searchsorted(-beyond[0] * even_points(years)))
    picked = hits[edges.searchsorted(edges[-1] * even_points(counts.sum()))]
    np.random.default_rng(0).shuffle(picked)
    chances = np.append(1 - beyond[0], np.full(years, beyond[0] / years))
    return floats(_recoveries(layers, payments, picked, counts)), chances


def _recoveries(
    layers: Sequence[Layer],
    payments: Sequence[tuple[Array, Array | None]],
    picked: Indices,
    counts: Indices,
) -> list[Array]:
    return [
        layer.recovers(
            _totals(eroding, picked, counts),
            None if on_top is None else _totals(on_top, picked, counts),
        )
        for layer, (eroding, on_top) in zip(layers, payments)
    ]


def _totals(values: Array, picked: Indices, counts: Indices) -> Array:
    """For each year, over its ``counts`` of the ``picked`` claims."""
    sums = np.add.reduceat(np.append(values[picked], 0), counts.cumsum() - counts)
    return np.where(counts > 0, sums, 0)
