"""The tail of one column."""

from typing import Annotated, Any

import numpy as np

import cotail
from cotail.tables import Result
from cotail.toolkit import Array
from cotail_addin.cells import arguments as read
from cotail_addin.cells.results import headed
from cotail_addin.functions.common import K, Level, Show
from cotail_addin.functions.declaration import Reader, worksheet_function
from cotail_addin.functions.figures import (
    Figures,
    attributes,
    bounds,
    parameters,
    report,
    report_each,
    with_interval,
)
from cotail_addin.functions.sharing import Dataset, dataset

OneColumn = Annotated[Dataset, Reader(dataset, "One column of amounts.")]


@worksheet_function("expenses, {50,100,200}")
def MEAN_EXCESS(
    data: OneColumn,
    k: Annotated[
        Array | None,
        Reader(read.numbers, "Numbers of largest claims, a row each. Omitted, up to 500 of them."),
    ] = None,
    level: Level = 0.95,
) -> Result:
    """The mean excess plot, under the header k, threshold, mean_excess, lower, upper. A GPD tail
    rises in a line. From gamma = 1/2 the normal band is too narrow."""
    plot = cotail.mean_excess(data.sample, k, level=level)
    columns = {"k": plot.k, "threshold": plot.threshold, "mean_excess": plot.mean_excess}
    return headed(columns | {"lower": plot.band.low, "upper": plot.band.high}, gaps=True)


@worksheet_function("expenses, 100")
def TAIL_QQ(
    data: OneColumn,
    k: Annotated[
        float | None,
        Reader(read.number, "Plot the GPD fitted to this many claims. Omitted, the default tail."),
    ] = None,
    level: Level = 0.95,
) -> Result:
    """The QQ plot of the largest claims, from the top, under the header observed, fitted, lower,
    upper. If the fitted tail is right, each claim should lie between its bounds."""
    plot = data.fit(cotail.tail_qq, k=k, level=level)
    columns = {"observed": plot.observed, "fitted": plot.fitted}
    return headed(columns | {"lower": plot.band.low, "upper": plot.band.high})


@worksheet_function("expenses, 100", "estimate, lower, upper, se, k, threshold")
def TAIL_INDEX(
    data: OneColumn,
    k: Annotated[
        Array | None,
        Reader(
            read.numbers,
            "How many of the largest claims to use; a range gives the Hill plot. Omitted, it is "
            "chosen from the data.",
        ),
    ] = None,
    method: Annotated[
        str, Reader(read.word, "hill (Pareto-like tails only), moment or gpd.")
    ] = "hill",
    show: Show = "estimate",
    level: Level = 0.95,
) -> Result:
    """The extreme value index gamma. The larger it is, the heavier the tail; from 1 upward there
    is no finite mean."""

    def figures(size: float | None) -> Figures:
        found = cotail.tail_index(data.sample, k=size, method=method)
        return Figures(found, with_interval(found, level) | attributes(found, "k threshold"))

    return report_each(data, show, np.array([[None]]) if k is None else k, figures)


@worksheet_function(
    'expenses, 100, , "shape"',
    "all, scale, shape, each with _se, _lower, _upper; threshold, k, deviance, "
    "shape_profile_lower, shape_profile_upper, fit_p_value",
)
def GPD_FIT(
    data: OneColumn,
    k: K = None,
    threshold: Annotated[
        float | None, Reader(read.number, "Fit the claims above this amount, instead of giving k.")
    ] = None,
    show: Show = "all",
    level: Level = 0.95,
    limits: Annotated[
        Any,
        Reader(
            read.as_given,
            "A column of policy limits beside data. An amount at or above its limit is censored, "
            "and a blank is no limit.",
        ),
    ] = None,
) -> Result:
    """The generalised Pareto distribution, fitted to the largest claims by maximum likelihood."""
    if limits is None:
        fit = data.fit(cotail.fit_gpd, k=k, threshold=threshold)
    else:
        own = read.beside("limits", limits, data.rows)
        fit = cotail.fit_gpd(data.sample, k=k, threshold=threshold, limits=own)
    labelled = parameters(fit, level) | attributes(fit, "threshold k deviance")
    later = bounds(fit.shape_profile_interval, level, "shape_profile_") | attributes(
        fit, "fit_p_value"
    )
    return report(data, show, Figures(fit, labelled, later=later))


@worksheet_function(
    'first_maxima, "shape"', "all, loc, scale, shape, each with _se, _lower, _upper; deviance"
)
def GEV_FIT(data: OneColumn, show: Show = "all", level: Level = 0.95) -> Result:
    """The generalised extreme value distribution, fitted to maxima by maximum likelihood."""
    fit = data.fit(cotail.fit_gev)
    return report(data, show, Figures(fit, parameters(fit, level) | attributes(fit, "deviance")))


@worksheet_function("first_maxima, 120", "estimate, lower, upper")
def RETURN_LEVEL(
    data: Annotated[Dataset, Reader(dataset, "One column of maxima, a row per block of time.")],
    period: Annotated[
        Array,
        Reader(read.numbers, "The return period in blocks, such as 100; a range gives a range."),
    ],
    show: Show = "estimate",
    level: Level = 0.95,
) -> Result:
    """The level that a maximum passes once in period blocks, from a GEV. The interval is by profile
    likelihood."""

    def figures(blocks: float) -> Figures:
        found = data.fit(cotail.return_level, blocks)
        return Figures(
            found, {"estimate": found.estimate, **bounds(found.confidence_interval, level)}
        )

    return report_each(data, show, period, figures)
