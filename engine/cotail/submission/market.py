"""The ``market`` table: other cedants' as-if claims, under the listing's headers."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cotail.numerics import Array, Mask, floats
from cotail.rating.blend.market import Market
from cotail.rating.listing import passes
from cotail.sample import FEWEST_ROWS
from cotail.submission import lines as lines_table
from cotail.submission.listing import LineSource, line_amounts
from cotail.submission.listing_reader import ClaimColumns
from cotail.tables.entries import Entries
from cotail.tables.faults import Faults
from cotail.tables.headers import name_key, places_named
from cotail.tables.kinds import Amount, Text
from cotail.tables.matching import candidates
from cotail.tables.schema import NOT_NEGATIVE, Field, Schema
from cotail.tables.table import Table
from cotail.wording import counted, listed

CEDANT = Field(
    "Cedant",
    Text(),
    "Whose claim it is. Each cedant's claims are put on one scale before they are pooled",
    aliases=(
        "Cedent",
        "Company",
        "Reinsured",
        "Insurer",
        "Client",
        "Cedant name",
        "Cedent name",
        "Company name",
        "Ceding company",
    ),
)
THRESHOLD = Field(
    "Threshold",
    Amount(),
    "The as-if loss from which this claim would have been listed",
    aliases=(
        "Reporting threshold",
        "Reporting limit",
        "Reporting level",
        "Large loss threshold",
        "Notification limit",
        "Notification threshold",
        "Notification level",
    ),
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
MARKET = Schema("market", "claim", (CEDANT, THRESHOLD, LOSS), of_claims=True)
_ByLine = dict[int, tuple[Array, Array]]  # the amounts and the policy limits
_WHOLE_LOSS = LineSource(((1, LOSS),), None)


def market_columns(
    table: Table, sources: Sequence[LineSource], faults: Faults
) -> ClaimColumns | None:
    """Under the listing's own fields. A line that has no column here borrows nothing."""
    places, present = dict[Field, int](), []
    for source in sources:
        fields = [field for _, field in source.terms]
        found = {field: places_named(field.name, table.headers) for field in fields}
        if not any(found.values()):
            continue
        if source.limit and (columns := places_named(source.limit.name, table.headers)):
            found[source.limit] = columns
        for field, columns in found.items():
            if len(columns) > 1:
                faults.add("market", f'market has two columns named "{field.name[:30]}".')
            elif not columns:
                faults.add("market", table.lacks(field.name))
        places |= {field: columns[0] for field, columns in found.items() if columns}
        present.append(source)
    if not present and (whole := candidates(table, LOSS)):
        places, present = {LOSS: whole[0]}, [_WHOLE_LOSS]
    elif not present:
        names = dict.fromkeys([sources[0].terms[0][1].name, "Loss"])
        faults.add("market", table.lacks('" or "'.join(names)))
    if faults.in_table("market"):
        return None
    table = replace(table, numeric_places=list(places.values()))
    places |= {
        field: place for field in (CEDANT, THRESHOLD) for place in candidates(table, field)[:1]
    }
    return ClaimColumns(table, places, tuple(present))


def market_of(entries: Entries, sources: Sequence[LineSource], lines: Entries) -> Market | None:
    """None if the table has faults. Claims below their own threshold are left out."""
    found = _amounts(entries, sources, lines)
    if not found or entries.faults.in_table("market"):
        return None
    losses = _losses(entries, found, lines)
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


def is_listed(entries: Entries, sources: Sequence[LineSource], lines: Entries) -> Mask:
    """Whether each claim reaches its threshold."""
    return passes(_losses(entries, _amounts(entries, sources, lines), lines), entries[THRESHOLD])


def _amounts(entries: Entries, sources: Sequence[LineSource], lines: Entries) -> _ByLine:
    is_whole = (lines[lines_table.ROLE] == "loss") & (LOSS in entries.columns)
    return {
        line: line_amounts(entries, source, lines[lines_table.BLANKS][line])
        for line, of_line in enumerate(sources)
        for source in [_WHOLE_LOSS if is_whole[line] else of_line]
        if all(field in entries.columns for _, field in source.terms)
    }


def _losses(entries: Entries, amounts: _ByLine, lines: Entries) -> Array:
    of_loss = [line for line in amounts if lines[lines_table.ROLE][line] == "loss"] or list(amounts)
    counted_once = of_loss[:1] if LOSS in entries.columns else of_loss
    return floats(np.sum([amounts[line][0] for line in counted_once], axis=0))
