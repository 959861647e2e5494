"""Excel applies a function of single values to each element of an array. formualizer 0.13 does not:
ISNUMBER(B1:B3) is one FALSE there, which makes a SUMPRODUCT silently wrong. So such calls are
spread out here, one element at a time, in a scratch workbook.
"""

import itertools
from collections.abc import Callable
from typing import Any

import formualizer
from xlsxwriter.utility import xl_range

from cotail_addin.cells.results import as_grid

_ALL_SINGLE = """
    ABS ACOS ACOSH ASIN ASINH ATAN ATAN2 ATANH BETA.DIST BETA.INV BINOM.DIST CEILING CEILING.MATH
    CHAR CHISQ.DIST CHISQ.INV CHOOSE CLEAN CODE COMBIN CONCATENATE COS COSH DATE DATEDIF DATEVALUE
    DAY DAYS DAYS360 DEGREES EDATE EOMONTH ERROR.TYPE EVEN EXACT EXP EXPON.DIST FACT FIND FIXED
    FLOOR FLOOR.MATH FV GAMMA GAMMA.DIST GAMMA.INV GAMMALN HOUR IFS INT ISBLANK ISERR ISERROR ISEVEN
    ISLOGICAL ISNA ISNONTEXT ISNUMBER ISODD ISOWEEKNUM ISTEXT LEFT LEN LN LOG LOG10 LOGNORM.DIST
    LOGNORM.INV LOWER MID MINUTE MOD MONTH MROUND N NEGBINOM.DIST NORM.DIST NORM.INV NORM.S.DIST
    NORM.S.INV NORMDIST NORMINV NORMSDIST NORMSINV NOT NUMBERVALUE ODD PMT POISSON POISSON.DIST
    POWER PROPER PV QUOTIENT RADIANS REPLACE REPT RIGHT ROUND ROUNDDOWN ROUNDUP SEARCH SECOND SIGN
    SIN SINH SQRT SUBSTITUTE SWITCH T T.DIST T.INV TAN TANH TEXT TIME TRIM TRUNC UPPER VALUE WEEKDAY
    WEEKNUM WEIBULL.DIST YEAR YEARFRAC
    BETADIST BETAINV BINOM.INV BINOMDIST CHIDIST CHIINV CHISQ.DIST.RT CHISQ.INV.RT CRITBINOM
    EXPONDIST F.DIST F.DIST.RT F.INV F.INV.RT FDIST FINV GAMMADIST GAMMAINV GAMMALN.PRECISE
    HYPGEOM.DIST HYPGEOMDIST LOGINV LOGNORMDIST NEGBINOMDIST STANDARDIZE T.DIST.2T T.DIST.RT
    T.INV.2T TDIST TINV WEIBULL
"""
_SINGLE_POSITIONS = {
    name: positions
    for names, positions in (
        (_ALL_SINGLE, range(255)),
        ("HLOOKUP RANK RANK.AVG RANK.EQ VLOOKUP", (0, 2)),
        ("FORECAST FORECAST.LINEAR LOOKUP MATCH NPV XLOOKUP XMATCH", (0,)),
        ("AVERAGEIF LARGE SMALL SUMIF PERCENTILE PERCENTILE.EXC PERCENTILE.INC", (1,)),
        ("PERCENTRANK QUARTILE QUARTILE.EXC QUARTILE.INC", (1,)),
        ("INDEX", (1, 2)),
        ("COUNTIF COUNTIFS", range(1, 255, 2)),
        ("AVERAGEIFS MAXIFS MINIFS SUMIFS", range(2, 255, 2)),
    )
    for name in names.split()
}
_MAKES_ARRAYS = """
    CHOOSECOLS CHOOSEROWS DROP FILTER FREQUENCY GROWTH HSTACK INDEX INDIRECT LINEST MMULT OFFSET
    RANDARRAY SEQUENCE SORT SORTBY TAKE TEXTSPLIT TOCOL TOROW TRANSPOSE TREND UNIQUE VSTACK
    ANCHORARRAY XLOOKUP
"""
_KEEPS_ARRAYS = "IF IFERROR IFNA LET"
NOT_AVAILABLE = {"type": "Error", "kind": "Na"}


def needs_spreading(name: str, arrays: list[bool]) -> bool:
    """``arrays`` says which arguments may be arrays."""
    return any(may and i in _SINGLE_POSITIONS.get(name, ()) for i, may in enumerate(arrays))


def is_criterion(name: str, position: int) -> bool:
    return (
        name.endswith(("IF", "IFS"))
        and name not in ("IF", "IFS", "DATEDIF")
        and position in _SINGLE_POSITIONS.get(name, ())
    )


def may_give_array(name: str, arrays: list[bool]) -> bool:
    return name in _MAKES_ARRAYS.split() or (name in _KEEPS_ARRAYS.split() and any(arrays))


def cells_of(value: Any) -> list[Any]:
    return [cell for row in as_grid(value) for cell in row]


def fitted(value: Any, height: float, width: float) -> Any:
    """What Excel does with a fixed array: repeat a single row or column, and pad with #N/A."""
    rows = [row * int(width) if len(row) == 1 else row for row in as_grid(value)]
    rows = rows * int(height) if len(rows) == 1 else rows
    rows = [(row + [NOT_AVAILABLE] * int(width))[: int(width)] for row in rows[: int(height)]]
    rows += [[NOT_AVAILABLE] * int(width)] * (int(height) - len(rows))
    return rows[0][0] if height == width == 1 else rows


def for_each(function: Callable[..., Any], *arguments: Any) -> Any:
    """``function`` of single values, over arrays. An error among them is the result."""
    grids = list(map(as_grid, arguments))
    height, width = max(map(len, grids)), max(len(grid[0]) for grid in grids)

    def one(cells: tuple[Any, ...]) -> Any:
        return next((cell for cell in cells if isinstance(cell, dict)), None) or function(*cells)

    alike = [as_grid(fitted(grid, height, width)) for grid in grids]
    return fitted([list(map(one, zip(*rows))) for rows in zip(*alike)], height, width)


def spread(settings: formualizer.EvaluationConfig, name: str, *arguments: Any) -> Any:
    """Call the built-in ``name`` on each element of its single-valued arguments."""
    grids = [as_grid(argument) for argument in arguments]
    single = [index in _SINGLE_POSITIONS[name] for index in range(len(grids))]
    height = max(len(grid) for grid in itertools.compress(grids, single))
    width = max(len(grid[0]) for grid in itertools.compress(grids, single))
    book, references = (
        formualizer.Workbook(config=formualizer.WorkbookConfig(eval_config=settings)),
        [],
    )
    book.set_temporal_egress("serial")
    for index, grid in enumerate(grids):
        if single[index]:
            grid = [[cell] for row in as_grid(fitted(grid, height, width)) for cell in row]
        book.add_sheet(f"given{index}")
        book.set_values_batch(f"given{index}", 1, 1, grid)
        cells = "A{0}" if single[index] else xl_range(0, 0, len(grid) - 1, len(grid[0]) - 1)
        references.append(f"given{index}!{cells}")
    book.add_sheet("each")
    call, rows = f"=COTAIL_KEEP({{0}},{name}({','.join(references)}))", range(1, height * width + 1)
    results: dict[float, Any] = {}
    book.register_function("COTAIL_KEEP", results.__setitem__)
    book.set_formulas_batch("each", 1, 1, [[call.format(row)] for row in rows])
    book.evaluate_all()
    if height == width == 1:
        return results[1]
    flat = [as_grid(results[row])[0][0] for row in rows]
    return [flat[start : start + width] for start in range(0, len(flat), width)]
