"""The Pickands dependence function: a base estimator, then a constraint."""

from __future__ import annotations

from functools import partial

import numpy as np

from cotail.checks import between, one_of, whole
from cotail.dependence.base import FindNotes
from cotail.dependence.crossvalidation import cross_validate
from cotail.dependence.hull import ConvexPickands, convex_hull
from cotail.dependence.max_stability import copula_notes
from cotail.dependence.maxima import MARGINS, METHODS, RawPickands, exponential_scale
from cotail.dependence.spectral import SpectralMele, spectral_mele
from cotail.dependence.spline import GRID, LEAST_SMOOTHING, SplinePickands, spline_basis
from cotail.errors import CotailError
from cotail.labels import (
    in_words,
)
from cotail.margins.gev import check_maxima, short_record_notes
from cotail.numerics import Array
from cotail.sample import Data, Sample, as_sample
from cotail.ties import check_ties

CONSTRAINTS = ("convex", "raw", "clip", "spline")
_FOR_CLAIMS = 'method "mele"'


def pickands(
    data: Data,
    *,
    method: str = "cfg",
    constraint: str = "convex",
    margins: str = "ranks",
    k: float | None = None,
    smoothing: float | str | None = None,
    degree: int = 3,
    of_hull: bool = False,
) -> ConvexPickands | RawPickands | SpectralMele | SplinePickands:
    """Estimate the Pickands dependence function A(t) = l(1 − t, t), without a model.

    A is 1 for independence and max(t, 1 − t) for complete dependence. R's evd calls this A(1 − t).

    Parameters
    ----------
    data : array_like or DataFrame, shape (rows, 2)
        Two columns of maxima or, with the method "mele", of individual claims.
    method : {"cfg", "pickands", "deheuvels", "hall-tajvidi", "mele"}, default "cfg"
        The first four are for maxima, and use every row. "cfg" is that of Capéraà, Fougères and
        Genest. "mele" is `spectral_mele`, which uses only the largest claims.
    constraint : {"convex", "raw", "clip", "spline"}, default "convex"
        "clip" keeps the estimate between max(t, 1 − t) and 1. "convex" is the greatest convex
        function below that, and "spline" is a smooth convex fit. Only those two are valid
        dependence functions, which can be simulated.
    margins : {"ranks", "gev", "exponential"}, default "ranks"
        How each column is put on the exponential scale: by its ranks, by a fitted GEV, or not at
        all because it is standard exponential already, with small values extreme.
    k : int, optional
        For "mele", how many of the largest claims to use. By default it is chosen from the data.
    smoothing : float or "cv", optional
        For the spline, the weight s on roughness in (2.2) of [1]_, or "cv" to cross-validate it. By
        default there is next to none.
    degree : int, default 3
        The spline's degree, from 3 to 7.
    of_hull : bool, default False
        Whether the spline smooths the convex estimate instead of the raw one.

    Returns
    -------
    ConvexPickands, RawPickands, SplinePickands or SpectralMele
        Its ``pickands(t)`` gives the values, and its ``notes`` any cautions.

    See Also
    --------
    pickands_band : Confidence intervals.

    Notes
    -----
    On the exponential scale, min(Y₁/(1 − t), Y₂/t) is exponential with mean 1/A(t). "pickands"
    inverts its sample mean, and "deheuvels" and "hall-tajvidi" correct that so that A(0) = A(1) =
    1. "cfg" uses the mean of its log.

    References
    ----------
    .. [1] Hall, P. and Tajvidi, N. (2000). Distribution and dependence-function estimation for
       bivariate extreme-value distributions.

    Examples
    --------
    >>> import cotail
    >>> maxima = cotail.examples.asymmetric_logistic(2).simulate(200, rng=1) ** 0.2
    >>> cotail.pickands(maxima).pickands([0.25, 0.5]).round(2)  # the truth is 0.79 and 0.71
    array([0.78, 0.69])
    """
    sample = as_sample(data, 2)
    method = one_of("method", method, (*METHODS, "mele"))
    constraint = one_of("constraint", constraint, CONSTRAINTS)
    if smoothing is not None and constraint != "spline":
        raise CotailError('smoothing applies to constraint "spline". Set that, or leave it out.')
    if isinstance(smoothing, str):
        one_of("smoothing, if not a number,", smoothing, ["cv"])
    title = f"Pickands function of {in_words(sample.names)}: {method}, {constraint}"

    if method == "mele":
        if one_of("margins", margins, MARGINS) != "ranks" or isinstance(smoothing, str):
            raise CotailError(
                'method "mele" uses ranks and has no density to cross-validate. Leave out '
                "margins, and give any smoothing as a number."
            )
        measure = spectral_mele(sample, k=k)
        if constraint != "spline":
            return measure
        return _spline(
            measure.pickands(GRID), smoothing, degree, partial(tuple, measure.notes), title
        )
    if k is not None:
        raise CotailError(f'k applies to method "mele"; "{method}" uses every row. Leave k out.')

    exponentials, notes = _checked_maxima(sample, margins)
    if constraint != "spline":
        find_notes = partial(_with_copula_notes, notes, sample, margins)
        is_clipped = constraint == "clip"
        raw = RawPickands(exponentials, method, clip=is_clipped, find_notes=find_notes, title=title)
        return convex_hull(raw) if constraint == "convex" else raw

    def on_grid(rows: Array) -> Array:
        base = RawPickands(rows, method)
        return (convex_hull(base) if of_hull else base).pickands(GRID)

    if isinstance(smoothing, str):
        basis = spline_basis(whole("degree", degree, 3, 7))
        smoothing, cautions = cross_validate(exponentials, on_grid, basis)
        notes += cautions
    find_notes = partial(_with_copula_notes, notes, sample, margins)
    return _spline(on_grid(exponentials), smoothing, degree, find_notes, title)


def _with_copula_notes(notes: tuple[str, ...], sample: Sample, margins: str) -> tuple[str, ...]:
    is_reversed = one_of("margins", margins, MARGINS) == "exponential"  # small values are extreme
    return notes + copula_notes(Sample(-sample.columns.T) if is_reversed else sample, _FOR_CLAIMS)


def _checked_maxima(sample: Sample, margins: str) -> tuple[Array, tuple[str, ...]]:
    """The maxima on the exponential scale, and cautions. Raises if ties or caps rule them out."""
    if one_of("margins", margins, MARGINS) == "gev":
        notes = check_maxima(sample, _FOR_CLAIMS)  # first, since they can stop a GEV converging
        return exponential_scale(sample, margins), notes
    exponentials = exponential_scale(sample, margins)  # first, since ranking sorts the columns
    return exponentials, check_ties(sample, _FOR_CLAIMS) + short_record_notes(sample.n)


def _spline(
    values: Array, smoothing: float | None, degree: int, find_notes: FindNotes, title: str
) -> SplinePickands:
    basis = spline_basis(whole("degree", degree, 3, 7))
    used = max(float(between("smoothing", smoothing or 0, 0, 1e12)), LEAST_SMOOTHING)
    coefficients = basis.solve(np.atleast_2d(values), used)[0]
    return SplinePickands(coefficients, degree, used, find_notes, title=title)
