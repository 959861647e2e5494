"""A result's summary, as text for a terminal and as HTML for a notebook."""

from __future__ import annotations

import html
import math
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pandas import DataFrame

_MOST_ROWS = 21  # a longer table shows only its two ends


@dataclass(frozen=True, eq=False)
class Summary:
    """A title, then single ``figures`` by label, a ``table`` and ``cautions``, if there are any."""

    title: str
    figures: Mapping[str, object] = field(default_factory=dict)
    table: DataFrame | None = None
    cautions: Sequence[str] = ()

    def as_text(self) -> str:
        width = max(map(len, self.figures), default=0)
        lines = [f"{label:<{width}}  {shown(value)}" for label, value in self.figures.items()]
        if self.table is not None:
            lines += _as_shown(self.table).to_string().splitlines()
        for caution in self.cautions:
            lines += textwrap.wrap(f"Caution: {caution}", 88, subsequent_indent="  ")
        return "\n".join([self.title, *(f"  {line.rstrip()}" for line in lines if line.strip())])

    def as_html(self) -> str:
        parts = [f"<p><strong>{html.escape(self.title)}</strong></p>"]
        if self.figures:
            rows = (
                f"<tr><th>{html.escape(label)}</th><td>{html.escape(shown(value))}</td></tr>"
                for label, value in self.figures.items()
            )
            parts.append(f"<table>{''.join(rows)}</table>")
        if self.table is not None:
            parts.append(_as_shown(self.table).to_html(border=0))
        parts += [f"<p><em>Caution:</em> {html.escape(caution)}</p>" for caution in self.cautions]
        return f"<div>{''.join(parts)}</div>"


def shown(value: Any) -> str:
    """A number to four significant digits, but with every digit before the point.

    >>> shown(1234567.8), shown(0.71349), shown(6.04e-7), shown(math.nan), shown((450, 300))
    ('1,234,568', '0.7135', '6.04e-07', 'n/a', '450; 300')
    """
    if isinstance(value, tuple):
        return "; ".join(map(shown, value))
    if value is None or (isinstance(value, Real) and math.isnan(value)):
        return "n/a"
    if not isinstance(value, Real):
        return str(value)
    return f"{value:,.0f}" if 999.95 <= abs(float(value)) < 1e15 else f"{value:.4g}"


def _as_shown(table: DataFrame) -> DataFrame:
    """Every cell as text, with the index's name on the same line as the columns'."""
    is_long = len(table) > _MOST_ROWS
    rows = table.iloc[[0, 1, 2, 3, -3, -2, -1]] if is_long else table
    cells = rows.map(shown)
    labels = [shown(label) if isinstance(label, float) else str(label) for label in rows.index]
    if is_long:
        labels[3], cells.iloc[3] = f"({len(table) - 6:,} more)", "..."
    return cells.set_axis(labels).rename_axis(columns=table.index.name)
