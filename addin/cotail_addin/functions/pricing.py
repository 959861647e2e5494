"""Quantiles, layers and treaties, all from FAILPROB's survival curve."""

from functools import partial
from typing import Annotated

import numpy as np

import cotail
from cotail.tables import Result
from cotail.toolkit import Array, paired
from cotail_addin.cells import arguments as read
from cotail_addin.functions.common import (
    Level,
    Lines,
    Retentions,
    Show,
    TailKs,
    TailMargins,
    Weights,
)
from cotail_addin.functions.declaration import Reader, worksheet_function
from cotail_addin.functions.figures import Figures, attributes, bounds, report_each

_LIMIT = "The most the layer pays on one claim: one number, or a range like retention."


@worksheet_function("fires, 0.001, {1,0.5}", "estimate, lower, upper, tvar, empirical")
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
) -> Result:
    """The retention that a claim's weighted loss exceeds with the given probability."""
    curve = data.fit(cotail.fit_joint_tail, k=k, margins=margins).curve(weights)

    def figures(chance: float) -> Figures:
        found = curve.quantile(chance)
        interval = bounds(found.confidence_interval, level)
        return Figures(
            found, {"estimate": found.estimate, **interval, **attributes(found, "tvar empirical")}
        )

    return report_each(data, show, prob, figures)


@worksheet_function(
    "fires, 50, 50, {1,0.5}", "estimate, lower, upper, attach_prob, exhaust_prob, burning_cost"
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
) -> Result:
    """The expected loss per claim to the layer limit xs retention."""
    curve = data.fit(cotail.fit_joint_tail, k=k, margins=margins).curve(weights)

    def figures(terms: Array) -> Figures:
        layer = cotail.layer_loss(curve, *terms)
        interval = {"lower": partial(layer.lower, level), "upper": partial(layer.upper, level)}
        others = attributes(layer, "attach_prob exhaust_prob burning_cost")
        return Figures(layer, {"estimate": layer.estimate, **interval, **others})

    return report_each(data, show, _layers(retention, limit), figures)


_TREATY = "expected_loss sd rate_on_line reinstatement_premium loss_1_in_200 burning_cost"


@worksheet_function(
    "fires, 50, 50, 159, {1,0.5}", "premium, lower, upper, " + _TREATY.replace(" ", ", ")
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
) -> Result:
    """The annual premium for the layer limit xs retention."""
    curve = data.fit(cotail.fit_joint_tail, k=k, margins=margins).curve(weights)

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
        return Figures(price, {"premium": price.premium, **interval, **attributes(price, _TREATY)})

    return report_each(data, show, _layers(retention, limit), figures)


def _layers(retention: Array, limit: Array | None) -> Array:
    return np.dstack(
        [retention] if limit is None else paired("retention and limit", retention, limit)
    )
