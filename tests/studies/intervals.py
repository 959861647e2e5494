"""Do the intervals of TAIL_INDEX, TAILDEP and TAIL_ETA hold?"""

from functools import partial

import numpy as np
from scipy import stats

import cotail
from cotail.dependence.stdf import METHODS
from cotail.results import Estimate
from cotail.sample import Sample
from tests.studies.laws import Clayton, Gumbel, Student
from tests.studies.running import command_line, publish, table

SIZES = (500, 2000)
INDEX_METHODS = ("hill", "moment", "gpd")
# Each with its γ. A Burr law's second-order parameter is −1/d.
MARGINS = {
    "Pareto": (stats.pareto(2), 0.5),
    "Fréchet": (stats.invweibull(2), 0.5),
    "Lomax": (stats.lomax(2), 0.5),
    "Lomax, γ = 0.25": (stats.lomax(4), 0.25),
    "Burr (3, 0.6)": (stats.burr12(3, 0.6), 1 / 1.8),
    "Burr (2, 1)": (stats.burr12(2, 1), 0.5),
    "Burr (0.8, 2.5)": (stats.burr12(0.8, 2.5), 0.5),
    "Burr (2, 2)": (stats.burr12(2, 2), 0.25),
    "Burr (0.5, 4)": (stats.burr12(0.5, 4), 0.5),
}


def _student_lambda(rho, df):
    return 2 * stats.t.sf(np.sqrt((df + 1) * (1 - rho) / (1 + rho)), df + 1)


# Each with its λ and η, and its margins, which matter to the elliptical method alone.
COPULAS = {
    "Gumbel r = 1.2": (Gumbel(1.2), 2 - 2 ** (1 / 1.2), 1, stats.lomax(2)),
    "Gumbel r = 1.6": (Gumbel(1.6), 2 - 2 ** (1 / 1.6), 1, stats.invweibull(2)),
    "t4, ρ = 0.5": (Student(0.5, 4), _student_lambda(0.5, 4), 1, stats.t(4)),
    "t4, ρ = 0": (Student(0, 4), _student_lambda(0, 4), 1, stats.t(4)),
    "Gaussian, ρ = 0.5": (Student(0.5), 0, 0.75, stats.pareto(2)),
    "Clayton": (Clayton(), 0, 0.5, stats.burr12(2, 1)),
    "Independent": (Gumbel(1), 0, 0.5, stats.pareto(2)),
}


def _scores(found, truth):
    """Whether it covers, and its width; then the same with no allowance for bias."""
    if found.se is None:
        return [False, np.inf] * 2
    intervals = found.confidence_interval(), Estimate.confidence_interval(found)
    return [x for i in intervals for x in (i.low <= truth <= i.high, i.high - i.low)]


def index_sample(name, n, rng):
    law, gamma = MARGINS[name]
    sample = Sample(law.isf(rng.random(n)))
    return [_scores(cotail.tail_index(sample, method=m), gamma) for m in INDEX_METHODS]


def dependence_sample(name, n, rng):
    copula, taildep, eta, margin = COPULAS[name]
    sample = Sample(margin.isf(copula.draw(n, rng).T))
    found = [_scores(cotail.tail_dependence(sample, method=m), taildep) for m in METHODS]
    return [*found, _scores(cotail.tail_eta(sample), eta)]


def cell(runner, task, name, n):
    """For each method: coverage and median width, with the allowance and without."""
    found = runner(f"intervals {name}, n = {n}", partial(task, name, n))
    return np.where([True, False] * 2, found.mean(axis=0), np.median(found, axis=0))


def _table(runner, task, names, methods):
    def shown(covered, width, plain, plain_width):
        return f"{covered:.0%}, {width:.2f} ({plain:.0%}, {plain_width:.2f})"

    rows = [
        [name, n, *(shown(*each) for each in cell(runner, task, name, n))]
        for name in names
        for n in SIZES
    ]
    return table(["Law", "n", *methods], rows)


def page(runner):
    return f"""# Intervals for γ, λ and η

Written by `python -m tests.studies.intervals`: {runner.runs:,} seeded samples a cell, with `k`
omitted. These are **simulations that the rules were set on**, with other seeds. Real claims have no
known γ or λ to test against. [Methods](../methods.md#intervals-that-allow-for-bias) gives the
rules.

A cell has the coverage of the 95% interval and its median width. In brackets are those of the
interval from `se` alone, which is what you get if you give the same `k`.

## TAIL_INDEX

γ is 0.5, or as stated; for Burr (c, d) it is 1/cd. The larger d, the later the tail settles, and
from about d = 4 no sample of these sizes shows its limit.

{_table(runner, index_sample, MARGINS, INDEX_METHODS)}

## TAILDEP and TAIL_ETA

The first five columns are TAILDEP's methods. Only the t4 samples are elliptical. Where λ is
small but not 0, as for t4 with ρ = 0, η = 1 can hardly be told from independence.

{_table(runner, dependence_sample, COPULAS, (*METHODS, "TAIL_ETA"))}
"""


if __name__ == "__main__":
    with command_line(__doc__, runs=1000) as (study, options):
        publish(options.out / "simulations.md", page(study))
