"""Which of a file's columns hold the claims."""

import datetime
import itertools
import re
from collections.abc import Sequence

import numpy as np

from cotail.errors import CotailError
from cotail.numerics import Array
from cotail.tables.claims import AMOUNTS, Claims, claims_in
from cotail.tables.columns import Column
from cotail.tables.grid import Grid
from cotail.tables.header_rows import Expected
from cotail.tables.headers import places_named
from cotail.tables.layout import find_table
from cotail.tables.ledger import Unused
from cotail.tables.table import Table
from cotail.tables.totals import total_column
from cotail.wording import counted

_TOP_ROWS = 1000
_ROW_NAMES = "taken for row names"
_NOT_AN_AMOUNT = re.compile(
    r"(?i)(?!.*to date)(?:.*[\s_.-]|claim|policy|event|row|loss|accident|post|zip)?"
    r"(?:id|no|nr|num|number|ref|reference|year|month|date|code|index|#)\.?"
    r"|.*nummer|ay|uwy|uy|policy|claim|unnamed: 0"
)
_TERM = re.compile(
    r"(?i)limit|sum.?insured|insured.?value|\b(?:si|tiv|pml|fx|rate)\b|deductible|retention"
    r"|premium|exposure|share|versicherungssumme"
)
_WHOLE = re.compile(r"(?i)incurred|ultimate|total|gross|fgu")
_PART = re.compile(r"(?i)paid|outstanding|\bo/?s\b|reserve|\bnet\b|ceded|recover")


def file_table(name: str, grid: Grid, wanted: Sequence[str]) -> Table:
    """Its header is the row with the ``wanted`` names, unless they are the columns' numbers."""
    table = find_table(name, grid, Expected(AMOUNTS))
    if not wanted or _has_columns(table, wanted) or _numbered(table, wanted):
        return table
    return find_table(name, grid, Expected(AMOUNTS, wanted))


def _has_columns(table: Table, wanted: Sequence[str]) -> bool:
    return all(places_named(name, table.headers) for name in wanted)


def file_claims(
    table: Table, wanted: Sequence[str], most: int | None, blanks: str | None, minimum: float | None
) -> Claims:
    """Without ``wanted`` columns, it asks unless there is one sensible reading, of at most
    ``most``."""
    places, reasons = (_named(table, wanted), {}) if wanted else _amounts(table, most)
    claims = claims_in(table, places, blanks, minimum)
    table.pass_over_all_but([*places, *reasons], "not in --columns" if wanted else "no amounts")
    table.ledger.unused += [Unused(why, None, table.positions[j]) for j, why in reasons.items()]
    if left_out := [table.names[j] for j, why in reasons.items() if why != _ROW_NAMES]:
        claims.notes.append(
            f"Columns left out: {', '.join(left_out)} did not look like claim amounts. Choose with "
            "--columns if that is wrong."
        )
    if len(set(places)) < len(places):
        claims.notes.append("A column is named twice in --columns, and so counts twice.")
    claims.notes += table.grid.formats.notes()
    return claims


def _numbered(table: Table, wanted: Sequence[str]) -> list[int] | None:
    numbers = [str(position + 1) for position in table.positions]
    is_given = all(name.strip() in numbers for name in wanted)
    return [numbers.index(name.strip()) for name in wanted] if is_given else None


def _named(table: Table, wanted: Sequence[str]) -> list[int]:
    """Columns by name, or else by their numbers from 1."""
    if not _has_columns(table, wanted) and (numbered := _numbered(table, wanted)):
        return numbered
    found = [places_named(name, table.headers) for name in wanted]
    for name, places in zip(wanted, found):
        if len(places) > 1:
            raise CotailError(f'{table.name} has two columns named "{name}". Rename one.')
        if not places:
            raise CotailError(f"{table.lacks(name.strip())} --columns also takes numbers, from 1.")
    return [place for (place,) in found]


def _amounts(table: Table, most: int | None) -> tuple[list[int], dict[int, str]]:
    """The columns of amounts, and why any others with numbers were passed over."""
    found: dict[int, Array] = {}
    passed_over = {}
    doubts = []
    for j, (title, name, cells) in enumerate(zip(table.titles, table.names, table.cells)):
        column = Column(cells[:_TOP_ROWS])
        if column.blank.all():
            column = table.parsed(j)
        values = column.smaller_readings
        numbers = values[~np.isnan(values)]
        if table.positions[j] == 0 and not title and any(table.titles):  # as pandas and R write
            passed_over[j] = _ROW_NAMES
        elif 20 * numbers.size <= np.count_nonzero(~column.blank):
            if not _NOT_AN_AMOUNT.fullmatch(title) and _has_amounts(column.cells):
                doubts.append(f"{name} has amounts that cannot be read")
        elif _NOT_AN_AMOUNT.fullmatch(title) or _count_up(numbers):
            passed_over[j] = "identifiers or dates"
        else:
            found[j] = values[:_TOP_ROWS]
            is_hidden = table.positions[j] in table.grid.formats.hidden_columns
            doubts += [f"{name} {why}" for why in _doubts(title, values, is_hidden)]
    if (total := total_column(np.array(list(found.values())))) is not None:
        passed_over[list(found)[total]] = "the total of the others"
    chosen = [j for j in found if j not in passed_over]
    if not chosen:
        raise CotailError(f"{table.name} has no column of amounts. Name them with --columns.")
    names = table.names
    doubts += [
        f"{names[part]} may be part of {names[whole]}"
        for part, whole in itertools.permutations(chosen[:40], 2)
        if _is_part_of(names[part], found[part], names[whole], found[whole])
    ]
    if most is not None and (doubts or len(chosen) > most):
        raise CotailError(
            f"{table.name} has {counted(len(chosen), 'column')} that could be claims: "
            f"{', '.join(names[j] for j in chosen[:40])}."
            + "".join(f" {doubt}." for doubt in doubts[:3])
            + " Choose with --columns."
        )
    return chosen, passed_over


def _have_one_length(numbers: Array) -> bool:
    whole = numbers.size >= 20 and not (numbers % 1).any() and numbers.min() >= 1000
    return bool(whole and np.ptp(np.floor(np.log10(numbers))) == 0)


def _count_up(numbers: Array) -> bool:
    whole = numbers.size >= 5 and not (numbers % 1).any()
    return bool(whole and np.mean(np.diff(numbers) == 1) > 0.9)


def _has_amounts(cells: Sequence[object]) -> bool:
    """Such as 152k, or a few numbers among words for nil."""
    amount = re.compile(r"\W{0,2}\d[\d.,' ]*[^\W\d]{0,7}\.?\)?")
    texts = [str(cell).strip() for cell in cells if not isinstance(cell, datetime.date)]
    fitting = [t for t in texts if amount.fullmatch(t) and not re.fullmatch(r"(\d+\.){2}\d+", t)]
    return bool(fitting) and 2 * len(set(fitting)) >= len(set(texts) - {""})


def _doubts(name: str, values: Array, hidden: bool) -> list[str]:
    numbers = values[~np.isnan(values)]
    few_values = numbers.size >= 30 and np.mean(values > 0) > 0.9 and np.unique(numbers).size <= 6
    reasons = {
        "is hidden": hidden,
        "looks like a policy's term": bool(_TERM.search(name)) or few_values,
        "may hold identifiers": _have_one_length(numbers),
    }
    return [why for why, holds in reasons.items() if holds]


def _is_part_of(name: str, amounts: Array, other_name: str, other: Array) -> bool:
    """Paid beside Incurred is never the larger, and equals it once a claim is closed."""
    if np.mean(amounts > other) > 0.05:
        return False
    by_name = _PART.search(name) and _WHOLE.search(other_name)
    return bool(by_name or np.mean((amounts == other) & (other != 0)) > 0.1)
