"""``cotail validate``."""

from pathlib import Path
from typing import Annotated

import typer

from cotail_addin.cli.options import Blanks, Columns, Decimal, File, Minimum, SheetName, load


def validate(
    file: File,
    out: Annotated[Path | None, typer.Option(help="Write the full report, with R calls.")] = None,
    k: Annotated[
        float | None, typer.Option(help="Claims in each tail for the threshold fits.")
    ] = None,
    models: Annotated[str | None, typer.Option(help="Which of evd's nine to fit: log,hr.")] = None,
    columns: Columns = None,
    sheet: SheetName = None,
    blanks: Blanks = None,
    minimum: Minimum = None,
    decimal: Decimal = None,
) -> None:
    """Compare our figures with R's evd on your two columns. Exits 1 if they disagree."""
    import cotail
    from cotail.toolkit import one_of
    from cotail_addin.files.writing import write_atomically
    from cotail_addin.reports.validation import summary, validation_workbook
    from cotail_addin.validation import suite
    from cotail_addin.validation.bridge import LiveR
    from cotail_addin.validation.comparison import Verdict

    claims = load(file, columns, sheet, blanks, minimum, decimal, out=out)
    chosen = (
        [one_of("--models", each, suite.MODELS) for each in models.split(",")]
        if models
        else suite.MODELS
    )
    r = LiveR()
    versions = f"Cotail {cotail.__version__}, {r.versions}"
    print(versions, *claims.notes, sep="\n")
    print(f"{'Quantity':<58}{'Cotail':>16}{'evd':>16}{'Difference':>12}{'Tolerance':>11}  Verdict")
    comparisons = []
    for each in suite.validate(claims.columns.T, r, k=k, models=chosen):
        comparisons.append(each)
        figures = (
            (each.ours, 16, ".9g"),
            (each.theirs, 16, ".9g"),
            (each.difference, 12, ".1e"),
            (each.tolerance, 11, ".1e"),
        )
        cells = "".join(
            ("" if value is None else format(value, spec)).rjust(width)
            for value, width, spec in figures
        )
        print(f"{each.quantity:<58}{cells}  {each.verdict}", flush=True)
    print(summary(comparisons))
    if out is not None:
        write_atomically(
            out, validation_workbook(comparisons, versions, claims.names, claims.columns)
        )
        print(f"Wrote {out}.")
    if any(each.verdict == Verdict.DISAGREE for each in comparisons):
        raise typer.Exit(1)
