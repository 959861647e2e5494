"""The worksheet functions as xlwings sees them: FAILPROB, PICKANDS and the rest, by name."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import xlwings as xw
from xlwings.conversion import Converter, RawValueAccessor

from cotail.tables import WorkbookDates, called_from
from cotail_addin.functions import FUNCTIONS, WorksheetFunction


class _AsSent(Converter):
    """The values as our VBA sent them. xlwings' usual reader would copy and clean each cell."""

    base: Any = RawValueAccessor

    @staticmethod
    def read_value(value: Any, options: Any) -> Any:
        is_row = isinstance(value, tuple) and value and not isinstance(value[0], tuple)
        return (value,) if is_row else value


# In xlwings Lite, without its options a row looks like a column, and an error cell like a blank.
_READING: dict[str, Any] = (
    {"ndim": 2, "err_to_str": True} if sys.platform == "emscripten" else {"convert": _AsSent}
)


def for_xlwings(function: WorksheetFunction, dates: WorkbookDates) -> Callable[..., Any]:
    def udf(*cells: Any, **named: Any) -> Any:
        with called_from(dates):
            return function(*cells, **named)

    udf.__name__ = udf.__qualname__ = function.name
    udf.__doc__ = function.help
    udf.__annotations__ = {}
    udf.__dict__["__signature__"] = function.signature
    for argument in function.arguments:
        udf = xw.arg(argument.name, doc=argument.help, **_READING)(udf)
    return xw.func(category=function.category)(udf)


globals().update({name: for_xlwings(each, WorkbookDates()) for name, each in FUNCTIONS.items()})
__all__ = list(FUNCTIONS)

if TYPE_CHECKING:

    def __getattr__(name: str) -> Callable[..., Any]: ...
