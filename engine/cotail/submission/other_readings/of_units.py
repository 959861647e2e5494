"""Amounts that look as if they were left in thousands or millions."""

from collections.abc import Iterator

import numpy as np

from cotail.numerics import Array
from cotail.submission.clauses import CORRIDOR_FROM
from cotail.submission.lines import ALPHA_ABOVE
from cotail.submission.other_readings.reading import OtherReading
from cotail.submission.profile import FROM, band_ends
from cotail.submission.submission import Submission
from cotail.submission.years import EXPOSURE
from cotail.tables.entries import Entries
from cotail.tables.kinds import Amount
from cotail.tables.schema import Field
from cotail.wording import plain_number

_TINY = 100  # so many times smaller than the amounts around it
_NEVER_TINY = ALPHA_ABOVE, CORRIDOR_FROM  # a deductible or a threshold may be


def other_readings(submission: Submission) -> Iterator[OtherReading]:
    retention = min((layer.retention for layer in submission.layers), default=0)
    for name, entries in submission.tables.items():
        for field in _doubtful(entries, submission.origin.context.money_unit):
            usual = float(np.median(_positive(entries, field)))
            if _TINY * usual < retention:
                yield OtherReading(
                    f"Check the unit of {entries.header(field)[:30]} in {name}: "
                    f"{plain_number(usual, 10)} is tiny beside a retention of "
                    f"{plain_number(retention, 10)}. If it is in thousands or millions, say so in "
                    "its header."
                )
                break
    if bands := submission.tables.get("profile"):
        yield from _low_starts(bands)


def _doubtful(entries: Entries, money_unit: float) -> Iterator[Field]:
    """Those with no unit of their own, where a neighbour's would give them a likely size. A band's
    start has a check of its own."""
    in_money = (f for f in entries.places if isinstance(f.kind, Amount) and f is not EXPOSURE)
    amounts = [field for field in in_money if _positive(entries, field).size]
    scales = {field: entries.table.headers[entries.places[field]].unit.scale for field in amounts}
    # How large an amount, as it is written, each column in a larger unit would make likely.
    likely = [
        10 * _positive(entries, field).max() * money_unit / scale
        for field, scale in scales.items()
        if scale and scale > money_unit
    ]
    for field in (field for field in amounts if not scales[field] and field is not FROM):
        if field in _NEVER_TINY or _positive(entries, field).max() <= max(likely, default=0):
            yield field


def _positive(entries: Entries, field: Field) -> Array:
    values: Array = entries[field]
    return values[(values > 0) & np.isfinite(values)]


def _low_starts(bands: Entries) -> Iterator[OtherReading]:
    """As in "500-1m". Only the lowest band may begin next to nothing."""
    lows, highs = band_ends(bands).T
    is_odd = (
        (lows > 0) & (_TINY * lows < highs) & np.isfinite(highs) & (highs > np.fmin.reduce(highs))
    )
    for row in np.flatnonzero(is_odd)[:1].tolist():
        yield OtherReading(
            f"Check row {bands.row_numbers[row]} of profile: its band was read as "
            f"{plain_number(lows[row], 10)} to {plain_number(highs[row], 10)}. Give both ends "
            "their unit."
        )
