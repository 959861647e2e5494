"""The expected loss per claim to an excess-of-loss layer."""

import math
from dataclasses import dataclass

from cotail.checks import between, positive
from cotail.errors import UndefinedError
from cotail.results import Interval
from cotail.risk.cautions import DISAGREES
from cotail.risk.curve import LossCurve


@dataclass(frozen=True, eq=False)
class LayerLoss:
    estimate: float
    retention: float
    limit: float
    _curve: LossCurve

    def lower(self, level: float = 0.95) -> float:
        return min(self.estimate, self._curve.layer_interval(self.retention, self.limit, level).low)

    def upper(self, level: float = 0.95) -> float:
        high = self._curve.layer_interval(self.retention, self.limit, level).high
        if high == math.inf:
            raise UndefinedError(
                "No upper bound: gamma may be 1 or more, where an unlimited layer costs an "
                "infinite amount. Give a limit."
            )
        return max(self.estimate, high)

    def confidence_interval(self, level: float = 0.95) -> Interval:
        return Interval(self.lower(level), self.upper(level))

    @property
    def attach_prob(self) -> float:
        return self._curve.probability(self.retention).estimate

    @property
    def exhaust_prob(self) -> float:
        return self._curve.probability(self._top).estimate if self._limited else 0.0

    @property
    def burning_cost(self) -> float:
        """What the layer would have paid per claim of the record."""
        return self._curve.record.layer(self.retention, self.limit)

    @property
    def notes(self) -> tuple[str, ...]:
        """Cautions at the retention or, if the data are plentiful there, at the top. The record
        may contradict the fit at either end."""
        curve = self._curve
        start = curve.probability(self.retention)
        top = curve.probability(self._top if self._limited else float(curve.totals[-1]))
        main, other = (top, start) if start.reached > curve.count else (start, top)
        if any(note.startswith(DISAGREES) for note in main.notes):
            return main.notes
        return (*main.notes, *(note for note in other.notes if note.startswith(DISAGREES)))

    @property
    def _limited(self) -> bool:
        return self.limit < math.inf

    @property
    def _top(self) -> float:
        return min(self.retention + self.limit, 1e100)


def layer_loss(curve: LossCurve, retention: float, limit: float | None = None) -> LayerLoss:
    """``limit`` xs ``retention``, or everything above ``retention`` if there is no limit."""
    start = float(between("retention", retention))
    width = math.inf if limit is None else positive("limit", limit)
    return LayerLoss(curve.layer(start, width), start, width, curve)
