"""The Pickands dependence function: a base estimator, then a constraint."""

import numpy as np

from cotail.checks import between, one_of, whole
from cotail.dependence.crossvalidation import cross_validate
from cotail.dependence.hull import ConvexPickands, convex_hull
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
    """Estimate A(t) = l(1 − t, t); call ``.pickands(t)`` on the result, and read its ``notes``.

    ``cfg``, ``pickands``, ``deheuvels`` and ``hall-tajvidi`` are for maxima. For individual claims
    use ``mele``, which looks only at the ``k`` largest. ``convex`` and ``spline`` give a valid
    dependence function that can also be simulated; ``raw`` and ``clip`` need not.

    The spline has the given ``degree`` and smooths the raw estimate, or its hull if ``of_hull``.
    ``smoothing`` is s in (2.2), ``"cv"``, or None for next to none.

    >>> import cotail
    >>> round(float(pickands(cotail.load_sample("lossalae")).pickands(0.5)), 2)
    0.81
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
        return _spline(measure.pickands(GRID), smoothing, degree, measure.notes, title)
    if k is not None:
        raise CotailError(f'k applies to method "mele"; "{method}" uses every row. Leave k out.')

    notes = _maxima_notes(sample, margins)
    exponentials = exponential_scale(sample, margins)
    if constraint != "spline":
        raw = RawPickands(exponentials, method, clip=constraint == "clip", notes=notes, title=title)
        return convex_hull(raw) if constraint == "convex" else raw

    def on_grid(rows: Array) -> Array:
        base = RawPickands(rows, method)
        return (convex_hull(base) if of_hull else base).pickands(GRID)

    if isinstance(smoothing, str):
        basis = spline_basis(whole("degree", degree, 3, 7))
        smoothing, cautions = cross_validate(exponentials, on_grid, basis)
        notes += cautions
    return _spline(on_grid(exponentials), smoothing, degree, notes, title)


def _maxima_notes(sample: Sample, margins: str) -> tuple[str, ...]:
    """The cautions of the methods for maxima. Raises if ties or caps rule them out."""
    if one_of("margins", margins, MARGINS) == "gev":
        return check_maxima(sample, _FOR_CLAIMS)
    return check_ties(sample, _FOR_CLAIMS) + short_record_notes(sample.n)


def _spline(
    values: Array, smoothing: float | None, degree: int, notes: tuple[str, ...], title: str
) -> SplinePickands:
    basis = spline_basis(whole("degree", degree, 3, 7))
    used = max(float(between("smoothing", smoothing or 0, 0, 1e12)), LEAST_SMOOTHING)
    coefficients = basis.solve(np.atleast_2d(values), used)[0]
    return SplinePickands(coefficients, degree, used, notes, title=title)
