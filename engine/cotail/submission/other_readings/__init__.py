"""Entries that look like another convention, and defaults that matter."""

from collections.abc import Iterator

from cotail.submission.other_readings import of_headers, of_layers, of_listing, of_years
from cotail.submission.other_readings.reading import OtherReading
from cotail.submission.submission import Submission


def other_readings(submission: Submission) -> Iterator[OtherReading]:
    """Of a submission with a listing."""
    if submission.record.experience.is_long_enough:
        for module in (of_listing, of_headers, of_years):
            yield from module.other_readings(submission)
    yield from of_layers.other_readings(submission)
