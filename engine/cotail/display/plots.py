"""The plots, drawn from plain arrays. This is the only module that imports matplotlib."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from cotail.display.summary import shown
from cotail.numerics import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
else:
    Axes = Any

Bounds = tuple[Array, Array]


def axes(ax: Axes | None, title: str, x_label: str, y_label: str) -> Axes:
    """``ax``, or the axes of a new figure, with these words on it."""
    if ax is None:
        try:
            from matplotlib import pyplot
        except ImportError as error:
            raise ImportError(
                'Plots need matplotlib, which is not installed. Run: pip install "cotail[plot]"'
            ) from error
        ax = pyplot.subplots(layout="constrained")[1]
    ax.set_title(_literal(title), wrap=True, fontsize="medium")
    ax.set(xlabel=_literal(x_label), ylabel=_literal(y_label))
    return ax


def line(
    ax: Axes, x: Array, y: Array, label: str, bounds: Bounds | None = None, **style: Any
) -> None:
    """A curve, with any ``bounds`` shaded in its colour."""
    (drawn,) = ax.plot(x, y, label=_literal(label), **style)
    if bounds is not None:
        ax.fill_between(x, *bounds, color=drawn.get_color(), alpha=0.2, linewidth=0)
    ax.legend(fontsize="small")


def band(ax: Axes, x: Array, bounds: Bounds, label: str) -> None:
    ax.fill_between(x, *bounds, color="grey", alpha=0.3, linewidth=0, label=_literal(label))
    ax.legend(fontsize="small")


def points(ax: Axes, x: Array, y: Array, label: str) -> None:
    line(ax, x, y, label, linestyle="none", marker=".", markersize=4, color="black")


def bars(ax: Axes, names: Sequence[str], heights: Array, bounds: Bounds) -> None:
    places = range(len(names))
    ax.bar(places, heights, alpha=0.6)
    ax.vlines(places, *bounds, color="black", label="95% interval")
    ax.set_xticks(places, list(map(_literal, names)))
    ax.legend(fontsize="small")


def guide(ax: Axes, x: Sequence[float], y: Sequence[float]) -> None:
    """A dotted line to read a curve against."""
    ax.plot(x, y, linestyle=":", linewidth=1, color="grey")


def logarithmic(ax: Axes, *, x: bool = True, y: bool = True) -> None:
    """Log scales, labelled with ordinary numbers."""
    from matplotlib.ticker import LogLocator, NullFormatter

    for wanted, set_scale, axis in ((x, ax.set_xscale, ax.xaxis), (y, ax.set_yscale, ax.yaxis)):
        if wanted:
            set_scale("log")
            low, high = axis.get_view_interval()
            if high < 300 * low:  # powers of ten alone would be too few to read
                axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            axis.set_major_formatter(lambda value, _: _tick(value))
            axis.set_minor_formatter(NullFormatter())


def layers(ax: Axes, covers: Iterable[tuple[str, float, float]]) -> None:
    """Shade each layer, given as its name, its retention and its top."""
    left, right = ax.get_xlim()
    for number, (name, retention, top) in enumerate(covers):
        start, end = max(retention, left), min(top, right)
        ax.axvspan(start, end, color="grey", alpha=0.08 + 0.08 * (number % 2), linewidth=0)
        ax.annotate(
            _literal(name),
            (start, 0),
            (3, 4),
            xycoords=("data", "axes fraction"),
            textcoords="offset points",
            rotation=90,
            verticalalignment="bottom",
            fontsize="small",
        )
    ax.set_xlim(left, right)


def matrix(ax: Axes, values: Array, names: Sequence[str]) -> None:
    """A square of figures from 0 to 1, shaded by size."""
    ax.imshow(values, cmap="Blues", vmin=0, vmax=1)
    places, labels = range(len(names)), list(map(_literal, names))
    ax.set_xticks(places, labels, rotation=30, horizontalalignment="right")
    ax.set_yticks(places, labels)
    for (row, column), value in np.ndenumerate(values):
        ax.text(
            column,
            row,
            shown(round(value, 2)),
            color="white" if value > 0.6 else "black",
            fontsize=min(10, 100 / len(names)),
            horizontalalignment="center",
            verticalalignment="center",
        )


def _tick(value: float) -> str:
    """As a slip writes amounts, so that neighbouring labels do not run together."""
    for scale, suffix in ((1e9, "bn"), (1e6, "m"), (1e3, "k")):
        if value >= scale:
            return f"{value / scale:g}{suffix}"
    return f"{value:g}"


def _literal(text: str) -> str:
    """matplotlib reads what lies between two dollar signs as mathematics."""
    return text.replace("$", r"\$")
