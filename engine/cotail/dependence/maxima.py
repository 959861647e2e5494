"""Unconstrained estimators of the Pickands function from maxima.

Each averages a function of min(Y₁/(1 − t), Y₂/t), where the Y are standard exponential. A row
switches from one branch to the other at t = Y₂/(Y₁ + Y₂), so one sort and two cumulative sums
serve every t.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from cotail.checks import between, one_of
from cotail.dependence.base import FindNotes, PickandsTable
from cotail.errors import CotailError
from cotail.margins.gev import gev_exponentials
from cotail.numerics import Array, floats, prefix_sums, sorting_order
from cotail.sample import Sample

METHODS = ("cfg", "pickands", "deheuvels", "hall-tajvidi")
MARGINS = ("ranks", "gev", "exponential")
_TINY = 1e-300


def exponential_scale(sample: Sample, margins: str) -> Array:
    """Both columns as Y = −log F(X), the scale of Hall and Tajvidi: small values are extreme."""
    margins = one_of("margins", margins, MARGINS)
    if margins == "ranks":
        return floats(-np.log(sample.ranks / (sample.n + 1)))
    if margins == "gev":
        return np.maximum([gev_exponentials(column) for column in sample.columns], _TINY)
    if sample.columns.min() <= 0:
        row, column = np.argwhere(sample.columns.T <= 0)[0] + 1
        raise CotailError(
            f'margins "exponential" needs positive data, and row {row}, column {column} is not. '
            'Use "ranks".'
        )
    means = sample.columns.mean(axis=1)
    if np.abs(np.log(means)).max() > np.log(1.5) + 6 / np.sqrt(sample.n):
        raise CotailError(
            f'margins "exponential" needs columns with a mean near 1, not {means[0]:.3g} and '
            f'{means[1]:.3g}. Use "ranks".'
        )
    return sample.columns


def log_errors(sample: Sample, t: Array, method: str, *, are_ranked: bool) -> Array:
    """The standard error of log A at each t, from each row's influence on the estimate.

    With ξ = min(Y₁/(1 − t), Y₂/t), −log A is the mean of log ξ for "cfg", and otherwise the log of
    the mean of ξ. A row also moves the others' Y through the ranks or, if the margins are known,
    through the estimator's correction at the ends.
    """
    exponentials = exponential_scale(sample, "ranks" if are_ranked else "exponential")
    exponentials = exponentials[:, np.lexsort(exponentials)]  # so that row order cannot matter
    orders = exponentials.argsort(axis=1, kind="stable")
    uniforms = np.exp(-exponentials)
    errors = np.empty(t.size)
    for place, point in enumerate(t.tolist()):
        weights = np.maximum([[1 - point], [point]], 1e-30)
        ratios = exponentials / weights
        xi = ratios.min(axis=0)
        influence = np.log(xi) if method == "cfg" else xi / xi.mean()
        is_second = ratios[1] < ratios[0]
        # Shape (2, rows): the slope of that influence in each Y.
        slopes = (
            np.array([~is_second, is_second]) / weights / (xi if method == "cfg" else xi.mean())
        )
        if are_ranked:
            # A row raises F, and so lowers Y by 1/(nF), on each row that is at least as large.
            for order, of_column in zip(orders, slopes / uniforms):
                influence[order] -= of_column[order].cumsum() / sample.n
        elif method == "cfg":
            influence -= (weights * np.log(exponentials)).sum(axis=0)
        elif method == "deheuvels":
            influence -= (weights * exponentials).sum(axis=0) / xi.mean()
        elif method == "hall-tajvidi":
            influence -= (slopes * exponentials).mean(axis=1) @ exponentials
        errors[place] = influence.std(ddof=1)
    return floats(errors / np.sqrt(sample.n))


class RawPickands(PickandsTable):
    """An estimate of A that need not be convex, as `pickands` gives for "raw" and "clip".

    It is no valid dependence function, so it has no copula and cannot be simulated.

    Attributes
    ----------
    knots : ndarray
        The t at which it has corners, in increasing order.
    notes : tuple of str
        Cautions. Read them before you use the figures.
    title : str
        The heading under which it prints.

    Examples
    --------
    >>> import cotail
    >>> maxima = cotail.examples.asymmetric_logistic(2).simulate(200, rng=1) ** 0.2
    >>> cotail.pickands(maxima, method="pickands", constraint="raw").pickands([0, 0.5]).round(2)
    array([1.01, 0.71])
    """

    def __init__(
        self,
        exponentials: Array,
        method: str,
        *,
        clip: bool = False,
        find_notes: FindNotes = tuple,
        title: str = "Pickands function",
    ) -> None:
        self._method = method
        self._clip = clip
        self._find_notes = find_notes
        self.title = title
        if method == "hall-tajvidi":  # Section 2.2
            exponentials = exponentials / exponentials.mean(axis=1, keepdims=True)
        switches = exponentials[1] / (exponentials[0] + exponentials[1])
        order = sorting_order(switches)
        self.knots: Array = switches.take(order)
        terms = exponentials.take(order, axis=1)
        if method == "cfg":
            np.log(terms, out=terms)
        terms /= order.size
        # Shape (n + 1,), by the number of rows that have switched. Over n, they sum the first
        # column's terms for the other rows, and the second column's for those.
        self._first_sums = prefix_sums(terms[0, ::-1])[::-1]
        self._second_sums = prefix_sums(terms[1])

    def pickands(self, t: ArrayLike) -> Array:
        at = between("t", t, 0, 1)
        passed = np.where(at < 1, self.knots.searchsorted(at), self.knots.size)
        sums = self._first_sums[passed], self._second_sums[passed]
        values = self._evaluate(at, passed / self.knots.size, *sums)
        return np.clip(values, np.maximum(at, 1 - at), 1) if self._clip else values

    def at_knots(self) -> Array:
        """The estimate at each of `knots`, before any clipping."""
        shares = np.arange(float(self.knots.size)) / self.knots.size
        return self._evaluate(self.knots, shares, self._first_sums[:-1], self._second_sums[:-1])

    def _title(self) -> str:
        return self.title

    def _evaluate(self, t: Array, share: Array, first_sum: Array, second_sum: Array) -> Array:
        """At each t, ``share`` of the rows have switched, and the two sums are as given."""
        first_mean, second_mean = self._first_sums[0], self._second_sums[-1]
        left, right = np.maximum(1 - t, _TINY), np.maximum(t, _TINY)
        if self._method == "cfg":  # with the end correction, the weight p(t) = 1 − t of Section 3
            mean_log = first_sum + second_sum - (1 - share) * np.log(left) - share * np.log(right)
            return floats(np.exp(left * first_mean + right * second_mean - mean_log))
        reciprocal = first_sum / left + second_sum / right
        if self._method == "deheuvels":
            reciprocal = reciprocal - left * (first_mean - 1) - right * (second_mean - 1)
        return floats(1 / reciprocal)
