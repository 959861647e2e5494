"""Ghoudi, Khoudraji and Rivest's test that a copula is an extreme-value copula."""

from __future__ import annotations

import math

import numpy as np
from scipy import special

from cotail.labels import in_words
from cotail.margins.gev import short_record_notes
from cotail.numerics import Array, Indices, floats, prefix_sums
from cotail.results import Significance
from cotail.sample import Data, Sample, as_sample
from cotail.ties import check_ties

_FAILS_BADLY = 0.001


def extreme_value_test(data: Data) -> Significance:
    """Test whether two columns have an extreme-value copula, as the methods for maxima assume.

    Parameters
    ----------
    data : array_like or DataFrame, shape (rows, 2)
        Two columns. Only their ranks are used.

    Returns
    -------
    Significance
        A small p-value speaks against such a copula. The statistic is about standard normal if
        there is one.

    Notes
    -----
    With W = F(X, Y), every extreme-value copula has 8 E W − 9 E W² = 1. Both moments are estimated
    without bias from each row's count of the rows below it in both columns, and the statistic is
    the gap from 1 over its jackknife standard error. A tie counts as half below. Some other copulas
    have no gap either, so a large p-value proves nothing.

    Examples
    --------
    >>> import cotail
    >>> maxima = cotail.examples.asymmetric_logistic(2).simulate(500, rng=1)
    >>> cotail.extreme_value_test(maxima).p_value > 0.05
    True
    >>> cotail.extreme_value_test(-maxima).p_value < 0.001  # its lower tail is dependent instead
    True
    """
    sample = as_sample(data, 2)
    notes = check_ties(sample, "TAILDEP") + short_record_notes(sample.n)
    title = f"Test that {in_words(sample.names)} have an extreme-value copula"
    return Significance(*_statistic_and_p_value(sample), notes, title=title)


def copula_notes(sample: Sample, instead: str) -> tuple[str, ...]:
    """For a method for maxima. ``instead`` names one for claims."""
    if _statistic_and_p_value(sample)[1] >= _FAILS_BADLY:
        return ()
    return (
        f"Not an extreme-value copula: EV_TEST rejects it (p < {_FAILS_BADLY}), so this fit to all "
        f"the rows may say little of the tail. For individual claims, use {instead}.",
    )


def _statistic_and_p_value(sample: Sample) -> tuple[float, float]:
    n = sample.n
    below = _sums_below(sample.columns, np.ones((1, n)))[0]
    above, their_counts = _sums_below(-sample.columns, np.array([np.ones(n), below]))
    pairs = below * (below - 1)
    gap = float(_gap(below.sum(), pairs.sum(), n))
    # Leaving a row out takes away its own count, and one from that of each row above it.
    without_each = _gap(
        below.sum() - below - above, pairs.sum() - pairs - 2 * (their_counts - above), n - 1
    )
    se = math.sqrt((n - 1) * float(np.mean((without_each - gap) ** 2)))
    # Under complete dependence both vanish, and only rounding is left.
    statistic = gap / max(se, 1e-9)
    return statistic, float(2 * special.ndtr(-abs(statistic)))


def _gap(counts: Array, pairs: Array, n: int) -> Array:
    """8 E W − 9 E W² − 1, from Σ c and Σ c (c − 1) over the rows' counts c."""
    return floats(8 * counts / (n * (n - 1.0)) - 9 * pairs / (n * (n - 1.0) * (n - 2)) - 1)


def _sums_below(columns: Array, weights: Array) -> Array:
    """For each row, the sum of the ``weights`` of the other rows that lie below it in both columns.
    The weights and the result have shape (kinds, rows).

    A tie counts as half, which is the mean of the four ways to count it as below or not.
    """
    first, second = columns
    order = first.argsort(kind="stable")
    ordered = first[order]
    ranks = np.unique(second, return_inverse=True)[1]
    ends = np.array([ordered.searchsorted(first, side) for side in ("left", "right")])
    ends, bounds = np.broadcast_arrays(ends[:, None], [ranks, ranks + 1])
    sums = _prefix_sums_under(ranks[order], weights[:, order], ends, bounds)
    return floats(sums.mean(axis=(1, 2)) - weights / 4)  # one of the ways counts the row itself


def _prefix_sums_under(ranks: Indices, weights: Array, ends: Indices, bounds: Indices) -> Array:
    """For each end and bound, the sum of ``weights[:, i]`` over i < end with ranks[i] < bound.

    This is a wavelet matrix, and takes O(n log n). For each bit from the highest down, the rows are
    parted by that bit of their rank, and each span follows the part that has its bound's bit.
    """
    span = np.array([np.zeros_like(ends), ends])
    sums = np.zeros((len(weights), *ends.shape))
    for bit in reversed(range(int(bounds.max()).bit_length())):
        is_low = (ranks >> bit) & 1 == 0
        goes_high = (bounds >> bit) & 1 == 1
        low_weights = prefix_sums(weights * is_low)
        sums += goes_high * (low_weights.take(span[1], axis=1) - low_weights.take(span[0], axis=1))
        lows_before = np.append(0, is_low.cumsum())
        in_low_part = lows_before[span]
        span = np.where(goes_high, lows_before[-1] + span - in_low_part, in_low_part)
        parted = (~is_low).argsort(kind="stable")
        ranks, weights = ranks[parted], weights[:, parted]
    return sums
