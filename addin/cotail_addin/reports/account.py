"""What was read from a file, and what was left out and why."""

import textwrap
from collections.abc import Iterator
from typing import Any

from cotail.tables import REASONS, row_runs
from cotail_addin.files.claims_file import ClaimsFile

_MOST_RUNS = 100


def account_figures(file: ClaimsFile) -> dict[str, Any]:
    left_out = [claims.left_out for claims in file.sheets.values()]
    read = [
        {
            "sheet": title or None,
            "rows": len(claims.table.grid),
            "claims": claims.columns.shape[1],
            "rows_left_out": [
                {"reason": reason, "count": rows.size, "rows": row_runs(rows, _MOST_RUNS)}
                for reason, rows in claims.left_out.items()
                if rows.size
            ],
            "columns_left_out": [{"column": c, "reason": r} for c, r in claims.table.passed_over],
        }
        for title, claims in file.sheets.items()
    ]
    return {
        "read": read,
        "sheets_left_out": [{"sheet": s, "reason": r} for s, r in file.sheets_left_out.items()],
        "skipped_rows": {why: sum(rows[why].size for rows in left_out) for why in REASONS},
    }


def account_in_words(file: ClaimsFile) -> str:
    lines = (
        textwrap.fill(text, 92, initial_indent=f"  {label:<23}", subsequent_indent=" " * 25)
        for label, text in _entries(file)
    )
    return "\n".join(["What was read", *lines])


def _entries(file: ClaimsFile) -> Iterator[tuple[str, str]]:
    for title, claims in file.sheets.items():
        where = f" of sheet {title}" if title else ""
        yield "Claims", f"{claims.columns.shape[1]:,} of the {len(claims.table.grid):,} rows{where}"
        label = "Rows left out"
        for reason, rows in claims.left_out.items():
            if rows.size:
                yield label, f"{rows.size:,} {REASONS[reason][0]} (row {row_runs(rows, 4)})"
                label = ""
        if columns := claims.table.passed_over:
            yield "Columns left out", _by_reason(columns)
    if file.sheets_left_out:
        yield "Sheets left out", _by_reason(list(file.sheets_left_out.items()))


def _by_reason(named: list[tuple[str, str]]) -> str:
    return "; ".join(
        f"{', '.join(name for name, why in named if why == reason)} ({reason})"
        for reason in dict.fromkeys(reason for _, reason in named)
    )
