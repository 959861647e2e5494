"""How many of the largest values to fit. docs/methods.md gives the reasons for each rule."""

import math

import numpy as np
import scipy
from scipy import special

from cotail.errors import CotailError
from cotail.margins.goodness import anderson_darling
from cotail.margins.tail import ParetoTail, gpd_tail, pareto_growth
from cotail.numerics import Array, prefix_sums

_FIT_LIMIT = 0.8  # Anderson–Darling; about the 10% point when both parameters are fitted
_LOGNORMAL_LOG_ODDS = 2.0  # claims are often lognormal, and the mistake is costly
_TREND_LIMIT = 1.25  # the value Guillou and Hall suggest


def choose_k(descending: Array, method: str) -> int:
    if method == "gpd":
        return _gpd_k(descending)
    k = _hill_k(descending)
    return k if method == "hill" else max(k, cautious_k(descending) // 2)


def cautious_k(descending: Array) -> int:
    """A k small enough that, for the usual claim laws, bias is well inside the noise."""
    size = _usable(descending)
    capped = int(np.count_nonzero(descending == descending[0])) - 1  # these show no shape
    wanted = round(3 * math.sqrt(descending.size)) + capped
    return max(min(wanted, size * 2 // 3), min(size, 8))


def _usable(descending: Array) -> int:
    """The largest k whose threshold is clear of the floor, such as a mass of nil claims."""
    floor = 0 if descending[descending.size // 20] > 0 else descending[-1]
    return max(int(np.count_nonzero(descending > max(floor, descending[-1]))) - 1, 1)


def _gpd_k(descending: Array) -> int:
    """Go at most half as deep as a GPD fits, and less if a lognormal fits there too."""
    cautious = cautious_k(descending)
    deep = _deepest_fit(descending, 2 * cautious)
    if deep is None or deep.k is None:
        return cautious
    if deep.threshold <= 0 or deep.shape <= 0:
        return cautious  # light tails: a small error in the shape moves the answer a long way
    # Judge each k by its error at the loss expected once in ten samples of this size.
    period = math.log(10 * deep.k)
    chance, gap = _lognormal_rival(descending[: round(deep.rate * descending.size)], deep, period)
    sizes = np.geomspace(cautious, deep.k / 2, 25).round()
    periods, shape = np.log(10 * sizes), deep.shape
    leverage = periods / -np.expm1(-shape * periods) - 1 / shape - 1 / (1 + shape)
    variance = ((1 + shape) * leverage) ** 2 / sizes
    bias = gap * (periods / period) ** 3
    return int(sizes[np.argmin(variance + chance * bias**2)])


def _deepest_fit(descending: Array, shallowest: int) -> ParetoTail | None:
    depth = 0.9 * _usable(descending)
    while depth >= shallowest:
        try:
            tail = gpd_tail(descending, int(depth))
        except CotailError:  # ties, which a shallower fit will not cure
            return None
        above = descending[: round(tail.rate * descending.size)]
        if anderson_darling(tail.log_period(above) + math.log(tail.rate)) < _FIT_LIMIT:
            return tail
        depth /= math.sqrt(2)
    return None


def _lognormal_rival(values: Array, tail: ParetoTail, period: float) -> tuple[float, float]:
    """The chance that a truncated lognormal made ``values``, and the log of the factor by which
    the GPD would then overstate the loss at the log ``period`` beyond the threshold."""
    logs = np.log(values) - math.log(tail.threshold)
    first, second = float(logs.mean()), float((logs**2).mean())

    def precision(cut: float) -> float:
        return (math.sqrt((cut * first) ** 2 + 4 * second) - cut * first) / (2 * second)

    def cost(cut: float) -> float:
        b = precision(cut)
        square = cut**2 + 2 * cut * b * first + b**2 * second
        return square / 2 + math.log(math.sqrt(2 * math.pi) / b) + float(special.log_ndtr(-cut))

    cut = scipy.optimize.minimize_scalar(cost, bounds=(-4, 40), method="bounded").x
    relative_scale = tail.scale / tail.threshold
    lead = math.log(relative_scale) + 1 + tail.shape - cost(cut) - first
    rival = (-special.ndtri_exp(special.log_ndtr(-cut) - period) - cut) / precision(cut)
    own = math.log1p(relative_scale * pareto_growth(tail.shape, np.array(period)))
    return float(special.expit(values.size * lead + _LOGNORMAL_LOG_ODDS)), float(own - rival)


def _hill_k(descending: Array) -> int:
    """The k beyond which the scaled log-spacings show a trend for good (Guillou and Hall)."""
    cautious = cautious_k(descending)
    size = min(_usable(descending), 3 * descending.size // 4)
    if size < 30 or descending[size] <= 0:
        return cautious
    k = np.arange(1, size + 1)
    spacings = -k * np.diff(np.log(descending[: size + 1]))
    totals = np.maximum(spacings.cumsum(), 1e-300)
    trend = np.sqrt(3 / k) * (k + 1 - 2 * (k * spacings).cumsum() / totals)
    squares = prefix_sums(trend**2)
    centres = np.arange(max(10, cautious // 5), 2 * size // 3 + 1)
    halves = centres // 2
    level = (squares[centres + halves] - squares[centres - halves - 1]) / (2 * halves + 1)
    calm = centres[level < _TREND_LIMIT**2]
    return int(calm[-1]) if calm.size else max(10, cautious // 5)
