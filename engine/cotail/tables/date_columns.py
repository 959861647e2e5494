"""Dates among the amounts. A spreadsheet sends them as serial numbers, which pass for losses."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

import numpy as np

from cotail.errors import CotailError
from cotail.numerics import Array
from cotail.sample import FEWEST_ROWS

_SERIALS = 21_916, 58_441  # 1960 to 2060
_YEARS = 1960, 2060
_PACKED = 1960_01_01, 2060_12_31
_MOST = 0.9  # of a column, since a few dates are often missing or mistyped
_SAMPLED_ROWS = 200
_DATE_HEADER = re.compile(
    r"(?i)(?:(?:loss|claim|accident|event|occurrence|report(?:ed)?|notification)[\s_.-]*)?date"
    r"(?:[\s_]of[\s_][a-z]+)?|(?:schaden)?datum|d\.?o\.?l\.?"
)
# These may also head amounts, as in "Incurred at valuation date", so the values must agree.
_MENTIONS = {
    "dates": re.compile(
        r"(?i)(?!.*to[\s_-]?date).*(?:(?:date|dato|datum|fecha|occurred|inception|expiry)(?![a-z])"
        r"|(?<![a-z])(?:dt|dol)(?![a-z]))|(?:day|month)$"
    ),
    "years": re.compile(r"(?i).*(?:year|jahr|(?<![a-z])(?:ay|uw?y|yoa|yr)(?![a-z]))"),
}


@dataclass(frozen=True)
class WorkbookDates:
    """What the calling workbook knows. ``formatted`` gives the serial numbers that it shows as
    dates; that is slow, and asked only of a column that looks like them."""

    from_1904: bool = False
    formatted: Callable[[], Collection[float]] = tuple


_CALLER: ContextVar[WorkbookDates] = ContextVar("caller")


def caller_dates() -> WorkbookDates:
    return _CALLER.get(WorkbookDates())


@contextmanager
def called_from(workbook: WorkbookDates) -> Iterator[None]:
    token = _CALLER.set(workbook)
    try:
        yield
    finally:
        _CALLER.reset(token)


def check_not_dates(columns: Array, names: Sequence[str], labels: Sequence[str]) -> list[str]:
    """Stops where a header or the cells' format shows dates, and returns a caution where only the
    values suggest them. ``columns`` has a row for each line; ``labels`` are for messages."""
    notes, step = [], 1 + columns.shape[1] // _SAMPLED_ROWS
    for line, (column, name, label) in enumerate(zip(columns[:, ::step], names, labels), 1):
        numbers = column[column > 0]
        kind = _kind_of_time(numbers)
        if _DATE_HEADER.fullmatch(name) or (kind and _MENTIONS[kind].match(name)):
            raise CotailError(
                f'{label} is headed "{name[:30]}" and holds {kind or "dates"}, which would be '
                "priced as losses. Select the amounts alone, or rename it if it is one of them."
            )
        if kind and _are_formatted_as_dates(numbers):
            raise CotailError(
                f"{label} is formatted as dates, which would be priced as losses. Select the "
                "amounts alone, or format it as numbers if it is one of them."
            )
        if kind:
            notes.append(
                f"Possible {kind}: column {line} of the amounts looks like {kind}, and was priced "
                "as losses. Leave it out unless it holds losses."
            )
    return notes


def _kind_of_time(numbers: Array) -> str | None:
    """Losses spread far more widely than the days or years of a century."""
    if numbers.size < FEWEST_ROWS:
        return None
    middle = float(np.sort(numbers)[numbers.size // 2])
    # A short cut: a span that holds most of the numbers holds the middle one.
    if not any(low <= middle <= high for low, high in (_SERIALS, _YEARS, _PACKED)):
        return None

    def within(ends: tuple[int, int]) -> Array:
        return np.asarray((ends[0] <= numbers) & (numbers <= ends[1]))

    whole, month, day = numbers % 1 == 0, numbers // 100 % 100, numbers % 100
    packed = within(_PACKED) * whole * (month >= 1) * (month <= 12) * (day >= 1) * (day <= 31)
    if max(within(_SERIALS).mean(), packed.mean()) >= _MOST:
        return "dates"
    return "years" if (within(_YEARS) * whole).mean() >= _MOST else None


def _are_formatted_as_dates(numbers: Array) -> bool:
    days = np.floor(list(caller_dates().formatted()))
    return bool(np.isin(np.floor(numbers), days).mean() >= _MOST)
