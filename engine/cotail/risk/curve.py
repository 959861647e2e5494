"""The survival curve of a weighted loss S = Σ weightⱼ · Xⱼ, as quantiles and prices need it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from cotail.checks import between, proportion
from cotail.numerics import Array
from cotail.results import Interval
from cotail.risk.payments import Payments
from cotail.risk.probability import FailureProbability
from cotail.risk.survival import SurvivalTable


class LossCurve(ABC):
    """P(S > x). It is continuous, except at tied claims, and never rises.

    ``totals`` are the record's values of S, shape (n,). They are sorted in place.
    """

    count: int  # where more claims than this reach a retention, they speak for themselves

    def __init__(self, totals: Array) -> None:
        totals.sort()
        self.totals, self.n = totals, totals.size

    @abstractmethod
    def probability(self, retention: float) -> FailureProbability:
        """P(S > retention)."""

    def quantile(self, prob: float) -> "Quantile":
        """The retention that S exceeds with probability ``prob``."""
        between("prob", proportion("prob", prob), 1e-20, 1)
        return Quantile(self.level_exceeded(prob), prob, self)

    @cached_property
    def record(self) -> SurvivalTable:
        return SurvivalTable.of_claims(self.totals)

    @property
    @abstractmethod
    def table(self) -> SurvivalTable: ...

    @abstractmethod
    def level_exceeded(self, prob: float) -> float:
        """The x at which P(S > x) = ``prob``."""

    @abstractmethod
    def quantile_interval(self, prob: float, level: float) -> Interval: ...

    @abstractmethod
    def layer(self, retention: float, limit: float) -> float:
        """E min(max(S − retention, 0), limit). The limit may be infinite."""

    @abstractmethod
    def layer_interval(self, retention: float, limit: float, level: float) -> Interval:
        """Its bounds, which may be infinite too."""

    @abstractmethod
    def payments(self, retention: float, limit: float) -> Payments: ...

    @abstractmethod
    def annual_interval(
        self,
        price: Callable[[Payments, float], Array],
        retention: float,
        limit: float,
        level: float,
    ) -> Interval:
        """Bounds on the ``price`` of a layer's payments and of a factor on their frequency."""

    @abstractmethod
    def bounds(self, level: float) -> tuple[list[SurvivalTable], list[SurvivalTable]]:
        """Lower curves and upper curves."""

    def _reached(self, retention: float) -> int:
        return self.n - int(self.totals.searchsorted(retention, "right"))


@dataclass(frozen=True, eq=False)
class Quantile:
    estimate: float
    prob: float
    _curve: LossCurve

    def confidence_interval(self, level: float = 0.95) -> Interval:
        return self._curve.quantile_interval(self.prob, level).including(self.estimate)

    @property
    def tvar(self) -> float:
        """The mean of S, given that it exceeds the quantile."""
        return self.estimate + self._curve.layer(self.estimate, math.inf) / self.prob

    @property
    def empirical(self) -> float:
        """The same quantile of the record; its largest claim, if ``prob`` lies beyond it."""
        return self._curve.record.quantile(self.prob)

    @property
    def notes(self) -> tuple[str, ...]:
        return self._curve.probability(min(self.estimate, 1e100)).notes
