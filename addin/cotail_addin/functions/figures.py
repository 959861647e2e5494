"""The ``show`` argument: one figure of a result, or a table of them all."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Protocol

import numpy as np

from cotail import CotailError, UndefinedError
from cotail.checks import unknown_word
from cotail.numerics import Array
from cotail.results import Estimate, Fit, Interval
from cotail_addin.cells.results import notes_cell, notes_rows, to_cell
from cotail_addin.cells.values import Cell, Result
from cotail_addin.functions.sharing import Dataset

MOST_VALUES = 10_000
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


def bounds(interval: Callable[[float], Interval], level: float, prefix: str = "") -> Labelled:
    once = cache(lambda: interval(level))
    return {prefix + "lower": lambda: once().low, prefix + "upper": lambda: once().high}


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


def report(data: Dataset, show: str, figures: Figures) -> Result:
    return report_each(data, show, np.zeros((1, 1)), lambda _: figures)


def report_each(
    data: Dataset, show: str, inputs: Array, figures_at: Callable[[Any], Figures]
) -> Result:
    """The result has the shape of ``inputs``; with "all" it has a column for each of them."""
    if inputs.shape[0] * inputs.shape[1] > MOST_VALUES:
        raise CotailError(f"Too many values in one call: the limit is {MOST_VALUES:,}. Give fewer.")
    grid = [[figures_at(value) for value in row] for row in inputs]
    valid = [*grid[0][0].labelled, *grid[0][0].also, "n", "notes", "all"]
    if show not in valid:
        # The variants of each parameter are summed up, so that the list fits in a cell.
        short = [label for label in valid if label.rpartition("_")[0] not in valid]
        variants = [label.rpartition("_")[2] for label in valid if label not in short]
        raise unknown_word(
            "show", show, [*short, *(f"…_{each}" for each in dict.fromkeys(variants))]
        )
    if show == "all":
        return _table(data, [figures for row in grid for figures in row])
    cells = [[_figure(data, figures, show) for figures in row] for row in grid]
    return cells[0][0] if len(cells) == len(cells[0]) == 1 else cells


def _figure(data: Dataset, figures: Figures, label: str) -> Cell:
    if label == "n":
        return float(data.sample.n)
    if label == "notes":
        return notes_cell(_column(data, figures)[1])
    value = figures.labelled[label]
    try:
        return to_cell(value() if callable(value) else value)
    except UndefinedError as error:
        raise UndefinedError(f"{label}: {error}") from None


def _column(data: Dataset, figures: Figures) -> tuple[list[Cell], list[str]]:
    """Every figure, and the notes, which give the reason for any that does not exist."""
    cells: list[Cell] = []
    notes = [*data.notes, *figures.result.notes]
    for value in figures.labelled.values():
        try:
            cells.append(to_cell(value() if callable(value) else value))
        except UndefinedError as error:
            cells.append("n/a")
            notes.append(str(error))
    return [*cells, float(data.sample.n)], list(dict.fromkeys(notes))


def _table(data: Dataset, results: list[Figures]) -> Result:
    columns = [cells + notes_rows(notes) for cells, notes in (_column(data, r) for r in results)]
    height = max(map(len, columns))
    labels = [*results[0].labelled, "n"]
    labels += ["notes"] * (height - len(labels))
    padded = [column + ["none"] * (height - len(column)) for column in columns]
    return [list(row) for row in zip(labels, *padded)]
