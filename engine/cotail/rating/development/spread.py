"""The law of ultimate claims, when open claims develop by a random factor.

The law is fitted to claims Y at their mean factors. An ultimate is Y·ε, where the law of ε is a
mixture, with one part for the open claims of each year and one for the closed. So its survival
function is S′(t) = E S(t/ε). Each scenario keeps its weight and its rank, and all its lines are
scaled to the loss that has that rank under S′. On a Pareto tail that multiplies S by E ε^α.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from cotail.law.scenarios import Scenarios
from cotail.numerics import Array, Mask, floats
from cotail.rating.development.shapes import FactorShape

_KNOT_HAZARDS = 40 * np.linspace(0, 1, 64) ** 2  # at which the scaling is worked out


class Law(Protocol):
    """What pricing needs of a ``FittedLaw``."""

    @property
    def scenarios(self) -> Scenarios: ...

    @property
    def drawn_weights(self) -> Array: ...

    def draws(self, figure: Callable[[Array], Array]) -> Array: ...


@dataclass(frozen=True, eq=False)
class FactorMixture:
    """The law of ε. Each part has a ``share`` of the claims, a ``mean`` and the ``sd`` of its log.
    The last two have shape (parts,) or (draws, parts)."""

    shares: Array
    means: Array
    sds: Array
    shape: FactorShape

    def nodes(self) -> tuple[Array, Array]:
        """Values of log ε, shape (…, nodes), and their probabilities, shape (nodes,)."""
        logs = self.shape.log_factors(self.means, self.sds)
        chances = np.outer(self.shares, self.shape.chances)
        return logs.reshape(*logs.shape[:-2], -1), chances.ravel()


class DevelopedLaw:
    """``is_loss`` marks the lines whose sum is ranked. ``drawn`` gives the mixture in each draw."""

    def __init__(
        self, law: Law, is_loss: Mask, mixture: FactorMixture, drawn: Callable[[], FactorMixture]
    ) -> None:
        self._law, self._is_loss, self._drawn = law, is_loss, drawn
        amounts, weights = law.scenarios.amounts, law.scenarios.weights
        amounts = amounts * scalings(amounts[is_loss].sum(axis=0), weights, *mixture.nodes())
        self.scenarios = Scenarios(amounts, amounts, weights)

    @property
    def drawn_weights(self) -> Array:
        return self._law.drawn_weights

    def draws(self, figure: Callable[[Array], Array]) -> Array:
        amounts = self._law.draws(lambda drawn: drawn.swapaxes(0, 1))  # (draws, lines, scenarios)
        logs, chances = self._drawn().nodes()
        each_draw = np.broadcast_to(logs, (len(amounts), chances.size))
        scaled = [
            own * scalings(own[self._is_loss].sum(axis=0), weights, own_logs, chances)
            for own, weights, own_logs in zip(amounts, self.drawn_weights, each_draw)
        ]
        return figure(floats(scaled).swapaxes(0, 1))


def scalings(losses: Array, weights: Array, log_factors: Array, chances: Array) -> Array:
    """The factor on each scenario that turns the law of ``losses`` into that of losses × ε."""
    positive = np.flatnonzero((losses > 0) & (weights > 0))
    found = np.ones(losses.size)
    if not positive.size:
        return found
    order = positive[losses[positive].argsort(kind="stable")]
    logs, ordered = np.log(losses[order]), weights[order]
    survival = ordered[::-1].cumsum()[::-1] - ordered / 2
    hazards = np.log(survival[0] / survival)

    def hazards_at(log_losses: Array) -> Array:
        return floats(np.interp(log_losses, logs, hazards))

    knots = np.interp(_KNOT_HAZARDS, hazards, logs)
    new_hazards = -np.log(np.exp(-hazards_at(knots[:, None] - log_factors)) @ chances)
    origins = np.interp(new_hazards, hazards, logs)  # the log losses that move to the knots
    found[order] = np.exp(np.interp(logs, origins, knots - origins))
    return found
