"""Entries that look like another convention, and defaults that matter."""

from collections.abc import Iterator

from cotail.submission.other_readings import (
    of_gaps,
    of_headers,
    of_layers,
    of_listing,
    of_units,
    of_views,
    of_years,
)
from cotail.submission.other_readings.reading import OtherReading
from cotail.submission.submission import Submission


def other_readings(submission: Submission) -> Iterator[OtherReading]:
    record = submission.optional_record
    of_record = (
        (of_listing, of_headers, of_years) if record and record.experience.is_long_enough else ()
    )
    for module in (*of_record, of_layers, of_gaps, of_units, of_views):
        yield from module.other_readings(submission)
