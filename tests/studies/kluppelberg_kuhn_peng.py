"""Section 3 of Klüppelberg, Kuhn and Peng (2007): the elliptical estimator against Huang's."""

from functools import partial

import numpy as np

import cotail
from cotail.dependence.elliptical import fit_elliptical
from cotail.sample import Sample
from tests.studies.laws import Gumbel, elliptical_rows
from tests.studies.running import table

PAIRS = ((20, 0.9), (10, 0.6), (5, 0.3), (1, 0.1))
SIZES = (5, 10, 20, 35, 50, 75, 100, 150, 200, 300)
ALPHAS, RHOS = np.geomspace(0.1, 20, 40), np.arange(1, 10) / 10


def asymptotic_ratios(alpha, rho):
    """Elliptical over Huang: variance, then least AMSE for Fréchet and for Pareto radii."""
    frechet, pareto = (
        cotail.elliptical_errors(alpha=alpha, rho=rho, beta=b, b0=1) for b in (-alpha, -1)
    )

    def least(error):
        return error.amse(error.optimal_k(1000), 1000)

    best = [least(each["elliptical"]) / least(each["huang"]) for each in (frechet, pareto)]
    return [frechet["elliptical"].variance / frechet["huang"].variance, *best]


def _estimates(rows):
    sample = Sample(rows)
    return [
        [cotail.tail_dependence(sample, k=k, method="huang").estimate for k in SIZES],
        [fit_elliptical(sample, k).taildep for k in SIZES],
    ]


def elliptical_sample(radius, alpha, rho, rng):
    return _estimates(elliptical_rows(radius, alpha, rho, 1000, rng))


def gumbel_sample(delta, rng):
    return _estimates(Gumbel(delta).draw(1000, rng).T ** (-1 / 5) - 1)


def elliptical_cell(runner, radius, alpha, rho):
    """The truth, and estimates indexed [run, estimator, k]."""
    truth = cotail.tail_model("elliptical", [alpha, rho]).taildep
    return truth, runner(f"{radius} {alpha} {rho}", partial(elliptical_sample, radius, alpha, rho))


def gumbel_cell(runner, delta):
    return 2 - 2 ** (1 / delta), runner(f"Gumbel {delta}", partial(gumbel_sample, delta))


def section(runner, figure):
    ratios = np.array([[asymptotic_ratios(alpha, rho) for alpha in ALPHAS] for rho in RHOS])
    titles = [
        "variance (Figure 1)",
        "least AMSE, Fréchet (Figure 2)",
        "least AMSE, Pareto (Figure 3)",
    ]
    with figure("elliptical-asymptotics", 1, 3) as (axes, asymptotics):
        for index, (axis, title) in enumerate(zip(axes, titles)):
            axis.plot(ALPHAS, ratios[:, :, index].T, label=[f"ρ = {rho}" for rho in RHOS])
            axis.set(title=title, xlabel="α", ylabel="elliptical / Huang")
    largest = [[title, f"{worst:.2f}"] for title, worst in zip(titles, ratios.max(axis=(0, 1)))]

    cells = {
        f"{radius}, α = {a}, ρ = {rho}": elliptical_cell(runner, radius, a, rho)
        for radius in ("Fréchet", "Pareto")
        for a, rho in PAIRS
    }
    gumbel = {f"Gumbel, δ = {delta}": gumbel_cell(runner, delta) for delta in (1.1, 1.5, 2.5, 7)}
    with figure("elliptical-samples", 3, 4) as (axes, samples):
        for axis, (name, (truth, found)) in zip(axes, (cells | gumbel).items()):
            axis.plot(SIZES, found.mean(axis=0).T, label=["Huang", "elliptical"])
            axis.axhline(truth, color="grey", linestyle=":")
            axis.set(title=name, xlabel="k", ylabel="mean of λ(1, 1)")
    errors, biases = [], []
    for name, (truth, found) in cells.items():
        huang, own = np.sqrt(((found - truth) ** 2).mean(axis=0)).min(axis=1)
        errors.append([name, f"{truth:.3f}", f"{huang:.3f}", f"{own:.3f}"])
    for name, (truth, found) in gumbel.items():
        biases.append(
            [
                name,
                f"{truth:.3f}",
                *(f"{b:+.3f}" for b in found[:, :, SIZES.index(50)].mean(axis=0) - truth),
            ]
        )
    return f"""## Klüppelberg, Kuhn and Peng: elliptical tails

The paper finds the elliptical estimator better than Huang's throughout its Figures 1 to 3. Our
largest ratio over α from 0.1 to 20 and ρ from 0.1 to 0.9:

{table(["Elliptical / Huang", "Largest"], largest)}

{asymptotics}

Least root mean square error over k, on the paper's samples of 1,000 (its Figures 5 and 6):

{table(["Radius", "True λ", "Huang", "Elliptical"], errors)}

On Gumbel data the elliptical estimator is biased, as in the paper's Figure 7. Bias at k = 50:

{table(["Copula", "True λ", "Huang", "Elliptical"], biases)}

{samples}
"""
