"""A quote as the objects that ``cotail quote --json`` prints."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

import cotail
from cotail.submission.exposure_quote import ExposureQuote
from cotail.submission.quote import Quote
from cotail_addin.cells.results import block
from cotail_addin.reports.quote.heading import Heading


def quote_as_json(quote: Quote | ExposureQuote, heading: Heading) -> dict[str, Any]:
    """Layers are keyed by TREATY_PRICE's labels, and years by TREATY_YEARS' header."""
    figures = {
        label: block(np.asarray(figure()), gaps=True)[0]
        for label, figure in quote.figures(0.95).items()
    }
    notes = [" ".join(own) or "none" for own in quote.notes]
    *layers, whole = _records({"layer": quote.titles, **figures, "notes": notes})
    size = quote.rating.counts.size if isinstance(quote, Quote) else quote.count_size
    return {
        "version": cotail.__version__,
        **(_of_listing(quote) if isinstance(quote, Quote) else {}),
        "size": None if size == math.inf else size,
        "layers": layers,
        "programme": whole,
        "clauses": _records(quote.clause_values),
        "notes": quote.cautions,
        "assumptions": quote.assumptions,
        **vars(heading),
    }


def _of_listing(quote: Quote) -> dict[str, Any]:
    submission = quote.submission
    return {
        "treaty_year": submission.years.treaty_year,
        "n": len(submission.experience),
        "columns": [line.name for line in submission.lines],
        "years": _records({name: own.tolist() for name, own in quote.as_if_years().items()}),
        "development": _records({name: own.tolist() for name, own in quote.development().items()}),
    }


def _records(table: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(table, row)) for row in zip(*table.values())]
