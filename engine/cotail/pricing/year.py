"""One layer's year at 100%: the mean, the spread and the rare year of what it recovers."""

import itertools
from functools import cached_property

import numpy as np

from cotail.numerics import Array, floats
from cotail.pricing.aggregate import RARE_YEAR, AnnualLoss, rare_year
from cotail.pricing.counts import Counts, Spectrum
from cotail.pricing.terms import AnnualTerms
from cotail.risk.payments import PayingScenarios, Payments


class LayerYear:
    """With S the year's losses to the layer, the recovery is g(S), from ``AnnualTerms.recovery``.

    Each figure has an entry for each draw of the ``payments``, if they have draws.
    """

    def __init__(self, terms: AnnualTerms, counts: Counts, payments: Payments) -> None:
        self._terms = terms
        self._counts = counts
        self._chance_of_payment = payments.chances
        self.claims_in_layer = counts.mean * payments.chances
        self._annual = AnnualLoss(payments, counts)
        self._recovery = terms.recovery(self._annual.losses)

    @cached_property
    def expected_loss(self) -> Array:
        return self.mean_of(self._recovery)

    @cached_property
    def sd(self) -> Array:
        mean = self._annual.chances @ self._recovery
        deviations = self._recovery - mean[..., None]
        return floats(np.sqrt(np.vecdot(self._annual.chances, deviations**2)))

    @cached_property
    def reinstatement_charge(self) -> Array:
        """The mean reinstatement premium over the up-front premium."""
        return self.mean_of(self.reinstatement_charges)

    @property
    def recoveries(self) -> Array:
        """At each point of the grid of S."""
        return self._recovery

    @cached_property
    def reinstatement_charges(self) -> Array:
        """Likewise."""
        return self._terms.reinstatement_charge(self._recovery)

    @cached_property
    def chance_of_no_recovery(self) -> Array:
        """The grid rounds small payments to 0, so where any payment is recovered, the counts give
        this instead."""
        if self._terms.slope_at_zero:
            return self._counts.chance_of_none(self._chance_of_payment)
        return floats(self._annual.chances @ (self._recovery <= 1e-9 * self._annual.losses))

    @property
    def chance_of_recovery(self) -> float:
        return float(self._annual.chances @ (self._annual.losses >= max(self._terms.aad, 1e-300)))

    def rare_year(self) -> tuple[float, float]:
        """The 1-in-200 recovery, and the mean of the worst 1 in 200."""
        return rare_year(self._recovery, self._annual.chances)

    def mean_of(self, function: Array) -> Array:
        """E f(S), from the values of f on the grid: shape (points,) or (draws, points)."""
        return floats(np.vecdot(self._annual.chances, function))


class ScenarioYear(LayerYear):
    """The same from weighted claims, which allows two amounts that the grid of S does not hold.

    Each claim's loss counts in S up to ``grid_limit``. The *overflow* X is the year's sum of the
    rest, which is how a layer can be unlimited. E is the year's pro-rata ``expenses``, which
    follow the share of S that is recovered. So the recovery is

        g(S) + X g′(S) + E g(S)/S.

    The overflow's term is exact where g is linear from ``grid_limit`` upward.
    """

    def __init__(
        self,
        terms: AnnualTerms,
        counts: Counts,
        weights: Array,
        payments: tuple[Array, Array | None],
        grid_limit: float,
    ) -> None:
        layer_loss, expenses = payments
        overflows = layer_loss.max() > grid_limit
        on_grid = np.minimum(layer_loss, grid_limit) if overflows else layer_loss
        self._scenarios = paying = PayingScenarios(on_grid, weights)
        self._layer_loss = paying.select(layer_loss) if overflows else paying.amounts
        self._overflow = self._layer_loss - paying.amounts if overflows else None
        self._expenses = None if expenses is None else paying.select(expenses)
        super().__init__(terms, counts, paying.payments())
        losses = self._annual.losses
        self._recovered_share = np.append(
            self._terms.slope_at_zero, self._recovery[1:] / losses[1:]
        )

    @cached_property
    def expected_loss(self) -> Array:
        mean = self.mean_of(self._recovery)
        if self._expenses is None:
            return mean
        return floats(mean + self._joint_means["expenses"] @ self._recovered_share)

    @cached_property
    def recoveries(self) -> Array:
        """With the mean of the pro-rata expenses, given S."""
        if self._expenses is None:
            return self._recovery
        chances = np.maximum(self._annual.chances, 1e-14)  # below which the transform is noise
        expenses = np.maximum(self._joint_means["expenses"], 0) / chances
        return floats(self._recovery + self._recovered_share * expenses)

    @cached_property
    def sd(self) -> Array:
        if not self._additions:
            return super().sd
        annual = self._annual
        recovery = self._recovery
        factors = {"overflow": self._slope(recovery), "expenses": self._recovered_share}
        square = annual.chances @ recovery**2
        for name, joint_mean in self._joint_means.items():
            square += 2 * joint_mean @ (recovery * factors[name])
        for first, second in itertools.combinations_with_replacement(self._additions, 2):
            same_claim = self._spectrum(self._additions[first] * self._additions[second])
            product = annual.joint_product(self._spectra[first], self._spectra[second], same_claim)
            square += (1 if first == second else 2) * product @ (factors[first] * factors[second])
        return floats(np.sqrt(np.maximum(square - self.expected_loss**2, 0)))

    def rare_year(self) -> tuple[float, float]:
        """Without pro-rata expenses. Overflow is so rare that it all falls in the worst years."""
        amount, mean_beyond = super().rare_year()
        overflow = self.mean_of(self._recovery) - self._annual.chances @ self._recovery
        return amount, mean_beyond + float(overflow) / RARE_YEAR

    def split(self, line_amounts: Array) -> Array:
        """The expected loss by line, with each claim shared in proportion to its amounts."""
        paid = self._layer_loss if self._expenses is None else self._layer_loss + self._expenses
        line_amounts = floats([self._scenarios.select(of_line) for of_line in line_amounts])
        totals = line_amounts.sum(axis=0)
        per_unit = np.divide(paid, totals, out=np.zeros_like(paid), where=totals > 0)
        joint = [
            self._annual.joint_mean(self._spectrum(per_unit * of_line)) for of_line in line_amounts
        ]
        parts = floats(joint) @ self._recovered_share
        return floats(self.expected_loss * parts / (parts.sum() or 1))

    def mean_of(self, function: Array) -> Array:
        mean = super().mean_of(function)
        if self._overflow is None:
            return mean
        return floats(mean + np.vecdot(self._joint_means["overflow"], self._slope(function)))

    def _slope(self, function: Array) -> Array:
        """To the right of each point of the grid."""
        slopes = np.diff(function) / np.diff(self._annual.losses)
        return np.concatenate([slopes, slopes[..., -1:]], axis=-1)

    @cached_property
    def _additions(self) -> dict[str, Array]:
        both = {"overflow": self._overflow, "expenses": self._expenses}
        return {name: values for name, values in both.items() if values is not None}

    @cached_property
    def _spectra(self) -> dict[str, Spectrum]:
        return {name: self._spectrum(values) for name, values in self._additions.items()}

    @cached_property
    def _joint_means(self) -> dict[str, Array]:
        return {name: self._annual.joint_mean(each) for name, each in self._spectra.items()}

    def _spectrum(self, values: Array) -> Spectrum:
        return self._annual.spectrum_of(self._scenarios, values)
