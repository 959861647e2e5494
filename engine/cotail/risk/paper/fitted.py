"""Claims together with their fitted margins."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from cotail.dependence.eta import TailEta, joint_eta
from cotail.errors import CotailError
from cotail.margins.choice import cautious_k
from cotail.margins.index import fit_tail
from cotail.margins.tail import ParetoTail
from cotail.numerics import Array
from cotail.risk.paper.inflation import ExtremeRows, Scale, extreme_rows
from cotail.risk.sets import FailureSet
from cotail.sample import Sample

_BOUNDED = 3.5  # standard errors below 0 at which a shape is surely negative
_STEP = 1.3
_SPARE = 3  # rows kept for each one counted, so that slopes can be taken around the count


@dataclass(frozen=True, eq=False)
class FittedClaims:
    """``method`` is ``gpd``, ``moment``, ``hill`` or ``given``. The last two are parametric: as in
    the paper, the tail formula serves below the threshold too.
    """

    sample: Sample
    tails: Sequence[ParetoTail]
    method: str
    body_powers: Array | float = 1.0  # see extreme_rows
    notes: tuple[str, ...] = ()  # cautions about the columns, which outlast any selection of them
    _extremes: dict[int, ExtremeRows] = field(default_factory=dict, init=False)

    @property
    def is_parametric(self) -> bool:
        return self.method in ("hill", "given")

    @property
    def is_weakly_dependent(self) -> bool:
        return bool(np.min(self.body_powers) < 1)

    @cached_property
    def scales(self) -> tuple[Scale, ...]:
        bodies = [None] * len(self.tails) if self.is_parametric else list(self.sample.descending)
        return tuple(map(Scale, self.tails, bodies))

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
        """The rows to bring into a failure set when ke is not given. A set that already holds more
        needs no extrapolation."""
        fewest = float(self.sizes.min())
        if self.is_parametric and fewest < math.inf:
            wanted = fewest / min(self.sample.width, 2)
        else:
            wanted = min(math.sqrt(self.sample.n), fewest)
        return min(max(round(wanted), 1), self.sample.n - 2)

    @cached_property
    def eta(self) -> TailEta | None:
        try:
            return joint_eta(self.sample)
        except CotailError:  # too few claims hit every line
            return None

    def select(self, columns: Sequence[int]) -> "FittedClaims":
        tails = [self.tails[j] for j in columns]
        return replace(self, sample=self.sample.select(columns), tails=tails)

    def extremes(self, count: int) -> ExtremeRows:
        # Sizes come in steps, so that nearby counts share their rows.
        size = math.ceil(_STEP ** math.ceil(math.log(_SPARE * (count + 1), _STEP)))
        if size not in self._extremes:
            self._extremes[size] = extreme_rows(self.sample, self.scales, size, self.body_powers)
        return self._extremes[size]

    def count_inside(self, region: FailureSet, t: float) -> int:
        """N of (1.10)."""
        expected = self.count
        while True:
            found = int(self.extremes(expected).inside(region, t).sum())
            if found < _SPARE * expected or expected > self.sample.n:
                return found
            expected = found

    @cached_property
    def cautious(self) -> "FittedClaims | None":
        """The same fit, held to a k at which bias is small; None if it already is."""
        if self.is_parametric:
            return None
        limits = np.array([cautious_k(column) for column in self.sample.descending])
        return None if (self.sizes <= limits).all() else self._refit(np.minimum(self.sizes, limits))

    @cached_property
    def unbounded(self) -> "FittedClaims | None":
        """The same fit with an exponential tail for each that ends, but not surely."""
        tails = list(self.tails)
        for j, (tail, size) in enumerate(zip(self.tails, self.sizes)):
            if not self.is_parametric and -_BOUNDED < tail.shape * math.sqrt(size) < -1:
                mean_excess = self.sample.descending[j, : int(size)].mean() - tail.threshold
                tails[j] = replace(tail, shape=0.0, scale=float(mean_excess))
        return None if tails == list(self.tails) else replace(self, tails=tails)

    @cached_property
    def halved(self) -> "FittedClaims | None":
        return None if self.method == "given" else self._refit(self.sizes // 2)

    def _refit(self, sizes: Array) -> "FittedClaims | None":
        try:
            other = FittedClaims.fit(self.sample, [int(size) for size in sizes], self.method)
        except CotailError:  # ties or too few rows at the smaller k: nothing to compare with
            return None
        return replace(other, body_powers=self.body_powers)
