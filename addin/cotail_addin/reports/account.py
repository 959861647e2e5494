"""What was read from a file, and what was left out and why."""

import textwrap
from collections.abc import Iterator
from typing import Any

from cotail.tables import REASONS, row_runs
from cotail_addin.files.claims_file import ClaimsFile

_MOST_RUNS = 100


def account_figures(file: ClaimsFile) -> dict[str, Any]:
    left_out = [sheet.claims.account.left_out for sheet in file.sheets]
    read = [
        {
            "sheet": sheet.title,
            "rows": len(sheet.claims.account),
            "claims": sheet.claims.columns.shape[1],
            "rows_left_out": [
                {"reason": reason, "count": rows.size, "rows": row_runs(rows, _MOST_RUNS)}
                for reason, rows in own.items()
                if rows.size
            ],
            "columns_left_out": [{"column": c, "reason": r} for c, r in sheet.columns_left_out],
        }
        for sheet, own in zip(file.sheets, left_out)
    ]
    return {
        "read": read,
        "sheets_left_out": [{"sheet": s, "reason": r} for s, r in file.sheets_left_out],
        "skipped_rows": {reason: sum(own[reason].size for own in left_out) for reason in REASONS},
    }


def account_in_words(file: ClaimsFile) -> str:
    lines = (
        textwrap.fill(text, 92, initial_indent=f"  {label:<23}", subsequent_indent=" " * 25)
        for label, text in _entries(file)
    )
    return "\n".join(["What was read", *lines])


def _entries(file: ClaimsFile) -> Iterator[tuple[str, str]]:
    for sheet in file.sheets:
        claims, where = sheet.claims, f" of sheet {sheet.title}" if sheet.title else ""
        yield "Claims", f"{claims.columns.shape[1]:,} of the {len(claims.account):,} rows{where}"
        label = "Rows left out"
        for reason, rows in claims.account.left_out.items():
            if rows.size:
                yield label, f"{rows.size:,} {REASONS[reason]} (row {row_runs(rows, 4)})"
                label = ""
        if sheet.columns_left_out:
            yield "Columns left out", _by_reason(sheet.columns_left_out)
    if file.sheets_left_out:
        yield "Sheets left out", _by_reason(file.sheets_left_out)


def _by_reason(named: list[tuple[str, str]]) -> str:
    return "; ".join(
        f"{', '.join(name for name, own in named if own == reason)} ({reason})"
        for reason in dict.fromkeys(reason for _, reason in named)
    )
