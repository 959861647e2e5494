"""What a listing's other columns say of a row: a claim has a number, a date and a name."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from cotail.numerics import Mask
from cotail.reading.columns import Column
from cotail.reading.shapes import shapes_in
from cotail.reading.values import is_blank

CLAIM_NUMBER = re.compile(
    r"(?i)(?:claim|loss)[\s_.-]*(?:id|no|nr|num|number|ref|reference|#)\.?|claim|id|ref|reference"
    r"|s(?:chaden|kade)s?-?(?:nummer|nr\.?)"
)
_DATE = re.compile(r"(?i)(?<![a-z])date(?![a-z])|datum|^dol$")
_SUMMARY_WORD = re.compile(
    r"(?i).*\b(?:(?:sub-?|grand ?)?totals?|sum|summe|gesamt\w*|i alt|totaal|totale|summa)\b.*"
    r"|\W*(?:mean|average|avg|median|max(?:imum)?|min(?:imum)?|count|st(?:andar)?d\.? ?dev\w*)\W*"
)


def is_summary_label(cell: Any) -> bool:
    return isinstance(cell, str) and len(cell) <= 60 and bool(_SUMMARY_WORD.fullmatch(cell))


def could_be_key(cell: Any) -> bool:
    """A claim's number or its date: it has a digit, and is no phrase."""
    text = str(cell)
    return re.search(r"\d", text) is not None and sum(map(str.isalpha, text.split())) < 2


def unlike_claims(columns: Iterable[tuple[str, Sequence[Any]]], start: int) -> Mask | None:
    """The rows where most of what describes a claim is blank or a word such as Total.

    A name may be any word, but a claim's number or date is never "Total". None if no column
    describes the claims, which begin at row ``start``. ``columns`` come with their titles.
    """
    votes, labels = [], []
    for title, cells in columns:
        if _holds_amounts(top := cells[start : start + 1000]):
            continue  # a total fills these too
        is_key = bool(CLAIM_NUMBER.fullmatch(title) or _DATE.search(title))
        is_key = is_key and 2 * sum(map(could_be_key, top)) > len(top)
        vote = np.frombuffer(bytearray([cell is None for cell in cells]), bool)
        for shape in shapes_in(cells):
            text = shape.example
            labelled = is_summary_label(text)
            vote[shape.rows] = labelled or (not could_be_key(text) if is_key else is_blank(text))
            labels += [shape.rows] * (labelled and is_key)
        if 2 * vote[start:].sum() < vote[start:].size:
            votes.append(vote)
    if not votes:
        return None
    unlike: Mask = np.mean(votes, axis=0) > 0.5
    for rows in labels:
        unlike[rows] = True
    return unlike


def _holds_amounts(cells: Sequence[Any]) -> bool:
    """Amounts have a long tail, which years and claim numbers do not."""
    sizes = np.abs(np.fmin(*Column(cells).numbers))
    sizes = sizes[~np.isnan(sizes)]
    return bool(2 * sizes.size > len(cells) and sizes.max() > 3 * np.median(sizes))
