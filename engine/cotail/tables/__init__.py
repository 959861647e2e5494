"""Tables with named columns, read by a schema from data frames, ranges and files alike.

``__all__`` declares what the add-in may import. It is not part of the public interface.
"""

from cotail.reading.account import REASONS, RowAccount, row_runs
from cotail.reading.columns import MARKS, POINT, Column, common_format, is_heading
from cotail.reading.dates import WorkbookDates, called_from, check_not_dates
from cotail.reading.descriptions import is_summary_label, unlike_claims
from cotail.reading.extent import find_extent, without_trailing_blanks
from cotail.reading.listing_notes import listing_notes
from cotail.reading.long_column import LongColumn, replaced, rows_holding
from cotail.reading.text_numbers import currency_of_format, is_number_text, readings
from cotail.reading.totals import (
    NO_TOTALS,
    DoubtfulTotalError,
    says_no_totals,
    summary_rows,
    total_column,
    total_column_notes,
    totals_notes,
    undescribed_notes,
)
from cotail.reading.units import column_notes, section_notes, single_currency, states_unit
from cotail.reading.values import (
    ERROR_NAMES,
    ERROR_PREFIX,
    LONGEST_TEXT,
    SHEET_ROWS,
    Cell,
    Result,
    Rows,
    as_number,
    as_rows,
    describe,
    error_name,
    if_ordinary,
    is_blank,
    plain_numbers,
)
from cotail.tables.faults import TableError
from cotail.tables.headers import header_key
from cotail.tables.raw import Grid
from cotail.tables.schema import Field, Schema

__all__ = [
    "ERROR_NAMES",
    "ERROR_PREFIX",
    "LONGEST_TEXT",
    "MARKS",
    "NO_TOTALS",
    "POINT",
    "REASONS",
    "SHEET_ROWS",
    "Cell",
    "Column",
    "DoubtfulTotalError",
    "Field",
    "Grid",
    "LongColumn",
    "Result",
    "RowAccount",
    "Rows",
    "Schema",
    "TableError",
    "WorkbookDates",
    "as_number",
    "as_rows",
    "called_from",
    "check_not_dates",
    "column_notes",
    "common_format",
    "currency_of_format",
    "describe",
    "error_name",
    "find_extent",
    "header_key",
    "if_ordinary",
    "is_blank",
    "is_heading",
    "is_number_text",
    "is_summary_label",
    "listing_notes",
    "plain_numbers",
    "readings",
    "replaced",
    "row_runs",
    "rows_holding",
    "says_no_totals",
    "section_notes",
    "single_currency",
    "states_unit",
    "summary_rows",
    "total_column",
    "total_column_notes",
    "totals_notes",
    "undescribed_notes",
    "unlike_claims",
    "without_trailing_blanks",
]
