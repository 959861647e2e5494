"""Quantiles, layers and treaties, all from FAILPROB's survival curve."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Annotated

import numpy as np

import cotail
from cotail.tables import Cell, Result
from cotail.toolkit import Array, paired
from cotail_addin.cells import arguments as read
from cotail_addin.cells.results import block, to_cell
from cotail_addin.functions.common import (
    Level,
    Lines,
    Retentions,
    Show,
    TailKs,
    TailMargins,
    TailMethod,
    Weights,
)
from cotail_addin.functions.declaration import Reader, worksheet_function
from cotail_addin.functions.figures import Figures, attributes, bounds, report, report_each

_LIMIT = "The most the layer pays on one claim: one number, or a range like retention."


@worksheet_function("fires, 0.001, {1,0.5}", "estimate, lower, upper, tvar, empirical, method")
def TAIL_QUANTILE(
    data: Lines,
    prob: Annotated[
        Array,
        Reader(
            read.numbers,
            "The probability of exceedance per claim, such as 0.001; a range gives a range.",
        ),
    ],
    weights: Weights = None,
    show: Show = "estimate",
    k: TailKs = None,
    margins: TailMargins = "auto",
    level: Level = 0.95,
    method: TailMethod = "auto",
) -> Result:
    """The retention that a claim's weighted loss exceeds with the given probability."""
    curve = data.fit(cotail.fit_joint_tail, k=k, margins=margins, method=method).curve(weights)

    def figures(chance: float) -> Figures:
        found = curve.quantile(chance)
        interval = bounds(found.confidence_interval, level)
        labelled = {"estimate": found.estimate, **interval, **attributes(found, "tvar empirical")}
        return Figures(found, labelled, by_label={"method": curve.method})

    return report_each(data, show, prob, figures)


@worksheet_function(
    "fires, 50, 50, {1,0.5}",
    "estimate, lower, upper, attach_prob, exhaust_prob, burning_cost, method",
)
def LAYER_LOSS(
    data: Lines,
    retention: Retentions,
    limit: Annotated[
        Array | None,
        Reader(read.numbers, f"{_LIMIT} Omitted, there is no limit."),
    ] = None,
    weights: Weights = None,
    show: Show = "estimate",
    k: TailKs = None,
    margins: TailMargins = "auto",
    level: Level = 0.95,
    method: TailMethod = "auto",
) -> Result:
    """The expected loss per claim to the layer limit xs retention."""
    curve = data.fit(cotail.fit_joint_tail, k=k, margins=margins, method=method).curve(weights)

    def figures(terms: Array) -> Figures:
        layer = cotail.layer_loss(curve, *terms)
        interval = {"lower": partial(layer.lower, level), "upper": partial(layer.upper, level)}
        others = attributes(layer, "attach_prob exhaust_prob burning_cost")
        labelled = {"estimate": layer.estimate, **interval, **others}
        return Figures(layer, labelled, by_label={"method": curve.method})

    return report_each(data, show, _layers(retention, limit), figures)


_TREATY = "expected_loss sd rate_on_line reinstatement_premium loss_1_in_200 burning_cost"


@worksheet_function(
    "fires, 50, 50, 159, {1,0.5}",
    "premium, lower, upper, " + _TREATY.replace(" ", ", ") + ", method",
)
def LAYER_PRICE(
    data: Lines,
    retention: Retentions,
    limit: Annotated[Array, Reader(read.numbers, _LIMIT)],
    frequency: Annotated[
        float,
        Reader(
            read.number,
            "The expected number of claims a year, of the kind and size that data holds.",
        ),
    ],
    weights: Weights = None,
    show: Show = "premium",
    reinstatements: Annotated[
        float | None,
        Reader(
            read.number, "How many times the limit is restored in a year. Omitted, there is no cap."
        ),
    ] = None,
    rate: Annotated[
        tuple[float, ...] | float,
        Reader(
            read.number_list,
            "The reinstatement premium, pro rata of amount, where 1 is 100%: one number, or one "
            "per reinstatement.",
        ),
    ] = 0,
    aad: Annotated[float, Reader(read.number, "The annual aggregate deductible.")] = 0,
    loading: Annotated[
        float, Reader(read.number, "The loading on the expected loss, where 0.2 is 20%.")
    ] = 0,
    k: TailKs = None,
    margins: TailMargins = "auto",
    level: Level = 0.95,
    aal: Annotated[
        float | None, Reader(read.number, "The annual aggregate limit, which applies after aad.")
    ] = None,
    size: Annotated[
        float | None,
        Reader(
            read.number,
            "Makes the number of claims negative binomial, with variance mean + mean^2/size. "
            "Omitted, it is Poisson.",
        ),
    ] = None,
    method: TailMethod = "auto",
) -> Result:
    """The annual premium for the layer limit xs retention."""
    curve = data.fit(cotail.fit_joint_tail, k=k, margins=margins, method=method).curve(weights)

    def figures(terms: Array) -> Figures:
        price = cotail.price_treaty(
            curve,
            terms[0],
            terms[1],
            frequency,
            reinstatements=reinstatements,
            rate=rate,
            aad=aad,
            loading=loading,
            aal=aal,
            size=size,
        )
        interval = bounds(price.confidence_interval, level)
        labelled = {"premium": price.premium, **interval, **attributes(price, _TREATY)}
        return Figures(price, labelled, by_label={"method": curve.method})

    return report_each(data, show, _layers(retention, limit), figures)


@worksheet_function('three_lines, 0.05, , "share"', "all, line, tvar, share, lower, upper")
def TAIL_ALLOCATION(
    data: Lines,
    prob: Annotated[
        float,
        Reader(read.number, "The probability that a claim's total passes the level, such as 0.01."),
    ],
    weights: Weights = None,
    show: Show = "all",
    level: Level = 0.95,
) -> Result:
    """Each weighted line's mean on the claims whose total passes TAIL_QUANTILE's level, for sharing
    capital. The header is line, tvar, share, lower, upper, and the last row is the total."""
    tail = data.fit(cotail.fit_joint_tail, k=None, margins="auto", method="auto")
    found = tail.allocation(prob, weights)
    interval = cache(partial(found.confidence_interval, level))
    columns: dict[str, Callable[[], Sequence[Cell]]] = {
        "line": lambda: [*map(to_cell, data.names), "Total"],
        "tvar": lambda: block([*found.tvar, found.total])[0],
        "share": lambda: block([*found.share, 1])[0],
        "lower": lambda: block(interval().low, gaps=True)[0],
        "upper": lambda: block(interval().high, gaps=True)[0],
    }
    if show in columns:
        return [[cell] for cell in columns[show]()]
    if show == "all":
        return [list(columns), *map(list, zip(*(column() for column in columns.values())))]
    return report(data, show, Figures(found, {}, also=tuple(columns)))


def _layers(retention: Array, limit: Array | None) -> Array:
    return np.dstack(
        [retention] if limit is None else paired("retention and limit", retention, limit)
    )
