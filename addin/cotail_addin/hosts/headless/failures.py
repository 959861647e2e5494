"""Telling a formula that cannot be calculated here from one whose answer is an error."""

import re
from collections.abc import Callable
from typing import Any

from cotail_addin.hosts.headless.elementwise import NOT_AVAILABLE, cells_of

_GIVEN_UP = {
    "Circ": "it is part of a circular reference",
    "NImpl": "it uses a feature that is not supported",
    "Spill": "it gives an array where there is no room for one",
    "Name": "it uses an unknown name",
}
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
# Where formualizer's #VALUE! need not be Excel's, by its message.
_NOT_EXCELS = {
    re.compile(rf"(?i)Cannot convert '(?=[^']*\d)(?:[\W\d]|{_MONTH}|[ap]m)+' to"): (
        "it needs a number or date from text that Excel reads by its regional settings"
    ),
    re.compile(r"Cannot convert to number \(strict\)"): _GIVEN_UP["NImpl"],
    re.compile("Incompatible dimensions"): "it combines arrays of different sizes",
}


class UnsupportedError(Exception):
    """Says why a formula cannot be calculated here."""


def error_kind(value: Any) -> str | None:
    return value.get("kind", "Value") if isinstance(value, dict) else None


def why_given_up(value: Any) -> str | None:
    """An error keeps its message only until it is stored in a cell."""
    for error in (cell for cell in cells_of(value) if isinstance(cell, dict)):
        reasons = (why for text, why in _NOT_EXCELS.items() if text.match(error.get("message", "")))
        if reason := _GIVEN_UP.get(error.get("kind", "")) or next(reasons, None):
            return reason
    return None


def guard(report: Callable[..., None], value: Any, *place: float) -> Any:
    """Passes ``value`` on to a cell, or to IFERROR or its kin. A failure is reported where it
    arises, and goes on as #N/A."""
    if reason := why_given_up(value):
        report(reason, *map(int, place))
    return NOT_AVAILABLE if reason else value
