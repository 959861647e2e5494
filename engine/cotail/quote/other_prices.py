"""Cautions on other readings of the tables, each with the premium that it would give."""

from collections.abc import Callable, Iterator

import numpy as np

from cotail.errors import CotailError
from cotail.numerics import Array, Mask
from cotail.submission.other_readings import other_readings
from cotail.submission.other_readings.reading import OtherReading
from cotail.submission.submission import Submission
from cotail.wording import plain_number

_MATERIAL = 0.05  # the change of a layer's premium from which a default gets a caution
# Gives the premium at 100% of each layer, and then of the programme.
PremiumsOf = Callable[[Submission], Array]


def reading_notes(submission: Submission, premiums_of: PremiumsOf) -> Iterator[str]:
    ours = premiums_of(submission)
    for reading in other_readings(submission):
        theirs = _premiums(reading, premiums_of)
        if theirs is not None:
            moved = ~np.isclose(theirs, ours, rtol=_MATERIAL, atol=0)
            if moved.any() or not reading.only_if_material:
                yield f"{reading.caution} {_comparison(reading, ours, theirs, moved)}"
        elif not reading.only_if_material:
            yield reading.caution


def _premiums(reading: OtherReading, premiums_of: PremiumsOf) -> Array | None:
    """None if the other reading has no price."""
    if reading.reread is None:
        return None
    try:
        premiums = premiums_of(reading.reread())
    except CotailError:
        return None
    return premiums if np.isfinite(premiums).all() else None


def _comparison(reading: OtherReading, ours: Array, theirs: Array, moved: Mask) -> str:
    """Of the programme's premium or, if only some layers' move, of the first of those."""
    row = -1 if moved[-1] or not moved.any() else int(moved.argmax())
    whose = "the" if row == -1 else f"layer {row + 1}'s"
    their_premium = plain_number(theirs[row])
    our_premium = plain_number(ours[row])
    if their_premium == our_premium:
        return f"{reading.name}, the premium would be much the same."
    return f"{reading.name}, {whose} premium is {their_premium}, not {our_premium}."
