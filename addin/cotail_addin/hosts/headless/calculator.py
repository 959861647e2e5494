"""A formualizer workbook that knows our functions, and the values that cross its boundary."""

import datetime
import math
from collections.abc import Callable
from functools import cache, partial
from itertools import chain
from typing import Any

import formualizer

from cotail.tables import WorkbookDates, called_from
from cotail_addin.files.package import Package
from cotail_addin.files.sheet_xml import ErrorValue, Value
from cotail_addin.files.spreadsheets import Spreadsheet
from cotail_addin.functions import FUNCTIONS, WorksheetFunction
from cotail_addin.hosts.headless.elementwise import spread
from cotail_addin.hosts.headless.failures import error_kind
from cotail_addin.hosts.headless.interrupts import Watch
from cotail_addin.hosts.headless.lookups import LOOKUPS
from cotail_addin.hosts.headless.mended import HELPERS, MENDED

_ERRORS = {
    "Null": "#NULL!",
    "Div": "#DIV/0!",
    "Value": "#VALUE!",
    "Ref": "#REF!",
    "Name": "#NAME?",
    "Num": "#NUM!",
    "Na": "#N/A",
}


def calculator(
    watch: Watch, content: bytes | None = None, **extras: Callable[..., Any]
) -> formualizer.Workbook:
    """Evaluate it inside ``watch.evaluating()``."""
    dates = WorkbookDates() if content is None else _dates_of(content)
    settings = formualizer.EvaluationConfig()
    settings.enable_parallel, settings.date_system = False, "1904" if dates.from_1904 else "1900"
    config = formualizer.WorkbookConfig(eval_config=settings)
    if content is None:
        book = formualizer.Workbook(config=config)
    else:
        book = formualizer.Workbook.from_bytes(content, config=config)
    book.set_temporal_egress("serial")
    callbacks = {name: partial(_call, function, dates) for name, function in FUNCTIONS.items()}
    helpers = {"SPREAD": partial(spread, settings), **HELPERS}
    ours: dict[str, Any] = {f"COTAIL_{n}": f for n, f in {**MENDED, **LOOKUPS, **helpers}.items()}
    for name, callback in {**callbacks, **ours, **extras}.items():
        book.register_function(name, watch.over(callback))
    return book


@cache
def is_built_in(name: str) -> bool:
    book = formualizer.Workbook()
    book.add_sheet("probe")
    try:
        book.set_formula("probe", 1, 1, f"={name}(1)")
        return error_kind(book.evaluate_cell("probe", 1, 1)) != "Name"
    except Exception as error:  # known functions raise on the wrong number of arguments
        return "#NAME?" not in str(error)


def cell_value(value: Any) -> Value:
    if kind := error_kind(value):
        return ErrorValue(_ERRORS.get(kind, "#VALUE!"))
    if isinstance(value, str | bool):
        return value
    number = float(value or 0)
    return number if math.isfinite(number) else ErrorValue("#NUM!")


def _dates_of(content: bytes) -> WorkbookDates:
    from_1904 = Package(content).setting("workbookPr", "date1904") == "1"
    day_0 = datetime.date(1904, 1, 1) if from_1904 else datetime.date(1899, 12, 30)

    @cache
    def formatted() -> set[float]:
        book = Spreadsheet("The workbook", content)
        sheets = map(book.read, [*book.visible, *book.hidden])
        cells = (cell for sheet in sheets for column in sheet.columns for cell in column)
        return {c.toordinal() - day_0.toordinal() for c in cells if isinstance(c, datetime.date)}

    return WorkbookDates(from_1904, formatted)


def _call(function: WorksheetFunction, dates: WorkbookDates, *arguments: Any) -> Any:
    with called_from(dates):
        return function(*map(_with_error_names, arguments))


def _with_error_names(value: Any) -> Any:
    if isinstance(value, list) and dict in set(map(type, chain.from_iterable(value))):
        return [list(map(_with_error_names, row)) for row in value]
    return _ERRORS.get(error_kind(value) or "", "#ERROR!") if isinstance(value, dict) else value
