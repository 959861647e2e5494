"""The one survival curve of the weighted loss S = Σ weightⱼ · Xⱼ.

Where more than ``count`` claims reach a retention, the curve joins up the empirical frequencies.
Beyond, each t = log(ke/n) gives one point: the retention that ``count`` moved rows exceed, and the
probability ``count``/ke. So the curve is continuous and never rises.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import cast

import numpy as np
import scipy

from cotail.checks import one_number
from cotail.errors import CotailError, UndefinedError
from cotail.memo import remembered
from cotail.numerics import Array, floats
from cotail.results import Interval, normal_multiple
from cotail.risk.curve import LossCurve
from cotail.risk.paper.fitted import FittedClaims
from cotail.risk.paper.inflation import Perturbation
from cotail.risk.paper.probability import failure_probability
from cotail.risk.paper.uncertainty import ErrorModel, error_models
from cotail.risk.paper.weak_dependence import JointLevels
from cotail.risk.payments import Payments
from cotail.risk.probability import FailureProbability
from cotail.risk.sets import WeightedSum
from cotail.risk.survival import SurvivalTable

# The t at which retentions are computed, errors are judged, and the table is filled in.
_COMPUTED = np.concatenate([np.arange(0, 1, 0.02), np.arange(1, 18, 0.1), np.arange(18.0, 61)])
_PATH_POINTS = 25
_JUDGED = np.array([0, 0.7, 1.5, 2.5, 4, 6, 9, 14, 25, 60])
_TABULATED = np.concatenate([np.arange(0, 20, 0.004), np.linspace(20, 60, 2001)])


class PaperCurve(LossCurve):
    method = "paper"

    def __init__(self, claims: FittedClaims, weights: Array) -> None:
        self._claims, sample = claims, claims.sample
        super().__init__(WeightedSum(weights, above=0).for_columns(sample.names), sample.columns)
        # Tied totals cannot be split, so the data take over at the next distinct one.
        self._junction = float(self.totals[-claims.count - 1])
        self.count = self.n - int(self.totals.searchsorted(self._junction, "right"))
        if self.count < min(3, claims.count):
            raise CotailError(
                f"Ties swamp the tail: the largest totals all equal {self._junction:,.10g}. "
                "That looks like a policy limit; use claims that are not capped."
            )
        self._models = error_models(claims, self.totals)

    def probability(self, retention: float, *, ke: float | None = None) -> FailureProbability:
        """P(S > retention), with its interval and cautions.

        Parameters
        ----------
        retention : float
            An amount of S.
        ke : float, optional
            Inflate the claims by ke/n on the Pareto scale. By default it is chosen.

        Returns
        -------
        FailureProbability
        """
        return self._probability(one_number("retention", retention), ke)

    @remembered(256)
    def _probability(self, retention: float, ke: float | None) -> FailureProbability:
        reached, region = self._reached(retention), self._total.at(retention)
        found = failure_probability(
            self._models, region, JointLevels(), reached=reached, count=self.count, ke=ke
        )
        if ke is None and retention < self._junction:
            return replace(found, estimate=float(self._body.probability(retention)))
        return found

    def path(self, retention: float) -> tuple[FailureProbability, ...]:
        """The estimates by increasing ke, for the stability plot of the paper's Figure 1.

        Parameters
        ----------
        retention : float
            An amount of S.

        Returns
        -------
        tuple of FailureProbability
        """
        return self._path(one_number("retention", retention))

    @remembered(4)
    def _path(self, retention: float) -> tuple[FailureProbability, ...]:
        region, most = self._total.at(retention), self.n // 2
        counts = min(10, self.count), min(8 * self.count, most)
        low, high = (max(self._claims.extremes(each).entry(region, each), 0) for each in counts)
        if low > 400 or self.totals[0] > retention:
            raise CotailError(
                "No path: the retention is below every claim, or beyond the end of the fitted "
                "tail. Choose one in between."
            )
        # Just past the entry, so that the first point counts at least one row.
        steps = np.linspace(low, min(max(high, low + 0.7), low + 10), _PATH_POINTS) + 1e-9 * (
            low > 0
        )
        return tuple(self.probability(retention, ke=self.n * math.exp(t)) for t in steps)

    def level_exceeded(self, prob: float) -> float:
        t = math.log(self.count / self.n / prob)
        if t <= 0:
            return self._body.quantile(prob)
        return float(self._retentions(self._models[0], floats([t]))[0])

    def quantile_interval(self, prob: float, level: float) -> Interval:
        lower, upper = self.bounds(level)
        found = [table.quantile(prob) for table in (*lower, *upper)]
        return Interval(min(found), max(found))

    def layer(self, retention: float, limit: float) -> float:
        return self.table.layer(retention, limit)

    def layer_interval(self, retention: float, limit: float, level: float) -> Interval:
        # The areas under the curve's lower and upper bounds.

        def cost(table: SurvivalTable) -> float:
            try:
                return table.layer(retention, limit)
            except UndefinedError:
                return math.inf

        lower, upper = self.bounds(level)
        return Interval(min(map(cost, lower)), max(map(cost, upper)))

    def payments(self, retention: float, limit: float) -> Payments:
        return self.table.payments(retention, limit)

    def annual_interval(
        self,
        price: Callable[[Payments, float], Array],
        retention: float,
        limit: float,
        level: float,
    ) -> Interval:
        # Reprices on the curve's bounds, with the frequency's error added in quadrature.
        counting = normal_multiple(level) / math.sqrt(self.n)

        def cost(table: SurvivalTable) -> float:
            return table.layer(retention, limit)

        lower, upper = self.bounds(level)
        prices = []
        for side, table in ((-1, min(lower, key=cost)), (1, max(upper, key=cost))):
            gap = abs(math.log(cost(table) + 1e-300) - math.log(cost(self.table) + 1e-300))
            factor = math.exp(side * (math.hypot(gap, counting) - gap))
            prices.append(float(price(table.payments(retention, limit), factor)))
        return Interval(min(prices), max(prices))

    @cached_property
    def table(self) -> SurvivalTable:
        return self._join(self._body.chance, *self._tail(self._models[0], None))

    @remembered(4)
    def bounds(self, level: float) -> tuple[list[SurvivalTable], list[SurvivalTable]]:
        # Lower and upper curves, one of each for every error model.
        z, chance = normal_multiple(level), self._body.chance
        # Wilson's interval for the empirical part.
        half_width = z * np.sqrt(chance * (1 - chance) / self.n + (z / self.n / 2) ** 2)
        lower, upper = (
            [
                self._join(
                    (chance + z**2 / self.n / 2 + side * half_width) / (1 + z**2 / self.n),
                    *self._tail(model, unit.times(side * z * model.width_factor)),
                )
                for model, unit in zip(self._models, self._unit_perturbations)
            ]
            for side in (-1, 1)
        )
        return lower, upper

    def _retentions(self, model: ErrorModel, t: Array, errors: Array | None = None) -> Array:
        total = cast(WeightedSum, model.view(self._total))
        return model.claims.extremes(self.count).retentions(total, self.count, t, errors)

    @cached_property
    def _body(self) -> SurvivalTable:
        """Exact at every observed total. A tie stays a cliff, with just enough slope to invert."""
        values, ties = np.unique(self.totals[: self.n - self.count], return_counts=True)
        above = self.n - ties.cumsum()
        gaps = np.diff(values, prepend=values[0] - 1e-6 * (self.totals[-1] - values[0]) / self.n)
        x = np.column_stack([values - np.where(ties > 1, 1e-6, 1) * gaps, values]).ravel()
        return SurvivalTable(x, np.column_stack([above + ties, above]).ravel() / self.n)

    @cached_property
    def _unit_perturbations(self) -> list[Perturbation]:
        """For each error model, the perturbation of one standard error at every computed t."""
        perturbations = []
        for model in self._models:
            retentions = self._retentions(model, _JUDGED)
            units = [
                model.sensitivity(
                    model.view(self._total.at(min(retention, 1e100))), t, self.count
                ).unit
                for retention, t in zip(retentions, _JUDGED)
            ]
            margins, factors = (
                scipy.interpolate.make_interp_spline(_JUDGED, values, k=1)(_COMPUTED)
                for values in ([u.margins for u in units], [u.log_factor for u in units])
            )
            perturbations.append(Perturbation(np.moveaxis(margins, 0, -1)[..., None], factors))
        return perturbations

    def _tail(
        self, model: ErrorModel, perturbation: Perturbation | None
    ) -> tuple[Array, Array, float]:
        """The extrapolated part: retentions, their probabilities, and the final tail index."""
        errors = None if perturbation is None else perturbation.margins
        x = self._retentions(model, _COMPUTED, errors)
        # On this scale a Pareto tail is a straight line, so filling in loses almost nothing.
        unit = float(np.abs(x[:60] - x[0]).max()) or 1.0
        straight = np.maximum.accumulate(np.arcsinh((x - x[0]) / unit))
        filled = x[0] + unit * np.sinh(
            scipy.interpolate.pchip_interpolate(_COMPUTED, straight, _TABULATED)
        )
        log_factor = (
            0 if perturbation is None else np.interp(_TABULATED, _COMPUTED, perturbation.log_factor)
        )
        shape = max(
            float(scale.shape(None if errors is None else errors[j, :, -1, 0]))
            for j, scale in enumerate(model.claims.scales)
        )
        return filled, self.count / self.n * np.exp(log_factor - _TABULATED), shape

    def _join(self, body_chance: Array, x: Array, chance: Array, shape: float) -> SurvivalTable:
        beyond = x > self._junction
        return SurvivalTable(
            np.concatenate([self._body.x, x[beyond], [max(x[-1], self._junction)]]),
            np.concatenate([body_chance, chance[beyond], chance[-1:]]),
            shape,
        )
