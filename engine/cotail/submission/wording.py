"""What the slip says of one claim: the ``lines`` and ``layers`` tables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cotail.checks import LARGEST
from cotail.errors import CotailError
from cotail.numerics import Array, floats
from cotail.pricing.terms import AnnualTerms
from cotail.sample import MOST_COLUMNS
from cotail.submission.tables import Table, header_key

LINE_HEADER = ("Column", "Role", "Limit column", "Future limits", "Cap", "Share")
LAYER_HEADER = (
    *("Retention", "Limit", "Expenses", "AAD", "AAL", "Reinstatements", "Rate", "Share"),
    *("Loading", "SD loading", "Costs"),
)
_MOST_LAYERS = 50


@dataclass(frozen=True)
class Line:
    column: str
    role: str
    limit_column: str | None
    future_limits: str
    cap: float
    share: float


@dataclass(frozen=True)
class Layer:
    retention: float
    expenses: str
    terms: AnnualTerms
    share: float
    loading: float
    sd_loading: float
    costs: float

    @property
    def name(self) -> str:
        return f"{self.terms.limit:,.10g} xs {self.retention:,.10g}"

    def pays(self, loss: Array, expenses: Array) -> tuple[Array, Array | None]:
        """On each claim, at 100%: what erodes the aggregate terms, and any expenses on top."""
        subject = loss + expenses if self.expenses == "included" else loss
        excess = subject - self.retention
        eroding = excess.clip(0, self.terms.limit, out=excess)
        if self.expenses != "pro rata":
            return eroding, None
        return eroding, expenses * eroding / np.maximum(loss, max(self.retention, 1 / LARGEST))

    def recovers(self, eroding: Array, on_top: Array | None) -> Array:
        """From each year's sums of those two, at the placed share."""
        paid = self.share * self.terms.paid(eroding)
        return paid if on_top is None else paid * (1 + on_top / np.maximum(eroding, 1 / LARGEST))


def retained(lines: Sequence[Line], amounts: Array, limits: Array) -> Array:
    """Each line after its policy limit, its cap and its share, in that order."""
    return floats(
        [
            line.share * np.minimum(own, np.minimum(limit, line.cap))
            for line, own, limit in zip(lines, amounts, limits)
        ]
    )


def loss_and_expenses(lines: Sequence[Line], amounts: Array) -> Array:
    is_loss = np.array([line.role == "loss" for line in lines])
    return floats([amounts[is_loss].sum(axis=0), amounts[~is_loss].sum(axis=0)])


def read_lines(table: Table, listing: Table) -> tuple[Line, ...]:
    table.check_header(LINE_HEADER[:1], LINE_HEADER[1:])
    if len(table) > MOST_COLUMNS:
        raise CotailError(f"lines has {len(table)} rows, and the limit is {MOST_COLUMNS}.")
    names, limits = (_headers(table, column, listing) for column in ("Column", "Limit column"))
    keys = [header_key(name) for name in names]
    for row, (name, key) in enumerate(zip(names, keys)):
        if name is None or key in ("year", "date"):
            raise table.error(row, "Column", "enter the header of a column of amounts in listing.")
        if key in keys[:row]:
            raise table.error(row, "Column", f'"{name[:30]}" is listed twice. Delete one.')
        if limits[row] is not None and header_key(limits[row]) in keys:
            raise table.error(row, "Limit column", "that is a column of amounts, not of limits.")
    roles = table.words("Role", ("loss", "expense"))
    if "loss" not in roles:
        raise table.error(0, "Role", "every line is an expense. At least one must be a loss.")
    caps = table.numbers("Cap", math.inf)
    table.check(caps <= 0, "Cap", "{} must be above 0. Leave it empty for no cap.", caps)
    futures = table.words("Future limits", ("same", "indexed", "none"))
    shares = _shares(table, "Share", 1)
    return tuple(map(Line, map(str, names), roles, limits, futures, caps.tolist(), shares))


def read_layers(table: Table) -> tuple[Layer, ...]:
    table.check_header(LAYER_HEADER[:2], LAYER_HEADER[2:])
    if len(table) > _MOST_LAYERS:
        raise CotailError(f"layers has {len(table):,} rows, and the limit is {_MOST_LAYERS}.")
    limits, aals = table.numbers("Limit"), table.numbers("AAL", math.inf)
    table.check(limits < 1 / LARGEST, "Limit", "{} must be above 0.", limits)
    table.check(aals < 1 / LARGEST, "AAL", "{} must be above 0. Leave it empty for none.", aals)
    counts = table.numbers("Reinstatements", math.inf)
    odd = (counts < 0) | (counts != np.floor(counts)) | ((counts > 1e6) & (counts < math.inf))
    problem = "{} is not a number of them. Leave it empty for unlimited."
    table.check(odd, "Reinstatements", problem, counts)
    terms = []
    for row, (limit, count, aad, aal) in enumerate(
        zip(limits, counts, _amounts(table, "AAD", 0), aals)
    ):
        rates = _rates(table, row)
        try:
            terms.append(AnnualTerms.of(limit, _if_finite(count), rates, aad, _if_finite(aal)))
        except CotailError as error:
            raise table.error(row, "Rate", str(error)) from None
    shares, costs = _shares(table, "Share", 1), _shares(table, "Costs", 0)
    table.check(np.equal(shares, 0), "Share", "0 places nothing. Delete the layer.")
    table.check(np.equal(costs, 1), "Costs", "1 is the whole premium. 10% is 0.1.")
    return tuple(
        map(
            Layer,
            _amounts(table, "Retention", None),
            table.words("Expenses", ("included", "pro rata", "excluded")),
            terms,
            shares,
            _amounts(table, "Loading", 0),
            _amounts(table, "SD loading", 0),
            costs,
        )
    )


def _headers(table: Table, column: str, listing: Table) -> list[str | None]:
    """A header such as 2020 may have been typed as a number."""
    names = [None if c is None else str(c).strip().removesuffix(".0") for c in table.cells(column)]
    for row, name in enumerate(names):
        if name is not None and name not in listing:
            problem = f'listing has no column "{name[:30]}". It has: {", ".join(listing.header)}.'
            raise table.error(row, column, problem)
    return names


def _amounts(table: Table, column: str, default: float | None) -> list[float]:
    found = table.numbers(column, default)
    table.check(found < 0, column, "{} must not be negative.", found)
    return list(map(float, found))


def _shares(table: Table, column: str, default: float) -> list[float]:
    found = table.numbers(column, default)
    table.check((found < 0) | (found > 1), column, "{} must be from 0 to 1. 25% is 0.25.", found)
    return list(map(float, found))


def _rates(table: Table, row: int) -> Array:
    cell = table.cells("Rate")[row]
    parts = cell.split(";") if isinstance(cell, str) else [0.0 if cell is None else cell]
    return table.parsed("Rate", parts, [row] * len(parts))


def _if_finite(value: float) -> float | None:
    return value if value < math.inf else None
