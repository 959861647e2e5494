"""Figures and cautions as plain text."""

import math
import textwrap
from collections.abc import Sequence

from cotail.toolkit import bound_digits, plain_number


def amount(value: float) -> str:
    if not math.isfinite(value):
        return "n/a"
    return f"{value:,.0f}" if abs(value) >= 1000 else plain_number(round(value, 12), 4)


def bounds(low: float, high: float) -> tuple[str, str]:
    """An interval, to the digits that it deserves."""
    first, second = (
        plain_number(round(end, 12), bound_digits(end, high - low)) if end < math.inf else "n/a"
        for end in (low, high)
    )
    return first, second


def percent(ratio: float, decimals: int = 2) -> str:
    return f"{ratio:,.{decimals}%}" if math.isfinite(ratio) else "n/a"


def cautions(notes: Sequence[str]) -> str:
    lines = [textwrap.fill(n, 92, initial_indent="  - ", subsequent_indent="    ") for n in notes]
    return "\n".join(["Cautions", *lines]) if lines else "Cautions: none"


def columns(rows: Sequence[Sequence[str]]) -> str:
    """The first is aligned left, and the rest right."""
    first, *widths = (max(map(len, column)) for column in zip(*rows))
    return "\n".join(
        "  ".join(["", name.ljust(first), *map(str.rjust, cells, widths)]).rstrip()
        for name, *cells in rows
    )
