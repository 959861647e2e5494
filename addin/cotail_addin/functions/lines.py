"""Tail dependence of any number of lines."""

import itertools
import math
from functools import partial
from types import SimpleNamespace
from typing import Annotated

import numpy as np

import cotail
from cotail import ConditionalFit, CotailError, DependenceMatrix
from cotail.tables import Result
from cotail.toolkit import unknown_word
from cotail_addin.cells import arguments as read
from cotail_addin.cells.results import MISSING, block
from cotail_addin.functions.common import K, Lines, Show
from cotail_addin.functions.declaration import Reader, worksheet_function
from cotail_addin.functions.figures import Figures, Labelled, attributes, report

_MEASURES = ("lambda", "eta")


@worksheet_function("three_lines, 50", "lambda, eta")
def TAILDEP_MATRIX(data: Lines, k: K = None, show: Show = "lambda") -> Result:
    """TAILDEP or TAIL_ETA of every pair of columns, as a square matrix with no header. Without k,
    each pair chooses its own."""

    def matrix(measure: str) -> DependenceMatrix:
        return data.fit(cotail.dependence_matrix, k=k, measure=measure)

    if show in _MEASURES:
        if np.isfinite(matrix(show).estimates).sum() == data.sample.width:
            raise CotailError(matrix(show).notes[0])
        return block(matrix(show).estimates, gaps=True)
    if show not in ("n", "notes", "all"):
        raise unknown_word("show", show, [*_MEASURES, "n", "notes", "all"])
    pairs = list(itertools.combinations(range(data.sample.width), 2))
    labelled = {
        f"{measure}{i + 1}_{j + 1}": MISSING if math.isnan(value) else value
        for measure in _MEASURES
        for i, j in pairs
        for value in [matrix(measure).estimates[i, j]]
    }
    notes = [note for measure in _MEASURES for note in matrix(measure).notes]
    return report(data, show, Figures(SimpleNamespace(notes=notes), labelled))


@worksheet_function("three_lines, 50")
def EXTREMAL_COEF(data: Lines, k: K = None) -> Result:
    """l(1, …, 1), the effective number of independent lines: 1 if extremes always come together,
    and the number of columns if they never do."""
    return data.fit(cotail.extremal_coefficient, k=k)


@worksheet_function(
    'three_lines, 1, 50, "a2"',
    "all, a1, b1, mu1, sigma1, a2… by column number, loglik, k, threshold",
)
def COND_EXTREMES(
    data: Lines,
    which: Annotated[float, Reader(read.number, "The number of the column that is large, from 1.")],
    k: K = None,
    show: Show = "all",
    margins: Annotated[
        str, Reader(read.word, "gpd (ranks, and a GPD above the threshold) or ranks.")
    ] = "gpd",
) -> Result:
    """Heffernan and Tawn's model: given that one line X is large, each other is aX + X^b Z on the
    Laplace scale. a is 1 if extremes come together, and 0 for independence."""
    fit = data.fit(cotail.conditional_extremes, which, k=k, margins=margins)
    labelled: Labelled = {
        f"{name}{column}": partial(_parameter, fit, column, name)
        for column in sorted([*fit.lines, *fit.missing])
        for name in ("a", "b", "mu", "sigma")
    }
    return report(data, show, Figures(fit, labelled | attributes(fit, "loglik k threshold")))


def _parameter(fit: ConditionalFit, column: int, name: str) -> float:
    return float(getattr(fit[column], name))
