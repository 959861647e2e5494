"""Tail dependence of any number of lines."""

from __future__ import annotations

import itertools
import re
from dataclasses import dataclass, field

import numpy as np

from cotail.checks import one_of, whole
from cotail.dependence.choice import dependence_k
from cotail.dependence.eta import tail_eta
from cotail.dependence.stdf import entry_points, tail_dependence
from cotail.display import plots
from cotail.display.plots import Axes
from cotail.display.printed import DataFrame, Tabular, Titled, frame
from cotail.errors import CotailError
from cotail.labels import (
    Names,
    as_headers,
)
from cotail.numerics import Array
from cotail.sample import MOST_COLUMNS, Data, Sample, as_sample


@dataclass(frozen=True, eq=False, repr=False)
class DependenceMatrix(Titled, Tabular):
    """The tail dependence of each pair of lines, as `dependence_matrix` gives.

    Attributes
    ----------
    estimates : ndarray, shape (lines, lines)
        NaN for a pair that has no estimate. The notes say why.
    notes : tuple of str
        Cautions. Read them before you use the figures.
    names : tuple
        The names of the data's columns.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> float(cotail.dependence_matrix(claims, k=100).to_frame().loc["Loss", "ALAE"])
    0.42
    """

    estimates: Array
    notes: tuple[str, ...]
    names: Names = field(default=(), repr=False)

    def to_frame(self) -> DataFrame:
        return frame("line", as_headers(self.names), self.estimates, as_headers(self.names))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Plot the matrix, darker where the dependence is stronger.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, on a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        ax = plots.axes(ax, self.title, "", "")
        plots.matrix(ax, self.estimates, [str(name) for name in self.names])
        return ax


def dependence_matrix(
    data: Data, *, k: float | None = None, measure: str = "lambda"
) -> DependenceMatrix:
    """Estimate the tail dependence of every pair of lines.

    Parameters
    ----------
    data : array_like or DataFrame, shape (claims, lines)
        A row per claim, and a column for each of 2 to 20 lines of business.
    k : int, optional
        How many of the largest claims to use. By default each pair chooses its own.
    measure : {"lambda", "eta"}, default "lambda"
        λ(1, 1) of `tail_dependence`, or η of `tail_eta`.

    Returns
    -------
    DependenceMatrix

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> cotail.dependence_matrix(claims, k=100)
    Tail dependence of each pair of lines
      line  Loss  ALAE
      Loss     1  0.42
      ALAE  0.42     1
    """
    sample = several_lines(data, some_constant=True)
    is_eta = one_of("measure", measure, ("lambda", "eta")) == "eta"
    size = None if k is None else whole("k", k, 1, sample.n - 1)
    estimates = np.full((sample.width, sample.width), np.nan)
    notes: list[str] = []
    for i, j in itertools.combinations(range(sample.width), 2):
        try:
            found = (tail_eta if is_eta else tail_dependence)(sample.select([i, j]), k=size)
        except CotailError as error:
            own: tuple[str, ...] = (str(error),)
        else:
            estimates[i, j] = estimates[j, i] = found.estimate
            own = found.notes
        notes += [_of_pair(note, measure, i + 1, j + 1) for note in own]
    np.fill_diagonal(estimates, 1)
    title = f"{'Eta' if is_eta else 'Tail dependence'} of each pair of lines"
    return DependenceMatrix(estimates, tuple(notes), sample.names, title=title)


def extremal_coefficient(data: Data, *, k: float | None = None) -> float:
    """Estimate how many independent lines the extremes behave like.

    Parameters
    ----------
    data : array_like or DataFrame, shape (claims, lines)
        A row per claim, and a column for each of 2 to 20 lines of business.
    k : int, optional
        How many of each line's largest claims count as extreme. By default, the smallest number
        that any pair of lines would choose.

    Returns
    -------
    float
        From 1, if the lines' extremes always come together, to the number of lines if they never
        do.

    Notes
    -----
    It is the empirical l(1, …, 1): the number of claims that are among the k largest of any line,
    over k.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> cotail.extremal_coefficient(claims, k=100)
    1.58
    """
    sample = several_lines(data)
    pairs = map(sample.select, itertools.combinations(range(sample.width), 2))
    size = sample.tail_size(min(dependence_k(pair, None) for pair in pairs) if k is None else k)
    rows = np.count_nonzero((entry_points(sample, size, 1, "empirical") < 1).any(axis=0))
    return float(np.clip(rows / size, 1, sample.width))


def _of_pair(note: str, measure: str, *columns: int) -> str:
    renumbered = re.sub(r"column ([12])\b", lambda own: f"column {columns[int(own[1]) - 1]}", note)
    pair = f"{measure.title()} of columns {columns[0]} and {columns[1]}"
    return f"{pair}, {renumbered[0].lower()}{renumbered[1:]}"


def several_lines(data: Data, *, some_constant: bool = False) -> Sample:
    sample = as_sample(data, some_constant=some_constant)
    if not 2 <= sample.width <= MOST_COLUMNS:
        raise CotailError(
            f"data must have from 2 to {MOST_COLUMNS} columns, not {sample.width}. Give a row per "
            "claim and a column per line of business."
        )
    return sample
