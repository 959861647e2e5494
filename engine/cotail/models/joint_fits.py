"""Maximum likelihood for two columns: of maxima, and of claims censored below a threshold."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from cotail.dependence.choice import dependence_k
from cotail.dependence.max_stability import copula_notes
from cotail.errors import CotailError
from cotail.labels import (
    PerColumn,
    in_words,
)
from cotail.margins.caps import check_caps
from cotail.margins.gev import check_maxima, gev_fit_notes, gev_optimum
from cotail.margins.gpd import gpd_fit_notes, gpd_p_value
from cotail.margins.index import few_rows_notes
from cotail.margins.regularity import is_settled, regular_covariance
from cotail.margins.tail import exceedances, gpd_estimate
from cotail.margins.variate import StandardColumn
from cotail.models.catalogue import family_of
from cotail.models.family import Family, ModelFit
from cotail.models.likelihood import Censoring, JointLikelihood
from cotail.newton import Optimum, maximise
from cotail.numerics import Array, Mask
from cotail.results import Estimate, LikelihoodFit, disagrees
from cotail.sample import Data, as_sample, per_column


@dataclass(frozen=True, eq=False, repr=False)
class JointFit(ModelFit, LikelihoodFit):
    """Two margins and a dependence model, fitted together, as `fit_maxima` gives.

    The margins' parameters end in their column's number, as in ``fit["shape2"]``.

    Attributes
    ----------
    model : Family
        The fitted dependence, which gives the Pickands function, the copula and simulations.

    Examples
    --------
    >>> import cotail
    >>> maxima = cotail.examples.asymmetric_logistic(2).simulate(200, rng=1) ** 0.2
    >>> list(cotail.fit_maxima(maxima, "log").parameters)
    ['dep', 'loc1', 'scale1', 'shape1', 'loc2', 'scale2', 'shape2']
    """


@dataclass(frozen=True, eq=False, repr=False)
class ThresholdFit(JointFit):
    """A `JointFit` to the claims above thresholds, as `fit_threshold` gives.

    Attributes
    ----------
    k : tuple of int
        How many of each line's largest claims were used.
    thresholds : tuple of float
        The amounts that they exceed.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> cotail.fit_threshold(claims, "log", k=100).thresholds
    (135000.0, 36703.0)
    """

    k: tuple[int, ...]
    thresholds: tuple[float, ...]


def fit_maxima(data: Data, model: str | type[Family]) -> JointFit:
    """Fit GEV margins and a dependence family to pairs of maxima, by maximum likelihood.

    Parameters
    ----------
    data : array_like or DataFrame, shape (periods, 2)
        Two columns of maxima, such as each year's largest claim on two lines.
    model : str or subclass of Family
        The family: a name that `tail_model` lists, or a class of your own.

    Returns
    -------
    JointFit
        With the family's parameters, then ``loc1``, ``scale1``, ``shape1`` and the same for the
        second column.

    Notes
    -----
    P(X ≤ x, Y ≤ y) = exp(−l(−log G₁(x), −log G₂(y))), where G₁ and G₂ are as in `fit_gev`.

    Examples
    --------
    >>> import cotail
    >>> maxima = cotail.examples.asymmetric_logistic(2).simulate(200, rng=1) ** 0.2
    >>> round(cotail.fit_maxima(maxima, "log")["dep"], 1)  # the truth is 0.5
    0.5
    """
    sample, family = as_sample(data, 2), _with_density(model)
    notes = check_maxima(sample, "TAILFIT_POT")
    margins, optima = zip(*(gev_optimum(column) for column in sample.columns))
    for column, (margin, optimum) in enumerate(zip(margins, optima), 1):
        notes += gev_fit_notes(margin, optimum, column)
    fit = _fit(JointLikelihood(family, list(margins)), [optimum.point for optimum in optima])
    above = sample.columns > sample.descending[:, sample.n // 4, None]
    notes = fit.notes + notes + _misfit_notes(fit.model, above)
    notes += copula_notes(sample, "TAILFIT_POT")
    title = f'Model "{family.name}" for the maxima of {in_words(sample.names)}'
    return replace(fit, notes=notes, title=title)


def fit_threshold(
    data: Data, model: str | type[Family], *, k: PerColumn | None = None
) -> ThresholdFit:
    """Fit GPD margins and a dependence family to the largest claims, by censored likelihood.

    Parameters
    ----------
    data : array_like or DataFrame, shape (claims, 2)
        A row per claim, and a column for each of two lines of business.
    model : str or subclass of Family
        The family: a name that `tail_model` lists, or a class of your own.
    k : int, pair of int, dict or Series, optional
        How many of the largest claims to use: one number, or one for each line, in order or by
        name. By default it is chosen from the data.

    Returns
    -------
    ThresholdFit
        With the family's parameters, then ``scale1``, ``shape1``, ``scale2`` and ``shape2``.

    Notes
    -----
    Above both thresholds, P(X ≤ x, Y ≤ y) = exp(−l(−log F₁(x), −log F₂(y))), where F₁ and F₂ have
    the tails of `fit_gpd`. An amount below its threshold counts only as being below it.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> round(cotail.fit_threshold(claims, "log", k=100)["dep"], 3)
    0.713
    """
    sample, family = as_sample(data, 2), _with_density(model)
    sizes = (dependence_k(sample, None),) * 2 if k is None else per_column(sample, k)
    thresholds = np.array([column[size] for column, size in zip(sample.descending, sizes)])
    above = sample.columns > thresholds[:, None]
    rows = np.flatnonzero(above[0] | above[1])
    rows = rows[np.lexsort(sample.columns[:, rows])]  # the same rounding in any row order
    margins, starts, notes = [], [], tuple[str, ...]()
    for j, threshold in enumerate(thresholds):
        ordered = exceedances(sample.descending[j, : sizes[j]], threshold)
        scale, shape = gpd_estimate(ordered)
        notes += check_caps(sample.descending[j], sizes[j], j + 1)
        notes += gpd_fit_notes(gpd_p_value(ordered / scale, shape), j + 1)
        excesses = sample.columns[j, rows[above[j, rows]]] - threshold
        margins.append(StandardColumn(excesses / scale, 0, scale, located=False))
        starts.append(np.array([0, max(shape, -0.9)]))
    observed = np.column_stack([above[:, rows], [False, False]])
    repeats = np.append(np.ones(rows.size), sample.n - rows.size)
    counts = observed.sum(axis=1)
    censoring = Censoring(observed, counts / (sample.n + 1), repeats)  # n + 1, as in evd
    fit = _fit(JointLikelihood(family, margins, censoring), starts)
    notes = fit.notes + few_rows_notes(int(counts.min())) + notes + _misfit_notes(fit.model, above)
    return ThresholdFit(
        parameters=fit.parameters,
        notes=notes,
        deviance=fit.deviance,
        model=fit.model,
        k=sizes,
        thresholds=tuple(thresholds.tolist()),
        title=f'Model "{family.name}" for the largest claims of {in_words(sample.names)}',
    )


def _misfit_notes(model: Family, above: Mask) -> tuple[str, ...]:
    """Whether the model expects as many rows as there are with both columns ``above``."""
    n, (first, second) = above.shape[1], above.mean(axis=1)
    chance = first + second - 1 + float(model.cdf(1 - first, 1 - second))
    joint = int(np.count_nonzero(above[0] & above[1]))
    # Given the margins' counts, each large claim of the first line is a trial.
    if not disagrees(round(n * first), chance / first, joint):
        return ()
    return (
        f"Poor fit: the model expects {n * chance:.3g} rows that are large in both columns, and "
        f"there are {joint}. Try another model.",
    )


def _with_density(model: str | type[Family]) -> type[Family]:
    family = family_of(model)
    if not family.has_density:
        raise CotailError(
            f'model "{family.name}" has no density, so it has no likelihood. '
            "Fit it by moments (TAILFIT_MOM)."
        )
    return family


def _fit(likelihood: JointLikelihood, margin_starts: list[Array]) -> JointFit:
    with np.errstate(all="ignore"):
        optimum = _highest(likelihood, np.concatenate(margin_starts))
    family, own = likelihood.family, likelihood.dependence
    covariance, notes = regular_covariance(optimum, _shapes(likelihood, optimum))
    parameters: dict[str, Estimate] = {}
    for index, (margin, part) in enumerate(zip(likelihood.margins, likelihood.parts), 1):
        errors = None if covariance is None else np.sqrt(covariance.diagonal()[part])
        parameters |= margin.estimates(optimum.point[part], errors, str(index))
    block = None if covariance is None else covariance[own, own]
    return JointFit(
        parameters=family.estimates(optimum.point[own], block) | parameters,
        notes=(*family.boundary_notes(optimum.at_bound[own]), *notes),
        deviance=-2 * optimum.loglik,
        model=family.from_search(optimum.point[own]),
    )


def _highest(likelihood: JointLikelihood, margins: Array) -> Optimum:
    """Climb from the best trial dependence values: several of them, if peaks can be several.

    A peak below the best start is no answer. It is all that remains when the better climbs run off
    to where the likelihood has no maximum.
    """
    trials = likelihood.family.search_starts()
    logliks = likelihood.logliks(margins, trials)
    ranked, to_beat = trials[np.argsort(-logliks, kind="stable")], logliks.max() - 1e-6
    climbs = 7 if likelihood.family.has_many_peaks else min(trials.shape[1], 2)
    if likelihood.rows > 5000:  # so many rows smooth the lesser peaks away
        climbs = 1
    best: Optimum | None = None
    for attempt, trial in enumerate(ranked, 1):
        start = np.concatenate([margins, trial])
        found = maximise(
            likelihood.loglik, likelihood.derivatives, start, likelihood.low, likelihood.high, best
        )
        if is_settled(found, _shapes(likelihood, found)) and found.loglik > to_beat:
            best, to_beat = found, found.loglik + 1e-6
        if best is not None and attempt >= climbs:
            return best
    raise CotailError(
        f'The "{likelihood.family.name}" fit did not converge from any start. Try more claims, a '
        "simpler model, or the method of moments (TAILFIT_MOM)."
    )


def _shapes(likelihood: JointLikelihood, optimum: Optimum) -> list[float]:
    return [float(optimum.point[part][-1]) for part in likelihood.parts]
