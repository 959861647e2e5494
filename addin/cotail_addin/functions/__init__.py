"""The worksheet functions. Importing this package fills ``FUNCTIONS``, which every host reads."""

from importlib import import_module

from cotail_addin.functions.declaration import FUNCTIONS, WorksheetFunction

for _topic in ("failure", "pricing", "dependence", "models", "margins", "data"):  # in docs order
    import_module(f"{__name__}.{_topic}")

__all__ = ["FUNCTIONS", "WorksheetFunction"]
