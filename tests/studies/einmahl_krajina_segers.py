"""Sections 5 and 6 of Einmahl, Krajina and Segers (2008), with coverage and the test's power."""

from functools import partial

import numpy as np

import cotail
from cotail.sample import Sample
from tests.studies.laws import elliptical_rows
from tests.studies.running import table

SIZES = (25, 50, 100, 200, 300)
FACTORS = [
    (nu, a, b) for nu in (1, 2) for a, b in ((0.001, 0.001), (0.3125, 0.3125), (0.125, 0.375))
]
RADII = (("Cauchy", 1), ("Fréchet", 1), ("Fréchet", 5))
COVERAGE = [
    ("log", [0.5]),
    ("log", [0.7]),
    ("hr", [1.5]),
    ("two-point", [0.125, 0.375]),
    ("parallel-elliptical", [1]),
    ("bilog", [0.4, 0.6]),
]
TESTS = [
    ("log", [0.5], "log"),
    ("log", [0.7], "log"),
    ("two-point", [0.125, 0.375], "two-point"),
    ("alog", [0.2, 0.9, 0.5], "log"),
    ("alog", [1 / 3, 0.9, 0.6], "log"),
    ("two-point", [0.125, 0.375], "log"),
]


def factor_rows(nu, a, b, rng, n=1000):
    """(5.1), with loadings that give atoms at a and 1 − b."""
    q = (1 - 2 * b) / (1 - a - b)
    shares = np.array([[1 - a * q, a * q], [1 - (1 - a) * q, (1 - a) * q]]) ** (1 / nu)
    factors = 1 / rng.exponential(size=(2, n)) if nu == 1 else rng.standard_t(2, (2, n))
    return (shares / shares.sum(axis=1, keepdims=True) @ factors).T + rng.normal(0, 1 / nu, (n, 2))


def _fits(rows, model):
    sample = Sample(rows)
    return [np.ravel(cotail.fit_moments(sample, model, k=k).model.values) for k in SIZES]


def factor_sample(nu, a, b, rng):
    return _fits(factor_rows(nu, a, b, rng), "two-point")


def elliptical_sample(radius, nu, rng):
    return _fits(elliptical_rows(radius, nu, 0, 1000, rng), "parallel-elliptical")


def coverage_sample(model, params, rng):
    """Whether each interval holds, then the region. A fit with no interval counts as a miss."""
    fit = cotail.fit_moments(cotail.tail_model(model, params).simulate(2000, rng=rng), model, k=100)
    try:
        intervals = [each.confidence_interval() for each in fit.parameters.values()]
        return [
            *(i.low <= true <= i.high for i, true in zip(intervals, params)),
            fit.in_confidence_region(params),
        ]
    except cotail.UndefinedError:
        return [False] * (len(params) + 1)


def rejection_sample(source, params, model, rng):
    rows = cotail.tail_model(source, params).simulate(2000, rng=rng)
    return cotail.goodness_of_fit(rows, model, k=100, draws=200, rng=rng).p_value <= 0.05


def coverage(runner, model, params):
    return runner(f"coverage {model} {params}", partial(coverage_sample, model, params)).mean(
        axis=0
    )


def rejections(runner, source, params, model):
    return runner(
        f"test {source} {params} {model}", partial(rejection_sample, source, params, model)
    ).mean()


def _named(model, params):
    return f"{model} ({', '.join(f'{value:.3g}' for value in params)})"


def section(runner, figure):
    errors = {}
    for nu, a, b in FACTORS:
        name = f"{'Fréchet' if nu == 1 else 't₂'} factors, a = {a}, b = {b}"
        errors[name] = runner(name, partial(factor_sample, nu, a, b), 0.5) - [a, b]
    for radius, nu in RADII:
        name = f"{radius} radius, ν = {nu}"
        errors[name] = runner(name, partial(elliptical_sample, radius, nu), 0.5) - nu
    rows = []
    with figure("moments", 3, 3) as (axes, picture):
        for axis, (name, found) in zip(axes, errors.items()):
            bias, rmse = found.mean(axis=0), np.sqrt((found**2).mean(axis=0))
            labels = ["a", "b"] if found.shape[2] == 2 else ["ν"]
            axis.plot(SIZES, rmse, label=[f"RMSE of {label}" for label in labels])
            axis.set_prop_cycle(None)
            axis.plot(SIZES, bias, "--", label=[f"bias of {label}" for label in labels])
            axis.set(title=name, xlabel="k")
            rows.append([name, *(f"{b[0]:+.3f} / {r[0]:.3f}" for b, r in zip(bias, rmse))])
    covered = []
    for model, params in COVERAGE:
        *each, region = coverage(runner, model, params)
        shares = ", ".join(f"{share:.1%}" for share in each)
        covered.append([_named(model, params), shares, f"{region:.1%}"])
    tested = [
        [_named(source, params), model, f"{rejections(runner, source, params, model):.1%}"]
        for source, params, model in TESTS
    ]
    return f"""## Einmahl, Krajina and Segers: the method of moments

Bias / RMSE of the first parameter (a, or ν) at n = 1,000, with half the runs, for the models of
the paper's Figures 1 to 9. The paper reports small errors near a = b = 0 and better results for
heavier factors. Our t₂ factors take tail index 2, where the paper prints ½.

{table(["Model", *(f"k = {k}" for k in SIZES)], rows)}

{picture}

Coverage at 95%, n = 2,000, k = 100. The region is that of Corollary 4.3. A boundary fit has no
interval and counts as a miss.

{table(["Model", "Intervals", "Region"], covered)}

The goodness-of-fit test at 5%, n = 2,000, k = 100, 200 draws. Its power depends on how asymmetric
the data are, so there is a strong and a mild alternative.

{table(["Data", "Model tested", "Rejected"], tested)}
"""
