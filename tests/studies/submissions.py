"""Quotes on simulated submissions whose cost is known. Writes docs/submissions.md."""

from functools import partial

import numpy as np
import pandas as pd

from cotail.submission.inputs import Submission
from cotail.submission.programme import Programme
from tests.studies.running import command_line, table
from workbooks.casualty import Casualty

LAYERS = pd.DataFrame(
    [
        {"Retention": amount, "Limit": amount, "Expenses": treatment}
        for amount in (5e5, 1e6)
        for treatment in ("excluded", "pro rata", "included")
    ]
)
LARGE = [Casualty(67e6, 0.05, "lognormal"), Casualty(95e6, 0.08, "Lomax")]
SMALL = [Casualty(book.premium / 7, book.inflation, book.severity) for book in LARGE]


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


def _figures(tables, *labels):
    figures = Programme(Submission.of(**tables, layers=LAYERS)).figures(0.95)
    return [figures[label]()[:-1] for label in labels]


def one_submission(book, rng):
    tables = book.tables(rng)
    labels = "expected_loss", "expected_loss_lower", "expected_loss_upper", "burning_cost"
    return [*_figures(tables, *labels), np.full(len(LAYERS), len(tables["listing"]))]


def cells(runner, book, truths):
    *figures, claims = runner(str(book), partial(one_submission, book)).swapaxes(0, 1)
    estimate, lower, upper, burning = np.array(figures) / truths
    return LAYERS.assign(
        severity=book.severity,
        claims=np.median(claims),
        factor=np.median(estimate, axis=0),
        error=np.median(np.abs(estimate - 1), axis=0),
        burning=np.median(np.abs(burning - 1), axis=0),
        coverage=np.mean((lower <= 1) & (upper >= 1), axis=0),
    )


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
    header = ["Losses", "Claims", "Layer", "Expenses", "Estimate / truth", "Error"]
    accuracy = table(
        [*header, "Burning cost's error", "Coverage"],
        [
            [
                *(cell.severity, f"{cell.claims:.0f}", _name(cell.Limit), cell.Expenses),
                *(f"{cell.factor:.2f}", f"{cell.error:.0%}", f"{cell.burning:.0%}"),
                f"{cell.coverage:.1%}",
            ]
            for cell in found.itertuples()
        ],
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
            *(f"{b.severity}, {_name(limit)}" for b in LARGE for limit in LAYERS.Limit[pro_rata]),
        ],
        [[name, *(f"{each:.2f}" for each in row)] for name, row in zip(OMISSIONS, factors)],
    )
    return f"""# Simulated submissions

Written by `python -m tests.studies.submissions`: {runner.runs} seeded submissions a cell, from
`workbooks/casualty.py`. These are **simulations that no constant was set on**, but their laws
resemble those that Cotail fits, and the index and reporting pattern given to it are the true ones.

Each has ten years of 6% growth, a fixed threshold of 150,000, late reporting in the last five
years, policy limits of 1, 2 and 5 million, and expenses tied to the loss by a t copula. Inflation
is 5% with lognormal losses and 8% with Lomax. The truth is the mean of 20 million claims.

## The expected loss

*Error* is the median absolute relative error. *Coverage* is that of the 95% interval, with a
standard error of {np.sqrt(0.0475 / runner.runs):.1%}.

{accuracy}

## What each adjustment is worth

The median estimate over the truth, with pro-rata expenses and the longer listings, when one input
is left out.

{omissions}
"""


def _name(amount):
    return f"{amount / 1e6:g}m xs {amount / 1e6:g}m"


if __name__ == "__main__":
    with command_line(__doc__, runs=300) as (study, options):
        (options.out / "submissions.md").write_text(page(study), encoding="utf-8")
