"""A programme of layers, priced together on one model of the year's claims."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from cotail.law.kaplan_meier import TIE_TOLERANCE
from cotail.memo import remembered
from cotail.numerics import Array, floats
from cotail.pricing.aggregate import RARE_YEAR, rare_year
from cotail.pricing.layer import Expenses, Layer
from cotail.pricing.layer_price import LayerPrice
from cotail.pricing.loss_model import ClaimScenarios, LossModel, level_passed
from cotail.pricing.simulation import StratifiedYears
from cotail.results import Interval
from cotail.risk.draws import interval_of

_REMEMBERED_LAYERS = 64


class Pricer:
    """Prices layers on one model and remembers them, so that editing one leaves the rest alone."""

    def __init__(self, model: LossModel) -> None:
        self.model = model

    @remembered(_REMEMBERED_LAYERS)
    def price(self, layer: Layer) -> LayerPrice:
        return self._price(layer)

    def claims_in(self, layers: Sequence[Layer]) -> float:
        """The claims a year that reach any of ``layers``."""
        claims = self.model.estimate
        hits = [self.price(layer).is_hit for layer in layers]
        return claims.counts.mean * float(claims.weights @ np.any(hits, axis=0))

    def _price(self, layer: Layer) -> LayerPrice:
        return LayerPrice(self.model, layer)

    def simulated(self, layers: Sequence[Layer]) -> "SimulatedLayers":
        """Years with every claim that can reach ``layers``. The share of the claims that they hold
        is rounded up to a power of 2, so a small change of retention needs no new years."""
        claims = self.model.estimate
        with_expenses, retention = _reach(layers)
        sizes = _sizes(claims, with_expenses)
        chance = claims.weights @ (sizes > retention)
        rounded = 2.0 ** math.ceil(math.log2(chance) - TIE_TOLERANCE) if chance else 0
        floor = min(level_passed(sizes, claims.weights, rounded), retention)
        return self._simulated(with_expenses, floor)

    @remembered(1)
    def _simulated(self, with_expenses: bool, floor: float) -> "SimulatedLayers":
        return SimulatedLayers(self.model.estimate, with_expenses, floor)


class SimulatedLayers:
    """Stratified years, and each layer's recoveries and rare year in them."""

    def __init__(self, claims: ClaimScenarios, with_expenses: bool, floor: float) -> None:
        self._years = StratifiedYears(claims, _sizes(claims, with_expenses), floor)
        self.chances = self._years.chances

    @remembered(_REMEMBERED_LAYERS)
    def recoveries(self, layer: Layer) -> Array:
        return self._years.recoveries(layer)

    @remembered(_REMEMBERED_LAYERS)
    def rare_year(self, layer: Layer) -> tuple[float, float]:
        return _simulated_rare_year(self.recoveries(layer), self.chances)


class Programme:
    """Each figure has an entry for each layer, at its placed share, and then one for them all."""

    def __init__(self, pricer: Pricer, layers: Sequence[Layer]) -> None:
        self.pricer = pricer
        self.layers = layers
        self.prices = [pricer.price(layer) for layer in layers]

    def each(self, figure: str) -> Array:
        """Any attribute of ``LayerPrice`` that adds up over layers."""
        return with_sum([getattr(price, figure) for price in self.prices])

    def intervals(self, figure: str, level: float) -> list[Interval]:
        """Of ``premium`` or ``expected_loss``."""
        draws = with_sum([price.draws[figure] for price in self.prices])
        found = (interval_of(of_layer, level) for of_layer in draws)
        return [
            Interval(max(each.low, 0), each.high).including(estimate)
            for each, estimate in zip(found, self.each(figure))
        ]

    @property
    def claims_in_layer(self) -> Array:
        groups = [*([layer] for layer in self.layers), self.layers]
        return floats([self.pricer.claims_in(group) for group in groups])

    @cached_property
    def sd(self) -> Array:
        """Each layer's is exact. Their correlations come from simulated years."""
        sds = floats([price.sd for price in self.prices])
        if sds.size == 1 or np.isinf(sds).any():
            return np.append(sds, sds.sum())
        chances = self._years.chances
        centred = self._recoveries - (self._recoveries @ chances)[:, None]
        covariances = (centred * chances) @ centred.T
        spreads = np.sqrt(covariances.diagonal()).clip(1e-150)
        correlations = covariances / spreads / spreads[:, None]
        np.fill_diagonal(correlations, 1)
        return np.append(sds, math.sqrt(sds @ correlations @ sds))

    @cached_property
    def rare_years(self) -> Array:
        """Shape (layers + 1, 2): the 1-in-200 recovery, and the mean of the worst 1 in 200.

        They are simulated where they need the joint law of several amounts.
        """
        rows = [
            self._with_far_tail(self._years.rare_year(layer), [price])
            if layer.expenses is Expenses.PRO_RATA
            else layer.share * floats(price.year.rare_year())
            for layer, price in zip(self.layers, self.prices)
        ]
        if len(rows) == 1:
            return floats(rows * 2)
        whole = _simulated_rare_year(self._recoveries.sum(axis=0), self._years.chances)
        return floats([*rows, self._with_far_tail(whole, self.prices)])

    @cached_property
    def predictive_rare_years(self) -> Array:
        """The 1-in-200 recovery among years that are each simulated under one draw of the model, or
        under its estimate. The draws are about twice as variable as the fit's real error, to keep
        intervals safe, so they get half of the weight."""
        draws = self.pricer.model.draws
        with_expenses, retention = _reach(self.layers)
        recoveries = [with_sum(self._recoveries)]
        chances = [self._years.chances / 2]
        for index in range(count := len(draws.weights)):
            claims = draws.take_draws(index)
            years = StratifiedYears(claims, _sizes(claims, with_expenses), retention, index, count)
            recoveries.append(with_sum([years.recoveries(layer) for layer in self.layers]))
            chances.append(years.chances / count / 2)
        mixed = np.concatenate(chances)
        return floats(
            [_simulated_rare_year(of_layer, mixed)[0] for of_layer in np.hstack(recoveries)]
        )

    @cached_property
    def _years(self) -> SimulatedLayers:
        return self.pricer.simulated(self.layers)

    @cached_property
    def _recoveries(self) -> Array:
        return floats([self._years.recoveries(layer) for layer in self.layers])

    def _with_far_tail(self, simulated: tuple[float, float], prices: Sequence[LayerPrice]) -> Array:
        """What the simulation misses of an unlimited layer's mean lies in the worst years."""
        missed = sum(
            price.expected_loss - float(self._years.chances @ self._years.recoveries(price.layer))
            for price in prices
            if price.layer.terms.effective_limit == math.inf
        )
        return floats([simulated[0], simulated[1] + max(missed, 0) / RARE_YEAR])


def with_sum(rows: Sequence[float] | Sequence[Array] | Array) -> Array:
    return floats([*rows, np.sum(rows, axis=0)])


def _reach(layers: Sequence[Layer]) -> tuple[bool, float]:
    """Whether expenses count toward any retention, and the lowest retention."""
    return (
        any(layer.expenses is Expenses.INCLUDED for layer in layers),
        min(layer.retention for layer in layers),
    )


def _sizes(claims: ClaimScenarios, with_expenses: bool) -> Array:
    return claims.loss + np.maximum(claims.expenses, 0) if with_expenses else claims.loss


def _simulated_rare_year(recoveries: Array, chances: Array) -> tuple[float, float]:
    order = recoveries.argsort()
    return rare_year(recoveries[order], chances[order])
