"""Columns that are filled only in part, as a merged cell leaves them in a range or a text file."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from cotail.submission import clauses, layers, lines, market, profile, years
from cotail.submission.other_readings.reading import OtherReading
from cotail.submission.submission import Submission
from cotail.wording import listed

# Those whose entry often holds for several rows. An AAD or a View belongs to one layer.
_SHARED = {
    "layers": (
        *(layers.REINSTATEMENTS, layers.RATE, layers.EXPENSES, layers.SHARE, layers.COSTS),
        *(layers.LOADING, layers.SD_LOADING, clauses.INDEX_CLAUSE, clauses.DISCOUNT),
        *(clauses.PROFIT_COMMISSION, clauses.COMMISSION_EXPENSES, clauses.NO_CLAIMS_BONUS),
    ),
    "lines": (lines.SHARE,),
    "years": (years.RATE_CHANGE, years.DEVELOPMENT_SD),  # Threshold has a check of its own
    "profile": (profile.SHARE, profile.DEDUCTIBLE, profile.POLICY_LIMIT, profile.EXPENSES),
    "market": (market.CEDANT, market.THRESHOLD),
}


def other_readings(submission: Submission) -> Iterator[OtherReading]:
    yield from _merged_cells(submission)
    if submission.optional_record:
        yield from _unticked_years(submission)


def _unticked_years(submission: Submission) -> Iterator[OtherReading]:
    """A column with only yes in it may mean no by its gaps."""
    entries = submission.tables["years"]
    is_gap = ~entries.given(years.USE) & (entries[years.YEAR] < entries[years.YEAR].max())
    if years.USE in entries and is_gap.any() and "no" not in entries[years.USE]:
        left_out = entries.with_values(years.USE, np.where(is_gap, "no", "yes"))
        rows = listed(np.compress(is_gap, entries.row_numbers), 3)
        yield OtherReading(
            f"Check {entries.header(years.USE)[:30]}: it is empty in row {rows}, which means yes.",
            "Without those years",
            partial(submission.reread, years=left_out),
        )


def _merged_cells(submission: Submission) -> Iterator[OtherReading]:
    for name, entries in submission.tables.items():
        for field in _SHARED.get(name, ()):
            given = entries.given(field)
            is_gap = np.logical_or.accumulate(given) & ~given
            if name == "years":  # where the treaty year needs none
                is_gap &= entries[years.YEAR] < entries[years.YEAR].max()
                is_gap &= entries[years.USE] != "no"
            if not is_gap.any() or (name == "layers" and not given[0]):
                continue
            above = np.maximum.accumulate(np.where(given, np.arange(given.size), 0))
            values = entries[field][np.where(is_gap, above, np.arange(given.size))]
            filled = {name: entries.with_values(field, values, given | is_gap)}
            rows = listed(np.compress(is_gap, entries.row_numbers), 3)
            # Our share moves no premium at 100%.
            is_priced = field is not layers.SHARE
            yield OtherReading(
                f"Check {entries.header(field)[:30]}: in {name} it is filled only in part, so row "
                f"{rows} takes the default.",
                "Filled down, as if merged",
                partial(submission.reread, (), **filled) if is_priced else None,
                only_if_material=is_priced and name == "layers",
            )
