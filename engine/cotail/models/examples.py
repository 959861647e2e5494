"""The example laws of Einmahl and Segers, each with its true tail dependence and a sampler."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from cotail.checks import between, whole
from cotail.dependence.base import MOST_ROWS, TailDependence
from cotail.models.catalogue import tail_model
from cotail.numerics import Array, bisect, floats
from cotail.parallel import Seed


@dataclass(frozen=True)
class ExampleLaw:
    """``dependence.spectral(angle, norm)`` is the law's true spectral measure."""

    dependence: TailDependence
    _draw: Callable[[int, np.random.Generator], Array] = field(repr=False)

    def simulate(self, n: int, *, rng: Seed = None) -> Array:
        return self._draw(whole("n", n, 1, MOST_ROWS), np.random.default_rng(rng))


def asymmetric_logistic(r: float, psi1: float = 1, psi2: float = 1) -> ExampleLaw:
    """Example 2.2, with unit Fréchet margins."""
    model = tail_model("alog", [1 / float(between("r", r, 1)), psi1, psi2])
    return ExampleLaw(model, partial(_frechet, model))


def cauchy(*, quadrant: bool = True) -> ExampleLaw:
    """Example 5.1, on the positive quadrant or on the whole plane."""
    model = tail_model("log", 0.5) if quadrant else tail_model("parallel-elliptical", 1)
    return ExampleLaw(model, partial(_cauchy, quadrant))


def mixture(r: float) -> ExampleLaw:
    """Example 5.2: F(x, y) = (1 − 1/x)(1 − 1/y)(1 + r/(x + y))."""
    return ExampleLaw(tail_model("amix", [r, 0]), partial(_mixture, r))


def _frechet(model: TailDependence, n: int, rng: np.random.Generator) -> Array:
    return -1 / np.log(model.simulate(n, rng=rng))


def _cauchy(quadrant: bool, n: int, rng: np.random.Generator) -> Array:
    rows = rng.standard_normal((n, 2)) / np.abs(rng.standard_normal((n, 1)))
    return np.abs(rows) if quadrant else rows


def _mixture(r: float, n: int, rng: np.random.Generator) -> Array:
    u, target = 1 - rng.random((2, n))

    def conditional(v: Array) -> Array:
        """The derivative in u of P(1/X ≤ u, 1/Y ≤ v)."""
        return floats(v + r * v * (1 - v) * (v - 2 * u * v - u**2) / (u + v) ** 2)

    v = bisect(lambda v: conditional(v) > target, np.zeros(n), np.ones(n))
    return 1 / np.column_stack([u, v])
