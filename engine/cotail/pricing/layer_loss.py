"""The expected loss per claim to an excess-of-loss layer."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from cotail.checks import between, positive
from cotail.display.printed import Printed
from cotail.errors import UndefinedError
from cotail.results import Interval, interval_figures
from cotail.risk.curve import LossCurve
from cotail.risk.probability import notes_on


@dataclass(frozen=True, eq=False, repr=False)
class LayerLoss(Printed):
    """The expected loss per claim to a layer, as `layer_loss` gives.

    Attributes
    ----------
    estimate : float
        The mean payment over all claims, those that miss the layer included.
    retention, limit : float
        The layer. An unlimited one has an infinite limit.
    attach_prob, exhaust_prob : float
        The probability that one claim reaches the layer, and that it exhausts it.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> curve = cotail.fit_joint_tail(claims, k=100).curve()
    >>> found = cotail.layer_loss(curve, 1e6, 1e6)
    >>> round(found.attach_prob, 4), round(found.burning_cost)
    (0.0028, 786)
    """

    estimate: float
    retention: float
    limit: float
    _curve: LossCurve

    def lower(self, level: float = 0.95) -> float:
        """The lower bound of `confidence_interval`, which exists even if the upper does not.

        Parameters
        ----------
        level : float, default 0.95
            The confidence level, between 0 and 1.
        """
        return min(self.estimate, self._curve.layer_interval(self.retention, self.limit, level).low)

    def upper(self, level: float = 0.95) -> float:
        """The upper bound of `confidence_interval`. An unlimited layer may have none.

        Parameters
        ----------
        level : float, default 0.95
            The confidence level, between 0 and 1.
        """
        high = self._curve.layer_interval(self.retention, self.limit, level).high
        if high == math.inf:
            raise UndefinedError(
                "No upper bound: gamma may be 1 or more, where an unlimited layer costs an "
                "infinite amount. Give a limit."
            )
        return max(self.estimate, high)

    def confidence_interval(self, level: float = 0.95) -> Interval:
        """The interval of the expected loss.

        Parameters
        ----------
        level : float, default 0.95
            The confidence level, between 0 and 1.

        Returns
        -------
        Interval
        """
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
        interval = partial(curve.layer_interval, self.retention, self.limit, 0.95)
        notes = notes_on(main, self.estimate, lambda: interval().high)
        if main.disagreement or not other.disagreement:
            return notes
        return (*notes, other.disagreement)

    def _title(self) -> str:
        limit = f"{self.limit:,.10g}" if self._limited else "unlimited"
        return f"Expected loss per claim to {limit} xs {self.retention:,.10g} on {self._curve.name}"

    def _figures(self) -> Mapping[str, object]:
        others = {
            name: getattr(self, name) for name in ("attach_prob", "exhaust_prob", "burning_cost")
        }
        return interval_figures(self.estimate, self.confidence_interval) | others

    @property
    def _limited(self) -> bool:
        return self.limit < math.inf

    @property
    def _top(self) -> float:
        return min(self.retention + self.limit, 1e100)


def layer_loss(curve: LossCurve, retention: float, limit: float | None = None) -> LayerLoss:
    """The expected loss per claim to an excess-of-loss layer.

    Parameters
    ----------
    curve : LossCurve
        The loss on one claim, from `JointTail.curve`.
    retention : float
        The amount of each claim that the layer does not pay.
    limit : float, optional
        The most that it pays on one claim. By default it is unlimited.

    Returns
    -------
    LayerLoss

    See Also
    --------
    price_treaty : The price for a year, with reinstatements and aggregate terms.

    Notes
    -----
    E min(max(S − retention, 0), limit), which is the area under P(S > x) across the layer.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> curve = cotail.fit_joint_tail(claims, k=100).curve()
    >>> round(cotail.layer_loss(curve, 1e6, 1e6).estimate, -1)
    1110.0
    """
    start = float(between("retention", retention))
    width = math.inf if limit is None else positive("limit", limit)
    return LayerLoss(curve.layer(start, width), start, width, curve)
