"""Parametric models of tail dependence."""

from typing import Annotated

import cotail
from cotail.tables import Result
from cotail.toolkit import FAMILIES, Array, ModelFit
from cotail_addin.cells import arguments as read
from cotail_addin.cells.results import block, check_fits_sheet, shaped
from cotail_addin.functions.common import K, Ks, Level, Maxima, Norm, Pairs, Seed, Show
from cotail_addin.functions.declaration import Reader, worksheet_function
from cotail_addin.functions.figures import Figures, Labelled, attributes, parameters, report
from cotail_addin.functions.sharing import Dataset

Model = Annotated[str, Reader(read.word, f"One of {', '.join(FAMILIES)}.")]
Params = Annotated[
    tuple[float, ...],
    Reader(
        read.number_list,
        "The model's parameters in evd's order, as a fit gives them with show = \"params\".",
    ),
]
_FIT = "all, a parameter's name, that name with _se, _lower or _upper, taildep, params"


@worksheet_function('liability, "log", 100, "dep"', f"{_FIT}, k")
def TAILFIT_MOM(
    data: Pairs, model: Model, k: K = None, show: Show = "all", level: Level = 0.95
) -> Result:
    """Fits a dependence model to the ranks of the largest claims, by the method of moments."""
    fit = data.fit(cotail.fit_moments, model, k=k)
    return _report_fit(data, show, fit, level, {"k": fit.k})


@worksheet_function('liability, "log", 100', "p_value, statistic, critical, k")
def TAILFIT_GOF(
    data: Pairs,
    model: Model,
    k: K = None,
    show: Show = "p_value",
    draws: Annotated[
        float, Reader(read.number, "How many samples to simulate for the p-value, up to 100,000.")
    ] = 500,
    seed: Seed = 0,
) -> Result:
    """Tests whether a dependence model fits the largest claims. A small p_value says no."""
    test = data.fit(cotail.goodness_of_fit, model, k=k, draws=draws, rng=seed)
    return report(data, show, Figures(test, attributes(test, "p_value statistic critical k")))


@worksheet_function(
    'liability, "log", 100, "dep"', f"{_FIT}, deviance, aic, k, threshold1, threshold2"
)
def TAILFIT_POT(
    data: Pairs, model: Model, k: Ks = None, show: Show = "all", level: Level = 0.95
) -> Result:
    """Fits a dependence model and GPD margins (scale1, shape1, scale2, shape2) to the largest
    claims by censored likelihood, as evd's fbvpot."""
    fit = data.fit(cotail.fit_threshold, model, k=k)
    extras = attributes(fit, "deviance aic") | {"k": max(fit.k)}
    extras |= {f"threshold{j}": value for j, value in enumerate(fit.thresholds, 1)}
    return _report_fit(data, show, fit, level, extras)


@worksheet_function('maxima, "log", "dep"', f"{_FIT}, deviance, aic")
def TAILFIT_MAXIMA(data: Maxima, model: Model, show: Show = "all", level: Level = 0.95) -> Result:
    """Fits a dependence model and GEV margins (loc1, scale1, shape1…) to maxima by likelihood, as
    evd's fbvevd."""
    fit = data.fit(cotail.fit_maxima, model)
    return _report_fit(data, show, fit, level, attributes(fit, "deviance aic"))


@worksheet_function('"alog", {0.5,0.9,0.6}, 0.25')
def MODEL_PICKANDS(
    model: Model, params: Params, t: Annotated[Array, Reader(read.numbers, "Points from 0 to 1.")]
) -> Result:
    """A model's Pickands function A(t) = l(1-t, t). R's evd calls this A(1-t)."""
    return shaped(cotail.tail_model(model, params).pickands(t))


@worksheet_function('"alog", {0.5,0.9,0.6}, 0.785')
def MODEL_SPECTRAL(
    model: Model,
    params: Params,
    angle: Annotated[Array, Reader(read.numbers, "Angles in radians, from 0 to pi/2.")],
    norm: Norm = 1,
) -> Result:
    """A model's spectral measure of the angles from 0 to angle, atoms included."""
    return shaped(cotail.tail_model(model, params).spectral(angle, norm))


@worksheet_function('"log", 0.5, 3')
def MODEL_SIM(
    model: Model,
    params: Params,
    n: Annotated[float, Reader(read.number, "How many rows to simulate.")],
    seed: Seed = 0,
) -> Result:
    """Rows simulated from a model's extreme-value copula, with uniform margins and no header."""
    check_fits_sheet(n)
    return block(cotail.tail_model(model, params).simulate(n, rng=seed))


def _report_fit(data: Dataset, show: str, fit: ModelFit, level: float, extras: Labelled) -> Result:
    if show == "params":
        return block(fit.model.values)
    labelled = parameters(fit, level) | {"taildep": fit.model.taildep} | extras
    return report(data, show, Figures(fit, labelled, also=("params",)))
