"""The bootstrap of the spectral measure, with many resamples worked out at once.

A resample is how often it holds each row. Only the rows that could be extreme in it are ranked.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cotail.dependence.base import ANGLE_SLACK
from cotail.dependence.spectral import ONE_SIDED, imbalances, is_extreme, unit_vectors
from cotail.errors import UndefinedError
from cotail.numerics import Array, Indices, floats, prefix_sums
from cotail.sample import Sample

_SPARE_ROWS = 60  # beyond twice the depth that is needed, which no resample falls short of
_NEWTON_STEPS = 60


@dataclass(frozen=True, eq=False)
class ResampledAtoms:
    """The atoms of several resamples. Each array has shape (atoms,), and ``draw`` says whose."""

    draw: Indices
    angle: Array
    mass: Array
    norm: float

    def cumulative(self, angles: Array) -> Array:
        """Φ([0, angle]), with shape (draws, angles)."""
        return self._sums_up_to(self.mass, angles + ANGLE_SLACK)

    def pickands(self, t: Array) -> Array:
        """A(t) = Σ mass · max((1 − t) sin θ, t cos θ), with shape (draws, points)."""
        sine, cosine = unit_vectors(self.angle, self.norm)
        switches = np.append(np.arctan2(t, 1 - t), np.pi)
        sines, cosines = (self._sums_up_to(self.mass * each, switches) for each in (sine, cosine))
        return floats((1 - t) * (sines[:, -1:] - sines[:, :-1]) + t * cosines[:, :-1])

    def _sums_up_to(self, values: Array, angles: Array) -> Array:
        ascending, places = np.unique(angles, return_inverse=True)
        shape = self.draw[-1] + 1, ascending.size + 1
        bins = self.draw * shape[1] + ascending.searchsorted(self.angle)
        sums = np.bincount(bins, values, shape[0] * shape[1]).reshape(shape)
        return floats(sums.cumsum(axis=1)[:, places])


class Resampler:
    def __init__(self, sample: Sample, k: int, norm: float, *, is_mele: bool) -> None:
        self.rows = sample.n
        self._k = k
        self._norm = norm
        self._is_mele = is_mele
        columns = sample.columns[:, np.lexsort(sample.columns)]  # so that row order cannot matter
        depth = min(int(2 * 2 ** (1 / norm) * k) + _SPARE_ROWS, sample.n - 1)
        self._candidates = np.flatnonzero(
            (columns >= sample.descending[:, depth, None]).any(axis=0)
        )
        self._orders = (-columns).argsort(axis=1, kind="stable")
        # For each column, how many rows are above each of those rows, and how many not below it.
        self._spans = [
            [(-descending).searchsorted(-values, side) for side in ("left", "right")]
            for descending, values in zip(sample.descending, columns[:, self._candidates])
        ]

    def resampled(self, streams: Sequence[np.random.Generator]) -> ResampledAtoms:
        n = self.rows
        counts = [np.bincount(rng.integers(n, size=n), minlength=n) for rng in streams]
        return self._atoms(np.array(counts))

    def observed(self) -> ResampledAtoms:
        """The atoms of the sample itself, as one draw."""
        return self._atoms(np.ones((1, self.rows), dtype=int))

    def _atoms(self, counts: Indices) -> ResampledAtoms:
        """``counts`` has shape (draws, rows)."""
        draws = len(counts)
        depths = []
        for order, (above, not_below) in zip(self._orders, self._spans):
            passed = prefix_sums(counts.take(order, axis=1))
            depths.append((passed.take(above, axis=1) + passed.take(not_below, axis=1) + 1) / 2)
        counts = counts.take(self._candidates, axis=1)
        is_near = (counts > 0) & (np.minimum(*depths) <= 2 ** (1 / self._norm) * self._k + 1)
        first, second = (each[is_near] for each in depths)
        kept = is_extreme(first, second, self._k, self._norm)
        draw = is_near.nonzero()[0][kept]
        if not np.bincount(draw, minlength=draws).all():
            raise UndefinedError(f"Ties swamp the tail of a resample at k = {self._k}. Raise k.")
        angle = np.arctan(second[kept] / first[kept])
        copies = floats(counts[is_near][kept])
        mass = self._mele_masses(draw, angle, copies) if self._is_mele else copies / self._k
        return ResampledAtoms(draw, angle, mass, self._norm)

    def _mele_masses(self, draw: Indices, angle: Array, copies: Array) -> Array:
        """As ``mele_masses``, but with Newton's method on all the multipliers together."""
        sine, cosine = unit_vectors(angle, self._norm)
        imbalance = imbalances(angle, sine, cosine)
        starts = np.flatnonzero(np.diff(draw, prepend=-1))
        lowest = np.minimum.reduceat(imbalance, starts)
        highest = np.maximum.reduceat(imbalance, starts)
        if ((lowest < 0) != (highest > 0)).any():
            raise UndefinedError(f"No band: in some resamples, {ONE_SIDED}")
        low, high = -1 / np.maximum(highest, 1e-300), -1 / np.minimum(lowest, -1e-300)
        multiplier = np.zeros(starts.size)
        for _ in range(_NEWTON_STEPS):
            terms = imbalance / (1 + multiplier[draw] * imbalance)
            slope = np.add.reduceat(copies * terms**2, starts)
            step = np.add.reduceat(copies * terms, starts) / np.maximum(slope, 1e-300)
            multiplier += step.clip((low - multiplier) / 2, (high - multiplier) / 2)
            if np.abs(step).max() < 1e-9:
                break
        weights = copies / (1 + multiplier[draw] * imbalance)
        return floats(2 * weights / np.add.reduceat(weights * (sine + cosine), starts)[draw])
