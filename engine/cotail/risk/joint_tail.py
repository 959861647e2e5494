"""The fitted joint tail: one object behind every probability, quantile and price."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import one_of
from cotail.errors import CotailError
from cotail.margins.tail import ESTIMATORS, ParetoTail
from cotail.numerics import floats
from cotail.risk.cautions import fit_notes
from cotail.risk.curve import LossCurve
from cotail.risk.fitted import FittedClaims
from cotail.risk.probability import FailureProbability, failure_probability
from cotail.risk.sets import FailureSet, WeightedSum
from cotail.risk.uncertainty import ErrorModel, error_models
from cotail.risk.weak_dependence import JointScaling, fit_for_total, joint_scaling, paced
from cotail.sample import Data, as_sample, per_column

MOST_COLUMNS = 20


class JointTail:
    def __init__(self, claims: FittedClaims) -> None:
        self._claims = replace(claims, notes=fit_notes(claims))
        self.margins = tuple(claims.tails)
        self._curve = lru_cache(maxsize=4)(self._new_curve)

    def probability(
        self, region: FailureSet, *, ke: float | None = None, scale_by_eta: bool = True
    ) -> FailureProbability:
        """The chance that one claim falls in ``region``.

        If that takes a large amount on every line, and η is clearly below 1, it is scaled by η.
        """
        if isinstance(region, WeightedSum):
            return self.curve(region.weights).probability(region.above, ke=ke)
        claims = self._claims
        region.reach(claims.sample.width)
        reached = int(region.contains(claims.sample.columns).sum())
        scaling = joint_scaling(claims, region.corner)
        models = self._models if scaling.lowest else self._paced_models
        scaling = scaling if scale_by_eta else JointScaling()
        return failure_probability(
            models, region, scaling, reached=reached, count=claims.count, ke=ke
        )

    def curve(self, weights: ArrayLike | None = None) -> LossCurve:
        """The survival curve of Σ weightⱼ · Xⱼ. The weights default to 1."""
        values = np.ones(len(self.margins)) if weights is None else floats(weights).ravel()
        return self._curve(tuple(values))

    def _new_curve(self, weights: tuple[float, ...]) -> LossCurve:
        total = WeightedSum(weights, above=1)
        used = np.flatnonzero(np.isfinite(total.reach(len(self.margins))))
        claims = self._claims.select(used.tolist())
        return LossCurve(*fit_for_total(claims, WeightedSum(total.weights[used], above=1)))

    @cached_property
    def _models(self) -> tuple[ErrorModel, ...]:
        return error_models(self._claims)

    @cached_property
    def _paced_models(self) -> tuple[ErrorModel, ...]:
        return error_models(paced(self._claims))


def fit_joint_tail(
    data: Data, *, k: ArrayLike | None = None, margins: str | Sequence[ParetoTail] = "gpd"
) -> JointTail:
    """Fit each column's tail, leaving their dependence to the data.

    ``margins`` is ``gpd``, ``moment``, ``hill`` or one :class:`ParetoTail` per column. ``hill`` is
    the paper's recipe; it overstates the risk unless the claims are close to pure Pareto.

    >>> import cotail
    >>> fires = cotail.load_sample("danish")[["Building", "Contents"]]
    >>> tail = fit_joint_tail(fires[fires.max(axis=1) > 1], k=[450, 300], margins="hill")
    >>> tail.probability(cotail.WeightedSum([1, 0.5], above=100), ke=2e5).count
    186
    """
    sample = as_sample(data)
    if sample.width > MOST_COLUMNS:
        raise CotailError(
            f"data has {sample.width} columns, and the limit is {MOST_COLUMNS}. Give a row per "
            "claim and a column per line of business."
        )
    if isinstance(margins, str):
        sizes = [None] * sample.width if k is None else per_column(sample, k)
        return JointTail(FittedClaims.fit(sample, sizes, one_of("margins", margins, ESTIMATORS)))
    if k is not None or len(margins) != sample.width:
        raise CotailError("margins given as parameters need one ParetoTail per column, and no k.")
    return JointTail(FittedClaims(sample, margins, "given"))
