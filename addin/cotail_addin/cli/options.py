"""The options of every command that reads claims."""

import csv
import signal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cotail_addin.cli.progress import working

if TYPE_CHECKING:
    from cotail_addin.files.claims_file import ClaimsFile

File = Annotated[
    str,
    typer.Argument(
        metavar="FILE", help="A CSV or spreadsheet file, or a sample: danish, lossalae."
    ),
]
Columns = Annotated[str | None, typer.Option(help="The columns of amounts, by name: A,B.")]
SheetName = Annotated[str | None, typer.Option(help="The sheet to read, or several: 2023,2024.")]
Blanks = Annotated[str | None, typer.Option(help="What a partly empty row means: zero or drop.")]
Minimum = Annotated[float | None, typer.Option(help="Keep rows whose largest entry exceeds this.")]
Decimal = Annotated[
    str | None, typer.Option(help="The decimal mark, if ambiguous: point or comma.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def load(
    file: str,
    columns: str | None,
    sheet: str | None,
    blanks: str | None,
    minimum: float | None,
    decimal: str | None,
    *,
    out: Path | None = None,
    expected_width: int = 2,
) -> "ClaimsFile":
    from cotail_addin.files.claims_file import locate, read_claims_file
    from cotail_addin.files.writing import check_destination

    path = locate(file)
    if out is not None:
        check_destination(out, path)
    names = (
        next(csv.reader([" ".join(columns.splitlines())], skipinitialspace=True)) if columns else []
    )
    with working("Reading", path):
        return read_claims_file(
            path,
            columns=names,
            sheet=sheet,
            blanks=blanks,
            minimum=minimum,
            decimal=decimal,
            expected_width=expected_width,
        )


def save(path: Path, content: bytes) -> None:
    """Ctrl-C means that nothing changed, so it is ignored from the moment that something has."""
    from cotail_addin.files.writing import write_atomically

    write_atomically(path, content, lambda: signal.signal(signal.SIGINT, signal.SIG_IGN))


def number_list(name: str, text: str | None) -> list[float] | None:
    from cotail_addin.cells import arguments

    return None if text is None else list(arguments.number_list(name, text.split(",")))
