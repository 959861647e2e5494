"""The method of moments of Einmahl, Krajina and Segers: match ∬ g l to its empirical value."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy import special

from cotail.checks import proportion
from cotail.dependence.base import TailDependence
from cotail.dependence.choice import dependence_k
from cotail.errors import CotailError, UndefinedError
from cotail.labels import (
    PerColumn,
    in_words,
)
from cotail.margins.index import few_rows_notes
from cotail.models.catalogue import family_of
from cotail.models.family import Family, ModelFit
from cotail.models.weights import MomentWeight
from cotail.numerics import Array, Mask, floats, gauss_rule, graded_edges, jacobian, prefix_sums
from cotail.sample import Data, Sample, as_sample

_MATCHED = 1e-7  # root mean square gap in A below which the moment equations count as solved


@dataclass(frozen=True, eq=False, repr=False)
class MomentFit(ModelFit):
    """A dependence model fitted by moments, as `fit_moments` gives. ``fit["dep"]`` is an estimate.

    Attributes
    ----------
    parameters : dict of str to Estimate
        Each parameter with its standard error.
    notes : tuple of str
        Cautions. Read them before you use the figures.
    model : Family
        The fitted member, which gives the Pickands function, the copula and simulations.
    k : int
        How many of the largest claims were used.
    covariance : ndarray or None
        The covariance of the parameters. If there is none, the notes say why.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> fit = cotail.fit_moments(claims, "log", k=100)
    >>> fit.in_confidence_region([0.7]), fit.in_confidence_region([0.9])
    (True, False)
    """

    k: int
    covariance: Array | None
    _weight: MomentWeight
    _point: Array
    _at_bound: Mask

    def in_confidence_region(self, params: PerColumn, level: float = 0.95) -> bool:
        """Whether parameters lie in the confidence ellipsoid of Corollary 4.3 of the paper.

        Parameters
        ----------
        params : array_like, dict or Series
            As for `tail_model`.
        level : float, default 0.95
            The confidence level, between 0 and 1.
        """
        if self.covariance is None or self._at_bound.any():
            raise UndefinedError("No confidence region: the fit's notes say why.")
        gap = floats(self.model.checked(params).values) - self.model.values
        limit = special.chdtri(gap.size, 1 - proportion("level", level))
        return bool(gap @ np.linalg.solve(self.covariance, gap) <= limit)

    def response(self, cells: int) -> tuple[Array, Array]:
        """How the fitted l moves with a small change in the empirical l: Theorem 4.4's correction.

        Parameters
        ----------
        cells : int
            Both are taken on a grid of `cells` by `cells`.

        Returns
        -------
        ndarray, shape (cells², parameters)
            The change in the fitted l for a change in each parameter.
        ndarray, shape (parameters, cells²)
            The change in each parameter for a change in the empirical l.
        """
        family, centres = type(self.model), (np.arange(cells) + 0.5) / cells
        slopes = jacobian(
            lambda point: family.from_search(point).stdf(centres[:, None], centres).ravel(),
            self._point,
            *family.search_box(),
        )[:, ~self._at_bound]
        weights = self._weight.on_cells(cells).reshape(-1, cells**2)
        whiten = _whitening(self._weight)
        return slopes, np.linalg.pinv(whiten @ weights @ slopes, 1e-9) @ whiten @ weights


def fit_moments(
    data: Data,
    model: str | type[Family],
    *,
    k: float | None = None,
    g: MomentWeight | Callable[[Array, Array], Sequence[ArrayLike]] | None = None,
) -> MomentFit:
    """Fit a dependence family by the method of moments, from the ranks alone.

    It needs no density, and assumes nothing about the margins.

    Parameters
    ----------
    data : array_like or DataFrame, shape (claims, 2)
        A row per claim, and a column for each of two lines of business.
    model : str or subclass of Family
        The family: a name that `tail_model` lists, or a class of your own.
    k : int, optional
        How many of the largest claims to use. By default it is chosen from the data.
    g : callable or MomentWeight, optional
        The weight function. ``g(x, y)`` takes arrays, and gives one component for each parameter.
        By default it is the family's own.

    Returns
    -------
    MomentFit
        If no member of the family has the data's moments, the closest, with a caution.

    Notes
    -----
    The parameters θ solve ∬ g l(·; θ) = ∬ g l̂ over the unit square, where l̂ is the empirical
    `stdf`. This is (3.3) of [1]_.

    References
    ----------
    .. [1] Einmahl, J. H. J., Krajina, A. and Segers, J. (2008). A method of moments estimator of
       tail dependence.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> round(cotail.fit_moments(claims, "log", k=100)["dep"], 2)
    0.72
    """
    sample, family = as_sample(data, 2), family_of(model)
    size = dependence_k(sample, k)
    weight = family.moment_weight() if g is None else g
    if not isinstance(weight, MomentWeight):
        weight = MomentWeight(weight, order=32)
    target = empirical_moments(sample, size, weight)
    if target.size != len(family.parameters):
        raise CotailError(f"g must have {len(family.parameters)} components, one per parameter.")
    whiten, (low, high) = _whitening(weight), family.search_box()

    def gaps(point: Array) -> Array:
        return floats(whiten @ (model_moments(family.from_search(point), weight) - target))

    point = _closest(gaps, family.search_starts(), low, high)
    at_bound = (point == low) | (point == high)
    notes = [*family.boundary_notes(at_bound), *few_rows_notes(size)]
    fitted, covariance = family.from_search(point), None
    if np.linalg.norm(gaps(point)) > _MATCHED:
        notes.append(
            "The data's moments lie outside this model's range, so this is the closest boundary "
            "fit, without standard errors. Try another model."
        )
    elif not at_bound.any():
        slopes = jacobian(gaps, point, low, high)
        if np.linalg.svd(slopes, compute_uv=False)[-1] > 1e-7:
            sensitivity = np.linalg.solve(slopes, whiten)  # (4.1)
            covariance = sensitivity @ moment_covariance(fitted, weight) @ sensitivity.T / size
        else:
            notes.append(
                "No standard error: the moments cannot tell the parameters apart here. Try a "
                "model with fewer."
            )
    natural = None if covariance is None else family.natural_covariance(point, covariance)
    estimates = family.estimates(point, covariance)
    title = f'Model "{family.name}" for {in_words(sample.names)}, by moments'
    return MomentFit(
        estimates, tuple(notes), fitted, size, natural, weight, point, at_bound, title=title
    )


def empirical_moments(sample: Sample, k: int, weight: MomentWeight) -> Array:
    """∬ g l̂ as an exact sum: each row counts everywhere outside one box."""
    a, b = np.minimum((sample.tail_depths(k) - 0.5) / k, 1)
    order = np.lexsort((a, b))  # the same rounding whatever the order of the rows
    whole_square = weight.over_boxes(np.ones(1), np.ones(1))
    blocks = np.array_split(order, 1 + order.size * weight.order**2 // 1_000_000)
    return floats(sum((whole_square - weight.over_boxes(a[i], b[i])).sum(1) for i in blocks) / k)


def model_moments(model: TailDependence, weight: MomentWeight) -> Array:
    """φ of (3.2)."""
    t, weights = _ray_rule(model.kinks)
    return floats(weight.along_rays(t) @ (weights * model.pickands(t)))


def moment_covariance(model: TailDependence, weight: MomentWeight, cells: int = 200) -> Array:
    """Σ of (4.2), as the variance of one row's influence on ∬ g l̂.

    This replaces the fourfold integral by a sum over a grid, is symmetric by construction, and
    uses differences of l where (4.3) uses derivatives, so kinks do no harm.
    """
    edges = np.linspace(0, 1, cells + 1)
    stdf = tabulated_stdf(model, edges)
    g = weight.on_cells(cells)
    by_x, by_y = np.diff(stdf, axis=0) * cells, np.diff(stdf, axis=1) * cells
    through_x = (g * (by_x[:, 1:] + by_x[:, :-1]) / 2).sum(axis=2)
    through_y = (g * (by_y[1:] + by_y[:-1]) / 2).sum(axis=1)

    def up_to_centres(values: Array) -> Array:
        """Running sums to the middle of each cell, then to 1 for rows beyond the square."""
        sums = prefix_sums(values)
        return np.concatenate([sums[..., :-1] + values / 2, sums[..., -1:]], axis=-1)

    boxes = up_to_centres(up_to_centres(g).swapaxes(1, 2)).swapaxes(1, 2)
    first, second = up_to_centres(through_x)[:, :, None], up_to_centres(through_y)[:, None, :]
    influence = sum(sign * (part[:, -1:, -1:] - part) for sign, part in
                    ((1, boxes), (-1, first), (-1, second)))  # fmt: skip
    mass = np.zeros((cells + 1, cells + 1))
    mass[:-1, :-1] = -np.diff(np.diff(stdf, axis=0), axis=1)
    mass[:-1, -1], mass[-1, :-1] = np.diff(stdf[:, -1]), np.diff(stdf[-1])
    flat = floats(influence).reshape(len(g), -1)
    return floats((flat * mass.ravel()) @ flat.T)


def tabulated_stdf(model: TailDependence, points: Array) -> Array:
    """l on a square grid, interpolated from a table of A fine enough for about 1e-8."""
    t = np.union1d(graded_edges(8000), model.kinks)
    total = np.add.outer(points, points)
    return floats(total * np.interp(points / np.maximum(total, 1e-300), t, model.pickands(t)))


def _ray_rule(kinks: Array) -> tuple[Array, Array]:
    edges = np.union1d(graded_edges(32), kinks)
    t, weights = gauss_rule(edges[:-1], edges[1:], 8)
    return t.ravel(), weights.ravel()


def _whitening(weight: MomentWeight) -> Array:
    """Makes the components orthonormal along rays, so gaps in moments measure gaps in A."""
    t, weights = _ray_rule(np.empty(0))
    rays = weight.along_rays(t)
    values, vectors = np.linalg.eigh((rays * weights) @ rays.T)
    if values[0] <= 1e-12 * values[-1]:
        raise CotailError("The components of g repeat each other along rays. Choose another g.")
    return floats(vectors.T / np.sqrt(values)[:, None])


def _closest(gaps: Callable[[Array], Array], starts: Array, low: Array, high: Array) -> Array:
    best = None
    for start in sorted(starts, key=lambda point: float(np.linalg.norm(gaps(point))))[:3]:
        trial = scipy.optimize.least_squares(
            gaps, start, bounds=(low, high), xtol=1e-12, ftol=1e-10, gtol=1e-15, max_nfev=100
        )
        best = trial if best is None or trial.cost < best.cost else best
        if np.linalg.norm(best.fun) < _MATCHED:
            break
    assert best is not None
    # The search only approaches a bound. Take the bound itself wherever it is as good.
    point: Array = best.x
    for index in range(point.size):
        for bound in sorted((low[index], high[index]), key=lambda b: -abs(b - point[index])):
            moved = np.where(np.arange(point.size) == index, bound, point)
            if np.linalg.norm(gaps(moved)) <= np.linalg.norm(best.fun) + 1e-9:
                point = moved
    return point
