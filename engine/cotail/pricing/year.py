"""One layer's year at 100%: the mean, the spread and the rare year of what it recovers."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from cotail.numerics import Array, floats
from cotail.pricing.aggregate import RARE_YEAR, AnnualLoss, rare_year
from cotail.pricing.counts import Counts, Spectrum
from cotail.pricing.terms import AnnualTerms
from cotail.risk.payments import Payments


class LayerYear:
    """With S the year's losses to the layer, the recovery is g(S) = min(max(S − AAD, 0), AAL).

    Each figure has an entry for each draw of the ``payments``, if they have draws.
    """

    def __init__(self, terms: AnnualTerms, counts: Counts, payments: Payments) -> None:
        self._terms = terms
        self.claims_in_layer = counts.mean * payments.chances
        self._annual = AnnualLoss(payments, counts)
        self._recovery = terms.recovery(self._annual.losses)

    @cached_property
    def expected_loss(self) -> Array:
        return self._mean_of(self._recovery)

    @cached_property
    def sd(self) -> Array:
        mean = self._annual.chances @ self._recovery
        deviations = self._recovery - mean[..., None]
        return floats(np.sqrt(np.vecdot(self._annual.chances, deviations**2)))

    @cached_property
    def reinstatement_charge(self) -> Array:
        """The mean reinstatement premium over the up-front premium."""
        return self._mean_of(self._terms.reinstatement_charge(self._recovery))

    @property
    def chance_of_recovery(self) -> float:
        return float(self._annual.chances @ (self._annual.losses >= max(self._terms.aad, 1e-300)))

    def rare_year(self) -> tuple[float, float]:
        """The 1-in-200 recovery, and the mean of the worst 1 in 200."""
        return rare_year(self._recovery, self._annual.chances)

    def _mean_of(self, function: Array) -> Array:
        """E f(S), from the values of f on the grid."""
        return floats(self._annual.chances @ function)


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
        layer_loss, self._expenses = payments
        self._weights, self._layer_loss, self._on_grid = weights, layer_loss, layer_loss
        self._overflow = None
        if layer_loss.max() > grid_limit:
            self._on_grid = np.minimum(layer_loss, grid_limit)
            self._overflow = layer_loss - self._on_grid
        super().__init__(terms, counts, Payments.of_scenarios(self._on_grid, weights))
        losses = self._annual.losses
        self._recovered_share = np.append(terms.aad == 0, self._recovery[1:] / losses[1:])

    @cached_property
    def expected_loss(self) -> Array:
        mean = self._mean_of(self._recovery)
        if self._expenses is None:
            return mean
        return floats(mean + self._joint_means["expenses"] @ self._recovered_share)

    @cached_property
    def sd(self) -> Array:
        if not self._additions:
            return super().sd
        annual, recovery = self._annual, self._recovery
        factors = {"overflow": self._slope(recovery), "expenses": self._recovered_share}
        square = annual.chances @ recovery**2
        for first, first_values in self._additions.items():
            square += 2 * self._joint_means[first] @ (recovery * factors[first])
            for second, second_values in self._additions.items():
                same_claim = self._spectrum(first_values * second_values)
                product = annual.joint_product(
                    self._spectra[first], self._spectra[second], same_claim
                )
                square += product @ (factors[first] * factors[second])
        return floats(np.sqrt(np.maximum(square - self.expected_loss**2, 0)))

    def rare_year(self) -> tuple[float, float]:
        """Without pro-rata expenses. Overflow is so rare that it all falls in the worst years."""
        amount, mean_beyond = super().rare_year()
        overflow = self._mean_of(self._recovery) - self._annual.chances @ self._recovery
        return amount, mean_beyond + float(overflow) / RARE_YEAR

    def split(self, line_amounts: Sequence[Array] | Array) -> Array:
        """The expected loss by line, with each claim shared in proportion to its amounts."""
        paid = self._layer_loss if self._expenses is None else self._layer_loss + self._expenses
        totals = np.sum(line_amounts, axis=0)
        per_unit = np.divide(paid, totals, out=np.zeros_like(paid), where=totals > 0)
        joint = [self._annual.joint_mean(self._spectrum(per_unit * own)) for own in line_amounts]
        parts = floats(joint) @ self._recovered_share
        return floats(self.expected_loss * parts / (parts.sum() or 1))

    def _mean_of(self, function: Array) -> Array:
        mean = super()._mean_of(function)
        if self._overflow is None:
            return mean
        return floats(mean + self._joint_means["overflow"] @ self._slope(function))

    def _slope(self, function: Array) -> Array:
        """To the right of each point of the grid."""
        slopes = np.diff(function) / np.diff(self._annual.losses)
        return np.append(slopes, slopes[-1])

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
        weighted = Payments.of_scenarios(self._on_grid, self._weights * values)
        return self._annual.spectrum_of(weighted)
