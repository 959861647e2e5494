"""The function g of the moment estimator, and the integrals of it that the estimator needs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cotail.errors import CotailError
from cotail.numerics import Array, floats, gauss_rule


@dataclass(frozen=True)
class MomentWeight:
    """The weight function g of `fit_moments`, with the region that it is integrated over.

    Parameters
    ----------
    function : callable
        ``function(x, y)`` takes arrays, and gives one component for each parameter.
    triangle : bool, default False
        Whether to integrate over x + y ≤ 1 instead of the unit square.
    order : int, default 4
        The number of Gauss points. Integrals are exact for polynomials of degree below 2 · order −
        2. Raise it for a g that is rougher than that.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> g = cotail.MomentWeight(lambda x, y: [x, y], triangle=True)
    >>> round(cotail.fit_moments(claims, "bilog", k=100, g=g)["alpha"], 2)
    0.69
    """

    function: Callable[[Array, Array], Sequence[ArrayLike]]
    triangle: bool = False
    order: int = 4

    def __call__(self, x: Array, y: Array) -> Array:
        """The components along a new first axis, whatever the region."""
        x, y = np.broadcast_arrays(x, y)
        parts: Any = self.function(x, y)
        if not isinstance(parts, list | tuple) and np.ndim(parts) <= x.ndim:
            parts = [parts]
        values = floats([np.broadcast_to(part, x.shape) for part in parts])
        if not np.isfinite(values).all():
            raise CotailError("g must be finite inside the unit square.")
        return values

    def along_rays(self, t: Array) -> Array:
        """W(t) such that ∬ g l = ∫ W(t) A(t) dt, by the homogeneity of l.

        Parameters
        ----------
        t : ndarray, shape (points,)
            Points from 0 to 1.
        """
        radius = np.ones_like(t) if self.triangle else 1 / np.maximum(t, 1 - t)
        r, weights = gauss_rule(0, radius, self.order)
        return floats((self(r * (1 - t[:, None]), r * t[:, None]) * r**2 * weights).sum(axis=-1))

    def over_boxes(self, a: Array, b: Array) -> Array:
        """∬ g over each [0, a] × [0, b], with shape (components, boxes).

        Parameters
        ----------
        a, b : ndarray, shape (boxes,)
            The far corners, from 0 to 1.
        """
        corner = np.minimum(a, 1 - b) if self.triangle else a
        total = np.zeros(())
        for start, end in ((0 * a, corner), (corner, a)):
            x, x_weights = gauss_rule(start, end, self.order)
            top = np.minimum(b[:, None], 1 - x if self.triangle else np.ones_like(x))
            y, y_weights = gauss_rule(0, top, self.order)
            total = total + ((self(x[..., None], y) * y_weights).sum(-1) * x_weights).sum(-1)
        return total

    def on_cells(self, cells: int) -> Array:
        """∬ g over each cell of an even grid, with shape (components, cells, cells).

        Parameters
        ----------
        cells : int
            The number of cells along each side of the unit square.
        """
        centres = (np.arange(cells) + 0.5) / cells
        values = self(centres[:, None], centres) / cells**2
        if self.triangle:  # the hypotenuse cuts its cells in half
            values *= np.clip(cells - 0.5 - np.add.outer(range(cells), range(cells)), 0, 1)
        return values


def default_weight(size: int) -> MomentWeight:
    """The first ``size`` of 1, x − y, xy, xy(x − y)… on the square: strength, then asymmetry, then
    shape. With one parameter this is the choice of R's tailDepFun."""
    return MomentWeight(partial(_strength_and_asymmetry, size), order=size + 2)


def monomial_weight(*powers: tuple[int, int], triangle: bool = False) -> MomentWeight:
    """One component xⁱyʲ for each pair of ``powers`` (i, j)."""
    return MomentWeight(partial(_monomials, powers), triangle)


def _strength_and_asymmetry(size: int, x: Array, y: Array) -> list[Array]:
    return [(x * y) ** (i // 2) * (x - y) ** (i % 2) for i in range(size)]


def _monomials(powers: Sequence[tuple[int, int]], x: Array, y: Array) -> list[Array]:
    return [x**i * y**j for i, j in powers]
