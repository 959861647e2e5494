"""The paper's fit of a sample, and the questions that it cannot answer."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from cotail.memo import remembered
from cotail.risk.paper.cautions import fit_notes
from cotail.risk.paper.curve import PaperCurve
from cotail.risk.paper.fitted import FittedClaims
from cotail.risk.paper.probability import PaperProbability, failure_probability
from cotail.risk.paper.uncertainty import ErrorModel, error_models
from cotail.risk.paper.weak_dependence import (
    JointLevels,
    corrected_for_eta,
    is_light_sum,
    is_weak_corner,
    joint_levels,
)
from cotail.risk.sets import FailureSet

LIGHT_SUM = "Weak tail dependence and light tails: the paper's estimator fails on such a sum"
WEAK_CORNER = (
    "Weak tail dependence: eta is clearly below 1, where the paper's estimator overstates joint "
    "levels"
)
_COMPARE = 'Compare method "law".'


class PaperTail:
    """Gives the paper's probabilities and curves, and tells where its theory fails."""

    def __init__(self, claims: FittedClaims) -> None:
        self._claims = replace(claims, notes=fit_notes(claims))

    def probability(self, region: FailureSet, ke: float | None, use_eta: bool) -> PaperProbability:
        claims = self._claims
        reached = int(region.contains(claims.sample.columns).sum())
        joint = joint_levels(claims, region.corner)
        models = self._models if joint.lowest else self._corrected_models
        joint = joint if use_eta else JointLevels()
        found = failure_probability(
            models, region, joint, reached=reached, count=claims.count, ke=ke
        )
        if self.is_weak_corner(region):
            return replace(found, _first_notes=(f"{WEAK_CORNER}. {_COMPARE}",))
        return found

    def is_weak_corner(self, region: FailureSet) -> bool:
        return is_weak_corner(self._claims, region)

    def is_light_sum(self, weights: tuple[float, ...]) -> bool:
        return is_light_sum(self._weighted_lines(weights))

    @remembered(4)
    def curve(self, weights: tuple[float, ...]) -> PaperCurve:
        claims = self._weighted_lines(weights)
        if is_light_sum(claims):
            claims = replace(claims, notes=(f"{LIGHT_SUM}. {_COMPARE}", *claims.notes))
        return PaperCurve(claims, np.take(weights, _used(weights)))

    @remembered(4)
    def _weighted_lines(self, weights: tuple[float, ...]) -> FittedClaims:
        return corrected_for_eta(self._claims.select(_used(weights)))

    @cached_property
    def _models(self) -> tuple[ErrorModel, ...]:
        return error_models(self._claims)

    @cached_property
    def _corrected_models(self) -> tuple[ErrorModel, ...]:
        return error_models(corrected_for_eta(self._claims))


def _used(weights: Sequence[float]) -> list[int]:
    return [line for line, weight in enumerate(weights) if weight > 1e-100]
