"""The coefficient of tail dependence η of Ledford and Tawn."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from cotail.checks import whole
from cotail.errors import CotailError
from cotail.margins.index import few_rows_notes
from cotail.margins.tail import hill_tail
from cotail.results import Estimate
from cotail.sample import Data, Sample, as_sample

_FEWEST_JOINT = 8


@dataclass(frozen=True, kw_only=True)
class TailEta(Estimate):
    k: int
    p_value: float
    notes: tuple[str, ...]


def tail_eta(data: Data, *, k: float | None = None) -> TailEta:
    """η is 1 when extremes come together and ½ when the lines are independent.

    It is Hill's estimator on each row's smallest Pareto-scale rank. ``p_value`` is one-sided
    against η = 1. It and ``se`` ignore the use of ranks, which errs on the cautious side.
    """
    return joint_eta(as_sample(data, 2), k)


def joint_eta(sample: Sample, k: float | None = None) -> TailEta:
    """The same for any number of columns."""
    # Rows with a nil amount all tie at the bottom, and must stay below the threshold.
    joint = int((sample.columns > sample.ascending[:, :1]).all(axis=0).sum())
    if joint < _FEWEST_JOINT:
        raise CotailError(
            f"Too few rows for eta: {joint} lie above the smallest value in every column, and it "
            f"needs {_FEWEST_JOINT}."
        )
    default = min(round(2.5 * math.sqrt(sample.n)), joint // 2)
    size = default if k is None else whole("k", k, 2, joint - 1)
    depths = sample.depths(sample.joint_tail_rows(size + 1))
    periods = 1 / np.sort(depths.max(axis=0))
    raw = hill_tail(periods, size).shape
    eta = min(raw, 1.0)
    p_value = float(special.gammainc(size, size * raw))
    se = eta / math.sqrt(size)
    return TailEta(eta, se, (0, 1), k=size, p_value=p_value, notes=few_rows_notes(size))
