"""Seeded replications, run wherever the caller's ``workers`` puts them."""

from collections.abc import Callable, Iterable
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
    streams = np.random.default_rng(rng).spawn(times)
    if callable(workers):
        results = workers(task, streams)
        # A Dask client's map returns futures.
        return [each.result() if hasattr(each, "result") else each for each in results]
    if whole("workers", workers, 1, 1024) == 1:
        return [task(stream) for stream in streams]
    with futures.ProcessPoolExecutor(workers) as pool:
        return list(pool.map(task, streams, chunksize=max(1, times // (8 * workers))))
