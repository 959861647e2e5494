"""The conditional extremes model of Heffernan and Tawn (2004), on Laplace margins.

Given that one line X is large, each other is Y = aX + X^b Z, where Z does not depend on X.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field

import numpy as np
import scipy

from cotail.checks import one_of, unknown_word, whole
from cotail.dependence.many_lines import several_lines
from cotail.display.printed import DataFrame, Tabular, Titled, frame
from cotail.errors import CotailError, UndefinedError
from cotail.labels import (
    Names,
    as_headers,
    in_words,
)
from cotail.margins.caps import check_caps
from cotail.margins.index import few_rows_notes
from cotail.margins.tail import gpd_tail
from cotail.numerics import Array, Indices, floats
from cotail.sample import FEWEST_ROWS, Data, Sample
from cotail.ties import NOTICEABLE, SWAMPING, tie_chance

_POWERS = np.linspace(-3, 1, 81)  # b is sought among these first; below -1 little changes
_ROWS = 4.0  # the default k, in multiples of √n: a and b are hard to tell apart on fewer


@dataclass(frozen=True)
class ConditionalLine:
    """One line's part of a `ConditionalFit`: Y = aX + X^b Z, given that X is large.

    Attributes
    ----------
    a : float
        From −1 to 1. It is 1 if the lines' extremes come together, and 0 if they are independent.
    b : float
        Below 1. It says how fast the spread of Y grows with X.
    mu, sigma : float
        The mean and the standard deviation of Z.
    loglik : float
        The log-likelihood, as if Z were normal.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> line = cotail.conditional_extremes(claims, "ALAE", k=100)["Loss"]
    >>> round(line.a, 2), round(line.b, 2)
    (0.35, 0.25)
    """

    a: float
    b: float
    mu: float
    sigma: float
    loglik: float


@dataclass(frozen=True, eq=False, repr=False)
class ConditionalFit(Titled, Tabular):
    """The other lines given that one is large, as `conditional_extremes` gives.

    Index it by a column's name, or by its number from 1, for that `ConditionalLine`.

    Attributes
    ----------
    lines : dict of int to ConditionalLine
        By column number, from 1.
    missing : dict of int to str
        For any other column, why it has no fit.
    k : int
        How many of the given line's largest claims were used.
    threshold : float
        The amount of the given line that they exceed.
    notes : tuple of str
        Cautions. Read them before you use the figures.
    names : tuple
        The names of the data's columns.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> fit = cotail.conditional_extremes(claims, "ALAE", k=100)
    >>> fit["Loss"] == fit[1], fit.threshold
    (True, 36703.0)
    """

    lines: dict[int, ConditionalLine]
    missing: dict[int, str]
    k: int
    threshold: float
    notes: tuple[str, ...]
    names: Names = field(default=(), repr=False)

    def __getitem__(self, column: int | str) -> ConditionalLine:
        number = _column_number("column", column, self.names) if isinstance(column, str) else column
        if number in self.missing:
            raise UndefinedError(self.missing[number])
        return self.lines[number]

    def to_frame(self) -> DataFrame:
        names = as_headers(self.names)
        fitted = [names[number - 1] for number in self.lines]
        return frame("line", fitted, [asdict(line) for line in self.lines.values()])

    def _cautions(self) -> Sequence[str]:
        return (*self.missing.values(), *self.notes)

    @property
    def loglik(self) -> float:
        """The normal working log-likelihood, summed over the lines."""
        return sum(self[column].loglik for column in (*self.lines, *self.missing))


def conditional_extremes(
    data: Data, which: float | str, *, k: float | None = None, margins: str = "gpd"
) -> ConditionalFit:
    """Fit how the other lines behave when one is large, by the model of Heffernan and Tawn.

    Parameters
    ----------
    data : array_like or DataFrame, shape (claims, lines)
        A row per claim, and a column for each of 2 to 20 lines of business.
    which : int or str
        The line that is large: its column's name, or its number from 1.
    k : int, optional
        How many of that line's largest claims to use, less than half of them. By default it is
        chosen from the data.
    margins : {"gpd", "ranks"}, default "gpd"
        How amounts become probabilities. ``gpd`` uses a fitted GPD for each line's k largest, and
        ranks below.

    Returns
    -------
    ConditionalFit

    Notes
    -----
    On Laplace margins, given a large X, each other line is Y = aX + X^b Z, where Z does not depend
    on X. a = 1 and b = 0 mean that extremes come together, and a = b = 0 that they are independent.

    Examples
    --------
    >>> import cotail
    >>> claims = cotail.load_sample("lossalae")
    >>> cotail.conditional_extremes(claims, "ALAE", k=100).to_frame()["a"].round(2).to_dict()
    {'Loss': 0.35}
    """
    sample, margins = several_lines(data), one_of("margins", margins, ("gpd", "ranks"))
    lead = _column_number("which", which, sample.names) - 1
    size = _tail_size(sample, lead, k)
    threshold = float(sample.descending[lead, size])
    rows = np.flatnonzero(sample.columns[lead] > threshold)
    if (values := np.unique(sample.columns[lead, rows]).size) < FEWEST_ROWS:
        raise CotailError(
            f"Too few rows in the tail, or ties swamp it: column {lead + 1} has {values} different "
            f"values above {threshold:,.10g}, and a fit needs {FEWEST_ROWS}. Raise k."
        )
    rows = rows[np.lexsort(sample.columns[:, rows])]  # the same rounding in any row order
    x, notes = _laplace(sample, lead, rows, size, margins)
    lines, missing = {}, {}
    for column in (j for j in range(sample.width) if j != lead):
        try:
            if (ties := tie_chance(np.sort(sample.columns[column, rows]))) > SWAMPING:
                raise UndefinedError(
                    f"it is too often nil or tied where column {lead + 1} is large."
                )
            if ties > NOTICEABLE:
                notes += (
                    f"Many ties: column {column + 1} is often nil or tied, so its fit is rough. "
                    "Check it against TAILDEP.",
                )
            y, own = _laplace(sample, column, rows, size, margins)
            lines[column + 1] = line = _regression(x, y)
            notes += own + _boundary_notes(column + 1, line)
        except UndefinedError as error:
            missing[column + 1] = f"No fit for column {column + 1}: {error}"
    if not lines:
        raise CotailError(next(iter(missing.values())))
    notes = few_rows_notes(rows.size) + notes
    title = f"Conditional extremes of {in_words(sample.names)}, given {sample.names[lead]}"
    return ConditionalFit(lines, missing, size, threshold, notes, sample.names, title=title)


def _column_number(argument: str, column: float | str, names: Names) -> int:
    """From 1."""
    if not isinstance(column, str):
        return whole(argument, column, 1, len(names))
    if names.count(column) != 1:
        raise unknown_word(argument, column, [str(name) for name in names])
    return names.index(column) + 1


def _tail_size(sample: Sample, lead: int, k: float | None) -> int:
    """The threshold must be above the median, where the Laplace scale is positive."""
    most = (sample.n - 1) // 2
    if most < FEWEST_ROWS:
        raise CotailError(
            f"data has too few rows: {sample.n}. Give at least {2 * FEWEST_ROWS + 1}."
        )
    if k is not None:
        return whole("k", k, 1, most)
    hit = int(np.count_nonzero(sample.columns[lead] > sample.ascending[lead, 0])) + 1
    return max(min(round(_ROWS * math.sqrt(hit)), hit // 3), FEWEST_ROWS)


def _laplace(
    sample: Sample, column: int, rows: Indices, k: int, margins: str
) -> tuple[Array, tuple[str, ...]]:
    beyond, notes = sample.depths(rows)[column] / (sample.n + 1), tuple[str, ...]()
    if margins == "gpd":
        descending, values = sample.descending[column], sample.columns[column, rows]
        tail, notes = gpd_tail(descending, k), check_caps(descending, k, column + 1)
        fitted = np.exp(-tail.log_period(np.maximum(values, tail.threshold)))
        beyond = np.where(values > tail.threshold, fitted, beyond)
        if not beyond.all():
            raise UndefinedError('its fitted tail ends at its largest claim. Use margins "ranks".')
    return floats(np.sign(beyond - 0.5) * np.log(2 * np.minimum(beyond, 1 - beyond))), notes


def _regression(x: Array, y: Array) -> ConditionalLine:
    """For a given b, the best a is the slope of Y/X^b on X^(1−b), so only b is searched for."""

    def fitted(b: float) -> ConditionalLine:
        response, regressor = y * x**-b, x ** (1 - b)
        centred = regressor - regressor.mean()
        a = float(np.clip(centred @ response / max(centred @ centred, 1e-300), -1, 1))
        z = response - a * regressor
        # As in texmex, with the standard deviation on k − 1 degrees of freedom.
        sigma = max(float(z.std(ddof=1)), 1e-9)
        loglik = -x.size * math.log(sigma * math.sqrt(2 * math.pi)) - (x.size - 1) / 2
        return ConditionalLine(a, b, float(z.mean()), sigma, loglik - b * float(np.log(x).sum()))

    if np.allclose(np.abs(y), x) and np.ptp(np.sign(y)) == 0:
        return fitted(0)  # with no noise at all, any b fits
    best = max(map(fitted, _POWERS.tolist()), key=lambda line: line.loglik)
    step = _POWERS[1] - _POWERS[0]
    bounds = np.clip([best.b - step, best.b + step], _POWERS[0], 1 - 1e-6)
    found = scipy.optimize.minimize_scalar(
        lambda b: -fitted(b).loglik, bounds=bounds, method="bounded", options={"xatol": 1e-8}
    )
    return fitted(float(found.x))


def _boundary_notes(column: int, line: ConditionalLine) -> tuple[str, ...]:
    if abs(line.a) < 1 and _POWERS[0] + 1e-4 < line.b < 1 - 1e-4:
        return ()
    return (
        f"Fit on the boundary: for column {column}, a or b stopped at the edge of its range. "
        "With a = 1, extremes come together.",
    )
