"""Approximate look-ups, in which formualizer 0.13 mistakes blanks and unsorted keys."""

from typing import Any

from cotail_addin.cells.results import as_grid
from cotail_addin.hosts.headless.elementwise import NOT_AVAILABLE, cells_of, for_each

_UNSUPPORTED = {"type": "Error", "kind": "NImpl"}
_BAD_REFERENCE = {"type": "Error", "kind": "Ref"}


def _comparable(wanted: Any, keys: list[Any]) -> tuple[Any, list[tuple[Any, int]]]:
    """Excel passes over cells of another kind than the one sought, and ignores case."""

    def kind(cell: Any) -> type:
        return float if type(cell) is int else type(cell)

    def folded(cell: Any) -> Any:
        return cell.casefold() if isinstance(cell, str) else cell

    alike = [(folded(key), i) for i, key in enumerate(keys) if kind(key) is kind(wanted)]
    return folded(wanted), [] if wanted is None else alike


def _last_reached(wanted: Any, keys: list[Any], direction: float = 1) -> Any:
    """The place from 1 of the last key not past ``wanted``, or an error."""
    wanted, alike = _comparable(wanted, keys)
    reached = [key <= wanted if direction > 0 else key >= wanted for key, _ in alike]
    if reached != sorted(reached, reverse=True):
        return _UNSUPPORTED  # unsorted: the answer would depend on where Excel's bisection probes
    return alike[sum(reached) - 1][1] + 1 if any(reached) else NOT_AVAILABLE


def _picked(place: Any, results: list[Any]) -> Any:
    if isinstance(place, dict):
        return place
    return results[place - 1] if place <= len(results) else None


def match(wanted: Any, keys: Any, direction: Any = 1) -> Any:
    if not direction or isinstance(direction, list | dict):
        return _UNSUPPORTED
    cells = cells_of(keys)
    return for_each(lambda each: _last_reached(each, cells, direction), wanted)


def lookup(wanted: Any, keys: Any, results: Any = None) -> Any:
    if results is None:
        rows = as_grid(keys)
        lines = rows if len(rows[0]) > len(rows) else [list(each) for each in zip(*rows)]
        keys, results = [lines[0]], [lines[-1]]
    cells, answers = cells_of(keys), cells_of(results)
    return for_each(lambda each: _picked(_last_reached(each, cells), answers), wanted)


def hlookup(wanted: Any, table: Any, line: Any, is_sorted: Any = True) -> Any:
    rows = as_grid(table)

    def one(each: Any, number: float) -> Any:
        if not 1 <= number < len(rows) + 1:
            return _BAD_REFERENCE
        return _picked(_last_reached(each, rows[0]), rows[int(number) - 1])

    return for_each(one, wanted, line) if is_sorted else _UNSUPPORTED


def vlookup(wanted: Any, table: Any, line: Any, is_sorted: Any = True) -> Any:
    return hlookup(wanted, [list(each) for each in zip(*as_grid(table))], line, is_sorted)


def xmatch(wanted: Any, keys: Any, mode: Any, search: Any = 1) -> Any:
    cells = cells_of(keys)

    def one(each: Any) -> Any:
        each, alike = _comparable(each, cells)
        near = [pair for pair in alike if (pair[0] >= each if mode > 0 else pair[0] <= each)]
        ordered = near[::-1] if search == -1 else near
        nearest = (min if mode > 0 else max)(ordered, key=lambda pair: pair[0], default=None)
        return NOT_AVAILABLE if nearest is None else nearest[1] + 1

    return for_each(one, wanted) if mode in (1, -1) else _UNSUPPORTED


def xlookup(wanted: Any, keys: Any, results: Any, absent: Any, mode: Any, search: Any = 1) -> Any:
    answers = cells_of(results)
    if len(answers) != len(cells_of(keys)):
        return _UNSUPPORTED

    def one(each: Any) -> Any:
        place = xmatch(each, keys, mode, search)
        return absent if place is NOT_AVAILABLE else _picked(place, answers)

    return for_each(one, wanted)


def is_approximate(name: str, texts: list[str]) -> bool:
    """Exact look-ups are left to formualizer, which is right and does not copy the table."""
    place, by_default = _MODE.get(name, (0, False))
    if not place or place >= len(texts):
        return by_default
    return texts[place].strip().upper() not in ("", "0", "FALSE", "2")


# Which argument gives the mode, and whether the look-up is approximate without it.
_MODE = {
    "LOOKUP": (0, True),
    "MATCH": (2, True),
    "HLOOKUP": (3, True),
    "VLOOKUP": (3, True),
    "XMATCH": (2, False),
    "XLOOKUP": (4, False),
}
LOOKUPS = {
    each.__name__.upper(): each for each in (lookup, match, hlookup, vlookup, xmatch, xlookup)
}
