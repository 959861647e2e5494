"""Amounts that cannot be added, because their currencies or scales differ."""

import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from cotail.errors import CotailError
from cotail.numerics import Mask
from cotail.reading.columns import Column
from cotail.reading.extent import Extent
from cotail.reading.text_numbers import currency_in

_SCALES = {
    "thousands": re.compile(r"(?i)(?<![\d.,])000s?\b|\bthousands?\b|\btsd\b|[£$€(]k\b|\bk[£$€]"),
    "millions": re.compile(r"(?i)\bmillions?\b|\bmio\b|\bmn\b|[£$€(]m\b|\bm[£$€]"),
}


def column_notes(
    columns: Sequence[Column],
    names: Sequence[str],
    extent: Extent,
    currencies: Sequence[str | None],
) -> list[str]:
    # Text over the first column alone is a title, and speaks for them all.
    above = [row for row in range(extent.start) if not all(c.blank[row] for c in columns[1:])]
    headings = [
        " ".join([name, *(str(column.cells[row] or "") for row in above)])
        for name, column in zip(names, columns)
    ]
    return unit_notes(headings, currencies)


def single_currency(
    sources: Sequence[Mapping[str, Sequence[int]]], used: Mask, place: Callable[[int], str]
) -> str | None:
    """A column's currency, if any. Each source gives the rows that show each currency."""
    firsts: dict[str, int] = {}
    for currency, rows in (each for source in sources for each in source.items()):
        if (own := np.compress(used[rows], rows)).size:
            firsts[currency] = min(int(own.min()), firsts.get(currency, used.size))
    ordered = sorted(firsts, key=firsts.__getitem__)
    if len(ordered) > 1:
        raise CotailError(
            f"{place(firsts[ordered[1]])} is in {ordered[1]}, and the column mixes {len(ordered)} "
            f"currencies: {', '.join(ordered[:6])}. Convert them to one."
        )
    return next(iter(ordered), None)


def states_unit(text: str) -> bool:
    return bool(currency_in(text)) or _scale_in(text) != "units"


def unit_notes(headings: Sequence[str], currencies: Sequence[str | None]) -> list[str]:
    """For each column, all the text above it, and the currency of its cells."""
    if not (listed := "; ".join(_unlike(headings, currencies))):
        return []
    return [f"Unlike units: the columns are in {listed}. Convert them, or let the weights do it."]


def section_notes(headings: Mapping[str, str]) -> list[str]:
    """``headings`` has the text of each place that could state a unit."""
    found = _unlike(list(headings.values()), [None] * len(headings))
    places = dict(zip(found, headings))
    listed = "; ".join(f"{unit} ({place})" for unit, place in list(places.items())[:4])
    return [f"Unlike units: {listed}. Nothing was converted."] if found else []


def _unlike(headings: Sequence[str], currencies: Sequence[str | None]) -> list[str]:
    """The unit of each, unless they agree."""
    scales = list(map(_scale_in, headings))
    found = [own or currency_in(text) for own, text in zip(currencies, headings)]
    if len(set(scales)) < 2 and len(set(found) - {None}) < 2:
        return []
    return [f"{currency or ''} {scale}".strip() for currency, scale in zip(found, scales)]


def _scale_in(text: str) -> str:
    return next((scale for scale, pattern in _SCALES.items() if pattern.search(text)), "units")
