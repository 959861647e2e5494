"""The stable tail dependence function l(x, y), and λ(x, y) = x + y − l(x, y) with its interval."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import between, one_of, paired, positive
from cotail.dependence.choice import chance_bias, dependence_k
from cotail.dependence.elliptical import EllipticalFit, fit_elliptical
from cotail.dependence.spectral import spectral_mele
from cotail.errors import CotailError
from cotail.labels import (
    in_words,
)
from cotail.margins.index import few_rows_notes
from cotail.numerics import Array, floats
from cotail.results import Estimate, TailEstimate
from cotail.sample import Data, Sample, as_sample

# Einmahl, Krajina and Segers, Section 3: a row counts when depth − offset < kx.
_OFFSETS = {"empirical": 0.5 - 1e-9, "huang": 1e-9, "strict": -1e-9}
METHODS = ("empirical", "huang", "mele", "elliptical", "strict")


@dataclass(frozen=True, kw_only=True, repr=False)
class EllipticalCoefficient(TailEstimate):
    """λ(x, y) of an elliptical law, as `tail_dependence` gives for "elliptical".

    Attributes
    ----------
    alpha : float
        The tail index, by Hill's estimator on the claims' distances from the medians.
    rho : float
        The correlation parameter, sin(πτ/2).
    tau : float
        Kendall's τ.
    tau_error : float
        The error in λ that comes from τ. `se` is from Theorem 5 of [1]_, which neglects this. The
        interval includes it.

    References
    ----------
    .. [1] Klüppelberg, C., Kuhn, G. and Peng, L. (2007). Estimating the tail dependence function of
       an elliptical distribution.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> found = cotail.tail_dependence(claims, k=100, method="elliptical")
    >>> round(found.estimate, 2), round(found.rho, 2)
    (0.43, 0.48)
    """

    alpha: float
    rho: float
    tau: float
    tau_error: float

    def _spread(self) -> float:
        return math.hypot(super()._spread(), self.tau_error)


def stdf(
    data: Data, x: ArrayLike, y: ArrayLike, *, k: float | None = None, method: str = "empirical"
) -> Array:
    """Estimate the stable tail dependence function l(x, y).

    It is x + y if the lines' extremes are independent, and max(x, y) if they always come together.

    Parameters
    ----------
    data : array_like or DataFrame, shape (claims, 2)
        A row per claim, and a column for each of two lines of business.
    x, y : array_like
        Numbers from 0 upward, which broadcast against each other.
    k : int, optional
        How many of the largest claims to use. By default it is chosen from the data.
    method : {"empirical", "huang", "strict", "mele", "elliptical"}, default "empirical"
        The first three count claims, and differ only at the edge: see the notes. "mele" is always a
        valid l. "elliptical" is the most precise for elliptical data, and misleading for other
        data.

    Returns
    -------
    ndarray
        In the shape of `x` and `y`.

    Notes
    -----
    The estimate is the number of claims among the kx largest of the first line or the ky largest of
    the second, over k. "empirical" counts ranks above n + ½ − kx, "huang" those at or above n + 1 −
    kx, and "strict" those above it. See Section 3 of [1]_.

    References
    ----------
    .. [1] Einmahl, J. H. J., Krajina, A. and Segers, J. (2008). A method of moments estimator of
       tail dependence.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> cotail.stdf(claims, 1, [0.5, 1], k=100)
    array([1.27, 1.58])
    """
    sample, method = as_sample(data, 2), one_of("method", method, METHODS)
    xs, ys = paired("x and y", between("x", x, 0), between("y", y, 0))
    if method == "mele":
        return spectral_mele(sample, k=k).stdf(xs, ys)
    if method == "elliptical":
        return fit_elliptical(sample, k).stdf(xs, ys)
    size = dependence_k(sample, k)
    first, second = entry_points(sample, size, max(xs.max(), ys.max()), method)
    counts = [np.count_nonzero((first < a) | (second < b)) for a, b in zip(xs.flat, ys.flat)]
    return floats(counts).reshape(xs.shape) / size


def tail_dependence(
    data: Data, *, k: float | None = None, method: str = "empirical", x: float = 1, y: float = 1
) -> TailEstimate:
    """Estimate the probability that one line is extreme, given that the other is.

    Parameters
    ----------
    data : array_like or DataFrame, shape (claims, 2)
        A row per claim, and a column for each of two lines of business.
    k : int, optional
        How many of the largest claims to use. By default it is chosen from the data, and the
        interval then allows for bias.
    method : {"empirical", "huang", "strict", "mele", "elliptical"}, default "empirical"
        As in `stdf`.
    x, y : float, default 1
        The point at which to estimate λ(x, y). That probability is λ(1, 1).

    Returns
    -------
    TailEstimate
        An `EllipticalCoefficient` under the method "elliptical".

    Notes
    -----
    λ(x, y) = x + y − l(x, y). The empirical estimate is the number of claims among both the kx
    largest of the first line and the ky largest of the second, over k. Its variance is (10) of
    [1]_.

    References
    ----------
    .. [1] Klüppelberg, C., Kuhn, G. and Peng, L. (2007). Estimating the tail dependence function of
       an elliptical distribution.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> cotail.tail_dependence(claims, k=100)
    Tail dependence of Loss (1) and ALAE (2) at (1, 1): empirical
      estimate      0.42
      95% interval  0.3335 to 0.5065
      se            0.04413
      k             100
    """
    sample, method = as_sample(data, 2), one_of("method", method, METHODS)
    x, y = positive("x", x), positive("y", y)
    if method == "elliptical":
        found: TailEstimate = _elliptical(sample, fit_elliptical(sample, k), x, y)
    else:
        found = _from_ranks(sample, dependence_k(sample, k), method, x, y)
    title = f"Tail dependence of {in_words(sample.names)} at ({x:g}, {y:g}): {method}"
    found = replace(found, title=title)
    if k is None:
        return replace(found, less_biased=_extrapolated(sample, x, y)).with_bias_note(
            "a correction"
        )
    # The MELE draws on rows at least twice as deep in each column.
    bias = chance_bias(found.k, sample.n, found.estimate, x, y) * (4 if method == "mele" else 1)
    if method != "elliptical" and bias > found.standard_error:
        note = (
            "Biased upward: at this k, unrelated large claims share a row by chance often enough "
            'to matter, so the lower bound is too high. Lower k, and prefer "empirical".'
        )
        return replace(found, notes=(*found.notes, note))
    return found


def _extrapolated(sample: Sample, x: float, y: float) -> Estimate:
    """Richardson's extrapolation to k = 0, from the chosen k and half of the claims.

    The bias is taken to grow like √k, as under Student's copula with four degrees of freedom.
    """
    larger, size = max(x, y), dependence_k(sample, None)
    near, far = (
        _from_ranks(sample, each, "empirical", x / larger, y / larger)
        for each in (size, max(sample.clear_of_floor // 2, 2 * size))
    )
    extrapolation = 1 / (1 - math.sqrt(near.k / far.k))
    # The deeper count holds the shallower one, so their difference has the difference's variance.
    gap_variance = max(near.standard_error**2 - far.standard_error**2, 0)
    estimate = min(
        max(far.estimate + extrapolation * (near.estimate - far.estimate), 0), min(x, y) / larger
    )
    se = math.sqrt(far.standard_error**2 + extrapolation**2 * gap_variance)
    return Estimate(larger * estimate, larger * se)


def _from_ranks(sample: Sample, size: int, method: str, x: float, y: float) -> TailEstimate:
    first, second = entry_points(sample, size, max(x, y), method, spare=2)

    def joint(a: float, b: float) -> float:
        return float(np.count_nonzero((first < a) & (second < b)) / size)

    estimate = joint(x, y)
    if method == "mele":
        estimate = max(x + y - float(spectral_mele(sample, k=size).stdf(x, y)), 0)
    estimate = min(estimate, x, y)
    # Differences give the ratio of the partial derivatives, and Euler's relation their size.
    wide = math.exp(min(2 / math.sqrt(size), 0.6))
    by_x = joint(x * wide, y) - joint(x / wide, y) + 0.5 / size
    by_y = joint(x, y * wide) - joint(x, y / wide) + 0.5 / size
    share = estimate / (by_x + by_y)
    variance = huang_variance(x, y, estimate, share * by_x / x, share * by_y / y)
    # At 0 and 1 the limit variance vanishes, but a count is still uncertain by a row or two.
    se = math.sqrt(max(variance / size, 2 / size**2))
    return TailEstimate(estimate, se, (0, min(x, y)), k=size, notes=few_rows_notes(size))


def huang_variance(x: float, y: float, joint: float, by_x: float, by_y: float) -> float:
    """(10) of Klüppelberg, Kuhn and Peng, from λ and its partial derivatives."""
    return x * by_x**2 + y * by_y**2 + 2 * joint * (0.5 - by_x - by_y + by_x * by_y)


def entry_points(sample: Sample, k: int, larger: float, method: str, spare: float = 1) -> Array:
    """For each tail row, the x and the y beyond which it counts."""
    if k * larger > sample.n:
        raise CotailError(
            f"x and y times k must not pass the {sample.n:,} rows, and {larger:g} x {k} does. "
            "Scale x and y down: the function is proportional to them."
        )
    offset = _OFFSETS.get(method, _OFFSETS["empirical"])
    return (sample.tail_depths(spare * k * larger + 1) - offset) / k


def _elliptical(sample: Sample, fit: EllipticalFit, x: float, y: float) -> EllipticalCoefficient:
    estimate, se = fit.joint(x, y), math.sqrt(fit.variance(x, y) / fit.k)
    notes = few_rows_notes(fit.k)
    # Compared at the same ratio x : y, scaled to where the ranks can speak.
    larger = max(x, y)
    ranks = _from_ranks(sample, dependence_k(sample, None), "empirical", x / larger, y / larger)
    tau_error = fit.tau_error(x, y)
    noise = math.hypot(se, tau_error, larger * (ranks.se or 0))
    if abs(estimate - larger * ranks.estimate) > 2.5 * noise:
        notes += (
            f"The data may not be elliptical: this estimate, {estimate:.3g}, and the model-free "
            f'one, {larger * ranks.estimate:.3g}, disagree beyond noise. Prefer "empirical".',
        )
    return EllipticalCoefficient(
        min(estimate, x, y),
        se,
        (0, min(x, y)),
        k=fit.k,
        notes=notes,
        alpha=float(fit.alpha),
        rho=float(fit.rho),
        tau=fit.tau,
        tau_error=tau_error,
    )
