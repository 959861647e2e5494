"""A data frame, or anything that makes one, as a grid."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from cotail.errors import CotailError
from cotail.tables.grid import Grid
from cotail.tables.headers import parse_header
from cotail.tables.schema import Schema
from cotail.tables.units import is_unit


def is_frame(table: Any) -> bool:
    """As opposed to rows of cells."""
    if isinstance(table, list | tuple):
        return bool(table) and isinstance(table[0], Mapping)
    if isinstance(table, np.ndarray):
        return table.dtype.names is not None
    return isinstance(table, Mapping) or hasattr(table, "columns")


def frame_grid(schema: Schema, table: Any) -> Grid:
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
    if frame.columns.nlevels > 1:
        frame.columns = [
            " ".join(
                f"({n})" if is_unit(str(n)) else str(n)
                for n in names
                if not str(n).startswith("Unnamed: ")
            )
            for names in frame
        ]
    index = _index_columns(schema, frame)
    frame = pd.concat([index, frame.reset_index(drop=True)], axis=1).astype(object)
    names = [re.sub(r"^Unnamed: \d+.*", "", str(name)) for name in frame.columns]
    columns = frame.where(frame.notna(), None).to_numpy().T.tolist()
    return Grid(
        [[name, *cells] for name, cells in zip(names, columns)], expects_point=True, is_frame=True
    )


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
