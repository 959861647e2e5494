"""Figures and cautions as plain text."""

import textwrap
from collections.abc import Sequence


def amount(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e15 else f"{value:.4g}"


def cautions(notes: Sequence[str]) -> str:
    lines = [textwrap.fill(n, 92, initial_indent="  - ", subsequent_indent="    ") for n in notes]
    return "\n".join(["Cautions", *lines]) if lines else "Cautions: none"


def columns(rows: Sequence[Sequence[str]]) -> str:
    """The first is aligned left, and the rest right."""
    first, *widths = (max(map(len, column)) for column in zip(*rows))
    return "\n".join(
        "  ".join(["", name.ljust(first), *map(str.rjust, cells, widths)]) for name, *cells in rows
    )
