"""A listing and a risk profile as one law of a gross claim, by credibility in bands of size.

The profile is first adjusted to the record, as :mod:`.profile_fit` describes. Where it then expects
m listed claims in a band, the listing has the credibility

    z = m / (m + k),

and the blend's claims a year are z times the listing's, plus 1 − z times the adjusted profile's.
That is the posterior mean under the band's gamma error. So z grows from 0 with the exposure, is 0
below the reporting threshold, and is small for the largest claims.

The blend holds the scenarios of both sides as they are, and only sets their frequencies.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from cotail.law.sequences import DRAWS
from cotail.numerics import Array, Mask, floats
from cotail.rating.blend.errors import USUAL_SD, normal_draws, uniform_draws
from cotail.rating.blend.listed_exposure import ListedExposure, ramp
from cotail.rating.blend.profile_fit import SCALES, BandCounts, ProfileFit, fit_profile
from cotail.rating.blend.profile_lines import ProfileLines
from cotail.rating.experience import Experience
from cotail.rating.exposure.profile import Profile
from cotail.rating.gross import Figure, GrossClaims
from cotail.rating.lines import loss_and_expenses
from cotail.rating.size_bands import Banded
from cotail.risk.draws import RAREST

_BAND_WIDTH = math.log(2)
_MOST_CLAIMS = 200  # a band with this many listed above it says half as much of a layer
_LEAST_EXPECTED = 0.01  # of a band's listed claims, so that the profile rules none out
_FAR_BEYOND = math.log(1.5)  # a claim this far past the largest risk is no indexed total loss
_MOST_ERROR = 4.0  # in logs, of a draw of the adjusted profile


@dataclass(frozen=True)
class AlphaPull:
    """An alpha holds for the profile's claims too. So ``above`` an amount, this ``weight`` of the
    blend takes the shape of the listing's law, which has that alpha in it."""

    above: float = math.inf
    weight: float = 0

    def applied(self, blend: Array, by_listing: Array, losses: Array) -> Array:
        """The frequencies ``blend``, moved toward those ``by_listing`` but with the same total."""
        weights = self.weight * ramp(losses, self.above)
        if not weights @ by_listing > 0:
            return blend
        rescaled = by_listing * (weights @ blend) / (weights @ by_listing)
        return floats(blend + weights * (rescaled - blend))


class ProfileBlend:
    """The scenarios are the ``listing``'s, then the profile's, and last a total loss on its largest
    risk.

    ``sd`` is that of the log of the profile's level, and ``record_sd`` is as in ``fit_profile``.

    Attributes
    ----------
    distrust : the posterior probability that the profile's error is twice ``sd`` or more.
    expected_count : the listed claims that the profile expects, before it is adjusted.
    kept_beyond : the share of the listing's claims past the largest risk that stay there. The rest
        become total losses on that risk.
    """

    def __init__(
        self,
        listing: GrossClaims,
        experience: Experience,
        profile: Profile,
        sd: float,
        record_sd: float,
        pull: AlphaPull,
    ) -> None:
        self._listing = listing
        self._pull = pull
        self._largest = profile.largest_claim
        self._exposure_at = ListedExposure(experience)
        self._listing_counts = experience.has_losses  # and is no stand-in
        self.kept_beyond = _kept_beyond(experience, profile, sd)
        bands = max(math.ceil(math.log(self._largest / profile.smallest_claim) / _BAND_WIDTH), 1)
        self._centres = math.log(self._largest) - _BAND_WIDTH * np.arange(bands, -1, -1)

        claims = profile.claims
        self._losses = np.append(claims.loss, self._largest)
        self._unadjusted = np.append(claims.counts.mean * claims.weights, 0)
        self._bands = Banded(self._losses, self._centres)
        # x. It stops falling where the listing begins, since no slope is seen below that.
        sizes = np.maximum(self._losses, self._exposure_at.start)
        self._log_middle = math.log(profile.middle_amount)
        self._log_sizes = np.log(sizes) - self._log_middle
        self.expected_count = float(self._unadjusted @ self._exposure_at(self._losses))

        self._by_line = ProfileLines(profile, experience, self._centres, sd)
        of_total_loss = self._by_line.mean_expense_ratios(self._losses[-1:])
        expense_ratios = np.append(claims.expenses / claims.loss, of_total_loss)
        splits = self._by_line.of_profile(self._losses, expense_ratios)
        self._splits = splits.shape[1]
        self._amounts = splits.reshape(len(splits), -1)
        self.lines = self._by_line.lines
        self.amounts = np.hstack([self._by_line.of_listing(listing.amounts), self._amounts])

        losses = loss_and_expenses(listing.lines, listing.amounts)[0]
        counts, self._floors = self._band_counts(losses)
        self._fits, self._chances = fit_profile(counts, sd, record_sd)
        self.distrust = float(self._chances @ (SCALES >= 2))
        by_scale = [self._frequencies(losses, listing.frequencies, fit) for fit in self._fits]
        self.frequencies = floats(self._chances @ floats(by_scale))

    @property
    def is_below_listing(self) -> Mask:
        """For each scenario, whether no year would have listed it."""
        return np.asarray(self._exposure_at(loss_and_expenses(self.lines, self.amounts)[0]) == 0)

    def draws(self, figure: Figure) -> tuple[Array, Array]:
        """Each has a draw of the listing, a scale, and a draw of the profile's errors at it."""

        def with_losses(amounts: Array) -> Array:
            losses = loss_and_expenses(self._listing.lines, amounts)[0]
            values = figure(self._by_line.of_listing(amounts))
            return np.concatenate([values, losses[:, None]], axis=1)

        values, listed = self._listing.draws(with_losses)
        scales = self._chances.cumsum()[:-1].searchsorted(uniform_draws(DRAWS, 1, stream=0)[:, 0])
        normals = normal_draws(DRAWS, 2, stream=1)
        uniforms = uniform_draws(DRAWS, self._centres.size, stream=2)
        frequencies = []
        for draw, scale in enumerate(scales):
            fit = self._fits[scale]
            level, slope = np.linalg.cholesky(fit.covariance[:2, :2]) @ normals[draw]
            log_errors = np.clip(level + slope * self._log_sizes, -_MOST_ERROR, _MOST_ERROR)
            by_band = special.gammaincinv(fit.band_shape, uniforms[draw]) / fit.band_shape
            errors = log_errors, self._bands.interpolated(by_band.clip(RAREST))
            frequencies.append(self._frequencies(values[draw, -1], listed[draw], fit, *errors))
        of_profile = np.repeat(figure(self._amounts[:, None]), DRAWS, axis=0)
        return np.concatenate([values[:, :-1], of_profile], axis=-1), floats(frequencies)

    def _frequencies(
        self,
        losses: Array,
        listed: Array,
        fit: ProfileFit,
        log_errors: Array | float = 0,
        band_errors: Array | float = 1,
    ) -> Array:
        """Of every scenario, at one scale. ``losses`` and ``listed`` are the listing's losses and
        frequencies. A draw has errors in the profile's level and slope, and in its bands."""
        level, slope, record_error = fit.mode
        log_factors = np.clip(level + slope * self._log_sizes, -100, 100) + log_errors
        adjusted = self._unadjusted * np.exp(log_factors)

        # Each side's frequencies at the scenarios of both.
        count = losses.size
        all_losses = np.append(losses, self._losses)
        by_profile = np.append(np.zeros(count), adjusted * band_errors)
        is_beyond = losses > self._largest
        by_listing = np.zeros(all_losses.size)
        by_listing[:count] = listed * np.where(is_beyond, self.kept_beyond, 1)
        by_listing[-1] = (1 - self.kept_beyond) * listed @ is_beyond

        a_year = self._bands.totals(adjusted) + self._floors
        expected = Banded(all_losses, self._centres).interpolated(a_year)
        expected *= self._exposure_at(all_losses) * math.exp(record_error)
        credibility = np.where(
            all_losses > self._largest, 1, expected / (expected + fit.band_shape)
        )
        blend = (1 - credibility) * by_profile
        if self._listing_counts:
            blend += credibility * by_listing * math.exp(-record_error)
        blend = self._pull.applied(blend, by_listing, all_losses)
        return np.append(blend[:count], np.tile(blend[count:] / self._splits, self._splits))

    def _band_counts(self, losses: Array) -> tuple[BandCounts, Array]:
        """Also the claims a year that are added to the profile's in each band."""
        shares_inside = np.where(losses > self._largest, 1 - self.kept_beyond, 1)
        frequencies = self._listing.frequencies * shares_inside * self._listing_counts
        bands = Banded(losses, self._centres)
        listed = bands.totals(frequencies * self._exposure_at(losses))
        by_profile = self._unadjusted * self._exposure_at(self._losses)
        expected = self._bands.totals(by_profile)
        sums = self._bands.totals(by_profile * self._log_sizes)
        at_centres = self._centres - self._log_middle
        log_sizes = np.divide(sums, expected, out=at_centres, where=expected > 0)
        floors = np.full(listed.size, _LEAST_EXPECTED)
        weights = 1 / (1 + (listed[::-1].cumsum()[::-1] / _MOST_CLAIMS) ** 2)
        # The lowest band also holds the claims that are too small for the profile to describe.
        floors[0] = 1
        weights[0] = 0
        counts = BandCounts(listed, expected + floors * listed, log_sizes, weights)
        return counts, floors * bands.totals(frequencies)


def _kept_beyond(experience: Experience, profile: Profile, sd: float) -> float:
    """It grows from 0 with how far the listed claims pass the profile's largest, and with ``sd``.
    No claim passes a profile's policy limits."""
    if profile.has_policy_limits:
        return 0.0
    excesses = np.log(np.maximum(experience.gross_losses / profile.largest_claim, 1)) / _FAR_BEYOND
    return -math.expm1(-((sd / USUAL_SD) ** 2) * float(excesses @ excesses))
