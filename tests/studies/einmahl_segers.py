"""Section 5.2 of Einmahl and Segers (2009): the MELE against the empirical spectral measure."""

from functools import partial

import numpy as np

import cotail
from cotail.sample import Sample
from tests.studies.running import table

LAWS = {
    "logistic, r = 2": (cotail.examples.asymmetric_logistic(2), 0),
    "Cauchy on the quadrant": (cotail.examples.cauchy(), 0),
    "mixture, r = 0.5": (cotail.examples.mixture(0.5), 0.05),
}
NORMS = (1, 2, 3, np.inf)
SIZES = (10, 15, 20, 30, 40, 60, 80, 110, 150, 200, 300)


def one_sample(law, angles, truths, rng):
    sample = Sample(law.simulate(1000, rng=rng))
    span = angles.size * (angles[1] - angles[0])
    return [
        [
            [
                span * np.mean((estimator(sample, k=k, norm=p).cumulative(angles) - truth) ** 2)
                for k in SIZES
            ]
            for estimator in (cotail.spectral_empirical, cotail.spectral_mele)
        ]
        for p, truth in zip(NORMS, truths)
    ]


def mise(runner, name):
    """Indexed [norm, estimator, k]."""
    law, margin = LAWS[name]
    angles = np.pi / 2 * (margin + (1 - 2 * margin) * (np.arange(200) + 0.5) / 200)
    truths = [law.dependence.spectral(angles, p) for p in NORMS]
    return runner(name, partial(one_sample, law, angles, truths)).mean(axis=0)


def section(runner, figure):
    rows, results = [], {name: mise(runner, name) for name in LAWS}
    with figure("spectral", 1, 3) as (axes, picture):
        for axis, (name, errors) in zip(axes, results.items()):
            for index, (p, (empirical, mele)) in enumerate(zip(NORMS, errors)):
                axis.plot(SIZES, mele, f"C{index}", label=f"p = {p}")
                axis.plot(SIZES, empirical, f"C{index}--")
                least = [
                    f"{1e3 * e.min():.2f} (k = {SIZES[e.argmin()]})" for e in (empirical, mele)
                ]
                rows.append([name, p, *least])
            axis.set(title=name, xlabel="k", ylabel="MISE", yscale="log")
    return f"""## Einmahl and Segers: the spectral measure

The paper's Figures 3 to 5 put the MELE's least MISE below the empirical measure's in every case.
Ours, × 10³, at n = 1,000; in the plots the MELE is solid and the empirical measure dashed.

{table(["Law", "Norm", "Empirical", "MELE"], rows)}

{picture}
"""
