"""Other readings that the listing's headers suggest."""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from cotail.pricing.layer import Expenses
from cotail.submission.lines import COLUMN, ROLE
from cotail.submission.other_readings.reading import OtherReading
from cotail.submission.submission import Submission
from cotail.submission.years import DEVELOPED, DEVELOPMENT, DEVELOPMENT_SD
from cotail.wording import listed

_WHOLE = re.compile(r"(?i)incurred|ultimate")
_PART = re.compile(r"(?i)paid|outstanding|\bo/?s\b|reserve")
_EXPENSES = re.compile(r"(?i)\b[au]?lae\b|expenses?|defen[cs]e|legal costs")
_RESTATED = re.compile(r"(?i)indexed|trended|inflated|revalued|as[ -]?if")
_DEVELOPED = re.compile(r"(?i)ultimate|developed")
_CHANGES_THE_CLAIM = re.compile(r"(?i)^(?:in|ex)clude|^use\b|\bshare\b|participation|signed line")


def other_readings(submission: Submission) -> Iterator[OtherReading]:
    for check in (_parts_of_a_whole, _expense_columns, _restated_twice, _columns_not_applied):
        yield from check(submission)


def _added_headers(submission: Submission, *, expenses: bool = False) -> list[str]:
    """Of the columns that are added into the loss, or into the expenses."""
    pairs = zip(submission.record.lines, submission.sources)
    terms = (term for line, source in pairs if line.is_expense == expenses for term in source.terms)
    return [field.name[:30] for sign, field in terms if sign > 0]


def _unused_headers(submission: Submission) -> list[str]:
    found = submission.tables["listing"]
    used = set(found.places.values())
    return [title[:30] for place, title in enumerate(found.table.titles) if place not in used]


def _parts_of_a_whole(submission: Submission) -> Iterator[OtherReading]:
    headers = [each for each in _added_headers(submission) if not _EXPENSES.search(each)]
    parts = list(filter(_PART.search, headers))
    wholes = [each for each in headers if _WHOLE.search(each) and each not in parts]
    if parts and wholes:
        yield OtherReading(
            f"Check Column: {parts[0]} is added to {wholes[0]}, which usually includes it already."
        )


def _expense_columns(submission: Submission) -> Iterator[OtherReading]:
    lines, layers = submission.tables["lines"], submission.layers
    unmarked = ~lines.given(ROLE) & [bool(_EXPENSES.search(name)) for name in lines[COLUMN]]
    if unmarked.any() and any(layer.expenses is not Expenses.INCLUDED for layer in layers):
        roles = lines.with_values(ROLE, np.where(unmarked, "expense", lines[ROLE]))
        yield OtherReading(
            f"Check Role: {lines[COLUMN][unmarked][0][:30]} has none, so it counts as loss, "
            "whatever the layers say of expenses.",
            "With Role as expense",
            partial(submission.reread, lines=roles),
        )
    unused = list(filter(_EXPENSES.search, _unused_headers(submission)))
    pays_them = any(layer.expenses is Expenses.PRO_RATA for layer in layers)
    if unused and pays_them and not _added_headers(submission, expenses=True):
        profile = submission.views.profile
        priced = "only the profile's" if profile and profile.has_expenses else "none"
        yield OtherReading(
            f"Check lines: the layers pay expenses pro rata, but {unused[0]} is not among the "
            f"lines, so {priced} are priced."
        )


def _restated_twice(submission: Submission) -> Iterator[OtherReading]:
    headers, years = _added_headers(submission), submission.record.years
    if (years.inflation != 1).any() and (name := next(filter(_RESTATED.search, headers), None)):
        yield OtherReading(
            f"Check Column: {name} sounds indexed already, and was indexed again. Name the amounts "
            "as recorded, or take out the index."
        )
    if (years.development != 1).any() and (name := next(filter(_DEVELOPED.search, headers), None)):
        entries = submission.tables["years"]
        for field in (DEVELOPMENT, DEVELOPED, DEVELOPMENT_SD):
            entries = entries.without(field)
        yield OtherReading(
            f"Check Column: {name} sounds developed already, and was developed again.",
            "Without development",
            partial(submission.reread, years=entries, history=None),
        )


def _columns_not_applied(submission: Submission) -> Iterator[OtherReading]:
    if unused := list(filter(_CHANGES_THE_CLAIM.search, _unused_headers(submission))):
        yield OtherReading(
            f"Check the listing: {listed(unused, 3)} was not applied. Every row is priced at its "
            "full amount."
        )
