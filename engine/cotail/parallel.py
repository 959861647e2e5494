"""Seeded replications, run wherever the caller's ``workers`` puts them."""

from collections.abc import Callable, Iterable, Sequence
from concurrent import futures
from typing import Any, TypeVar

import numpy as np

from cotail.checks import whole

T = TypeVar("T")
Seed = int | np.random.Generator | None
Workers = int | Callable[[Callable[[Any], Any], Iterable[Any]], Iterable[Any]]


def replicate(
    task: Callable[[np.random.Generator], T], times: int, rng: Seed, workers: Workers
) -> list[T]:
    """Run ``task`` on independent streams, so the result does not depend on ``workers``.

    ``workers`` is a number of processes or a map-like callable, as in scipy.
    """
    return mapped(task, np.random.default_rng(rng).spawn(times), workers)


def mapped(task: Callable[[Any], T], items: Sequence[Any], workers: Workers) -> list[T]:
    if callable(workers):
        # A Dask client's map returns futures.
        return [each.result() if hasattr(each, "result") else each for each in workers(task, items)]
    if whole("workers", workers, 1, 1024) == 1:
        return list(map(task, items))
    with futures.ProcessPoolExecutor(workers) as pool:
        return list(pool.map(task, items, chunksize=max(1, len(items) // (8 * workers))))
