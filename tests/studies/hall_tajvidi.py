"""Table 1 of Hall and Tajvidi (2000): mean integrated square errors, times 10⁵."""

from functools import partial

import numpy as np
from scipy import optimize

import cotail
from cotail.sample import Sample
from tests.studies.laws import Gumbel
from tests.studies.running import geometric_mean, table

CELLS = [(n, r) for n in (25, 50, 100) for r in (1, 2, 3)]
PAPER = {
    "(a) logistic model": [197, 64, 14, 110, 34, 8, 42, 14, 4],
    "(b) Pickands": [5614, 2829, 3331, 2034, 1547, 1261, 1172, 712, 567],
    "(c) its hull": [7229, 2611, 2775, 2588, 1388, 1049, 1430, 671, 477],
    "(d) CFG": [889, 102, 35, 568, 49, 20, 307, 29, 10],
    "(e) its hull": [1188, 95, 41, 666, 57, 25, 373, 32, 12],
    "(f) Hall–Tajvidi": [1351, 138, 33, 614, 77, 18, 366, 37, 11],
    "(g) its hull": [1861, 139, 46, 815, 70, 24, 453, 38, 15],
    "spline of (b)": [784, 919, 1020, 396, 728, 487, 215, 334, 220],
    "spline of (c)": [525, 769, 1055, 282, 637, 490, 135, 327, 230],
    "spline of (d)": [303, 82, 21, 177, 37, 12, 97, 24, 8],
    "spline of (e)": [286, 66, 22, 167, 39, 14, 97, 26, 11],
    "spline of (f)": [447, 104, 21, 240, 62, 12, 130, 31, 9],
    "spline of (g)": [401, 73, 24, 232, 49, 16, 107, 30, 15],
}
_BASES = ("pickands", "cfg", "hall-tajvidi")
ROWS = [
    *({"method": m, "constraint": c} for m in _BASES for c in ("raw", "convex")),
    *({"method": m, "constraint": "spline", "of_hull": h} for m in _BASES for h in (False, True)),
]
CHALLENGERS = {
    **{
        f"spline of (d), s = {s}": {"constraint": "spline", "smoothing": s}
        for s in (0.003, 0.01, 0.03, 0.1)
    },
    "spline of (e), s = 0.01": {"constraint": "spline", "smoothing": 0.01, "of_hull": True},
    "spline of (d), on ranks": {"constraint": "spline", "margins": "ranks"},
}
_T = (np.arange(200) + 0.5) / 200


def _logistic(r):
    return (_T**r + (1 - _T) ** r) ** (1 / r)


def one_sample(n, r, rng):
    uniform = 1 - Gumbel(r).draw(n, rng)
    exponentials, by_rank = Sample(-np.log(uniform.T)), Sample(uniform.T)
    dep = optimize.minimize_scalar(
        lambda dep: -np.log(cotail.tail_model("log", dep).pdf(*uniform) + 1e-300).sum(),
        bounds=(0.05, 1),
    ).x
    estimates = [_logistic(1 / dep)]
    for options in (*ROWS, *CHALLENGERS.values()):
        sample = by_rank if "margins" in options else exponentials
        estimates.append(
            cotail.pickands(sample, **{"margins": "exponential", **options}).pickands(_T)
        )
    return 1e5 * ((np.array(estimates) - _logistic(r)) ** 2).mean(axis=1)


def mise(runner, n, r):
    errors = runner(f"Table 1, n = {n}, r = {r}", partial(one_sample, n, r))
    return dict(zip([*PAPER, *CHALLENGERS], errors.mean(axis=0)))


def section(runner, figure):
    cells = [mise(runner, n, r) for n, r in CELLS]
    ours = {name: np.array([cell[name] for cell in cells]) for name in cells[0]}
    ratios = {
        name: values / PAPER.get(name, PAPER["spline of (e)"]) for name, values in ours.items()
    }
    header = ["Method", *(f"n = {n}, r = {r}" for n, r in CELLS), "Ratio"]
    rows = {
        name: [
            name,
            *(f"{a:.0f} ({b})" for a, b in zip(values, PAPER.get(name, PAPER["spline of (e)"]))),
            f"{geometric_mean(ratios[name]):.2f}",
        ]
        for name, values in ours.items()
    }
    return f"""## Hall and Tajvidi: the Pickands function

Mean integrated square error × 10⁵ on logistic data with known margins. The paper's figure, from 200
runs, is in brackets. *Ratio* is the geometric mean of ours over the paper's.

{table(header, [rows[name] for name in PAPER])}

The hull rows do not reproduce at r = 1, nor row (c) anywhere: ours are the greatest convex minorant
of the estimate clipped into the triangle, and they do better. The splines of the hulls do not
reproduce at r = 1 either, where ours are worse: a hull is already valid, so the least smoothing
leaves it almost as it is.

Other settings, with the paper's best row, the spline of (e), in brackets. The best of
them is so on these same runs, and a lead of a few percent is within the noise of the paper's
figures.

{table(header, [rows[name] for name in CHALLENGERS])}
"""
