"""Rows that are the sum of the rows beside them, and how surprising that would be in a claim.

Surprise is minus the log of a rough chance. 30 = 10 + 20 has little, and a match to the cent in two
columns has much. Blanks are NaN, and match anything.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cotail.numerics import Array, floats

_ROUNDED = 1e-3  # a displayed total and its displayed parts may each be rounded
_HIDDEN_UNIT = 1e-5
_SELDOM_INEXACT = 0.02  # few totals are out by more than their parts' rounding
_NEAR = 1e-2  # near enough in one column to try the others
_RARE_LAYOUT = 1.0  # the surprise that a summary must make up for
_MOST_STEPS, _HOPELESS = 200, -5
_LONGEST_SUMMARY, _MOST_STATISTICS = 60, 5


@dataclass(frozen=True)
class Sums:
    """``rows`` sum up the other rows before ``end``."""

    rows: tuple[int, ...] = ()
    end: int = 0
    surprise: float = 0


def surprise_of(total: Array, parts: Array) -> float | None:
    """None unless ``total`` is the sum of ``parts`` [column, row]."""
    parts = np.nan_to_num(parts)
    given = ~np.isnan(total)
    sums, total = parts.sum(axis=1)[given], total[given]
    if not total.any() or (np.abs(sums - total) > _slack(total)).any():
        return None
    surprise = math.log(np.count_nonzero(parts.any(axis=0)))
    for column, wanted, found in zip(parts[given], total.tolist(), sums.tolist()):
        if wanted:
            scale = 10.0 ** (11 - math.floor(math.log10(np.abs(column).max())))
            digits = np.gcd.reduce(np.rint(column * scale).astype(np.int64))
            # Converted amounts hide their unit, and add up by chance as often as the originals.
            unit = digits / scale if digits >= 100 else _HIDDEN_UNIT * abs(wanted)
            gap = abs(wanted - found)
            odds = _SELDOM_INEXACT if gap > unit * math.sqrt(column.size) else 1
            surprise += max(math.log(odds * abs(wanted) / max(unit, 2 * gap)), 0)
    return surprise


def _slack(totals: Array) -> Array:
    """Whole numbers of thousands can be out by one or two."""
    sizes = np.abs(totals)
    return floats(np.maximum(_ROUNDED * sizes, 2.0 * ((sizes >= 200) & (sizes == np.rint(sizes)))))


class SumSearch:
    """Searches downwards for sums that follow their parts. One column, ``key``, screens the rows.

    ``largest`` are its few largest rows, in order.
    """

    def __init__(self, columns: Array, key: Array, largest: list[int]) -> None:
        self._columns, self._key, self._size = columns, key, key.size
        self._largest, self._reach = largest, 2 * float(key[largest[0]])  # no run sums to more
        self._before = np.zeros(key.size + 1)
        key.cumsum(out=self._before[1:])

    def subtotals(self) -> Sums:
        """The runs from the top that each end in their sum, with any totals of several runs.

        Round amounts match by chance inside a run, so every reading is followed.
        """
        best, waiting = Sums(), [Sums()]
        if self._largest[0] < _MOST_STATISTICS:  # a grand total, with a mean and the like
            waiting.insert(0, Sums(end=self._largest[0] + 1))
        for _ in range(_MOST_STEPS):
            if not waiting:
                break
            path = waiting.pop()
            best = max(best, path, key=lambda each: (each.end == self._size, each.surprise))
            if path.surprise > _HOPELESS:
                waiting += reversed(list(self._next_steps(path)))
        return best

    def summary(self) -> Sums:
        """Several rows near the end, such as one a year, that together equal all above them."""
        first = max(self._size - _LONGEST_SUMMARY, self._size // 2)
        sums = self._before[first:]
        if 2 * float(sums[0]) > float(sums[-1]) * (1 + _ROUNDED):
            return Sums()
        found = [Sums()]
        for start, end in first + np.argwhere(np.abs(sums - 2 * sums[:, None]) < _ROUNDED * sums):
            total = np.nan_to_num(self._columns[:, start:end]).sum(axis=1)
            if end > start + 1 and (surprise := surprise_of(total, self._columns[:, :start])):
                # Less the freedom to choose both ends, and since such summaries are rare.
                surprise -= math.log(20 * sums.size**2 * start)
                surprise = max(surprise, self._surprise_by_run(start, end))
                found.append(Sums(tuple(range(start, end)), end, surprise))
        return max(found, key=lambda each: each.surprise)

    def lone_subtotal(self) -> Sums:
        """The surest of the largest rows that some run just above it adds up to."""
        found = [Sums()]
        for row in self._largest:
            before, amount = float(self._before[row]), float(self._key[row])
            first = int(self._before[:row].searchsorted(before - self._reach))
            matches = np.abs(self._before[first:row] - (before - amount)) <= 1e-6 * amount
            for start in (first + each for each in matches.nonzero()[0][-20:].tolist()):
                if surprise := surprise_of(self._columns[:, row], self._columns[:, start:row]):
                    freedom = math.log((row - start) * self._size)
                    found.append(Sums((row,), row + 1, surprise - freedom))
        return max(found, key=lambda each: each.surprise)

    def _surprise_by_run(self, start: int, end: int) -> float:
        """If the claims are in order, each row of a summary is the sum of a run of its own."""
        reached = self._before[start + 1 : end] - self._before[start]
        cuts = np.abs(self._before[: start + 1] - reached[:, None]).argmin(axis=1)
        total = -_RARE_LAYOUT
        for row, (first, last) in enumerate(itertools.pairwise([0, *cuts, start]), start):
            surprise = surprise_of(self._columns[:, row], self._columns[:, first:last])
            if surprise is None:
                return 0
            total += surprise - 2 * math.log(last - first)  # less the freedom in its run's length
        return total

    def _next_steps(self, path: Sums) -> Iterator[Sums]:
        start = path.end
        if start == self._size:
            return
        before = self._before[start:-1]
        runs = before[1 : before.searchsorted(before[0] + self._reach)] - before[0]
        amounts = self._key[start + 1 : start + 1 + runs.size]
        ends = (np.abs(runs - amounts) < _NEAR * np.abs(amounts)).nonzero()[0][:50] + (start + 1)
        # A total of several runs comes straight after the last of their subtotals.
        spans, claims = [], self._before[start]
        for last, earlier in itertools.pairwise([*reversed(path.rows), -1]):
            claims -= self._key[last]
            if abs(claims - self._before[earlier + 1] - self._key[start]) < _NEAR * abs(
                self._key[start]
            ):
                spans.append((earlier + 1, start))
        for first, row in [*spans, *((start, row) for row in ends.tolist())]:
            totals = [each - first for each in path.rows if each >= first]
            parts = np.delete(self._columns[:, first:row], totals, axis=1)
            if (surprise := surprise_of(self._columns[:, row], parts)) is not None:
                # Less the freedom in choosing the run, which a total of several has more of.
                surprise -= math.log(4 * len(path.rows)) if totals else 0.5
                yield Sums((*path.rows, row), row + 1, path.surprise + surprise)
