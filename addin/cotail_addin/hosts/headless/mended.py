"""Built-ins that formualizer 0.13 lacks or gets wrong, written from Excel's documentation."""

import math
import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import scipy

from cotail_addin.cells.results import as_grid
from cotail_addin.hosts.headless.elementwise import cells_of, for_each

_NO_NUMBER = {"type": "Error", "kind": "Num"}
_NO_VALUE = {"type": "Error", "kind": "Value"}
_FORMATTED = re.compile(r"(<>|[<>]=?|=)?\s*(-?)[$£€]?(\d{1,3}(?:,\d{3})+|\d*)(\.\d+)?\s*(%?)")


def _first_error(*grids: Any) -> Any:
    cells = (cell for grid in grids for cell in cells_of(grid))
    return next((cell for cell in cells if isinstance(cell, dict)), None)


def _numbers(*grids: Any) -> list[float]:
    return [cell for grid in grids for cell in cells_of(grid) if type(cell) in (int, float)]


def _shaped(rows: list[list[Any]]) -> Any:
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows


def mmult(left: Any, right: Any) -> Any:
    first, second = as_grid(left), as_grid(right)
    kinds = {type(cell) for row in first + second for cell in row}
    if len(first[0]) != len(second) or not kinds <= {int, float}:
        return _first_error(left, right) or _NO_VALUE
    return _shaped((np.array(first, float) @ np.array(second, float)).tolist())


def filtered(array: Any, include: Any, *if_empty: Any) -> Any:
    rows, flags = as_grid(array), as_grid(include)
    wanted = cells_of(include)
    if any(isinstance(flag, dict | str) for flag in wanted):
        return _first_error(include) or _NO_VALUE
    if len(flags[0]) == 1 and len(flags) == len(rows):
        kept = [row for row, flag in zip(rows, wanted) if flag]
    elif len(flags) == 1 and len(wanted) == len(rows[0]):
        kept = [[cell for cell, flag in zip(row, wanted) if flag] for row in rows]
    else:
        return _NO_VALUE
    if kept and kept[0]:
        return _shaped(kept)
    return if_empty[0] if if_empty else {"type": "Error", "kind": "Calc"}


def sumproduct(*arrays: Any) -> Any:
    """formualizer would broadcast arrays of unlike shapes."""
    grids = list(map(as_grid, arrays))
    if len({(len(grid), len(grid[0])) for grid in grids}) > 1:
        return _NO_VALUE
    numbers = [[c if type(c) in (int, float) else 0 for row in grid for c in row] for grid in grids]
    return _first_error(*grids) or float(np.prod(np.array(numbers, float), axis=0).sum())


def count(*values: Any) -> int:
    """formualizer passes over an error only in a range or an array."""
    return len(_numbers(*values))


def criterion(given: Any) -> Any:
    """Excel reads ">5%" and ">1,000" as numbers, where formualizer would compare text."""
    if isinstance(given, list):
        return [criterion(each) for each in given]
    found = _FORMATTED.fullmatch(given) if isinstance(given, str) else None
    if not found or not (found[3] or found[4]):
        return given
    digits = found[2] + found[3].replace(",", "") + (found[4] or "") + "e-2" * len(found[5])
    return f"{found[1] or ''}{float(digits)!r}" if re.search("[%,$£€]", given) else given


def unless_errors(total: Any, result: Any) -> Any:
    """SUMIFS and its kin pass over errors here. Excel's result depends on which rows match."""
    return {"type": "Error", "kind": "NImpl"} if isinstance(total, dict) else result


def to_15_digits(value: Any) -> Any:
    """Excel compares and prints numbers so, which makes 0.1 + 0.2 equal 0.3."""
    if isinstance(value, list):
        return list(map(to_15_digits, value))
    return float(f"{value:.15g}") if type(value) is float else value


def _last_sum(left: float, right: float) -> float:
    """Excel's last step in a formula, which makes a check such as 0.3 - 0.1 - 0.2 exactly 0."""
    return 0.0 if to_15_digits(left) == to_15_digits(-right) else left + right


def _of_numbers(function: Callable[..., Any]) -> Callable[..., Any]:
    def one(*cells: Any) -> Any:
        try:
            result = float(function(*(float(cell or 0) for cell in cells)))
        except ValueError:
            return _NO_VALUE
        return result if math.isfinite(result) else _NO_NUMBER

    return partial(for_each, one)


def _to_multiple(rounded: Callable[[float], int], number: float, step: float) -> float:
    if number > 0 > step:
        return math.nan
    return to_15_digits(rounded(to_15_digits(number / step)) * step) if step else 0.0


def _poisson(events: float, mean: float, cumulative: float) -> Any:
    law = scipy.stats.poisson(mean)
    return math.nan if events < 0 else (law.cdf if cumulative else law.pmf)(int(events))


def _binomial(hits: float, trials: float, chance: float, cumulative: float) -> Any:
    law = scipy.stats.binom(int(trials), chance)
    return (law.cdf if cumulative else law.pmf)(int(hits)) if 0 <= hits <= trials else math.nan


def _chi_square(x: float, freedom: float, cumulative: float) -> Any:
    law = scipy.stats.chi2(int(freedom))
    return math.nan if x < 0 else (law.cdf if cumulative else law.pdf)(x)


def irr(flows: Any, guess: Any = 0.1) -> Any:
    """With several roots, Excel's answer depends on its iteration, so none is given."""
    amounts = _numbers(flows)
    rates = [root.real - 1 for root in np.roots(amounts) if root.real > 0 and not root.imag]
    several = {"type": "Error", "kind": "NImpl"} if rates else _NO_NUMBER
    return _first_error(flows) or (float(rates[0]) if len(rates) == 1 else several)


_chi_square_above = _of_numbers(lambda x, n: scipy.stats.chi2.sf(x, int(n)) if x >= 0 else math.nan)
MENDED: dict[str, Callable[..., Any]] = {
    "BINOM.DIST": _of_numbers(_binomial),
    "CEILING": _of_numbers(partial(_to_multiple, math.ceil)),
    "CHIDIST": _chi_square_above,
    "CHISQ.DIST": _of_numbers(_chi_square),
    "CHISQ.DIST.RT": _chi_square_above,
    "COUNT": count,
    "FILTER": filtered,
    "FLOOR": _of_numbers(partial(_to_multiple, math.floor)),
    "IRR": irr,
    "MMULT": mmult,
    "POISSON": _of_numbers(_poisson),
    "POISSON.DIST": _of_numbers(_poisson),
    "SUMPRODUCT": sumproduct,
}
HELPERS: dict[str, Callable[..., Any]] = {
    "CRITERION": criterion,
    "LAST_SUM": partial(for_each, _last_sum),
    "ROUNDED": to_15_digits,
    "UNLESS_ERRORS": unless_errors,
}
