"""Quotes from simulated triangles of single claims."""

import itertools
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pandas as pd

from cotail.quote.quote import Quote
from cotail.submission.reader import read_history_alone, read_submission
from tests.studies.running import command_line, publish, table
from workbooks.reserving import AGES, as_reported, closing_ages, noisy_reserves, valued

PAST, INFLATION = np.arange(2016, 2026), 0.04
PRICES = (1 + INFLATION) ** (np.append(PAST, 2026) - 2026.0)
YEARS = pd.DataFrame({"Year": range(2016, 2027), "Exposure": 1, "Index": PRICES, "Threshold": 1})
LAYERS = pd.DataFrame({"Retention": [2, 5], "Limit": [3, 10]})


@dataclass(frozen=True)
class Book:
    """Amounts are in reporting thresholds. The listing shows a status if ``has_status``."""

    reserving: str
    severity: str
    has_status: bool

    def paths(self, prices, rng):
        """Incurred amounts, shape (claims, ages), and the age at which each claim closes."""
        count = prices.size
        if self.severity == "Pareto":
            sizes = prices * 0.2 * rng.random(count) ** (-1 / 1.8)
        else:
            sizes = prices * np.exp(rng.normal(-2, 1.3, count))
        closing = closing_ages(sizes / prices, rng)
        if self.reserving == "Fresh guesses":
            return noisy_reserves(sizes, closing, rng), closing
        steps = rng.standard_normal((count, AGES.size))
        if self.reserving == "Random walk":
            steps = 0.2 * 0.7 ** (AGES - 1) + 0.35 * 0.8 ** (AGES - 1) * steps
        else:
            steps = np.where(rng.random(steps.shape) < 0.07, 0.7 + 0.4 * steps, 0.12 * steps)
        steps *= closing[:, None] > AGES
        return 0.7 * sizes[:, None] * np.exp(steps.cumsum(axis=1) - steps), closing


BOOKS = [
    Book(reserving, *rest)
    for reserving in ("Fresh guesses", "Random walk", "Rare jumps")
    for rest in (("Pareto", True), ("lognormal", False))
]


def claims_of(book, count, rng):
    years = rng.choice(PAST, count)
    incurred, closing = book.paths(PRICES[years - PAST[0]], rng)
    reported = as_reported(incurred, closing, 1, rng)
    is_listed, amounts, history = valued(reported, years, PAST[-1])
    listing = history[["Claim", "Year"]].assign(Loss=amounts)
    if book.has_status:
        listing["Status"] = np.where(years + closing - 1 > PAST[-1], "Open", "Closed")[is_listed]
    return listing, history


@cache
def truth(book):
    """The share of all claims that are listed, and each layer's loss per claim."""
    rng = np.random.default_rng(0)
    ultimates = np.concatenate([book.paths(np.ones(500_000), rng)[0][:, -1] for _ in range(8)])
    losses = [np.clip(ultimates - start, 0, limit).mean() for start, limit in LAYERS.to_numpy()]
    return len(claims_of(book, 500_000, rng)[0]) / 500_000, np.array(losses)


def one_triangle(book, claims, known, rng):
    """Each figure over the truth: shape (5, layers)."""
    listed_share, per_claim = known
    listing, history = claims_of(book, rng.poisson(claims / listed_share), rng)

    def figures(listing, years, **more):
        submission = read_submission(listing, {"Column": ["Loss"]}, years, LAYERS, **more)
        return Quote(submission).figures(0.95)

    ours = figures(listing, YEARS, history=history)
    found = [ours[f"expected_loss{end}"]() for end in ("", "_lower", "_upper")]
    triangle, plain = read_history_alone(history, YEARS).triangle(), listing.iloc[:, :3]
    by_hand = YEARS.assign(Development=np.append(triangle.pattern.factors[::-1], 1)[-11:])
    found.append(figures(plain, by_hand)["expected_loss"]())
    twice = by_hand.assign(Reported=np.append(triangle.reported[::-1], 1)[-11:])
    found.append(figures(plain, twice)["expected_loss"]())
    return np.array(found)[:, :-1] / (per_claim * claims / listed_share / PAST.size)


def cells(runner, book, claims):
    task = partial(one_triangle, book, claims, truth(book))
    ours, lower, upper, by_hand, twice = runner(f"{book} {claims}", task).swapaxes(0, 1)
    return LAYERS.assign(
        claims=claims,
        reserving=book.reserving,
        severity=book.severity + ", with status" * book.has_status,
        ours=np.median(ours, axis=0),
        coverage=np.mean((lower <= 1) & (upper >= 1), axis=0),
        by_hand=np.median(by_hand, axis=0),
        twice=np.median(twice, axis=0),
    )


def page(runner):
    found = pd.concat(cells(runner, book, n) for n, book in itertools.product((700, 100), BOOKS))
    rows = [
        [
            *(cell.claims, cell.reserving, cell.severity, f"{cell.Limit} xs {cell.Retention}"),
            *(
                f"{cell.ours:.2f}",
                f"{cell.coverage:.1%}",
                f"{cell.by_hand:.2f}",
                f"{cell.twice:.2f}",
            ),
        ]
        for cell in found.itertuples()
    ]
    header = ["Claims", "Reserves", "Sizes", "Layer", "History", "Coverage", "One factor"]
    return f"""# Simulated triangles

Written by `python -m tests.studies.triangles`: {runner.runs} seeded triangles a cell. These are
**simulations**. Each has ten years, inflation of {INFLATION:.0%}, and a threshold of 1 that never
moves. Claims are notified late, grow through the threshold or fall back, and stay open longer if
they are large. All are closed by age 10.

- *Fresh guesses*: each year's reserve is the ultimate times a new error, too low at first.
- *Random walk*: each year multiplies the reserve by a random factor, above 1 on average.
- *Rare jumps*: an open claim moves little, but about doubles in one year in fourteen.

Each figure is the median expected loss over the true one, so 1.00 is right. *History* is Cotail's
with the triangle, and *Coverage* is that of its 95% interval, with a standard error of
{np.sqrt(0.0475 / runner.runs):.1%}. *One factor* takes TREATY_DEVELOPMENT's factors as
`Development` for all claims instead. *And Reported* adds its reported shares, which counts some
claims twice.

{table([*header, "And Reported"], rows)}
"""


if __name__ == "__main__":
    with command_line(__doc__, runs=150) as (study, options):
        publish(options.out / "simulations.md", page(study))
