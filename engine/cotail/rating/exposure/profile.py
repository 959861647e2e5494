"""A risk profile as a model of the year's claims.

With C(t) the expected loss below t, the claims a year above t are C′(t). So the differences of C on
a grid give a claim's law, and every layer between two points of the grid keeps its cost.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cotail.numerics import Array, floats
from cotail.pricing.counts import Counts
from cotail.pricing.layer import Expenses, Layer
from cotail.pricing.layer_price import LayerPrice
from cotail.pricing.loss_model import ClaimScenarios, LossModel
from cotail.pricing.programme import Pricer
from cotail.rating.exposure.bands import RiskBand

_LOG_STEP = 0.01  # of the grid
_MOST_CLAIMS = 1000  # a year. Smaller claims are gathered into fewer of the smallest size


@dataclass(frozen=True)
class Profile:
    """``premium`` is the total over the bands."""

    bands: tuple[RiskBand, ...]
    premium: float

    @property
    def largest_claim(self) -> float:
        return max(band.largest_claim for band in self.bands)

    @property
    def has_policy_limits(self) -> bool:
        return all(band.policy_limit < math.inf for band in self.bands)

    @property
    def has_expenses(self) -> bool:
        return any(band.expenses for band in self.bands)

    def claims_above(self, amounts: Array) -> Array:
        """The claims a year whose loss passes each amount."""
        return _claims_above(self.bands, amounts)

    def layer_cost(self, layer: Layer, limit: float) -> float:
        """The expected loss a year to ``limit`` xs the layer's retention, before annual terms and
        without pro-rata expenses."""
        cost = 0.0
        for band in self.bands:
            gross_up = _gross_up(band, layer)
            edges = np.array([layer.retention, layer.retention + limit]) / gross_up
            cost += gross_up * float(np.diff(band.cost_below(edges))[0])
        return cost

    def claims_in(self, layer: Layer) -> Array:
        """For each band, the claims a year that reach the layer."""
        retentions = [floats([layer.retention / _gross_up(band, layer)]) for band in self.bands]
        return np.concatenate(
            [_claims_above([b], retention) for b, retention in zip(self.bands, retentions)]
        )

    @cached_property
    def claims(self) -> ClaimScenarios:
        """With Poisson counts. Bands with the same ratio of expenses share their scenarios."""
        by_ratio = defaultdict(list)
        for band in self.bands:
            by_ratio[band.expenses].append(band)
        parts = []
        for ratio, bands in by_ratio.items():
            grid = _grid(bands, self.smallest_claim)
            costs = np.sum([band.cost_below(grid) for band in bands], axis=0)
            above = np.minimum.accumulate(np.diff(costs, prepend=0) / np.diff(grid, prepend=0))
            parts.append([grid, ratio * grid, -np.diff(above.clip(0), append=0)])
        loss, expenses, frequencies = np.hstack(parts)
        total = float(frequencies.sum())
        return ClaimScenarios(loss, expenses, frequencies / total, Counts(total))

    @cached_property
    def middle_amount(self) -> float:
        """The retention that would halve the expected loss."""
        order = self.claims.loss.argsort(kind="stable")
        losses = self.claims.loss[order]
        weights = self.claims.weights[order]
        costs_below = (np.diff(losses, prepend=0) * weights[::-1].cumsum()[::-1]).cumsum()
        return float(np.interp(costs_below[-1] / 2, costs_below, losses))

    @cached_property
    def smallest_claim(self) -> float:
        """Where the grid begins."""
        lowest = min(band.largest_claim for band in self.bands) / 1000
        for band in self.bands:  # a curve with no limit reaches far beyond its ordinary claims
            trials = band.largest_claim * np.logspace(-15, 0, 31)
            lowest = min(
                lowest, trials[(band.cost_below(trials) > band.expected_loss / 20).argmax()]
            )
        trials = np.geomspace(lowest, self.largest_claim, 100)
        return float(trials[(self.claims_above(trials) <= _MOST_CLAIMS).argmax()])


class ExposurePricer(Pricer):
    """Prices on a profile alone. The grid's error in a layer's cost, about 1 in 10,000, is taken
    out by a factor on that layer's frequency.

    ``model`` is the profile's under a cedant's terms. By default there are none."""

    def __init__(self, profile: Profile, size: float, model: LossModel | None = None) -> None:
        self._profile = profile
        claims = replace(profile.claims, counts=Counts(profile.claims.counts.mean, size))
        lines = np.array([claims.loss, claims.expenses])
        super().__init__(model or LossModel(claims, lines, (False, True)))

    def claims_in(self, layers: Sequence[Layer]) -> float:
        return float(np.max([self._profile.claims_in(layer) for layer in layers], axis=0).sum())

    def _price(self, layer: Layer) -> LayerPrice:
        grid = self._profile.claims
        claims = self.model.estimate
        on_grid = grid.counts.mean * float(grid.weights @ grid.paid_by(layer)[0])
        exact = self._profile.layer_cost(layer, layer.terms.effective_limit)
        counts = claims.counts.thinned(exact / on_grid if min(on_grid, exact) > 0 else 1)
        return LayerPrice(replace(self.model, estimate=replace(claims, counts=counts)), layer)


def _gross_up(band: RiskBand, layer: Layer) -> float:
    """What the retention applies to, over the loss."""
    return 1 + band.expenses if layer.expenses is Expenses.INCLUDED else 1


def _claims_above(bands: Sequence[RiskBand], amounts: Array) -> Array:
    """C′(t), by a difference just to the right of t."""
    total = np.zeros(amounts.size)
    for band in bands:
        step = 1e-7 * np.maximum(amounts, band.largest_claim / 1e5)
        low, high = band.cost_below(np.append(amounts, amounts + step)).reshape(2, -1)
        total += np.maximum(high - low, 0) / step
    return total


def _grid(bands: Sequence[RiskBand], smallest: float) -> Array:
    """Even in logs, but with a point exactly at each amount that claims pile up at."""
    steps = np.array([step for band in bands for step in band.steps])
    even = np.exp(np.arange(math.log(min(smallest, steps.max())), math.log(steps.max()), _LOG_STEP))
    is_clear = np.abs(np.log(even[:, None] / np.unique(steps))).min(axis=1) > _LOG_STEP / 3
    grid = np.sort(np.append(even[is_clear], steps))
    return floats(grid[np.append(np.diff(grid) > 1e-9 * grid[1:], True)])
