"""What a listing's other columns say of a row: a claim has a number, a date and a name."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from cotail.numerics import Mask
from cotail.tables.columns import Column
from cotail.tables.long_column import top_and_below
from cotail.tables.shapes import shapes_in
from cotail.tables.values import is_blank

CLAIM_NUMBER = re.compile(
    r"(?i)(?:claim|loss)[\s_.-]*(?:id|no|nr|num|number|ref|reference|#)\.?|claim|id|ref|reference"
    r"|s(?:chaden|kade|chade)s?-?(?:nummer|nr\.?)|(?:n\S* ?(?:de )?)?sin(?:istre|iestro|istro)"
)
_DATE = re.compile(r"(?i)(?<![a-z])date(?![a-z])|datum|^dol$")
_YEAR = re.compile(r"\s*(?:19|20)\d\d(?:\.0|[/-]\d\d)?\s*")
_CODE = re.compile(r"[^\W\d]{1,6}[-/_ ]?\d{3}[\w/-]*")
_SHARED_BY_CLAIMS = re.compile(
    r"(?i)poli|contra|vertrag|insured|client|risk|locat|post|zip|event|cat|occurr|storm|broker|code"
)
_SUMMARY_WORD = re.compile(
    r"(?i).*\b(?:(?:sub-?|grand ?)?totals?|sum|summe|gesamt\w*|i alt|totaal|totale|summa)\b.*"
    r"|\W*(?:mean|average|avg|median|max(?:imum)?|min(?:imum)?|count|st(?:andar)?d\.? ?dev\w*)\W*"
)


def is_summary_label(cell: Any) -> bool:
    return isinstance(cell, str) and len(cell) <= 60 and bool(_SUMMARY_WORD.fullmatch(cell))


def could_be_key(cell: Any) -> bool:
    """A claim's number or its date: it has a digit, and is no phrase."""
    text = str(cell)
    return (
        re.search(r"\d", text) is not None
        and sum(word.strip("(),:").isalpha() for word in text.split()) < 2
    )


def claim_number_column(columns: Mapping[str, Sequence[Any]]) -> str | None:
    """The title of the column that tells claims apart: one headed so, or else one of codes such as
    C0123 that vary too much to be classes."""
    if named := next(filter(CLAIM_NUMBER.fullmatch, columns), None):
        return named
    for title, cells in columns.items():
        top = cells[:1000]
        codes = [cell for cell in top if isinstance(cell, str) and _CODE.fullmatch(cell)]
        varied = len(set(codes)) > max(len(top) / 10, 9)
        if len(codes) > 0.9 * len(top) and varied and not _SHARED_BY_CLAIMS.search(title):
            return title
    return None


def unlike_claims(columns: Iterable[tuple[str, Sequence[Any]]]) -> Mask | None:
    """The rows where most of what describes a claim is blank or a word such as Total.

    A name may be any word, but a claim's number or date is never "Total". A row with a claim number
    and a date is a claim, whatever else it lacks: an open one has no closing date or outcome. None
    if no column describes the claims. ``columns`` have their titles.
    """
    votes, labels = [], []
    keys: dict[bool, tuple[Mask, Sequence[Any]]] = {}  # the first claim number, and the first date
    for title, cells in columns:
        if _holds_amounts(top := cells[:1000]):
            continue  # a total fills these too
        is_key = bool(CLAIM_NUMBER.fullmatch(title) or _DATE.search(title))
        is_key = is_key and 2 * sum(map(could_be_key, top)) > len(top)
        texts = top_and_below(cells)[0]
        vote = np.zeros(len(cells), bool)
        vote[: len(texts)] = np.frombuffer(bytearray([cell is None for cell in texts]), bool)
        for shape in shapes_in(texts):
            text = shape.example
            labelled = is_summary_label(text)
            vote[shape.rows] = labelled or (not could_be_key(text) if is_key else is_blank(text))
            if labelled and is_key:
                labels.append(shape.rows)
        if 2 * vote.sum() < vote.size:
            votes.append(vote)
            if is_key:
                keys.setdefault(bool(CLAIM_NUMBER.fullmatch(title)), (vote, cells))
    if not votes:
        return None
    unlike: Mask = np.mean(votes, axis=0) > 0.5
    for row in np.flatnonzero(unlike).tolist() if keys else ():
        # A subtotal may show its year in place of a claim number.
        has_keys = all(
            not lacks[row] and not _YEAR.fullmatch(str(cells[row]))
            for lacks, cells in keys.values()
        )
        unlike[row] = not has_keys
    for rows in labels:
        unlike[rows] = True
    return unlike


def _holds_amounts(cells: Sequence[Any]) -> bool:
    """Amounts have a long tail, which years and claim numbers do not."""
    sizes = np.abs(Column(cells).smaller_readings)
    sizes = sizes[~np.isnan(sizes)]
    return bool(2 * sizes.size > len(cells) and sizes.max() > 3 * np.median(sizes))
