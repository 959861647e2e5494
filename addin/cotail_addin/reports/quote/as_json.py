"""A quote as the objects that ``cotail quote --json`` prints."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

import cotail
from cotail.submission.quote import Quote
from cotail_addin.cells.results import block
from cotail_addin.reports.quote.heading import Heading


def quote_as_json(quote: Quote, heading: Heading) -> dict[str, Any]:
    """Layers are keyed by TREATY_PRICE's labels, and years by TREATY_YEARS' header."""
    submission, size = quote.submission, quote.rating.counts.size
    figures = {
        label: block(np.asarray(figure()), gaps=True)[0]
        for label, figure in quote.figures(0.95).items()
    }
    notes = [" ".join(own) or "none" for own in quote.notes]
    *layers, whole = _records({"layer": quote.titles, **figures, "notes": notes})
    return {
        "version": cotail.__version__,
        "treaty_year": submission.years.treaty_year,
        "n": len(submission.experience),
        "columns": [line.name for line in submission.lines],
        "size": None if size == math.inf else size,
        "layers": layers,
        "programme": whole,
        "years": _records({name: own.tolist() for name, own in quote.as_if_years().items()}),
        "notes": quote.cautions,
        "assumptions": quote.assumptions,
        **vars(heading),
    }


def _records(table: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(table, row)) for row in zip(*table.values())]
