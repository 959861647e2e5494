"""The one reader, for ranges, files and data frames, and for every table.

``__all__`` declares what the add-in may import. It is not part of the public interface.
"""

from cotail.tables.claims import REASONS, Claims, read_claims, read_points
from cotail.tables.columns import MARKS, UnreadNumberError, is_heading, is_number, numbers_in
from cotail.tables.date_columns import WorkbookDates, called_from
from cotail.tables.faults import TableError
from cotail.tables.grid import Formats, Grid, columns_of
from cotail.tables.headers import header_key
from cotail.tables.ledger import row_runs
from cotail.tables.listing_notes import sheet_notes
from cotail.tables.long_column import LongColumn
from cotail.tables.schema import Field, Schema
from cotail.tables.selection import file_claims, file_table
from cotail.tables.text_numbers import currency_of_format, is_number_text
from cotail.tables.units import without_percent
from cotail.tables.values import (
    ERROR_NAMES,
    ERROR_PREFIX,
    LONGEST_TEXT,
    OUT_OF_MEMORY,
    SHEET_ROWS,
    Cell,
    Result,
    Rows,
    as_number,
    as_rows,
    describe,
    error_name,
    is_blank,
    plain_numbers,
)

__all__ = [
    "ERROR_NAMES",
    "ERROR_PREFIX",
    "LONGEST_TEXT",
    "MARKS",
    "OUT_OF_MEMORY",
    "REASONS",
    "SHEET_ROWS",
    "Cell",
    "Claims",
    "Field",
    "Formats",
    "Grid",
    "LongColumn",
    "Result",
    "Rows",
    "Schema",
    "TableError",
    "UnreadNumberError",
    "WorkbookDates",
    "as_number",
    "as_rows",
    "called_from",
    "columns_of",
    "currency_of_format",
    "describe",
    "error_name",
    "file_claims",
    "file_table",
    "header_key",
    "is_blank",
    "is_heading",
    "is_number",
    "is_number_text",
    "numbers_in",
    "plain_numbers",
    "read_claims",
    "read_points",
    "row_runs",
    "sheet_notes",
    "without_percent",
]
