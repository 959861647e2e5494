"""A generalised Pareto tail, and the three ways to estimate one from the k largest values."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from cotail.checks import between, positive, whole
from cotail.errors import UndefinedError
from cotail.numerics import Array, floats

FEWEST_EXCEEDANCES = 5
IRREGULAR_SHAPE = -0.5  # at or below it, no estimator here is asymptotically normal


@dataclass(frozen=True, kw_only=True)
class ParetoTail:
    """A generalised Pareto tail, to give to `fit_joint_tail` or to read from its margins.

    Parameters
    ----------
    shape : float
        The extreme value index γ. A Pareto alpha is 1/γ, and there is no mean from γ = 1.
    scale : float
        σ, above 0, in the claims' unit.
    threshold : float
        u, where the tail begins.
    rate : float, default 1
        The probability that a claim exceeds the threshold.
    k : int, optional
        How many of the largest claims the parameters were estimated from. By default they are taken
        as known, and add nothing to an interval.

    Notes
    -----
    P(X > x) = rate · (1 + γ (x − u)/σ)^(−1/γ). With a rate of 1 this is (3.1) of [1]_.

    References
    ----------
    .. [1] Drees, H. and de Haan, L. Estimating failure probabilities.

    Examples
    --------
    >>> import cotail
    >>> import numpy as np
    >>> tail = cotail.ParetoTail(shape=0.5, scale=5, threshold=10)
    >>> np.exp(-tail.log_period([20, 100])).round(4)
    array([0.25, 0.01])
    """

    shape: float
    scale: float
    threshold: float
    rate: float = 1.0
    k: int | None = None

    def __post_init__(self) -> None:
        between("shape and threshold", [self.shape, self.threshold])
        positive("scale", self.scale)
        between("rate", positive("rate", self.rate), 0, 1)
        if self.k is not None:
            whole("k", self.k, 1, 10**12)

    def log_period(self, x: ArrayLike) -> Array:
        """−log P(X > x): the log of the return period of `x`, in claims.

        Parameters
        ----------
        x : array_like
            Amounts.
        """
        excess = (floats(x) - self.threshold) / self.scale
        beyond_ends = excess * self.shape <= -1
        inside = np.where(beyond_ends, 0, excess)
        logs = np.log1p(self.shape * inside) / self.shape if self.shape else inside
        return np.where(beyond_ends, np.copysign(np.inf, excess), logs) - math.log(self.rate)


def pareto_growth(shape: ArrayLike, log_factor: Array) -> Array:
    """(c^shape − 1) / shape from log c, (1.5), capped short of overflow."""
    power = np.where(floats(shape) == 0, 1e-300, shape)
    return floats(np.expm1(np.minimum(power * log_factor, 300)) / power)


def hill_tail(descending: Array, k: int) -> ParetoTail:
    """Hill's estimator over X₍ₙ₋ₖ₎. It assumes a heavy tail, and a shift of the data biases it."""
    shape = float(_log_excesses(descending, k, "hill").mean())
    threshold = float(descending[k])
    return ParetoTail(
        shape=shape, scale=shape * threshold, threshold=threshold, rate=k / descending.size, k=k
    )


def moment_tail(descending: Array, k: int) -> ParetoTail:
    """The moment estimator of Dekkers, Einmahl and de Haan, for a shape of either sign."""
    count = exceedances(descending[:k], descending[k]).size
    logs = _log_excesses(descending, k, "moment")[:count]
    first, second = float(logs.mean()), float((logs**2).mean())
    light_part = 1 - 0.5 / max(1 - first**2 / second, 1e-6)
    threshold = float(descending[k])
    return ParetoTail(
        shape=first + light_part,
        scale=threshold * first * (1 - light_part),
        threshold=threshold,
        rate=count / descending.size,
        k=k,
    )


def gpd_tail(descending: Array, k: int) -> ParetoTail:
    """Maximum likelihood on the values strictly above X₍ₙ₋ₖ₎."""
    excesses = exceedances(descending[:k], descending[k])
    scale, shape = gpd_estimate(excesses)
    return ParetoTail(
        shape=shape,
        scale=scale,
        threshold=float(descending[k]),
        rate=excesses.size / descending.size,
        k=k,
    )


ESTIMATORS = {"gpd": gpd_tail, "hill": hill_tail, "moment": moment_tail}


def exceedances(descending: Array, threshold: float) -> Array:
    """The excesses over a threshold, if there are enough to fit a scale and a shape."""
    excesses: Array = descending[descending > threshold] - threshold
    distinct = np.count_nonzero(excesses[1:] != excesses[:-1]) + min(excesses.size, 1)
    if distinct < FEWEST_EXCEEDANCES:
        raise UndefinedError(
            f"Too few rows in the tail, or ties swamp it: {distinct} different values lie above "
            f"{threshold:,.10g} and a fit needs {FEWEST_EXCEEDANCES}. Raise k, or use more "
            "claims that are not capped or rounded."
        )
    return excesses


def gpd_estimate(excesses: Array, censored: ArrayLike = ()) -> tuple[float, float]:
    """Scale and shape by maximum likelihood, profiled over their ratio.

    The likelihood has no maximum below shape −1, so the fit stops there.
    """
    unit_free = np.append(excesses, censored)
    largest = float(unit_free.max())
    unit_free /= largest
    count = excesses.size

    def profile(log_ratio: float) -> tuple[float, float]:
        ratio = math.expm1(log_ratio) or 1e-9
        return ratio, float(np.log1p(ratio * unit_free).sum()) / count

    def slope(log_ratio: float) -> float:
        ratio, shape = profile(log_ratio)
        terms = unit_free / (1 + ratio * unit_free)
        return 1 / ratio - float(terms[:count].sum() + terms.sum() / shape) / count

    near = 1.5
    rising = slope(near) > 0
    while True:
        far = 2 * near if rising else near - 0.4
        if far > 400:
            raise UndefinedError("The tail is too heavy to fit. Check the largest claims.")
        if (slope(far) > 0) != rising:
            break
        if far < -30 or profile(far)[1] < -1:
            return largest, -1.0
        near = far
    ratio, shape = profile(scipy.optimize.brentq(slope, near, far, xtol=1e-13))
    return (largest * shape / ratio, shape) if shape > -1 else (largest, -1.0)


def asymptotic_covariance(method: str, shape: float) -> Array:
    """k times the covariance of (shape, log scale), given the threshold.

    Below the regular range it is held at its last value; callers attach a caution there.
    """
    g = max(shape, IRREGULAR_SHAPE + 0.05)
    if method == "gpd":
        return floats((1 + g) * np.array([[1 + g, -1], [-1, 2]]))
    if g >= 0:
        return np.array([[1 + g**2, g - 1], [g - 1, 2]])
    common = (1 - g) ** 2 / ((1 - 3 * g) * (1 - 4 * g))
    of_shape = common * (1 - 2 * g) * (1 - g + 6 * g**2)
    mixed = common * (-1 + 4 * g - 12 * g**2)
    of_scale = 2 * common * (1 - 6 * g + 12 * g**2) / (1 - 2 * g)
    return np.array([[of_shape, mixed], [mixed, of_scale]])


def _log_excesses(descending: Array, k: int, method: str) -> Array:
    if descending[k] <= 0:
        raise UndefinedError(
            f'The "{method}" method needs a positive threshold, and k = {k} reaches down to '
            f'{descending[k]:g}. Lower k, or use "gpd".'
        )
    if descending[0] == descending[k]:
        raise UndefinedError(f"Ties swamp the tail: the {k + 1} largest values are equal. Raise k.")
    return floats(np.log(descending[:k]) - np.log(descending[k]))
