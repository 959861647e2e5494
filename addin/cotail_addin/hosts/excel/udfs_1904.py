"""The worksheet functions for a workbook whose serial numbers count from 1904."""

from cotail.tables import WorkbookDates
from cotail_addin.functions import FUNCTIONS
from cotail_addin.udfs import for_xlwings

_DATES = WorkbookDates(from_1904=True)
globals().update({name: for_xlwings(function, _DATES) for name, function in FUNCTIONS.items()})
