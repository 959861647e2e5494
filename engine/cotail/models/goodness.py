"""The goodness-of-fit test (3.4) of Einmahl, Krajina and Segers.

The null law is simulated from the fitted model at a finite sample size. The limit in Theorem 4.4
collapses to zero at independence, where it would reject every sample. Refitting each draw is
replaced by that theorem's linear correction.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from cotail.checks import whole
from cotail.dependence.base import TailDependence, log_ratio
from cotail.labels import (
    in_words,
)
from cotail.models.family import Family
from cotail.models.moments import fit_moments, tabulated_stdf
from cotail.numerics import Array, floats, graded_edges
from cotail.parallel import Seed, Workers, replicate
from cotail.results import Significance
from cotail.sample import Data, as_sample

_CELLS = 40
_BATCH = 50
# The null law has settled by these sizes, so larger samples are simulated at them.
_LARGEST_K, _MOST_ROWS_PER_K = 120, 20


@dataclass(frozen=True, repr=False)
class GoodnessOfFit(Significance):
    """The outcome of `goodness_of_fit`. A small `p_value` says that the model does not fit.

    Attributes
    ----------
    critical : float
        The value of the statistic above which the model is rejected at 5%.
    k : int
        How many of the largest claims were used.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> test = cotail.goodness_of_fit(claims, "log", k=100, draws=50)
    >>> round(test.statistic, 2), round(test.critical, 2)
    (0.08, 0.05)
    """

    critical: float
    k: int


def goodness_of_fit(
    data: Data,
    model: str | type[Family],
    *,
    k: float | None = None,
    draws: float = 500,
    rng: Seed = 0,
    workers: Workers = 1,
) -> GoodnessOfFit:
    """Test whether two lines' tail dependence belongs to a family.

    Parameters
    ----------
    data : array_like or DataFrame, shape (claims, 2)
        A row per claim, and a column for each of two lines of business.
    model : str or subclass of Family
        The family: a name that `tail_model` lists, or a class of your own.
    k : int, optional
        How many of the largest claims to use. By default it is chosen from the data.
    draws : int, default 500
        The number of simulated samples behind the p-value, at least 20.
    rng : int or numpy.random.Generator, default 0
        The seed. The result depends on it alone, and not on `workers`.
    workers : int or map-like callable, default 1
        A number of processes, or a callable such as an executor's ``map``.

    Returns
    -------
    GoodnessOfFit

    Notes
    -----
    The statistic is k times (3.4) of [1]_: k ∬ (l̂ − l)² over the unit square, where l̂ is the
    empirical `stdf` and l is that of `fit_moments`. Its null law is simulated from the fit.

    References
    ----------
    .. [1] Einmahl, J. H. J., Krajina, A. and Segers, J. (2008). A method of moments estimator of
       tail dependence.

    Examples
    --------
    >>> import cotail
    >>> logistic = cotail.examples.asymmetric_logistic(2).simulate(1000, rng=1)
    >>> round(cotail.goodness_of_fit(logistic, "log", k=100, draws=100).p_value, 1)
    0.7
    """
    sample, times = as_sample(data, 2), whole("draws", draws, 20, 100_000)
    fit = fit_moments(sample, model, k=k)
    # Cells of width 1/2k put every jump of l̂ on an edge.
    cells = min(2 * fit.k * -(-200 // fit.k), 1000)
    fitted = tabulated_stdf(fit.model, (np.arange(cells) + 0.5) / cells)
    depths = sample.tail_depths(fit.k)
    observed = _counted_stdf(depths[None], fit.k, cells)[0]
    statistic = fit.k * float(((observed - fitted) ** 2).mean())

    size = min(fit.k, _LARGEST_K)
    rows = round(size * min(sample.n / fit.k, _MOST_ROWS_PER_K))
    coarse = tabulated_stdf(fit.model, (np.arange(_CELLS) + 0.5) / _CELLS)
    # The simulated rows take the data's own depths, so that ties weigh on both sides alike.
    top = np.sort(depths)[:, ((np.arange(size) + 0.5) * fit.k / size).astype(np.intp)]
    labels = (top - 0.5) * size / fit.k + 0.5
    task = partial(_null_batch, _ray_table(fit.model), rows, labels, coarse, fit.response(_CELLS))
    null = np.concatenate(replicate(task, -(-times // _BATCH), rng, workers))[:times]
    p_value = (1 + int((null >= statistic).sum())) / (1 + times)
    critical = float(np.quantile(null, 0.95))
    title = f'Test of the model "{fit.model.name}" for {in_words(sample.names)}'
    return GoodnessOfFit(statistic, p_value, fit.notes, critical, fit.k, title=title)


def _counted_stdf(depths: Array, k: int, cells: int) -> Array:
    """l̂ at the centres of a grid, for each of several samples of depths [sample, column, row]."""
    first_cell = np.minimum(np.floor((depths - 0.5) * cells / k + 0.5), cells).astype(np.intp)
    samples, side = len(depths), cells + 1
    codes = (np.arange(samples)[:, None] * side + first_cell[:, 0]) * side + first_cell[:, 1]
    counts = np.bincount(codes.ravel(), minlength=samples * side**2).reshape(samples, side, side)
    both = counts.cumsum(axis=1).cumsum(axis=2)
    return floats((both[:, :-1, -1:] + both[:, -1:, :-1] - both[:, :-1, :-1]) / k)


def _ray_table(model: TailDependence, quantiles: int = 16384) -> Array:
    """Equally likely rays for fast approximate simulation (Ghoudi, Khoudraji and Rivest).

    On the exponential scale a row is r · (1 − t, t)/A(t), where r is exponential or, with a
    probability that depends on t, the sum of two exponentials.
    """
    edges = np.unique(np.concatenate([graded_edges(4000), model.kinks - 1e-9, model.kinks + 1e-9]))
    edges = np.clip(edges, 0, 1)
    cumulative = edges * model.partials(log_ratio(edges))[1] / model.pickands(edges)
    t = (edges[1:] + edges[:-1]) / 2
    by_x, by_y = model.partials(log_ratio(t))
    value = model.pickands(t)
    doubled = by_x * by_y / value**2 * np.diff(edges) / np.maximum(np.diff(cumulative), 1e-300)
    chosen = cumulative[1:-1].searchsorted((np.arange(quantiles) + 0.5) / quantiles)
    return np.array([(1 - t) / value, t / value, doubled])[:, chosen]


def _null_batch(
    table: Array,
    rows: int,
    labels: Array,
    fitted: Array,
    response: tuple[Array, Array],
    rng: np.random.Generator,
) -> Array:
    shape, k = (_BATCH, rows), labels.shape[1]
    # Drawn as 64-bit on every platform, so that a 32-bit browser gives the same p-value.
    x, y, doubled = table.take(rng.integers(table.shape[1], size=shape).astype(np.intp), axis=1)
    radius = rng.standard_exponential(shape)
    radius += rng.standard_exponential(shape) * (rng.random(shape) < doubled)
    exponentials = np.stack([x * radius, y * radius], axis=1)
    # Only the k most extreme rows of each column need a depth.
    extreme = exponentials.argpartition(k - 1)[..., :k]
    order = np.take_along_axis(exponentials, extreme, -1).argsort()
    depths = np.full(exponentials.shape, k + 1.0)
    np.put_along_axis(depths, np.take_along_axis(extreme, order, -1), labels, -1)
    in_tail = np.minimum(depths[:, 0], depths[:, 1]).argpartition(min(2 * k, rows - 1))
    depths = np.take_along_axis(depths, in_tail[:, None, : 2 * k], -1)
    errors = (_counted_stdf(depths, k, _CELLS) - fitted).reshape(_BATCH, -1)
    slopes, refit = response
    return floats(k * ((errors - errors @ refit.T @ slopes.T) ** 2).mean(axis=1))
