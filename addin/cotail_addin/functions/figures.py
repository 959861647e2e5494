"""The ``show`` argument: one figure of a result, or a table of them all."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import zip_longest
from typing import Any, Protocol, TypeVar

import numpy as np

from cotail import CotailError, CurveBand, Estimate, Interval, UndefinedError
from cotail.tables import Cell, Result
from cotail.toolkit import Array, Fit, unknown_word
from cotail_addin.cells.results import MISSING, notes_cell, notes_rows, to_cell
from cotail_addin.functions.sharing import Dataset

T = TypeVar("T")
MOST_VALUES = 10_000
ENDS = "lower", "upper"
Labelled = dict[str, Any]  # a number, or a function for one that is costly or may not exist


class HasNotes(Protocol):
    @property
    def notes(self) -> Sequence[str]: ...


@dataclass(frozen=True)
class Figures:
    """The labelled figures of ``result``, whose notes go with them."""

    result: HasNotes
    labelled: Labelled
    also: tuple[str, ...] = ()  # valid labels that the function answers itself
    later: Labelled = field(default_factory=dict)  # after the notes, so released rows stay put
    by_label: Labelled = field(default_factory=dict)  # not in "all", whose shape is released


def bounds(interval: Callable[[float], Interval], level: float, prefix: str = "") -> Labelled:
    once = cache(lambda: interval(level))
    return {prefix + "lower": lambda: once().low, prefix + "upper": lambda: once().high}


def band_end(
    show: str, fit: Callable[..., Any], band: Callable[..., CurveBand], points: Array, level: float
) -> Array:
    """One of the ``ENDS`` of a pointwise ``band``. Through a data set's ``fit``, they share it."""
    check_count(points.size)
    found: CurveBand = fit(band, tuple(points.ravel().tolist()), level=level)
    return (found.low if show == "lower" else found.high).reshape(points.shape)


def with_interval(value: Estimate, level: float, name: str = "") -> Labelled:
    """``estimate, lower, upper, se``; or ``name, name_se, name_lower, name_upper``."""
    se = {f"{name}_se" if name else "se": lambda: value.standard_error}
    limits = bounds(value.confidence_interval, level, name and name + "_")
    return (
        {name: value.estimate, **se, **limits}
        if name
        else {"estimate": value.estimate, **limits, **se}
    )


def parameters(fit: Fit, level: float) -> Labelled:
    each = (with_interval(value, level, name) for name, value in fit.parameters.items())
    return {label: figure for labelled in each for label, figure in labelled.items()}


def attributes(result: object, names: str) -> Labelled:
    return {name: lambda name=name: getattr(result, name) for name in names.split()}


def check_count(values: int) -> None:
    if values > MOST_VALUES:
        raise CotailError(f"Too many values in one call: the limit is {MOST_VALUES:,}. Give fewer.")


def report(data: Dataset, show: str, figures: Figures) -> Result:
    return report_each(data, show, np.zeros((1, 1)), lambda _: figures)


def report_each(
    data: Dataset, show: str, inputs: Array, figures_at: Callable[[Any], Figures]
) -> Result:
    """The result has the shape of ``inputs``; with "all" it has a column for each of them."""
    check_count(inputs.shape[0] * inputs.shape[1])
    grid = [[_attempt(figures_at, value) for value in row] for row in inputs]
    results = [each for row in grid for each in row]
    first = next((each for each in results if isinstance(each, Figures)), None)
    if first is None:
        raise UndefinedError(str(results[0]))
    valid = [*first.labelled, *first.later, *first.by_label, *first.also, "n", "notes", "all"]
    valid = list(dict.fromkeys(valid))
    if show not in valid:
        # The variants of each parameter are summed up, so that the list fits in a cell.
        short = [label for label in valid if label.rpartition("_")[0] not in valid]
        variants = [label.rpartition("_")[2] for label in valid if label not in short]
        raise unknown_word(
            "show", show, [*short, *(f"…_{each}" for each in dict.fromkeys(variants))]
        )
    if show == "all":
        return _table(data, first, results)
    cells = [[_figure(data, each, show) for each in row] for row in grid]
    if all(isinstance(cell, UndefinedError) for row in cells for cell in row):
        raise UndefinedError(f"{show}: {cells[0][0]}")
    shown = [list(map(_or_missing, row)) for row in cells]
    return shown[0][0] if len(shown) == len(shown[0]) == 1 else shown


def _attempt(function: Callable[..., T], *arguments: Any) -> T | UndefinedError:
    try:
        return function(*arguments)
    except UndefinedError as error:
        return error


def _or_missing(cell: Cell | UndefinedError) -> Cell:
    return MISSING if isinstance(cell, UndefinedError) else cell


def _figure(data: Dataset, figures: Figures | UndefinedError, label: str) -> Cell | UndefinedError:
    if label == "n":
        return float(data.sample.n)
    if label == "notes":
        return notes_cell(_column(data, figures)[1])
    if isinstance(figures, UndefinedError):
        return figures
    value = (figures.labelled | figures.later | figures.by_label)[label]
    return _attempt(lambda: to_cell(value() if callable(value) else value))


def _column(data: Dataset, figures: Figures | UndefinedError) -> tuple[dict[str, Cell], list[str]]:
    """Every figure, and the notes, which give the reason for any that does not exist."""
    if isinstance(figures, UndefinedError):
        return {}, [*data.notes, str(figures)]
    cells = {label: _figure(data, figures, label) for label in figures.labelled | figures.later}
    reasons = [str(cell) for cell in cells.values() if isinstance(cell, UndefinedError)]
    notes = dict.fromkeys([*data.notes, *figures.result.notes, *reasons])
    return {label: _or_missing(cell) for label, cell in cells.items()}, list(notes)


def _table(data: Dataset, first: Figures, results: Sequence[Figures | UndefinedError]) -> Result:
    cells, notes = zip(*(_column(data, each) for each in results))

    def rows(labels: Labelled) -> list[list[Cell]]:
        return [[label, *(own.get(label, MISSING) for own in cells)] for label in labels]

    counts: list[Cell] = ["n", *[float(data.sample.n)] * len(results)]
    noted = [["notes", *row] for row in zip_longest(*map(notes_rows, notes), fillvalue="none")]
    return [*rows(first.labelled), counts, *noted, *rows(first.later)]
