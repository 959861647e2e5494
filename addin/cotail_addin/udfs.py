"""The worksheet functions as xlwings sees them: FAILPROB, PICKANDS and the rest, by name."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import xlwings as xw

from cotail_addin.functions import FUNCTIONS, WorksheetFunction


def _for_xlwings(function: WorksheetFunction) -> Callable[..., Any]:
    def udf(*cells: Any, **named: Any) -> Any:
        return function(*cells, **named)

    udf.__name__ = udf.__qualname__ = function.name
    udf.__doc__ = function.help
    udf.__annotations__ = {}
    udf.__dict__["__signature__"] = function.signature
    for argument in function.arguments:
        # Without these options a row looks like a column, and an error cell like a blank.
        udf = xw.arg(argument.name, ndim=2, err_to_str=True, doc=argument.help)(udf)
    return xw.func(category=function.category)(udf)


globals().update({name: _for_xlwings(function) for name, function in FUNCTIONS.items()})
__all__ = list(FUNCTIONS)

if TYPE_CHECKING:

    def __getattr__(name: str) -> Callable[..., Any]: ...
