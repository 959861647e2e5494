"""Time the worksheet functions against R's evd and against numpy."""

import argparse
import io
import os
import platform
import re
import subprocess
import sys
import tarfile
import tempfile
import time
import tracemalloc
from functools import partial
from importlib import metadata
from pathlib import Path

import numpy as np

from cotail.submission.reader import SCHEMAS
from cotail.tables import read_claims
from cotail_addin import udfs
from cotail_addin.functions import FUNCTIONS
from cotail_addin.functions.sharing import forget_fits
from cotail_addin.hosts.headless.recalc import recalculate
from cotail_addin.reports.tour import tour_data
from cotail_addin.validation.bridge import LiveR, RError
from cotail_addin.validation.suite import MODELS
from tests.benchmarks.files import against_readers
from tests.benchmarks.quotes import with_history, with_views
from tests.benchmarks.requote import submission
from tests.examples import example_arguments
from tests.studies.laws import Gumbel
from tests.studies.running import EVIDENCE, table
from workbooks.build import FOLDER

_ROOT = EVIDENCE.parents[1]
_FIRST_RELEASE, _LAST_RELEASE = "edc9067", "f07ebc4"
_BUDGET = 0.3  # seconds spent repeating each call


def seconds(call):
    """The median time, with no shared fit to answer and after one untimed call if it is quick."""
    times = []
    while sum(times) < (_BUDGET if len(times) > 3 else 5 * _BUDGET):  # one timing is too noisy
        forget_fits()
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
        assert not (isinstance(result, str) and result.startswith("#COTAIL!")), result
    return float(np.median(times[1:] or times))


def r_seconds(r, code, rows):
    timed = (
        f"times <- c(); while (sum(times) < {_BUDGET}) {{ start <- Sys.time(); {code}; "
        'times <- c(times, as.numeric(Sys.time() - start, units = "secs")) }; median(times)'
    )
    try:
        return float(r(timed, rows)[0])
    except RError:
        return np.nan


def maxima(n):
    """Logistic dependence on GEV margins of shape 0.2, in units that suit evd."""
    exponentials = -np.log1p(-Gumbel(1.6).draw(n, np.random.default_rng(n)))
    return np.ascontiguousarray(5 * exponentials.T**-0.2)


def _ms(time_taken):
    return (
        "fails"
        if np.isnan(time_taken)
        else f"{1e3 * time_taken:,.{2 if time_taken < 0.01 else 0}f}"
    )


def against_evd(r, n, models):
    x, k, t = maxima(n), n // 15, np.linspace(0, 1, 101)
    cuts = np.sort(x, axis=0)[n - k - 1].tolist()
    pot = f'fbvpot(x, c({cuts[0]!r}, {cuts[1]!r}), "{{}}")'
    fpot = f"fpot(x[, 1], {cuts[0]!r})"
    profile = f'capture.output(confint(profile({fpot}, which = "shape")))'
    bands = {
        "PICKANDS": partial(udfs.PICKANDS, x, t, show="upper"),
        "PICKANDS mele": partial(udfs.PICKANDS, x, t, "mele", k=k, show="upper"),
        "SPECTRAL_MELE": partial(udfs.SPECTRAL_MELE, x, k, None, t * np.pi / 2, "upper"),
    }
    cases = {
        "PICKANDS": (partial(udfs.PICKANDS, x, t), "abvnonpar(0:100 / 100, x, epmar = TRUE)"),
        **{f"TAILFIT_POT {m}": (partial(udfs.TAILFIT_POT, x, m, k), pot.format(m)) for m in models},
        **{
            f"TAILFIT_MAXIMA {m}": (partial(udfs.TAILFIT_MAXIMA, x, m), f'fbvevd(x, "{m}")')
            for m in models
        },
        "GPD_FIT, shape_se": (partial(udfs.GPD_FIT, x[:, 0], k, None, "shape_se"), fpot),
        "GPD_FIT, all; evd with its profile": (partial(udfs.GPD_FIT, x[:, 0], k), profile),
        "GEV_FIT": (partial(udfs.GEV_FIT, x[:, 0]), "fgev(x[, 1])"),
        "RETURN_LEVEL, all; evd with its profile": (
            partial(udfs.RETURN_LEVEL, x[:, 0], 100, "all"),
            'capture.output(confint(profile(fgev(x[, 1], prob = 0.01), which = "quantile")))',
        ),
        **{f"{name}, upper; evd's fbvevd": (band, "fbvevd(x)") for name, band in bands.items()},
        "CHI_PLOT": (partial(udfs.CHI_PLOT, x), "chiplot(x, ask = FALSE)"),
        "MEAN_EXCESS": (partial(udfs.MEAN_EXCESS, x[:, 0]), "mrlplot(x[, 1], nt = 300)"),
    }
    for name, (call, code) in cases.items():
        # In turns, since a shared machine's speed drifts.
        turns = [(seconds(call), r_seconds(r, code, x)) for _ in range(5 if n < 10_000 else 1)]
        ours, theirs = np.median(turns, axis=0)
        ratio = "" if np.isnan(theirs) else f"{theirs / ours:.1f}"
        yield [name, f"{n:,}", _ms(ours), _ms(theirs), ratio]


def _row(name, ratio):
    return [name, f"{ratio:.2f}"]


def against_numpy():
    large, small = maxima(10**6), maxima(10**5)
    sorting = seconds(lambda: [np.argsort(column) for column in large.T])
    calls = {
        "SPECTRAL_MELE": lambda x: udfs.SPECTRAL_MELE(x, len(x) // 500),
        "FAILPROB, upper bound": lambda x: udfs.FAILPROB(x, 150, None, "upper", len(x) // 100),
        "FAILPROB by default, all": lambda x: udfs.FAILPROB(x, 150, None, "all"),
    }
    for name, call in calls.items():
        taken = seconds(partial(call, large))
        forget_fits()
        tracemalloc.start()
        call(large)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        yield _row(f"{name}: time / two argsorts ({_ms(sorting)} ms)", taken / sorting)
        yield _row(f"{name}: peak memory / the data", peak / large.nbytes)
        yield _row(
            f"{name}: time / time on a tenth of the rows", taken / seconds(partial(call, small))
        )
    sparse = large * (np.arange(len(large)) % 100 == 0)[:, None]
    ratio = seconds(partial(udfs.FAILPROB, sparse, 150)) / seconds(
        partial(udfs.FAILPROB, large, 150)
    )
    yield _row("FAILPROB by default: 99% nil rows / none", ratio)
    cells = small.tolist()
    ratio = seconds(partial(read_claims, cells)) / seconds(partial(np.array, cells, float))
    yield _row("100,000 rows of cells to an array / numpy's conversion", ratio)


def against_one_fit(r):
    x = maxima(2000)
    unit = r_seconds(r, "fbvevd(x)", x)
    named = dict.fromkeys(("fires", "three_lines", "liability", "maxima"), x) | dict.fromkeys(
        ("expenses", "first_maxima"), x[:, :1]
    )
    named |= dict(zip(SCHEMAS, (np.array(each, object) for each in submission(2000))))
    named["profile"] = tour_data()["profile"]
    named["history"] = np.array(with_history(2000)["history"], object)
    times = {}
    for name, function in FUNCTIONS.items():
        given = zip(function.arguments, example_arguments(name, named))
        required = {each.name: value for each, value in given if each.required}
        if name == "MAXIMA_CDF":  # its example's amounts lie beyond these rows
            required["x"], required["y"] = np.median(x, axis=0).tolist()
        for model in MODELS if name.startswith("TAILFIT") else [None]:
            call = partial(function, **required | ({"model": model} if model else {}))
            times[f"{name} {model or ''}".strip()] = seconds(call)
    rows = [
        _row(name, times[name] / unit) for name in sorted(times, key=times.get, reverse=True)[:4]
    ]
    rows.append(_row("TAILFIT_GOF log", times["TAILFIT_GOF log"] / unit))
    price = partial(udfs.LAYER_PRICE, tour_data()["fires"], 100, 100, 159, [1, 0.5], "all")
    rows.append(_row("LAYER_PRICE with all, on the Danish fires", seconds(price) / unit))
    short, long = (seconds(partial(udfs.TREATY_PRICE, *submission(n))) for n in (2000, 20_000))
    rows.append(_row("TREATY_PRICE, four layers on 2,000 claims", short / unit))
    rows.append(_row("The same on 20,000 claims / on 2,000", long / short))
    viewed = seconds(partial(udfs.TREATY_PRICE, **with_views(2000, bands=30, others=20_000)))
    rows.append(_row("On 2,000 claims, with 30 bands and 20,000 market claims", viewed / unit))
    for layout in ("a column for each year-end", "a row for each valuation"):
        tables = with_history(2000, is_long="row" in layout)
        calls = (partial(udfs.TREATY_PRICE, **tables | own) for own in ({}, {"history": None}))
        ratio = np.divide(*map(seconds, calls))
        rows.append(_row(f"On 2,000 claims with ten years' history, {layout} / none", ratio))
    few = maxima(100)
    validated = seconds(lambda: udfs.PICKANDS(few, constraint="spline", smoothing="cv"))
    rows.append(_row("Cross-validation on 100 maxima", validated / unit))
    rows.append(
        _row("The same / fbvevd on those 100 maxima", validated / r_seconds(r, "fbvevd(x)", few))
    )
    t = np.linspace(0, 1, 101)[:, None]
    turns = [
        [seconds(partial(udfs.PICKANDS, x, each)) for each in (t.tolist(), t)] for _ in range(5)
    ]
    rows.append(_row("PICKANDS with 101 t as cells / as an array", np.divide(*np.median(turns, 0))))
    book = (FOLDER / "danish_fire_pricing.xlsx").read_bytes()
    rows.append(_row("The whole pricing workbook", seconds(partial(recalculate, book)) / unit))
    return unit, rows


def _run_on_release(commit, module):
    """The numbers that ``module`` prints on that commit's source, and then on today's."""

    def run(folder):
        path = os.pathsep.join(str(Path(folder, part)) for part in ("engine", "addin"))
        command = [sys.executable, "-m", f"tests.benchmarks.{module}"]
        printed = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": path}, cwd=_ROOT)
        return tuple(map(float, printed.split()))

    source = subprocess.check_output(["git", "archive", commit], cwd=_ROOT)
    with tempfile.TemporaryDirectory() as old, tarfile.open(fileobj=io.BytesIO(source)) as archive:
        archive.extractall(old)
        return run(old), run(_ROOT)


def against_first_release():
    (old_calls, before), (calls, now) = _run_on_release(_FIRST_RELEASE, "workbook_calls")
    return (
        f"{calls:.0f} calls take {now:.2f} s. That is {before / now:.1f} times as fast as the "
        f"{old_calls:.0f} calls of 0.1.0's workbook on 0.1.0, in the same run."
    )


def requoting():
    (before, *_), (first, *changes) = _run_on_release(_LAST_RELEASE, "requote")
    return [
        _row(f"A first quote ({_ms(first)} ms) / the same on 0.3.0", first / before),
        _row("A change of one layer's terms / a first quote, on average", np.mean(changes) / first),
        _row("The same, for the slowest of the four layers", max(changes) / first),
    ]


def page(r):
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    versions = ", ".join(f"{name} {metadata.version(name)}" for name in ("numpy", "scipy"))
    evd = [*against_evd(r, 1500, MODELS), *against_evd(r, 100_000, ("log", "hr", "neglog", "amix"))]
    unit, rows = against_one_fit(r)
    return f"""# Performance

Written by `python -m tests.benchmarks.speed` on {found[1] if found else platform.processor()}, one
core, Python {platform.python_version()}, {versions}, {r.versions}.

Each time is a median, through the worksheet function on an array, with no shared fit answering.
The data have logistic dependence and GEV margins. Excel's own cost of passing cells to Python is
not included, and has not been measured. On another machine, a ratio can differ by a factor of two
or three.

## Against evd

Threshold fits use k = n/15, and all fits include standard errors. With more than one dependence
parameter we climb from several starts where evd uses one. `alog` and `aneglog` take seven, since
their likelihoods can have several peaks, and so their threshold fits can be slower than evd's. The
other five models are not timed at 100,000 rows.

{table(["Function", "Rows", "Ours, ms", "evd, ms", "Times faster"], evd)}

## A million rows

SPECTRAL_MELE uses k = n/500, and FAILPROB k = n/100 unless it is by default.

{table(["Measure", "Ratio"], list(against_numpy()))}

The whole of `cotail price`, its fit and interval included, against a process that only reads the
file with `pandas.read_csv` or calamine:

{table(["Columns", "File", "Ours, s", "Reader, s", "Ratio"], list(against_readers()))}

## How long a sheet waits

Times over that of evd's `fbvevd` on 2,000 rows ({_ms(unit)} ms). Every function was run with its
defaults on the same rows, the fits with each of evd's nine models. The four slowest come first.

{table(["Work", "Ratio"], rows)}

## Changing a layer

TREATY_PRICE with `all`, for four layers on 2,000 claims. Each layer in turn gets a higher retention
and AAD, and the fit and the other layers are remembered.

{table(["Work", "Ratio"], requoting())}

## The pricing workbook at 20,000 claims

This is Python's side of a full recalculation, through xlwings' Windows code with its conversions.
{against_first_release()}
"""


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=EVIDENCE, help="folder for the page")
    (parser.parse_args().out / "performance.md").write_text(page(LiveR()), encoding="utf-8")
