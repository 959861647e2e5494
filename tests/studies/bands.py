"""Do the bands and RETURN_LEVEL's interval hold, and does EV_TEST reject what it should?"""

from functools import partial

import numpy as np
from scipy import stats

import cotail
from cotail.dependence.elliptical import EllipticalTail
from cotail.dependence.maxima import METHODS
from tests.studies.laws import Clayton, Gumbel, Student
from tests.studies.running import command_line, publish, table

T = np.array([0.1, 0.3, 0.5, 0.7, 0.9])
ANGLES = np.array([0.2, 0.5, np.pi / 4, 1.1, 1.4])
MAXIMA = {
    "Independent": cotail.tail_model("log", 1),
    "Logistic, r = 1.6": cotail.tail_model("log", 1 / 1.6),
    "Logistic, r = 3": cotail.tail_model("log", 1 / 3),
    "Asymmetric logistic": cotail.tail_model("alog", [0.4, 0.9, 0.5]),
}
# Each with the limit of its tail.
CLAIMS = {
    "Logistic, r = 1.6": (Gumbel(1.6), MAXIMA["Logistic, r = 1.6"]),
    "Logistic, r = 3": (Gumbel(3), MAXIMA["Logistic, r = 3"]),
    "t4, ρ = 0.5": (Student(0.5, 4), EllipticalTail(4, 0.5)),
    "Gaussian, ρ = 0.5": (Student(0.5), MAXIMA["Independent"]),
}
TESTED = {
    "Independent": Gumbel(1),
    "Logistic, r = 1.6": Gumbel(1.6),
    "Logistic, r = 3": Gumbel(3),
    "Clayton": Clayton(),
    "Gaussian, ρ = 0.5": Student(0.5),
}


def _holds(band, truth):
    return (band.low <= truth + 1e-12) & (truth - 1e-12 <= band.high)


def maxima_sample(name, n, rng):
    """Shape (methods and then GEV margins, points)."""
    model = MAXIMA[name]
    rows = (-np.log(model.simulate(n, rng=rng))) ** -0.1
    options = [*({"method": method} for method in METHODS), {"margins": "gev"}]
    return [_holds(cotail.pickands_band(rows, T, **each), model.pickands(T)) for each in options]


def claims_sample(name, n, rng):
    copula, limit = CLAIMS[name]
    rows = 1 / copula.draw(n, rng).T
    measure = limit.spectral(ANGLES)
    return [
        _holds(cotail.pickands_band(rows, T, method="mele"), limit.pickands(T)),
        _holds(cotail.spectral_band(rows, ANGLES), measure),
        _holds(cotail.spectral_band(rows, ANGLES, method="empirical"), measure),
    ]


def return_level_sample(shape, n, rng):
    """A sample that gets no interval counts as a miss."""
    law = stats.genextreme(-shape)
    try:
        found = cotail.return_level(law.rvs(n, random_state=rng), 100).confidence_interval()
    except cotail.CotailError:
        return False
    return found.low <= law.isf(0.01) <= found.high


def p_value(name, n, rng):
    return cotail.extreme_value_test(-TESTED[name].draw(n, rng).T).p_value


def _band_table(runner, task, names, sizes, columns, share):
    rows = []
    for name in names:
        for n in sizes:
            covered = runner(f"band {name}, n = {n}", partial(task, name, n), share).mean(axis=0)
            rows.append([name, n, *(f"{each.mean():.0%}, {each.min():.0%}" for each in covered)])
    return table(["Law", "n", *columns], rows)


def page(runner):
    for_maxima = [*METHODS, "cfg, GEV margins"]
    for_claims = "PICKANDS mele", "SPECTRAL_MELE", "SPECTRAL_EMP"
    shapes = -0.2, 0, 0.3
    levels = [
        [n]
        + [
            f"{runner(f'level {s}, {n}', partial(return_level_sample, s, n), 0.5).mean():.0%}"
            for s in shapes
        ]
        for n in (30, 100)
    ]
    sizes = 50, 100, 300, 1000
    rejected = [
        [name]
        + [
            f"{(runner(f'test {name}, {n}', partial(p_value, name, n)) < 0.05).mean():.1%}"
            for n in sizes
        ]
        for name in TESTED
    ]
    return f"""# Bands, return levels and EV_TEST

Written by `python -m tests.studies.bands`, on **simulations**. A band's cell has the coverage of
the 95% interval: its mean over five points of the curve, and its worst.

PICKANDS on maxima, with {runner.runs // 2} samples a cell:

{_band_table(runner, maxima_sample, MAXIMA, (50, 200), for_maxima, 0.5)}

The methods for claims, with `k` omitted and {runner.runs // 5} samples a cell. The truth is the
limit of the tail, which the last two laws reach slowly.

{_band_table(runner, claims_sample, CLAIMS, (500, 2000), for_claims, 0.2)}

The coverage of RETURN_LEVEL's interval for 100 blocks, with {runner.runs // 2} GEV samples a cell:

{table(["n", *(f"Shape {shape}" for shape in shapes)], levels)}

How often EV_TEST rejects at the 5% level, in {runner.runs:,} samples. The first three laws are
extreme-value copulas.

{table(["Law", *(f"n = {n}" for n in sizes)], rejected)}
"""


if __name__ == "__main__":
    with command_line(__doc__, runs=1000) as (study, options):
        publish(options.out / "simulations.md", page(study))
