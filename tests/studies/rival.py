"""The fitted law against a plain Bayesian GPD, on one line of real claims."""

from functools import partial

import numpy as np
from scipy import special, stats

import cotail
from tests.studies.backtest import LAYER_SIZES, read_folder
from tests.studies.running import command_line, geometric_mean, publish, table

SHAPE_PRIOR = stats.t(4, loc=0.5, scale=0.25)
_SHAPES = np.linspace(-0.395, 1.705, 43)  # which misses 0 and 1, where the formulas divide by 0
_LOG_SCALES = np.linspace(-1.5, 1.8, 45)  # around the median excess
_DRAWS = 4000


def bayesian_layer(claims, retention, rng):
    """The posterior median and 95% bounds of the loss per claim to ``retention`` xs itself."""
    threshold = np.sort(claims)[-1 - int(3 * claims.size**0.5)]
    excesses = claims[claims > threshold] - threshold
    if excesses.size < 3 or retention < threshold:  # nothing to fit, or no need to
        burning_cost = np.clip(claims - retention, 0, retention).mean()
        return burning_cost * np.array([1, 1 / 3, 3])
    shape, log_scale = (each.ravel() for each in np.meshgrid(_SHAPES, _LOG_SCALES))
    scale = np.median(excesses) * np.exp(log_scale)
    logliks = stats.genpareto.logpdf(excesses[:, None], shape, scale=scale).sum(axis=0)
    picked = rng.choice(shape.size, _DRAWS, p=special.softmax(logliks + SHAPE_PRIOR.logpdf(shape)))
    shape, scale = shape[picked], scale[picked]

    def mean_above(amount):
        """E (X − amount)₊ of an exceedance, but for a constant that cancels in a layer."""
        survival = stats.genpareto.sf(amount - threshold, shape, scale=scale)
        return survival * (scale + shape * (amount - threshold)) / (1 - shape)

    rate = rng.beta(excesses.size, claims.size - excesses.size + 1, _DRAWS)
    costs = rate * (mean_above(retention) - mean_above(2 * retention))
    return np.quantile(costs, [0.5, 0.025, 0.975])


def one_sample(totals, n, retention, rng):
    """Shape (2, 3): the estimate and its bounds, ours and then the rival's."""
    sample = rng.choice(totals, n, replace=False)
    found = cotail.layer_loss(cotail.fit_joint_tail(sample).curve(), retention, retention)
    return [[found.estimate, found.lower(), found.upper()], bayesian_layer(sample, retention, rng)]


def cell(runner, name, totals, n):
    """Shape (3, 2): the typical error, the mean over the truth, and the coverage of each."""
    retention = np.quantile(totals, 1 - 1 / n)
    truth = np.clip(totals - retention, 0, retention).mean()
    found = runner(f"rival {name}, n = {n}", partial(one_sample, totals, n, retention)) / truth
    estimate, lower, upper = found.transpose(2, 0, 1)
    error = np.median(np.abs(np.log(estimate.clip(1e-9))), axis=0)
    return [error, estimate.mean(axis=0), ((lower <= 1) & (upper >= 1)).mean(axis=0)]


def page(runner, files):
    totals = {name: sums[sums > 0] for name, rows in files.items() for sums in [rows.sum(axis=1)]}
    cells = np.array(
        [
            cell(runner, name, x, n)
            for name, x in totals.items()
            for n in LAYER_SIZES
            if x.size >= 5 * n
        ]
    )
    rows = [
        [
            method,
            f"{np.exp(geometric_mean(error)):.2f}",
            f"{geometric_mean(mean):.2f}",
            f"{covered.mean():.0%}",
            f"{covered.min():.0%}",
        ]
        for method, (error, mean, covered) in zip(("The fitted law", "The rival"), cells.T)
    ]
    header = ["Method", "Typically out by", "Mean / truth", "Coverage", "Worst coverage"]
    return f"""# A Bayesian rival

Written by `python -m tests.studies.rival FOLDER`. The layers are those of [the
backtest](#layer-prices), on each claim's total, in {len(cells)} cells of {runner.runs} samples.
The rival is one generalised Pareto tail on the 3√n largest claims. Its shape has a Student's t
prior with 4 degrees of freedom, centre 0.5 and scale 0.25, which was set once and not tuned. Its
price is the posterior median. The first two figures are geometric means over the cells.

{table(header, rows)}
"""


if __name__ == "__main__":
    with command_line(__doc__, runs=100, folder="CSV files, a row per claim") as (study, options):
        publish(options.out / "real-claims.md", page(study, read_folder(options.folder)))
