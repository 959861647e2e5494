"""Entries that look like another convention, and defaults that matter, with the other price."""

from collections.abc import Callable, Iterator

import numpy as np

from cotail.errors import CotailError
from cotail.numerics import Array, Mask
from cotail.sample import FEWEST_ROWS
from cotail.submission.other_readings import of_headers, of_layers, of_listing, of_years
from cotail.submission.other_readings.reading import OtherReading
from cotail.submission.reader import Submission
from cotail.wording import plain_number

_MATERIAL = 0.05  # the change of a layer's premium from which a default gets a caution


def reading_cautions(
    submission: Submission, premiums_of: Callable[[Submission], Array]
) -> Iterator[str]:
    """``premiums_of`` gives the premium at 100% of each layer, and then of the programme."""
    ours = premiums_of(submission)
    has_fit = len(submission.experience) >= FEWEST_ROWS
    for module in (of_listing, of_headers, of_years, of_layers) if has_fit else (of_layers,):
        for reading in module.other_readings(submission):
            theirs = _premiums(reading, premiums_of)
            if theirs is None:
                yield from [reading.caution] * (not reading.only_if_material)
                continue
            moved = ~np.isclose(theirs, ours, rtol=_MATERIAL, atol=0)
            if moved.any() or not reading.only_if_material:
                yield f"{reading.caution} {_comparison(reading, ours, theirs, moved)}"


def _premiums(reading: OtherReading, premiums_of: Callable[[Submission], Array]) -> Array | None:
    """None if the other reading has no price."""
    try:
        premiums = None if reading.reread is None else premiums_of(reading.reread())
    except CotailError:
        return None
    return premiums if premiums is not None and np.isfinite(premiums).all() else None


def _comparison(reading: OtherReading, ours: Array, theirs: Array, moved: Mask) -> str:
    """Of the programme's premium or, if only some layers' move, of the first of those."""
    row = -1 if moved[-1] or not moved.any() else int(moved.argmax())
    whose = "the" if row == -1 else f"layer {row + 1}'s"
    other, own = plain_number(theirs[row]), plain_number(ours[row])
    if other == own:
        return f"{reading.name}, the premium would be much the same."
    return f"{reading.name}, {whose} premium is {other}, not {own}."
