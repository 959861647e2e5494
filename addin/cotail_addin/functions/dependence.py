"""Tail dependence without a model."""

from functools import partial
from typing import Annotated

import numpy as np

import cotail
from cotail import EllipticalCoefficient
from cotail.tables import Result
from cotail.toolkit import Array, dependence_k, paired
from cotail_addin.cells import arguments as read
from cotail_addin.cells.results import block, headed, shaped
from cotail_addin.functions.common import K, Level, Maxima, Pairs, Show
from cotail_addin.functions.declaration import Reader, worksheet_function
from cotail_addin.functions.figures import (
    ENDS,
    Figures,
    attributes,
    band_end,
    report,
    report_each,
    with_interval,
)

MaximaMethod = Annotated[
    str,
    Reader(
        read.word,
        "For maxima: cfg, pickands, deheuvels or hall-tajvidi. For individual claims: mele.",
    ),
]
MaximaMargins = Annotated[
    str,
    Reader(
        read.word,
        "ranks, gev, or exponential (data already standard exponential, small values extreme).",
    ),
]
StdfMethod = Annotated[
    str,
    Reader(
        read.word,
        "empirical (ranks above n + 1/2 - kx), huang, strict, mele, or elliptical (only for "
        "elliptical data).",
    ),
]
Xs = Annotated[Array | float, Reader(read.numbers, "The first argument; a range gives a range.")]
Ys = Annotated[
    Array | float, Reader(read.numbers, "The second argument: one number, or a range like x.")
]
_T_GRID = np.linspace(0, 1, 101).round(2)


@worksheet_function(
    'liability, 0.25, "cfg", "clip"', "estimate, lower, upper, k; smoothing for the spline"
)
def PICKANDS(
    data: Pairs,
    t: Annotated[
        Array | None,
        Reader(read.numbers, "Points from 0 to 1. Omitted, 101 rows under the header t, A."),
    ] = None,
    method: MaximaMethod = "cfg",
    constraint: Annotated[
        str, Reader(read.word, "convex, raw, clip (into the triangle, as evd does) or spline.")
    ] = "convex",
    margins: MaximaMargins = "ranks",
    k: K = None,
    smoothing: Annotated[
        float | str | None,
        Reader(
            read.number_or_word,
            "For the spline: a number, or cv to cross-validate. Omitted, next to none.",
        ),
    ] = None,
    show: Show = "estimate",
    level: Level = 0.95,
) -> Result:
    """The Pickands dependence function A(t) = l(1-t, t). It is 1 for independence and max(t, 1-t)
    for complete dependence. R's evd calls this A(1-t)."""
    options = {"method": method, "constraint": constraint, "margins": margins}
    fit_with = partial(data.fit, **options, k=k, smoothing=smoothing)
    points = _T_GRID if t is None else t
    fit = fit_with(cotail.pickands)
    if show in ("estimate", *ENDS):
        if show == "estimate":
            title, values = "A", fit.pickands(points)
        else:
            title, values = show, band_end(show, fit_with, cotail.pickands_band, points, level)
        return headed({"t": points, title: values}) if t is None else shaped(values)
    chosen = attributes(fit, " ".join(name for name in ("k", "smoothing") if hasattr(fit, name)))
    # The methods for maxima use every row.
    size = {"k": lambda: dependence_k(data.sample, k) if method == "mele" else data.sample.n}
    figures = partial(Figures, fit, also=("estimate", *ENDS), by_label=size)
    if t is None:
        return report(data, show, figures(chosen))
    return report_each(data, show, fit.pickands(t), lambda a: figures({"estimate": a} | chosen))


@worksheet_function("maxima, 20, 20")
def MAXIMA_CDF(
    data: Maxima, x: Xs, y: Ys, method: MaximaMethod = "cfg", margins: MaximaMargins = "ranks"
) -> Result:
    """Hall and Tajvidi's estimate of the chance that neither maximum passes its amount: P(X <= x, Y
    <= y). Beyond the data, use margins gev. With mele, both amounts must be large. For the
    cautions, see PICKANDS' notes."""
    return shaped(cotail.maxima_cdf(data.sample, x, y, method=method, margins=margins))


@worksheet_function("maxima", "p_value, statistic")
def EV_TEST(data: Pairs, show: Show = "p_value") -> Result:
    """Tests whether two columns have an extreme-value copula, as the methods for maxima assume. A
    small p_value says no."""
    test = data.fit(cotail.extreme_value_test)
    return report(data, show, Figures(test, attributes(test, "p_value statistic")))


@worksheet_function("liability, 1, 1, 100")
def STDF(data: Pairs, x: Xs, y: Ys, k: K = None, method: StdfMethod = "empirical") -> Result:
    """The stable tail dependence function l(x, y)."""
    return shaped(cotail.stdf(data.sample, x, y, k=k, method=method))


@worksheet_function(
    "liability, 100", "estimate, lower, upper, se, k; for elliptical also alpha, rho, tau"
)
def TAILDEP(
    data: Pairs,
    k: K = None,
    show: Show = "estimate",
    method: StdfMethod = "empirical",
    x: Xs = 1,
    y: Ys = 1,
    level: Level = 0.95,
) -> Result:
    """The tail dependence function lambda(x, y). At (1, 1) it is the chance that one line is
    extreme, given that the other is."""

    def figures(point: Array) -> Figures:
        found = data.fit(cotail.tail_dependence, k=k, method=method, x=point[0], y=point[1])
        extras = "k alpha rho tau" if isinstance(found, EllipticalCoefficient) else "k"
        return Figures(found, with_interval(found, level) | attributes(found, extras))

    return report_each(data, show, np.dstack(paired("x and y", x, y)), figures)


@worksheet_function("liability", "estimate, lower, upper, se, k, p_value")
def TAIL_ETA(data: Pairs, k: K = None, show: Show = "estimate", level: Level = 0.95) -> Result:
    """Ledford and Tawn's eta: 1 if extremes come together, 1/2 if the lines are independent.
    p_value is against eta = 1."""
    found = data.fit(cotail.tail_eta, k=k)
    return report(
        data, show, Figures(found, with_interval(found, level) | attributes(found, "k p_value"))
    )


@worksheet_function("liability, {0.8,0.9,0.95}")
def CHI_PLOT(
    data: Pairs,
    u: Annotated[
        Array | None,
        Reader(read.numbers, "Quantile levels between 0 and 1. Omitted, 100 across the data."),
    ] = None,
    level: Level = 0.95,
) -> Result:
    """The chi and chi-bar diagnostics, under the header u, chi, chi_lower, chi_upper, chibar,
    chibar_lower, chibar_upper. They are n/a beyond the data, and among nil claims."""
    plot = cotail.chi_plot(data.sample, u, level=level)
    return headed(
        {
            "u": plot.u,
            "chi": plot.chi,
            "chi_lower": plot.chi_band.low,
            "chi_upper": plot.chi_band.high,
            "chibar": plot.chibar,
            "chibar_lower": plot.chibar_band.low,
            "chibar_upper": plot.chibar_band.high,
        },
        gaps=True,
    )


@worksheet_function('maxima, "ratio", "statistic"', "p_value, statistic")
def INDEP_TEST(
    data: Maxima,
    method: Annotated[str, Reader(read.word, "ratio (of likelihoods) or score.")] = "ratio",
    show: Show = "p_value",
) -> Result:
    """Tests whether two columns of maxima are independent, against the logistic model."""
    test = data.fit(cotail.independence_test, method=method)
    return report(data, show, Figures(test, attributes(test, "p_value statistic")))


@worksheet_function("maxima, 0.9")
def QUANTILE_CURVE(
    data: Maxima,
    prob: Annotated[
        float,
        Reader(read.number, "The probability that neither x nor y is exceeded, such as 0.99."),
    ],
    method: MaximaMethod = "cfg",
    margins: Annotated[
        str, Reader(read.word, "ranks (within the data) or gev (can extrapolate).")
    ] = "ranks",
) -> Result:
    """The curve on which F(x, y) = prob, under the header x, y."""
    return block(
        cotail.quantile_curve(data.sample, prob, method=method, margins=margins), ["x", "y"]
    )
