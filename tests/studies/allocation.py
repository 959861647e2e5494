"""TAIL_ALLOCATION on subsamples of real claims with several lines."""

from functools import partial

import numpy as np

import cotail
from tests.studies.backtest import read_folder
from tests.studies.running import command_line, geometric_mean, publish, table

SIZES, PROB = (100, 400), 0.01


def largest_means(rows, share):
    """Each line's mean on that share of the claims, taken from the largest total down."""
    count = max(round(share * len(rows)), 1)
    return rows[np.argsort(-rows.sum(axis=1), kind="stable")[:count]].mean(axis=0)


def one_sample(rows, n, rng):
    """The capital misplaced by the fit and by the two plain shares; and the lines' coverage."""
    truth = largest_means(rows, PROB)
    sample = rows[rng.choice(len(rows), n, replace=False)]
    try:
        found = cotail.fit_joint_tail(sample).allocation(PROB)
    except cotail.UndefinedError:
        return [np.nan] * 5
    means = found.tvar, largest_means(sample, PROB), largest_means(sample, 0.1)
    misplaced = [np.abs(each / each.sum() - truth / truth.sum()).sum() / 2 for each in means]
    bounds = found.confidence_interval()
    is_held = (bounds.low[:-1] <= truth) & (truth <= bounds.high[:-1])
    return [*misplaced, is_held.mean(), is_held @ truth / truth.sum()]


def page(runner, files):
    cells = {}
    for name, every in files.items():
        rows = every[every.sum(axis=1) > 0]
        for n in SIZES if rows.shape[1] > 1 else ():
            found = runner(f"allocation {name}, n = {n}", partial(one_sample, rows, n))
            cells[name, rows.shape[1], n] = [*np.nanmean(found, axis=0), np.isnan(found).mean()]
    figures = np.array(list(cells.values()))
    average = [*map(geometric_mean, figures.T[:3]), *figures[:, 3:].mean(axis=0)]
    rows = [
        [*cell, *(f"{each:.0%}" for each in values)]
        for cell, values in {("**Average**", "", ""): average, **cells}.items()
    ]
    header = [
        "File",
        "Lines",
        "n",
        "Misplaced",
        "Top 1%",
        "Top 10%",
        "Coverage",
        "By size",
        "Stops",
    ]
    return f"""# Allocation between lines

Written by `python -m tests.studies.allocation FOLDER`. Each cell draws {runner.runs} samples of n
claims, and asks TAIL_ALLOCATION for the largest 1%. The truth is each line's mean on the whole
file's largest 1%. *Misplaced* is the mean part of the capital that goes to the wrong line: half the
sum of the errors in the shares. The next two columns are the same for each line's plain share of
the sample's own largest claims. Those three averages are geometric. *Coverage* is that of the
lines' intervals, and *By size* weighs each line by its true share. *Stops* are samples whose
fitted tail has no mean. They get a message, and are left out of the other columns.

{table(header, rows)}
"""


if __name__ == "__main__":
    with command_line(__doc__, runs=100, folder="CSV files, a row per claim") as (study, options):
        fires = cotail.load_sample("danish")[["Building", "Contents", "Profits"]].to_numpy()
        text = page(study, read_folder(options.folder) | {"danish": fires})
        publish(options.out / "real-claims.md", text)
