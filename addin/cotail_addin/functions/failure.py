"""Failure probabilities."""

from collections.abc import Callable
from functools import partial
from typing import Annotated

import numpy as np

import cotail
from cotail import FailureProbability, JointTail
from cotail.tables import Result
from cotail.toolkit import Array, one_of, whole
from cotail_addin.cells import arguments as read
from cotail_addin.cells.results import block
from cotail_addin.functions.common import (
    Ks,
    Level,
    Lines,
    Pairs,
    Retention,
    Retentions,
    Show,
    TailKs,
    TailMargins,
    TailMethod,
    Weights,
)
from cotail_addin.functions.declaration import Reader, worksheet_function
from cotail_addin.functions.figures import Figures, attributes, bounds, report, report_each
from cotail_addin.functions.sharing import Dataset

Ke = Annotated[
    float | None,
    Reader(
        read.number,
        "Selects the paper's estimator, and says how far it inflates the claims: its k times e, at "
        "least the number of rows.",
    ),
]
LABELS = (
    "estimate, lower, upper, se, return_period, count, ke, k1, k2…, gamma1, gamma2…, empirical, "
    "empirical_lower, empirical_upper, method"
)


@worksheet_function("fires, 100, {1,0.5}", LABELS)
def FAILPROB(
    data: Lines,
    retention: Retentions,
    weights: Weights = None,
    show: Show = "estimate",
    k: TailKs = None,
    ke: Ke = None,
    margins: TailMargins = "auto",
    level: Level = 0.95,
    method: TailMethod = "auto",
) -> Result:
    """The probability that one claim's weighted loss exceeds the retention."""
    tail = _fit(data, k, margins, method, by_paper=ke is not None)
    curve = tail.curve(weights)
    return report_each(
        data, show, retention, lambda r: _figures(tail, curve.probability(r, ke=ke), level)
    )


@worksheet_function("fires, 100, {1,0.5}")
def FAILPROB_PATH(
    data: Lines,
    retention: Retention,
    weights: Weights = None,
    k: Ks = None,
    margins: Annotated[
        str, Reader(read.word, "How tails are fitted: gpd, moment or hill. auto means gpd here.")
    ] = "gpd",
    level: Level = 0.95,
) -> Result:
    """The paper's stability plot: its estimate against ke, under the header ke, count, estimate,
    lower, upper. Trust that estimate where the path is flat."""
    rows = []
    for step in _fit(data, k, margins, "auto", by_paper=True).curve(weights).path(retention):
        interval = step.confidence_interval(level)
        rows.append([step.ke, step.count, step.estimate, interval.low, interval.high])
    return block(rows, ["ke", "count", "estimate", "lower", "upper"])


@worksheet_function("fires, {30,30}", LABELS)
def JOINTPROB(
    data: Lines,
    levels: Annotated[
        Array, Reader(read.numbers, "One level per column. Several rows give a column of results.")
    ],
    mode: Annotated[
        float | str,
        Reader(
            read.number_or_word,
            "all: every column exceeds its level. any: at least one. A number m: at least m.",
        ),
    ] = "all",
    show: Show = "estimate",
    k: TailKs = None,
    ke: Ke = None,
    margins: TailMargins = "auto",
    level: Level = 0.95,
    method: TailMethod = "auto",
) -> Result:
    """The probability that all, any, or at least so many of a claim's amounts exceed their
    levels."""
    regions = {"all": cotail.AllExceed, "any": cotail.AnyExceeds}
    region: Callable[[Array], cotail.FailureSet]
    if isinstance(mode, str):
        region = regions[one_of("mode, if not a number,", mode, list(regions))]
    else:
        region = partial(cotail.AtLeastExceed, count=whole("mode", mode, 1, data.sample.width))
    tail = _fit(data, k, margins, method, by_paper=ke is not None)
    rows = levels.T if levels.shape == (data.sample.width, 1) else levels
    return report_each(
        data,
        show,
        rows[:, None],
        lambda row: _figures(tail, tail.probability(region(row), ke=ke), level),
    )


@worksheet_function("fires, {0,150;40,60;100,0}", LABELS)
def FAILPROB_CURVE(
    data: Pairs,
    boundary: Annotated[
        Array,
        Reader(
            read.points,
            "Two columns, x and y: the corners of a falling line. It continues flat to the right, "
            "and nothing fails left of its first point.",
        ),
    ],
    show: Show = "estimate",
    k: TailKs = None,
    ke: Ke = None,
    margins: TailMargins = "auto",
    level: Level = 0.95,
    method: TailMethod = "auto",
) -> Result:
    """The probability that a claim lies above a boundary that you draw."""
    tail = _fit(data, k, margins, method, by_paper=ke is not None)
    return report(
        data, show, _figures(tail, tail.probability(cotail.AboveCurve(boundary), ke=ke), level)
    )


@worksheet_function("fires")
def TAIL_SCENARIOS(
    data: Lines,
    rows: Annotated[
        float, Reader(read.number, "The most claims to list. Fewer give rougher prices.")
    ] = 5000,
) -> Result:
    """The fitted law as claims with weights that sum to 1, under a header. SUMPRODUCT over them
    prices any wording, and pasting them as values freezes the fit."""
    found = _fit(data, None, "auto", "auto", by_paper=False).scenarios(rows)
    return block(np.column_stack([found.weights, found.amounts]), ["weight", *data.names])


def _fit(
    data: Dataset, k: tuple[float, ...] | None, margins: str, method: str, *, by_paper: bool
) -> JointTail:
    tails = "gpd" if by_paper and margins == "auto" else margins
    return data.fit(cotail.fit_joint_tail, k=k, margins=tails, method=method)


def _gamma(column: int, margin: cotail.ParetoTail) -> float:
    if margin.k is None:
        raise cotail.UndefinedError(f"Column {column} has no claims, and so no gamma.")
    return margin.shape


def _figures(tail: JointTail, found: FailureProbability, level: float) -> Figures:
    return Figures(
        found,
        {
            "estimate": found.estimate,
            **bounds(found.confidence_interval, level),
            **attributes(found, "se return_period count ke"),
            **{f"k{j}": margin.k or 0 for j, margin in enumerate(tail.margins, 1)},
            **{f"gamma{j}": partial(_gamma, j, margin) for j, margin in enumerate(tail.margins, 1)},
            "empirical": found.empirical,
            **bounds(found.empirical_interval, level, "empirical_"),
        },
        by_label={"method": found.method},
    )
