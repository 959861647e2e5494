"""The fitted joint tail: one object behind every probability, quantile and price.

This module alone chooses between the two estimators, which know nothing of each other. The fitted
law answers by default. The paper's estimator answers when k, ke or a margin is given, except for
the two kinds of set on which it is known to fail.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import one_of, whole
from cotail.errors import CotailError
from cotail.law.fitted import FittedLaw
from cotail.law.merging import merge
from cotail.margins.tail import ESTIMATORS, ParetoTail
from cotail.numerics import Array, Mask, floats
from cotail.risk.expectation import Expectation
from cotail.risk.law_curve import LawCurve
from cotail.risk.paper.curve import PaperCurve
from cotail.risk.paper.fitted import FittedClaims
from cotail.risk.paper.tail import PaperTail
from cotail.risk.probability import FailureProbability, LawProbability
from cotail.risk.sets import FailureSet, WeightedSum
from cotail.sample import MOST_COLUMNS, Data, Sample, as_sample, per_column

_FEWEST_SCENARIOS = 10
_FROM_THE_LAW = "so this figure is from the fitted law, which uses neither k nor ke."
_LIGHT_SUM_NOTE = (
    "Weak tail dependence and light tails: the paper's estimator fails on such a sum, "
    + _FROM_THE_LAW
)
_WEAK_CORNER_NOTE = (
    "Weak tail dependence: eta is clearly below 1, where the paper's estimator overstates joint "
    f"levels, {_FROM_THE_LAW}"
)


@dataclass(frozen=True, eq=False)
class WeightedClaims:
    """``amounts`` has a row per claim. The ``weights`` sum to 1."""

    weights: Array
    amounts: Array


class DefaultCurve(LawCurve):
    """The fitted law's curve, which also takes the questions that only the paper's has. ``paper``
    fits that estimator when it is first needed."""

    def __init__(
        self,
        law: FittedLaw,
        total: WeightedSum,
        columns: Array,
        paper: Callable[[], PaperTail],
        notes: tuple[str, ...],
    ) -> None:
        super().__init__(law, total, columns, notes)
        self._paper, self._line_weights = paper, tuple(total.weights)

    def probability(self, retention: float, *, ke: float | None = None) -> FailureProbability:
        """P(S > retention). Giving ``ke`` selects the paper's estimator."""
        if ke is None:
            return super().probability(retention)
        if self._paper().is_light_sum(self._line_weights):
            return self._remembered(float(retention), (_LIGHT_SUM_NOTE,))
        return self._paper().curve(self._line_weights).probability(retention, ke=ke)

    def path(self, retention: float) -> tuple[FailureProbability, ...]:
        """The paper's estimates by increasing ke, for the stability plot of its Figure 1."""
        return self._paper().curve(self._line_weights).path(retention)


class JointTail:
    """The fitted law answers, unless the paper's ``claims`` are given."""

    def __init__(self, sample: Sample, claims: FittedClaims | None) -> None:
        self._sample, self._claims = sample, claims
        self.margins = self._law.tails if claims is None else tuple(claims.tails)
        self._curve = lru_cache(maxsize=4)(self._new_curve)

    def probability(
        self, region: FailureSet, *, ke: float | None = None, scale_by_eta: bool = True
    ) -> FailureProbability:
        """The chance that one claim falls in ``region``.

        ``ke`` selects the paper's estimator, which leaves joint levels of weakly dependent lines
        to the fitted law. With ``scale_by_eta`` false it answers those too, as printed.
        """
        if isinstance(region, WeightedSum):
            return self.curve(region.weights).probability(region.above, ke=ke)
        region.reach(self._sample.width)
        if self._claims is None and ke is None and scale_by_eta:
            return self._by_law(region, ())
        if scale_by_eta and self._paper.is_weak_corner(region):
            return self._by_law(region, (_WEAK_CORNER_NOTE,))
        return self._paper.probability(region, ke, scale_by_eta)

    def curve(self, weights: ArrayLike | None = None) -> DefaultCurve | PaperCurve:
        """The survival curve of Σ weightⱼ · Xⱼ. The weights default to 1."""
        values = np.ones(self._sample.width) if weights is None else floats(weights).ravel()
        return self._curve(tuple(values))

    def expectation(self, function: Callable[..., ArrayLike]) -> Expectation:
        """The mean per claim of ``function(x1, x2, …)``, which takes one array per line.

        Like ``scenarios``, it comes from the fitted law whatever ``k`` and ``margins`` were.
        """
        return Expectation(self._law, function)

    def scenarios(self, rows: float = 5000) -> WeightedClaims:
        """The fitted law as at most ``rows`` weighted claims, smallest first."""
        size, law = whole("rows", rows, _FEWEST_SCENARIOS, 1_000_000), self._law.scenarios
        possible = law.weights > 0
        amounts, weights = merge(law.amounts[:, possible], law.weights[possible], size)
        order = np.lexsort([*amounts, amounts.sum(axis=0)])
        return WeightedClaims(weights[order], amounts.T[order])

    def _by_law(self, region: FailureSet, notes: tuple[str, ...]) -> FailureProbability:
        law, claims = self._law, self._claims
        given = claims is not None and claims.method == "given"

        def contains(columns: Array) -> Mask:
            return region.contains(law.on_margins(self.margins, columns) if given else columns)

        reached = int(region.contains(self._sample.columns).sum())
        shares = law.scenarios.shares_in(contains)
        return LawProbability.of(
            law, region, shares, lambda: law.draws(lambda x: floats(contains(x))), reached, notes
        )

    def _new_curve(self, weights: tuple[float, ...]) -> DefaultCurve | PaperCurve:
        total = WeightedSum(weights, above=1)
        total.reach(self._sample.width)
        if self._claims is not None and not self._paper.is_light_sum(weights):
            return self._paper.curve(weights)
        notes = () if self._claims is None else (_LIGHT_SUM_NOTE,)
        return DefaultCurve(self._law, total, self._sample.columns, lambda: self._paper, notes)

    @cached_property
    def _law(self) -> FittedLaw:
        return FittedLaw(self._sample.columns)

    @cached_property
    def _paper(self) -> PaperTail:
        return PaperTail(self._claims or _paper_fit(self._sample, None, "gpd"))


def fit_joint_tail(
    data: Data, *, k: ArrayLike | None = None, margins: str | Sequence[ParetoTail] = "auto"
) -> JointTail:
    """Fit the law of a claim: each column's tail, and how the columns move together.

    Giving ``k``, or ``margins`` as ``gpd``, ``moment``, ``hill`` or one :class:`ParetoTail` per
    column, selects the estimator of Drees and de Haan instead. ``hill`` is their recipe; it
    overstates the risk unless the claims are close to pure Pareto.

    >>> import cotail
    >>> fires = cotail.load_sample("danish")[["Building", "Contents"]]
    >>> tail = fit_joint_tail(fires[fires.max(axis=1) > 1], k=[450, 300], margins="hill")
    >>> tail.probability(cotail.WeightedSum([1, 0.5], above=100), ke=2e5).count
    186
    """
    sample = as_sample(data, some_constant=True)
    if sample.width > MOST_COLUMNS:
        raise CotailError(
            f"data has {sample.width} columns, and the limit is {MOST_COLUMNS}. Give a row per "
            "claim and a column per line of business."
        )
    if isinstance(margins, str):
        method = one_of("margins", margins, ("auto", *ESTIMATORS))
        if method == "auto" and k is None:
            return JointTail(sample, None)
        return JointTail(sample, _paper_fit(sample, k, "gpd" if method == "auto" else method))
    if k is not None or len(margins) != sample.width:
        raise CotailError("margins given as parameters need one ParetoTail per column, and no k.")
    return JointTail(sample, FittedClaims(as_sample(sample), margins, "given"))


def _paper_fit(sample: Sample, k: ArrayLike | None, method: str) -> FittedClaims:
    sizes = [None] * sample.width if k is None else per_column(sample, k)
    return FittedClaims.fit(as_sample(sample), sizes, method)
