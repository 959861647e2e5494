"""Do the pricing intervals hold on simulated claims?"""

from functools import partial

import numpy as np
import pandas as pd

import cotail
from tests.studies.laws import MARGINS, PANEL_MARGINS, Clayton, FiveLines, Gumbel, Law, Student
from tests.studies.running import command_line, geometric_mean, publish, table
from tests.studies.scoring import baseline, covers, log_error

PROBS = (1e-3, 1e-4)
PANEL = [
    *(Law(Gumbel(1.6), margins) for margins in PANEL_MARGINS),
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
SHORT = [Law(Gumbel(1.6), margins, n=n) for n in (30, 100) for margins in ("Pareto", "lognormal")]
SPARSE_AND_WIDE = [
    Law(Gumbel(1.6), "Lomax", nils=(0.9, 0.5)),
    Law(Student(0.0), "lognormal", (1, 1), nils=(0.95, 0.95)),
    FiveLines(Gumbel(1.6), ("Lomax", "lognormal")),
    FiveLines(Gumbel(1.2), ("Burr", "Weibull"), (0, 0.5, 0.9, 0, 0.97)),
]
GROUPS = {
    "The panel": (PANEL, PROBS),
    "Beyond the panel": (BEYOND_PANEL, PROBS),
    "Short listings": (SHORT, (1e-2, 1e-3)),
    "Nil-heavy lines, and five lines": (SPARSE_AND_WIDE, PROBS),
}
_FAR, _NEAR = (2e-3, 2e-4), (2e-2, 2e-3)
# A law, the marginal probabilities of its levels, and whether a third line has a low level.
JOINT = [
    *((Law(Student(rho), "Lomax"), _FAR, False) for rho in (0.5, 0.2, 0.7, 0.0)),
    *(
        (Law(copula, "Lomax"), _FAR, False)
        for copula in (Student(0.5, 4), Gumbel(1.6), Gumbel(1.2))
    ),
    (Law(Clayton(), "Lomax"), _FAR, False),
    (Law(Student(0.0), "lognormal", nils=(0.9, 0)), _NEAR, False),
    (Law(Gumbel(1.6), "Lomax", nils=(0.8, 0.5)), _NEAR, False),
    (Law(Student(0.0), "Pareto"), _FAR, True),
    (Law(Gumbel(1.6), "Pareto"), _FAR, True),
]
RULES = {
    "Hill, k = n/10": {"margins": "hill", "k": 200},
    "Hill, k chosen": {"margins": "hill"},
    "moment, k chosen": {"margins": "moment"},
    "GPD, k = n/20": {"k": 100},
    "GPD, k = n/10": {"k": 200},
    "GPD, k = n/4": {"k": 500},
    "GPD, k = n/2": {"k": 1000},
    "GPD, k chosen": {"margins": "gpd"},
}


def one_sample(law, truths, rng):
    """For each probability: our error, the baseline's, and whether three intervals hold."""
    claims = law.draw(rng)
    curve = cotail.fit_joint_tail(claims).curve(law.weights)
    rows = []
    for prob, retention, layer in truths:
        found = curve.probability(retention)
        rows.append(
            [
                log_error(found.estimate, prob),
                log_error(baseline(claims @ law.weights, retention), prob),
                covers(found, prob),
                covers(curve.quantile(prob), retention),
                covers(cotail.layer_loss(curve, retention, retention), layer),
            ]
        )
    return rows


def cells(runner, laws, probs=PROBS):
    rows = []
    for law in laws:
        truths = [(p, r, law.layer(r, r)) for p, r in zip(probs, map(law.quantile, probs))]
        results = runner(f"{law.name}, n = {law.n}", partial(one_sample, law, truths))
        for prob, cell in zip(probs, results.swapaxes(0, 1)):
            ours, theirs = np.median(np.abs(cell[:, :2]), axis=0)
            factor = np.exp(np.median(cell[:, 0]))
            rows.append([law.name, law.n, prob, factor, ours / theirs, *cell[:, 2:].mean(axis=0)])
    columns = "name n prob factor error failprob level layer"
    return pd.DataFrame(rows, columns=columns.split())


def one_sample_by_rule(law, retentions, rng):
    claims = law.draw(rng)
    curves = [cotail.fit_joint_tail(claims, **rule).curve(law.weights) for rule in RULES.values()]
    return [
        [log_error(baseline(claims @ law.weights, retention), prob)]
        + [log_error(curve.probability(retention).estimate, prob) for curve in curves]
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


def one_joint_sample(law, tails, third, truths, rng):
    claims = law.draw(rng)
    fit = cotail.fit_joint_tail(np.c_[claims, rng.random(law.n) ** -0.5] if third else claims)
    rows = []
    for tail, truth in zip(tails, truths):
        levels = [margin.isf(tail) for margin in MARGINS[law.margins]] + [0.9**-0.5] * third
        found = fit.probability(cotail.AllExceed(levels))
        rows.append([log_error(found.estimate, truth), covers(found, truth)])
    return rows


def joint_cells(runner, cases):
    rows = []
    for law, tails, third in cases:
        name = law.name + ", and a low third level" * third
        truths = [law.both_beyond(tail) * 0.9**third for tail in tails]
        results = runner(f"joint {name}", partial(one_joint_sample, law, tails, third, truths))
        for tail, truth, (errors, covered) in zip(tails, truths, results.transpose(1, 2, 0)):
            figures = np.exp(np.median(errors)), np.median(np.abs(errors)), covered.mean()
            rows.append([name, tail, truth, *figures])
    return pd.DataFrame(rows, columns=["name", "tail", "truth", "factor", "error", "coverage"])


def _cell_table(found):
    header = ["Copula, margins", "n", "True p", "Estimate / truth", "Error"]
    return table(
        [*header, "FAILPROB", "TAIL_QUANTILE", "LAYER_LOSS"],
        [
            [name, n, f"{p:.0e}", f"{factor:.2f}", f"{ratio:.2f}", *(f"{c:.1%}" for c in covered)]
            for name, n, p, factor, ratio, *covered in found.itertuples(index=False)
        ],
    )


def _summary(title, found):
    return [
        title,
        f"{geometric_mean(found.error):.2f}, {found.error.max():.2f}",
        f"{found.failprob.mean():.1%}, {found.failprob.min():.1%}",
        f"{min(found.level.min(), found.layer.min()):.1%}",
    ]


def page(runner):
    found = {title: cells(runner, *group) for title, group in GROUPS.items()}
    summary = table(
        [
            "",
            "Error: mean, worst",
            "FAILPROB's coverage: mean, worst",
            "Quantiles and layers, worst",
        ],
        [_summary(*each) for each in found.items()],
    )
    sections = "\n\n".join(f"### {title}\n\n{_cell_table(each)}" for title, each in found.items())
    joint_table = table(
        ["Copula, margins", "Marginal p", "True p", "Estimate / truth", "Log error", "Coverage"],
        [
            [name, tail, f"{p:.1e}", f"{factor:.2f}", f"{error:.2f}", f"{covered:.1%}"]
            for name, tail, p, factor, error, covered in joint_cells(runner, JOINT).to_numpy()
        ],
    )
    rule_table = table(
        ["Margins and k", "Error: mean", "Worst cell"],
        [
            [name, f"{geometric_mean(ratios):.2f}", f"{max(ratios):.2f}"]
            for name, ratios in zip(RULES, rule_ratios(runner).T)
        ],
    )
    return f"""# Simulated claims

Written by `python -m tests.studies.coverage`: {runner.runs} seeded samples a cell, every tuning
argument omitted. A coverage near 95% has a standard error of {np.sqrt(0.0475 / runner.runs):.1%}.
*Error* is the median absolute log error over the baseline's, as in the [backtest](real-claims.md).

The first two groups of sums and the joint levels are **simulations that constants were set on**,
with other seeds. All these laws resemble the families that Cotail fits. Where the two
pages differ, believe the real claims.

## Weighted sums

{summary}

True values come from numerical integration, or for five lines from ten million claims. On the
panel the loss is x + 0.5y; margins have γ = (0.57, 0.72), or log-standard deviations (1.2, 1.5);
Gumbel has r = 1.6, and the correlation is 0.5. `tests/studies/coverage.py` lists the rest. The last
three columns are the coverage of 95% intervals. The layer is R xs R, where R is the retention with
the true probability.

{sections}

## Joint levels

JOINTPROB with `all` at n = 2,000. Each level has the stated probability among its line's non-nil
amounts. The third line is unrelated, and nine claims in ten pass its level.

{joint_table}

## The paper's estimator

Its error on the panel's samples. [Methods](../methods.md#choosing-k) says how k is chosen.

{rule_table}
"""


if __name__ == "__main__":
    with command_line(__doc__, runs=300) as (study, options):
        publish(options.out / "simulations.md", page(study))
