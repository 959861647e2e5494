"""Ties, which methods for maxima cannot allow for: those use every row, the nil ones too."""

import numpy as np

from cotail.errors import CotailError
from cotail.numerics import Array
from cotail.piles import distinct
from cotail.sample import Sample

# Chances that two rows are tied. For independent lines, A(½) is then about 0.02 and 0.06 too low.
NOTICEABLE, SWAMPING = 0.03, 0.15


def tie_chance(ascending: Array) -> float:
    """The probability that two claims, drawn without replacement, are equal."""
    changes = ascending[1:] != ascending[:-1]
    if changes.all():
        return 0.0
    counts = np.diff(np.flatnonzero(changes), prepend=-1.0, append=changes.size)
    return float(counts @ (counts - 1) / (ascending.size * changes.size))


def check_ties(sample: Sample, instead: str) -> tuple[str, ...]:
    """Cautions, or an error. ``instead`` names a method for claims."""
    notes, advice = [], f"For individual claims, use {instead}."
    for index, ascending in enumerate(sample.ascending, 1):
        if (chance := tie_chance(ascending)) <= NOTICEABLE:
            continue
        values, counts = distinct(ascending)
        commonest = f"{counts.max() / sample.n:.0%} of column {index} equals "
        commonest += f"{values[counts.argmax()]:,.10g}"
        if chance > SWAMPING:
            raise CotailError(f"Ties make this method meaningless: {commonest}. {advice}")
        notes.append(f"Many ties: {commonest}, which biases a method for maxima. {advice}")
    return tuple(notes)
