"""Which rows of a table of claims are claims: the same for a range, a file and a submission."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from cotail.numerics import Array, Indices, Mask
from cotail.tables.descriptions import is_summary_label, unlike_claims
from cotail.tables.layout import is_words, text_of
from cotail.tables.ledger import Role, row_runs
from cotail.tables.table import Table
from cotail.tables.totals import total_column_notes, total_rows
from cotail.tables.values import is_blank

_NOT_CLAIMS = re.compile(r"(?i)\bnot\b|exclu|declined|withdrawn|for info|memo|of which")


@dataclass(frozen=True, eq=False)
class ClaimRows:
    """The ``table`` without its sections' titles and its totals. ``kept`` are the places that its
    rows had. ``is_described`` marks those which its other columns show to be claims. Of the totals,
    the ``unmarked_totals`` have only their amounts to speak for them."""

    table: Table
    kept: Indices
    is_described: Mask
    unmarked_totals: Indices
    notes: list[str]


def claim_rows(
    table: Table, places: Sequence[int], amounts: Array, years: Collection[int] = ()
) -> ClaimRows:
    """``amounts`` are those of the columns at ``places``, with NaN where there is no number.
    ``years`` are columns that a subtotal may fill as a claim does."""
    others = [j for j in range(len(table.positions)) if j not in places and j not in years]
    unlike = unlike_claims((table.titles[j], table.cells[j]) for j in others)
    is_described = np.zeros(len(table), bool) if unlike is None else ~unlike
    roles = np.zeros(len(table), np.int8)
    for row in np.flatnonzero(np.isnan(amounts).any(axis=0)).tolist():
        cells = [None if is_blank(each[row]) else each[row] for each in table.cells]
        if any(is_summary_label(cells[j]) for j in places):
            unlike = np.zeros(len(table), bool) if unlike is None else unlike
            unlike[row] = True
        elif all(cells[j] is None for j in places):
            roles[row] = Role.EMPTY
            if is_words(cells) and (years or not is_described[row]):
                roles[row] = Role.TITLE
                table.texts[int(table.rows[row])] = Role.TITLE, text_of(cells)
    if by_formula := table.grid.formats.summary_rows([table.positions[j] for j in places]):
        roles[np.isin(table.rows, by_formula)] = Role.TOTAL

    searched = np.flatnonzero(roles == Role.VALUE)
    marked = None if unlike is None else unlike[searched]
    if searched.size < len(table):
        amounts = amounts[:, searched]
    found = total_rows(table.only(searched), amounts, marked)
    roles[searched[found]] = Role.TOTAL
    notes = total_column_notes(np.delete(amounts, found, axis=1) if found.size else amounts)
    if unlike is not None and (odd := table.row_numbers[unlike & (roles == Role.VALUE)]).size:
        notes.append(
            f"Rows unlike claims: row {row_runs(odd - 1)} lacks what describes the others, and was "
            "taken for a claim. Delete any average, count or part payment."
        )
    unmarked = table.row_numbers[searched[found if marked is None else found[~marked[found]]]]
    for role in (Role.TITLE, Role.TOTAL):
        table.ledger.enter(role, table.rows[roles == role])
    kept = np.flatnonzero((roles == Role.VALUE) | (roles == Role.EMPTY))
    return ClaimRows(table.only(kept), kept, is_described[kept], unmarked, notes)


def layout_notes(claims: Table, places: Sequence[int]) -> Iterator[str]:
    """On merged amounts, and on sections whose titles say that they hold no claims."""
    positions = {claims.positions[place] for place in places}
    for (top, left), (_, right) in claims.grid.formats.merges:
        if positions & set(range(left, right + 1)) and top in claims.rows:
            yield f"Merged amounts: one in row {top + 1} counts once for each cell under it."
            break
    for row, (_, text) in claims.texts.items():
        if len(claims) and claims.rows[0] < row < claims.rows[-1] and _NOT_CLAIMS.search(text):
            yield f'Check row {row + 1}: the rows under "{text[:60]}" were read as claims.'


def totals_notes(row_numbers: Indices) -> list[str]:
    if not row_numbers.size:
        return []
    return [f"Totals row left out: row {row_runs(row_numbers - 1)} sums up other rows."]
