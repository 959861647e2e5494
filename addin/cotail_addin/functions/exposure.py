"""Exposure rating: prices from a risk profile alone."""

from typing import Annotated

from cotail.quote import Quote
from cotail.submission import read_curve, read_submission
from cotail.tables import Result
from cotail.toolkit import Array, between
from cotail_addin.cells import arguments as read
from cotail_addin.cells.results import shaped
from cotail_addin.functions.common import Show
from cotail_addin.functions.declaration import Reader, worksheet_function
from cotail_addin.functions.submissions import Curves, Layers, Profile, shown


@worksheet_function(
    'profile, layers, "expected_loss"',
    "all, full, assumptions, cautions, clauses, steps, or a header of full, such as "
    "premium, expected_loss, sd, slip_rate, claims_in_layer, loss_1_in_200",
)
def EXPOSURE_PRICE(
    profile: Profile,
    layers: Layers,
    show: Show = "all",
    size: Annotated[
        float | None,
        Reader(
            read.number, "The size of negative binomial claim counts. Omitted, they are Poisson."
        ),
    ] = None,
    curves: Curves = None,
) -> Result:
    """Prices a programme from a risk profile alone, as TREATY_PRICE does from a listing, but with
    no intervals. Its n is the number of bands."""
    quote = Quote(read_submission(layers=layers, profile=profile, curves=curves), size)
    assert quote.views.profile is not None
    if show == "n":
        return float(len(quote.views.profile.bands))
    return shown(quote, show)


@worksheet_function("3, 0.1")
def EXPOSURE_CURVE(
    curve: Annotated[
        str,
        Reader(
            read.word,
            "Swiss Re's c; mbbefd b;g; riebesell z; lognormal mu;sigma; exponentials "
            "weight@mean;weight@mean; or a header in curves.",
        ),
    ],
    x: Annotated[
        Array,
        Reader(read.numbers, "A share of the risk's size, or an amount; a range gives a range."),
    ],
    curves: Curves = None,
) -> Result:
    """For a property curve, the share of the expected loss that lies below x times the risk's size.
    For the others, the limited mean or the limit factor at the amount x."""
    return shaped(read_curve(curve, curves).limited_mean(between("x", x, 0)))
