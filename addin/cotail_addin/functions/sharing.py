"""Cells that ask for different figures of one fit share it.

A fit is found by the claims' numbers, compared in full against a private copy, so it can never be
stale. ``lru_cache`` bounds the store and makes it safe across threads.
"""

import gc
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np

from cotail.quote import Fits
from cotail.tables import read_claims
from cotail.toolkit import Indices, Sample

T = TypeVar("T")
MOST_SAMPLES, MOST_FITS = 8, 64


class _Shelf:
    def __init__(self, sample: Sample) -> None:
        # Evicted fits hold reference cycles, and Python counts objects, not an array's bytes.
        if _shelf.cache_info().misses % (2 * MOST_SAMPLES) == 0:
            gc.collect()
        self.sample = sample
        self.fit = lru_cache(MOST_FITS)(lambda method, /, *args, **kw: method(sample, *args, **kw))


_shelf = lru_cache(MOST_SAMPLES)(_Shelf)
submission_fits = Fits()


def forget_fits() -> None:
    _shelf.cache_clear()
    submission_fits.forget()


@dataclass(frozen=True, eq=False)
class Dataset:
    """The claims behind one call, and what the reader had to say about them."""

    _shelf: _Shelf
    names: tuple[str, ...]
    notes: tuple[str, ...]
    rows: Indices  # of the range, for each claim

    @property
    def sample(self) -> Sample:
        return self._shelf.sample

    def fit(self, method: Callable[..., T], /, *args: Any, **options: Any) -> T:
        """``method(sample, *args, **options)``, remembered. The arguments must be hashable."""
        result: T = self._shelf.fit(method, *args, **options)
        return result


def dataset(name: str, cells: Any) -> Dataset:
    if isinstance(cells, Sample):  # as from a file, which has been read already
        names = tuple(f"Column {number + 1}" for number in range(cells.width))
        return Dataset(_shelf(cells), names, (), np.arange(cells.n))
    claims = read_claims(cells)
    return Dataset(
        _shelf(Sample(claims.columns.T)),
        tuple(claims.names),
        tuple(claims.notes),
        claims.table.rows,
    )
