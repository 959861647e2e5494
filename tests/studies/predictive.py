"""How often a 1-in-200 year, fitted to about 60 real claims, is passed."""

from functools import partial

import numpy as np

import cotail
from tests.studies.backtest import read_folder
from tests.studies.running import command_line, publish, table

YEARS, CLAIMS_A_YEAR, TRUE_YEARS = 6, 10, 100_000
LABELS = ["loss_1_in_200", "predictive_1_in_200"]


def true_years(losses, retention, rng):
    """An unlimited layer's annual losses, ascending, with claims drawn from the whole file."""
    counts = rng.poisson(CLAIMS_A_YEAR, TRUE_YEARS)
    paid = np.maximum(rng.choice(losses, counts.sum()) - retention, 0)
    return np.sort(np.bincount(np.repeat(np.arange(TRUE_YEARS), counts), paid, TRUE_YEARS))


def one_record(losses, retention, truth, rng):
    """The share of the true years that pass each of ``LABELS``."""
    count = rng.poisson(YEARS * CLAIMS_A_YEAR)
    quote = cotail.quote_submission(
        listing={
            "Year": rng.integers(2020, 2020 + YEARS, count),
            "Loss": rng.choice(losses, count),
        },
        lines={"Column": ["Loss"]},
        years={"Year": range(2020, 2021 + YEARS), "Exposure": 1},
        # A limit that no claim nears, so that the layer has a price under any tail.
        layers={"Retention": [retention], "Limit": [10 * losses.max()]},
    )
    figures = quote.prices(full=True).iloc[0][LABELS].to_numpy(float)
    return 1 - truth.searchsorted(figures, side="right") / truth.size


def passed(runner, name, rows):
    losses = rows.sum(axis=1)[rows.sum(axis=1) > 0]
    retention = np.median(losses)
    truth = true_years(losses, retention, np.random.default_rng(0))
    return runner(f"predictive {name}", partial(one_record, losses, retention, truth)).mean(axis=0)


def page(runner, files):
    found = {name: passed(runner, name, rows) for name, rows in files.items()}
    found = {"**Mean**": np.mean(list(found.values()), axis=0)} | found
    rows = [[name, *(f"{share:.2%}" for share in shares)] for name, shares in found.items()]
    return f"""# The 1-in-200 year

Written by `python -m tests.studies.predictive FOLDER`: {runner.runs} seeded records a file, each of
about {YEARS * CLAIMS_A_YEAR} claims in {YEARS} years. The layer lies above the median claim. Each
figure is the share of years, simulated from the whole file, that pass the record's 1-in-200 loss.
It should be 0.5%.

{table(["File", *(f"`{label}`" for label in LABELS)], rows)}
"""


if __name__ == "__main__":
    with command_line(__doc__, runs=40, folder="CSV files, a row per claim") as (study, options):
        publish(options.out / "real-claims.md", page(study, read_folder(options.folder)))
