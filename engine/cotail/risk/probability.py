"""The probability that one claim falls in a failure set."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from cotail.display.printed import Printed, if_defined
from cotail.display.summary import shown
from cotail.errors import UndefinedError
from cotail.law.fitted import FittedLaw
from cotail.margins.tail import ParetoTail
from cotail.numerics import Array, Mask
from cotail.results import Interval, clopper_pearson, interval_figures
from cotail.risk.cautions import disagreement_note, estimate_notes, line_notes, width_notes
from cotail.risk.draws import RAREST, interval_of, means, standard_error
from cotail.risk.sets import FailureSet


@dataclass(frozen=True, eq=False, repr=False)
class FailureProbability(Printed):
    """The probability that one claim falls in a set, as `JointTail.probability` gives.

    Attributes
    ----------
    estimate : float
        The probability.
    se : float
        Its standard error. The interval is skewed, so prefer `confidence_interval`.
    reached : int
        How many claims of the record lie in the set.
    empirical : float
        Their share of the record.
    count : int
        How many lie in it once they are inflated by ke/n. The estimate is about count/ke.
    ke : float
        The paper's tuning parameter. Under the fitted law, which inflates nothing, it is the size
        of a record that would hold `count` such claims.
    method : {"law", "paper"}
        Whether the fitted law answered, or the estimator of Drees and de Haan.
    notes : tuple of str
        Cautions. Read them before you use the figures.
    disagreement : str or None
        The one among them that says that the record contradicts the estimate, if it does.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> found = cotail.fit_joint_tail(claims, k=100).curve().probability(1e6)
    >>> round(found.estimate, 4), found.reached
    (0.0028, 3)
    """

    method: ClassVar[str]
    estimate: float
    count: int
    reached: int
    _n: int
    _region: FailureSet
    _tails: Sequence[ParetoTail]

    @property
    @abstractmethod
    def ke(self) -> float: ...

    @property
    @abstractmethod
    def se(self) -> float: ...

    @property
    @abstractmethod
    def notes(self) -> tuple[str, ...]: ...

    @property
    @abstractmethod
    def disagreement(self) -> str | None: ...

    @abstractmethod
    def confidence_interval(self, level: float = 0.95) -> Interval:
        """The interval of the probability.

        Parameters
        ----------
        level : float, default 0.95
            The confidence level, between 0 and 1.

        Returns
        -------
        Interval
        """

    @property
    def ke_bound(self) -> float:
        """The paper's limit on ke (Section 3): past it, ordinary rows decide its estimate."""
        return min(
            (tail.k or math.inf) * math.exp(np.clip(tail.log_period(amount), -600, 600))
            for tail, amount in zip(self._tails, self._region.reach(len(self._tails)))
        )

    @property
    def return_period(self) -> float:
        """1 / estimate: the mean number of claims, not years, from one in the set to the next."""
        if self.estimate < 1e-300:
            raise UndefinedError("No return period: the estimated probability is 0.")
        return 1 / self.estimate

    @property
    def empirical(self) -> float:
        return self.reached / self._n

    def empirical_interval(self, level: float = 0.95) -> Interval:
        """The exact binomial interval, of Clopper and Pearson, from the record's count alone.

        Parameters
        ----------
        level : float, default 0.95
            The confidence level, between 0 and 1.

        Returns
        -------
        Interval
        """
        return clopper_pearson(self.reached, self._n, level)

    def _title(self) -> str:
        return f"Probability that {self._region.in_words()}, for one claim"

    def _figures(self) -> Mapping[str, object]:
        return {
            **interval_figures(self.estimate, self.confidence_interval),
            "return_period": if_defined(lambda: f"{shown(self.return_period)} claims"),
            "reached": f"{self.reached:,} of {self._n:,} claims",
            "method": self.method,
        }

    def _notes_on(self, estimate: float, upper: Callable[[], float]) -> tuple[str, ...]:
        return self.notes


def notes_on(
    probability: FailureProbability, estimate: float, upper: Callable[[], float]
) -> tuple[str, ...]:
    """The cautions on another figure that rests on that ``probability``, such as a quantile. One on
    the width of the interval is of the figure's own ``estimate`` and ``upper`` bound."""
    return probability._notes_on(estimate, upper)


def plentiful(n: int) -> int:
    """√n. A set that holds more of the n claims than this needs no extrapolation."""
    return round(math.sqrt(n))


@dataclass(frozen=True, eq=False, repr=False)
class LawProbability(FailureProbability):
    """The law inflates nothing: ``ke`` is the size of a record that would hold ``count``."""

    method = "law"
    _law: FittedLaw
    _drawn_inside: Callable[[], Array | Mask]
    _first_notes: tuple[str, ...]

    @classmethod
    def of(
        cls,
        law: FittedLaw,
        region: FailureSet,
        shares: Array,
        drawn_inside: Callable[[], Array | Mask],
        reached: int,
        notes: tuple[str, ...],
    ) -> LawProbability:
        """The probability of a set under the fitted law.

        Parameters
        ----------
        law : FittedLaw
            The law.
        region : FailureSet
            The set.
        shares : ndarray, shape (scenarios,)
            The part of each scenario that lies in the set.
        drawn_inside : callable
            Gives the same for the law's draws, with shape (draws, scenarios).
        reached : int
            How many claims of the record lie in the set.
        notes : tuple of str
            Cautions to put first.
        """
        estimate = float(np.clip(law.scenarios.weights @ shares, RAREST, 1))
        count = max(plentiful(law.n), round(estimate * law.n))
        return cls(estimate, count, reached, law.n, region, law.tails, law, drawn_inside, notes)

    @property
    def ke(self) -> float:
        return max(plentiful(self._n) / self.estimate, float(self._n))

    @property
    def se(self) -> float:
        return standard_error(self._draws)

    def confidence_interval(self, level: float = 0.95) -> Interval:
        found = interval_of(self._draws, level)
        return Interval(max(found.low, RAREST), min(found.high, 1)).including(self.estimate)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        return self._notes_on(self.estimate, lambda: self.confidence_interval().high)

    def _notes_on(self, estimate: float, upper: Callable[[], float]) -> tuple[str, ...]:
        cautions = estimate_notes(self._n, self.estimate, self.disagreement)
        if self.reached <= plentiful(self._n):
            cautions = cautions or width_notes(estimate, upper())
            cautions += line_notes(self._law, self._region.contains)
        return (*self._first_notes, *cautions)

    @cached_property
    def disagreement(self) -> str | None:
        return disagreement_note(self._n, self.estimate, self.reached, self.confidence_interval())

    @cached_property
    def _draws(self) -> Array:
        return np.maximum(means(self._drawn_inside(), self._law.drawn_weights), RAREST)
