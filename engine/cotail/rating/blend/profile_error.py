"""How wrong a profile may be, and the profile updated by a listing that is too short to fit."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import special

from cotail.law.sequences import DRAWS, even_points
from cotail.numerics import Array, Indices, floats
from cotail.pricing.loss_model import ClaimScenarios, LossModel
from cotail.rating.blend.bending import (
    ExceedanceCurve,
    normal_draws,
    shifted,
    spread,
    stacked,
    with_claims,
)
from cotail.rating.exposure.profile import ExposurePricer, Profile

USUAL_SD = 0.3  # of the log of the level of a profile, or of any other view
_SLOPE_SD, _WIGGLE_SD = (
    0.2,
    0.15,
)  # beside that level: for each factor e in size, and about the slope
# The whole error is multiplied by one of these.
SCALES, SCALE_PRIORS = floats([0.7, 1, 2, 4, 16]), floats([0.3, 0.45, 0.17, 0.06, 0.02])


def error_covariance(amounts: Array, sd: float) -> Array:
    """Of the true log λ less the profile's, at ascending ``amounts``. With x = ln(t/t₀), it is

    (sd/0.3)² (0.3² + 0.2² x x′ + 0.15² exp(−|x − x′|)).
    """
    x = np.log(amounts / amounts[0])
    wiggle = np.exp(-np.abs(x - x[:, None]))
    shape = _SLOPE_SD**2 * np.outer(x, x) + _WIGGLE_SD**2 * wiggle
    return floats((max(sd, 1e-6) / USUAL_SD) ** 2 * (USUAL_SD**2 + shape))


class CountBlend:
    """The profile, with its level updated by the Poisson likelihood of the number of listed claims.

    ``thresholds`` and ``exposure_years`` have an entry for each year. ``distrust`` is as in
    ``ProfileBlend``. ``credibility`` is the share of the level's variance that the count removes.
    """

    def __init__(
        self,
        profile: Profile,
        size: float,
        sd: float,
        count: int,
        thresholds: Array,
        exposure_years: Array,
    ) -> None:
        self._view, self._sd = ExposurePricer(profile, size).model, sd
        self.expected_count = float(exposure_years @ profile.claims_above(thresholds))
        # Equally likely values of the log level under each scale: shape (scales, points).
        levels = np.clip(sd * SCALES[:, None] * special.ndtri(even_points(2000)), -30, 30)
        logliks = special.xlogy(count, self.expected_count or 1) + count * levels
        logliks = logliks - self.expected_count * np.exp(levels)
        log_prior = np.log(SCALE_PRIORS)[:, None] + np.zeros_like(levels)
        posterior = special.softmax(log_prior + logliks * (self.expected_count > 0))
        self.distrust = float(posterior[SCALES >= 2].sum())
        order = levels.ravel().argsort(kind="stable")

        def picks(chances: Array) -> Indices:
            cumulative = chances.ravel()[order].cumsum()[:-1]
            return np.asarray(order[cumulative.searchsorted(even_points(DRAWS))])

        chosen, before = picks(posterior), picks(special.softmax(log_prior))
        self._levels, self._scales = levels.ravel()[chosen], SCALES[chosen // levels.shape[1]]
        narrowing = spread(self._levels) / max(float(spread(levels.ravel()[before])), 1e-300)
        self.credibility = float(np.clip(1 - narrowing**2, 0, 1)) if sd else 0.0
        self._first = min(
            max(float(thresholds.min()), profile.smallest_claim), profile.largest_claim
        )

    @cached_property
    def model(self) -> LossModel:
        claims = self._view.estimate
        estimate = replace(claims, weights=claims.weights * np.exp(np.median(self._levels)))
        return with_claims(self._view, estimate, self._draws)

    def _draws(self) -> ClaimScenarios:
        """The level is from its posterior. The count says nothing of the shape above the
        threshold."""
        claims, curve = self._view.estimate, ExceedanceCurve(self._view.estimate)
        nodes = np.geomspace(self._first, 1.01 * claims.loss.max(), 10)
        covariance = error_covariance(nodes, min(self._sd, 1))
        given_level = covariance - np.outer(covariance[0], covariance[0]) / covariance[0, 0]
        root = np.linalg.cholesky(given_level[1:, 1:])
        shapes = normal_draws(DRAWS, nodes.size - 1, stream=2) @ root.T * self._scales[:, None]
        ratios = claims.expenses / claims.loss
        draws = []
        for level, shape in zip(self._levels, shapes):
            shifts = level + np.append(0, shape)
            bent = curve.bent(shifted(curve, nodes, shifts), nodes[:0])
            draws.append(replace(bent, expenses=ratios * bent.loss))
        return stacked(draws)
