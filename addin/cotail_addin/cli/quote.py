"""``cotail quote``."""

import json
from pathlib import Path
from typing import Annotated

import typer

from cotail_addin.cli.options import AsJson, Decimal, save
from cotail_addin.cli.progress import working


def quote(
    file: Annotated[
        str | None,
        typer.Argument(
            metavar="FILE",
            help="The listing; a workbook with sheets listing, lines, years and layers; or danish.",
        ),
    ] = None,
    lines: Annotated[Path | None, typer.Option(help="A row per column of amounts.")] = None,
    years: Annotated[Path | None, typer.Option(help="A row per year, with its exposure.")] = None,
    layers: Annotated[Path | None, typer.Option(help="A row per layer, with its terms.")] = None,
    size: Annotated[
        str | None, typer.Option(help="Of negative binomial counts, or fit. Omitted: Poisson.")
    ] = None,
    decimal: Decimal = None,
    as_json: AsJson = False,
    out: Annotated[Path | None, typer.Option(help="Also write the submission workbook.")] = None,
    blanks: Annotated[
        str | None, typer.Option(help="What an empty amount does, unless lines says: stop or zero.")
    ] = None,
    cedant: Annotated[str | None, typer.Option(help="The name to put on the quote.")] = None,
    currency: Annotated[str | None, typer.Option(help="Likewise. Nothing is converted.")] = None,
    profile: Annotated[
        Path | None, typer.Option(help="A row per band of risks: blended, or priced without FILE.")
    ] = None,
    curves: Annotated[Path | None, typer.Option(help="Tabulated curves that it names.")] = None,
    market: Annotated[Path | None, typer.Option(help="A row per claim of other cedants.")] = None,
    history: Annotated[Path | None, typer.Option(help="The claims' past valuations.")] = None,
) -> None:
    """Price a programme from a dated listing, with intervals, assumptions and cautions."""
    from cotail import CotailError
    from cotail.quote import Quote
    from cotail.submission import read_submission
    from cotail_addin.cells.arguments import number_or_word
    from cotail_addin.files.claims_file import locate
    from cotail_addin.files.quote_settings import quote_settings
    from cotail_addin.files.submission_files import read_tables
    from cotail_addin.files.writing import check_destination
    from cotail_addin.functions.sharing import submission_fits
    from cotail_addin.reports.quote.as_json import quote_as_json
    from cotail_addin.reports.quote.heading import Heading
    from cotail_addin.reports.quote.text import quote_in_words

    main = None if file is None else locate(file)
    others = {
        "lines": lines,
        "years": years,
        "layers": layers,
        "profile": profile,
        "curves": curves,
        "market": market,
        "history": history,
    }
    sources = list(filter(None, (main, *others.values())))
    for source in sources:
        if out is not None:
            check_destination(out, source)
    if not sources:
        raise CotailError("Give a listing as FILE, or --profile and --layers.")
    with working("Reading", sources[0]):
        tables, settings = read_tables(main, others, decimal), quote_settings(main)
        name, cell = ("Count size", settings.size) if size is None else ("--size", size)
        count_size = None if cell is None else number_or_word(name, cell)
        priced = Quote(read_submission(**tables, blanks=blanks), count_size, submission_fits)
        heading = Heading.of(priced, cedant or settings.cedant, currency or settings.currency)
        heading = heading.with_settings(settings)
    with working("Pricing", sources[0]):
        if as_json:
            text = json.dumps(quote_as_json(priced, heading), indent=2)
        else:
            text = quote_in_words(priced, heading) + (f"\n\nWrote {out}." if out else "")
    if out is not None:
        from cotail_addin.reports.quote.workbook import quote_workbook

        if priced.record and not len(priced.record.experience):
            raise CotailError("--out needs a listing with claims, or the profile without FILE.")
        save(out, quote_workbook(priced, heading))
    print(text)
