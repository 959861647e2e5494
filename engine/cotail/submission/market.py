"""The ``market`` table: other cedants' as-if claims, under the listing's headers."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cotail.rating.blend.market import Market
from cotail.rating.listing import passes
from cotail.reading.totals import totals_notes
from cotail.sample import FEWEST_ROWS
from cotail.submission import lines as lines_table
from cotail.submission.listing import LineSource, line_amounts
from cotail.submission.listing_reader import ListingColumns, candidates, without_totals
from cotail.tables.cells import Context
from cotail.tables.entries import Entries, read_entries
from cotail.tables.faults import Faults
from cotail.tables.headers import name_key
from cotail.tables.kinds import Amount, Text
from cotail.tables.matching import report_missing
from cotail.tables.raw import RawTable
from cotail.tables.schema import NOT_NEGATIVE, Field, Schema
from cotail.wording import counted, listed

CEDANT = Field(
    "Cedant",
    Text(),
    "Whose claim it is. Each cedant's claims are put on one scale before they are pooled",
    aliases=("Cedent", "Company", "Reinsured", "Insurer", "Client"),
)
THRESHOLD = Field(
    "Threshold",
    Amount(),
    "The as-if loss from which this claim would have been listed",
    aliases=("Reporting threshold", "Reporting limit", "Reporting level"),
    default=0.0,
    checks=(NOT_NEGATIVE,),
)
LOSS = Field(
    "Loss",
    Amount(),
    "The whole loss, if market has none of the lines' own columns. Every line of loss borrows from "
    "it",
    aliases=("Incurred", "Total incurred", "Total incurred FGU", "Total loss", "Total", "Amount"),
)
MARKET = Schema("market", "claim", (CEDANT, THRESHOLD, LOSS))
_WHOLE_LOSS = LineSource(((1, LOSS),), None)


def read_market(
    table: RawTable, sources: Sequence[LineSource], context: Context, faults: Faults
) -> tuple[Entries, list[str]]:
    """The entries, under the listing's own fields, and notes on what is left out. A line that has
    no column here borrows nothing."""
    places, present = dict[Field, int](), []
    for source in sources:
        fields = [field for _, field in source.terms]
        found = {field: table.columns_named(field.name) for field in fields}
        if not any(found.values()):
            continue
        if source.limit and (columns := table.columns_named(source.limit.name)):
            found[source.limit] = columns
        for field, columns in found.items():
            if len(columns) > 1:
                faults.add("market", f'market has two columns named "{field.name[:30]}".')
            elif not columns:
                report_missing(table, field.name, faults)
        places |= {field: columns[0] for field, columns in found.items() if columns}
        present.append(source)
    if not present and (whole := candidates(table, LOSS)):
        places, present = {LOSS: whole[0]}, [_WHOLE_LOSS]
    elif not present:
        report_missing(table, f'{sources[0].terms[0][1].name}" or "Loss', faults)
    if faults.in_table("market"):
        return Entries(MARKET, table.row_numbers, {}, faults), []
    table = replace(table, numeric_columns=list(places.values()))
    places |= {
        field: place for field in (CEDANT, THRESHOLD) for place in candidates(table, field)[:1]
    }
    claims, notes = without_totals(ListingColumns(table, places, tuple(present)), context, faults)
    entries = read_entries(MARKET, claims.table, places, context, faults)
    notes += totals_notes(np.setdiff1d(table.row_numbers, claims.table.row_numbers) - 1)
    return entries, [f"In market. {note}" for note in notes]


def market_of(entries: Entries, sources: Sequence[LineSource], lines: Entries) -> Market | None:
    """None if the table has faults. Claims below their own threshold are left out."""
    is_loss, is_whole = lines[lines_table.ROLE] == "loss", LOSS in entries.columns
    found = {
        line: line_amounts(entries, source, lines[lines_table.BLANKS][line])
        for line, own in enumerate(sources)
        for source in [_WHOLE_LOSS if is_whole and is_loss[line] else own]
        if all(field in entries.columns for _, field in source.terms)
    }
    if not found or entries.faults.in_table("market"):
        return None
    of_loss = [line for line in found if is_loss[line]] or list(found)
    losses = np.sum([found[line][0] for line in (of_loss[:1] if is_whole else of_loss)], axis=0)
    used = passes(losses, entries[THRESHOLD])
    if used.sum() < FEWEST_ROWS:
        below = np.asarray(entries.row_numbers)[~used]
        problem = f"market has only {counted(used.sum(), 'claim')}. Give at least {FEWEST_ROWS}."
        if below.size:
            problem += f" Claims below their Threshold are left out: row {listed(below, 3)}."
        entries.faults.add("market", problem)
        return None
    names = [name_key(name or "") for name in entries[CEDANT][used]]
    return Market(
        (entries.key, lines.key),
        {line: amounts[used] for line, (amounts, _) in found.items()},
        {line: (amounts >= limits)[used] for line, (amounts, limits) in found.items()},
        np.maximum(losses, entries[THRESHOLD])[used],
        entries[THRESHOLD][used],
        np.unique(names, return_inverse=True)[1],
    )
