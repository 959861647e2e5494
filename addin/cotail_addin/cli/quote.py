"""``cotail quote``."""

import json
from pathlib import Path
from typing import Annotated

import typer

from cotail_addin.cli.options import AsJson, Decimal, save
from cotail_addin.cli.progress import working


def quote(
    file: Annotated[
        str,
        typer.Argument(
            metavar="FILE",
            help="The listing; a workbook with sheets listing, lines, years and layers; or danish.",
        ),
    ],
    lines: Annotated[Path | None, typer.Option(help="A row per column of amounts.")] = None,
    years: Annotated[Path | None, typer.Option(help="A row per year, with its exposure.")] = None,
    layers: Annotated[Path | None, typer.Option(help="A row per layer, with its terms.")] = None,
    size: Annotated[
        str | None, typer.Option(help="Of negative binomial counts, or fit. Omitted: Poisson.")
    ] = None,
    decimal: Decimal = None,
    as_json: AsJson = False,
    out: Annotated[Path | None, typer.Option(help="Also write the submission workbook.")] = None,
) -> None:
    """Price a programme from a dated listing, with intervals, as-if years and cautions."""
    from cotail_addin.cells.arguments import number_or_word
    from cotail_addin.files.claims_file import locate
    from cotail_addin.files.submission_files import read_submission
    from cotail_addin.files.writing import check_destination
    from cotail_addin.reports.programme import programme_figures, programme_in_words

    main, others = locate(file), {"lines": lines, "years": years, "layers": layers}
    for source in filter(None, (main, *others.values())):
        if out is not None:
            check_destination(out, source)
    counts = None if size is None else number_or_word("--size", size)
    with working("Reading", main):
        tables = read_submission(main, others, decimal)
    with working("Pricing", main):
        figures = programme_figures(tables, counts)
    if out is not None:
        from cotail_addin.reports.submission import submission_workbook

        save(out, submission_workbook("Excess-of-loss quote", tables, counts))
    if as_json:
        print(json.dumps(figures, indent=2))
    else:
        print(programme_in_words(figures) + (f"\n\nWrote {out}." if out else ""))
