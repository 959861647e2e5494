"""The example laws of Einmahl and Segers, each with its true tail dependence and a sampler."""

from __future__ import annotations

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
    """A law whose tail dependence is known, on which to try an estimator.

    Attributes
    ----------
    dependence : TailDependence
        The truth. Its ``spectral(angle, norm)`` is the law's spectral measure.

    Examples
    --------
    >>> import cotail
    >>> cotail.examples.cauchy().simulate(100, rng=0).shape
    (100, 2)
    """

    dependence: TailDependence
    _draw: Callable[[int, np.random.Generator], Array] = field(repr=False)

    def simulate(self, n: int, *, rng: Seed = None) -> Array:
        """Draw from the law.

        Parameters
        ----------
        n : int
            The number of rows.
        rng : int or numpy.random.Generator, optional
            The seed. By default every call gives other rows.

        Returns
        -------
        ndarray, shape (n, 2)
        """
        return self._draw(whole("n", n, 1, MOST_ROWS), np.random.default_rng(rng))


def asymmetric_logistic(r: float, psi1: float = 1, psi2: float = 1) -> ExampleLaw:
    """The asymmetric logistic law with unit Fréchet margins: Example 2.2 of [1]_.

    Parameters
    ----------
    r : float
        The strength of the dependence, from 1 for none. It is 1/dep of `tail_model`.
    psi1, psi2 : float, default 1
        The share of each line that takes part in it, from 0 to 1.

    Returns
    -------
    ExampleLaw

    Notes
    -----
    l(x, y) = (1 − ψ₁)x + (1 − ψ₂)y + ((ψ₁x)^r + (ψ₂y)^r)^(1/r).

    References
    ----------
    .. [1] Einmahl, J. H. J. and Segers, J. (2009). Maximum empirical likelihood estimation of the
       spectral measure of an extreme-value distribution.

    Examples
    --------
    >>> import cotail
    >>> round(cotail.examples.asymmetric_logistic(2).dependence.taildep, 3)
    0.586
    """
    model = tail_model("alog", [1 / float(between("r", r, 1)), psi1, psi2])
    return ExampleLaw(model, partial(_frechet, model))


def cauchy(*, quadrant: bool = True) -> ExampleLaw:
    """The bivariate Cauchy law: Example 5.1 of [1]_.

    Parameters
    ----------
    quadrant : bool, default True
        Whether it lies on the positive quadrant. Otherwise it covers the whole plane.

    Returns
    -------
    ExampleLaw

    References
    ----------
    .. [1] Einmahl, J. H. J. and Segers, J. (2009). Maximum empirical likelihood estimation of the
       spectral measure of an extreme-value distribution.

    Examples
    --------
    >>> import cotail
    >>> round(cotail.examples.cauchy(quadrant=False).dependence.taildep, 3)
    0.293
    """
    model = tail_model("log", 0.5) if quadrant else tail_model("parallel-elliptical", 1)
    return ExampleLaw(model, partial(_cauchy, quadrant))


def mixture(r: float) -> ExampleLaw:
    """A mixture of dependent and independent Pareto claims: Example 5.2 of [1]_.

    Parameters
    ----------
    r : float
        The weight of the dependent part, from 0 to 1.

    Returns
    -------
    ExampleLaw

    Notes
    -----
    F(x, y) = (1 − 1/x)(1 − 1/y)(1 + r/(x + y)), for x and y from 1.

    References
    ----------
    .. [1] Einmahl, J. H. J. and Segers, J. (2009). Maximum empirical likelihood estimation of the
       spectral measure of an extreme-value distribution.

    Examples
    --------
    >>> import cotail
    >>> cotail.examples.mixture(0.5).dependence.taildep
    0.25
    """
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
