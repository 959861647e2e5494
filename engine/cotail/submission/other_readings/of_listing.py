"""Other readings of the ``listing`` and ``lines`` tables."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import partial

import numpy as np

from cotail.numerics import Array, Indices
from cotail.submission import years as years_table
from cotail.submission.layers import PER
from cotail.submission.lines import BLANKS, COLUMN, FUTURE_LIMITS, ROLE
from cotail.submission.listing import AS_AT, CLAIM, EVENT, LISTING, OPEN, YEAR, LineSource
from cotail.submission.listing_reader import year_basis
from cotail.submission.other_readings.reading import OtherReading
from cotail.submission.submission import Submission
from cotail.tables.descriptions import could_be_key
from cotail.tables.entries import read_entries
from cotail.tables.faults import Faults
from cotail.tables.headers import parse_header
from cotail.tables.matching import candidates
from cotail.tables.schema import Field
from cotail.wording import listed

_DECLINED = re.compile(r"(?i)declin|denied|reject|repudiat|withdr|cancel|void|not covered")
_BULK = re.compile(
    r"(?i)attritional|\bibne?r\b|\bbulk\b|\b(?:other|small|remaining) (?:claims|losses)"
    r"|\(\d+ (?:claims|losses)\)|(?:claims|losses) ?(?:<|below|under)|^(?:sundry|average)\b"
)


def other_readings(submission: Submission) -> Iterator[OtherReading]:
    for check in (_kinds_of_year, _repeated_claims, _events, _shared_limit, _future_limits):
        yield from check(submission)
    for check in (_empty_limits, _bulk_rows, _declined, _status):
        yield from check(submission)


def _kinds_of_year(submission: Submission) -> Iterator[OtherReading]:
    columns = submission.tables["listing"]
    if YEAR not in columns.places:
        return
    table, chosen = columns.table, columns.places[YEAR]
    header, wanted = table.headers[chosen], submission.tables["years"].header(years_table.YEAR)
    basis, wanted_basis = year_basis(header), year_basis(parse_header(wanted))
    rivals = [place for place in candidates(table, YEAR) if place != chosen]
    if basis and wanted_basis and basis != wanted_basis:
        yield OtherReading(
            f"Check Year: listing has {header.text[:30]} and years has {wanted[:30]}. They were "
            "taken to be the same."
        )
    elif rivals and header.key != "year" and not wanted_basis:
        yield OtherReading(
            f"Check Year: claims were placed by {header.text[:30]}. Head the right column Year.",
            f"By {table.titles[rivals[0]][:30]}",
            partial(_by_other_year, submission, rivals[0]),
            only_if_material=True,
        )


def _by_other_year(submission: Submission, place: int) -> Submission:
    table, faults = submission.tables["listing"].table, Faults()
    other = read_entries(LISTING, table, {YEAR: place}, submission.origin.context, faults)
    faults.raise_any()
    return submission.reread(listing=submission.tables["listing"].with_values(YEAR, other[YEAR]))


def _repeated_claims(submission: Submission) -> Iterator[OtherReading]:
    entries = submission.tables["listing"]
    rows_by_claim: dict[object, list[int]] = defaultdict(list)
    for row, (number, year) in enumerate(zip(entries[CLAIM], submission.record.listing.years)):
        rows_by_claim[row if number is None else (number, year)].append(row)
    claims = list(rows_by_claim.values())
    repeated = [rows for rows in claims if len(rows) > 1 and could_be_key(entries[CLAIM][rows[0]])]
    valuations = entries[AS_AT]
    if repeated:
        seen = f"{len(repeated):,} in {entries.header(CLAIM)[:20]} are on several rows"
        caution = f"Claim numbers repeat: {seen}, and each row counts as a claim."
        if any(np.ptp(valuations[rows]) > 0 for rows in repeated):
            older = [row for rows in repeated for row in sorted(rows, key=valuations.item)[:-1]]
            yield OtherReading(
                f"{caution} They look like a row for each valuation: give those as history.",
                "With the latest alone",
                partial(_without_rows, submission, older),
            )
        else:
            reread = partial(_with_rows_added_up, submission, repeated)
            yield OtherReading(caution, "With each claim's rows added up", reread)
    elif (
        CLAIM not in entries
        and 1 < np.unique(valuations).size <= 2 * submission.record.years.labels.size
    ):
        yield OtherReading(
            f"Check {entries.header(AS_AT)[:20]}: it has several dates, so a claim may be listed "
            "once for each valuation. Give those as history.",
            "With the latest date alone",
            partial(_without_rows, submission, np.flatnonzero(valuations < np.nanmax(valuations))),
        )


def _without_rows(submission: Submission, rows: list[int] | Indices) -> Submission:
    entries = submission.tables["listing"]
    return submission.reread(listing=entries.only_rows(np.delete(np.arange(len(entries)), rows)))


def _with_rows_added_up(submission: Submission, claims: list[list[int]]) -> Submission:
    entries = submission.tables["listing"]
    for _, field in (term for source in submission.sources for term in source.terms):
        amounts = np.nan_to_num(entries[field])
        for rows in claims:
            amounts[rows[0]] = amounts[rows].sum()
        entries = entries.with_values(field, amounts)
    later = [row for rows in claims for row in rows[1:]]
    return submission.reread(listing=entries.only_rows(np.delete(np.arange(len(entries)), later)))


def _bulk_rows(submission: Submission) -> Iterator[OtherReading]:
    """Rows that stand for many small claims, or for claims not yet known."""
    table, entries = submission.tables["listing"].table, submission.tables["listing"]
    is_bulk = np.zeros(len(entries), bool)
    for cells in table.columns:
        labels = {cell for cell in set(cells) if isinstance(cell, str) and _BULK.search(cell)}
        if labels:
            is_bulk |= [cell in labels for cell in cells]
    if 0 < is_bulk.sum() <= 2 * len(submission.tables["years"]):
        rows = np.flatnonzero(is_bulk)
        yield OtherReading(
            f"Check row {listed(np.take(entries.row_numbers, rows), 4)} of the listing: it looks "
            "like attritional losses or IBNR, and was priced as one claim.",
            "Without such rows",
            partial(_without_rows, submission, rows),
        )


def _declined(submission: Submission) -> Iterator[OtherReading]:
    entries = submission.tables["listing"]
    rows = np.flatnonzero([bool(_DECLINED.search(word or "")) for word in entries[OPEN]])
    if rows.size:
        yield OtherReading(
            f"Check row {listed(np.take(entries.row_numbers, rows), 4)} of the listing: it is "
            f'"{entries[OPEN][rows[0]][:20]}", and was priced like any claim.',
            "Without such rows",
            partial(_without_rows, submission, rows),
        )


def _status(submission: Submission) -> Iterator[OtherReading]:
    entries, years = submission.tables["listing"], submission.record.years
    if not (years.development != 1).any() and not years.development_sds.any():
        return
    header = entries.header(OPEN)[:20]
    if unknown := sorted(set(entries[OPEN]) - {"open", "closed", None}):
        words = listed([f'"{word[:16]}"' for word in unknown], 3)
        yield OtherReading(f"Check {header}: {words} was taken as open. Write open or closed.")
    if not years.triangle and not submission.record.listing.is_open.all():
        yield OtherReading(
            f"Check Development: it was applied to open claims alone, as {header} shows them. A "
            "factor from a triangle of all claims is too low for that.",
            "On all claims",
            partial(submission.reread, listing=entries.without(OPEN)),
            only_if_material=True,
        )


def _events(submission: Submission) -> Iterator[OtherReading]:
    layers, listing = submission.tables["layers"], submission.tables["listing"]
    shared = np.count_nonzero(np.bincount(submission.record.listing.events) > 1)
    if shared and PER not in layers:
        yield OtherReading(
            f"Check Per: {listing.header(EVENT)[:20]} shows {shared:,} events with several claims, "
            "and the layers were applied to each claim.",
            "With Per as event",
            lambda: submission.reread(layers=layers.with_values(PER, "event")),
            only_if_material=True,
        )


def _shared_limit(submission: Submission) -> Iterator[OtherReading]:
    lines, sources = submission.tables["lines"], submission.sources
    sharing: dict[Field, list[int]] = defaultdict(list)
    for row, source in enumerate(sources):
        if source.limit and lines[ROLE][row] == "loss":
            sharing[source.limit].append(row)
    for limit, rows in sharing.items():
        if len(rows) > 1:
            names = [name[:20] for name in lines[COLUMN][rows]]
            yield OtherReading(
                f"Check Limit column: {limit.name[:20]} caps {listed(names, 3)} separately, not "
                "their sum.",
                f'As one line, "{" + ".join(names[:3])}"',
                partial(_as_one_line, submission, rows),
            )


def _as_one_line(submission: Submission, rows: list[int]) -> Submission:
    lines, sources = submission.tables["lines"], list(submission.sources)
    terms = tuple(term for row in rows for term in sources[row].terms)
    sources[rows[0]] = LineSource(terms, sources[rows[0]].limit)
    names = lines[COLUMN].copy()
    names[rows[0]] = " + ".join(names[rows])
    lines = lines.with_values(COLUMN, names).with_values(BLANKS, "zero")
    kept = np.delete(np.arange(len(lines)), rows[1:])
    return submission.reread(tuple(sources[row] for row in kept), lines=lines.only_rows(kept))


def _future_limits(submission: Submission) -> Iterator[OtherReading]:
    lines, listing = submission.tables["lines"], submission.record.listing
    by_default = np.isfinite(listing.limits).any(axis=1) & ~lines.given(FUTURE_LIMITS)

    def with_limits(word: str) -> Submission:
        words = np.where(by_default, word, lines[FUTURE_LIMITS])
        return submission.reread(lines=lines.with_values(FUTURE_LIMITS, words))

    if not by_default.any() or submission.views.profile_sets_limits:
        return
    if FUTURE_LIMITS in lines.columns:  # pandas reads the word None as an empty cell
        yield OtherReading(
            "Check Future limits: it is empty, so the listed limits will apply again. For no "
            "limits, write unlimited.",
            "Without limits",
            partial(with_limits, "none"),
            only_if_material=True,
        )
    have_moved = not all(
        _stand_still(limits, listing.years) for limits in listing.limits[by_default]
    )
    if have_moved and (submission.record.years.inflation != 1).any():
        yield OtherReading(
            "Check Future limits: claims are indexed, but are capped at their old limits or sums "
            "insured.",
            "With Future limits as indexed",
            partial(with_limits, "indexed"),
            only_if_material=True,
        )


def _stand_still(limits: Array, years: Array) -> bool:
    """Whether these are standard limits, which recur in the older years and in the newer, and have
    not risen. That bears out the default, that they stay the same."""
    known = np.isfinite(limits)
    limits, is_old = limits[known], years[known] <= np.median(years[known])
    old, new = limits[is_old], limits[~is_old]
    if not new.size:
        return False
    rise = np.log(new).mean() - np.log(old).mean()
    error = np.log(limits).std() * np.sqrt(1 / old.size + 1 / new.size)
    return bool(
        np.isin(limits, np.intersect1d(old, new)).mean() > 0.9 and rise <= 2.5 * error + 1e-9
    )


def _empty_limits(submission: Submission) -> Iterator[OtherReading]:
    entries = submission.tables["listing"]
    for field in dict.fromkeys(source.limit for source in submission.sources if source.limit):
        if (empty := ~entries.given(field)).any():
            unknown = entries.with_values(field, np.where(empty, np.nan, entries[field]))
            yield OtherReading(
                f"Check {field.name[:20]}: {empty.sum():,} empty cells were taken as no limit. "
                "Write unlimited or unknown in them.",
                "As unknown",
                partial(submission.reread, listing=unknown),
                only_if_material=True,
            )
