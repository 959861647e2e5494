"""What rating needs of the law of a claim, before its policy limits."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Protocol

import numpy as np

from cotail.law.scenarios import Scenarios
from cotail.numerics import Array


class Law(Protocol):
    """A ``FittedLaw``, or one that is made from it by moving its scenarios."""

    @property
    def scenarios(self) -> Scenarios: ...

    @property
    def drawn_weights(self) -> Array: ...

    def draws(self, figure: Callable[[Array], Array]) -> Array: ...


def drawn_amounts(law: Law) -> Array:
    """Shape (lines, draws, scenarios)."""
    return law.draws(lambda amounts: amounts.swapaxes(0, 1)).swapaxes(0, 1)


class ScaledLaw:
    """A ``law`` times ``factors`` of shape (lines, scenarios), which are the same in every draw."""

    def __init__(self, law: Law, factors: Array) -> None:
        self._law = law
        self._factors = factors
        amounts = law.scenarios.amounts * factors
        self.scenarios = Scenarios(amounts, amounts, law.scenarios.weights)

    @property
    def drawn_weights(self) -> Array:
        return self._law.drawn_weights

    def draws(self, figure: Callable[[Array], Array]) -> Array:
        return self._law.draws(lambda amounts: figure(amounts * self._factors[:, None]))


class MixedLaw:
    """The scenarios of all the ``laws``, each law with its weight."""

    def __init__(self, weights: Sequence[float], laws: Sequence[Law]) -> None:
        self._parts = list(zip(weights, laws))
        amounts = np.hstack([law.scenarios.amounts for law in laws])
        chances = np.concatenate([weight * law.scenarios.weights for weight, law in self._parts])
        self.scenarios = Scenarios(amounts, amounts, chances)

    @cached_property
    def drawn_weights(self) -> Array:
        return np.hstack([weight * law.drawn_weights for weight, law in self._parts])

    def draws(self, figure: Callable[[Array], Array]) -> Array:
        return figure(np.concatenate([drawn_amounts(law) for _, law in self._parts], axis=-1))
