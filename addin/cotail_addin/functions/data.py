"""Cleaning and checking the claims."""

from typing import Annotated, Any

import numpy as np

import cotail
from cotail.tables import Result, read_claims, row_runs
from cotail.toolkit import distinct, find_piles
from cotail_addin.cells import arguments as read
from cotail_addin.cells.results import block, notes_rows, to_cell
from cotail_addin.functions.declaration import Reader, second_name, worksheet_function

Cells = Annotated[
    Any, Reader(read.as_given, "The claims as you keep them, with any titles, headers and totals.")
]


@worksheet_function('fires, "zero", 90')
def CLEAN_CLAIMS(
    data: Cells,
    blanks: Annotated[
        str | None,
        Reader(read.word, "What a partly empty row means: zero, or drop. Omitted, it is an error."),
    ] = None,
    minimum: Annotated[
        float | None, Reader(read.number, "Keep only the rows whose largest entry exceeds this.")
    ] = None,
) -> Result:
    """The clean numbers, without headers or totals, ready to pass to any other function."""
    claims = read_claims(data, blanks=blanks, minimum=minimum)
    return block(claims.columns.T, claims.header)


second_name(
    "CLAIMS",
    CLEAN_CLAIMS,
    "The same as CLEAN_CLAIMS. In Excel, a range called Claims hides this name.",
)


@worksheet_function("liability")
def DATA_CHECK(data: Cells) -> Result:
    """What Cotail reads in a range, as label, value rows: rows read, used and left out, and why;
    and each column's zeros, negative amounts, ties in the top tenth and likely policy limits."""
    claims = read_claims(data, blanks="drop")
    used, left_out = claims.columns.shape[1], claims.left_out
    del left_out["small"]
    rows: dict[str, Any] = {
        "rows_read": len(claims.table.grid),
        "rows_used": used,
        "rows_skipped": len(claims.table.grid) - used,
    }
    rows |= {f"{reason}_rows": places.size for reason, places in left_out.items()}
    notes = list(claims.notes)
    if rows["incomplete_rows"]:
        notes.append(
            'Some rows are partly empty: other functions need CLEAN_CLAIMS(data, "zero") or "drop".'
        )
    for j, (name, column) in enumerate(zip(claims.names, np.sort(claims.columns)), 1):
        counts = distinct(column[column >= column[-max(used // 10, 1)]])[1]
        limits = [f"{pile.value:,.10g} ({pile.count} times)" for pile in find_piles(column)]
        rows |= {
            f"name{j}": name,
            f"largest{j}": column[-1],
            f"zeros{j}": np.count_nonzero(column == 0),
            f"negatives{j}": np.count_nonzero(column < 0),
            f"tail_ties{j}": counts[counts > 1].sum(),
            f"policy_limits{j}": "; ".join(limits) or "none",
        }
    labelled = [*rows.items(), *(("notes", note) for note in notes_rows(notes))]
    # These come last, so that every label of 0.1.0 keeps its row.
    labelled += [
        (f"{why}_rows_at", row_runs(places, 12) or "none") for why, places in left_out.items()
    ]
    empty = [
        j + 1 for j in range(len(claims.table.grid.columns)) if j not in claims.table.positions
    ]
    labelled.append(("empty_columns", ", ".join(map(str, empty)) or "none"))
    return [[label, to_cell(value)] for label, value in labelled]


@worksheet_function("")
def COTAIL_VERSION() -> Result:
    """The version of Cotail, for the audit trail."""
    return cotail.__version__
