"""Amounts that cannot be added, because their currencies or scales differ."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from cotail import CotailError
from cotail_addin.cells.columns import Column
from cotail_addin.cells.extent import Extent
from cotail_addin.cells.text_numbers import currency_in

_SCALES = {
    "thousands": re.compile(r"(?i)(?<![\d.,])000s?\b|\bthousands?\b|\btsd\b|[£$€(]k\b|\bk[£$€]"),
    "millions": re.compile(r"(?i)\bmillions?\b|\bmio\b|\bmn\b|[£$€(]m\b|\bm[£$€]"),
}


def check_units(
    columns: Sequence[Column],
    names: Sequence[str],
    extent: Extent,
    formats: Sequence[Mapping[int, str]],
    place: Callable[[int, int], str],
) -> list[str]:
    """Stops at two currencies in one column, and notes columns that differ from each other."""
    currencies, used = [], extent.used
    for j, (column, by_format) in enumerate(zip(columns, formats)):
        shown = {**by_format, **column.currencies}
        shown = {row: each for row, each in shown.items() if row < used.size and used[row]}
        currencies.append(_single_currency(shown, partial(place, j)))
    # Text over the first column alone is a title, and speaks for them all.
    above = [row for row in range(extent.start) if not all(c.blank[row] for c in columns[1:])]
    headings = [
        " ".join([name, *(str(column.cells[row] or "") for row in above)])
        for name, column in zip(names, columns)
    ]
    return _unit_notes(headings, currencies)


def _single_currency(by_row: Mapping[int, str], place: Callable[[int], str]) -> str | None:
    """A column's currency, if any of its cells shows one."""
    firsts = {currency: row for row, currency in sorted(by_row.items(), reverse=True)}
    ordered = sorted(firsts, key=firsts.__getitem__)
    if len(ordered) > 1:
        raise CotailError(
            f"{place(firsts[ordered[1]])} is in {ordered[1]}, and the column mixes {len(ordered)} "
            f"currencies: {', '.join(ordered[:6])}. Convert them to one."
        )
    return next(iter(ordered), None)


def _unit_notes(headings: Sequence[str], currencies: Sequence[str | None]) -> list[str]:
    """For each column, all the text above it, and the currency of its cells."""
    scales = [next((s for s, p in _SCALES.items() if p.search(text)), "units") for text in headings]
    found = [own or currency_in(text) for own, text in zip(currencies, headings)]
    if len(set(scales)) < 2 and len(set(found) - {None}) < 2:
        return []
    listed = "; ".join(
        f"{currency or ''} {scale}".strip() for currency, scale in zip(found, scales)
    )
    return [f"Unlike units: the columns are in {listed}. Convert them, or let the weights do it."]
