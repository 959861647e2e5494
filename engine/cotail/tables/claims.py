"""Claims as plain amounts, from a range or a file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from cotail.checks import one_of
from cotail.errors import CotailError
from cotail.numerics import Array, Indices, Mask
from cotail.tables.claim_rows import claim_rows, layout_notes
from cotail.tables.columns import is_number
from cotail.tables.descriptions import is_summary_label
from cotail.tables.grid import Grid
from cotail.tables.header_rows import Expected
from cotail.tables.headers import parse_header
from cotail.tables.layout import find_table
from cotail.tables.ledger import Ledger, Role
from cotail.tables.long_column import LongColumn, top_and_below
from cotail.tables.schema import Schema
from cotail.tables.table import Table
from cotail.tables.totals import NO_TOTALS
from cotail.tables.units import Unit, is_figure, unit_in, unlike_unit_notes
from cotail.tables.values import as_rows, if_ordinary, is_blank, plain_numbers

AMOUNTS = Schema("data", "claim", (), of_claims=True)
# The released reasons for leaving a row out: their words, and the roles that they stand for.
REASONS = {
    "heading": ("of headings or footnotes", (Role.TITLE, Role.HEADER, Role.UNIT, Role.FOOTNOTE)),
    "blank": ("with no amounts", (Role.EMPTY,)),
    "total": ("of totals", (Role.TOTAL,)),
    "incomplete": ("with amounts missing", (Role.INCOMPLETE,)),
    "small": ("not above the minimum", (Role.SMALL,)),
}
_BY_CHANCE = 1e-4


@dataclass(eq=False)
class Claims:
    """Clean amounts, of shape (lines, claims). They are those at ``places`` in the ``table``."""

    columns: Array
    table: Table
    places: Sequence[int]
    notes: list[str]
    units: Sequence[Unit] = ()

    @property
    def names(self) -> list[str]:
        """If the table says that it has no totals, so does each, since it may go on alone."""
        names = [self.table.titles[j] or f"Column {n}" for n, j in enumerate(self.places, 1)]
        if not self.table.says_no_totals:
            return names
        return [name if "no totals" in name.lower() else f"{name} {NO_TOTALS}" for name in names]

    @property
    def header(self) -> list[str]:
        """What must stand above the bare numbers for them to be read the same way again."""
        return self.names if self.table.says_no_totals else []

    @property
    def left_out(self) -> dict[str, Indices]:
        return {reason: self.table.ledger.rows(*roles) for reason, (_, roles) in REASONS.items()}

    def leave_out(self, claims: Mask, role: Role) -> None:
        if claims.any():
            self.table = self.table.without(np.flatnonzero(claims), role)
            self.columns = self.columns[:, ~claims]


def read_claims(data: Any, *, blanks: str | None = None, minimum: float | None = None) -> Claims:
    """From a range. ``blanks`` says what a partly empty row means; ``minimum`` drops the small
    claims."""
    table, amounts = _range("data", data)
    return claims_in(table, range(len(table.positions)), blanks, minimum, amounts)


def read_points(name: str, data: Any) -> Array:
    """Rows of numbers that may sit under a header. None is taken for a total."""
    table, amounts = _range(name, data)
    table.ledger.texts[-1] = Role.TITLE, NO_TOTALS  # as if a title stood above them
    return claims_in(table, range(len(table.positions)), None, None, amounts).columns.T


def claims_in(
    table: Table,
    places: Sequence[int],
    blanks: str | None,
    minimum: float | None,
    amounts: Array | None = None,
) -> Claims:
    """``amounts`` are given if every cell is known to be a plain number."""
    blanks = blanks and one_of("blanks", blanks, ("zero", "drop"))
    units: list[Unit] = []
    notes = []
    if amounts is None:
        table = replace(table, numeric_places=places)
        amounts = np.empty((len(places), len(table)))
        for line, place in zip(amounts, places):
            advice = "Correct it, or leave that row out."
            top = table.numbers(table.parsed(place), partial(_stop, table, place), advice)
            np.concatenate([top, top_and_below(table.cells[place])[1]], out=line)
        units = list(map(table.unit, places))
        notes = _surroundings_notes(table, places) + _unit_notes(table, places, units, amounts)
    found = claim_rows(table, places, amounts)
    notes += [*layout_notes(found.table, places, table.ledger.rows(Role.TOTAL) + 1), *found.notes]
    claims = Claims(found.amounts, found.table, places, notes, units)
    if np.isnan(claims.columns).any():
        _settle_gaps(claims, found.is_described, blanks)
    if not claims.columns.size:
        raise CotailError(f"{table.name} holds no complete row of numbers. Select the amounts.")
    if minimum is not None:
        claims.leave_out(claims.columns.max(axis=0) <= minimum, Role.SMALL)
        if not claims.columns.size:
            raise CotailError(f"No claim exceeds the minimum of {minimum:,.10g}. Lower minimum.")
    notes += _trailing_zero_notes(claims.columns)
    return claims


def _range(name: str, data: Any) -> tuple[Table, Array | None]:
    """With its amounts too if it holds nothing else, which saves most of the work."""
    amounts = None
    if hasattr(data, "__array__") and not isinstance(data, np.ma.MaskedArray):
        array = np.asarray(data)
        if array.dtype.kind in "fiu" and array.ndim in (1, 2) and array.size:
            amounts = if_ordinary(np.array(array.T, dtype=float, order="C", ndmin=2, copy=None))
    if amounts is None:
        rows = as_rows(data, flat_is_column=True)
        if (plain := plain_numbers(rows)) is None:
            return find_table(name, Grid.of_range(rows), Expected(AMOUNTS)), None
        amounts = plain.T.copy()
    width, size = amounts.shape
    grid = Grid([LongColumn([], column) for column in amounts])
    headers = [parse_header("")] * width
    table = Table(name, grid, grid.columns, headers, range(width), np.arange(size), Ledger(size))
    return table, amounts


def _cell_name(table: Table, place: int, row: int) -> str:
    title = f" ({table.titles[place][:20]})" if table.titles[place] else ""
    return f"{table.name} row {table.row_numbers[row]}, column {table.positions[place] + 1}{title}"


def _stop(table: Table, place: int, row: int, problem: str) -> None:
    """Except at "Total" typed over one amount. The other amounts show whether it is one."""
    has_amounts = any(is_number(table.cells[j][row]) for j in table.numeric_places or ())
    if not (is_summary_label(table.cells[place][row]) and has_amounts):
        raise CotailError(_cell_name(table, place, row) + problem)


def _surroundings_notes(table: Table, places: Sequence[int]) -> list[str]:
    notes = []
    columns = [table.all_columns[table.positions[place]] for place in places]
    titles, footnotes = (table.ledger.rows(role).tolist() for role in (Role.TITLE, Role.FOOTNOTE))
    if len(table) and any(is_figure(cells[row]) for row in titles for cells in columns):
        notes.append(f"Rows above the header left out: claims start at row {table.rows[0] + 1}.")
    if not all(is_blank(cells[row]) for row in footnotes for cells in columns):
        notes.append(f"Footnote left out: the text from row {footnotes[0] + 1} down.")
    return notes


def _unit_notes(
    table: Table, places: Sequence[int], units: Sequence[Unit], amounts: Array
) -> list[str]:
    # A unit may also stand inside a header, as in "Thousands paid".
    scales = [unit.scale or unit_in(table.titles[j]).scale for j, unit in zip(places, units)]
    stated = [unit._replace(scale=scale) for unit, scale in zip(units, scales)]
    if not unlike_unit_notes([("", unit) for unit in stated]):
        return []
    # Returns fall about as often as they rise, and a currency over them is no unit but a name.
    are_returns = ((amounts < 0).mean(axis=1) > 1 / 4).all()
    if are_returns and not any(unit.is_scaled for unit in stated):
        return []
    named = "; ".join(map(str, stated))
    return [f"Unlike units: the columns are in {named}. Convert them, or let the weights do it."]


def _settle_gaps(claims: Claims, is_described: Mask, blanks: str | None) -> None:
    """A row with no amount at all is a claim only if the other columns describe one."""
    is_empty = np.asarray(np.isnan(claims.columns).all(axis=0))
    if blanks is None and (missing := claims.table.row_numbers[is_empty & is_described]).size:
        claims.notes.append(
            f"Claims with no amount left out: {missing.size:,}, the first in row {missing[0]}. "
            "--blanks zero counts them as nil."
        )
    claims.leave_out(is_empty & ~is_described, Role.EMPTY)
    gaps = np.isnan(claims.columns)
    if blanks is None and (partly := np.argwhere(gaps.T & ~gaps.T.all(axis=1, keepdims=True))).size:
        row, line = partly[0]
        raise CotailError(
            f"{_cell_name(claims.table, claims.places[line], row)} is blank in a partly empty row: "
            'zero or missing? Say which with CLEAN_CLAIMS(data, "zero") or "drop", or --blanks for '
            "a file."
        )
    if blanks != "zero":
        claims.leave_out(np.asarray(gaps.any(axis=0)), Role.INCOMPLETE)
    claims.columns = np.nan_to_num(claims.columns)


def _trailing_zero_notes(columns: Array) -> list[str]:
    """Some hosts send empty cells as 0. Warn if the last nil rows are too many for chance."""
    if columns[:, -1].any():
        return []
    paid = np.flatnonzero(columns.any(axis=0))
    if not paid.size:
        return []
    trailing = columns.shape[1] - 1 - int(paid[-1])
    if (1 - trailing / columns.shape[1]) ** paid.size > _BY_CHANCE:
        return []
    return [
        f"Zeros at the end: the last {trailing:,} of {columns.shape[1]:,} rows are all 0, and "
        "count as claims. If they are empty cells sent as 0, select the claims alone."
    ]
