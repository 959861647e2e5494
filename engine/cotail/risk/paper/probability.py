"""The estimate (1.10) of Drees and de Haan, with its interval."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property

from cotail.errors import CotailError, UndefinedError
from cotail.results import Interval, normal_multiple
from cotail.risk.cautions import disagreement_note, estimate_notes
from cotail.risk.paper.cautions import stability_notes
from cotail.risk.paper.fitted import FittedClaims
from cotail.risk.paper.inflation import FARTHEST
from cotail.risk.paper.uncertainty import ErrorModel, Sensitivity
from cotail.risk.paper.weak_dependence import JointLevels
from cotail.risk.probability import FailureProbability
from cotail.risk.sets import FailureSet

_FEW_ROWS = 10


@dataclass(frozen=True, eq=False, repr=False)
class PaperProbability(FailureProbability):
    """``count`` rows lie in the failure set once inflated by ``ke``/n. When ``ke`` equals n there
    is no extrapolation."""

    method = "paper"
    _t: float
    _models: tuple[ErrorModel, ...]
    _joint: JointLevels
    _rank: int  # errors are judged where the row after this many enters
    _ke: float | None
    _first_notes: tuple[str, ...] = ()
    _intervals: dict[float, Interval] = field(default_factory=dict, init=False)

    @property
    def _claims(self) -> FittedClaims:
        return self._models[0].claims

    @property
    def ke(self) -> float:
        return self._ke or float(self._claims.sample.n * math.exp(min(self._t, FARTHEST)))

    @cached_property
    def se(self) -> float:
        """By the delta method; for Hill margins it is the paper's (2.6)."""
        if self._t == 0:
            return math.sqrt(self.estimate * (1 - self.estimate) / self._claims.sample.n)
        if self.estimate == 0:
            raise UndefinedError("No standard error: the estimate is 0. Use the upper bound.")
        return self.estimate * self._sensitivities[0][1].log_error

    def confidence_interval(self, level: float = 0.95) -> Interval:
        # An interval on the log scale, wide enough to span the rival fits' too.
        if level not in self._intervals:
            self._intervals[level] = self._interval(level)
        return self._intervals[level]

    def _interval(self, level: float) -> Interval:
        if self._t == 0:
            return self.empirical_interval(level).including(self.estimate)
        z, indices = normal_multiple(level), range(len(self._models))
        high = max(self._log_bound(index, z) for index in indices)
        if self.estimate == 0:
            return Interval(0.0, math.exp(min(high, 0)))
        low, centre = min(self._log_bound(index, -z) for index in indices), math.log(self.estimate)
        down, up = max(centre - low, 0) + self._joint.allowance(self._t), max(high - centre, 0)
        return Interval(math.exp(centre - down), math.exp(min(centre + up, 0)))

    @cached_property
    def notes(self) -> tuple[str, ...]:
        claims = self._claims
        if self._t == 0:
            return claims.notes
        notes = [*self._first_notes, *estimate_notes(self._n, self.estimate, self.disagreement)]
        if (self._ke or claims.is_parametric) and self.ke > 1.001 * self.ke_bound:
            notes.append(
                f"ke passes its bound of {self.ke_bound:.4g}: claims below the fitted tails now "
                "decide the estimate. Lower ke."
            )
        if self.count < _FEW_ROWS * (2 if self._ke else 1):
            advice = "Raise ke." if self._ke else "The estimate is rough, so rely on the interval."
            notes.append(f"Few rows in the inflated set: only {self.count}. {advice}")
        notes += claims.notes
        if self.estimate > 0:
            t = self._sensitivities[0][0]
            notes += stability_notes(claims, self._region, self._rank, t)
        return tuple(notes)

    @property
    def disagreement(self) -> str | None:
        return disagreement_note(self._n, self.estimate, self.reached) if self._t else None

    @cached_property
    def _sensitivities(self) -> list[tuple[float, Sensitivity]]:
        """For each error model, its own t for this count, and its sensitivity there."""
        found = []
        for index, model in enumerate(self._models):
            region, t = model.view(self._region), self._t
            if index or (self._ke and not model.claims.is_parametric):
                t = model.claims.extremes(self.count).entry(region, self._rank, near=t)
            at = 30 if t == math.inf else t
            found.append((t, model.sensitivity(region, at, self.count, as_printed=bool(self._ke))))
        return found

    def _log_bound(self, index: int, multiple: float) -> float:
        model = self._models[index]
        t, sensitivity = self._sensitivities[index]
        perturbation = sensitivity.unit.times(multiple * model.width_factor)
        if not model.claims.is_parametric:
            extremes = model.claims.extremes(self.count)
            t = extremes.entry(model.view(self._region), self._rank, perturbation.margins, near=t)
        if self._ke:
            t += self._t - self._sensitivities[0][0]
        at_start = math.log(self.count / model.claims.sample.n)
        return at_start - t + float(perturbation.log_factor)


def failure_probability(
    models: tuple[ErrorModel, ...],
    region: FailureSet,
    joint: JointLevels,
    *,
    reached: int,
    count: int,
    ke: float | None,
) -> PaperProbability:
    """With ``ke``, count the rows that it brings in. Without, find the ke that brings ``count``.

    ``reached`` is the number of rows in the set as they stand.
    """
    claims = models[0].claims
    n, rank = claims.sample.n, count
    if ke is not None:
        if not n <= ke <= 1e250:
            raise CotailError(
                f"ke must be at least the {n:,} rows of data, not {ke:g}. Leave it out to have "
                "it chosen."
            )
        t = math.log(ke / n)
        count = claims.count_inside(region, t) if t else reached
        if t and not count:
            raise CotailError(
                f"ke = {ke:g} brings no row into the failure set. Raise it, or leave it out."
            )
        rank = count - 1
    elif reached > count:
        t, count = 0.0, reached
    else:
        extremes = claims.extremes(count)
        # Nil amounts never move, so only a few rows may be able to reach a joint level.
        if 0 < (able := int(extremes.inside(region, FARTHEST).sum())) <= count:
            count, rank = able, able - 1
        t = max(extremes.entry(region, rank), 0)
    estimate = count / n * math.exp(-t)
    return PaperProbability(
        estimate, count, reached, n, region, claims.tails, t, models, joint, rank, ke
    )
