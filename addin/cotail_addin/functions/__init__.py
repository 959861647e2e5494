"""The worksheet functions. Importing this package fills ``FUNCTIONS``, which every host reads."""

from cotail_addin.functions import data, dependence, failure, margins, models, pricing
from cotail_addin.functions.declaration import FUNCTIONS, WorksheetFunction

__all__ = [
    "FUNCTIONS",
    "WorksheetFunction",
    "data",
    "dependence",
    "failure",
    "margins",
    "models",
    "pricing",
]
