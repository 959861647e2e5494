"""A cedant's submission: four tables in, and a quote for the programme out."""

from typing import Annotated, Any

import numpy as np

from cotail.quote import Quote, as_if_years
from cotail.submission import OPTIONAL_SCHEMAS, SCHEMAS, read_history_alone, read_submission
from cotail.tables import Result
from cotail.toolkit import unknown_word
from cotail_addin.cells import arguments as read
from cotail_addin.cells.results import block, check_fits_sheet, headed, notes_cell, to_cell
from cotail_addin.functions.common import Level, Seed, Show
from cotail_addin.functions.declaration import Reader, worksheet_function
from cotail_addin.functions.figures import check_count
from cotail_addin.functions.sharing import submission_fits


def _table(name: str, more: str = "") -> Reader:
    schema = (SCHEMAS | OPTIONAL_SCHEMAS)[name]
    headers = ", ".join(field.name for field in schema.fields)
    return Reader(read.as_given, f"A row per {schema.row}. Headers: {headers}{more}.")


Listing = Annotated[Any, _table("listing", ", the amounts, any policy limits, and anything else")]
Lines = Annotated[Any, _table("lines")]
Years = Annotated[Any, _table("years")]
Layers = Annotated[Any, _table("layers")]
Profile = Annotated[Any, _table("profile")]
Market = Annotated[Any, _table("market", ", and the amounts under the headers that lines names")]
History = Annotated[Any, _table("history", ", or a column for each year-end")]
Curves = Annotated[
    Any,
    Reader(
        read.as_given,
        "Tabulated curves: a first column headed Share or Limit, then a column for each curve, "
        "under its name.",
    ),
]
Size = Annotated[
    float | str | None,
    Reader(
        read.number_or_word,
        "The size of negative binomial claim counts, or fit. Omitted, they are Poisson.",
    ),
]
_TABLES = "listing, lines, years, layers"


@worksheet_function(
    f'{_TABLES}, "premium"',
    "all, full, assumptions, cautions, clauses, curve, development, reading, steps, or a header of "
    "full, such as premium, lower, upper, expected_loss, burning_cost, slip_rate, loss_ratio",
)
def TREATY_PRICE(
    listing: Listing,
    lines: Lines,
    years: Years,
    layers: Layers,
    show: Show = "all",
    size: Size = None,
    level: Level = 0.95,
    profile: Profile = None,
    curves: Curves = None,
    market: Market = None,
    history: History = None,
) -> Result:
    """Prices a programme from a dated listing: a row per layer, then Programme. A label gives that
    column alone, and full gives every column."""
    quote = _quote(
        listing,
        lines,
        years,
        layers,
        size=size,
        profile=profile,
        curves=curves,
        market=market,
        history=history,
    )
    assert quote.record is not None
    if show == "n":
        return float(len(quote.record.experience))
    if show == "curve":
        return headed(quote.curve(None, level), gaps=True)
    if show == "development":
        return headed(quote.development())
    return shown(quote, show, level)


def shown(quote: Quote, show: str, level: float = 0.95) -> Result:
    """One figure, a table of them, or the quote's words."""
    figures = quote.figures(level, full=show != "all")
    if show == "steps":
        header, *rows = headed(quote.step_columns)
        return [["layer", *header], *([to_cell(t), *row] for t, row in zip(quote.titles, rows))]
    if show == "assumptions":
        return [[topic, to_cell(text)] for topic, text in quote.assumptions.items()]
    if show == "reading":
        return [[entry.table, to_cell(entry.text)] for entry in quote.account] or [["none", "none"]]
    if show == "cautions":
        return [[to_cell(str(caution))] for caution in quote.cautions] or [["none"]]
    if show == "clauses":
        columns = quote.clause_values
        return [list(columns), *(list(map(to_cell, row)) for row in zip(*columns.values()))]
    if show in figures:
        return block(np.transpose([figures[show]()]), gaps=True)
    if show not in ("all", "full", "notes"):
        raise unknown_word("show", show, ["all", "full", *figures])
    notes = [notes_cell(own, 'Show "cautions" for details.') for own in quote.notes]
    if show == "notes":
        return [[cell] for cell in notes]
    rows = block(np.transpose([figure() for figure in figures.values()]), gaps=True)
    return [
        ["layer", *figures, "notes"],
        *([to_cell(title), *row, own] for title, row, own in zip(quote.titles, rows, notes)),
    ]


@worksheet_function(_TABLES)
def TREATY_YEARS(
    listing: Listing, lines: Lines, years: Years, layers: Layers, history: History = None
) -> Result:
    """Each past year's as-if recovery, under the header year, claims, exposure, layer1…: indexed,
    at the placed share, before aggregate terms, and not scaled for exposure."""
    return headed(as_if_years(read_submission(listing, lines, years, layers, history=history)))


@worksheet_function(f"{_TABLES}, 100")
def TREATY_SIM(
    listing: Listing,
    lines: Lines,
    years: Years,
    layers: Layers,
    n: Annotated[float, Reader(read.number, "How many years to simulate.")] = 10_000,
    seed: Seed = 0,
    size: Size = None,
    profile: Profile = None,
    curves: Curves = None,
    market: Market = None,
    history: History = None,
) -> Result:
    """Simulated treaty years for a capital model, under the header year, gross, layer1…, net. Only
    claims large enough to be listed are in gross."""
    check_fits_sheet(n + 1)
    return headed(
        _quote(
            listing,
            lines,
            years,
            layers,
            size=size,
            profile=profile,
            curves=curves,
            market=market,
            history=history,
        ).simulated_years(n, seed)
    )


@worksheet_function("listing, lines, years, {20;50;100}")
def TREATY_CURVE(
    listing: Listing,
    lines: Lines,
    years: Years,
    amounts: Annotated[
        tuple[float, ...] | None,
        Reader(read.number_list, "A row or a column of amounts. Omitted, 25 are chosen."),
    ] = None,
    level: Level = 0.95,
    profile: Profile = None,
    curves: Curves = None,
    market: Market = None,
    history: History = None,
) -> Result:
    """The fit that prices, under the header amount, claims_a_year, lower, upper, record: how often
    in the treaty year the cedant's loss on one claim, without expenses, passes each amount."""
    check_count(len(amounts or ()))
    quote = _quote(
        listing, lines, years, profile=profile, curves=curves, market=market, history=history
    )
    return headed(quote.curve(amounts, level), gaps=True)


@worksheet_function("history, years")
def TREATY_DEVELOPMENT(history: History, years: Years) -> Result:
    """The pattern of single claims, under the header age, factor, sd, reported: the mean factor to
    the last age, the standard deviation of its log, and the share of the claims that are listed."""
    triangle = read_history_alone(history, years).triangle()
    pattern, ages = triangle.pattern, np.arange(triangle.reported.size) + 1
    return headed(
        {"age": ages, "factor": pattern.factors, "sd": pattern.sds, "reported": triangle.reported}
    )


def _quote(*tables: Any, size: Size = None, **views: Any) -> Quote:
    return Quote(read_submission(*tables, **views), size, submission_fits)
