"""``cotail validate``."""

import re
import textwrap
from itertools import groupby
from pathlib import Path
from typing import Annotated

import typer

from cotail_addin.cli.options import Blanks, Columns, Decimal, File, Minimum, SheetName, load

SET_UP = (
    "In R, first make x a matrix of the same two columns and rows, as in\n"
    '    library(evd); x <- as.matrix(read.csv("claims.csv")[, c("Building", "Contents")])'
)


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
    calls: Annotated[bool, typer.Option("--calls", help="Print the R behind each figure.")] = False,
) -> None:
    """Check the five papers and evd's fits in R, on two columns. Exits 1 if any disagrees."""
    import cotail
    from cotail.toolkit import one_of
    from cotail_addin.files.writing import write_atomically
    from cotail_addin.reports.validation import HEADER, in_a_line, summary, validation_workbook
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
    if calls:
        print(SET_UP)
    print(HEADER)
    comparisons = []
    found = suite.validate(claims.columns.T, r, k=k, models=chosen)
    for topic, of_topic in groupby(found, key=lambda each: each.topic):
        print(f"\n{topic}")
        last_call = None
        for each in of_topic:
            comparisons.append(each)
            call = re.sub(r"(?s)^\((.*)\)\[\d+\]$", r"\1", each.call)  # without its index
            if calls and call != last_call:
                print(textwrap.indent(last_call := call, "    "))
            print(in_a_line(each), flush=True)
    print()
    print(summary(comparisons))
    if out is not None:
        write_atomically(
            out, validation_workbook(comparisons, versions, claims.names, claims.columns)
        )
        print(f"Wrote {out}.")
    if any(each.verdict == Verdict.DISAGREE for each in comparisons):
        raise typer.Exit(1)
