"""A quote as the objects that ``cotail quote --json`` prints."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import cotail
from cotail.quote import Quote
from cotail.toolkit import Array
from cotail_addin.cells.results import block
from cotail_addin.reports.quote.heading import Heading


def quote_as_json(quote: Quote, heading: Heading) -> dict[str, Any]:
    """Layers are keyed by TREATY_PRICE's labels, and years by TREATY_YEARS' header."""
    figures = {
        label: block(figure(), gaps=True)[0]
        for label, figure in quote.figures(heading.level).items()
    }
    notes = [" ".join(texts) or "none" for texts in quote.notes]
    *layers, whole = _records({"layer": quote.titles, **figures, "notes": notes})
    return {
        "version": cotail.__version__,
        **_of_record(quote),
        "size": None if quote.count_size == math.inf else quote.count_size,
        "layers": layers,
        "programme": whole,
        "steps": _records({"layer": quote.titles, **_as_lists(quote.step_columns)}),
        "clauses": _records(quote.clause_values),
        "notes": list(map(str, quote.cautions)),
        "reading": [{"table": entry.table, "text": entry.text} for entry in quote.account],
        "assumptions": quote.assumptions,
        **vars(heading),
    }


def _of_record(quote: Quote) -> dict[str, Any]:
    if quote.record is None:
        return {}
    return {
        "treaty_year": quote.record.years.treaty_year,
        "n": len(quote.record.experience),
        "columns": [line.name for line in quote.record.lines],
        "years": _records(_as_lists(quote.as_if_years())),
        "development": _records(_as_lists(quote.development())),
    }


def _as_lists(columns: Mapping[str, Array]) -> dict[str, list[float]]:
    return {name: column.tolist() for name, column in columns.items()}


def _records(table: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(table, row)) for row in zip(*table.values())]
