"""The fitted joint tail: one object behind every probability, quantile and price."""

from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import one_of
from cotail.dependence.eta import TailEta, joint_eta
from cotail.errors import CotailError
from cotail.margins.tail import ESTIMATORS, ParetoTail
from cotail.numerics import floats
from cotail.risk.curve import LossCurve
from cotail.risk.fitted import FittedClaims
from cotail.risk.probability import FailureProbability, failure_probability, scaling_eta
from cotail.risk.sets import AllExceed, FailureSet, WeightedSum
from cotail.risk.uncertainty import ErrorModel, error_models
from cotail.sample import Data, as_sample, per_column

MOST_COLUMNS = 20


class JointTail:
    def __init__(self, claims: FittedClaims) -> None:
        self._claims = claims
        self.margins = claims.tails
        self._curve = lru_cache(maxsize=4)(lambda weights: LossCurve(self._models, floats(weights)))

    def probability(
        self, region: FailureSet, *, ke: float | None = None, scale_by_eta: bool = True
    ) -> FailureProbability:
        """The chance that one claim falls in ``region``.

        For :class:`AllExceed`, the estimate is scaled by η when that is clearly below 1.
        """
        if isinstance(region, WeightedSum):
            return self.curve(region.weights).probability(region.above, ke=ke)
        claims = self._claims
        region.reach(claims.sample.width)
        reached = int(region.contains(claims.sample.columns).sum())
        joint = isinstance(region, AllExceed)
        models = self._paper_models if joint else self._models
        eta = self._eta if joint and scale_by_eta else None
        return failure_probability(models, region, reached, count=claims.count, ke=ke, eta=eta)

    def curve(self, weights: ArrayLike | None = None) -> LossCurve:
        """The survival curve of Σ weightⱼ · Xⱼ. The weights default to 1."""
        values = np.ones(len(self.margins)) if weights is None else floats(weights).ravel()
        return self._curve(tuple(values))

    @cached_property
    def _paper_models(self) -> tuple[ErrorModel, ...]:
        return error_models(self._claims)

    @cached_property
    def _models(self) -> tuple[ErrorModel, ...]:
        """When the lines are clearly independent in the limit, a claim that is extreme on one
        line is ordinary on the other. Moving that ordinary amount in full would overstate sums."""
        claims = self._claims
        if claims.follows_paper or claims.sample.width != 2 or scaling_eta(self._eta) == 1:
            return self._paper_models
        return error_models(claims.with_body_pace(max(2 * scaling_eta(self._eta) - 1, 0.01)))

    @cached_property
    def _eta(self) -> TailEta | None:
        try:
            return joint_eta(self._claims.sample) if self._claims.sample.width > 1 else None
        except CotailError:  # ties swamp the joint tail, so nothing shows η to be below 1
            return None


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
