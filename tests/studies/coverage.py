"""Do the pricing intervals hold, with every tuning argument omitted? Writes docs/coverage.md."""

from functools import partial

import numpy as np
from scipy import stats

import cotail
from tests.studies.laws import MARGINS, Clayton, Gumbel, Law, Student
from tests.studies.running import command_line, geometric_mean, table, verdict

PROBS = (1e-3, 1e-4)
PANEL = [
    *(Law(Gumbel(1.6), margins) for margins in ("Pareto", "Fréchet", "Lomax", "lognormal")),
    Law(Student(0.5, 4), "Lomax"),
    Law(Student(0.5), "Lomax"),
]
BEYOND_PANEL = [
    Law(Gumbel(2.5), "Burr", (1, 1), 1000),
    Law(Gumbel(1.2), "log-logistic", (0.3, 1), 5000),
    Law(Student(0.3, 3), "Weibull", (1, 1), 3000),
    Law(Gumbel(1.6), "gamma", (1, 0.5), 1000),
    Law(Clayton(), "Lomax 0.25, 0.4", (1, 2), 5000),
    Law(Student(0.0), "Pareto, lognormal", (1, 1), 1000),
    Law(Student(0.0), "gamma", (1, 1), 2000),
    Law(Student(0.7), "lognormal", (1, 1), 5000),
    Law(Student(0.5, 4), "lognormal 1.0, 1.8", (1, 1), 3000),
]
RULES = {
    "Hill, k = n/10": {"margins": "hill", "k": 200},
    "Hill, its own rule": {"margins": "hill"},
    "moment, its own rule": {"margins": "moment"},
    "GPD, k = n/20": {"k": 100},
    "GPD, k = n/10": {"k": 200},
    "GPD, k = n/4": {"k": 500},
    "GPD, k = n/2": {"k": 1000},
}


def baseline(totals, retention):
    """Today's practice: a GPD on the top tenth of the summed loss."""
    fit = cotail.fit_gpd(totals, k=totals.size // 10)
    return 0.1 * stats.genpareto.sf(retention, fit["shape"], fit.threshold, fit["scale"])


def _error(estimate, truth):
    return np.log(max(estimate, 1e-300) / truth)


def _covers(result, truth):
    interval = result.confidence_interval()
    return interval.low <= truth <= interval.high


def one_sample(law, truths, rng):
    """For each probability: our error, the baseline's, and whether three intervals hold."""
    claims = law.draw(rng)
    curve = cotail.fit_joint_tail(claims).curve(law.weights)
    rows = []
    for prob, (retention, layer) in zip(PROBS, truths):
        found = curve.probability(retention)
        rows.append(
            [
                _error(found.estimate, prob),
                _error(baseline(claims @ law.weights, retention), prob),
                _covers(found, prob),
                _covers(curve.quantile(prob), retention),
                _covers(cotail.layer_loss(curve, retention, retention), layer),
            ]
        )
    return rows


def cells(runner, laws):
    """One row per law and probability: name, n, p, bias factor, error ratio, three coverages."""
    rows = []
    for law in laws:
        truths = [(r, law.layer(r, r)) for r in map(law.quantile, PROBS)]
        results = runner(f"{law.name}, n = {law.n}", partial(one_sample, law, truths))
        for prob, cell in zip(PROBS, results.swapaxes(0, 1)):
            ours, theirs = np.median(np.abs(cell[:, :2]), axis=0)
            factor = np.exp(np.median(cell[:, 0]))
            rows.append([law.name, law.n, prob, factor, ours / theirs, *cell[:, 2:].mean(axis=0)])
    return rows


def one_sample_by_rule(law, retentions, rng):
    claims = law.draw(rng)
    curves = [cotail.fit_joint_tail(claims, **rule).curve(law.weights) for rule in RULES.values()]
    return [
        [_error(baseline(claims @ law.weights, retention), prob)]
        + [_error(curve.probability(retention).estimate, prob) for curve in curves]
        for prob, retention in zip(PROBS, retentions)
    ]


def rule_ratios(runner):
    """Error ratios [cell, rule] on the panel's own samples."""
    ratios = []
    for law in PANEL:
        task = partial(one_sample_by_rule, law, [law.quantile(prob) for prob in PROBS])
        errors = np.median(np.abs(runner(f"{law.name}, n = {law.n}", task)), axis=0)
        ratios.extend(errors[:, 1:] / errors[:, :1])
    return np.array(ratios)


def one_joint_sample(law, tail, truth, rng):
    region = cotail.AllExceed([margin.isf(tail) for margin in MARGINS[law.margins]])
    fit = cotail.fit_joint_tail(law.draw(rng))
    scaled, plain = (fit.probability(region, scale_by_eta=choice) for choice in (True, False))
    errors = [_error(each.estimate, truth) for each in (scaled, plain)]
    return [*errors, scaled.estimate < plain.estimate, _covers(scaled, truth)]


def joint_cell(runner, copula, tail):
    """True probability, median errors with and without η, share scaled, coverage."""
    law = Law(copula, "Lomax")
    truth = law.both_beyond(tail)
    results = runner(f"joint {law.name} {tail}", partial(one_joint_sample, law, tail, truth))
    return [truth, *np.median(np.abs(results[:, :2]), axis=0), *results[:, 2:].mean(axis=0)]


def _cell_table(rows):
    header = ["Copula, margins", "n", "True p", "Median estimate / truth", "Error / baseline's"]
    return table(
        [*header, "FAILPROB", "TAIL_QUANTILE", "LAYER_LOSS"],
        [
            [name, n, f"{p:.0e}", f"{factor:.2f}", f"{ratio:.2f}", *(f"{c:.1%}" for c in covered)]
            for name, n, p, factor, ratio, *covered in rows
        ],
    )


def page(runner):
    panel, beyond = cells(runner, PANEL), cells(runner, BEYOND_PANEL)
    (_, ratio, failprob, *others), wide = (np.array([r[3:] for r in x]).T for x in (panel, beyond))
    joint = [
        [copula.name, tail, *joint_cell(runner, copula, tail)]
        for copula in (Student(0.5), Student(0.2), Student(0.7), Student(0.5, 4), Gumbel(1.6))
        for tail in (2e-3, 2e-4)
    ]
    gains = [row[3] / row[4] for row in joint if row[0].startswith("Gaussian")]
    error, worst = geometric_mean(ratio), np.min(others)
    targets = [
        [
            "FAILPROB coverage, worst cell",
            "87% or more",
            f"{failprob.min():.1%}",
            failprob.min() >= 0.87,
        ],
        [
            "FAILPROB coverage, average",
            "93–97%",
            f"{failprob.mean():.1%}",
            0.93 <= failprob.mean() <= 0.97,
        ],
        ["FAILPROB error / baseline's", "0.85 or less", f"{error:.2f}", error <= 0.85],
        ["The same, long-term aim", "0.6 or less", f"{error:.2f}", error <= 0.6],
        ["TAIL_QUANTILE and LAYER_LOSS, worst cell", "85% or more", f"{worst:.1%}", worst >= 0.85],
        [
            "Gaussian JOINTPROB error with η / without, worst cell",
            "below 1",
            f"{max(gains):.2f}",
            max(gains) < 1,
        ],
    ]
    by_rule = [*zip(RULES, rule_ratios(runner).T), ("**GPD, the default rule**", ratio)]
    target_table = table(
        ["On the panel", "Target", "Measured", ""], [[*row[:3], verdict(row[3])] for row in targets]
    )
    rule_table = table(
        ["Margins and k", "Geometric mean", "Worst cell"],
        [[name, f"{geometric_mean(r):.2f}", f"{max(r):.2f}"] for name, r in by_rule],
    )
    joint_table = table(
        ["Copula", "Marginal p", "True p", "Error with η", "Without", "Samples scaled", "Coverage"],
        [
            [name, tail, f"{p:.1e}", f"{a:.2f}", f"{b:.2f}", f"{share:.0%}", f"{covered:.1%}"]
            for name, tail, p, a, b, share, covered in joint
        ],
    )
    return f"""# Do the intervals hold?

Written by `python -m tests.studies.coverage`: {runner.runs} seeded samples a cell, every tuning
argument omitted. A coverage near 95% has a standard error of {np.sqrt(0.0475 / runner.runs):.1%}.
True values come from numerical integration. *Error* is the median absolute log error. The
*baseline* is a GPD fitted to the top tenth of the summed loss.

{target_table}

## The panel

The loss is x + 0.5y. Margins have γ = (0.57, 0.72), or log-standard deviations (1.2, 1.5). Gumbel
has r = 1.6, and the correlation is 0.5. The last three columns are the coverage of 95% intervals.
The layer is R xs R, where R is the retention with the true probability.

{_cell_table(panel)}

## Beyond the panel

Other margins, copulas, weights and sizes, listed in `tests/studies/coverage.py`. FAILPROB covers
{wide[2].mean():.1%} on average and {wide[2].min():.1%} at worst, and its error is
{geometric_mean(wide[1]):.2f} times the baseline's.

{_cell_table(beyond)}

## Other rules for k

Error over the baseline's, on the panel's samples. [Methods](methods.md#choosing-k) describes the
default.

{rule_table}

## Both lines at once

JOINTPROB with `all`, Lomax margins, n = 2,000, each level at the stated marginal probability.

{joint_table}
"""


if __name__ == "__main__":
    with command_line(__doc__, runs=500) as (study, folder):
        (folder / "coverage.md").write_text(page(study), encoding="utf-8")
