"""A slip priced on any model of the year's claims."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import whole
from cotail.errors import UndefinedError
from cotail.numerics import Array, floats
from cotail.parallel import Seed
from cotail.pricing.layer import Layer
from cotail.pricing.programme import Pricer, Programme, with_sum
from cotail.pricing.simulation import random_years
from cotail.submission.clause_values import clauses_of

# Each is worked out only when it is called. A figure that does not exist is not finite.
Figures = dict[str, Callable[[], ArrayLike]]
_WORTH = "expected_loss", "premium", "expected_premium"


class PricedSlip(ABC):
    """Amounts are for the treaty year, at each layer's placed share.

    ``rows`` are the layers' numbers in their table. ``exposure`` is what rates are on.
    """

    def __init__(
        self,
        layers: Sequence[Layer],
        rows: Sequence[int],
        exposure: float,
        pricer: Callable[[], Pricer],
    ) -> None:
        self.layers, self._rows, self._exposure, self._pricer = layers, rows, exposure, pricer

    @property
    @abstractmethod
    def assumptions(self) -> dict[str, str]:
        """How the inputs were understood, by topic."""

    @property
    @abstractmethod
    def notes(self) -> list[list[str]]:
        """The cautions of each layer, and then those that concern them all."""

    @property
    def cautions(self) -> list[str]:
        """The same in one list, with each layer's under its number."""
        *of_layers, general = self.notes
        numbered = [f"Layer {j}. {note}" for j, own in enumerate(of_layers, 1) for note in own]
        return general + numbered

    @property
    def titles(self) -> list[str]:
        return [*(layer.title for layer in self.layers), "Programme"]

    @cached_property
    def programme(self) -> Programme:
        programme = Programme(self._pricer(), self.layers)
        for row, price in zip(self._rows, programme.prices):
            if price.premium == math.inf:
                lacks, advice = "mean", "Give it a Limit or an AAL"
                if price.expected_loss < math.inf:
                    lacks, advice = "standard deviation", f"{advice}, or take off its SD loading"
                raise UndefinedError(
                    f"layers row {row} has no finite price: the fitted tail is so heavy that an "
                    f"unlimited layer has no {lacks}. {advice}."
                )
        return programme

    def each(self, figure: str) -> Array:
        return self.programme.each(figure)

    @abstractmethod
    def figures(self, level: float, *, full: bool = True) -> Figures:
        """By label. Each has an entry for each layer, and then one for the programme."""

    def simulated_years(self, n: float, rng: Seed) -> dict[str, Array]:
        """TREATY_SIM's columns."""
        count, claims = whole("n", n, 1, 10_000_000), self._pricer().model.estimate
        gross, *layers = random_years(claims, self.layers, count, np.random.default_rng(rng)).T
        return {
            "year": np.arange(1.0, count + 1),
            "gross": gross,
            **{f"layer{number}": paid for number, paid in enumerate(layers, 1)},
            "net": gross - sum(layers),
        }

    @cached_property
    def clause_values(self) -> dict[str, list[Any]]:
        """A row for each clause of each layer. The figures are what the clause adds to them."""
        rows = [
            [layer.title, name, words]
            + [
                _change(getattr(price, label), getattr(self._pricer().price(without), label))
                for label in _WORTH
            ]
            for layer, price in zip(self.layers, self.programme.prices)
            for name, words, without in clauses_of(layer)
        ]
        header = ["layer", "clause", "terms", *_WORTH]
        return {title: [row[place] for row in rows] for place, title in enumerate(header)}

    def risk_figures(self) -> Figures:
        """The labels that follow the premium and the expected loss in every table."""
        limits = with_sum([layer.share * layer.as_written.terms.limit for layer in self.layers])
        return {
            "sd": lambda: self.programme.sd,
            "rate": lambda: self.each("premium") / self._exposure,
            "rate_on_line": lambda: (
                self.each("premium") / np.where(limits < math.inf, limits, math.nan)
            ),
            "claims_in_layer": lambda: self.programme.claims_in_layer,
            "loss_1_in_200": lambda: self.programme.rare_years[:, 0],
            "tvar_1_in_200": lambda: self.programme.rare_years[:, 1],
        }

    def premium_figures(self) -> Figures:
        """The labels on the slip's premium, which only the full table has."""
        shares = floats([layer.share for layer in self.layers])

        def loss_ratios() -> Array:
            premiums = self.each("expected_premium")
            return self.each("expected_loss") / np.where(premiums > 0, premiums, math.nan)

        return {
            "slip_rate": lambda: with_sum(self.each("premium")[:-1] / shares) / self._exposure,
            "reinstatement_premium": partial(self.each, "reinstatement_premium"),
            "expected_premium": partial(self.each, "expected_premium"),
            "loss_ratio": loss_ratios,
            "present_value": partial(self.each, "present_value"),
            "reinstatement_present_value": partial(self.each, "reinstatement_present_value"),
            "return_premium": partial(self.each, "return_premium"),
            "index_factor": lambda: [*(own.payout.index_factor for own in self.layers), math.nan],
        }


def _change(new: float, old: float) -> float:
    """Exactly 0 where only rounding parts them, which would differ from one host to the next."""
    return 0.0 if math.isclose(new, old, rel_tol=1e-8) else new - old
