"""Quotes on simulated submissions whose cost is known."""

from functools import partial

import numpy as np
import pandas as pd

from cotail.quote.quote import Quote
from cotail.submission.reader import read_submission
from tests.studies.running import command_line, publish, table
from workbooks.casualty import Casualty
from workbooks.property import Property

LAYERS = pd.DataFrame(
    [
        {"Retention": amount, "Limit": amount, "Expenses": treatment}
        for amount in (5e5, 1e6)
        for treatment in ("excluded", "pro rata", "included")
    ]
)
LARGE = [Casualty(67e6, 0.05, "lognormal"), Casualty(95e6, 0.08, "Lomax")]
SMALL = [Casualty(book.premium / 7, book.inflation, book.severity) for book in LARGE]


PROPERTY_LAYERS = pd.DataFrame({"Retention": [2e6, 5e6, 1e7], "Limit": [3e6, 5e6, 1.5e7]})
PROPERTY = [
    Property(premium / scale, damage=damage)
    for scale in (1, 7)
    for damage, premium in (("Swiss Re", 440e6), ("lognormal", 350e6))
]


def _without(name, column):
    return lambda tables: tables | {name: tables[name].drop(columns=column)}


def _flat_exposure(tables):
    return tables | {"years": tables["years"].assign(Exposure=1)}


OMISSIONS = {
    "Nothing": lambda tables: tables,
    "The index": _without("years", "Index"),
    "Growth in exposure": _flat_exposure,
    "Late reporting": _without("years", "Reported"),
    "The threshold": _without("years", "Threshold"),
    "Policy limits": _without("lines", "Limit column"),
}


def true_costs(book, batches=20):
    """From the definitions, on a million claims a batch."""
    totals = np.zeros(len(LAYERS))
    for stream in np.random.default_rng(1).spawn(batches):
        losses, expenses, limits = book.claims(10**6, stream)
        losses = np.minimum(losses, limits)
        for row, (retention, limit, treatment) in enumerate(LAYERS.to_numpy()):
            paid = np.clip(losses + expenses * (treatment == "included") - retention, 0, limit)
            totals[row] += (paid * (1 + expenses / losses * (treatment == "pro rata"))).mean()
    return book.frequency * totals / batches


def true_property_costs(book, batches=20):
    streams = np.random.default_rng(1).spawn(batches)
    losses = (book.claims(10**6, stream)[0] for stream in streams)
    layers = PROPERTY_LAYERS.to_numpy()
    means = [[np.clip(own - start, 0, width).mean() for start, width in layers] for own in losses]
    return book.frequency * np.mean(means, axis=0)


def _figures(tables, *labels, layers=LAYERS):
    figures = Quote(read_submission(**tables, layers=layers)).figures(0.95)
    return [figures[label]()[:-1] for label in labels]


def one_submission(book, layers, rng):
    tables = book.tables(rng)
    labels = "expected_loss", "expected_loss_lower", "expected_loss_upper", "burning_cost"
    return [*_figures(tables, *labels, layers=layers), np.full(len(layers), len(tables["listing"]))]


def cells(runner, book, truths, layers=LAYERS):
    *figures, claims = runner(str(book), partial(one_submission, book, layers)).swapaxes(0, 1)
    estimate, lower, upper, burning = np.array(figures) / truths
    return layers.assign(
        severity=getattr(book, "severity", None) or book.damage,
        claims=np.median(claims),
        factor=np.median(estimate, axis=0),
        error=np.median(np.abs(estimate - 1), axis=0),
        burning=np.median(np.abs(burning - 1), axis=0),
        coverage=np.mean((lower <= 1) & (upper >= 1), axis=0),
    )


def _accuracy(found, first_title, *more):
    """``more`` are further columns of the layers."""
    header = [first_title, "Claims", "Layer", *more, "Estimate / truth", "Error"]
    rows = [
        [
            *(cell.severity, f"{cell.claims:.0f}", _name(cell.Limit, cell.Retention)),
            *(getattr(cell, column) for column in more),
            *(f"{cell.factor:.2f}", f"{cell.error:.0%}", f"{cell.burning:.0%}"),
            f"{cell.coverage:.1%}",
        ]
        for cell in found.itertuples()
    ]
    return table([*header, "Burning cost's error", "Coverage"], rows)


def with_omissions(book, rng):
    tables = book.tables(rng)
    return [_figures(change(tables), "expected_loss")[0] for change in OMISSIONS.values()]


def page(runner):
    truths = [true_costs(book) for book in LARGE]
    found = pd.concat(
        cells(runner, book, truth * book.premium / large.premium)
        for books in (LARGE, SMALL)
        for book, large, truth in zip(books, LARGE, truths)
    )
    of_property = pd.concat(
        cells(runner, book, true_property_costs(book), PROPERTY_LAYERS) for book in PROPERTY
    )
    pro_rata = (LAYERS["Expenses"] == "pro rata").to_numpy()
    factors = np.hstack(
        [
            (np.median(runner(str(book), partial(with_omissions, book), 0.5), axis=0) / truth)[
                :, pro_rata
            ]
            for book, truth in zip(LARGE, truths)
        ]
    )
    omissions = table(
        [
            "Left out",
            *(
                f"{b.severity}, {_name(limit, limit)}"
                for b in LARGE
                for limit in LAYERS.Limit[pro_rata]
            ),
        ],
        [[name, *(f"{each:.2f}" for each in row)] for name, row in zip(OMISSIONS, factors)],
    )
    return f"""# Simulated submissions

Written by `python -m tests.studies.submissions`: {runner.runs} seeded submissions a cell, from
`workbooks/casualty.py` and `workbooks/property.py`. These are **simulations**. Their laws resemble
those that Cotail fits, and the index and reporting pattern given to it are the true ones. The
treatment of policy limits was designed on such books, with other seeds. The truth is the mean of 20
million claims.

*Error* is the median absolute relative error of the expected loss. *Coverage* is that of its 95%
interval, with a standard error of {np.sqrt(0.0475 / runner.runs):.1%}.

## Casualty

Each has ten years of 6% growth, a fixed threshold of 150,000, late reporting in the last five
years, policy limits of 1, 2 and 5 million, and expenses tied to the loss by a t copula. Inflation
is 5% with lognormal losses and 8% with Lomax.

{_accuracy(found, "Losses", "Expenses")}

The next table has the median estimate over the truth when one input is left out, with pro-rata
expenses and the longer listings.

{omissions}

## Property

Sums insured run from 0.5 to 100 million, and rise with 4% inflation. The threshold is 500,000. A
claim's share of its sum insured follows Swiss Re's curves, steeper on larger risks, or is lognormal
whatever the risk. Either way, the limits are related to the size of claims.

{_accuracy(of_property, "Damage")}
"""


def _name(limit, retention):
    return f"{limit / 1e6:g}m xs {retention / 1e6:g}m"


if __name__ == "__main__":
    with command_line(__doc__, runs=200) as (study, options):
        publish(options.out / "simulations.md", page(study))
