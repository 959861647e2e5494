"""One band of a risk profile, and how its expected loss is spread over the sizes of claims."""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from cotail.numerics import Array, floats, gauss_rule
from cotail.rating.exposure.curves import Curve

_NODES = 32  # of the integral over a band's sizes, between each two kinks


@dataclass(frozen=True)
class Sizes:
    """Risks from ``low`` to ``high``, with a density ∝ exp(θ × size) whose mean is ``mean``."""

    low: float
    high: float
    mean: float

    @cached_property
    def tilt(self) -> float:
        """θ × (high − low). On the unit interval, the mean is 1/(1 − exp(−θ)) − 1/θ."""
        wanted = (self.mean - self.low) / (self.high - self.low)

        def surplus(tilt: float) -> float:
            if abs(tilt) < 1e-4:
                return 0.5 + tilt / 12 - wanted
            return 0.5 + 0.5 / math.tanh(tilt / 2) - 1 / tilt - wanted

        return float(scipy.optimize.brentq(surplus, -2 / wanted, 2 / (1 - wanted)))

    @property
    def span(self) -> tuple[float, float]:
        """Where the density is not negligible."""
        width = (self.high - self.low) * min(30 / max(abs(self.tilt), 1), 1)
        return (self.low, self.low + width) if self.tilt < 0 else (self.high - width, self.high)

    def density(self, sizes: Array) -> Array:
        """Up to a factor."""
        peak = self.low if self.tilt < 0 else self.high
        return floats(np.exp(self.tilt * (sizes - peak) / (self.high - self.low)))


@dataclass(frozen=True)
class RiskBand:
    """``expected_loss`` is the cedant's own. ``size`` is a risk's largest loss at 100%, and is
    needed by a relative curve. ``expenses`` is their ratio to the loss, outside policy limits."""

    expected_loss: float
    curve: Curve
    size: float | Sizes = math.inf
    deductible: float = 0
    policy_limit: float = math.inf
    share: float = 1
    expenses: float = 0

    @property
    def largest_claim(self) -> float:
        """To the cedant."""
        size = self.size.span[1] if isinstance(self.size, Sizes) else self.size
        ground_up = size if self.curve.is_relative else min(size, self.curve.reach)
        return self.share * min(self.policy_limit, ground_up - self.deductible)

    @property
    def steps(self) -> list[float]:
        """The amounts that a claim equals with positive probability."""
        if isinstance(self.size, Sizes):
            return [self.largest_claim]
        unit = self.size if self.curve.is_relative else 1
        amounts = [self.share * (unit * x - self.deductible) for x in self.curve.steps]
        return [*(each for each in amounts if 0 < each < self.largest_claim), self.largest_claim]

    def cost_below(self, amounts: Array) -> Array:
        """The expected loss a year with each claim capped at each of ``amounts``:

        E [Λ(y) − Λ(d)] / [Λ(d + l) − Λ(d)], where y = d + min(l, amount/s),

        for deductible d, policy limit l and share s.
        """
        top = self.deductible + self.largest_claim / self.share
        ground_up = np.minimum(self.deductible + amounts / self.share, top)
        if isinstance(self.size, Sizes):
            return self.expected_loss * self._averaged(ground_up, top, self.size)
        unit = self.size if self.curve.is_relative else 1
        return self.expected_loss * self._share_below(ground_up, top, floats(unit))

    def _share_below(self, ground_up: Array, top: float, units: Array) -> Array:
        start, end, below = (
            self.curve.limited_mean(each / units) for each in (self.deductible, top, ground_up)
        )
        return floats((below - start) / np.maximum(end - start, 1e-300))

    def _averaged(self, ground_up: Array, top: float, sizes: Sizes) -> Array:
        """Over the band's risks, whose expected losses are in proportion to their sizes. The
        integrand has kinks where a risk's size equals ``ground_up`` or ``top``."""
        low, high = sizes.span
        low = max(low, self.deductible, high / 1e5)
        edges = [np.log(np.clip(each, low, high)) for each in (low, ground_up, top, high)]
        total, below = np.zeros((2, ground_up.size))
        for start, end in itertools.pairwise(edges):
            if np.any(end > start):
                logs, weights = gauss_rule(start, end, _NODES)
                nodes = np.exp(logs)
                weights = weights * nodes**2 * sizes.density(nodes)
                total += weights.sum(axis=-1)
                below += (weights * self._share_below(ground_up[:, None], top, nodes)).sum(axis=-1)
        return floats(below / total)
