"""``cotail price``."""

import json
from pathlib import Path
from typing import Annotated

import typer

from cotail_addin.cli.options import (
    AsJson,
    Blanks,
    Columns,
    Decimal,
    File,
    Minimum,
    SheetName,
    load,
    number_list,
    save,
)
from cotail_addin.cli.progress import working


def price(
    file: File,
    retention: Annotated[float, typer.Option(help="The retention, in the claims' units.")],
    weights: Annotated[
        str | None, typer.Option(help="Each column's share of the loss: 1,0.5.")
    ] = None,
    limit: Annotated[float | None, typer.Option(help="The most the layer pays on a claim.")] = None,
    frequency: Annotated[float | None, typer.Option(help="Claims a year; needs --limit.")] = None,
    reinstatements: Annotated[int | None, typer.Option(help="Omitted, there is no cap.")] = None,
    rate: Annotated[float, typer.Option(help="Reinstatement rate; 1 is 100%.")] = 0,
    aad: Annotated[float, typer.Option(help="Annual aggregate deductible.")] = 0,
    loading: Annotated[float, typer.Option(help="Loading on expected loss; 0.2 is 20%.")] = 0,
    k: Annotated[
        str | None, typer.Option(help="The paper's estimator, on this many claims: 450,300.")
    ] = None,
    margins: Annotated[str, typer.Option(help="auto, or the paper's: gpd, moment, hill.")] = "auto",
    level: Annotated[float, typer.Option(help="Confidence level.")] = 0.95,
    columns: Columns = None,
    sheet: SheetName = None,
    blanks: Blanks = None,
    minimum: Minimum = None,
    decimal: Decimal = None,
    as_json: AsJson = False,
    out: Annotated[Path | None, typer.Option(help="Also write the live pricing workbook.")] = None,
) -> None:
    """The chance that a claim reaches a treaty, its price, intervals and cautions."""
    from cotail_addin.reports.quotation import Treaty, in_words, quote

    shares = number_list("--weights", weights)
    treaty = Treaty(
        retention,
        limit,
        frequency,
        shares,
        number_list("--k", k),
        reinstatements,
        rate,
        aad,
        loading,
        margins,
        level,
    )
    claims = load(
        file,
        columns,
        sheet,
        blanks,
        minimum,
        decimal,
        out=out,
        expected_width=max(len(shares or ()), 2),
    )
    with working("Fitting", Path(file)):
        quotation = quote(claims, treaty)
    if out is not None:
        from cotail_addin.reports.pricing import pricing_workbook

        names = claims.header or claims.names
        save(out, pricing_workbook("Excess-of-loss pricing", names, claims.columns, treaty))
    if as_json:
        print(json.dumps(quotation, indent=2))
    else:
        print(in_words(quotation, treaty, claims) + (f"\n\nWrote {out}." if out else ""))
