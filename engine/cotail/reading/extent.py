"""Which rows of a range are claims, and which are headings, footnotes or empty."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cotail.numerics import Mask
from cotail.reading.columns import Column
from cotail.reading.values import Rows, is_blank

_MOST_HEADING_ROWS = 20


@dataclass(frozen=True, eq=False)
class Extent:
    filled: Mask
    used: Mask
    start: int
    header: int | None
    notes: list[str]


def find_extent(columns: Sequence[Column], described: Mask) -> Extent:
    """``described`` marks the rows that a file's other columns show to be claims."""
    blank, words, numeric = (
        np.array([getattr(column, kind) for column in columns])
        for kind in ("blank", "words", "numeric")
    )
    filled = np.asarray(~blank.all(axis=0))
    only_words = filled & (words | blank).all(axis=0)
    start, header = _first_claim(filled, only_words, words, numeric)
    if (early := np.flatnonzero((described & filled)[:start])).size:
        start = int(early[0])
    if header is not None and all(column.only_dash_is_at(start) for column in columns):
        start += 1  # a rule under the header, or "no unit"; not a claim of nil
    end = _end_of_claims(filled, only_words, start)
    notes = []
    if numeric[:, :start].any():
        notes.append(f"Rows above the header left out: claims start at row {start + 1}.")
    if filled[end:].any():
        notes.append(f"Footnote left out: the text from row {end + 1} down.")
    used = filled.copy()
    used[:start] = used[end:] = False
    headings = {tuple(c.cells[row] for c in columns) for row in range(start) if only_words[row]}
    for row in np.flatnonzero(used & only_words).tolist():  # repeated above each year
        used[row] = tuple(column.cells[row] for column in columns) not in headings
    return Extent(filled, used, start, header, notes)


def without_trailing_blanks(rows: Rows) -> Rows:
    """A whole-column reference is a million rows, nearly all of them the same empty one."""
    end = len(rows)
    if end and isinstance(rows[-1], list | tuple) and all(map(is_blank, rows[-1])):
        for run in (1000, 20):
            while end > run and rows[end - run : end].count(rows[-1]) == run:
                end -= run
    while end and all(map(is_blank, rows[end - 1])):
        end -= 1
    return rows[:end]


def _first_claim(
    filled: Mask, only_words: Mask, words: Mask, numeric: Mask
) -> tuple[int, int | None]:
    """The first row that may be a claim, and the header row above it."""
    header, start = None, 0
    for row in np.flatnonzero(filled)[:_MOST_HEADING_ROWS].tolist():
        if numeric[:, row].all():
            break
        if words[:, row].all():
            header, start = row, row + 1
        elif only_words[row] and not filled[start:row].any():
            start = row + 1
    return start, header


def _end_of_claims(filled: Mask, only_words: Mask, start: int) -> int:
    """Words that an empty row sets apart from the claims are a footnote."""
    amounts = np.flatnonzero(filled & ~only_words)
    end = max(int(amounts[-1]) + 1, start) if amounts.size else filled.size
    return end if end < filled.size and not filled[end] else filled.size
