"""Outside figures for layers' expected losses, blended into the one law.

With c the layers' log costs under the model, C the covariance of their draws, and R that of the
views v, the blend's are c + C (C + R)⁻¹ (v − c). The exceedance curve is then bent to give those,
along its regression on c over the draws, so every other layer moves as the fit says it would.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cotail.errors import CotailError
from cotail.numerics import Array, floats
from cotail.pricing.layer import Layer
from cotail.pricing.loss_model import ClaimScenarios, LossModel
from cotail.rating.blend.bending import (
    ExceedanceCurve,
    curves_of_draws,
    normal_draws,
    robust_covariance,
    shifted,
    stacked,
    student_variance,
    with_claims,
)

_CORRELATION = 0.5  # of two views' errors, which usually come from one source
_LOG_RANGE = 4.0  # a draw counts as at most this far from the estimate
_STEPS, _STEPS_FOR_DRAWS = 8, 2


@dataclass(frozen=True)
class LayerView:
    """``cost`` is at 100% and before annual terms. ``sd`` is that of its log."""

    layer: Layer
    cost: float
    sd: float


class LayerViewBlend:
    """``distances`` are the views' from the model, in standard errors."""

    def __init__(self, model: LossModel, views: Sequence[LayerView]) -> None:
        self._model, self._views = model, views
        self._own, self._own_draws = ExceedanceCurve(model.estimate), curves_of_draws(model.draws)
        costs = self._log_costs(model.estimate)
        if unreached := [view.layer.cover for view, cost in zip(views, costs) if cost < -600]:
            raise CotailError(
                f"The View of {unreached[0]} cannot be blended: policy limits or caps stop every "
                "claim below that layer."
            )
        self._drawn_costs = floats([self._log_costs(draw.claims) for draw in self._own_draws])
        first, last = self._own.amount_passed(math.inf), self._own.amount_passed(1e-7)
        self._nodes = np.geomspace(first, last, 40) * (1 - 1e-9)
        logs = _near(
            floats([_logs(draw(self._nodes)) for draw in self._own_draws]),
            _logs(self._own(self._nodes)),
        )
        count = len(views)
        joint = robust_covariance(np.hstack([_near(self._drawn_costs, costs), logs]))
        own = joint[:count, :count] + np.diag(1e-3 * joint.diagonal()[:count] + 1e-12)
        self._regression = np.linalg.solve(own, joint[:count, count:]).T

        self._log_views, sds = np.log([view.cost for view in views]), floats([v.sd for v in views])
        self.distances = (self._log_views - costs) / np.sqrt(own.diagonal() + sds**2)
        self._sds = np.sqrt(student_variance(sds**2, self._log_views - costs, own.diagonal()))
        self._correlations = _CORRELATION + (1 - _CORRELATION) * np.eye(count)
        errors = self._correlations * np.outer(self._sds, self._sds)
        self._gain = np.linalg.solve(own + errors, own).T
        self._costs = costs

    @cached_property
    def model(self) -> LossModel:
        wanted = self._costs + self._gain @ (self._log_views - self._costs)
        return with_claims(self._model, self._bent(self._own, wanted, _STEPS), self._draws)

    def _draws(self) -> ClaimScenarios:
        """Each draw of the model meets a draw of the views."""
        normals = normal_draws(len(self._own_draws), len(self._views), stream=3)
        views = self._log_views + self._sds * (normals @ np.linalg.cholesky(self._correlations).T)
        wanted = self._drawn_costs + (views - _near(self._drawn_costs, self._costs)) @ self._gain.T
        return stacked(
            [self._bent(*each, _STEPS_FOR_DRAWS) for each in zip(self._own_draws, wanted)]
        )

    def _bent(self, own: ExceedanceCurve, wanted: Array, steps: int) -> ClaimScenarios:
        claims, moved = own.claims, np.zeros(wanted.size)
        for _ in range(steps):
            costs = self._log_costs(claims)
            moved += np.where(costs < -600, 0, wanted - costs).clip(-_LOG_RANGE, _LOG_RANGE)
            claims = own.bent(shifted(own, self._nodes, self._regression @ moved), self._nodes)
        return claims

    def _log_costs(self, claims: ClaimScenarios) -> Array:
        costs = []
        for view in self._views:
            parts = view.layer.pays(claims.loss, claims.expenses, view.layer.terms.limit)
            costs.append(sum(float(claims.weights @ part) for part in parts if part is not None))
        return _logs(claims.counts.mean * floats(costs))


def _logs(values: Array) -> Array:
    return floats(np.log(np.maximum(values, 1e-300)))


def _near(draws: Array, estimate: Array) -> Array:
    return floats(np.clip(draws, estimate - _LOG_RANGE, estimate + _LOG_RANGE))
