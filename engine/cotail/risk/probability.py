"""The estimate (1.10) of Drees and de Haan, with its interval."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from cotail.errors import CotailError, UndefinedError
from cotail.results import Interval, clopper_pearson, normal_multiple
from cotail.risk.cautions import estimate_notes, stability_notes
from cotail.risk.fitted import FittedClaims
from cotail.risk.inflation import FARTHEST
from cotail.risk.sets import FailureSet
from cotail.risk.uncertainty import ErrorModel, Sensitivity
from cotail.risk.weak_dependence import JointScaling

_FEW_ROWS = 10


@dataclass(frozen=True, eq=False)
class FailureProbability:
    """``count`` rows lie in the failure set once inflated by ``ke``/n; ``reached`` lie in it as
    they are. When ``ke`` equals n there is no extrapolation."""

    estimate: float
    count: int
    reached: int
    _t: float
    _region: FailureSet
    _models: tuple[ErrorModel, ...]
    _scaling: JointScaling
    _rank: int  # errors are judged where the row after this many enters
    _ke: float | None
    _intervals: dict[float, Interval] = field(default_factory=dict, init=False)

    @property
    def _claims(self) -> FittedClaims:
        return self._models[0].claims

    @property
    def ke(self) -> float:
        return self._ke or float(self._claims.sample.n * math.exp(min(self._t, FARTHEST)))

    @property
    def ke_bound(self) -> float:
        """Section 3's limit on ke: past it, rows below a threshold decide the estimate."""
        claims = self._claims
        reach = self._region.reach(claims.sample.width)
        periods = [float(tail.log_period(x)) for tail, x in zip(claims.tails, reach)]
        return float((claims.sizes * np.exp(np.clip(periods, -FARTHEST, FARTHEST))).min())

    @property
    def return_period(self) -> float:
        """In claims."""
        if self.estimate < 1e-300:
            raise UndefinedError("No return period: the estimated probability is 0.")
        return 1 / self.estimate

    @property
    def empirical(self) -> float:
        return float(self.reached / self._claims.sample.n)

    def empirical_interval(self, level: float = 0.95) -> Interval:
        return clopper_pearson(self.reached, self._claims.sample.n, level)

    @cached_property
    def se(self) -> float:
        """By the delta method; for Hill margins it is the paper's (2.6)."""
        if self._t == 0:
            return math.sqrt(self.estimate * (1 - self.estimate) / self._claims.sample.n)
        if self.estimate == 0:
            raise UndefinedError("No standard error: the estimate is 0. Use the upper bound.")
        scaling, t = self._scaling, self._t
        pace = (scaling.log_decay(t + 0.01) - scaling.log_decay(t)) / 0.01
        return self.estimate * math.hypot(
            pace * self._sensitivities[0][1].log_error, scaling.log_error(t)
        )

    def confidence_interval(self, level: float = 0.95) -> Interval:
        """An interval on the log scale, wide enough to span the rival fits' too."""
        if level not in self._intervals:
            self._intervals[level] = self._interval(level)
        return self._intervals[level]

    def _interval(self, level: float) -> Interval:
        if self._t == 0:
            exact = self.empirical_interval(level)
            return Interval(min(exact.low, self.estimate), max(exact.high, self.estimate))
        z, indices = normal_multiple(level), range(len(self._models))
        high = max(self._log_bound(index, z) for index in indices)
        if self.estimate == 0:
            return Interval(0.0, math.exp(min(high, 0)))
        low, centre = min(self._log_bound(index, -z) for index in indices), math.log(self.estimate)
        from_eta = z * self._scaling.log_error(self._t)
        down, up = (math.hypot(max(gap, 0), from_eta) for gap in (centre - low, high - centre))
        down += self._scaling.doubt(self._t)
        return Interval(math.exp(centre - down), math.exp(min(centre + up, 0)))

    @cached_property
    def notes(self) -> tuple[str, ...]:
        claims = self._claims
        if self._t == 0:
            return claims.notes
        notes = [*estimate_notes(claims.sample.n, self.estimate, self.reached)]
        if (eta := self._scaling.eta) < 1:
            notes.append(
                f"Weak tail dependence (eta = {eta:.2f}): the lines drift apart as losses grow, so "
                "the joint probability is scaled down by eta, after Ledford and Tawn."
            )
        if (self._ke or claims.follows_paper) and self.ke > 1.001 * self.ke_bound:
            notes.append(
                f"ke passes its bound of {self.ke_bound:.4g}: claims below the fitted tails now "
                "decide the estimate. Lower ke."
            )
        if self.count < _FEW_ROWS * (2 if self._ke else 1):
            advice = "Raise ke." if self._ke else "The estimate is rough."
            notes.append(f"Few rows in the inflated set: only {self.count}. {advice}")
        notes += claims.notes
        if self.estimate > 0:
            t = self._sensitivities[0][0]
            notes += stability_notes(claims, self._region, self._rank, t, self._scaling.log_decay)
        return tuple(notes)

    @cached_property
    def _sensitivities(self) -> list[tuple[float, Sensitivity]]:
        """For each error model, its own t for this count, and its sensitivity there."""
        found = []
        for index, model in enumerate(self._models):
            region, t = model.view(self._region), self._t
            if index or (self._ke and not model.claims.follows_paper):
                t = model.claims.cloud(self.count).entry(region, self._rank, near=t)
            at = 30 if t == math.inf else t
            found.append((t, model.sensitivity(region, at, self.count, as_printed=bool(self._ke))))
        return found

    def _log_bound(self, index: int, multiple: float) -> float:
        model = self._models[index]
        t, sensitivity = self._sensitivities[index]
        stress = sensitivity.unit.times(multiple * model.reach)
        if not model.claims.follows_paper:
            cloud = model.claims.cloud(self.count)
            t = cloud.entry(model.view(self._region), self._rank, stress.margins, near=t)
        if self._ke:
            t += self._t - self._sensitivities[0][0]
        at_start = math.log(self.count / model.claims.sample.n)
        return at_start - self._scaling.log_decay(t) + float(stress.log_factor)


def failure_probability(
    models: tuple[ErrorModel, ...],
    region: FailureSet,
    scaling: JointScaling,
    *,
    reached: int,
    count: int,
    ke: float | None,
) -> FailureProbability:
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
        cloud = claims.cloud(count)
        # Nil amounts never move, so only a few rows may be able to reach a joint level.
        if 0 < (able := int(cloud.inside(region, FARTHEST).sum())) <= count:
            count, rank = able, able - 1
        t = max(cloud.entry(region, rank), 0)
    estimate = count / n * math.exp(-scaling.log_decay(t))
    return FailureProbability(estimate, count, reached, t, region, models, scaling, rank, ke)
