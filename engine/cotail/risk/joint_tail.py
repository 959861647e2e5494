"""The fitted joint tail: one object behind every probability, quantile and price.

This module alone chooses between the two estimators, which know nothing of each other. Unless a
method is named, the fitted law answers by default. The paper's estimator then answers when k, ke or
a margin is given, except for the two kinds of set on which it is known to fail.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import one_number, one_of, whole
from cotail.display.printed import DataFrame, Tabular, Titled, frame
from cotail.errors import CotailError
from cotail.labels import Names, PerColumn, as_headers, in_order_of
from cotail.law.fitted import FittedLaw
from cotail.law.merging import merge
from cotail.margins.tail import ESTIMATORS, ParetoTail
from cotail.memo import remembered
from cotail.numerics import Array, Mask, floats
from cotail.risk.allocation import TailAllocation
from cotail.risk.expectation import Expectation
from cotail.risk.law_curve import LawCurve
from cotail.risk.paper.curve import PaperCurve
from cotail.risk.paper.fitted import FittedClaims
from cotail.risk.paper.tail import LIGHT_SUM, WEAK_CORNER, PaperTail
from cotail.risk.probability import FailureProbability, LawProbability
from cotail.risk.sets import FailureSet, WeightedSum
from cotail.sample import MOST_COLUMNS, Data, Sample, as_sample, per_column

_FEWEST_SCENARIOS = 10
_FROM_THE_LAW = "so this figure is from the fitted law, which uses neither k nor ke."
_LIGHT_SUM_NOTE = f"{LIGHT_SUM}, {_FROM_THE_LAW}"
_WEAK_CORNER_NOTE = f"{WEAK_CORNER}, {_FROM_THE_LAW}"
_UNUSED_NOTE = 'k, ke and margins were not used: they tune method "paper", and this is "law".'
METHODS = "auto", "law", "paper"


@dataclass(frozen=True, eq=False, repr=False)
class WeightedClaims(Titled, Tabular):
    """The fitted law as a table of claims, as `JointTail.scenarios` gives.

    Attributes
    ----------
    weights : ndarray, shape (scenarios,)
        Each claim's probability. They sum to 1.
    amounts : ndarray, shape (scenarios, lines)
        The claims, smallest first.
    names : tuple
        The names of the lines.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> list(cotail.fit_joint_tail(claims.iloc[::5]).scenarios(100).to_frame())
    ['weight', 'Loss', 'ALAE']
    """

    weights: Array
    amounts: Array
    names: Names = field(default=(), repr=False)

    def to_frame(self) -> DataFrame:
        table = np.column_stack([self.weights, self.amounts])
        return frame(
            "scenario", range(1, len(table) + 1), table, ["weight", *as_headers(self.names)]
        )


class _PaperFit:
    """The paper's estimator, fitted when it is first needed."""

    def __init__(self, sample: Sample, claims: FittedClaims | None) -> None:
        self._sample, self._claims = sample, claims

    @cached_property
    def tail(self) -> PaperTail:
        return PaperTail(self._claims or _paper_fit(self._sample, None, "gpd"))


class DefaultCurve(LawCurve):
    """The fitted law's curve, which also takes the questions that only the paper's has."""

    def __init__(
        self,
        law: FittedLaw,
        total: WeightedSum,
        columns: Array,
        paper: _PaperFit,
        notes: tuple[str, ...],
        *,
        takes_ke: bool,
    ) -> None:
        super().__init__(law, total, columns, notes)
        self._paper = paper
        self._line_weights = tuple(total.weights)
        self._takes_ke = takes_ke

    def probability(self, retention: float, *, ke: float | None = None) -> FailureProbability:
        """P(S > retention), with its interval and cautions.

        Parameters
        ----------
        retention : float
            An amount of S.
        ke : float, optional
            Selects the estimator of Drees and de Haan, which inflates the claims by ke/n on the
            Pareto scale. It is at least the number of claims, n.

        Returns
        -------
        FailureProbability
        """
        if ke is None:
            return super().probability(retention)
        if not self._takes_ke:
            return self._probability(one_number("retention", retention), (_UNUSED_NOTE,))
        if self._paper.tail.is_light_sum(self._line_weights):
            return self._probability(one_number("retention", retention), (_LIGHT_SUM_NOTE,))
        return self._paper.tail.curve(self._line_weights).probability(retention, ke=ke)

    def path(self, retention: float) -> tuple[FailureProbability, ...]:
        """The paper's estimates by increasing ke, for the stability plot of its Figure 1.

        Parameters
        ----------
        retention : float
            An amount of S.

        Returns
        -------
        tuple of FailureProbability
        """
        return self._paper.tail.curve(self._line_weights).path(retention)


class JointTail(Tabular):
    """The law of one claim on all its lines, as `fit_joint_tail` gives.

    Attributes
    ----------
    margins : tuple of ParetoTail
        Each line's tail. Under the default law it is only a summary of that tail.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> tail = cotail.fit_joint_tail(claims, k=100)
    >>> tail.to_frame()["shape"].round(2).to_dict()
    {'Loss': 0.23, 'ALAE': 0.47}
    """

    def __init__(
        self, sample: Sample, claims: FittedClaims | None, method: str, notes: tuple[str, ...] = ()
    ) -> None:
        self._sample = sample
        self._claims = claims
        self._method = method
        self._notes = notes
        self.margins = self._law.tails if claims is None else tuple(claims.tails)
        self._paper = _PaperFit(sample, claims)

    def probability(
        self, region: FailureSet, *, ke: float | None = None, scale_by_eta: bool = True
    ) -> FailureProbability:
        """The probability that one claim falls in a failure set.

        Parameters
        ----------
        region : FailureSet
            Such as `WeightedSum` or `AllExceed`.
        ke : float, optional
            Selects the estimator of Drees and de Haan, which inflates the claims by ke/n on the
            Pareto scale. It is at least the number of claims, n.
        scale_by_eta : bool, default True
            That estimator overstates joint levels of lines whose extremes drift apart, so the
            fitted law answers those. If false, the estimator answers every set, as the paper prints
            it.

        Returns
        -------
        FailureProbability
        """
        region = region.for_columns(self._sample.names)
        if isinstance(region, WeightedSum):
            return self.curve(region.weights).probability(region.above, ke=ke)
        region.reach(self._sample.width)
        if self._method == "law":
            return self._by_law(region, self._notes if ke is None else (_UNUSED_NOTE,))
        if self._claims is None and ke is None and scale_by_eta:
            return self._by_law(region, ())
        if self._method == "auto" and scale_by_eta and self._paper.tail.is_weak_corner(region):
            return self._by_law(region, (_WEAK_CORNER_NOTE,))
        return self._paper.tail.probability(region, ke, scale_by_eta)

    def curve(self, weights: PerColumn | None = None) -> DefaultCurve | PaperCurve:
        """The survival curve of the weighted loss Σ weightⱼ · Xⱼ, for quantiles and prices.

        Parameters
        ----------
        weights : array_like, dict or Series, optional
            The share of each line that counts: in the columns' order, or labelled with their names.
            By default every weight is 1.

        Returns
        -------
        LossCurve
        """
        return self._curve(tuple(self._total(weights).weights))

    def allocation(self, prob: float, weights: PerColumn | None = None) -> TailAllocation:
        """Each weighted line's mean on the claims whose total passes a high quantile.

        This is Euler's allocation of the tail value at risk. Like `scenarios`, it comes from the
        fitted law whatever ``k`` and ``margins`` were.

        Parameters
        ----------
        prob : float
            The probability that one claim's total passes the quantile, such as 0.01.
        weights : array_like, dict or Series, optional
            As for `curve`.

        Returns
        -------
        TailAllocation
        """
        curve = LawCurve(self._law, self._total(weights), self._sample.columns)
        return TailAllocation(curve, prob, self._sample.names)

    def expectation(self, function: Callable[..., ArrayLike]) -> Expectation:
        """The mean per claim of any function of its amounts.

        Like `scenarios`, it comes from the fitted law whatever ``k`` and ``margins`` were.

        Parameters
        ----------
        function : callable
            ``function(x1, x2, …)`` takes one array for each line, in the columns' order, and gives
            one number for each claim.

        Returns
        -------
        Expectation
        """
        return Expectation(self._law, function)

    def scenarios(self, rows: float = 5000) -> WeightedClaims:
        """The fitted law as weighted claims, to use in a model of your own.

        Parameters
        ----------
        rows : int, default 5000
            The most claims to give, at least 10. Neighbouring ones are merged to fit.

        Returns
        -------
        WeightedClaims
        """
        size, law = whole("rows", rows, _FEWEST_SCENARIOS, 1_000_000), self._law.scenarios
        possible = law.weights > 0
        amounts, weights = merge(law.amounts[:, possible], law.weights[possible], size)
        order = np.lexsort([*amounts, amounts.sum(axis=0)])
        title = "The fitted law as weighted claims"
        return WeightedClaims(weights[order], amounts.T[order], self._sample.names, title=title)

    def to_frame(self) -> DataFrame:
        """The parameters of each line's `ParetoTail`, as a pandas data frame."""
        headers = "shape", "scale", "threshold", "rate"
        rows = floats([[getattr(tail, name) for name in headers] for tail in self.margins])
        return frame("line", as_headers(self._sample.names), rows, headers)

    def _title(self) -> str:
        claims = self._claims
        method = (
            "the fitted law" if claims is None else f"Drees and de Haan, {claims.method} margins"
        )
        return f"Joint tail of {self._sample.n:,} claims: {method}"

    def _by_law(self, region: FailureSet, notes: tuple[str, ...]) -> FailureProbability:
        law, claims = self._law, self._claims
        given = self.margins if claims is not None and claims.method == "given" else None
        inside = _InSet(law, region, given)
        reached = int(region.contains(self._sample.columns).sum())
        shares = law.scenarios.shares_in(inside.contains)
        return LawProbability.of(law, region, shares, inside.drawn, reached, notes)

    @remembered(4)
    def _curve(self, weights: tuple[float, ...]) -> DefaultCurve | PaperCurve:
        notes = self._notes
        if self._claims is not None:
            if self._method == "paper" or not self._paper.tail.is_light_sum(weights):
                return self._paper.tail.curve(weights)
            notes = (_LIGHT_SUM_NOTE,)
        columns = self._sample.columns
        takes_ke = self._method == "auto"
        total = self._total(weights)
        return DefaultCurve(self._law, total, columns, self._paper, notes, takes_ke=takes_ke)

    def _total(self, weights: PerColumn | None) -> WeightedSum:
        total = WeightedSum(np.ones(self._sample.width) if weights is None else weights, above=1)
        return total.for_columns(self._sample.names)

    @cached_property
    def _law(self) -> FittedLaw:
        return FittedLaw(self._sample.columns)


@dataclass(frozen=True, eq=False)
class _InSet:
    """Which of the law's claims lie in ``region``, once they are moved to any given ``margins``."""

    law: FittedLaw
    region: FailureSet
    margins: tuple[ParetoTail, ...] | None

    def contains(self, columns: Array) -> Mask:
        moved = columns if self.margins is None else self.law.on_margins(self.margins, columns)
        return self.region.contains(moved)

    def drawn(self) -> Array:
        """Shape (draws, scenarios)."""
        return self.law.draws(lambda columns: floats(self.contains(columns)))


def fit_joint_tail(
    data: Data,
    *,
    k: PerColumn | None = None,
    margins: str | Sequence[ParetoTail] | Mapping[str, ParetoTail] = "auto",
    method: str = "auto",
) -> JointTail:
    """Fit the law of a claim: each line's tail, and how the lines move together.

    Parameters
    ----------
    data : array_like or DataFrame, shape (claims, lines)
        A row per claim, and a column for each of 1 to 20 lines of business.
    k : int, array_like, dict or Series, optional
        Selects the estimator of [1]_, and says how many of the largest claims its margins use: one
        number, or one for each line, in order or by name.
    margins : {"auto", "gpd", "moment", "hill"}, or ParetoTail for each line, default "auto"
        Anything but "auto" also selects that estimator. "hill" is the paper's own recipe, which
        overstates the risk unless the claims are close to pure Pareto. Give known margins as a
        list, or as a dict by name.
    method : {"auto", "law", "paper"}, default "auto"
        "law" and "paper" always answer. "auto" is the law unless `k`, ``ke`` or `margins` is given,
        and also where the lines are too weakly dependent for the paper's estimator. A probability
        and a curve say which answered, in their own ``method``.

    Returns
    -------
    JointTail

    Notes
    -----
    By default the answers come from Cotail's fitted law, which averages over several tails and
    thresholds and needs no k.

    The estimator (1.10) of [1]_ puts each line on the standard Pareto scale, multiplies every claim
    there by ke/n, and counts the N that then lie in the failure set. The estimate is N/ke.

    References
    ----------
    .. [1] Drees, H. and de Haan, L. Estimating failure probabilities.

    Examples
    --------
    >>> import cotail
    >>> fires = cotail.load_sample("danish")[["Building", "Contents"]]
    >>> tail = cotail.fit_joint_tail(fires[fires.max(axis=1) > 1], k=[450, 300], margins="hill")
    >>> found = tail.probability(cotail.WeightedSum([1, 0.5], above=100), ke=2e5)
    >>> found.count, round(found.estimate, 5)
    (186, 0.00093)
    """
    sample = as_sample(data, some_constant=True)
    if sample.width > MOST_COLUMNS:
        raise CotailError(
            f"data has {sample.width} columns, and the limit is {MOST_COLUMNS}. Give a row per "
            "claim and a column per line of business."
        )
    method = one_of("method", method, METHODS)
    if isinstance(margins, str):
        margins = one_of("margins", margins, ("auto", *ESTIMATORS))
    is_tuned = k is not None or not (isinstance(margins, str) and margins == "auto")
    if method == "law" or (method == "auto" and not is_tuned):
        return JointTail(sample, None, method, (_UNUSED_NOTE,) if is_tuned else ())
    if isinstance(margins, str):
        claims = _paper_fit(sample, k, "gpd" if margins == "auto" else margins)
        return JointTail(sample, claims, method)
    tails = list(in_order_of(sample.names, "margins", margins))
    if k is not None or len(tails) != sample.width:
        raise CotailError("margins given as parameters need one ParetoTail per column, and no k.")
    return JointTail(sample, FittedClaims(as_sample(sample), tails, "given"), method)


def _paper_fit(sample: Sample, k: PerColumn | None, method: str) -> FittedClaims:
    sizes = [None] * sample.width if k is None else per_column(sample, k)
    return FittedClaims.fit(as_sample(sample), sizes, method)
