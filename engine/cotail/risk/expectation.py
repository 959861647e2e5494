"""The mean of any function of a claim."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from cotail.display.printed import Printed
from cotail.errors import CotailError, UndefinedError
from cotail.law.fitted import FittedLaw
from cotail.numerics import Array, floats
from cotail.results import Interval, interval_figures
from cotail.risk.draws import finite_means, interval_of, standard_error


class Expectation(Printed):
    """The mean of a function of one claim, as `JointTail.expectation` gives.

    Attributes
    ----------
    estimate : float
        The mean per claim.
    se : float
        Its standard error.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> tail = cotail.fit_joint_tail(claims.iloc[::5])
    >>> found = tail.expectation(lambda loss, expenses: expenses > loss)
    >>> round(found.estimate, 1)
    0.3
    """

    def __init__(self, law: FittedLaw, function: Callable[..., ArrayLike]) -> None:
        self._law, self._function = law, function
        scenarios = law.scenarios
        self.estimate = float(finite_means(self._values(scenarios.amounts), scenarios.weights))
        if self.estimate == np.inf:
            raise UndefinedError(
                "No finite value: the function grows too fast for these tails, so its mean is "
                "infinite. Give it a limit."
            )

    @property
    def se(self) -> float:
        return standard_error(self._draws)

    def confidence_interval(self, level: float = 0.95) -> Interval:
        """The interval of the mean. A bound is infinite if the claims cannot rule that out.

        Parameters
        ----------
        level : float, default 0.95
            The confidence level, between 0 and 1.

        Returns
        -------
        Interval
        """
        return interval_of(self._draws, level).including(self.estimate)

    def _title(self) -> str:
        return f"Mean per claim of {getattr(self._function, '__name__', 'a function')}"

    def _figures(self) -> Mapping[str, object]:
        return {**interval_figures(self.estimate, self.confidence_interval), "se": self.se}

    @cached_property
    def _draws(self) -> Array:
        return finite_means(self._law.draws(self._values), self._law.drawn_weights)

    def _values(self, amounts: Array) -> Array:
        flat = amounts.reshape(len(amounts), -1)
        with np.errstate(all="ignore"):  # in a branch that is not used, or caught below
            values = floats(self._function(*flat))
        if values.shape not in ((), flat.shape[1:]):
            raise CotailError("function must give one number for each claim in its arrays.")
        if (missing := np.isnan(values)).any():
            claim = ", ".join(f"{amount:.4g}" for amount in flat[:, missing.argmax()])
            raise CotailError(f"function gives NaN for the claim ({claim}). Define it there.")
        values = np.broadcast_to(np.clip(values, -1e290, 1e290), flat.shape[1:])
        return values.reshape(amounts.shape[1:])
