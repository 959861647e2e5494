"""Claims together with their fitted margins."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from cotail.errors import CotailError
from cotail.margins.choice import cautious_k
from cotail.margins.index import fit_tail
from cotail.margins.tail import ParetoTail
from cotail.numerics import Array
from cotail.risk.inflation import Cloud, Scale, leading_cloud
from cotail.risk.sets import FailureSet
from cotail.sample import Sample

_SPARE = 3  # rows kept for each one counted, so that slopes can be taken around the count


class FittedClaims:
    """``method`` is ``gpd``, ``moment``, ``hill`` or ``given``. The last two follow the paper."""

    def __init__(
        self, sample: Sample, tails: Sequence[ParetoTail], method: str, body_pace: float = 1
    ) -> None:
        self.sample, self.tails, self.method = sample, tuple(tails), method
        self.body_pace = body_pace
        self.follows_paper = method in ("hill", "given")
        self.scales = tuple(
            Scale(tail, None if self.follows_paper else column)
            for tail, column in zip(tails, sample.descending)
        )
        self._clouds: dict[int, Cloud] = {}

    @classmethod
    def fit(cls, sample: Sample, sizes: Sequence[int | None], method: str) -> "FittedClaims":
        tails = []
        for index, (column, k) in enumerate(zip(sample.descending, sizes), 1):
            try:
                tails.append(fit_tail(column, k, method))
            except CotailError as error:
                raise CotailError(f"data column {index}: {error}") from None
        return cls(sample, tails, method)

    @cached_property
    def sizes(self) -> Array:
        """Rows behind each margin; infinite for one that is known."""
        if self.method == "given":
            return np.array([tail.k or np.inf for tail in self.tails], dtype=float)
        return np.round([tail.rate * self.sample.n for tail in self.tails])

    @cached_property
    def count(self) -> int:
        """The rows to bring into a failure set when ke is not given. From this many upward, the
        data are plentiful and speak for themselves."""
        fewest = float(self.sizes.min())
        if self.follows_paper and fewest < math.inf:
            wanted = fewest / min(self.sample.width, 2)
        else:
            wanted = min(math.sqrt(self.sample.n), fewest)
        return min(max(round(wanted), 1), self.sample.n - 2)

    def with_body_pace(self, pace: float) -> "FittedClaims":
        return FittedClaims(self.sample, self.tails, self.method, pace)

    def cloud(self, count: int) -> Cloud:
        size = 2 ** math.ceil(math.log2(_SPARE * (count + 1)))
        if size not in self._clouds:
            self._clouds[size] = leading_cloud(self.sample, self.scales, size, self.body_pace)
        return self._clouds[size]

    def count_inside(self, region: FailureSet, t: float) -> int:
        """N of (1.10)."""
        expected = self.count
        while True:
            found = int(self.cloud(expected).inside(region, t).sum())
            if found < _SPARE * expected or expected > self.sample.n:
                return found
            expected = found

    @cached_property
    def cautious(self) -> "FittedClaims | None":
        """The same fit, held to a k at which bias is small; None if it already is."""
        if self.follows_paper:
            return None
        limits = np.array([cautious_k(column) for column in self.sample.descending])
        return None if (self.sizes <= limits).all() else self._refit(np.minimum(self.sizes, limits))

    @cached_property
    def halved(self) -> "FittedClaims | None":
        return None if self.method == "given" else self._refit(self.sizes // 2)

    def _refit(self, sizes: Array) -> "FittedClaims | None":
        try:
            other = FittedClaims.fit(self.sample, [int(size) for size in sizes], self.method)
        except CotailError:  # ties or too few rows at the smaller k: nothing to compare with
            return None
        return other.with_body_pace(self.body_pace)
