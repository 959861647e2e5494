"""The account of a reading: what each table holds that moves no figure, and why."""

import copy
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cotail.numerics import Mask
from cotail.submission import clauses, listing, profile, years
from cotail.submission.exposure_curves import curve_fields
from cotail.submission.market import THRESHOLD, is_listed
from cotail.submission.submission import Submission
from cotail.tables.entries import Entries
from cotail.tables.headers import parse_header, places_named
from cotail.tables.ledger import Ledger, Role, Unused
from cotail.tables.schema import Field
from cotail.wording import counted, listed

# A table, one of its columns or None for them all, its rows or None likewise, and the reason.
_Idle = tuple[str, Field | None, Mask | None, str]


@dataclass(frozen=True)
class AccountEntry:
    """One that ``is_routine`` would be found in a tidy submission too."""

    table: str
    text: str
    is_routine: bool = False


def ledgers(submission: Submission) -> dict[str, Ledger]:
    """By table: the reader's, and as unused the values that the rating has no use for."""
    found = {name: copy.deepcopy(each.table.ledger) for name, each in submission.tables.items()}
    for name, field, mask, reason in (*_rows_left_out(submission), *_idle_cells(submission)):
        entries = submission.tables[name]
        rows = None if mask is None else entries.table.rows[mask]
        if (field is None or field in entries) and (rows is None or rows.size):
            column = entries.table.positions[entries.places[field]] if field else None
            found[name].unused.append(Unused(reason, rows, column))
    return found


def account(submission: Submission) -> list[AccountEntry]:
    return [
        AccountEntry(name, *entry)
        for name, ledger in ledgers(submission).items()
        for entry in _in_words(submission.tables[name], ledger)
    ]


def _in_words(entries: Entries, ledger: Ledger) -> Iterator[tuple[str, bool]]:
    table = entries.table
    first = table.first_row_number
    row, column = ledger.directions
    if ledger.is_turned:
        yield "Turned: its headers run down the side.", False
    is_rescaled = any(h.unit.scale != parse_header(h.text).unit.scale for h in table.headers)
    if is_rescaled and ledger.title_unit.scale:
        yield f"Unit taken from a title: {ledger.title_unit}.", False
    for role, noun in ((Role.TITLE, "Titles"), (Role.FOOTNOTE, "Footnotes")):
        if rows := sorted(j + first for j, (each, _) in ledger.texts.items() if each is role):
            yield f"{noun} left out: row {listed(rows)}.", role is Role.TITLE
    if (totals := ledger.rows(Role.TOTAL)).size:
        yield f"Totals left out: {row} {listed(totals + first)}.", False
    read = [table.positions[place] for place in entries.places.values()]
    if names := [f'"{title[:24]}"' for title, _ in table.passed_over]:
        yield f"{column.title()}s passed over: {listed(names)}.", entries.schema.of_claims
    for each in ledger.unused:
        header = "" if each.column is None else table.all_headers[each.column].text[:30]
        if each.rows is None and each.column in read:
            yield f"Not used: {header}, since {each.reason}.", True
        elif each.rows is not None:
            where = f"{row} {listed(each.rows + first)}"
            if each.column is None:
                yield f"{counted(each.rows.size, row)} left out, {each.reason}: {where}.", False
            else:
                yield f"Not used: {header} in {where}, since {each.reason}.", True


def _rows_left_out(submission: Submission) -> Iterator[_Idle]:
    tables = submission.tables
    if record := submission.optional_record:
        when = " once developed" if record.years.triangle else ""
        yield "listing", None, record.selection.outside_years, "outside the years in use"
        yield "listing", None, record.selection.below_threshold, f"below the year's threshold{when}"
    if history := tables.get("history"):
        in_use = np.isin(
            listing.claim_years(history, submission.record.years), submission.record.years.labels
        )
        yield "history", None, ~in_use, "outside the years in use"
    if market := tables.get("market"):
        is_kept = is_listed(market, submission.sources, tables["lines"])
        yield "market", None, ~is_kept, f"below its {THRESHOLD.name}"
    if bands := tables.get("profile"):
        yield "profile", None, bands[profile.PREMIUM] == 0, "with no premium"


def _idle_cells(submission: Submission) -> Iterator[_Idle]:
    tables = submission.tables
    if submission.optional_record:
        yield from _idle_in_record(submission)
    if slip := tables.get("layers"):
        is_indexed = slip[clauses.INDEX_CLAUSE] != "none"
        is_timed = is_indexed | (slip[clauses.DISCOUNT] != 0)
        for field, is_used in ((clauses.INFLATION, is_indexed), (clauses.PATTERN, is_timed)):
            yield "layers", field, slip.given(field) & ~is_used, "no clause or discount needs it"
    if bands := tables.get("profile"):
        has_mean = bands.given(profile.SIZE)
        for field, other in (
            (profile.RISKS, profile.SUM_INSURED),
            (profile.SUM_INSURED, profile.RISKS),
        ):
            is_idle = bands.given(field) & (has_mean | ~bands.given(other))
            yield "profile", field, is_idle, "the band's mean does not come from it"
    if curves := tables.get("curves"):
        fields = curve_fields(curves)
        headers = [parse_header(field.name) for field in fields]
        named = {
            j for name in tables["profile"][profile.CURVE] for j in places_named(name, headers)
        }
        for place in set(range(len(fields))) - named:
            yield "curves", fields[place], None, "no band names it"


def _idle_in_record(submission: Submission) -> Iterator[_Idle]:
    record = submission.record
    of_years = submission.tables["years"]
    labels = of_years[years.YEAR]
    of_development = years.DEVELOPMENT, years.DEVELOPED, years.DEVELOPMENT_SD, years.REPORTED
    is_past = np.isin(labels, record.years.labels)
    is_skipped = ~is_past & (labels != labels.max())
    for field in (*of_development, years.THRESHOLD):
        yield "years", field, of_years.given(field) & ~is_past, "the year has no record in use"
    for field in (years.EXPOSURE, years.PREMIUM, years.INDEX):
        yield "years", field, of_years.given(field) & is_skipped, "the year is not in use"
    for field in (years.INFLATION, years.RATE_CHANGE):
        is_first = of_years.given(field) & (labels <= record.years.labels.min())
        yield "years", field, is_first, "no earlier year is in use"
    if record.years.triangle:
        yield from (("years", field, None, "the history replaces it") for field in of_development)
    else:
        yield "listing", listing.CLAIM, None, "it only names the claims"
        yield "listing", listing.AS_AT, None, "there is no history"
    if not record.per_event:
        yield "listing", listing.EVENT, None, "the layers apply to each claim"
    year = record.years.places_of(record.listing.years)
    develops = (record.years.development != 1) | (record.years.development_sds > 0)
    has_effect = develops[year]
    if triangle := record.years.triangle:
        rows = record.listing.history_rows
        has_effect |= (rows >= 0) & triangle.status_matters[rows]
    yield "listing", listing.OPEN, ~has_effect, "the claim's year is not developed"
