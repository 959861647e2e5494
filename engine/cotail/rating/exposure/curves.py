"""Exposure curves and limit factors. Each is a limited mean Λ(x) = E min(X, x), up to a factor."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import special

from cotail.numerics import Array, floats

_NEGLIGIBLE = 1e-9  # the share of the mean that lies beyond a curve's ``reach``


class Curve(ABC):
    """If ``is_relative``, x is a share of the risk's size, and Λ(1) = 1. Otherwise it is money."""

    is_relative = False

    @abstractmethod
    def limited_mean(self, x: Array) -> Array: ...

    @property
    def reach(self) -> float:
        """The x from which Λ is flat, or as good as flat."""
        return 1.0

    @property
    def steps(self) -> tuple[float, ...]:
        """The x, short of ``reach``, that a loss equals with positive probability."""
        return ()


@dataclass(frozen=True)
class Mbbefd(Curve):
    """Bernegger's curve, with a total loss once in g:

    G(x) = ln(1 + (gb − 1)(bˣ − 1)/(b − 1)) / ln(gb), and its limits at b = 1 and gb = 1.
    """

    log_b: float
    log_g: float
    is_relative = True

    @classmethod
    def swiss_re(cls, c: float) -> "Mbbefd":
        return cls(3.1 - 0.15 * c * (1 + c), c * (0.78 + 0.12 * c))

    def limited_mean(self, x: Array) -> Array:
        x = np.minimum(x, 1)
        ratio = x * special.exprel(x * self.log_b) / special.exprel(self.log_b)  # (bˣ − 1)/(b − 1)
        log_gb = self.log_g + self.log_b
        if abs(log_gb) < 1e-12:
            return floats(ratio)
        return floats(np.log1p(math.expm1(log_gb) * ratio) / log_gb)


@dataclass(frozen=True)
class Riebesell(Curve):
    """Doubling the limit adds the share ``z``: Λ(x) = xʳ, with r = log₂(1 + z)."""

    z: float

    def limited_mean(self, x: Array) -> Array:
        return floats(x ** math.log2(1 + self.z))

    @property
    def reach(self) -> float:
        return math.inf


@dataclass(frozen=True)
class LognormalCurve(Curve):
    """Λ(x) = exp(μ + σ²/2) Φ(z − σ) + x Φ(−z), with z = (ln x − μ)/σ."""

    mu: float
    sigma: float

    def limited_mean(self, x: Array) -> Array:
        z = (np.log(np.maximum(x, 1e-300)) - self.mu) / self.sigma
        mean = math.exp(self.mu + self.sigma**2 / 2)
        return floats(mean * special.ndtr(z - self.sigma) + x * special.ndtr(-z))

    @property
    def reach(self) -> float:
        return math.exp(self.mu + self.sigma * (self.sigma - special.ndtri(_NEGLIGIBLE)))


@dataclass(frozen=True)
class MixedExponential(Curve):
    """Λ(x) = Σ weight × mean × (1 − exp(−x/mean))."""

    weights: tuple[float, ...]
    means: tuple[float, ...]

    def limited_mean(self, x: Array) -> Array:
        pairs = zip(self.weights, self.means)
        return floats(sum(-weight * mean * np.expm1(-x / mean) for weight, mean in pairs))

    @property
    def reach(self) -> float:
        return -max(self.means) * math.log(_NEGLIGIBLE)


@dataclass(frozen=True)
class Tabulated(Curve):
    """Straight between its points, which begin at (0, 0) and are concave."""

    x: tuple[float, ...]
    values: tuple[float, ...]
    is_relative: bool

    def limited_mean(self, x: Array) -> Array:
        return floats(np.interp(x, self.x, self.values))

    @property
    def reach(self) -> float:
        return self.x[-1]

    @property
    def steps(self) -> tuple[float, ...]:
        return self.x[1:-1]
