"""The estimate (1.10) of Drees and de Haan, with its interval."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from cotail.dependence.eta import TailEta
from cotail.errors import CotailError, UndefinedError
from cotail.piles import pile_notes
from cotail.results import Interval, clopper_pearson, normal_multiple
from cotail.risk.cautions import estimate_notes, fit_notes, stability_notes
from cotail.risk.fitted import FittedClaims
from cotail.risk.inflation import FARTHEST
from cotail.risk.sets import FailureSet
from cotail.risk.uncertainty import ErrorModel, Sensitivity

CLEARLY_BELOW_ONE = 0.01  # a strict test, since scaling by η lowers the price
_SHRINKAGE = 1.5  # the gap, in standard errors, that would be shrunk to nothing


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
    _eta: TailEta | None
    _ke: float | None
    _intervals: dict[float, Interval] = field(default_factory=dict, init=False)

    @property
    def _claims(self) -> FittedClaims:
        return self._models[0].claims

    @property
    def ke(self) -> float:
        return self._ke or float(self._claims.sample.n * math.exp(min(self._t, FARTHEST)))

    @property
    def _ke_given(self) -> bool:
        return self._ke is not None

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
            return 0.0
        from_margins = self._sensitivities[0][1].log_error / scaling_eta(self._eta)
        return self.estimate * math.hypot(from_margins, self._eta_error)

    def confidence_interval(self, level: float = 0.95) -> Interval:
        """An interval on the log scale. Where k goes deep into the data it also spans the interval
        from a cautious k, because the deeper fit is more precise but may be biased."""
        if level not in self._intervals:
            self._intervals[level] = self._interval(level)
        return self._intervals[level]

    def _interval(self, level: float) -> Interval:
        if self._t == 0:
            return clopper_pearson(self.count, self._claims.sample.n, level)
        z = normal_multiple(level)
        low, high = (
            pick(self._log_bound(index, side * z) for index in range(len(self._models)))
            for pick, side in ((min, -1), (max, 1))
        )
        if self.estimate == 0:
            return Interval(0.0, math.exp(min(high, 0)) or self.empirical_interval(level).high)
        centre = math.log(self.estimate)
        down, up = (
            math.hypot(max(gap, 0), z * self._eta_error) for gap in (centre - low, high - centre)
        )
        if self._eta is not None and scaling_eta(self._eta) == 1:
            down += self._t * (1 / self._eta.estimate - 1)  # η may be below 1 all the same
        return Interval(math.exp(centre - down), math.exp(min(centre + up, 0)))

    @cached_property
    def notes(self) -> tuple[str, ...]:
        claims = self._claims
        if self._t == 0:
            return pile_notes(claims.sample)
        notes = [*estimate_notes(claims.sample.n, self.estimate, self.reached)]
        if (eta := scaling_eta(self._eta)) < 1:
            notes.append(
                f"Weak tail dependence (eta = {eta:.2f}): the lines drift apart as losses grow, so "
                "the joint probability is scaled down by eta, after Ledford and Tawn."
            )
        if (self._ke_given or claims.follows_paper) and self.ke > self.ke_bound:
            notes.append(
                f"ke passes its bound of {self.ke_bound:.4g}: claims below the fitted tails now "
                "decide the estimate. Lower ke."
            )
        if self._ke_given and self.count < 20:
            notes.append(f"Few rows in the inflated set: only {self.count}. Raise ke.")
        notes += fit_notes(claims)
        if self.estimate > 0:
            notes += stability_notes(
                claims, self._region, self._rank, self._sensitivities[0][0], eta
            )
        return tuple(notes)

    @property
    def _rank(self) -> int:
        """The count at which errors are judged: with ke given, that of the last row in."""
        return self.count - self._ke_given

    @property
    def _eta_error(self) -> float:
        if self._eta is None or scaling_eta(self._eta) == 1:
            return 0.0
        return self._t * (self._eta.se or 0) / self._eta.estimate**2

    @cached_property
    def _sensitivities(self) -> list[tuple[float, Sensitivity]]:
        """For each error model, its own t for this count, and its sensitivity there."""
        found = []
        for index, model in enumerate(self._models):
            t = self._t
            if index or (self._ke_given and not model.claims.follows_paper):
                t = model.claims.cloud(self.count).entry(self._region, self._rank, near=t)
            found.append(
                (t, model.sensitivity(self._region, min(t, 30) if t == math.inf else t, self.count))
            )
        return found

    def _log_bound(self, index: int, multiple: float) -> float:
        model = self._models[index]
        claims = model.claims
        t, sensitivity = self._sensitivities[index]
        stress = sensitivity.unit.times(multiple * model.reach)
        if not claims.follows_paper:
            t = claims.cloud(self.count).entry(self._region, self._rank, stress.margins, near=t)
        if self._ke_given:
            t += self._t - self._sensitivities[0][0]
        at_start = math.log(max(self.count, 1) / claims.sample.n)
        return at_start - t / scaling_eta(self._eta) + float(stress.log_factor)


def scaling_eta(eta: TailEta | None) -> float:
    """1, unless η is clearly below it. An estimate that only just passes the test was probably
    helped by noise, so its gap from 1 is shrunk."""
    if eta is None or eta.p_value >= CLEARLY_BELOW_ONE:
        return 1.0
    gap = 1 - eta.estimate
    return 1 - gap + _SHRINKAGE**2 / (eta.k * gap)


def failure_probability(
    models: tuple[ErrorModel, ...],
    region: FailureSet,
    reached: int,
    *,
    count: int,
    ke: float | None = None,
    eta: TailEta | None = None,
) -> FailureProbability:
    """With ``ke``, count the rows that it brings in. Without, find the ke that brings ``count``.

    ``reached`` is the number of rows in the set as they stand.
    """
    claims = models[0].claims
    n = claims.sample.n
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
    elif reached > count:
        t, count = 0.0, reached
    else:
        cloud = claims.cloud(count)
        # Nil amounts never move, so only a few rows may be able to reach a joint level.
        able = int(cloud.inside(region, FARTHEST).sum())
        count = min(count, max(able - 1, 1)) if able else count
        t = max(cloud.entry(region, count), 0)
        count = reached if reached > count or (t == 0 and reached == 0) else count
    estimate = count / n * math.exp(-t / scaling_eta(eta))
    return FailureProbability(estimate, count, reached, t, region, models, eta, ke)
