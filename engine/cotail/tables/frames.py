"""A data frame, or anything that makes one, as a header and rows of cells."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from cotail.errors import CotailError
from cotail.reading.values import Rows
from cotail.tables.headers import parse_header
from cotail.tables.schema import Schema


def is_frame(table: Any) -> bool:
    """As opposed to rows of cells."""
    if isinstance(table, list | tuple):
        return bool(table) and isinstance(table[0], Mapping)
    if isinstance(table, np.ndarray):
        return table.dtype.names is not None
    return isinstance(table, Mapping) or hasattr(table, "columns")


def frame_rows(schema: Schema, table: Any) -> Rows:
    """pandas and polars frames, dicts of columns, and lists of dicts. The header comes first."""
    import pandas as pd  # slow to import, and a sheet does without it

    if hasattr(table, "get_column"):  # polars
        table = {name: table.get_column(name).to_list() for name in table.columns}
    if isinstance(table, Mapping) and all(np.ndim(each) == 0 for each in table.values()):
        table = [table]
    try:
        frame = pd.DataFrame(table)
    except (TypeError, ValueError):
        raise CotailError(
            f"{schema.name} must be a data frame, or a dict of columns of one length."
        ) from None
    index = _index_columns(schema, frame)
    frame = pd.concat([index, frame.reset_index(drop=True)], axis=1).astype(object)
    return [list(map(str, frame.columns)), *frame.where(frame.notna(), None).to_numpy().tolist()]


def _index_columns(schema: Schema, frame: Any) -> Any:
    """The levels of the index that hold a column of the schema which the frame lacks."""
    headers = [parse_header(str(name)) for name in frame.columns]
    missing = [field for field in schema.fields if not any(map(field.matches, headers))]
    levels = frame.index.to_frame(index=False)
    if frame.index.names == [None]:
        # An unnamed index counts only where no column gives the time.
        timed = [field for field in schema.fields if field.name in ("Year", "Date")]
        if timed and all(field in missing for field in timed):
            levels.columns = [_unnamed_level(levels.iloc[:, 0])]
    known = [
        name for name in levels if any(field.matches(parse_header(str(name))) for field in missing)
    ]
    return levels[known]


def _unnamed_level(values: Any) -> str:
    text = values.astype(str)
    if text.str.fullmatch(r"(19|20)\d\d([/-]\d\d)?").all():
        return "Year"
    return "Date" if text.str.match(r"\d{4}-\d\d-\d\d").all() else ""
