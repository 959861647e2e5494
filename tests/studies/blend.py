"""Blends of a listing and a profile that is wrong, on simulated books."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from cotail.quote.quote import Quote
from cotail.submission.reader import read_submission
from tests.studies.running import command_line, geometric_mean, publish, table

SIZES, PREMIUMS = np.array([1.5, 4, 12, 35, 80]), np.array([9, 6, 4, 2, 1])
CURVES, LOSS_RATIO, THRESHOLD = np.array([2, 3, 3.5, 4, 4.5]), 0.6, 1
LAYERS = pd.DataFrame({"Retention": [2, 5, 15], "Limit": [3, 10, 35]})
YEARS = {"Year": range(2016, 2027), "Exposure": 1, "Threshold": THRESHOLD}


@dataclass(frozen=True)
class Error:
    """How a book differs from its profile. Each is the sd of a normal error drawn for each book."""

    name: str
    log_loss_ratio: float = 0
    curve: float = 0  # of c, in every band alike
    curve_by_band: float = 0
    log_size: float = 0  # the true largest losses over those in the profile
    bias: float = 1  # the profile's loss ratio over the true one


ERRORS = [
    Error("Loss ratio", log_loss_ratio=0.35),
    Error("Curves", curve=1),
    Error("Each band's curve, and sizes", curve_by_band=1, log_size=0.3),
    Error("All of those", 0.3, 0.7, 0.5, 0.2),
]
TOO_LOW = Error("60% too low", 0, 0.5, bias=0.4)


def _survival(c, x):
    """Of Bernegger's law: P(share > x) for x below 1, and the mean share."""
    b, g = np.exp(3.1 - 0.15 * c * (1 + c)), np.exp(c * (0.78 + 0.12 * c))
    mean = np.log(g * b) * (1 - b) / (np.log(b) * (1 - g * b))
    return np.where(x < 1, (1 - b) / ((g - 1) * b ** (1 - np.minimum(x, 1)) + 1 - g * b), 0), mean


def one_book(error, claims, rng):
    """Each figure over the truth, and then the credibility: shape (6, layers)."""
    c = np.clip(
        CURVES + error.curve * rng.normal() + error.curve_by_band * rng.normal(size=5), 0.5, 7
    )
    sizes = SIZES * np.exp(error.log_size * rng.normal())
    losses = PREMIUMS * LOSS_RATIO * np.exp(error.log_loss_ratio * rng.normal()) / error.bias
    amounts = np.geomspace(THRESHOLD, 400, 20_000)
    chances, means = _survival(c, amounts[:, None] / sizes)
    above = chances @ (losses / sizes / means)
    scale = claims / 10 / above[0]  # of the book, so that its listing has about so many claims
    above *= scale
    areas = np.append(0, np.cumsum(np.diff(amounts) * (above[1:] + above[:-1]) / 2))
    starts, ends = LAYERS["Retention"], LAYERS.sum(axis=1)
    truth = np.interp(ends, amounts, areas) - np.interp(starts, amounts, areas)

    count = max(rng.poisson(claims), 10)
    drawn = amounts[(-above).searchsorted(-above[0] * rng.random(count)) - 1]
    listing = {"Year": rng.integers(2016, 2026, count), "Loss": drawn}
    profile = {
        "Size": SIZES,
        "Premium": scale * PREMIUMS,
        "Loss ratio": LOSS_RATIO,
        "Curve": CURVES,
    }
    tables = listing, {"Column": ["Loss"]}, YEARS, LAYERS
    figures = Quote(read_submission(*tables, profile=profile)).figures(0.95)
    labels = "expected_loss", "expected_loss_lower", "expected_loss_upper"
    ratios = [
        figures[label]()[:-1] / truth for label in (*labels, "experience_loss", "exposure_loss")
    ]
    return [*ratios, figures["credibility"]()[:-1]]


def cells(runner, error, claims):
    found = runner(f"{error.name} {claims}", partial(one_book, error, claims)).swapaxes(0, 1)
    blend, lower, upper, listing, profile, credibility = found

    def log_error(ratios):
        return np.median(np.abs(np.log(np.maximum(ratios, 1e-9))), axis=0)

    return LAYERS.assign(
        error=error.name,
        claims=claims,
        blend=log_error(blend),
        listing=log_error(listing),
        profile=log_error(profile),
        coverage=np.mean((lower <= 1) & (upper >= 1), axis=0),
        credibility=np.median(credibility, axis=0),
    )


def one_pareto_book(view, claims, rng):
    """The expected loss of 10 xs 5, its bounds, and the listing's alone, each over the truth. The
    view is wrong by a normal error of the size that it states."""
    alpha, count = rng.uniform(1.2, 2.5), max(rng.poisson(claims), 10)
    truth = claims / 10 * (5 ** (1 - alpha) - 15 ** (1 - alpha)) / (alpha - 1)
    listing = {"Year": rng.integers(2016, 2026, count), "Loss": 1 + rng.pareto(alpha, count)}
    lines, layers = {"Column": "Loss"}, {"Retention": 5, "Limit": 10}
    if view == "Alpha":
        stated = alpha * np.exp(0.15 * rng.normal())
        lines |= {"Alpha": stated, "Alpha above": 1, "Alpha SD": 0.15 * stated}
    else:
        layers |= {"View": truth * np.exp(0.3 * rng.normal()), "View CV": 0.3}
    figures = Quote(read_submission(listing, lines, YEARS, layers)).figures(0.95)
    labels = "expected_loss", "expected_loss_lower", "expected_loss_upper", "experience_loss"
    return [figures[label]()[0] / truth for label in labels]


def view_cell(runner, view, claims):
    """The blend's error, the listing's, and the blend's coverage."""
    task = partial(one_pareto_book, view, claims)
    blend, lower, upper, listing = runner(f"{view} {claims}", task).T
    errors = (np.median(np.abs(np.log(each))) for each in (blend, listing))
    return *errors, np.mean((lower <= 1) & (upper >= 1))


def page(runner):
    of_views = [
        [claims, view, f"{blend:.2f}", f"{listing:.2f}", f"{covered:.1%}"]
        for claims in (30, 150)
        for view in ("Alpha", "View")
        for blend, listing, covered in [view_cell(runner, view, claims)]
    ]
    found = pd.concat(cells(runner, error, n) for n in (30, 150) for error in (*ERRORS, TOO_LOW))
    rows = [
        [
            *(cell.claims, cell.error, f"{cell.Limit} xs {cell.Retention}"),
            *(f"{each:.2f}" for each in (cell.blend, cell.listing, cell.profile, cell.credibility)),
            f"{cell.coverage:.1%}",
        ]
        for cell in found.itertuples()
    ]
    top = found.query("claims == 30 and Retention == 15 and error != @TOO_LOW.name")
    over_listing, over_profile = (
        geometric_mean(top["blend"] / top[x]) for x in ("listing", "profile")
    )
    header = [
        "Claims",
        "The profile's error",
        "Layer",
        "Blend",
        "Listing",
        "Profile",
        "Credibility",
    ]
    return f"""# Simulated blends

Written by `python -m tests.studies.blend`: {runner.runs} seeded books a cell. These are
**simulations**. Each book has five bands of property risks, up to 80 in size, on Swiss Re's curves.
Its true loss ratio, curves or sizes differ at random from those in its profile. The sizes of these
errors are near those that Cotail assumes, so the study shows what a blend can do with a profile of
ordinary quality, and "60% too low" what it does with a poor one.

*Blend*, *Listing* and *Profile* are the median absolute log errors of the expected loss: 0.1 is
about 10%. *Coverage* is that of the blend's 95% interval, with a standard error of
{np.sqrt(0.0475 / runner.runs):.1%}.

With 30 claims and a profile of ordinary quality, the blend's error on the top layer averages
{over_listing:.2f} times the listing's alone, and {over_profile:.2f} times the profile's alone.

{table([*header, "Coverage"], rows)}

The next table is for 10 xs 5 on Pareto claims above 1, with alpha from 1.2 to 2.5. The view is an
`Alpha` that is out by 15% or a `View` that is out by 30%, as standard deviations, and says so.

{table(["Claims", "The view", "Blend", "Listing", "Coverage"], of_views)}
"""


if __name__ == "__main__":
    with command_line(__doc__, runs=100) as (study, options):
        publish(options.out / "simulations.md", page(study))
