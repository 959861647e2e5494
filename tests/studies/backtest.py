"""FAILPROB's defaults on subsamples of real claims. Writes docs/backtest.md."""

import re
from functools import partial

import numpy as np
import pandas as pd

import cotail
from tests.studies.running import command_line, geometric_mean, table
from tests.studies.scoring import baseline, covers, log_error

SIZES = ((60, 1e-2), (500, 1e-3), (2000, 1e-3))  # rows drawn, and the true probability
NOT_AMOUNTS = re.compile("year|date|limit|censored", re.I)
TUNED_ON = {"SOAGMI", "freMTPL2sev", "ausautoBI8999", "beMTPL97", "fremotor2sev9907"}
TUNED_ON |= {"randhie", "euhealth"}


def read_folder(folder):
    """Every numeric column of a file is a line, unless its name says otherwise."""
    frames = {path.stem: pd.read_csv(path) for path in sorted(folder.glob("*.csv"))}
    amounts = {
        name: frame.select_dtypes("number").loc[:, lambda f: ~f.columns.str.contains(NOT_AMOUNTS)]
        for name, frame in frames.items()
    }
    return {name: frame.dropna().to_numpy(float) for name, frame in amounts.items() if frame.size}


def one_sample(rows, n, retention, truth, rng):
    """Whether it was refused; our error and the baseline's; coverage; the upper bound's cost."""
    sample = rows[rng.choice(len(rows), n, replace=False)]
    theirs = log_error(baseline(sample.sum(axis=1), retention), truth)
    try:
        found = cotail.fit_joint_tail(sample).curve().probability(retention)
    except cotail.CotailError:
        return [True, np.inf, theirs, False, np.inf]
    upper = found.confidence_interval().high / truth
    return [False, log_error(found.estimate, truth), theirs, covers(found, truth), upper]


def cells(runner, files):
    found = []
    for n, prob in SIZES:
        for name, every in files.items():
            rows = every[every.sum(axis=1) > 0] if n < 100 else every  # a listing has no nil rows
            if len(rows) < max(4 * n, 5 / prob):
                continue
            totals = rows.sum(axis=1)
            retention = np.quantile(totals, 1 - prob)
            task = partial(one_sample, rows, n, retention, np.mean(totals > retention))
            refused, ours, theirs, covered, upper = runner(f"{name}, n = {n}", task).T
            error = np.median(np.abs(ours)) / np.median(np.abs(theirs))
            figures = refused.mean(), np.exp(np.median(ours)), error, covered.mean()
            found.append([name, rows.shape[1], n, *figures, np.median(upper)])
    columns = "name lines n refused factor error coverage upper"
    return pd.DataFrame(found, columns=columns.split())


def _summary(title, cells):
    return [
        title,
        len(cells),
        f"{cells.refused.mean():.1%}",
        f"{cells.coverage.mean():.1%}, {cells.coverage.min():.1%}",
        f"{geometric_mean(cells.error):.2f}, {cells.error.max():.2f}",
        f"{geometric_mean(cells.upper):.1f}",
    ]


def page(runner, files):
    found = cells(runner, files)
    tuned = found.name.isin(TUNED_ON)
    groups = {"All": found, "Constants were set on them": found[tuned], "Others": found[~tuned]}
    summary = table(
        ["Files", "Cells", "Refused", "Coverage: mean, worst", "Error: mean, worst", "Upper"],
        [_summary(title, group) for title, group in groups.items() if len(group)],
    )
    detail = table(
        ["File", "Lines", "n", "Refused", "Estimate / truth", "Error", "Coverage", "Upper"],
        [
            [
                cell.name + ("" if cell.name in TUNED_ON else " (not tuned on)"),
                *(cell.lines, cell.n, f"{cell.refused:.0%}", f"{cell.factor:.2f}"),
                *(f"{cell.error:.2f}", f"{cell.coverage:.1%}", f"{cell.upper:.1f}"),
            ]
            for cell in found.itertuples()
        ],
    )
    return f"""# Backtest on real claims

Written by `python -m tests.studies.backtest FOLDER`, from CSV files of **real claims**. Those
here are from the R packages CASdatasets (Dutang and Charpentier), sampleSelection and ReIns, and
are not shipped with Cotail.

Each cell draws {runner.runs} seeded samples of n rows from a file. FAILPROB, with its defaults,
estimates the chance that the sum of a claim's lines passes a level. The truth is the whole file's
frequency: 1 in 100 at n = 60, where nil rows are left out, and otherwise 1 in 1,000. The law's
constants were set on most of these files, with other seeds.

- *Error* is the median absolute log error, over that of the *baseline*: a GPD fitted to the top
  tenth of the summed loss, or to its 20 largest values. One cell's has a noise of about 10%.
- *Coverage* is that of the 95% interval. A refusal counts as a miss. Only a sample with no claim
  at all is refused.
- *Upper* is the median upper bound over the truth: what the interval's safety costs.

Means of error and upper are geometric.

{summary}

{detail}
"""


if __name__ == "__main__":
    with command_line(__doc__, runs=200, folder="CSV files, a row per claim") as (study, options):
        text = page(study, read_folder(options.folder))
        (options.out / "backtest.md").write_text(text, encoding="utf-8")
