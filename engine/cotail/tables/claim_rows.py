"""Which rows of a table of claims are claims: the same for a range, a file and a submission."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from cotail.numerics import Array, Indices, Mask
from cotail.tables.date_columns import check_not_dates
from cotail.tables.descriptions import is_summary_label, unlike_claims
from cotail.tables.layout import is_words, row_of, text_of
from cotail.tables.ledger import Role, row_runs
from cotail.tables.table import Table
from cotail.tables.totals import total_column, total_rows

_NOT_CLAIMS = re.compile(r"(?i)\bnot\b|exclu|declined|withdrawn|for info|memo|of which")


@dataclass(frozen=True, eq=False)
class ClaimRows:
    """The ``table`` and its ``amounts``, without sections' titles and totals. ``is_described``
    marks the rows which its other columns show to be claims. Of the totals, the ``unmarked_totals``
    have only their amounts to speak for them."""

    table: Table
    amounts: Array
    is_described: Mask
    unmarked_totals: Indices
    notes: list[str]


def claim_rows(
    table: Table, places: Sequence[int], amounts: Array, years: Collection[int] = ()
) -> ClaimRows:
    """``amounts`` are those of the columns at ``places``, with NaN where there is no number.
    ``years`` are columns that a subtotal may fill as a claim does."""
    labels = [f"{table.name} column {table.positions[place] + 1}" for place in places]
    notes = check_not_dates(amounts, [table.titles[place] for place in places], labels)
    others = [j for j in range(len(table.positions)) if j not in places and j not in years]
    unlike = unlike_claims((table.titles[j], table.cells[j]) for j in others)
    is_described = np.zeros(len(table), bool) if unlike is None else ~unlike
    roles = np.zeros(len(table), np.int8)
    for row in np.flatnonzero(np.isnan(amounts).any(axis=0)).tolist():
        cells = row_of(table.cells, row)
        if any(is_summary_label(cells[j]) for j in places):
            unlike = np.zeros(len(table), bool) if unlike is None else unlike
            unlike[row] = True
        elif all(cells[j] is None for j in places):
            roles[row] = Role.EMPTY
            if is_words(cells) and (years or not is_described[row]):
                roles[row] = Role.TITLE
                table.ledger.texts[int(table.rows[row])] = Role.TITLE, text_of(cells)
    if by_formula := table.grid.formats.summary_rows([table.positions[j] for j in places]):
        roles[np.isin(table.rows, by_formula)] = Role.TOTAL

    searched = np.flatnonzero(roles == Role.VALUE)
    marked = None if unlike is None else unlike[searched]
    totals = searched[total_rows(table.only(searched), _only(amounts, searched), marked)]
    roles[totals] = Role.TOTAL
    unmarked = totals if unlike is None else totals[~unlike[totals]]
    top = np.flatnonzero(roles[:1000] == Role.VALUE)
    if (index := total_column(amounts.take(top, axis=1))) is not None:
        notes.append(
            f"Column {index + 1} is the total of the others: with any weight, it counts them twice."
        )
    if unlike is not None and (odd := table.row_numbers[unlike & (roles == Role.VALUE)]).size:
        notes.append(
            f"Rows unlike claims: row {row_runs(odd - 1)} lacks what describes the others, and was "
            "taken for a claim. Delete any average, count or part payment."
        )
    for role in (Role.TITLE, Role.TOTAL):
        table.ledger.enter(role, table.rows[roles == role])
    kept = np.flatnonzero((roles == Role.VALUE) | (roles == Role.EMPTY))
    row_numbers = table.rows[unmarked] + table.first_row_number
    return ClaimRows(table.only(kept), _only(amounts, kept), is_described[kept], row_numbers, notes)


def layout_notes(claims: Table, places: Sequence[int], totals: Indices) -> Iterator[str]:
    """On the ``totals``, by their row numbers; on merged amounts; and on sections whose titles say
    that they hold no claims."""
    if totals.size:
        yield f"Totals row left out: row {row_runs(totals - 1)} sums up other rows."
    positions = {claims.positions[place] for place in places}
    for (top, left), (_, right) in claims.grid.formats.merges:
        if positions & set(range(left, right + 1)) and top in claims.rows:
            yield f"Merged amounts: one in row {top + 1} counts once for each cell under it."
            break
    for row, (_, text) in claims.ledger.texts.items():
        if len(claims) and claims.rows[0] < row < claims.rows[-1] and _NOT_CLAIMS.search(text):
            yield f'Check row {row + 1}: the rows under "{text[:60]}" were read as claims.'


def _only(amounts: Array, rows: Indices) -> Array:
    """With no copy if that is all of them."""
    return amounts if rows.size == amounts.shape[1] else amounts[:, rows]
