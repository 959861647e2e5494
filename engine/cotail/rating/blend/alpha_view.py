"""A view of a line's Pareto alpha, blended with the fitted law.

Above an amount u, a law's alpha is 1 over the mean of ln(x/u), and its hazard is H = −ln P(X > x |
X > u). The blend's log alpha is the credibility-weighted mean of the fit's and the view's. Each
large claim then moves to

    ln(x′/u) = [z · alpha · ln(x/u) + (1 − z) H] / blended alpha,

where z is the fit's credibility. So z = 1 leaves the fit alone, and z = 0 gives a Pareto tail.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cotail.errors import CotailError
from cotail.law.fitted import FittedLaw
from cotail.law.scenarios import Scenarios
from cotail.numerics import Array, floats
from cotail.rating.blend.bending import normal_draws, spread, student_variance


@dataclass(frozen=True)
class AlphaView:
    """An ``sd`` of 0 imposes it."""

    alpha: float
    above: float
    sd: float


class LawWithAlphas:
    """What pricing needs of a ``FittedLaw``, with ``views`` on some lines.

    ``fitted_alphas`` and ``distances``, which are in standard errors, are by line too.
    """

    def __init__(self, law: FittedLaw, views: Mapping[int, AlphaView]) -> None:
        self.drawn_weights, self.tails = law.drawn_weights, law.tails
        amounts, weights = law.scenarios.amounts, law.scenarios.weights
        self._drawn = law.draws(lambda drawn: drawn.swapaxes(0, 1))  # (draws, lines, scenarios)
        self.fitted_alphas: dict[int, float] = {}
        self.distances: dict[int, float] = {}
        for line, view in views.items():
            own = _Excesses(amounts[line], weights, view.above)
            if not own.log_alpha < math.inf:
                raise CotailError(
                    f"lines row {line + 1}: no claim can pass its Alpha above. Lower it."
                )
            draws = [
                _Excesses(*each, view.above)
                for each in zip(self._drawn[:, line], law.drawn_weights)
            ]
            logs = floats([min(draw.log_alpha, own.log_alpha + 3) for draw in draws])
            variance, gap = float(spread(logs)) ** 2, math.log(view.alpha) - own.log_alpha
            view_variance = float(student_variance((view.sd / view.alpha) ** 2, gap, variance))
            credibility = view_variance / (view_variance + variance + 1e-300)
            self.fitted_alphas[line] = math.exp(own.log_alpha)
            self.distances[line] = gap / math.sqrt(variance + (view.sd / view.alpha) ** 2 + 1e-300)

            amounts[line] = own.moved(own.log_alpha + (1 - credibility) * gap, credibility)
            errors = math.sqrt(view_variance) * normal_draws(len(draws), 1, stream=4 + line)[:, 0]
            blended = credibility * logs + (1 - credibility) * (math.log(view.alpha) + errors)
            self._drawn[:, line] = [
                draw.moved(log, credibility) for draw, log in zip(draws, blended)
            ]
        self.scenarios = Scenarios(amounts, amounts, weights)

    def draws(self, figure: Callable[[Array], Array]) -> Array:
        return figure(self._drawn.swapaxes(0, 1))


class _Excesses:
    """One line's scenarios above an amount."""

    def __init__(self, amounts: Array, weights: Array, above: float) -> None:
        self._amounts, self._above = amounts, above
        large = np.flatnonzero((amounts > above) & (weights > 0))
        self._large = large[np.argsort(-amounts[large], kind="stable")]
        self._shares = weights[self._large] / weights[self._large].sum()
        self._logs = np.log(amounts[self._large] / above)

    @cached_property
    def log_alpha(self) -> float:
        return -math.log(self._shares @ self._logs) if self._large.size else math.inf

    def moved(self, log_alpha: float, credibility: float) -> Array:
        amounts = self._amounts.copy()
        if self._large.size:
            hazards = -np.log(self._shares.cumsum() - self._shares / 2)
            own = math.exp(self.log_alpha) * self._logs
            logs = (credibility * own + (1 - credibility) * hazards) / math.exp(log_alpha)
            amounts[self._large] = self._above * np.exp(np.minimum(logs, 200))
        return amounts
