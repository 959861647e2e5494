"""A cedant's submission: four tables in, and a quote for the programme out."""

from typing import Annotated

from cotail.checks import unknown_word
from cotail.reading.values import Cell, Result
from cotail.submission.inputs import Submission
from cotail.submission.programme import Programme
from cotail_addin.cells import arguments as read
from cotail_addin.cells.results import check_fits_sheet, headed, notes_cell, to_cell
from cotail_addin.cells.submission import claims_only
from cotail_addin.cells.tables import CellTable
from cotail_addin.functions.common import Level, Seed, Show
from cotail_addin.functions.declaration import Reader, worksheet_function
from cotail_addin.functions.sharing import programme

Listing = Annotated[
    CellTable,
    Reader(
        CellTable,
        "The claims under a header, a row each: Year or Date, the amounts, any policy limits, and "
        "anything else.",
    ),
]
Lines = Annotated[
    CellTable,
    Reader(
        CellTable,
        "A row per column of amounts, under the header Column, and optionally Role (loss, "
        "expense), Limit column, Future limits (same, indexed, none), Cap, Share.",
    ),
]
Years = Annotated[
    CellTable,
    Reader(
        CellTable,
        "A row per year, ending with the treaty year, under the header Year, Exposure, and "
        "optionally Index, Development, Threshold, Reported.",
    ),
]
Layers = Annotated[
    CellTable,
    Reader(
        CellTable,
        "A row per layer, under the header Retention, Limit, and optionally Expenses (included, "
        "pro rata, excluded), AAD, AAL, Reinstatements, Rate, Share, Loading, SD loading, Costs.",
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
    "all, premium, lower, upper, expected_loss (_lower, _upper), burning_cost, sd, rate, "
    "rate_on_line, claims_in_layer, loss_1_in_200, tvar_1_in_200, line1, line2…",
)
def TREATY_PRICE(
    listing: Listing,
    lines: Lines,
    years: Years,
    layers: Layers,
    show: Show = "all",
    size: Size = None,
    level: Level = 0.95,
) -> Result:
    """Prices a programme from a dated listing: a row per layer, then Programme. A label gives that
    column alone."""
    priced = _priced(listing, lines, years, layers, size)
    if show == "n":
        return float(priced.n)
    figures = priced.figures(level) | {
        "notes": lambda: [notes_cell(row, "cotail quote has the details.") for row in priced.notes]
    }
    if show in figures:
        return [[to_cell(value)] for value in figures[show]()]
    if show != "all":
        raise unknown_word("show", show, ["all", *figures, "n"])
    header: list[Cell] = ["layer", *figures]
    rows = zip(priced.names, *(figure() for figure in figures.values()))
    return [header, *(list(map(to_cell, row)) for row in rows)]


@worksheet_function(_TABLES)
def TREATY_YEARS(listing: Listing, lines: Lines, years: Years, layers: Layers) -> Result:
    """Each past year's as-if recovery, under the header year, claims, exposure, layer1…: indexed,
    at the placed share, before aggregate terms, and not scaled for exposure."""
    return headed(_priced(listing, lines, years, layers, None).as_if_years())


@worksheet_function(f"{_TABLES}, 100")
def TREATY_SIM(
    listing: Listing,
    lines: Lines,
    years: Years,
    layers: Layers,
    n: Annotated[float, Reader(read.number, "How many years to simulate.")] = 10_000,
    seed: Seed = 0,
    size: Size = None,
) -> Result:
    """Simulated treaty years for a capital model, under the header year, gross, layer1…, net. Only
    claims large enough to be listed are in gross."""
    check_fits_sheet(n + 1)
    priced = _priced(listing, lines, years, layers, size)
    return headed(priced.simulated(n, seed))


def _priced(
    listing: CellTable, lines: CellTable, years: CellTable, layers: CellTable, size: Size
) -> Programme:
    claims = claims_only(listing, lines, layers)
    return programme(Submission.of(claims, lines, years, layers), size)
