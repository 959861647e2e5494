"""Everything that ``cotail validate`` compares, for one set of claims."""

from collections.abc import Iterator, Sequence
from dataclasses import astuple, replace
from functools import partial

import numpy as np

import cotail
from cotail.toolkit import EVD_FAMILIES, Array, Sample, as_sample, dependence_k
from cotail_addin.validation import papers
from cotail_addin.validation.bilogistic import exact_deviance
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
    r = partial(evaluator, x=rows)
    try:
        size = dependence_k(sample, k)
    except cotail.CotailError as error:
        raise cotail.CotailError(f"{error} The option is --k.") from error
    topics = {
        "Drees and de Haan: failure probabilities": [papers.drees_de_haan(r, sample, size)],
        "Einmahl and Segers: the spectral measure": [papers.einmahl_segers(r, sample, size)],
        "Hall and Tajvidi: the Pickands function": [
            pickands_estimates(r, sample),
            papers.hall_tajvidi(r, sample),
        ],
        "Einmahl, Krajina and Segers: the method of moments": [
            papers.einmahl_krajina_segers(r, sample, size)
        ],
        "Klüppelberg, Kuhn and Peng: elliptical tails": [
            papers.kluppelberg_kuhn_peng(r, sample, size)
        ],
        "Plots and likelihood fits": [
            chi_estimates(r, sample),
            diagnostics(r, sample, size),
            threshold_fits(r, sample, size, models),
            maxima_fits(r, sample, models),
        ],
    }
    for topic, parts in topics.items():
        yield from (replace(each, topic=topic) for part in parts for each in part)


def pickands_estimates(r: R, sample: Sample) -> Iterator[Comparison]:
    t = (0.1, 0.25, 0.5, 0.75, 0.9)

    def ours(method: str) -> Array:
        return cotail.pickands(sample, method=method, constraint="clip").pickands(t)

    for method, options in PICKANDS_OPTIONS.items():
        call = f"abvnonpar(1 - c{t}, x, epmar = TRUE, {options})"
        names = [f"PICKANDS {method}: A({each})" for each in t]
        yield from compare(r, names, partial(ours, method), call, _EXACT)


def chi_estimates(r: R, sample: Sample) -> Iterator[Comparison]:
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


def diagnostics(r: R, sample: Sample, k: int) -> Iterator[Comparison]:
    # evd's chi is 2 − log C(u, u) / log u, and this u lies just past the k largest ranks.
    u, n = f"{sample.n - k + 0.75} / {sample.n + 1}", sample.n
    chi = f"chiplot(x, nq = 2, qlim = rep({u}, 2), trunc = FALSE, which = 1)$chi[1, 2]"
    call = f"min(max((1 - ({u})^(2 - {chi})) * {n} / {k}, 1), 2)"
    coefficient = partial(cotail.extremal_coefficient, sample, k=k)
    yield from compare(r, [f"EXTREMAL_COEF, k = {k}"], coefficient, call, _EXACT)
    for j, (unit, cut) in enumerate(zip(*_scaled_thresholds(sample, k))):
        yield from _tail_plots(r, sample.columns[j], k, j + 1, unit, cut)


def _tail_plots(
    r: R, column: Array, k: int, number: int, unit: float, cut: str
) -> Iterator[Comparison]:
    scaled, title = f"x[, {number}] / {unit:g}", f"column {number}, k = {k}"

    def mean_excess() -> Array:
        plot = cotail.mean_excess(column, k)
        return np.array([plot.band.low, plot.mean_excess, plot.band.high])

    names = [f"MEAN_EXCESS {title}: {name}" for name in ("lower", "mean_excess", "upper")]
    call = f"pmax(mrlplot({scaled}, c({cut}, mean(sort({scaled}, TRUE)[1:{k}])), nt = 2)$y[1, ], 0)"
    yield from compare(r, names, mean_excess, f"{call} * {unit:g}", 1e-8 * unit)

    fit = f"f <- fpot({scaled}, {cut}, control = list(reltol = 1e-13))"
    names = [f"GPD_FIT {title}: shape_profile_{end}" for end in ("lower", "upper")]
    mesh = 'which = "shape", mesh = std.errors(f)[2] / 25'
    call = f"{{{fit}; capture.output(p <- profile(f, {mesh})); confint(p)}}"

    def profile() -> tuple[float, ...]:
        return astuple(cotail.fit_gpd(column, k=k).shape_profile_interval())

    yield from compare(r, names, profile, call, 1e-3)

    def middle_quantile() -> float:
        if cotail.fit_gpd(column, k=k).parameters["shape"].se is None:
            raise cotail.CotailError("The GPD is on the edge of the support, where evd's differs.")
        fitted = cotail.tail_qq(column, k=k).fitted
        return float(fitted[fitted.size // 2])

    chance = "(f$nat %/% 2 + 1) / (f$nat + 1)"
    quantile = f"qgpd({chance}, {cut}, fitted(f)[1], fitted(f)[2], lower.tail = FALSE)"
    call = f"{{{fit}; {quantile} * {unit:g}}}"
    yield from compare(r, [f"TAIL_QQ {title}: middle row"], middle_quantile, call, 1e-3 * unit)


def _scaled_thresholds(sample: Sample, k: int) -> tuple[list[float], list[str]]:
    """A unit for each column that suits evd, and R's expression for X₍ₙ₋ₖ₎ in that unit."""
    units = _round_units(sample.descending[:, k // 2] - sample.descending[:, k])
    return units, [f"sort(x[, {j}] / {unit:g})[{sample.n - k}]" for j, unit in enumerate(units, 1)]


def threshold_fits(r: R, sample: Sample, k: int, models: Sequence[str]) -> Iterator[Comparison]:
    counts = (sample.columns > sample.descending[:, k, None]).sum(axis=1).tolist()
    units, cuts = _scaled_thresholds(sample, k)
    for j, column in enumerate(sample.columns):
        evd = EvdFit(f"fpot(x[, {j + 1}] / {units[j]:g}, {cuts[j]}, {{}})", [units[j]], [counts[j]])
        fit = partial(cotail.fit_gpd, column, k=k)
        yield from compare_fit(r, f"GPD_FIT column {j + 1}, k = {k}", fit, evd)
    for model in models:
        thresholds = f"c({', '.join(cuts)})"
        template = f'fbvpot({_scaled(units)}, {thresholds}, "{model}", {{}})'
        evd = EvdFit(template, units, counts, exact_deviance(model, _scaled(units), thresholds))
        joint = partial(cotail.fit_threshold, sample, model, k=k)
        yield from compare_fit(r, f"TAILFIT_POT {model}, k = {k}", joint, evd)


def maxima_fits(r: R, sample: Sample, models: Sequence[str]) -> Iterator[Comparison]:
    units = _round_units(np.subtract(*np.quantile(sample.columns, [0.6, 0.1], axis=1)))
    for j, column in enumerate(sample.columns):
        evd = EvdFit(f"fgev(x[, {j + 1}] / {units[j]:g}, {{}})", [units[j]], [sample.n])
        yield from compare_fit(r, f"GEV_FIT column {j + 1}", partial(cotail.fit_gev, column), evd)
    for model in models:
        template = f'fbvevd({_scaled(units)}, "{model}", {{}})'
        evd = EvdFit(template, units, [sample.n] * 2, exact_deviance(model, _scaled(units)))
        yield from compare_fit(
            r, f"TAILFIT_MAXIMA {model}", partial(cotail.fit_maxima, sample, model), evd
        )


def _round_units(spreads: Array) -> list[float]:
    return [float(f"{spread:.0e}") or 1.0 for spread in spreads]


def _scaled(units: Sequence[float]) -> str:
    return f"cbind(x[, 1] / {units[0]:g}, x[, 2] / {units[1]:g})"
