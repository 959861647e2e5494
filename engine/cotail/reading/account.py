"""What became of each row of a range or a sheet."""

import numpy as np
from numpy.typing import ArrayLike

from cotail.numerics import Indices

REASONS = {
    "heading": "of headings or footnotes",
    "blank": "with no amounts",
    "total": "of totals",
    "incomplete": "with amounts missing",
    "small": "not above the minimum",
}
_CLAIM = -1


class RowAccount:
    """A row is a claim until it is left out, for exactly one of the ``REASONS``."""

    def __init__(self, size: int) -> None:
        self._reasons = np.full(size, _CLAIM, np.int8)

    def __len__(self) -> int:
        return self._reasons.size

    def leave_out(self, reason: str, rows: ArrayLike) -> None:
        """``rows`` are places from 0, or a mask."""
        self._reasons[np.asarray(rows)] = list(REASONS).index(reason)

    def restore(self, rows: Indices) -> None:
        self._reasons[rows] = _CLAIM

    @property
    def claims(self) -> Indices:
        return np.flatnonzero(self._reasons == _CLAIM)

    @property
    def left_out(self) -> dict[str, Indices]:
        return {name: np.flatnonzero(self._reasons == i) for i, name in enumerate(REASONS)}


def row_runs(rows: Indices, most: int = 8) -> str:
    """Such as "1 to 3, 7", counting from 1."""
    runs = np.split(rows + 1, np.flatnonzero(np.diff(rows) > 1)[:most] + 1) if rows.size else []
    texts = [f"{run[0]}" if run.size == 1 else f"{run[0]} to {run[-1]}" for run in runs[:most]]
    return ", ".join(texts + ["…"] * (len(runs) > most))
