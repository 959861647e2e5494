"""A programme of layers, priced together."""

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from cotail.checks import one_of, whole
from cotail.numerics import Array, floats
from cotail.parallel import Seed
from cotail.pricing.aggregate import rare_year
from cotail.pricing.counts import Counts, checked_size, fit_size
from cotail.results import Interval
from cotail.risk.cautions import width_notes
from cotail.risk.draws import interval_of
from cotail.submission import cautions
from cotail.submission.future import Claims, FutureClaims
from cotail.submission.inputs import Submission
from cotail.submission.layer_year import LayerYear
from cotail.submission.simulation import random_years, stratified_years
from cotail.submission.slips import slip_notes


class Programme:
    """Amounts are for the treaty year, at each layer's placed share."""

    def __init__(self, submission: Submission, size: float | str | None = None) -> None:
        self._experience, self._layers = submission.experience, submission.layers
        self._reader_notes = submission.notes
        self.n = self._experience.year.size
        self._size_is_fitted = isinstance(size, str)
        if isinstance(size, str):
            one_of("size", size, ("fit",))
            self.size = fit_size(self._experience.counts, self._experience.expected_counts)
        else:
            self.size = checked_size(size)

    @property
    def names(self) -> list[str]:
        return [*(layer.name for layer in self._layers), "Programme"]

    def figures(self, level: float) -> dict[str, Callable[[], Any]]:
        """Each is worked out only when it is called."""
        exposure = self._experience.years.treaty_exposure
        widths = _and_sum([layer.share * layer.terms.limit for layer in self._layers])

        def bounds(label: str, end: str) -> Callable[[], list[float]]:
            return lambda: [getattr(each, end) for each in self._intervals(label, level)]

        return {
            "premium": lambda: self._each("premium"),
            "lower": bounds("premium", "low"),
            "upper": bounds("premium", "high"),
            "expected_loss": lambda: self._each("expected_loss"),
            "expected_loss_lower": bounds("expected_loss", "low"),
            "expected_loss_upper": bounds("expected_loss", "high"),
            "burning_cost": self._burning_costs,
            "sd": self._sds,
            "rate": lambda: self._each("premium") / exposure,
            "rate_on_line": lambda: self._each("premium") / widths,
            "claims_in_layer": self._claims_in_layers,
            "loss_1_in_200": lambda: self._rare_years[:, 0],
            "tvar_1_in_200": lambda: self._rare_years[:, 1],
        } | {
            f"line{j + 1}": partial(lambda j: self._split[:, j], j)
            for j in range(len(self._experience.lines))
        }

    def as_if_years(self) -> dict[str, Array]:
        experience, years = self._experience, self._experience.years
        columns = {"year": years.labels, "claims": experience.counts, "exposure": years.exposures}
        for number, layer in enumerate(self._layers, 1):
            paid = sum(part for part in layer.pays(*experience.as_if) if part is not None)
            by_year = np.bincount(experience.year, paid, years.labels.size)
            columns[f"layer{number}"] = floats(layer.share * by_year)
        return columns

    def simulated(self, n: float, rng: Seed) -> dict[str, Array]:
        count, stream = whole("n", n, 1, 10_000_000), np.random.default_rng(rng)
        gross, *layers = random_years(self._future.claims, self._layers, count, stream).T
        columns = {f"layer{number}": paid for number, paid in enumerate(layers, 1)}
        return {
            "year": np.arange(1.0, count + 1),
            "gross": gross,
            **columns,
            "net": gross - sum(layers),
        }

    @cached_property
    def notes(self) -> list[list[str]]:
        """Those of each layer, and then those that concern them all."""
        experience, rows = self._experience, []
        intervals = self._intervals("expected_loss", 0.95)
        for layer, year, interval in zip(self._layers, self._years, intervals):
            own = list(cautions.layer_notes(experience, layer, float(year.claims_in_layer)))
            rows.append(own or list(width_notes(float(year.expected_loss), interval.high)))
        general = [
            *self._reader_notes,
            *slip_notes(experience, self._layers),
            *cautions.overlap_notes(self._layers),
            *cautions.listing_notes(experience, self._future, self._layers),
            *cautions.count_notes(experience, self.size, self._size_is_fitted),
        ]
        return [*rows, general]

    @cached_property
    def _future(self) -> FutureClaims:
        return FutureClaims(self._experience, self.size)

    @cached_property
    def _years(self) -> list[LayerYear]:
        return [LayerYear(layer, self._future.claims) for layer in self._layers]

    def _each(self, label: str) -> Array:
        return _and_sum([getattr(year, label) for year in self._years])

    @cached_property
    def _draws(self) -> dict[str, Array]:
        years = (LayerYear(layer, self._future.drawn) for layer in self._layers)
        premiums, losses = zip(*((year.premium, year.expected_loss) for year in years))
        return {"premium": _and_sum(premiums), "expected_loss": _and_sum(losses)}

    def _intervals(self, label: str, level: float) -> list[Interval]:
        found = (interval_of(draws, level) for draws in self._draws[label])
        return [
            Interval(max(each.low, 0), each.high).including(estimate)
            for each, estimate in zip(found, self._each(label))
        ]

    def _burning_costs(self) -> Array:
        """The expected loss on the same terms, with claims drawn from the as-if record."""
        rates = self._experience.rates
        loss, expenses = self._experience.as_if
        record = Claims(loss, expenses, rates / rates.sum(), Counts(float(rates.sum()), self.size))
        return _and_sum([LayerYear(layer, record).expected_loss for layer in self._layers])

    def _claims_in_layers(self) -> Array:
        claims = self._future.claims
        anywhere = np.any([year.eroding > 0 for year in self._years], axis=0)
        in_each = [year.claims_in_layer for year in self._years]
        return floats([*in_each, claims.counts.mean * (claims.weights @ anywhere)])

    @cached_property
    def _split(self) -> Array:
        is_loss = np.array([[line.role == "loss"] for line in self._experience.lines])
        return _and_sum(
            [
                year.split(self._future.amounts * (is_loss | (layer.expenses != "excluded")))
                for layer, year in zip(self._layers, self._years)
            ]
        )

    @cached_property
    def _joint(self) -> tuple[Array, Array]:
        return stratified_years(self._future.claims, self._layers)

    def _sds(self) -> Array:
        """Each layer's is exact. Their correlations come from simulated years."""
        own, (recoveries, chances) = floats([year.sd for year in self._years]), self._joint
        centred = recoveries - (recoveries @ chances)[:, None]
        covariances = (centred * chances) @ centred.T
        spreads = np.sqrt(covariances.diagonal()).clip(1e-150)
        correlations = covariances / spreads / spreads[:, None]
        np.fill_diagonal(correlations, 1)
        return np.append(own, math.sqrt(own @ correlations @ own))

    @cached_property
    def _rare_years(self) -> Array:
        def simulated(paid: Array) -> tuple[float, float]:
            order = paid.argsort()
            return rare_year(paid[order], self._joint[1][order])

        rows = [
            year.rare_year() if year.on_top is None else simulated(self._joint[0][place])
            for place, year in enumerate(self._years)
        ]
        return floats([*rows, rows[0] if len(rows) == 1 else simulated(self._joint[0].sum(axis=0))])


def _and_sum(rows: Any) -> Array:
    return floats([*rows, np.sum(rows, axis=0)])
