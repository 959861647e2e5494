"""The policy limits that the treaty year's claims will meet.

The fitted law is that of a claim X before its limit. A future claim is min(X, L), with L drawn
apart from X. If limits are unrelated to size, L follows the listing's plain mix. Sums insured are
not: a large loss falls on a large risk, and the plain mix would cap it twice. Then P(L > l) is the
share of the claims that reached l whose limit was above l, which is the reverse Kaplan–Meier law.
Times the Kaplan–Meier law of X, it gives back the record whatever the dependence.
"""

import copy
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy
from scipy import special

from cotail.errors import CotailError
from cotail.law.sequences import even_points
from cotail.numerics import Array, Indices, Mask, floats
from cotail.rating.experience import Experience
from cotail.rating.exposure.profile import Profile
from cotail.rating.kaplan_meier import kaplan_meier
from cotail.rating.lines import Line

_PRIOR_CLAIMS = 5  # where fewer reach a limit, the smooth estimate outweighs the record's
_STANDARD_LIMITS = 10  # with more distinct ones, a relation to size is likelier than not
_BAND_WIDTH = 0.25  # in −log P(L ≥ l): the limits in a band err together


@dataclass(frozen=True, eq=False)
class LimitLaw:
    """One line's ascending ``limits``, the last of which may be infinite, and their ``chances``.

    ``effective_counts`` is the number of claims behind each P(L = l | L ≥ l).
    ``dependence`` is the posterior probability that limits are related to the size of claims.
    """

    limits: Array
    chances: Array
    effective_counts: Array
    dependence: float

    @classmethod
    def fit(cls, amounts: Array, censored: Mask, limits: Array, weights: Array) -> "LimitLaw":
        """From the claims whose limit is known."""
        values, place, counts = np.unique(limits, return_inverse=True, return_counts=True)
        mix = np.bincount(place, weights)
        mix_hazards = mix / _at_or_above(mix)
        capped = np.minimum(amounts, limits)
        reaching = amounts.size - np.sort(capped).searchsorted(values)

        # P(L > l) = P(min(X, L) > l) / P(X > l), as far as claims reach.
        seen = values[reaching > 0]
        record = kaplan_meier(capped, np.ones(capped.size, bool), weights, seen)
        uncapped = kaplan_meier(amounts, ~censored, weights, seen)
        survival = np.divide(record, uncapped, out=np.zeros_like(record), where=uncapped > 0)
        record_hazards = np.zeros(values.size)
        record_hazards[: seen.size] = _hazards(survival, reaching[: seen.size])

        # Where few claims reach, the hazards are the mix's times the claims capped over those that
        # the mix would have capped.
        ratio = (reaching @ record_hazards + 0.5) / (reaching @ mix_hazards + 0.5)
        smooth = np.minimum(ratio * mix_hazards, 1)
        credibility = reaching / (reaching + _PRIOR_CLAIMS)
        related = credibility * record_hazards + (1 - credibility) * smooth

        dependence = _chance_of_dependence(amounts, censored, place)
        hazards = dependence * related + (1 - dependence) * mix_hazards
        hazards[-1] = 1  # no policy has a higher limit than the highest listed
        variances = dependence / (reaching + _PRIOR_CLAIMS)
        variances += (1 - dependence) / _at_or_above(counts)
        return cls(values, _chances(hazards), 1 / variances, dependence)

    def index_at(self, shares: Array) -> Indices:
        """The place in ``limits`` of each quantile."""
        return self.chances.cumsum()[:-1].searchsorted(shares)

    def error_factors(self, draws: int) -> Array:
        """Shape (draws, limits): a factor on each chance. The chance of stopping in each band of
        limits is drawn from a beta law, as in a Bayesian bootstrap."""
        beyond = np.maximum(_at_or_above(self.chances), 1e-300)
        band = np.unique(np.floor(-np.log(beyond) / _BAND_WIDTH + 1e-9), return_inverse=True)[1]
        masses = np.maximum(np.bincount(band, self.chances), 1e-300)
        counts = (np.bincount(band, self.chances * self.effective_counts) / masses)[:-1]
        hazards = (masses / _at_or_above(masses))[:-1].clip(1e-9, 1 - 1e-9)
        strata = np.tile(even_points(draws)[:, None], hazards.size)
        uniforms = np.random.default_rng(0).permuted(strata, axis=0)
        sizes = np.maximum(counts, 1)
        drawn = special.betaincinv(sizes * hazards, sizes * (1 - hazards), uniforms)
        drawn_masses = _chances(np.pad(drawn, [(0, 0), (0, 1)], constant_values=1))
        return floats(drawn_masses / masses)[:, band]


class FutureLimits:
    """The sets of limits that a claim may have. ``limits`` has shape (lines, sets), in rising order
    of the largest line that has limits. ``laws`` are those of the lines that have any."""

    def __init__(self, experience: Experience) -> None:
        listed = experience.future_limits
        weights = experience.frequencies
        self.laws: dict[int, LimitLaw] = {}
        for line, limits in enumerate(listed):
            if np.isfinite(limits).any():
                known = ~np.isnan(limits)
                claims = experience.amounts[line, known], experience.censored[line, known]
                self.laws[line] = LimitLaw.fit(*claims, limits[known], weights[known])
        self.limits = np.full((len(listed), 1), math.inf)
        self.chances = np.ones(1)
        if not self.laws:
            return
        lines = sorted(self.laws, key=lambda line: -experience.amounts[line].sum())
        known = ~np.isnan(listed[lines]).any(axis=0)
        if not known.any():
            raise CotailError("listing has no claim whose policy limits are all known.")
        laws = [self.laws[line] for line in lines]
        places, self.chances = _paired(laws, listed[lines][:, known], weights[known])
        self._main_law = laws[0]
        self._main_places = places[0]
        self.limits = np.full((len(listed), self.chances.size), math.inf)
        self.limits[lines] = [law.limits[of_line] for law, of_line in zip(laws, places)]

    def from_profile(self, profile: Profile, lines: Sequence[Line]) -> "FutureLimits":
        """The profile's limits in place of the listed ones, if one line of loss has any. A claim
        stops at each limit as often as the profile's claims that reach it do."""
        if len(self.laws) != 1 or lines[line := next(iter(self.laws))].is_expense:
            return self
        limits = np.unique([band.largest_claim for band in profile.bands])
        reaching = profile.claims_above(limits * (1 - 1e-5))
        passing = profile.claims_above(limits)
        hazards = 1 - np.divide(passing, reaching, out=np.zeros(limits.size), where=reaching > 0)
        chances = _chances(hazards.clip(0, 1))
        found = copy.copy(self)
        found.laws = {}
        found.chances = chances[chances > 0]
        found.limits = np.full((len(self.limits), found.chances.size), math.inf)
        found.limits[line] = limits[chances > 0]
        return found

    def error_factors(self, draws: int) -> Array:
        """Shape (draws, sets): a factor on each chance."""
        if not self.laws:
            return np.ones((draws, self.chances.size))
        return self._main_law.error_factors(draws)[:, self._main_places]


def _paired(laws: list[LimitLaw], listed: Array, weights: Array) -> tuple[Indices, Array]:
    """Places in each law's limits, of shape (laws, sets), and the sets' chances. Each line keeps
    its own law, and the lines are paired by their ranks among the ``listed`` limits."""
    shares = weights / weights.sum()
    starts = np.empty(listed.shape)  # of each claim's share of the mix, in each line's order
    for start, of_line in zip(starts, listed):
        order = np.lexsort([*listed, of_line])
        start[order] = shares[order].cumsum() - shares[order]
    edges = np.unique(np.concatenate([starts[0], laws[0].chances.cumsum().clip(max=1), [1]]))
    middles = (edges[:-1] + edges[1:]) / 2
    by_first = starts[0].argsort(kind="stable")
    claim = by_first[starts[0, by_first].searchsorted(middles, "right") - 1]
    within = middles - starts[0, claim]
    places = [law.index_at(start[claim] + within) for law, start in zip(laws, starts)]
    sets, which = np.unique(places, axis=1, return_inverse=True)
    chances = floats(np.bincount(which.ravel(), np.diff(edges)))
    real = chances > 1e-12  # the rest are slivers that rounding left between equal edges
    return sets[:, real], chances[real] / chances[real].sum()


def _chance_of_dependence(amounts: Array, censored: Mask, limit_places: Indices) -> float:
    """From z, the score test of Cox's model for X with the limit's rank as its covariate. The log
    of the Bayes factor is (z² − log n)/2, by Schwarz's approximation.

    The prior odds grow with the number of distinct limits. A few standard ones say little of a
    risk, and sums insured measure its size.
    """
    counts = np.bincount(limit_places)
    ranks = ((counts.cumsum() - counts / 2) / amounts.size)[limit_places]
    place = np.unique(amounts, return_inverse=True)[1]
    at_risk, first, second = (_at_or_above(np.bincount(place, ranks**power)) for power in range(3))
    means = (first / at_risk)[place][~censored]
    squares = (second / at_risk)[place][~censored]
    score = (ranks[~censored] - means).sum()
    variance = (squares - means**2).sum()
    if variance < 1e-9:
        return 0.0
    log_bayes_factor = (score**2 / variance - math.log(means.size)) / 2
    return float(special.expit(log_bayes_factor + math.log(counts.size / _STANDARD_LIMITS)))


def _hazards(survival: Array, counts: Indices) -> Array:
    """Of the falling curve nearest to ``survival``, weighted by ``counts``."""
    if not survival.size:
        return survival
    falling = scipy.optimize.isotonic_regression(survival, weights=counts, increasing=False).x
    curve = np.append(1, falling.clip(0, 1))
    return floats(
        1 - np.divide(curve[1:], curve[:-1], out=np.zeros(counts.size), where=curve[:-1] > 0)
    )


def _chances(hazards: Array) -> Array:
    """hⱼ Π (1 − hᵢ) over i < j, along the last axis."""
    passed = np.cumprod(1 - hazards, axis=-1)
    return floats(hazards * np.insert(passed[..., :-1], 0, 1, axis=-1))


def _at_or_above(masses: Array | Indices) -> Array:
    return floats(masses[::-1].cumsum()[::-1])
