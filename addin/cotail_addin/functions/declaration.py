"""A worksheet function is declared once, as an annotated Python function.

Its docstring is its help, each annotation says how to read and describe an argument, and the
decorator adds a worked example and the ``show`` labels. Hosts and docs are generated from that.
"""

import copy
import inspect
import logging
import typing
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from cotail import CotailError
from cotail.tables import OUT_OF_MEMORY, Result, TableError
from cotail_addin.cells.arguments import is_omitted
from cotail_addin.cells.results import error_cell

_LOG = logging.getLogger("cotail")


@dataclass(frozen=True)
class Reader:
    """The annotation on an argument. ``read`` takes the argument's name and its cells."""

    read: Callable[[str, Any], Any]
    help: str


@dataclass(frozen=True)
class Argument:
    name: str
    help: str
    read: Callable[[str, Any], Any]
    required: bool


class WorksheetFunction:
    def __init__(self, body: Callable[..., Result], example: str, labels: str) -> None:
        self.name, self.body = body.__name__, body
        self.help = " ".join(str(body.__doc__).split())
        self.topic = body.__module__.rpartition(".")[2]
        self.category = f"Cotail {self.topic}"
        self.example = f"{self.name}({example})"
        self.labels = labels
        self.arguments = [
            self._argument(each) for each in inspect.signature(body).parameters.values()
        ]
        # What hosts see: no type hints, which xlwings would take for converters.
        self.signature = inspect.Signature(
            [
                inspect.Parameter(
                    each.name,
                    inspect.Parameter.POSITIONAL_OR_KEYWORD,
                    default=inspect.Parameter.empty if each.required else None,
                )
                for each in self.arguments
            ]
        )

    def __call__(self, *cells: Any, **named: Any) -> Result:
        """Never raises: whatever goes wrong becomes one cell of text."""
        try:
            return self.evaluate(*cells, **named)
        except TableError as error:
            return error_cell(error.brief)
        except CotailError as error:
            return error_cell(str(error))
        except MemoryError:
            return error_cell(OUT_OF_MEMORY)
        except Exception as error:
            _LOG.debug("%s failed", self.name, exc_info=True)
            return error_cell(
                f"Unexpected {type(error).__name__} in {self.name}. Check the inputs with "
                "DATA_CHECK; if they are sound, please report this."
            )

    def evaluate(self, *cells: Any, **named: Any) -> Result:
        """The same, raising ``CotailError`` on bad input."""
        names = [each.name for each in self.arguments]
        if len(cells) > len(names) or not set(named) <= set(names[len(cells) :]):
            raise CotailError(f"{self.name} takes these arguments: {', '.join(names) or 'none'}.")
        given, ready = dict(zip(names, cells)) | named, {}
        # Overflow in a branch that is not used is harmless, and results are checked to be finite.
        with np.errstate(all="ignore"):
            for each in self.arguments:
                if not is_omitted(value := given.get(each.name)):
                    ready[each.name] = each.read(each.name, value)
                elif each.required:
                    raise CotailError(f"{each.name} is missing or empty. {each.help}")
            return self.body(**ready)

    def _argument(self, parameter: inspect.Parameter) -> Argument:
        reader: Reader = typing.get_args(parameter.annotation)[1]
        required, text = parameter.default is parameter.empty, reader.help
        if parameter.name == "show":
            text += f" {self.labels}, n, notes" + (
                "." if self.labels.startswith("all") else ", all."
            )
        elif not required and parameter.default is not None:
            text += f" Default: {parameter.default}."
        return Argument(parameter.name, text, reader.read, required)


FUNCTIONS: dict[str, WorksheetFunction] = {}


def worksheet_function(
    example: str, labels: str = ""
) -> Callable[[Callable[..., Result]], WorksheetFunction]:
    """``example`` holds the arguments of a call that works in the function tour."""

    def declare(body: Callable[..., Result]) -> WorksheetFunction:
        FUNCTIONS[body.__name__] = WorksheetFunction(body, example, labels)
        return FUNCTIONS[body.__name__]

    return declare


def second_name(name: str, function: WorksheetFunction, help_text: str) -> None:
    FUNCTIONS[name] = twin = copy.copy(function)
    twin.name, twin.help = name, help_text
    twin.example = name + function.example.removeprefix(function.name)
