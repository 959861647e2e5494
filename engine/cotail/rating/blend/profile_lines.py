"""A profile's claims, split between the listing's lines and given expenses.

A profile knows only whole losses. Each takes after the listing's claims of about its size, so a
cap on one line, and expenses, act on both sides of a blend alike.
"""

import math

import numpy as np
from scipy import special

from cotail.numerics import Array, floats
from cotail.rating.experience import Experience
from cotail.rating.exposure.profile import Profile
from cotail.rating.lines import Line, loss_and_expenses
from cotail.rating.size_bands import band_shares

_SPLITS = 5  # equally likely ones, for each size
_NEAR = 0.7  # the sd, in logs, of the sizes that count as about the same
_TOP_CLAIMS = 10  # a loss that fewer listed claims pass is split like one that this many do


class ProfileLines:
    """``lines`` are the listing's, and one more if none is there to take the profile's expenses.

    ``centres`` are the log sizes at which splits are found. ``sd`` is the profile's View CV.
    """

    def __init__(self, profile: Profile, experience: Experience, centres: Array, sd: float) -> None:
        self.lines = experience.lines
        self._profile = profile
        self._experience = experience
        self._centres = centres
        # The weight on the profile's expenses. The listing's mean ratio has a variance near 1/n.
        self._weight = 1 / (1 + len(experience) * sd**2) if profile.has_expenses else 0.0
        if profile.has_expenses and not any(line.is_expense for line in self.lines):
            share = max(line.share for line in self.lines)
            self.lines += (Line("Expenses", True, "none", math.inf, share),)
            self._weight = 1.0

    def of_profile(self, losses: Array, expense_ratios: Array) -> Array:
        """Shape (lines, splits, losses)."""
        splits = _split_by_line(losses, self._experience, self._centres)
        return self._with_expenses(splits, expense_ratios) if self._weight else splits

    def of_listing(self, amounts: Array) -> Array:
        """The listing's scenarios, with their part of the profile's expenses."""
        if not self._weight:
            return amounts
        losses = loss_and_expenses(self._experience.lines, amounts)[0]
        return self._with_expenses(amounts, self.mean_expense_ratios(losses))

    def mean_expense_ratios(self, losses: Array) -> Array:
        """To the loss, among the profile's claims of about each size or more."""
        claims = self._profile.claims
        sizes = np.exp(self._centres)
        reaching = (claims.loss >= math.exp(-_NEAR) * sizes[:, None]) * (claims.weights + 1e-300)
        ratios = reaching @ (claims.expenses / claims.loss) / reaching.sum(axis=1)
        return floats(np.interp(losses, sizes, ratios))

    def _with_expenses(self, amounts: Array, ratios: Array) -> Array:
        is_expense = np.array([line.is_expense for line in self.lines])
        blended = np.zeros((len(self.lines), *amounts.shape[1:]))
        blended[: len(amounts)] = amounts
        blended[is_expense] *= 1 - self._weight
        blended[is_expense.argmax()] += self._weight * ratios * blended[~is_expense].sum(axis=0)
        return blended


def _split_by_line(losses: Array, experience: Experience, centres: Array) -> Array:
    """Shape (the listing's lines, splits, losses)."""
    lines = experience.lines
    totals = experience.gross_losses
    is_hit = totals > 0
    is_loss = np.array([not line.is_expense for line in lines])
    if len(lines) == 1 or not is_hit.any():
        return floats((is_loss / is_loss.sum())[:, None, None] * losses)
    ratios = experience.gross_amounts[:, is_hit] / totals[is_hit]
    # Sorted by the line whose ratio varies most, so that the splits differ as the claims do.
    order = ratios[np.round(ratios.std(axis=1), 9).argmax()].argsort(kind="stable")
    ratios = ratios[:, order]
    logs = np.log(totals[is_hit])[order]
    log_frequencies = np.log(experience.frequencies[is_hit])[order]
    highest = np.quantile(logs, max(1 - _TOP_CLAIMS / logs.size, 0.5))
    by_centre = [
        _means_of_equal_parts(ratios, log_frequencies - ((logs - centre) / _NEAR) ** 2 / 2)
        for centre in centres.clip(logs.min(), highest)
    ]
    splits = np.stack(by_centre, axis=-1) @ band_shares(np.log(losses), centres)
    # Rounding must not take a total loss past the largest risk, and into a layer above it.
    sums = splits[is_loss].sum(axis=0) * (1 + 1e-15 * (is_loss.sum() - 1))
    return floats(splits / sums * losses)


def _means_of_equal_parts(ratios: Array, log_weights: Array) -> Array:
    """Shape (lines, splits). A scenario that straddles two parts is shared between them."""
    weights = special.softmax(log_weights)
    cumulative = np.append(0, weights.cumsum())
    edges = np.linspace(0, 1, _SPLITS + 1)
    sums = [
        np.interp(edges, cumulative, np.append(0, (weights * each).cumsum())) for each in ratios
    ]
    return floats(_SPLITS * np.diff(sums))
