"""How a quote prints and plots."""

import math
from collections.abc import Hashable

import numpy as np

from cotail.display import plots
from cotail.display.plots import Axes
from cotail.display.printed import DataFrame, frame
from cotail.numerics import Array, floats
from cotail.quote.quote import Quote

_PRINTED = "premium", "lower", "upper", "expected_loss", "burning_cost", "rate_on_line"


def main_figures(quote: Quote) -> DataFrame:
    """The few that fit across a terminal. A quote from a profile alone lacks some of them."""
    figures = quote.figures(0.95, full=False)
    columns = {label: floats(figures[label]()) for label in _PRINTED if label in figures}
    return frame("layer", quote.titles, columns)


def cautions_by_name(quote: Quote) -> list[str]:
    """Those that concern every layer, and then each layer's under its name."""
    return [
        each.text if each.layer is None else f"{quote.titles[each.layer]}. {each.text}"
        for each in quote.cautions
    ]


def named_columns(quote: Quote) -> dict[Hashable, str]:
    """What the labels layer1, layer2… and line1, line2… stand for."""
    lines = quote.record.lines if quote.record else ()
    return {
        **{f"layer{number}": layer.title for number, layer in enumerate(quote.layers, 1)},
        **{f"line{number}": f"expected_loss: {line.name}" for number, line in enumerate(lines, 1)},
    }


def plot_quote(quote: Quote, ax: Axes | None) -> Axes:
    """The claims a year above each amount, by the law that prices, with the layers shaded."""
    ax = plots.axes(
        ax,
        "Claims a year above each amount",
        "The cedant's loss on one claim, without expenses",
        "Claims a year",
    )
    if quote.record:
        usual = quote.curve(None, 0.95)["amount"]
        amounts = _spanning_layers(quote, usual[0], usual[-1])
        curve = quote.curve(amounts, 0.95)
        fitted = curve["claims_a_year"]
        record = curve["record"]
        bounds = curve["lower"], curve["upper"]
        plots.line(ax, amounts, fitted, "Fit, with its 95% interval", bounds)
        plots.points(ax, amounts[record > 0], record[record > 0], "As-if record")
    else:
        profile = quote.views.profile
        assert profile is not None
        amounts = _spanning_layers(quote, profile.smallest_claim, profile.largest_claim)
        fitted = profile.claims_above(amounts)
        plots.line(ax, amounts, fitted, "Risk profile")
    plots.logarithmic(ax)
    # Where limits stop every claim, the curve falls to 0, which a log scale cannot show.
    ax.set_ylim(max(fitted[fitted > 0].min(), 1e-5 * min(fitted[0], 1)) / 5, 3 * fitted[0])
    covers = [
        (each.title, each.retention, each.retention + each.terms.limit) for each in quote.layers
    ]
    plots.layers(ax, covers)
    return ax


def _spanning_layers(quote: Quote, low: float, high: float) -> Array:
    """Amounts from ``low`` to ``high``, or further so that every layer shows."""
    edges = [each.retention + width for each in quote.layers for width in (0, each.terms.limit)]
    finite = [edge for edge in edges if 0 < edge < math.inf]
    return np.geomspace(min([low, *finite]), 1.2 * max([high, *finite]), 80)
