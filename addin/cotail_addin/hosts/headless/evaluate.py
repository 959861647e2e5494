"""One formula, with the name ``data`` bound to some claims."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from xlsxwriter.utility import xl_range_abs

from cotail import CotailError
from cotail.tables import ERROR_PREFIX, SHEET_ROWS
from cotail.toolkit import Array
from cotail_addin.cells.results import as_grid
from cotail_addin.files.sheet_xml import ErrorValue, Value
from cotail_addin.hosts.headless.calculator import calculator, cell_value
from cotail_addin.hosts.headless.checked import unchecked_warning
from cotail_addin.hosts.headless.failures import UnsupportedError, guard
from cotail_addin.hosts.headless.formulas import Rewriter
from cotail_addin.hosts.headless.interrupts import Watch


def evaluate(
    formula: str, columns: Array, warn: Callable[[str], object] = print, header: Sequence[str] = ()
) -> list[list[Value]]:
    results: list[Any] = []
    rows = columns.T.tolist()
    if header:
        rows.insert(0, list(header))
    watch, given_up = Watch(), list[str]()
    guarded = partial(guard, lambda reason, *_: given_up.append(reason))
    book = calculator(
        watch,
        COTAIL_RESULT=results.append,
        COTAIL_DATA=lambda: rows,
        COTAIL_GUARD=guarded,
    )
    book.add_sheet("claims")
    book.add_sheet("formula")
    data = "COTAIL_DATA()"  # longer than a sheet, so an array instead of a range
    if len(rows) <= SHEET_ROWS:
        book.set_values_batch("claims", 1, 1, rows)
        data = "claims!" + xl_range_abs(0, 0, len(rows) - 1, len(columns) - 1)
    try:
        rewriter = Rewriter({(None, "DATA"): data})
        text = rewriter.rewrite(formula.strip(), "formula", (0, 0)).text
        if rewriter.has_own_cells:
            warn("Cells such as A1 are empty here. The claims are `data`; try INDEX(data,0,1).")
        book.set_formula("formula", 1, 1, f"=COTAIL_RESULT({text})")
        with watch.evaluating():
            outcome = book.evaluate_cell("formula", 1, 1)
    except UnsupportedError as error:
        raise CotailError(f"The formula cannot be calculated: {error}.") from None
    except Exception as error:
        raise CotailError(f"The formula cannot be calculated: {str(error)[:150]}") from None
    result = results[-1] if results else outcome
    guarded(result)
    if given_up:
        raise CotailError(f"The formula cannot be calculated: {given_up[0]}.")
    grid = [list(map(cell_value, row)) for row in as_grid(result)]
    if isinstance(first := grid[0][0], ErrorValue):
        raise CotailError(f"The formula gives {first.name}.")
    if isinstance(first, str) and first.startswith(ERROR_PREFIX):
        raise CotailError(first)
    if rewriter.unchecked:
        warn(unchecked_warning(rewriter.unchecked))
    return grid
