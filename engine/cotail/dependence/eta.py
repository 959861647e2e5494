"""The coefficient of tail dependence η of Ledford and Tawn."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from cotail.checks import whole
from cotail.errors import UndefinedError
from cotail.labels import (
    in_words,
)
from cotail.margins.index import few_rows_notes
from cotail.margins.tail import hill_tail
from cotail.numerics import Array, floats
from cotail.piles import pile_notes
from cotail.results import LogScaleEstimate, TailEstimate
from cotail.sample import Data, Sample, as_sample

_FEWEST_JOINT = 8
_BIAS_DECAY = 0.5  # −ρ: Student's copula with four degrees of freedom settles this slowly


@dataclass(frozen=True, kw_only=True, repr=False)
class TailEta(TailEstimate):
    """The coefficient η, as `tail_eta` gives.

    Attributes
    ----------
    p_value : float
        Of the one-sided test of η = 1. A small one says that the lines' extremes drift apart.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> round(cotail.tail_eta(claims, k=100).p_value, 2)
    0.04
    """

    p_value: float


def tail_eta(data: Data, *, k: float | None = None) -> TailEta:
    """Estimate η of Ledford and Tawn: 1 if extremes come together, and ½ if independent.

    Parameters
    ----------
    data : array_like or DataFrame, shape (claims, 2)
        A row per claim, and a column for each of two lines of business.
    k : int, optional
        How many of the jointly largest claims to use. By default it is chosen from the data, and
        the interval and the test then allow for bias.

    Returns
    -------
    TailEta

    Notes
    -----
    The probability that both lines exceed their 1-in-T amounts falls like T^(−1/η). So η is Hill's
    estimator on the smaller of each claim's two ranks, on the Pareto scale. The standard error and
    the test ignore the use of ranks, which errs on the cautious side.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> round(cotail.tail_eta(claims, k=100).estimate, 2)
    0.83
    """
    sample = as_sample(data, 2)
    # Deeper than the rarer line's claims, joint counts grow as if η were 1.
    depth = sample.clear_of_floor
    usable = int(np.count_nonzero(sample.n + 1 - sample.ranks.min(axis=0) <= depth))
    found = joint_eta(sample, _default_k(sample.n, usable) if k is None else k)
    notes = found.notes + pile_notes(sample, fewest=sample.tail_size(found.k) // 4)
    if found.k > 2 * usable:
        raise UndefinedError(
            f"Nil claims make eta meaningless at k = {found.k}: only {usable} rows are among the "
            f"{depth:,} largest of both columns. Lower k."
        )
    if found.k > usable:
        notes += (f"Biased upward: k reaches past the rarer line's claims. Keep it to {usable}.",)
    found = replace(found, notes=notes, title=f"Eta of {in_words(sample.names)}")
    if k is not None:
        return found
    corrected = _bias_corrected(_periods(sample, min(2 * found.k, usable - 1)))
    score = math.log(corrected.estimate) * corrected.estimate / corrected.standard_error
    p_value = max(found.p_value, float(special.ndtr(score)))
    return replace(found, p_value=p_value, less_biased=corrected).with_bias_note("a correction")


def joint_eta(sample: Sample, k: float | None = None) -> TailEta:
    """The same for any number of columns, with no allowance for bias."""
    joint = _joint_rows(sample)
    default = _default_k(sample.n, joint)
    size = default if k is None else whole("k", k, 2, joint - 1)
    raw = hill_tail(_periods(sample, size), size).shape
    eta = min(raw, 1.0)
    p_value = float(special.gammainc(size, size * raw))
    se = eta / math.sqrt(size)
    return TailEta(eta, se, (0, 1), k=size, p_value=p_value, notes=few_rows_notes(size))


def _default_k(n: int, usable: int) -> int:
    if usable < _FEWEST_JOINT:
        raise UndefinedError(
            f"Too few rows for eta: {usable} are clear of the nil or smallest values in every "
            f"column, and it needs {_FEWEST_JOINT}."
        )
    return min(round(2.5 * math.sqrt(n)), usable // 2)


def _joint_rows(sample: Sample) -> int:
    """Rows with a nil amount all tie at the bottom, and must stay below the threshold."""
    return int((sample.columns > sample.ascending[:, :1]).all(axis=0).sum())


def _periods(sample: Sample, k: int) -> Array:
    """The k + 1 largest of the rows' smallest Pareto-scale ranks."""
    depths = sample.depths(sample.joint_tail_rows(k + 1))
    return floats(1 / np.sort(depths.max(axis=0))[: k + 1])


def _bias_corrected(periods: Array) -> LogScaleEstimate:
    """The intercept of the scaled log-spacings on a power of their rank (Feuerverger and Hall)."""
    ranks = np.arange(1, periods.size)
    trend = ranks**_BIAS_DECAY
    centred = trend - trend.mean()
    weights = 1 / ranks.size - trend.mean() * centred / (centred @ centred)
    eta = max(float(weights @ (-ranks * np.diff(np.log(periods)))), 0.1)
    return LogScaleEstimate(eta, eta * float(np.linalg.norm(weights)), (0, math.inf))
