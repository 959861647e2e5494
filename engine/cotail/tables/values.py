"""What a spreadsheet can put in a cell, and what each kind of value means."""

import datetime
import itertools
import math
import re
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from cotail.checks import LARGEST
from cotail.errors import CotailError
from cotail.numerics import Array

Cell = float | str
Result = Cell | list[list[Cell]]
Rows = list[Any]

ERROR_PREFIX = "#COTAIL! "
LONGEST_TEXT = 255
SHEET_ROWS = 1_048_576
OUT_OF_MEMORY = (
    "The memory ran out. Give fewer rows, such as the large claims alone, and delete stray cells."
)

# Excel's error values cross COM as these integers: 0x800A0000 plus the error's own number.
FIRST_ERROR_CODE = -2146826288
LAST_ERROR_CODE = FIRST_ERROR_CODE + 60
ERROR_NAMES = {
    0: "#NULL!",
    7: "#DIV/0!",
    15: "#VALUE!",
    23: "#REF!",
    29: "#NAME?",
    36: "#NUM!",
    42: "#N/A",
    45: "#SPILL!",
    50: "#CALC!",
}
_ERROR_TEXT = re.compile(
    r"#[A-ZÀ-Ý][A-ZÀ-Ý/_0]+[!?].*|#N/[AVD]|#NV|#GETTING_DATA|#{3,}|Err:\d+", re.S
)


class Percent(float):
    """A number that its file shows as a percentage."""


def as_rows(value: Any, *, flat_is_column: bool) -> Rows:
    """Any scalar, flat list, list of rows, array or data frame, as a list of rows."""
    if hasattr(value, "__array__"):
        value = np.asanyarray(value)  # so that a masked cell comes out empty
        value = (value.astype(str) if value.dtype.kind in "mM" else value).tolist()
    if not isinstance(value, list | tuple):
        return [[value]]
    kinds = set(map(type, value))
    nested = [issubclass(kind, list | tuple | np.ndarray) for kind in kinds]
    if not any(nested):
        return [[cell] for cell in value] if flat_is_column else [list(value)]
    if not all(nested) or len(set(map(len, value))) > 1:
        raise CotailError("A range must be a rectangle, with the same number of cells in each row.")
    return value if isinstance(value, list) else list(value)


def plain_numbers(rows: Rows) -> Array | None:
    """The rows as an array, if every cell is an ordinary number."""
    cells = list(itertools.chain.from_iterable(rows))
    if not cells or not set(map(type, cells)) <= {float, int, np.float64}:
        return None
    try:
        return if_ordinary(np.fromiter(cells, float, len(cells)).reshape(len(rows), -1))
    except OverflowError:
        return None


def if_ordinary(numbers: Array) -> Array | None:
    """None if any value could be a blank, an infinity or an error code."""
    return numbers if numbers.min() > LAST_ERROR_CODE and numbers.max() <= LARGEST else None


def is_blank(cell: Any) -> bool:
    if isinstance(cell, str):
        return not cell.strip().strip("\u200b\ufeff").strip()
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def as_text(cell: Any) -> str:
    """A name such as 2020 may have been typed as a number."""
    if isinstance(cell, float) and cell.is_integer():
        return f"{cell:.0f}"
    return " ".join(str(cell).split())


def as_number(cell: Any) -> float | None:
    """The value of a numeric cell; None for every other kind, text included."""
    if isinstance(cell, bool) or not isinstance(cell, Real | Decimal):
        return None
    try:
        number = float(cell)
    except (OverflowError, ValueError):
        return None
    return number if math.isfinite(number) and not error_name(number) else None


def error_name(cell: Any) -> str | None:
    if isinstance(cell, str):
        return cell.strip() if _ERROR_TEXT.fullmatch(cell.strip()) else None
    is_code = isinstance(cell, int | float) and FIRST_ERROR_CODE <= cell <= LAST_ERROR_CODE
    if is_code and cell == int(cell):
        return ERROR_NAMES.get(int(cell) - FIRST_ERROR_CODE, "#ERROR!")
    return None


def describe(cell: Any) -> str:
    """What a cell that should be a number holds instead."""
    if name := error_name(cell):
        return f"holds the error {name[:110]}"
    if is_blank(cell):
        return "is empty"
    if isinstance(cell, bool | np.bool_):
        return f"holds {str(cell).upper()}, not a number"
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        return "holds a date or time, not a number"
    if isinstance(cell, str):
        return f'holds the text "{cell.strip()[:30]}", not a number'
    return "does not hold a finite number"
