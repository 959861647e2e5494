"""The ``listing`` table: the cedant's claims, as recorded."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from cotail.numerics import Array, Indices, Mask, floats
from cotail.rating.listing import Listing
from cotail.rating.years import Years
from cotail.submission import lines as lines_table
from cotail.submission.years import YEAR_NAMES
from cotail.tables.cells import ColumnCells
from cotail.tables.dates import Dates, Valuation, Year, date_in_words
from cotail.tables.entries import Entries
from cotail.tables.headers import name_key
from cotail.tables.kinds import NO_CAP, Amount, Text
from cotail.tables.schema import Check, Field, Kind, Schema, Values
from cotail.tables.values import as_text, error_name

_FAR_ABOVE_LIMIT = 1.25  # interest and costs may take a payment a little past its limit
_OPEN_WORDS = ("open", "o", "reopened", "reopen", "r", "outstanding", "pending", "active", "live")
_CLOSED_WORDS = ("closed", "c", "settled", "finalised", "finalized", "final", "reclosed", "paid")
_NO_EVENT = (
    "",
    "0",
    "no",
    "none",
    "nil",
    "na",
    "n",
    "false",
    "noncat",
    "noevent",
    "noncatloss",
    "attritional",
    "risk",
    "tbc",
    "unknown",
)


class Status(Kind):
    """A value is "open", "closed" or, if the word is unknown, the cell's own text."""

    @property
    def choices(self) -> Sequence[str]:
        return "open", "closed"

    def read(self, column: ColumnCells) -> Values:
        meanings = dict.fromkeys(_OPEN_WORDS, "open") | dict.fromkeys(_CLOSED_WORDS, "closed")
        # Yes and no mean nothing under a header such as Status.
        answers = {"open": ("open", "closed"), "closed": ("closed", "open")}
        if pair := answers.get(column.header.key.replace("settled", "closed")):
            meanings |= dict.fromkeys(("yes", "y", "true", "1", "x"), pair[0])
            meanings |= dict.fromkeys(("no", "n", "false", "0"), pair[1])
        return column.each(lambda cell: meanings.get(name_key(as_text(cell)), as_text(cell)))


YEAR = Field(
    "Year",
    Year(),
    "Such as `2016`, `2016/17` or `16`. Give this or `Date`. With both, this is used",
    aliases=YEAR_NAMES,
    required=True,
)
DATE = Field(
    "Date",
    Dates(),
    "A real date, a serial number or text. `Start` in `years` says when a year begins",
    aliases=(
        *("Date of loss", "Loss date", "DOL", "Accident date", "Date of accident"),
        *("Occurrence date", "Date of occurrence", "Event date", "Incident date", "Schadendatum"),
    ),
    required=True,
)
CLAIM = Field(
    "Claim",
    Text(),
    "Its number, which the workbook shows",
    aliases=(
        *("Claim no", "Claim number", "Claim ref", "Claim reference", "Claim ID", "Loss no"),
        *("Loss number", "Loss ref", "Loss ID", "Reference", "Ref", "ID", "Cedant ref"),
    ),
    describes=True,
)
EVENT = Field(
    "Event",
    Text(),
    "Claims of one year with the same entry are one event. An empty cell is an event of its own",
    aliases=(
        *("Event ID", "Event no", "Event number", "Event code", "Event name", "Event ref"),
        *("Cat code", "Cat no", "Cat", "Cat event", "Catastrophe", "Occurrence", "Occurrence ID"),
    ),
    describes=True,
)
AS_AT = Field(
    "As at",
    Valuation(),
    "The date of the valuation. It serves to recognise a claim that is listed once for each",
    aliases=("As of", "As at date", "Valuation", "Valuation date", "Evaluation date"),
)
OPEN = Field(
    "Open",
    Status(),
    "`open` or `closed`, or yes or no. Closed claims are not developed. Empty is open",
    aliases=("Status", "Claim status", "Open/Closed", "O/C", "Closed", "Settled"),
    describes=True,
)
LISTING = Schema("listing", "claim", (YEAR, DATE, CLAIM, EVENT, AS_AT, OPEN), of_claims=True)


def amount_field(header: str) -> Field:
    return Field(header, Amount(), "A column that `lines` names")


def limit_field(header: str) -> Field:
    """An empty cell is no limit. ``unknown`` is NaN."""
    unknown = dict.fromkeys(("unknown", "notknown", "nk", "tba", "tbc"), math.nan)
    words = {word: value for word, value in NO_CAP.items() if word != "na"} | unknown
    advice = 'Enter an amount, "unknown" or "unlimited".'
    return Field(
        header,
        Amount(words, advice),
        "A column that `lines` names for its limits",
        default=math.inf,
        checks=(Check(_is_no_cover, '{} must be above 0. Enter "unknown" or "unlimited".'),),
    )


def _is_no_cover(limits: Array) -> Mask:
    """Named, since a column that is in no schema is pickled with its checks."""
    return limits <= 0


@dataclass(frozen=True)
class LineSource:
    """Where a line stands in the listing: the signed terms of its sum, and its limits."""

    terms: tuple[tuple[int, Field], ...]
    limit: Field | None


def listing_of(
    entries: Entries,
    sources: Sequence[LineSource],
    lines: Entries,
    years: Years | None,
    per_event: bool,
) -> Listing:
    """Meaningless if any table has faults."""
    amounts, limits = zip(*map(partial(line_amounts, entries), sources, lines[lines_table.BLANKS]))
    own_years = claim_years(entries, years)
    if per_event:
        errors = np.array([bool(error_name(cell)) for cell in entries.cells(EVENT)])
        entries.check(errors, EVENT, "the cell holds an error. Correct it.")
        _check_event_names(entries, own_years)
    events = _event_numbers(entries[EVENT], own_years)
    is_open = entries[OPEN] != "closed"
    no_history = np.full(len(entries), -1)
    return Listing(
        entries.row_numbers, own_years, floats(amounts), floats(limits), events, is_open, no_history
    )


def line_amounts(entries: Entries, source: LineSource, blanks: str) -> tuple[Array, Array]:
    """One line's amounts and policy limits, in the listing or in the market."""
    for _, field in source.terms if blanks == "stop" else ():
        problem = "the cell is empty. Enter 0 for nil, or give its line Blanks = zero in lines."
        entries.check(~entries.given(field), field, problem)
    amounts = np.sum([sign * np.nan_to_num(entries[field]) for sign, field in source.terms], axis=0)
    limits = entries[source.limit] if source.limit else np.full(len(entries), math.inf)
    entries.check(
        amounts > _FAR_ABOVE_LIMIT * limits,
        source.terms[0][1],
        "{} is far above its policy limit of {}. Correct one of them.",
        amounts,
        limits,
    )
    return amounts, limits


def claim_years(entries: Entries, years: Years | None) -> Array:
    """A date's day and month may be either way round, so long as the year is the same."""
    if DATE not in entries.columns:
        return floats(entries[YEAR])
    found = np.full(len(entries), math.nan)
    for row, dates in enumerate(entries[DATE] if years else ()):
        if years is None or not dates:
            continue
        first, *others = dates
        found[row] = year = years.calendar.year_of(first)
        if other := next((each for each in others if years.calendar.year_of(each) != year), None):
            readings = f"{date_in_words(first)} or {date_in_words(other)}"
            problem = f"could be read two ways, {readings}. Write dates as {first}."
            entries.fault(row, DATE, f'"{str(entries.cells(DATE)[row])[:30]}" {problem}')
    return found


def _names_an_event(name: str) -> bool:
    return name_key(name) not in _NO_EVENT and not error_name(name)


def _check_event_names(entries: Entries, years: Array) -> None:
    """A word such as Storm or Yes that comes back year after year is a class, not one event."""
    names = entries[EVENT]
    for name in dict.fromkeys(filter(None, names)):
        if _names_an_event(name) and not any(map(str.isdecimal, name)):
            rows = np.flatnonzero(names == name)
            if (count := np.unique(years[rows]).size) > 2:
                advice = "Give each event a code of its own, and leave other claims empty."
                entries.fault(int(rows[0]), EVENT, f'"{name[:24]}" is in {count} years. {advice}')


def _event_numbers(names: Values, years: Array) -> Indices:
    """Each claim gets the place of its event's first claim."""
    firsts: dict[tuple[float, str], int] = {}
    numbers = np.arange(years.size)
    for row in np.flatnonzero(names).tolist():
        if _names_an_event(names[row]):
            numbers[row] = firsts.setdefault((years[row], names[row].casefold()), row)
    return numbers
