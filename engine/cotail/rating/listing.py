"""The cedant's claims, as recorded."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cotail.numerics import Array, Indices, Mask

_ROUNDING = 1e-6  # a claim's parts may sum to a little under its threshold


@dataclass(frozen=True, eq=False)
class Listing:
    """Every row that is a claim, in the user's order.

    ``amounts`` and ``limits`` have shape (lines, claims). A limit is infinite if there is none, and
    NaN if it is unknown. ``events`` has a number for each claim, shared by those of one event.
    ``history_rows`` give each claim's row in a history's triangle, or −1.
    """

    row_numbers: Sequence[int]
    years: Array
    amounts: Array
    limits: Array
    events: Indices
    is_open: Mask
    history_rows: Indices


def passes(losses: Array, thresholds: Array, roundings: int = 1) -> Mask:
    """Whether each loss reaches its reporting threshold."""
    return np.asarray((losses >= thresholds * (1 - roundings * _ROUNDING)) | (thresholds == 0))
