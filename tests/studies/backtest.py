"""The default fit on subsamples of real claims."""

import re
from functools import partial

import numpy as np
import pandas as pd
from scipy import stats

import cotail
from tests.studies.running import command_line, geometric_mean, publish, table
from tests.studies.scoring import baseline, covers, log_error

SIZES = ((60, 1e-2), (500, 1e-3), (2000, 1e-3))  # rows drawn, and the true probability
NOT_AMOUNTS = re.compile("year|date|limit|censored", re.I)
TUNED_ON = {"SOAGMI", "freMTPL2sev", "ausautoBI8999", "beMTPL97", "fremotor2sev9907"}
TUNED_ON |= {"randhie", "euhealth", "frecomfire", "usprivauto", "lgpif", "pg16", "pipeline"}
TUNED_ON |= {"danish"}
LAYER_SIZES, JOINT_SIZES, JOINT_PROB = (60, 300), (100, 400), 0.005
SCORES = ["name", "lines", "n", "factor", "mean", "error", "rival", "coverage", "upper"]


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


def _figures(found, truth):
    interval = found.confidence_interval()
    return np.array([found.estimate, interval.low, interval.high]) / truth


def _scores(estimate, lower, upper, rival):
    """From ratios to the truth, each of shape (runs,)."""
    errors = [np.median(np.abs(np.log(each.clip(1e-9)))) for each in (estimate, rival)]
    covered = np.mean((lower <= 1) & (upper >= 1))
    return [np.median(estimate), estimate.mean(), *errors, covered, np.median(upper)]


def one_layer(rows, n, retention, truth, rng):
    sample = rows[rng.choice(len(rows), n, replace=False)]
    found = cotail.layer_loss(cotail.fit_joint_tail(sample).curve(), retention, retention)
    inside = retention * np.linspace(1.01, 1.99, 50)
    theirs = retention * np.mean(baseline(sample.sum(axis=1), inside))
    return [*_figures(found, truth), theirs / truth]


def layer_cells(runner, files):
    found = []
    for name, every in files.items():
        rows = every[every.sum(axis=1) > 0]
        totals = rows.sum(axis=1)
        for n in (n for n in LAYER_SIZES if len(rows) >= 5 * n):
            retention = np.quantile(totals, 1 - 1 / n)
            truth = np.clip(totals - retention, 0, retention).mean()
            task = partial(one_layer, rows, n, retention, truth)
            scores = _scores(*runner(f"layer {name}, n = {n}", task, 0.5).T)
            found.append([name, rows.shape[1], n, *scores])
    return pd.DataFrame(found, columns=SCORES)


def one_joint(rows, n, levels, truth, rng):
    sample = rows[rng.choice(len(rows), n, replace=False)]
    found = cotail.fit_joint_tail(sample).probability(cotail.AllExceed(levels))
    least = (sample / levels).min(axis=1)
    theirs = cotail.fit_joint_tail(least).curve().probability(1).estimate if least.any() else 0
    return [*_figures(found, truth), theirs / truth]


def joint_cells(runner, files):
    """On the two, three and four lines of a file that are most often hit."""
    found = []
    for name, every in files.items():
        by_frequency = np.argsort(-(every > 0).sum(axis=0), kind="stable")
        for width in range(2, min(every.shape[1], 4) + 1):
            rows = every[:, by_frequency[:width]]
            rows = rows[rows.sum(axis=1) > 0]
            least = np.where(rows > 0, stats.rankdata(rows, axis=0) / len(rows), 0).min(axis=1)
            levels = np.quantile(rows, np.quantile(least, 1 - JOINT_PROB), axis=0)
            if levels.min() <= 0:  # too few claims hit every line
                continue
            for n in JOINT_SIZES:
                task = partial(one_joint, rows, n, levels, (rows > levels).all(axis=1).mean())
                scores = _scores(*runner(f"joint {name}, {width}, n = {n}", task, 0.5).T)
                found.append([name, width, n, *scores])
    return pd.DataFrame(found, columns=SCORES)


def _file(name):
    return name + ("" if name in TUNED_ON else " (not tuned on)")


def _score_table(cells, rival):
    def row(title, lines, n, factor, mean, error, theirs, coverage, upper):
        figures = (f"{each:.2f}" for each in (factor, mean, error, theirs))
        return [title, lines, n, *figures, f"{coverage:.0%}", f"{upper:.1f}"]

    header = ["File", "Lines", "n", "Median / truth", "Mean / truth", "Log error", rival]
    return table(
        [*header, "Coverage", "Upper"],
        [
            row("**Average**", "", "", *cells[SCORES[3:]].mean()),
            *(row(_file(name), *rest) for name, *rest in cells.itertuples(index=False)),
        ],
    )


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
                _file(cell.name),
                *(cell.lines, cell.n, f"{cell.refused:.0%}", f"{cell.factor:.2f}"),
                *(f"{cell.error:.2f}", f"{cell.coverage:.1%}", f"{cell.upper:.1f}"),
            ]
            for cell in found.itertuples()
        ],
    )
    danish = cotail.load_sample("danish")[["Building", "Contents", "Profits"]].to_numpy()
    joint = joint_cells(runner, files | {"danish": danish})
    return f"""# Backtest

Written by `python -m tests.studies.backtest FOLDER`, from CSV files with a row per claim.

## Probabilities

Each cell draws {runner.runs} seeded samples of n rows from a file. FAILPROB, with its defaults,
estimates the chance that the sum of a claim's lines passes a level. The truth is the whole file's
frequency: 1 in 100 at n = 60, where nil rows are left out, and otherwise 1 in 1,000. The law's
constants were set on most of these files, with other seeds.

- *Error* is the median absolute log error, over that of the *baseline*: a GPD fitted to the top
  tenth of the summed loss, or to its 20 largest values.
  One cell's noise is about {1.4 / runner.runs**0.5:.0%}.
- *Coverage* is that of the 95% interval. A refusal counts as a miss. Only a sample with no claim
  at all is refused.
- *Upper* is the median upper bound over the truth: what the interval's safety costs.

Means of error and upper are geometric.

{summary}

{detail}

## Layer prices

LAYER_LOSS for R xs R, where one claim in n reaches R, on {runner.runs // 2} samples of n claims.
The truth is the whole file's burning cost. *Mean / truth* is what a reinsurer of many such layers
would see; it lies above the median because errors are skewed. *Log error* is the median absolute
log error, and the next column is the baseline's.

{_score_table(layer_cells(runner, files), "GPD's")}

## Joint levels

JOINTPROB with `all`, on {runner.runs // 2} samples of the lines of a file that are most often hit.
The levels are the same quantile of each line, and one claim in 200 passes them all. *One column's*
is the log error of FAILPROB on the single column min(amount / level), which asks the same question.
A level that falls on a policy limit is passed far more rarely. Such cells have the largest errors.

{_score_table(joint, "One column's")}
"""


if __name__ == "__main__":
    with command_line(__doc__, runs=100, folder="CSV files, a row per claim") as (study, options):
        text = page(study, read_folder(options.folder))
        publish(options.out / "real-claims.md", text)
