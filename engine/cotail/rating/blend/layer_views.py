"""Outside figures for layers' expected losses, blended into the one law.

With c the layers' log costs under the model, C the covariance of their draws, and R that of the
views v, the blend's are c + C (C + R)⁻¹ (v − c). The frequencies in each band of size are then
scaled to give those. Their logs move along their regression on c over the draws, so every other
layer moves as the fit says it would, up to the top of the highest View.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cotail.errors import CotailError
from cotail.numerics import Array, Indices, floats
from cotail.pricing.layer import Layer
from cotail.pricing.loss_model import ClaimScenarios, LossModel
from cotail.rating.blend.errors import (
    normal_draws,
    robust_covariance,
    student_variance,
    uniform_draws,
)
from cotail.rating.size_bands import Banded

_CORRELATION = 0.5  # of two views' errors, which usually come from one source
_LOG_RANGE = 4.0  # a draw counts as at most this far from the estimate
_BAND_WIDTH = math.log(2) / 2
_WIDEST = 100  # times its retention: how far up an unlimited layer has bands
_LEAST_VARIANCE = 1e-4  # of a band's log frequency, so that a View can be imposed on any model
_NEWTON_STEPS = 30


@dataclass(frozen=True)
class LayerView:
    """``cost`` is at 100% and before annual terms. ``sd`` is that of its log."""

    layer: Layer
    cost: float
    sd: float


class LayerViewBlend:
    """``distances`` are the views' from the model, in standard errors. ``costs`` are the viewed
    layers' in the blend."""

    def __init__(self, model: LossModel, views: Sequence[LayerView]) -> None:
        self._model = model
        self._views = views
        centres = _band_centres(model.estimate, [view.layer for view in views])
        self._centres = centres
        self._bands = Banded(model.estimate.loss, centres)
        self._drawn_bands = Banded(model.draws.loss, centres)
        by_band = self._costs_by_band(model.estimate, self._bands)
        for view, cost in zip(views, by_band.sum(axis=-1)):
            if not cost > 0:
                raise CotailError(
                    f"The View of {view.layer.cover} cannot be blended: policy limits or caps stop "
                    "every claim below that layer."
                )
        self._drawn_by_band = self._costs_by_band(model.draws, self._drawn_bands)
        self._log_costs = _logs(by_band.sum(axis=-1))
        self._drawn_log_costs = _logs(self._drawn_by_band.sum(axis=-1))

        shares = by_band / by_band.sum(axis=-1, keepdims=True)  # ∂ log cost / ∂ log frequency
        least = _LEAST_VARIANCE * np.exp(-np.abs(centres - centres[:, None]))
        of_bands = self._covariance_of_bands() + least
        self._regression = of_bands @ shares.T @ _inverse(shares @ of_bands @ shares.T)
        of_costs = robust_covariance(_near(self._drawn_log_costs, self._log_costs))
        of_costs += shares @ least @ shares.T

        self._log_views = np.log([view.cost for view in views])
        sds = floats([view.sd for view in views])
        gaps = self._log_views - self._log_costs
        self.distances = gaps / np.sqrt(of_costs.diagonal() + sds**2)
        self._sds = np.sqrt(student_variance(sds**2, gaps, of_costs.diagonal()))
        self._correlations = _CORRELATION + (1 - _CORRELATION) * np.eye(len(views))
        errors = self._correlations * np.outer(self._sds, self._sds)
        self._gain = of_costs @ _inverse(of_costs + errors)
        self._factors = self._factors_for(by_band, self._log_costs + self._gain @ gaps)
        self.costs = by_band @ self._factors

    @cached_property
    def model(self) -> LossModel:
        claims = self._model.estimate
        weights = claims.weights * self._bands.interpolated(self._factors)
        total = float(weights.sum())
        estimate = replace(claims, weights=weights / total, counts=claims.counts.thinned(total))
        return replace(self._model, estimate=estimate, make_draws=self._draws)

    def _draws(self) -> ClaimScenarios:
        """Each draw of the model meets a draw of the views."""
        picked = self._draws_in_reach()
        draws = self._model.draws.take_draws(picked)
        drawn = self._drawn_log_costs[picked]
        normals = normal_draws(len(drawn), len(self._views), stream=3)
        views = self._log_views + self._sds * (normals @ np.linalg.cholesky(self._correlations).T)
        wanted = drawn + (views - _near(drawn, self._log_costs)) @ self._gain.T
        factors = self._factors_for(self._drawn_by_band[picked], wanted)
        weights = draws.weights * Banded(draws.loss, self._centres).interpolated(factors)
        return replace(draws, weights=weights)

    def _draws_in_reach(self) -> Indices:
        """A draw beyond the range is too far out to be moved to a view. So the view rules it out,
        with the chance that is the view's weight, and another draw takes its place."""
        is_far = np.abs(self._drawn_log_costs - self._log_costs) > _LOG_RANGE
        picked = np.arange(len(is_far))
        in_reach = picked[~is_far.any(axis=1)]
        if in_reach.size:
            chances = uniform_draws(picked.size, 1, stream=5)
            is_ruled_out = (is_far * self._gain.diagonal() > chances).any(axis=1)
            picked[is_ruled_out] = np.resize(in_reach, is_ruled_out.sum())
        return picked

    def _factors_for(self, by_band: Array, wanted: Array) -> Array:
        """On the bands' frequencies, to give the ``wanted`` log costs, by Newton's method.

        The shapes are (…, views, bands) and (…, views), and that of the result is (…, bands). If
        the costs cannot all be had, it comes as near as it can.
        """
        moves = np.zeros(wanted.shape)
        for _ in range(_NEWTON_STEPS):
            factors = np.exp(np.clip(moves @ self._regression.T, -50, 50))
            parts = by_band * factors[..., None, :]
            costs = parts.sum(axis=-1)
            gaps = np.where(costs > 0, wanted - _logs(costs), 0)
            slopes = parts / np.maximum(costs, 1e-300)[..., None] @ self._regression
            transposed = slopes.swapaxes(-1, -2)
            damped = transposed @ slopes + 0.01 * np.eye(len(self._views))
            moves += np.linalg.solve(damped, transposed @ gaps[..., None])[..., 0].clip(-1, 1)
        return floats(factors)

    def _costs_by_band(self, claims: ClaimScenarios, bands: Banded) -> Array:
        """Shape (…, views, bands)."""
        frequencies = claims.counts.mean * claims.weights
        paid = (claims.paid_before_terms(view.layer) for view in self._views)
        return np.stack([bands.totals(frequencies * each) for each in paid], axis=-2)

    def _covariance_of_bands(self) -> Array:
        """Of their log frequencies. An empty band takes after those above it."""

        def log_frequencies(claims: ClaimScenarios, bands: Banded) -> Array:
            totals = bands.totals(claims.weights * (claims.loss > 0))
            at_or_above = totals[..., ::-1].cumsum(axis=-1)[..., ::-1]
            return _logs(totals + 0.1 * at_or_above)

        estimate = log_frequencies(self._model.estimate, self._bands)
        drawn = log_frequencies(self._model.draws, self._drawn_bands)
        return robust_covariance(_near(drawn, estimate))


def _band_centres(claims: ClaimScenarios, layers: Sequence[Layer]) -> Array:
    """Down from the top of the highest layer, so that they do not move with the claims. No View
    tells larger claims apart, so those all move alike."""
    smallest = claims.loss[claims.loss > 0].min(initial=claims.loss.max() or 1)
    top = max(
        layer.retention + min(layer.terms.limit, _WIDEST * max(layer.retention, smallest))
        for layer in layers
    )
    count = max(math.ceil(math.log(top / smallest) / _BAND_WIDTH), 1)
    return floats(math.log(top) - _BAND_WIDTH * np.arange(count, -1, -1))


def _inverse(covariance: Array) -> Array:
    """Views of the same layer make it singular, and are then averaged."""
    return floats(np.linalg.inv(covariance + np.diag(1e-6 * covariance.diagonal())))


def _logs(values: Array) -> Array:
    return floats(np.log(np.maximum(values, 1e-300)))


def _near(draws: Array, estimate: Array) -> Array:
    return floats(np.clip(draws, estimate - _LOG_RANGE, estimate + _LOG_RANGE))
