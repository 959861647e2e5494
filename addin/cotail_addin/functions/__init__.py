"""The worksheet functions. Importing this package fills ``FUNCTIONS``, which every host reads."""

from importlib import import_module

from cotail_addin.functions.declaration import FUNCTIONS, WorksheetFunction

# In the order of the docs.
_TOPICS = "submissions exposure failure pricing margins dependence spectral lines models data"
for _topic in _TOPICS.split():
    import_module(f"{__name__}.{_topic}")

__all__ = ["FUNCTIONS", "WorksheetFunction"]
