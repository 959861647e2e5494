"""``cotail eval`` and ``cotail recalc``: formulas without a spreadsheet program."""

import csv
import sys
from pathlib import Path
from typing import Annotated

import typer

from cotail_addin.cli.options import Blanks, Columns, Decimal, File, Minimum, SheetName, load, save


def evaluate(
    file: File,
    formula: Annotated[str, typer.Argument(help="Such as FAILPROB(data,100,{1,0.5}).")],
    columns: Columns = None,
    sheet: SheetName = None,
    blanks: Blanks = None,
    minimum: Minimum = None,
    decimal: Decimal = None,
) -> None:
    """Evaluate a formula with the file's claims as `data`, and print the result as CSV."""
    from cotail_addin.hosts.headless import evaluate as headless

    claims = load(file, columns, sheet, blanks, minimum, decimal)
    try:
        rows = headless.evaluate(formula, claims.columns, claims.notes.append, claims.header)
    finally:  # they may explain an error
        for note in claims.notes:
            print(note, file=sys.stderr)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerows([getattr(value, "name", value) for value in row] for row in rows)


def recalc(
    book: Annotated[Path, typer.Argument(help="An .xlsx or .xlsm workbook.")],
    out: Annotated[
        Path | None, typer.Option(help="Write here instead of updating the workbook.")
    ] = None,
) -> None:
    """Recalculate a workbook without Excel. Only its cached values change."""
    from cotail_addin.files.limits import check_size
    from cotail_addin.files.writing import check_destination
    from cotail_addin.hosts.headless.checked import unchecked_warning
    from cotail_addin.hosts.headless.recalc import recalculate

    check_size(book)
    if out is not None:
        check_destination(out, book, book.suffix)
    result = recalculate(book.read_bytes())
    if result.failures and out is None:
        print(f"{book} was left as it is. --out writes a copy, with #N/A in the cells below.")
    else:
        save(out or book, result.content)
        print(f"Recalculated {len(result.values):,} cells and wrote {out or book}.")
    for cell, error in result.errors.items():
        print(f"{cell} gives {error}")
    for cell, count in result.causes.items():
        others = f" Cells that depend on it: {count:,}." * bool(count)
        print(f"{cell} could not be calculated: {result.failures[cell]}.{others}", file=sys.stderr)
    if result.unchecked:
        print(unchecked_warning(result.unchecked), file=sys.stderr)
    if result.failures:
        raise typer.Exit(1)
