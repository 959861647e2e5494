"""Figures that must not move unnoticed: python -m tests.pinned.cases measured

``first_release.json`` holds what 0.1.0 gave with its tuning given or a margin named, and is never
rebuilt. ``measured.json`` holds automatic figures of the engine that the docs measure. It shows
only that something changed, so record it again together with the studies.
"""

import json
import sys
from pathlib import Path

import numpy as np
from scipy import stats

from cotail_addin import udfs
from cotail_addin.reports.tour import tour_data
from tests.studies.laws import Clayton, Gumbel, Student


def _samples():
    named, rng = tour_data(), np.random.default_rng(20261221)

    def claims(copula, n, margin):
        return margin.isf(copula.draw(n, rng).T)

    lomax, lognormal = stats.lomax(2), stats.lognorm(1.3)
    long = claims(Gumbel(1.3), 40_000, lomax)
    return {
        "fires": named["fires"],
        "liability": named["liability"] / 1e4,
        "lomax": claims(Gumbel(1.6), 2000, lomax),
        "lognormal": claims(Student(0.5, 4), 3000, lognormal),
        "weak": claims(Student(0.2), 2000, lomax),
        "gaussian": claims(Student(0.6), 1000, lomax),
        "clayton": claims(Clayton(), 1500, stats.pareto(2)),
        "light": claims(Gumbel(2), 1000, stats.weibull_min(1.6, scale=10)),
        "bounded": claims(Gumbel(2), 2000, stats.beta(1, 2, scale=30)),
        "short": claims(Gumbel(1.6), 60, lognormal),
        "capped": np.minimum(claims(Gumbel(1.6), 1000, lomax), [12, np.inf]),
        "long": long,
        "three": np.c_[long[:1500], rng.pareto(2, 1500) * (rng.random(1500) < 0.3)],
        "tiny line": np.c_[long[:800, 0], np.r_[rng.lognormal(-6, 2.5, 12), np.zeros(788)]],
        "three amounts": np.c_[long[:800, 0], np.r_[3, 5, 40, np.zeros(797)]],
    }


def _tables(calls):
    """By name, each call's rows without the words of its notes."""
    found = {}
    for name, result in calls:
        rows = result if isinstance(result, list) else [["figure", result]]
        found[name] = [cell for row in rows if row[0] != "notes" for cell in row]
        found[name] = [
            cell if isinstance(cell, str) else float(f"{cell:.9g}") for cell in found[name]
        ]
    return found


def _levels(rows):
    return 1.2 * float(rows.sum(axis=1).max()), np.quantile(rows, 0.997, axis=0).tolist()


def first_release():
    def calls():
        samples = _samples()
        for name in ("fires", "liability", "lomax", "lognormal", "weak", "light", "short"):
            x = samples[name]
            (top, joint), k = _levels(x), len(x) // 6
            for margins in ("gpd", "hill", "moment"):
                yield f"{name} {margins}", udfs.FAILPROB(x, top, None, "all", k, None, margins)
            yield f"{name} chosen k", udfs.FAILPROB(x, top, None, "all", None, None, "gpd")
            yield f"{name} ke", udfs.FAILPROB(x, top / 2, None, "all", k, 50 * len(x))
            yield f"{name} any", udfs.JOINTPROB(x, joint, "any", "all", k)
            yield f"{name} layer", udfs.LAYER_LOSS(x, top / 2, top, None, "all", k)
            if name in ("fires", "lomax", "light", "short"):
                yield f"{name} all", udfs.JOINTPROB(x, joint, "all", "all", k)
        yield "test of fit", udfs.TAILFIT_GOF(samples["lomax"], "log", 100, "all")
        for name in ("liability", "weak", "gaussian", "clayton", "short"):
            for model in ("alog", "aneglog"):
                for k in (len(samples[name]) // 20 + 10, len(samples[name]) // 8 + 10):
                    yield (
                        f"{name} {model} {k}",
                        udfs.TAILFIT_POT(samples[name], model, k, "deviance"),
                    )

    return _tables(calls())


def measured():
    def calls():
        for name, x in _samples().items():
            top, joint = _levels(x)
            yield f"{name} sum", udfs.FAILPROB(x, [top / 30, top], None, "all")
            yield f"{name} joint", udfs.JOINTPROB(x, joint, "all", "all")
            yield f"{name} unlimited", udfs.LAYER_LOSS(x, top, None, None, "all", None, None, 0.999)
            for method in ("hill", "gpd"):
                yield f"{name} {method}", udfs.TAIL_INDEX(x[:, 0], None, method, "all")
            if name in ("fires", "lomax", "weak", "long", "short"):
                layer = top / 8, top / 8, min(200, len(x) // 6)
                yield f"{name} price", udfs.LAYER_PRICE(x, *layer, None, "all", 1, 1)
                yield f"{name} lambda", udfs.TAILDEP(x, None, "all")
                yield f"{name} eta", udfs.TAIL_ETA(x, None, "all")
                yield f"{name} scenarios", udfs.TAIL_SCENARIOS(x, 10)

    return _tables(calls())


if __name__ == "__main__":
    entries = {"measured": measured, "first_release": first_release}[sys.argv[1]]().items()
    lines = ",\n".join(f"{json.dumps(name)}: {json.dumps(cells)}" for name, cells in entries)
    Path(__file__).with_name(f"{sys.argv[1]}.json").write_text(f"{{\n{lines}\n}}\n", "utf-8")
