"""A listing's fit blended with a risk profile.

At amounts t that double, let v be the profile's log λ(t), e the fit's, and C the covariance of e's
draws. If the truth less v has covariance P, the blend is v + K (e − v), with K = P (P + C)⁻¹. P is
a level, a slope in log t, and a wiggle. Its scale is uncertain too, so that a profile which the
record contradicts gives way.
"""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import special

from cotail.law.sequences import even_points
from cotail.numerics import Array, floats
from cotail.pricing.loss_model import ClaimScenarios, LossModel
from cotail.rating.blend.bending import (
    ExceedanceCurve,
    curves_of_draws,
    normal_draws,
    robust_covariance,
    stacked,
    with_claims,
)
from cotail.rating.blend.profile_error import SCALE_PRIORS, SCALES, error_covariance
from cotail.rating.exposure.profile import Profile

_MOST_CLAIMS = 200  # of the record above the first amount. Smaller claims say little of a layer
_RAREST = 1e-6  # claims a year at the last amount
_FAR_BELOW = 5.0  # in logs: where the fit has no claims, it counts as this far below the profile


class ProfileBlend:
    """``sd`` is that of the log of the profile's level, and ``exposure_years`` the record's length.
    If ``is_capped``, no claim passes the profile's largest. Otherwise the record has shown claims
    that the profile does not know of, and the fit's claims beyond its largest are added to it.

    ``distrust`` is the posterior probability that the profile's error is twice ``sd`` or more.
    """

    def __init__(
        self, fitted: LossModel, profile: Profile, sd: float, exposure_years: float, is_capped: bool
    ) -> None:
        self._fitted, self._profile, self._is_capped = fitted, profile, is_capped
        self._own, self._view = ExceedanceCurve(fitted.estimate), ExceedanceCurve(profile.claims)
        self._own_draws = curves_of_draws(fitted.draws)
        self._smallest = self._own.amount_passed(math.inf)
        first = max(self._own.amount_passed(_MOST_CLAIMS / exposure_years), profile.smallest_claim)
        last = self._view.amount_passed(_RAREST)
        self.is_comparable = first < last
        count = math.ceil(math.log2(last / first)) + 1 if self.is_comparable else 1
        self._nodes = np.geomspace(min(first, last), last, count) * (1 - 1e-9)
        self._log_view = np.log(self._view_above(self._nodes))

        self._gaps = self._gaps_of(self._own)
        self._drawn_gaps = floats([self._gaps_of(draw) for draw in self._own_draws])
        # Beyond the largest claims the fit is its prior, which is no evidence against a profile.
        claims = exposure_years * np.exp(self._log_view + self._gaps)
        self._noise = robust_covariance(self._drawn_gaps) + np.diag(0.1 / claims + 0.5 / claims**2)
        self._priors = [scale**2 * error_covariance(self._nodes, sd) for scale in SCALES]
        self._gains = [np.linalg.solve(prior + self._noise, prior).T for prior in self._priors]
        evidence = floats([self._evidence(prior) for prior in self._priors])
        self._chances = special.softmax(np.log(SCALE_PRIORS) + evidence)
        self.distrust = float(self._chances @ (SCALES >= 2))
        variances = floats([prior.diagonal() for prior in self._priors])
        self._credibility = self._chances @ (variances / (variances + self._noise.diagonal()))

    @cached_property
    def model(self) -> LossModel:
        if not self.is_comparable:
            return self._fitted
        blended = np.tensordot(self._chances, self._gains, 1) @ self._gaps
        estimate = self._bent(self._own, self._gaps, blended)
        return with_claims(self._fitted, estimate, self._draws)

    def _draws(self) -> ClaimScenarios:
        """Each is K (e − v) + (I − K) η, for a draw of e and a draw η of the profile's error."""
        count = len(self._own_draws)
        picks = self._chances.cumsum()[:-1].searchsorted(even_points(count))
        picks = np.random.default_rng(0).permutation(picks)
        roots = list(map(np.linalg.cholesky, self._priors))
        normals = normal_draws(count, self._nodes.size, stream=1)
        draws = []
        for own, gaps, pick, normal in zip(self._own_draws, self._drawn_gaps, picks, normals):
            error = roots[pick] @ normal
            draws.append(self._bent(own, gaps, error + self._gains[pick] @ (gaps - error)))
        return stacked(draws)

    def _view_above(self, amounts: Array) -> Array:
        if self._is_capped:
            return self._view(amounts)
        beyond = np.maximum(amounts, self._profile.largest_claim * (1 + 1e-9))
        return self._view(amounts) + self._own(beyond)

    def _gaps_of(self, own: ExceedanceCurve) -> Array:
        return np.maximum(_log(own(self._nodes)) - self._log_view, -_FAR_BELOW)

    def _evidence(self, prior: Array) -> float:
        covariance = prior + self._noise
        distance = self._gaps @ np.linalg.solve(covariance, self._gaps)
        return float(-(np.linalg.slogdet(covariance)[1] + distance) / 2)

    def _bent(self, own: ExceedanceCurve, gaps: Array, blended: Array) -> ClaimScenarios:
        """``gaps`` and ``blended`` are the fit's and the blend's log λ less the profile's, at the
        nodes. Between them, each side gives its own shape in proportion to its credibility."""

        def new_curve(amounts: Array) -> Array:
            def between(values: Array) -> Array:
                return floats(np.interp(np.log(amounts), np.log(self._nodes), values))

            log_own, log_view = _log(own(amounts)), _log(self._view_above(amounts))
            has_view = (amounts >= self._nodes[0]) & (amounts <= self._profile.largest_claim)
            log_own = np.where(has_view, np.maximum(log_own, log_view - _FAR_BELOW), log_own)
            own_shape = np.where(has_view, log_own - log_view - between(gaps), 0)
            logs = log_own + between(blended - gaps) - between(1 - self._credibility) * own_shape
            is_beyond = self._is_capped & (amounts > self._profile.largest_claim)
            return np.where(is_beyond, 0, np.exp(logs))

        bent = own.bent(new_curve, self._profile.claims.loss)
        if not any(self._fitted.is_expense):
            bent = replace(bent, expenses=bent.loss * self._expense_ratios(bent.loss))
        return self._with_small_claims(bent, math.exp(blended[0]))

    def _with_small_claims(self, claims: ClaimScenarios, level: float) -> ClaimScenarios:
        """The profile's claims below the listing's, at the blend's ``level``."""
        view = self._profile.claims
        small = view.loss < self._smallest
        weights = level * view.counts.mean / claims.counts.mean * view.weights[small]
        return replace(
            claims,
            loss=np.append(claims.loss, view.loss[small]),
            expenses=np.append(claims.expenses, view.expenses[small]),
            weights=np.append(claims.weights, weights),
        )

    def _expense_ratios(self, losses: Array) -> Array:
        return floats(np.interp(losses, self._nodes, self._node_expense_ratios))

    @cached_property
    def _node_expense_ratios(self) -> Array:
        """The profile's mean ratio among the claims that reach each node."""
        view = self._profile.claims
        reaching = (view.loss >= self._nodes[:, None]) * view.weights
        return floats(reaching @ (view.expenses / view.loss) / reaching.sum(axis=1))


def _log(frequencies: Array) -> Array:
    return floats(np.log(np.maximum(frequencies, 1e-300)))
