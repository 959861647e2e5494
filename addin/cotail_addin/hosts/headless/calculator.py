"""A formualizer workbook that knows our functions, and the values that cross its boundary."""

import math
from collections.abc import Callable
from functools import cache, partial
from itertools import chain
from typing import Any

import formualizer

from cotail_addin.files.sheet_xml import ErrorValue, Value
from cotail_addin.functions import FUNCTIONS, WorksheetFunction
from cotail_addin.hosts.headless.elementwise import spread

_ERRORS = {
    "Null": "#NULL!",
    "Div": "#DIV/0!",
    "Value": "#VALUE!",
    "Ref": "#REF!",
    "Name": "#NAME?",
    "Num": "#NUM!",
    "Na": "#N/A",
}
# Errors that say formualizer gave up, not that the formula's answer is an error.
GIVEN_UP = {
    "Circ": "it is part of a circular reference",
    "NImpl": "it uses a feature that is not supported",
    "Spill": "it gives an array where there is no room for one",
    "Name": "it uses an unknown name",
}


def calculator(content: bytes | None = None, **extras: Callable[..., Any]) -> formualizer.Workbook:
    settings = formualizer.EvaluationConfig()
    settings.enable_parallel = False
    config = formualizer.WorkbookConfig(eval_config=settings)
    if content is None:
        book = formualizer.Workbook(config=config)
    else:
        book = formualizer.Workbook.from_bytes(content, config=config)
    book.set_temporal_egress("serial")
    for name, function in FUNCTIONS.items():
        book.register_function(name, partial(_call, function))
    for name, callback in {"COTAIL_SPREAD": spread, **extras}.items():
        book.register_function(name, callback)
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


def error_kind(value: Any) -> str | None:
    return value.get("kind", "Value") if isinstance(value, dict) else None


def cell_value(value: Any) -> Value:
    if kind := error_kind(value):
        return ErrorValue(_ERRORS.get(kind, "#VALUE!"))
    if isinstance(value, str | bool):
        return value
    number = float(value or 0)
    return number if math.isfinite(number) else ErrorValue("#NUM!")


def _call(function: WorksheetFunction, *arguments: Any) -> Any:
    return function(*map(_with_error_names, arguments))


def _with_error_names(value: Any) -> Any:
    if isinstance(value, list) and dict in set(map(type, chain.from_iterable(value))):
        return [list(map(_with_error_names, row)) for row in value]
    return _ERRORS.get(error_kind(value) or "", "#ERROR!") if isinstance(value, dict) else value
