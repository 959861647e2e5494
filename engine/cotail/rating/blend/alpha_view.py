"""A view of a line's Pareto alpha, blended with the fitted law.

Above an amount u, a law's alpha is 1 over the mean of ln(x/u), and its hazard is H = −ln P(X > x |
X > u). The blend's log alpha is the credibility-weighted mean of the fit's and the view's. Each
large claim then moves to

    ln(x′/u) = [z · alpha · ln(x/u) + (1 − z) H] / blended alpha,

where z is the fit's credibility. So z = 1 leaves the fit alone, and z = 0 gives a Pareto tail.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from cotail.errors import CotailError
from cotail.law.scenarios import Scenarios
from cotail.law.sequences import DRAWS
from cotail.numerics import Array, floats
from cotail.rating.blend.errors import normal_draws, spread, student_variance
from cotail.rating.blend.expense_ratios import expense_factors
from cotail.rating.law import Law, drawn_amounts
from cotail.rating.lines import Line

_MOST_STEEPER = 3.0  # in logs, than the fit: the alpha of a draw with no claim above u
_USUAL_INDEX = 0.6  # γ, which turns a span of hazard into one of log size


@dataclass(frozen=True)
class AlphaView:
    """An ``sd`` of 0 imposes it."""

    alpha: float
    above: float
    sd: float


class LawWithAlphas:
    """A ``law`` with ``views`` on some lines. ``starts`` gives, for each of those, the amount from
    which its claims are known. A view from further down is the same view from there.

    ``fitted_alphas``, and the views' ``distances`` from them in standard errors, are by line too.
    """

    def __init__(
        self,
        law: Law,
        lines: Sequence[Line],
        views: Mapping[int, AlphaView],
        starts: Mapping[int, float],
    ) -> None:
        self._law = law
        self.fitted_alphas: dict[int, float] = {}
        self.distances: dict[int, float] = {}
        drawn = drawn_amounts(law)
        self._drawn = drawn.copy()
        amounts = law.scenarios.amounts
        normals = normal_draws(DRAWS, len(views), stream=4).T
        # By size, so that the order of the lines cannot matter.
        by_size = sorted(views, key=lambda line: float(np.median(amounts[line])))
        for line, errors in zip(by_size, normals):
            amounts[line] = self._blend(line, amounts[line], views[line], starts[line], errors)
        amounts *= expense_factors(lines, views, law.scenarios.amounts, amounts)
        self._drawn *= expense_factors(lines, views, drawn, self._drawn)
        self.scenarios = Scenarios(amounts, amounts, law.scenarios.weights)

    @property
    def drawn_weights(self) -> Array:
        return self._law.drawn_weights

    def draws(self, figure: Callable[[Array], Array]) -> Array:
        return figure(self._drawn)

    def _blend(
        self, line: int, amounts: Array, view: AlphaView, start: float, normals: Array
    ) -> Array:
        """Gives the line's new amounts, and moves those of its draws. ``normals`` are the view's
        standardised errors in the draws."""
        above = max(view.above, start)
        fit = _Excesses(amounts, self._law.scenarios.weights, above, start)
        if not fit.log_alpha < math.inf:
            raise CotailError(f"lines row {line + 1}: no claim can pass its Alpha above. Lower it.")
        draws = [
            _Excesses(drawn, weights, above, start)
            for drawn, weights in zip(self._drawn[line], self.drawn_weights)
        ]
        logs = floats([min(draw.log_alpha, fit.log_alpha + _MOST_STEEPER) for draw in draws])
        variance = float(spread(logs)) ** 2 + 1e-300
        gap = math.log(view.alpha) - fit.log_alpha
        stated_variance = (view.sd / view.alpha) ** 2
        view_variance = float(student_variance(stated_variance, gap, variance))
        credibility = view_variance / (view_variance + variance)
        self.fitted_alphas[line] = math.exp(fit.log_alpha)
        self.distances[line] = gap / math.sqrt(variance + stated_variance)

        errors = math.sqrt(view_variance) * normals
        blended = credibility * logs + (1 - credibility) * (math.log(view.alpha) + errors)
        self._drawn[line] = [draw.moved(log, credibility) for draw, log in zip(draws, blended)]
        return fit.moved(fit.log_alpha + (1 - credibility) * gap, credibility)


class _Excesses:
    """One line's scenarios above an amount.

    For the chance of passing that amount, each scenario is spread over the sizes that its weight
    would take up. So nothing jumps when one of them crosses it.
    """

    def __init__(self, amounts: Array, weights: Array, above: float, start: float) -> None:
        self._amounts = amounts
        self._above = above
        known = np.flatnonzero((amounts >= start) & (weights > 0))
        order = known[np.argsort(-amounts[known], kind="stable")]
        shares = weights[order] / weights[order].sum()
        logs = np.log(amounts[order] / above)
        reaching = shares.cumsum() - shares / 2
        hazards = -np.log(reaching)
        half_widths = _USUAL_INDEX * shares / reaching / 2 + 1e-12
        highs = logs + half_widths
        lows = np.maximum(logs - half_widths, math.log(start / above))
        hazard_above = -math.log(shares @ (highs / (highs - lows)).clip(0, 1) + 1e-300)
        is_large = logs > 0
        self._large = order[is_large]
        self._logs = logs[is_large]
        self._hazards = np.maximum(hazards[is_large] - hazard_above, 0)
        self.log_alpha = math.inf
        if is_large.any():
            self.log_alpha = -hazard_above - math.log(shares[is_large] @ self._logs)

    def moved(self, log_alpha: float, credibility: float) -> Array:
        amounts = self._amounts.copy()
        if self._large.size:
            by_fit = math.exp(self.log_alpha) * self._logs
            logs = (credibility * by_fit + (1 - credibility) * self._hazards) / math.exp(log_alpha)
            amounts[self._large] = self._above * np.exp(np.minimum(logs, 200))
        return amounts
