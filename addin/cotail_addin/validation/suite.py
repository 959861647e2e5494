"""Everything that ``cotail validate`` compares, for one set of claims."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

import cotail
from cotail.dependence.choice import dependence_k
from cotail.models.catalogue import EVD_FAMILIES
from cotail.numerics import Array
from cotail.sample import Sample, as_sample
from cotail_addin.validation.bridge import Evaluator
from cotail_addin.validation.comparison import Comparison, R, compare
from cotail_addin.validation.likelihoods import EvdFit, compare_fit

MODELS = tuple(family.name for family in EVD_FAMILIES)
PICKANDS_OPTIONS = {
    "cfg": 'method = "cfg"',
    "pickands": 'method = "pickands"',
    "deheuvels": 'method = "pickands", madj = 1',
    "hall-tajvidi": 'method = "pickands", madj = 2',
}
_EXACT = 1e-10


def validate(
    rows: Array, evaluator: Evaluator, *, k: float | None = None, models: Sequence[str] = MODELS
) -> Iterator[Comparison]:
    sample = as_sample(rows, 2)
    size, r = dependence_k(sample, k), partial(evaluator, x=rows)
    yield from nonparametric(r, sample)
    yield from threshold_fits(r, sample, size, models)
    yield from maxima_fits(r, sample, models)


def nonparametric(r: R, sample: Sample) -> Iterator[Comparison]:
    t = (0.1, 0.25, 0.5, 0.75, 0.9)
    for method, options in PICKANDS_OPTIONS.items():
        fit = cotail.pickands(sample, method=method, constraint="clip")
        call = f"abvnonpar(1 - c{t}, x, epmar = TRUE, {options})"
        names = [f"PICKANDS {method}: A({each})" for each in t]
        yield from compare(r, names, partial(fit.pickands, t), call, _EXACT)

    def chi_plot() -> Array:
        plot = cotail.chi_plot(sample, [0.6, 0.8])
        low, high = plot.chi_band, plot.chibar_band
        return np.array([low.low, plot.chi, low.high, high.low, plot.chibar, high.high])

    names = [
        f"CHI_PLOT: {name}{bound} at {u}"
        for name in ("chi", "chibar")
        for bound in ("_lower", "", "_upper")
        for u in (0.6, 0.8)
    ]
    call = 'unlist(chiplot(x, nq = 2, qlim = c(0.6, 0.8), ask = FALSE)[c("chi", "chibar")])'
    yield from compare(r, names, chi_plot, call, _EXACT)


def threshold_fits(r: R, sample: Sample, k: int, models: Sequence[str]) -> Iterator[Comparison]:
    thresholds = sample.descending[:, k]
    counts = (sample.columns > thresholds[:, None]).sum(axis=1).tolist()
    units = _round_units(sample.descending[:, k // 2] - thresholds)
    cuts = [f"sort(x[, {j}] / {unit:g})[{sample.n - k}]" for j, unit in enumerate(units, 1)]
    for j, column in enumerate(sample.columns):
        evd = EvdFit(f"fpot(x[, {j + 1}] / {units[j]:g}, {cuts[j]}, {{}})", [units[j]], [counts[j]])
        fit = partial(cotail.fit_gpd, column, k=k)
        yield from compare_fit(r, f"GPD_FIT column {j + 1}, k = {k}", fit, evd)
    for model in models:
        template = f'fbvpot({_scaled(units)}, c({", ".join(cuts)}), "{model}", {{}})'
        joint = partial(cotail.fit_threshold, sample, model, k=k)
        yield from compare_fit(
            r, f"TAILFIT_POT {model}, k = {k}", joint, EvdFit(template, units, counts)
        )


def maxima_fits(r: R, sample: Sample, models: Sequence[str]) -> Iterator[Comparison]:
    units = _round_units(np.subtract(*np.quantile(sample.columns, [0.6, 0.1], axis=1)))
    for j, column in enumerate(sample.columns):
        evd = EvdFit(f"fgev(x[, {j + 1}] / {units[j]:g}, {{}})", [units[j]], [sample.n])
        yield from compare_fit(r, f"GEV_FIT column {j + 1}", partial(cotail.fit_gev, column), evd)
    for model in models:
        evd = EvdFit(f'fbvevd({_scaled(units)}, "{model}", {{}})', units, [sample.n] * 2)
        yield from compare_fit(
            r, f"TAILFIT_MAXIMA {model}", partial(cotail.fit_maxima, sample, model), evd
        )


def _round_units(spreads: Array) -> list[float]:
    return [float(f"{spread:.0e}") or 1.0 for spread in spreads]


def _scaled(units: Sequence[float]) -> str:
    return f"cbind(x[, 1] / {units[0]:g}, x[, 2] / {units[1]:g})"
